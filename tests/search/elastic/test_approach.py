from helpers import elastic_stresses, solve
from shared.bridge import bridge

from trusstopo.search.elastic import starts


def test_model_2_nears_its_optimum_on_the_areas_alone(monkeypatch):
    tables = bridge([1, 2, 3, 5, 6], material={"compression": 0.6})
    monkeypatch.setattr(starts, "pays", lambda truss: False)
    slow = solve(tables, "stress")
    monkeypatch.setattr(starts, "pays", lambda truss: True)
    quick = solve(tables, "stress")
    assert quick.status == "locally_optimal"
    assert quick.objective <= (1 + 1e-7) * slow.objective
    stresses = elastic_stresses(quick)
    assert stresses.min() >= -0.6 - 1e-7 and stresses.max() <= 1 + 1e-7
