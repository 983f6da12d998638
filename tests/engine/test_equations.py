import numpy as np
import pytest

import trusstopo


def parabolas(x):
    return np.array([2 * x[0] ** 2 - 1.12 - x[1], x[1] - (x[0] - 0.4) ** 2 + 0.8])


@pytest.mark.parametrize("method", ["feasible", "centred"])
@pytest.mark.parametrize("deflection", [0.2, 0.02])
def test_the_two_equations_converge_quadratically_from_inside(method, deflection):
    given = {
        "jac": lambda x: [[4 * x[0], -1], [0.8 - 2 * x[0], 1]],
        "method": method,
        "deflection": deflection,
    }
    line, arc = (
        trusstopo.engine.root(parabolas, [2, 6], arc=arc, **given) for arc in (False, True)
    )
    assert arc.nit < line.nit
    for result in (line, arc):
        assert result.success and result.x == pytest.approx([0.4, -0.8])
        assert all((parabolas(row.x) >= 0).all() for row in result.history)
    norms = [row.norm for row in line.history]
    assert all(after <= 200 * before**2 for before, after in zip(norms[-4:], norms[-3:]))


def test_root_is_honest():
    assert not trusstopo.engine.root(lambda x: x**2 + 1, [1.0]).success
    assert trusstopo.engine.root(np.log, [9.0], nonnegative=[]).x == pytest.approx(1)
    with pytest.raises(trusstopo.InputError, match="equation 0 is negative"):
        trusstopo.engine.root(parabolas, [0, 6])
