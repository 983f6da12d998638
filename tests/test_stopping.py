"""Time limits and signals: what is said, what is saved, and that no process is left."""

import os
import signal
import time

import meshio
import numpy as np
import psutil
import pytest
from helpers import DATA, brief_design, cantilever, girder, start
from scipy.spatial import Delaunay

import trusstopo
from trusstopo.models.monitor import Monitor, OutOfTime
from trusstopo.search.design import workers


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_all_end(processes):
    for _ in range(300):
        if all(map(is_gone, processes)):
            return
        time.sleep(0.1)
    pytest.fail("a worker outlived its parent")


@pytest.mark.skipif(os.name != "posix", reason="these signals are POSIX's")
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
def test_workers_end_with_their_parent(ending, monkeypatch):
    monkeypatch.setenv("TRUSSTOPO_CORES", "2")
    run = start("design", "canopy-12", "--verbose", "--write", "json", "--out", "d")
    assert "mass" in run.stderr.readline()
    children = psutil.Process(run.pid).children(recursive=True)
    run.send_signal(getattr(signal, ending))
    assert len(children) >= 2
    assert_all_end(children)
    run.communicate(timeout=120)
    if ending == "SIGTERM":
        assert run.returncode == 130 and trusstopo.load_result("d").status == "stopped"


@pytest.mark.parametrize("cores", ["1", "2"])
def test_a_task_that_never_ends_is_not_awaited_past_the_limit(cores, monkeypatch):
    monkeypatch.setenv("TRUSSTOPO_CORES", cores)
    monkeypatch.setattr(workers, "GRACE", 0.1)
    with pytest.raises(OutOfTime), workers.workers(Monitor(0.1)) as submit:
        submit(time.sleep, 3600)()


def test_a_search_that_ran_out_of_time_does_not_say_that_there_may_be_none():
    problem = trusstopo.load(DATA / "checking" / "sixteen-patterns.json")
    with pytest.raises(
        trusstopo.SolveError, match="within the time limit.*allow more time"
    ) as error:
        trusstopo.design(problem, time_limit=0)
    assert "may be none" not in str(error.value)


def test_running_out_of_memory_is_an_error_with_a_cause(monkeypatch):
    def fail(_):
        raise MemoryError

    monkeypatch.setattr("trusstopo.search.design.race.perform", fail)
    with pytest.raises(trusstopo.SolveError, match="out of memory"):
        brief_design(girder())


def test_a_bound_from_a_scan_that_was_cut_short_still_holds(monkeypatch):
    points = np.indices((9, 4, 7)).reshape(3, -1).T.astype(float)
    cells = Delaunay(points).simplices
    centres = points[cells].mean(axis=1)
    meshio.write(
        "m.vtu", meshio.Mesh(points, [("tetra", cells[(centres[:, 0] < 7) | (centres[:, 2] < 4)])])
    )
    problem = trusstopo.Problem(**cantilever(size=(8, 3, 6), nodes={"mesh": "m.vtu"}))
    monkeypatch.setattr("trusstopo.models.monitor.GRACE", 0.0)
    monkeypatch.setattr("trusstopo.models.assessment.QUICK_BARS", 0)
    stopped = trusstopo.solve(problem, time_limit=0)
    assert stopped.status == "stopped" and "no time to test the truss" in " ".join(stopped.warnings)
    assert (
        0
        < stopped.lower_bound
        < trusstopo.solve(problem, tolerance=1e-3).objective
        < stopped.objective
    )
