import pytest

from trusstopo.linalg.threads import CORES, parallel_map


def test_parallel_work_may_nest_and_passes_on_a_failure(monkeypatch):
    monkeypatch.setenv(CORES, "2")
    sums = parallel_map(lambda n: sum(parallel_map(abs, range(-n, 0))), range(40))
    assert sums == [n * (n + 1) // 2 for n in range(40)]
    with pytest.raises(ZeroDivisionError):
        parallel_map(lambda n: 1 / (n - 30), range(40))
