"""Write VTK files of the truss, as lines and as solid bars."""

import contextlib
import io
from pathlib import Path
from urllib.parse import quote

import meshio
import numpy as np

from trusstopo.arrays import in_space
from trusstopo.io.lock import ONE_AT_A_TIME
from trusstopo.io.write.prisms import prisms
from trusstopo.io.write.profiles import profiles
from trusstopo.io.write.tables import bar_columns, node_vectors, roller_normals, units_line
from trusstopo.io.write.wording import truncated
from trusstopo.solution import Solution


def _label(path: Path, text: str) -> None:
    """Put text on the second line: as the title of a legacy file, or as a comment in XML."""
    first, second, rest = path.read_bytes().split(b"\n", 2)
    label = text.encode("ascii", "replace")
    second = label if path.suffix == ".vtk" else b"<!-- " + label + b" -->\n" + second
    path.write_bytes(b"\n".join([first, second, rest]))


def _escaped(name: str, legacy: bool) -> str:
    """Escape an array's name as VTK's readers expect, since meshio writes it as it comes."""
    if not legacy:
        return "".join(c if c.isascii() and c not in "&<>\"'" else f"&#{ord(c)};" for c in name)
    # Readers of legacy files take 255 bytes at most.
    return quote(truncated(name, 80) if len(quote(name)) > 250 else name, safe="")


def _write(mesh: meshio.Mesh, path: Path, units: dict[str, str]) -> None:
    legacy = path.suffix == ".vtk"
    mesh.point_data = {_escaped(name, legacy): data for name, data in mesh.point_data.items()}
    mesh.cell_data = {_escaped(name, legacy): data for name, data in mesh.cell_data.items()}
    with ONE_AT_A_TIME, contextlib.redirect_stderr(io.StringIO()):
        mesh.write(path, file_format="vtk42" if legacy else "vtu")
    if units:
        _label(path, units_line(units))


def write_truss(solution: Solution, path: Path) -> None:
    sizes = profiles(solution).sizes
    on_nodes = {"support": solution.fixed + roller_normals(solution), **node_vectors(solution)}
    on_bars = bar_columns(solution) | {"radius": sizes[:, :2].max(axis=1) / 2, "wall": sizes[:, 2]}
    if solution.springs is not None:
        on_nodes["stiffness"] = solution.springs
    vectors = {name: in_space(values) for name, values in on_nodes.items()}
    labels = solution.labels
    if labels and all(label.isdecimal() and len(label) < 16 for label in labels if label):
        vectors["label"] = np.array([float(label or -1) for label in labels])
    on_lines = {name: [values] for name, values in on_bars.items()}
    mesh = meshio.Mesh(in_space(solution.nodes), [("line", solution.bars)], vectors, on_lines)
    _write(mesh, path, solution.units)


def write_solid(solution: Solution, path: Path) -> None:
    points, triangles, node, bar = prisms(solution)
    on_faces = {name: [values[bar]] for name, values in bar_columns(solution).items()}
    moves = {
        name: in_space(v[node])
        for name, v in node_vectors(solution).items()
        if name.startswith("displacement")
    }
    _write(meshio.Mesh(points, [("triangle", triangles)], moves, on_faces), path, solution.units)
