"""Each output of a result has a word that asks for it, its files, and their writers."""

from collections.abc import Iterable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from trusstopo.errors import InputError, suggestion
from trusstopo.io.write.folders import Writer
from trusstopo.solution import Solution, is_design

RESULT = "result.json"
TRADEOFF = "tradeoff.png"
VIEWS = ("utilisation", "deflection", "mode")
# Each word's files, with the module and function that write them; the modules are slow to import.
OUTPUTS = {
    "json": {RESULT: "result_file.write_json"},
    "table": {"volumes.txt": "write.tables.write_volumes"},
    "csv": {"bars.csv": "write.tables.write_bars", "nodes.csv": "write.tables.write_nodes"},
    **{kind: {f"truss.{kind}": "write.paraview.write_truss"} for kind in ("vtu", "vtk")},
    **{kind: {f"truss.{kind}": "write.pictures.draw_truss"} for kind in ("png", "svg", "pdf")},
    "dxf": {"truss.dxf": "write.cad.write_dxf"},
    "stl": {"truss.stl": "write.stl.write_bars"},
    "solid": {"solid.vtu": "write.paraview.write_solid"},
    "html": {"report.html": "write.report.write_report"},
    **{view: {f"{view}.png": f"write.pictures.draw_{view}"} for view in VIEWS},
    "schedule": {"schedule.csv": "write.tables.write_schedule"},
    "drawing": {"drawing.pdf": "write.drawing.write_drawing"},
    "inp": {"truss.inp": "write.deck.write_deck"},
    "ifc": {"truss.ifc": "write.ifc.write_ifc"},
    "body": {"body.stl": "write.stl.write_body"},
}
NAMES = (*(name for files in OUTPUTS.values() for name in files), TRADEOFF)
USUAL = ("json", "table", "csv", "vtu", "png")
FOR_A_DESIGN = ("schedule", "drawing")  # which are usual for it too
FOR_FEW_BARS = ("drawing", "ifc", "body")  # which "all" leaves out for a truss of many
FEW_BARS = 500


def _suits(word: str, solution: Solution | None) -> bool:
    """Return whether "all" includes this output, for a truss that may not be known yet."""
    if word == "ifc" and not find_spec("ifcopenshell"):
        return False
    if solution is None:
        return True
    if word == "deflection":
        return solution.displacements is not None
    return word not in FOR_FEW_BARS or len(solution.bars) <= FEW_BARS


def chosen_files(
    write: str | Iterable[str] | None, solution: Solution | None = None, design: bool = False
) -> dict[str, str]:
    """Return each chosen file with its function; without a solution, all that may be written."""
    design |= solution is not None and is_design(solution)
    if write is None:
        write = USUAL + FOR_A_DESIGN if design else USUAL
    given = write.split(",") if isinstance(write, str) else write
    words = [word.strip().lower() for word in given if word.strip()]
    known = [*OUTPUTS, "all", "none"]
    unknown = [word for word in words if word not in known]
    if errors := [f"unknown output '{word}'; {suggestion(word, known)}" for word in unknown]:
        raise InputError(*errors)
    if "ifc" in words and not _suits("ifc", None):
        raise InputError(
            'the output ifc needs ifcopenshell; install the extra: pip install ".[ifc]"'
        )
    if "all" in words:
        words += [word for word in OUTPUTS if _suits(word, solution)]
    chosen = [word for word in OUTPUTS if word in words]
    return {name: place for word in chosen for name, place in OUTPUTS[word].items()}


def writer(place: str, *subject: object) -> Writer:
    """Return a writer that imports its function when it runs. A `draw_` function returns a figure
    to be saved, and any other writes the file itself."""
    module, _, name = place.rpartition(".")

    def write(path: Path) -> None:
        function = getattr(import_module(f"trusstopo.io.{module}"), name)
        if name.startswith("draw_"):
            from trusstopo.io.write.figures import save_figure

            save_figure(function(*subject), path)
        else:
            function(*subject, path)

    return write


def writers(solution: Solution, write: str | Iterable[str] | None) -> dict[str, Writer]:
    return {name: writer(place, solution) for name, place in chosen_files(write, solution).items()}
