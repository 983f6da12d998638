"""A batch against the analysis of each variant, and each rule's screen against its check."""

from dataclasses import replace

import numpy as np
import pytest
from shared.variants import girder, tower, variants

from trusstopo.rules.angles import Angles
from trusstopo.rules.counts import MostSections
from trusstopo.rules.displacement import Displacement
from trusstopo.rules.frequency import Frequency
from trusstopo.rules.net_section import NetSection
from trusstopo.rules.slenderness import Slenderness
from trusstopo.rules.space import Space
from trusstopo.rules.stability import Stability
from trusstopo.rules.struts import Struts
from trusstopo.rules.yielding import Yielding

UNSAFE = 1e-4  # the most by which a screen may fall short of its check


@pytest.mark.parametrize("tables", [girder(), tower()])
def test_each_variant_responds_as_it_does_alone(tables):
    batch, trusses = variants(tables)
    for k, truss in enumerate(trusses):
        assert batch.loads[k] == pytest.approx(truss.loads)
        assert batch.forces[k] == pytest.approx(truss.strength_forces, abs=1e-2)
        assert batch.displacements[k] == pytest.approx(truss.displacements, abs=1e-9)


def test_a_part_keeps_what_was_computed_for_it():
    batch = variants(girder())[0]
    chosen = np.array([3, 1])
    fresh = batch.part(chosen).forces
    assert batch.forces[chosen] == pytest.approx(fresh)
    assert np.array_equal(batch.part(chosen).forces, batch.forces[chosen])


def screened(rule, batch):
    parts = [rows for rows in (rule.bar_screen(batch), rule.screen(batch)) if rows is not None]
    return np.hstack([rows.reshape(len(batch), -1) for rows in parts]).max(axis=1)


def checked(rule, trusses):
    return np.array([max(check.utilisation for check in rule.checks(each)) for each in trusses])


STEELS = {"material": {"grade": "S355"}, "materials": {"alloy": {"grade": "S235"}}}
RULES = [
    (Yielding(), {}),
    (Yielding(), STEELS | {"section": {"catalogue": "HE"}}),
    (NetSection(), STEELS | {"section": {"catalogue": "L", "net_factor": 0.7}}),
    (Struts(), {}),
    (Struts(), {"buckling": {"rule": "en1993", "safety_factor": 1.1, "length_factor": 0.8}}),
    (Struts(), {"buckling": {"rule": "en1993"}, "section": {"catalogue": "IPE"}}),
    (Struts(), {"buckling": {"rule": "aisc360"}, "section": {"catalogue": "WT"}}),
    (Struts(), {"buckling": {"rule": "aisc360"}, "section": {"catalogue": "HSS-rectangular"}}),
    (Slenderness(), {"buckling": {"max_slenderness": 150}, "section": {"catalogue": "RHS"}}),
    (Displacement(), {"displacement_limits": [{"directions": "y", "limit": 0.002}]}),
    (Stability(), {"buckling": {"global": 4000}}),
    (MostSections(), {"section": {"catalogue": ["SHS", "RHS"], "most_sections": 5}}),
]


@pytest.mark.parametrize("make", [girder, tower])
@pytest.mark.parametrize(("rule", "changes"), RULES)
def test_a_screen_agrees_with_its_check(make, rule, changes):
    batch, trusses = variants(make(**changes), 3)
    ratios = screened(rule, batch) / checked(rule, trusses)
    assert ratios.min() >= 1 - UNSAFE and ratios.max() <= 1.001


@pytest.mark.parametrize("make", [girder, tower])
@pytest.mark.parametrize(
    ("rule", "design"), [(Angles(), {"min_angle": 35}), (Frequency(), {"min_frequency": [20, 45]})]
)
def test_a_screen_without_loads_is_exact(make, rule, design):
    tables = make(masses=[{"nodes": [4], "mass": 300}])
    batch, trusses = variants(tables | {"design": tables["design"] | design}, 3)
    power = 2 if isinstance(rule, Frequency) else 1
    assert screened(rule, batch) == pytest.approx(np.power(checked(rule, trusses), power), 1e-6)


def test_a_bar_that_all_but_vanishes_fails_the_screen():
    batch = variants(girder(), 1)[0]
    assert Space().screen(batch).max() < 0.05
    shrunk = batch.nodes.copy()
    shrunk[0, 1] = shrunk[0, 0] + [0, 0.009]
    assert Space().screen(replace(batch, nodes=shrunk))[0].max() == pytest.approx(5)


def test_sections_of_one_area_are_screened_as_two():
    batch = variants(girder(section={"catalogue": ["SHS", "RHS"], "most_sections": 1}), 1)[0]
    twins = np.flatnonzero(np.isin(batch.catalogue.names, ["SHS 100x100x5", "RHS 120x80x5"]))
    areas = batch.catalogue.areas.copy()
    areas[twins] = areas[twins[0]]
    catalogue = replace(batch.catalogue, areas=areas)
    batch = replace(batch, catalogue=catalogue, picks=np.resize(twins, batch.picks.shape))
    assert MostSections().screen(batch).tolist() == [[2]]


@pytest.mark.parametrize("rule", [Yielding(), Struts(), Slenderness()])
def test_a_bars_own_section_fares_alike_in_both_screens(rule):
    batch = variants(girder(buckling={"rule": "en1993", "max_slenderness": 150}), 1)[0]
    own = rule.section_screen(batch)[np.arange(batch.picks.size), batch.picks[0]]
    assert own == pytest.approx(rule.bar_screen(batch)[0].max(axis=0))


def test_a_catalogue_that_outlives_its_problem_gets_new_tables():
    first = variants(girder(), 1)[0]
    Struts().bar_screen(first)
    second, trusses = variants(girder(buckling={"rule": "en1993"}), 1)
    second = replace(second, catalogue=first.catalogue)
    assert screened(Struts(), second) == pytest.approx(checked(Struts(), trusses), 1e-3)
    assert screened(Struts(), second) > 1.01 * screened(Struts(), first)
