import meshio
import numpy as np
import pytest
from helpers import cantilever
from shared.loads import loaded, roof

import trusstopo


@pytest.mark.parametrize(("projected", "piece"), [(False, 2.5), (True, 2)])
def test_a_load_on_a_sloping_line_adds_its_nodes(projected, piece):
    problem = trusstopo.Problem(**roof(projected=projected))
    assert problem.nodes[15:].tolist() == [[0, 1], [2, 2.5], [6, 2.5], [8, 1]]
    shares = {(0, 1): 1, (2, 2.5): 2, (4, 4): 2, (6, 2.5): 2, (8, 1): 1}
    assert loaded(problem) == pytest.approx({at: -piece * n for at, n in shares.items()})


def test_without_divisions_the_nodes_on_the_line_share_it():
    tables = roof(line=[[0, 0], [4, 0], [4, 4]], divisions=None)
    tables["nodes"]["extra"] = [[1, 0], [2, 0], [1, 0]]
    problem = trusstopo.Problem(**tables)
    shares = {(0, 0): 0.5, (1, 0): 1, (2, 0): 1.5, (4, 0): 2, (4, 2): 2, (4, 4): 1}
    assert len(problem.nodes) == 16
    assert loaded(problem) == pytest.approx({at: -2 * n for at, n in shares.items()})


def test_divisions_select_only_their_own_points():
    problem = trusstopo.Problem(**roof(line=[[0, 4], [8, 4]], per_length=None, force=[0, 1]))
    assert list(loaded(problem)) == [(0, 4), (4, 4), (8, 4)]


@pytest.mark.parametrize("projected", [False, True])
def test_a_load_on_a_sloping_area(projected):
    polygon = [[0, 0, 0], [4, 0, 3], [4, 2, 3], [0, 2, 0]]
    load = {"polygon": polygon, "per_area": [0, 0, -1], "projected": projected}
    coarse, fine = (
        trusstopo.Problem(**cantilever(cells, (4, 2, 3), loads=[load | more]))
        for cells, more in (((1, 1, 1), {"divisions": 2}), ((2, 2, 2), {}))
    )
    quarter = -(8 if projected else 10) / 16
    shares = {
        (2 * i, j, 1.5 * i): quarter * (1 + i % 2) * (1 + j % 2) for i in range(3) for j in range(3)
    }
    assert loaded(coarse) == pytest.approx(shares) and loaded(fine) == pytest.approx(shares)


def test_nodes_that_cover_an_area_unevenly_get_a_warning():
    load = {"polygon": [[0.9, 0.2], [1.9, 0.2], [1.9, 0.8], [0.9, 0.8]], "per_area": [0, -1]}
    problem = trusstopo.Problem(**cantilever(loads=[load]))
    assert loaded(problem) == pytest.approx({(1, 0.5): -0.21, (1.5, 0.5): -0.39})
    assert "acts at (1.325, 0.5) and not at (1.4, 0.5)" in str(problem)


def test_a_load_on_a_set_of_faces():
    points = [[0, 0, 0], [2, 0, 0], [2, 3, 0], [0, 3, 0], [6, 0, 3]]
    cells = [("quad", [[0, 1, 2, 3]]), ("triangle", [[1, 4, 2]])]
    meshio.Mesh(np.array(points, float), cells, {"deck": np.ones(5)}).write("deck.vtu")
    tables = cantilever(size=(1, 1, 1), nodes={"mesh": "deck.vtu"})
    for projected, third in ((False, 2.5), (True, 2)):
        tables["loads"] = [{"set": "deck", "per_area": [0, 0, 1], "projected": projected}]
        shares = trusstopo.Problem(**tables).loads[0, :, 2]
        assert shares == pytest.approx([1.5, 1.5 + third, 1.5 + third, 1.5, third])


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"divisions": None}, r"ends at \(0, 1\), between nodes.*give divisions"),
        ({"line": None, "divisions": None, "at": [3, 4]}, "add this point to nodes.extra"),
        ({"line": None, "divisions": None, "at": [4, 4]}, "per_length needs a line"),
        ({"line": None, "at": [4, 4]}, "divisions goes with line or polygon"),
        ({"moment": 5}, "moment: .*two equal and opposite forces"),
        ({"line": [[4, 0], [4, 4]], "projected": True}, "on plan it has no extent"),
        ({"line": [[4, 4], [4, 4]]}, r"\(4, 4\) twice in a row"),
        ({"line": [[0, 0, 0], [4, 4, 0]]}, "the problem is 2D"),
        ({"per_length": None, "per_area": [0, 1]}, "per_area needs a polygon"),
        ({"per_length": None, "total": [0, 1], "placement": "each"}, "give it as force"),
        ({"placement": "any", "divisions": 8}, "17 loads with placement 'any' in 'main' are over"),
        ({"placement": "each", "divisions": 100}, "201 load cases are over"),
        ({"divisions": 10**9}, "over the limit of 250,000"),
        ({"projected": "no"}, "not true or false"),
    ],
)
def test_a_bad_load_is_named(load, words):
    with pytest.raises(trusstopo.InputError, match=words):
        trusstopo.Problem(**roof(**load))


def pressed(points, load):
    axes = len(points[0])
    supports = [{"nodes": [1], "fix": "x"}]
    tables = {"nodes": {"points": [*points, [9] * axes]}, "supports": supports, "loads": [load]}
    return trusstopo.Problem(**tables).loads[0, : len(points)]


@pytest.mark.parametrize("way", [1, -1])
def test_a_pressure_pushes_on_the_upper_face_of_each_rafter(way):
    roof = [[0, 0], [4, 3], [8, 0]]
    loads = pressed(roof, {"line": roof[::way], "pressure": 2})
    assert np.allclose(loads, [[3, -4], [0, -8], [-3, -4]])


@pytest.mark.parametrize("way", [1, -1])
def test_a_suction_lifts_a_polygon_along_its_normal(way):
    slope = [[0, 0, 0], [4, 0, 3], [4, 2, 3], [0, 2, 0]]
    assert np.allclose(pressed(slope, {"polygon": slope[::way], "pressure": -2}), [-3, 0, 4])
    assert np.allclose(pressed(slope, {"line": slope[:2], "pressure": -2})[:2], [-3, 0, 4])


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"line": [[0, 0], [0, 3], [4, 3]]}, "vertical, and has no upper face"),
        ({"polygon": [[0, 0], [0, 3], [4, 3]]}, "pressure needs a line"),
        ({"nodes": [2]}, "pressure needs a line"),
        ({"line": [[0, 0], [4, 3]], "projected": True}, "remove projected"),
    ],
)
def test_a_pressure_without_a_face_is_refused(load, words):
    with pytest.raises(trusstopo.InputError, match=words):
        pressed([[0, 0], [0, 3], [4, 3]], load | {"pressure": 1})
