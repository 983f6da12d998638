"""Geometry from other programs is read rightly, or refused by name."""

import csv
from contextlib import suppress
from pathlib import Path

import meshio
import numpy as np
import pytest
from helpers import DATA, cantilever, solve
from mesh_writers import WRITERS, abaqus, dxf, gmsh, nastran, obj, sample, vtk
from shared.domains import assert_candidates, in_l, l_mesh
from shared.meshes import FRAME, READERS, loaded, read

import trusstopo

with (DATA / "files" / "expected.csv").open() as file:
    EXPECTED = list(csv.DictReader(file))
GRIDS = "GRID,1,,0.,0.\nGRID,2,,0.,1.\nGRID,3,,2.,0.\n"
SMALL_FILES = {
    "m.vtp": '<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="2" NumberOfLines="1">'
    '<Points><DataArray offset="0">0 0 0 7 0 0</DataArray></Points><Lines>'
    '<DataArray Name="connectivity">0 1</DataArray><DataArray Name="offsets">2</DataArray>'
    "</Lines></Piece></PolyData></VTKFile>",
    "m.ply": "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n"
    "element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0\n7 0\n0 1\n3 0 1 2\n",
    "m.off": "OFF\n3 1 0\n0 0 0\n7 0 0\n0 1 0\n3 0 1 2\n",
    "m.dxf": "0\nSECTION\n2\nBLOCKS\n0\nBLOCK\n2\nB\n0\nLINE\n10\n0\n20\n0\n11\n7\n21\n0\n"
    "0\nENDBLK\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n0\nINSERT\n2\nB\n0\nENDSEC\n0\nEOF\n",
}


@pytest.mark.parametrize("suffix", ["inp", "msh", "vtk"])
def test_named_sets_select_supports_and_loads(suffix):
    mesh = l_mesh("triangle")
    wall, tip = (
        np.flatnonzero(mesh.points[:, 0] == 0),
        np.flatnonzero((mesh.points == [2, 0, 0]).all(axis=1)),
    )
    if suffix == "inp":
        mesh.point_sets = {"WALL": wall, "TIP": tip}
    elif suffix == "vtk":
        mesh.point_data = {
            name: np.isin(np.arange(len(mesh.points)), nodes) * 1.0
            for name, nodes in (("WALL", wall), ("TIP", tip))
        }
    else:  # gmsh writes a named edge as lines, which are no bars
        cells = [("vertex", tip[:, None]), ("line", np.c_[wall[:-1], wall[1:]]), mesh.cells[0]]
        tags = [np.ones(count, int) for count in (1, 2, len(mesh.cells[0]))]
        names = {"TIP": np.array([1, 0]), "WALL": np.array([1, 1])}
        mesh = meshio.Mesh(
            mesh.points,
            cells,
            cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
            field_data=names,
        )
    mesh.write(f"shape.{suffix}", file_format="gmsh22" if suffix == "msh" else None)
    tables = cantilever(nodes={"mesh": Path(f"shape.{suffix}")})
    named = tables | {
        "supports": [{"set": "wall", "fix": "xy"}],
        "loads": [{"set": "TIP", "total": [0, -1]}],
    }
    assert_candidates(named, inside=in_l)
    assert solve(named).objective == solve(tables).objective


def test_line_cells_are_the_bars():
    bars = [[0, 2], [2, 1]]
    meshio.Mesh([[0.0, 0, 0], [0, 1, 0], [2, 0, 0]], [("line", bars)]).write("bars.vtu")
    assert trusstopo.Problem(**cantilever(nodes={"mesh": "bars.vtu"})).candidates().tolist() == bars


@pytest.mark.parametrize("name", ["bad.msh", "bad.inp", "bad.vtu", "bad.xyz"])
def test_an_unreadable_mesh(name, capsys):
    Path(name).write_text("no mesh here\n")
    with pytest.raises(trusstopo.InputError, match=f"{name}: not a readable mesh"):
        trusstopo.Problem(**cantilever(nodes={"mesh": name}))
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["problem"])
def test_ordinary_files(row):
    path = DATA / "files" / f"{row['problem']}.toml"
    if row["exit"] == "2":
        with pytest.raises(trusstopo.InputError, match="cut short"):
            trusstopo.load(path)
        return
    result = trusstopo.solve(trusstopo.load(path))
    assert result.volume == pytest.approx(float(row["volume"]), 1e-7)
    assert row["candidates"] in ("", str(result.candidates))
    assert row["warning mentions"] in " ".join(result.warnings)


@pytest.mark.parametrize("write", WRITERS)
def test_every_way_of_writing_a_truss_gives_that_truss(write):
    for seed in range(40 if write is vtk else 15):
        rng = np.random.default_rng(seed)
        truss = sample(rng)
        name, deck = write(truss, rng)
        problem = read(name, loads=[{"set": deck, "force": [1, 1, 1]}])
        assert problem.nodes == pytest.approx(truss.points, abs=1e-6), seed
        assert problem.candidates().tolist() == truss.bars.tolist(), seed
        assert loaded(problem) == truss.deck.tolist(), seed
        if write in (abaqus, nastran, gmsh):
            assert loaded(
                read(name, loads=[{"labels": truss.labels[[3]], "force": [1, 1, 1]}])
            ) == [3]


@pytest.mark.parametrize("write", WRITERS)
def test_a_file_cut_at_any_line_is_refused_or_else_a_whole_file_of_less(write):
    """Only a format without counts or a closing line can hide a cut."""
    for seed in range(1 if write is dxf else 4):
        rng = np.random.default_rng(seed)
        truss = sample(rng)
        path = Path(write(truss, rng)[0])
        data = path.read_bytes()
        may_hide = (
            write in (abaqus, obj)
            or b"POINTS" in data
            or (write is nastran and b"BULK" not in data)
        )
        ends = [k for k, byte in enumerate(data[:-2]) if byte == 10]
        for end in ends[:: 1 + len(ends) // 150] + list(range(0, len(data) - 2, len(data) // 20)):
            path.write_bytes(data[:end])
            with suppress(trusstopo.InputError):
                problem = read(str(path), axes=3)
                assert may_hide, (seed, end)
                if end in ends and "no instances" not in str(problem):
                    assert problem.nodes == pytest.approx(
                        truss.points[: len(problem.nodes)], abs=1e-6
                    )


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("m.inp", FRAME + "*Element, type=U1\n3, 10, 20", "line 8: elements of type U1"),
        ("m.inp", FRAME + "*Ncopy, old set=a", r"line 8: \*NCOPY is not read"),
        ("m.inp", FRAME + "3, 10, 21", "line 8: element 3 names node 21"),
        ("m.inp", FRAME + "*Node\n5, 3, <h>", "line 9: '<h>' stands where a number"),
        ("m.inp", FRAME + "*Node\n5, 3, 0", "line 9: node 5 is defined above"),
        ("m.inp", FRAME + "*Include, input=m.inp", "line 8: 'm.inp' is included in itself"),
        ("m.inp", FRAME + "*Include, input=n.inp", "line 8: the included file 'n.inp' is missing"),
        ("m.inp", "*Part, name=a\n" + FRAME, r"cut short in the \*PART of line 1"),
        ("m.bdf", GRIDS + "CTRIAX6,1,1,1,2,3", "line 4: CTRIAX6 cards are not read"),
        ("m.bdf", GRIDS + "GRID,4,7,1.,1.", "line 4: no CORD1 or CORD2 card defines the system 7"),
        ("m.bdf", GRIDS + "=,*1,=,*1.", "line 4: replicated cards"),
        ("m.bdf", GRIDS + "CROD 1 1 1 3", "line 4: these fields are out of their columns"),
        (
            "m.bdf",
            GRIDS + "GRID,4,7,1.\nCORD1R,7,1,2,4",
            "line 5: the system 7 is defined in terms",
        ),
        ("m.inp", FRAME + "*Element type=T2D2\n3, 10, 20", "line 8: a comma is missing"),
        ("m.inp", FRAME + "* diagonal\n3, 10, 20", "line 8: a comment needs two stars"),
        ("m.bdf", GRIDS + "SET1,7,2\n3", "line 5: a card cannot begin with a number"),
        ("m.bdf", GRIDS + "CORD2R,5,0,1.,5.,0.,1.,5.,1.\nGRID,4,5,4.", "line 4: CORD2R lacks"),
        ("m.bdf", GRIDS + "CROD,1,1,1,2\n\tCROD\t3\t1\t1\t3", "line 4: a CROD below this card"),
        ("m.obj", "v 0 0 0\nv 1 0 0\ncurv 0 1 1 2", "line 3: 'curv' is not read"),
        ("m.obj", "v 0 0 0\nv 1 0 0\nl 1 3", "line 3: this names a vertex that is missing"),
    ],
)
def test_refusals_name_the_line_and_the_cause(name, text, words):
    with pytest.raises(trusstopo.InputError, match=words):
        read(name, text)


@pytest.mark.parametrize(
    ("name", "nodes", "bars"),
    [
        ("nested_stretched.dxf", [[0, 0], [2**0.5, 0.5**0.5], [-(2**0.5), 0.5**0.5]], 2),
        ("nested_zscale0.dxf", [[0, 0], [1, 0], [0, 1]], 2),
        ("xclip.dxf", [[0, 0], [1, 0]], 1),
        ("empty_handle.dxf", [[0, 0], [1, 0], [0, 1]], 2),
        ("trailing_comma.bdf", [[0, 0], [1, 0]], 1),
        ("empty_data.vtk", [[0, 0], [1, 0]], 1),
        ("joined_header.off", [[0, 0], [1, 0], [0, 1]], 3),
    ],
)
def test_sound_files_of_unusual_form(name, nodes, bars):
    problem = read(READERS / name)
    assert problem.nodes == pytest.approx(np.array(nodes)) and len(problem.candidates()) == bars


@pytest.mark.parametrize(
    ("name", "whole", "damaged", "words"),
    [
        ("m.vtp", 'offset="0"', 'offset=""', "the offset of an array is ''"),
        ("m.vtp", 'offset="0"', 'offset="1.5"', "the offset of an array is '1.5'"),
        ("m.vtp", 'Lines="1"', f'Lines="{10**15}"', "lists of cells do not fit"),
        ("m.ply", "format ascii 1.0", "format", "line 2: the format is missing"),
        ("m.ply", "float x", "list uchar float x", "line 4: x is given as a list"),
        ("m.ply", "list uchar int", "int", "'face' is in a form that is not read"),
        ("m.off", "3 0 1 2", f"3 0 1 {10**20}", "line 6: a count is due"),
        ("m.dxf", "INSERT\n2\nB", "INSERT", "refers to a block that is not in the drawing"),
        ("m.vtp", "7", "1e200", "point 2 has a coordinate that is too large"),
        ("m.ply", "7", "-1e200", "point 2 has a coordinate that is too large"),
        ("m.dxf", "7", "1e200", "the LINE .* has a coordinate that is too large"),
    ],
)
def test_a_damaged_file_is_refused_by_name(name, whole, damaged, words):
    assert read(name, SMALL_FILES[name]).nodes.max() == 7
    with pytest.raises(trusstopo.InputError, match=f"{name}.*{words}"):
        read(name, SMALL_FILES[name].replace(whole, damaged))


def test_huge_coordinates_are_refused_in_a_solid_and_in_a_table():
    Path("m.off").write_text(SMALL_FILES["m.off"].replace("7", "1e200"))
    with pytest.raises(trusstopo.InputError, match=r"m\.off: point 2 .* too large"):
        trusstopo.Problem(**cantilever((1, 1, 1), (1, 1, 1)), domain={"solid": "m.off"})
    with pytest.raises(trusstopo.InputError, match=r"n\.csv, line 3: this node .* too large"):
        read("n.csv", "x,y\n0,0\n1e200,0\n", nodes={"points": "n.csv"})
