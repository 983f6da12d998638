import time

import pytest
from helpers import girder, short_design

import trusstopo
from trusstopo.models.monitor import Monitor, OutOfTime
from trusstopo.search.design import workers


@pytest.mark.parametrize("cores", ["1", "2"])
def test_a_task_that_never_ends_is_not_awaited_past_the_limit(cores, monkeypatch):
    monkeypatch.setenv("TRUSSTOPO_CORES", cores)
    monkeypatch.setattr(workers, "GRACE", 0.1)
    with pytest.raises(OutOfTime), workers.workers(Monitor(0.1)) as submit:
        submit(time.sleep, 3600)()


def test_running_out_of_memory_is_an_error_with_a_cause(monkeypatch):
    def fail(_):
        raise MemoryError

    monkeypatch.setattr("trusstopo.search.design.halving.perform", fail)
    with pytest.raises(trusstopo.SolveError, match="out of memory"):
        short_design(girder())
