from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT
from shared.members import screens_of, straight_lines, welded
from verification.design_judge import read_tables
from verification.random_designs import random_design

from trusstopo.search.members import starts
from trusstopo.search.members.edits import is_sound


def drawn(tables, kind, count=6):
    problem = screens_of(tables).problem
    rng = np.random.default_rng(1)
    found = list(filter(None, (starts.start(problem, kind, rng) for _ in range(count))))
    assert all(is_sound(problem, layout) for layout in found)
    return found


def test_a_warren_girder_has_two_straight_chords():
    for layout in drawn(welded(), starts.warren):
        braces = len(layout.nodes) - 1
        assert (
            len(layout.bars) == 2 * len(layout.nodes) - 3 and straight_lines(layout) == braces + 2
        )


def test_girders_dodge_a_duct():
    duct = {"keep_out": [{"shape": "circle", "center": [3.8, -0.6], "radius": 0.3}]}
    assert len(drawn(welded(domain=duct, design=None), starts.girder)) >= 3


def test_a_mast_has_straight_legs():
    tables = read_tables(ROOT / "ground_structures" / "mast-20.toml") | {"cost": {"member": 20}}
    found = drawn(tables, starts.mast)
    assert len(found) >= 4 and all(straight_lines(each) <= len(each.bars) - 3 for each in found)


def test_cross_frames_go_round_the_walkway_of_a_half_through_bridge():
    tables = read_tables(Path(ROOT, "tests", "data", "faults", "half-through-3d.toml"))
    found = drawn(tables, starts.cross_frames, 2)
    assert found and all(np.ptp(layout.nodes[:, 2]) >= 1.5 for layout in found)


@pytest.mark.parametrize("seed", range(12))
def test_every_kind_of_start_takes_any_problem(seed):
    tables = random_design(seed) | {"cost": {}}
    kinds = set(starts.kinds_for(screens_of(tables).problem))
    assert sum(len(drawn(tables, kind, 2)) for kind in kinds) > 0
