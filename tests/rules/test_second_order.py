"""The deformed truss: snap-through, and the checks with an imperfection, against closed forms."""

import numpy as np
import pytest
from helpers import DATA, assert_utilisation, check
from shared.second_order import E, arch, limit_load, propped

import trusstopo


def analysed(tables, areas=2e-3):
    return trusstopo.analyse(trusstopo.Problem(**tables), areas).result


def test_the_shallow_arch_fails_at_four_times_its_limit_load():
    result = trusstopo.analyse(
        trusstopo.load(DATA / "checking/passes/snap-through.toml"), 2e-3
    ).result
    assert result.status == "fails" and "snap-through" in result.warnings[0]
    assert 41300 * check(result, "snap-through").capacity == pytest.approx(
        limit_load(2e-3, 0.04), 1e-3
    )


@pytest.mark.parametrize("times", [0.5, 0.99, 1.01, 2, 5.1])
def test_an_arch_passes_up_to_its_limit_load_and_no_further(times):
    assert (analysed(arch(times * limit_load(2e-3, 0.04))).status == "passes") == (times < 1)


def test_a_snap_is_found_in_a_corner_of_a_truss_that_moves_far_more():
    tables = arch(1.2 * limit_load(2e-3, 0.04))
    tables["nodes"]["points"] += [[0, -60]]
    tables["bars"]["pairs"] += [[1, 4], [2, 4]]
    tables["loads"] += [{"nodes": [4], "force": [0, -1e6]}]
    assert 0.8 < check(analysed(tables), "snap-through").capacity < 0.84


def test_without_overall_buckling_it_is_said_to_be_unchecked():
    result = analysed(arch(41300, buckling={"global": 0}))
    assert result.status == "passes" and "overall buckling and snap-through" in result.not_covered


def test_without_a_code_a_linear_analysis_may_not_be_far_out():
    problem = trusstopo.Problem(
        units={"length": "m", "force": "kN"},
        nodes={"points": [[0, 0], [2, 0.2], [4, 0]]},
        bars={"pairs": [[1, 2], [2, 3]]},
        material={"young": 210e6, "tension": 355e3},
        section={"catalogue": "CHS"},
        supports=[{"nodes": [1, 3], "fix": "xy"}],
        loads=[{"nodes": [2], "force": [0, -46]}],
        design={"keep": ["bars", "joints"]},
    )
    area = np.pi * 72.9 * 3.2e-6
    thin = problem.replace({"groups": [{"bars": [1, 2], "section": "CHS 76.1x3.2"}]})
    result = trusstopo.analyse(thin, area).result
    assert check(result, "strut buckling").utilisation < 1 and result.status == "fails"
    assert check(result, "second-order strut buckling").demand == pytest.approx(294, abs=0.5)
    assert trusstopo.design(problem).areas.min() > area
    squashed = thin.replace({"buckling": {"rule": "none"}, "material.tension": 330e3})
    assert check(trusstopo.analyse(squashed, area).result, "second-order stress").utilisation > 1.2
    # Near its limit load the arch sags far more than a linear analysis says.
    sag = 46 * np.hypot(2, 0.2) ** 3 / (2 * 210e6 * 6.3e-4 * 0.2**2)
    changes = {"section": {"inertia_factor": 10}, "material.tension": 1e6}
    limited = problem.replace(changes | {"displacement_limits": [{"limit": 1.01 * sag}]})
    result = trusstopo.analyse(limited, 6.3e-4).result
    assert [found.rule for found in result.checks if found.utilisation > 1] == [
        "second-order displacement"
    ]


@pytest.mark.parametrize(
    ("key", "value", "level"), [("resistance_factor", 0.9, 1.25), ("safety_factor", 1.67, 2)]
)
def test_aisc_analyses_a_softer_truss_and_more_load_for_asd(key, value, level):
    material = {"young": E, "tension": 275e6, key: value}
    result = propped(4, material=material, buckling={"rule": "aisc360"})
    assert result.envelope[1, 1] == pytest.approx(500 / (1 - level / 4), 0.02)


def test_a_factor_holds_for_the_whole_truss_too():
    result = propped(1.5, material={"young": E, "tension": 275e6, "safety_factor": 2}, buckling={})
    assert check(result, "overall buckling").utilisation == pytest.approx(2 / 1.5, 1e-3)


def test_a_displacement_is_checked_on_the_deformed_truss():
    loads = [{"nodes": [2], "force": [80, -60, -1e5]}]
    result = propped(4, loads=loads, displacement_limits=[{"directions": "x", "limit": 0.0007}])
    linear, deformed = (
        check(result, rule) for rule in ("displacement", "second-order displacement")
    )
    assert linear.utilisation < 1 < deformed.utilisation
    assert deformed.demand == pytest.approx(linear.demand * 4 / 3, 1e-3)


@pytest.mark.parametrize(("load", "utilisation"), [(10.5e3, 1.0165), (10.2e3, 0)])
def test_an_arch_fails_beyond_its_limit_load(load, utilisation):
    """It is 2 EA (h / L)³ / √27 / (1 + (h / L)²) = 10.33 kN. A load that is reached gets 0."""
    assert_utilisation(analysed(arch(load)), "snap-through", utilisation, rel=1e-3)
