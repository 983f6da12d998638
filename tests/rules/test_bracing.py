import numpy as np
import pytest
from helpers import assert_utilisation, check, given, long
from shared.second_order import propped
from shared.steel import propped_column

import trusstopo


def test_from_a_factor_of_ten_a_linear_analysis_will_do():
    checks = propped(10.1).checks
    assert not any(found.rule.startswith("second-order") for found in checks)
    # Props of 3 mm² are stiff enough, but cannot take 500 N in compression.
    assert [found.rule for found in checks if found.utilisation > 1] == ["bracing force"]
    assert propped(1.5, buckling={"rule": "euler"}).status == "passes"


@pytest.mark.parametrize("rule", ["en1993", long("aisc360")])
def test_a_prop_must_hold_its_leaning_column_at_any_buckling_factor(rule):
    problem = trusstopo.Problem(
        units={"length": "m", "force": "kN"},
        nodes={"points": [[0, 0], [0, 4], [3, 4]]},
        bars={"pairs": [[1, 2], [2, 3]]},
        material={"young": 210e6, "tension": 355e3, "resistance_factor": 1},
        section={"catalogue": "CHS"},
        buckling={"rule": rule},
        supports=[{"nodes": [1, 3], "fix": "xy"}],
        loads=[{"nodes": [2], "force": [0, -2000]}],
        design={"keep": ["bars", "joints"]},
    )
    result = trusstopo.design(problem)
    bracing = check(result, "bracing force")
    assert bracing.demand == pytest.approx(2000 / 200) and 0.6 < bracing.utilisation <= 1
    thin = problem.replace({"groups": [{"bars": [2], "section": "CHS 21.3x2.6"}]})
    result = trusstopo.analyse(thin, [result.areas[0], np.pi * 18.7 * 2.6e-6]).result
    assert result.stability[0] > 10 and result.status == "fails"
    assert [found.rule for found in result.checks if found.utilisation > 1] == ["bracing force"]


@pytest.mark.parametrize(("area", "utilisation"), [(3.3e-5, 1.0104), (3.4e-5, 0.9518)])
def test_a_prop_fails_if_it_cannot_take_its_columns_lean(area, utilisation):
    """0.877 π² × 210 GPa × A² / (2 m)² is 494.9 or 525.3 N, against 100 kN / 200."""
    result = propped_column([1e-2, area], buckling={"rule": "aisc360"})
    assert_utilisation(result, "bracing force", utilisation)


def test_a_prop_is_checked_in_a_pattern_that_is_extreme_for_no_bar():
    """Both loads press the column and pull the prop. The first alone pushes it with 499 N."""
    loads = [
        {"nodes": [2], "force": force, "placement": "any"} for force in ([-1, -1e5], [-400, -1])
    ]
    result = propped_column([1e-2, 3.3e-5], buckling={"rule": "aisc360"}, loads=loads)
    assert_utilisation(result, "bracing force", 499 / 494.87)


@pytest.mark.parametrize(("area", "utilisation"), [(6e-5, 1.25), (8e-5, 0.9375)])
def test_a_stocky_brace_is_held_to_the_materials_limit_in_compression(area, utilisation):
    """It takes 1% of 1 MN, against 200 MPa / 1.5."""
    result = given(
        [[0, 0], [0, 1], [0, 2], [0.02, 1]],
        [[1, 2], [2, 3], [2, 4]],
        [2e-2, 2e-2, area],
        material={"young": 210e9, "tension": 355e6, "compression": 200e6, "safety_factor": 1.5},
        buckling={"rule": "en1993", "safety_factor": 1.0},
        supports=[{"nodes": [1, 4], "fix": "xy"}, {"nodes": [3], "fix": "x"}],
        loads=[{"nodes": [3], "force": [0, -1e6]}],
    )
    assert_utilisation(result, "bracing force", utilisation)
