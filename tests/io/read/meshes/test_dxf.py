from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf.xclip import XClip
from shared.meshes import READERS, loaded, read

import trusstopo
from trusstopo.io.read.meshes.dxf import read_outline


def test_a_drawing_as_its_author_sees_it():
    document = ezdxf.new()
    space = document.modelspace()
    space.add_line((0, 0), (4, 0), {"layer": "Steel"})
    space.add_lwpolyline([(4, 0), (2, 3), (2, 0.002)], dxfattribs={"layer": "STEEL"})
    space.add_line((0, 0), (9, 9), {"invisible": 1})
    document.saveas("m.dxf")
    problem = read("m.dxf", loads=[{"set": "Steel", "force": [0, 1]}])
    assert loaded(problem) == [0, 1, 2, 3] and "(2, 0.002, 0) in m.dxf just misses" in str(problem)


def test_a_drawn_chord_is_cut_where_its_web_ends():
    document = ezdxf.new()
    space = document.modelspace()
    space.add_line((0, 0), (4, 0), {"layer": "chord"})
    space.add_lwpolyline([(0, 0), (1, 1), (2, 1e-5), (3, 1), (4.003, 0)])
    document.saveas("m.dxf")
    problem = read("m.dxf", loads=[{"set": "chord", "force": [0, 1]}])
    assert (
        len(problem.candidates()) == 6
        and len(loaded(problem)) == 3
        and "0.003 apart" in str(problem)
    )
    assert len(read("m.dxf", nodes={"mesh": "m.dxf", "tolerance": 0.01}).nodes) == 5
    space.add_arc((0, 0), 1, 0, 90, dxfattribs={"layer": "sketch"})
    document.saveas("m.dxf")
    with pytest.raises(
        trusstopo.InputError, match=r"line \d+: the ARC on layer 'sketch' is curved"
    ):
        read("m.dxf")
    document.layers.add("sketch").freeze()
    document.saveas("m.dxf")
    assert "hidden layer sketch" in " ".join(str(read("m.dxf")).split())


def test_a_drawn_outline_with_arcs_and_holes():
    document = ezdxf.new()
    space = document.modelspace()
    space.add_lwpolyline([(0, 0, -0.5), (4, 0, 1), (4, 4, 0), (0, 4, 0)], "xyb", close=True)
    space.add_circle((2, 2.6), 0.5)
    space.add_line((4.4, 1.4), (4.4, 2.6))
    space.add_arc((4.4, 2), 0.6, -90, 90)
    document.saveas("m.dxf")
    grid = {"size": [6.1, 4], "divisions": [23, 17]}
    problem = read("", nodes={"grid": grid}, domain={"outline": "m.dxf"})
    x, y = read("", nodes={"grid": grid}).nodes.T
    inside = (x <= 4) & (np.hypot(x - 2, y + 1.5) >= 2.5 - 1e-9) | (x > 4) & (
        np.hypot(x - 4, y - 2) <= 2
    )
    inside &= (np.hypot(x - 2, y - 2.6) > 0.5) & ~((x > 4.4) & (np.hypot(x - 4.4, y - 2) < 0.6))
    assert problem.nodes.tolist() == np.c_[x, y][inside].tolist()
    space.add_lwpolyline([(1, 3), (1, 3.5), (0.5, 3.5), (0.5, 3), (0.95, 3)])
    document.saveas("m.dxf")
    with pytest.raises(trusstopo.InputError, match="leaves a gap of 0.05"):
        read("", nodes={"grid": grid}, domain={"outline": "m.dxf"})


def test_a_spline_that_is_no_curve_is_named():
    with pytest.raises(trusstopo.InputError, match=r"line \d+: the SPLINE"):
        read(READERS / "spline_knots.dxf")


def test_a_drawing_is_not_mended_by_losing_some_of_it():
    text = (READERS / "empty_handle.dxf").read_text()
    with pytest.raises(trusstopo.InputError, match="cut short"):
        read("m.dxf", text[: text.rindex("LINE") + 12])


def test_blocks_are_placed_by_their_base_points_mirrors_and_arrays():
    document = ezdxf.new()
    document.blocks.new("A", (1, 1)).add_line((1, 1), (2, 1))
    document.blocks.new("B").add_blockref("A", (0, 0), {"rotation": 90}).grid((1, 2), (0, 1))
    document.modelspace().add_blockref("B", (5, 0), {"xscale": -2, "yscale": 3})
    document.saveas("m.dxf")
    assert read("m.dxf").nodes == pytest.approx(np.array([[5, 0], [5, 3], [5, 6]]))


def test_a_clip_that_cuts_a_line_is_refused():
    document = ezdxf.new()
    document.blocks.new("A").add_line((0, 0), (4, 0))
    XClip(document.modelspace().add_blockref("A", (0, 0))).set_block_clipping_path(
        [(-1, -1), (2, 1)]
    )
    document.saveas("m.dxf")
    with pytest.raises(trusstopo.InputError, match="has a clip that cuts a LINE"):
        read("m.dxf")


@pytest.mark.parametrize(
    "extra", [None, [(4.5, 1), (5.5, 1)], [(6, 3), (7, 3.5)], [(0, 0), (3, 0)]]
)
def test_a_line_drawn_twice_or_a_spur_loses_no_hole(extra):
    document = ezdxf.readfile(READERS / "outline_hole_line_twice.dxf")
    if extra:
        document.modelspace().add_line(*extra)
    document.saveas("m.dxf")
    shape = read_outline(Path("m.dxf"), None, False)[0]
    assert shape.area == pytest.approx(36) and len(shape.interiors) == 1
