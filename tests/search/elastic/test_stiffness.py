import pytest
from shared.misleading import fault

import trusstopo


def test_displacement_limits_give_a_bound():
    result = trusstopo.solve(fault("deflection-weak-bound"))
    assert result.status == "optimal" and result.lower_bound == pytest.approx(12.43194, 1e-6)


@pytest.mark.long
def test_the_bound_leaves_out_a_case_with_a_load_that_has_no_limit():
    """Pulled up at one joint and down at another, a beam can hold the first still."""
    problem = fault("deflection-weak-bound")
    loose = problem.replace({"loads[2].case": "c1", "displacement_limits[2].directions": "x"})
    plastic = trusstopo.solve(loose.replace({"displacement_limits": None}), "plastic")
    result = trusstopo.solve(loose.replace({"nodes.grid.divisions": [6, 1]}), time_limit=60)
    assert result.lower_bound < 2 * plastic.objective < result.objective
