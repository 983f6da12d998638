import numpy as np
from helpers import cantilever, solve
from shared.misleading import fault, says

import trusstopo


def test_a_strut_with_a_free_head_falls_over():
    result = trusstopo.solve(fault("mechanism-silent"))
    assert (
        result.mechanisms == 4 and result.stability.tolist() == [0] and says(result, "push it over")
    )


def test_a_hanging_load_is_a_mechanism_but_stable():
    tables = cantilever(loads=[{"at": [2, 0], "force": [1, 0]}], material={"young": 1e3})
    result = solve(tables)
    assert result.mechanisms == 4 and result.stability.min() == np.inf
    assert says(result, "mechanism") and not says(result, "push it over")
