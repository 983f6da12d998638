import numpy as np
import pytest
from helpers import solve
from shared.frames import arch, braced_bay, frame

import trusstopo


def hangers(area, **design):
    return frame(
        [[-1, 1], [0, 1], [1, 1], [0, 0]],
        [[1, 4], [2, 4], [3, 4]],
        supports=[{"nodes": [1, 2, 3], "fix": "xy"}],
        loads=[{"nodes": [4], "force": [0, -10]}],
        groups=[{"bars": [2], "area": area}],
        design=design,
    )


@pytest.mark.parametrize(
    ("model", "objective"), [("plastic", 1.5), ("stress", 2.5), ("compliance", 0.1), (3, 0.1)]
)
def test_a_bar_that_exists_keeps_its_area(model, objective):
    """Elastic diagonals take half the middle bar's stress, so they need twice the area."""
    result = solve(hangers(0.5, volume=2.5), model)
    assert result.areas[1] == 0.5 and result.objective == pytest.approx(objective)


def test_a_bar_that_exists_stays_though_it_is_not_needed():
    tables = hangers(0.5) | {"groups": [{"bars": [4], "area": 0.25}]}
    tables["bars"]["pairs"].append([1, 2])
    result = solve(tables, "plastic")
    assert result.numbers.tolist() == [2, 4] and result.areas == pytest.approx([1, 0.25])
    with pytest.raises(trusstopo.InfeasibleError, match="exist already are too thin"):
        solve(tables | {"groups": [{"bars": [1, 2, 3], "area": 0.25}]}, "plastic")
    lopsided = hangers(0.5, symmetry=[{"x": 0}]) | {"groups": [{"bars": [1], "area": 1}]}
    with pytest.raises(trusstopo.InputError, match="symmetry links it to bar 3"):
        solve(lopsided, "plastic")


def test_cables_go_slack():
    result = solve(braced_bay(), "plastic")
    assert result.status == "optimal" and result.volume == pytest.approx(16.8)
    assert (
        result.forces[3:] == pytest.approx(10 * np.eye(2), abs=1e-9)
        and result.forces[3:].min() >= 0
    )
    # By virtual work, with every taut bar at a strain of 0.01.
    assert result.displacements[0, 2, 0] == pytest.approx(0.01 * (4 + 5 * 5 / 4 + 3 * 3 / 4))
    assert result.warnings == ()


def test_bars_of_a_group_need_not_be_linked():
    tables = braced_bay(linked=False)
    tables["loads"][1]["force"] = [-4, 0]
    assert solve(tables, "plastic").areas[3:] == pytest.approx([1, 0.5])


def test_cables_that_would_have_to_push():
    with pytest.raises(trusstopo.InfeasibleError, match="cables in tension"):
        solve(arch(groups=[{"bars": [2], "compression": 0}]), "plastic")
