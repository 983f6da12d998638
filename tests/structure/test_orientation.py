import numpy as np
import pytest
from helpers import check, short_design
from shared.columns import american, column, in_space, strut_of

import trusstopo
from trusstopo.errors import InputError
from trusstopo.structure.orientation import turned
from trusstopo.structure.truss import Truss

RHS = "RHS 200x100x5"  # by EN 10210-2, A = 28.7 cm², I_x = 1495 cm⁴ and I_y = 505 cm⁴


def stands_turned(tables, name, **group):
    ground = trusstopo.Problem(**tables, groups=[{"bars": [1], **group}])._ground
    catalogue = ground.sections.catalogue
    picks = np.array([catalogue.row(name)])
    ends, ids = np.array([[0, 1]]), np.zeros(1, int)
    truss = Truss(ground, ground.nodes, ends[0], ends, ids, catalogue.areas[picks], [], picks=picks)
    return turned(truss)[0]


@pytest.mark.parametrize(
    ("name", "group", "expected"),
    [
        (RHS, {}, True),
        (RHS, {"lateral_length_factor": 2}, True),
        (RHS, {"lateral_length_factor": 0.5}, False),
        (RHS, {"lateral_length_factor": 2, "turned": False}, False),
        (RHS, {"lateral_length_factor": 2, "section": RHS}, False),
        (RHS, {"lateral_length_factor": 0.5, "section": RHS}, True),
        ("SHS 100x100x5", {"lateral_length_factor": 2}, False),
        ("WT7X34", {"lateral_length_factor": 0.5}, False),
        ("WT7X15", {"lateral_length_factor": 2}, False),
        ("WT7X15", {"turned": True}, True),
    ],
)
def test_the_strong_axis_takes_the_longer_length(name, group, expected):
    tables = column(3000, 1, section={"catalogue": ["RHS", "SHS", "WT"]})
    assert stands_turned(tables, name, **group) == expected


def test_in_space_all_are_upright():
    tables = in_space(column(3000, 1, section={"catalogue": "RHS"}))
    assert not stands_turned(tables, RHS)
    with pytest.raises(InputError, match="turned is for a plane truss"):
        stands_turned(tables, RHS, turned=True)


@pytest.mark.parametrize(
    ("group", "inertia", "words"),
    [
        ({"turned": True}, 1495e4, "strong axis, out of the plane"),
        ({"turned": False}, 505e4, "weak axis, out of the plane"),
        ({}, 505e4, "weak axis, out of the plane"),
    ],
)
def test_each_axis_has_its_own_length(group, inertia, words):
    tables = column(6000, 1, buckling={"lateral_length_factor": 2})
    strut = strut_of(tables, section=RHS, **group)
    assert strut.capacity == pytest.approx(np.pi**2 * 210e3 * inertia / 12000**2, 1e-3)
    assert strut.source.endswith(words)


def test_an_existing_tee_is_checked_the_worse_way():
    tables = american(100)
    either, *both = (
        strut_of(tables, section="WT7X34", lateral_length_factor=2, **group).capacity
        for group in ({}, {"turned": True}, {"turned": False})
    )
    assert either == pytest.approx(min(both)) and max(both) > 1.2 * either


def test_a_design_gains_by_turning_its_section():
    buckling = {"rule": "en1993", "lateral_length_factor": 2, "max_slenderness": 120}
    tables = column(4000, 3e5, section={"catalogue": "RHS"}, buckling=buckling)
    free = short_design(tables, 100)
    upright = short_design(tables | {"groups": [{"bars": [1], "turned": False}]}, 100)
    assert free.volume < 0.9 * upright.volume
    assert 8000 * np.sqrt(free.areas[0] / free.inertias[0]) > 120
    assert check(free, "slenderness").demand <= 120
    assert any("strong axes" in note for note in free.notes)
