"""Write the bars' centre lines to DXF, with their marks and sections."""

from pathlib import Path
from typing import Any

import numpy as np

from trusstopo.arrays import in_space
from trusstopo.io.write.prisms import bar_axes
from trusstopo.io.write.profiles import section_names
from trusstopo.io.write.schedule import marks
from trusstopo.io.write.tables import kind_columns
from trusstopo.io.write.wording import truncated
from trusstopo.solution import SENSES, Solution, is_design, senses

APPLICATION = "TRUSSTOPO"
TEXT_HEIGHT = 0.04  # as a share of the median bar length
DXF_UNITS = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
COLOUR_INDICES = (150, 30, 210, 8)  # AutoCAD's blue, orange, magenta and grey


def _label(document: Any, solution: Solution, layers: dict[str, list[str]]) -> None:
    """Write the texts of the first layer above the bars, and those of the second below them."""
    from ezdxf.enums import TextEntityAlignment
    from ezdxf.math import OCS

    height = TEXT_HEIGHT * float(np.median(solution.lengths))
    middles = in_space(solution.nodes[solution.bars].mean(axis=1)).tolist()
    sides = (TextEntityAlignment.BOTTOM_CENTER, TextEntityAlignment.TOP_CENTER)
    for (layer, texts), side in zip(layers.items(), sides):
        document.layers.add(layer, color=7)
        for text, middle, (normal, _, along) in zip(texts, middles, bar_axes(solution).tolist()):
            plane = OCS(normal)
            angle = (plane.from_wcs(along).angle_deg + 90) % 180 - 90
            style = {"layer": layer, "extrusion": normal, "rotation": angle, "height": height}
            literal = text.replace("%", "%%%").replace("^", "^ ").replace("\\", "/")
            entity = document.modelspace().add_text(literal, dxfattribs=style)
            entity.set_placement(plane.from_wcs(middle), align=side)


def write_dxf(solution: Solution, path: Path) -> None:
    """Write a line for each bar, with its area, number, forces, mark and kind as extended data.
    A design also shows its marks and sections as text, on separate layers."""
    import ezdxf
    from ezdxf import zoom

    document = ezdxf.new(units=DXF_UNITS.get(solution.units.get("length", ""), 0))
    document.appids.add(APPLICATION)
    for sense, colour in zip(SENSES, COLOUR_INDICES):
        document.layers.add(sense.upper(), color=colour)
    names = [truncated(f"force_{case}", 250) for case in solution.cases]
    space = document.modelspace()
    ends = in_space(solution.nodes)[solution.bars].tolist()
    bar_marks = marks(solution).tolist()
    sections = [truncated(name, 250) for name in section_names(solution)]
    kinds = kind_columns(solution)
    for bar, sense in enumerate(senses(solution)):
        data = [(1000, "area"), (1040, solution.areas[bar].item())]
        data += [(1000, "bar"), (1071, solution.numbers[bar].item())]
        for name, force in zip(names, solution.forces[bar].tolist()):
            data += [(1000, name), (1040, force)]
        data += [(1000, "mark"), (1000, bar_marks[bar]), (1000, "section"), (1000, sections[bar])]
        for name, values in kinds.items():
            data += [(1000, name), (1000, truncated(str(values[bar]), 250))]
        line = space.add_line(ends[bar][0], ends[bar][1], {"layer": SENSES[sense].upper()})
        line.set_xdata(APPLICATION, data)
    if is_design(solution):
        _label(document, solution, {"MARKS": bar_marks, "SECTIONS": sections})
    zoom.window(space, solution.nodes.min(axis=0).tolist(), solution.nodes.max(axis=0).tolist())
    document.saveas(path)
