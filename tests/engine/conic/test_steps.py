import pytest
from helpers import cantilever, solve

from trusstopo.engine.conic import steps


def test_bold_steps_need_fewer_factors(monkeypatch):
    tables = cantilever((30, 15), material={"compression": 0.6})
    modest = solve(tables)
    monkeypatch.setattr(steps, "CHEAP_FACTOR", steps.COSTLY_FACTOR)
    bold = solve(tables)
    assert bold.objective == pytest.approx(modest.objective, rel=1e-9)
    assert len(bold.history) < len(modest.history)
