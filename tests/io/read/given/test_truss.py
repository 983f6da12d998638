from pathlib import Path

import pytest
from shared.pratt import again, pratt

import trusstopo


def test_areas_in_another_unit_without_a_heading_are_refused():
    problem = pratt()
    Path("d/bars.csv").write_text("node1,node2,area\n1,2,11\n")
    with pytest.raises(trusstopo.InputError, match="too large for this truss"):
        again(problem)
