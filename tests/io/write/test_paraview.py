import pytest
from helpers import HOSTILE
from shared.awkward import awkward
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkMassProperties
from vtkmodules.vtkIOGeometry import vtkSTLReader
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


def read_vtk(path):
    reader = {
        "vtu": vtkXMLUnstructuredGridReader,
        "vtk": vtkUnstructuredGridReader,
        "stl": vtkSTLReader,
    }[path[-3:]]()
    reader.SetFileName(path)
    reader.Update()
    return reader.GetOutput()


@pytest.mark.parametrize("axes", [2, 3])
@pytest.mark.parametrize("kind", ["vtu", "vtk"])
def test_vtk_reads_the_truss(kind, axes):
    result = awkward(axes)
    result.save(".", kind)
    grid = read_vtk(f"truss.{kind}")
    assert vtk_to_numpy(grid.GetPoints().GetData())[:, :axes] == pytest.approx(result.nodes)
    assert (
        vtk_to_numpy(grid.GetCells().GetConnectivityArray()).tolist()
        == result.bars.ravel().tolist()
    )
    on_bars = {
        "area": result.areas,
        "volume": result.volumes,
        f"force_{HOSTILE}": result.forces[:, 0],
        "stress__b": result.stresses[:, 1],
    }
    for name, values in on_bars.items():
        assert vtk_to_numpy(grid.GetCellData().GetArray(name)) == pytest.approx(values)
    on_nodes = {
        "support": 1.0 * result.fixed,
        "load__b": result.loads[1],
        f"displacement_{HOSTILE}": result.displacements[0],
    }
    for name, values in on_nodes.items():
        assert vtk_to_numpy(grid.GetPointData().GetArray(name))[:, :axes] == pytest.approx(values)


def test_solid_bars_have_the_true_volume():
    result = awkward(3)
    result.save(".", "stl,solid")
    properties = vtkMassProperties()
    properties.SetInputData(read_vtk("truss.stl"))
    assert properties.GetVolume() == pytest.approx(result.volume, rel=1e-5)
    assert set(vtk_to_numpy(read_vtk("solid.vtu").GetCellData().GetArray("area"))) == set(
        result.areas
    )
