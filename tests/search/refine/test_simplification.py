import numpy as np
import pytest
from helpers import cantilever, elastic_stresses
from shared.misleading import passes_a_joint, says

import trusstopo


@pytest.mark.long
def test_no_simplified_truss_has_a_bar_through_a_joint():
    loads = [{"where": {"y": 0}, "force": [0, -1]}]
    supports = [{"at": [0, 0], "fix": "xy"}, {"at": [5, 0], "fix": "y"}]
    tables = cantilever((5, 1), (5, 0.7), loads=loads, supports=supports)
    curve = trusstopo.tradeoff(trusstopo.Problem(**tables))
    assert len(curve) > 1 and not any(map(passes_a_joint, curve))


def test_a_simplification_that_is_stopped_has_its_simplest_trusses_and_says_so():
    def stop(now):
        if now.stage == "refining":
            raise KeyboardInterrupt

    with pytest.raises(trusstopo.Interrupted) as caught:
        trusstopo.tradeoff(trusstopo.Problem(**cantilever((10, 5))), progress=stop)
    curve = caught.value.result
    assert len(curve[0].bars) <= 6 and all(says(result, "unfinished") for result in curve)


@pytest.mark.long
def test_simplification_beats_a_joint_cost_alone():
    curve = trusstopo.tradeoff(trusstopo.load("cantilever-20x10"))
    assert len(curve.within(0.0048).bars) < 26 and len(curve.within(0.02).bars) <= 8
    assert (np.diff([len(r.bars) for r in curve]) > 0).all() and (
        np.diff([r.objective for r in curve]) < 0
    ).all()
    assert all(np.abs(elastic_stresses(r)).max() <= 1 + 1e-6 for r in curve)
    assert list(curve.plot().axes[0].lines[0].get_xdata()) == [len(r.bars) for r in curve]
