import pytest
from shared.bridge import CONVEX, assert_optimal, bridge

from trusstopo.linalg import gram
from trusstopo.models.convex import solver, trimming


@pytest.fixture
def trimming_only(monkeypatch):
    monkeypatch.setattr(gram, "COSTLY", 0)
    monkeypatch.setattr(trimming, "MANY_BARS", 0)
    monkeypatch.setattr(trimming, "VAST", 0)
    monkeypatch.delattr(solver, "prune")


@pytest.mark.parametrize("model", CONVEX)
@pytest.mark.parametrize("places", [[3], [1, 2, 5]])
def test_a_large_truss_is_clean_without_being_solved_again(model, places, trimming_only):
    result = assert_optimal(bridge(places, (8, 4), 0.3), model)
    assert result.areas.min() > 1e-6 * result.areas.max()


def test_a_vast_truss_keeps_more_bars_if_the_first_choice_fails(trimming_only, monkeypatch):
    monkeypatch.setattr(trimming, "with_missing_bars", lambda rough, ids, repairs: (ids[1:], None))
    assert_optimal(bridge([3], (8, 4), 0.3), "plastic")
