import numpy as np
import pytest
from helpers import solve
from shared.rod import rod


@pytest.mark.parametrize(
    ("section", "inertia"),
    [
        ({}, 100 / (4 * np.pi)),
        (
            {"shape": "tube", "diameter_to_thickness": 10},
            np.pi / 64 * (10**4 - 8**4) * (10 / (9 * np.pi)) ** 2,
        ),
    ],
)
def test_a_chain_buckles_over_its_whole_length(section, inertia):
    result = solve(rod(20, pieces=4, section=section))
    assert result.unbraced_lengths == pytest.approx([4] * 4)
    assert result.buckling == pytest.approx(20 / (np.pi**2 * 1e3 * inertia / 16))


def test_a_support_braces_a_chain_and_warnings_are_plain():
    tables = rod(20, pieces=4)
    tables["supports"].append({"at": [0, -1], "fix": "x"})
    result = solve(tables)
    assert result.unbraced_lengths == pytest.approx([1, 3, 3, 3])
    assert len(result.warnings) == 1 and "mechanism" in result.warnings[0]
    assert "would buckle" in solve(tables | {"material": {"young": 2, "tension": 2}}).warnings[1]
    assert "exceed the material's limits" in solve(tables, "compliance").warnings[-1]
