"""Design studies: on local processes, and on a Dask cluster."""

import csv
from pathlib import Path

import pytest
from helpers import girder

import trusstopo
from trusstopo.cli import main


@pytest.mark.long
def test_a_study_prices_simplicity():
    tables = girder(design={"most_bars": 7, "min_angle": 5})
    tables["loads"] = [{"at": [4, 1.5], "force": [0, -5e4]}]
    study = trusstopo.study(trusstopo.Problem(**tables), {"most_bars": [1, 3]}, "s", model="design")
    assert [row["status"] for row in study.rows] == ["infeasible", "locally_optimal"]
    assert study.rows[1]["bars"] == 3
    assert study.plot().axes[0].get_ylabel() == "mass (kg)"


def table(folder):
    return list(csv.DictReader(Path(folder, "study.csv").read_text().splitlines()))


def test_a_failed_case_loses_nothing_and_a_rerun_resumes(problem):
    first = trusstopo.study(problem, {"load": [1, 0, 2], "design.max_area": [99, 1e-3]}, "out")
    assert [row["status"] for row in table("out")] == [
        "optimal",
        "infeasible",
        "failed",
        "failed",
        "optimal",
        "infeasible",
    ]
    assert (
        first.rows[4]["objective"] == pytest.approx(2 * first.rows[0]["objective"])
        and Path("out/study.png").exists()
    )
    assert (
        trusstopo.load_result(Path("out", first.rows[0]["result"])).objective
        == first.rows[0]["objective"]
    )
    again = trusstopo.study(problem, {"load": [1, 3], "design.max_area": [99]}, "out")
    assert again.rows[0] == first.rows[0] and again.rows[1]["objective"] == pytest.approx(
        3 * first.rows[0]["objective"]
    )
    changed = trusstopo.study(
        problem.replace({"material.tension": 2}), {"load": [1], "design.max_area": [99]}, "out"
    )
    assert changed.rows[0]["objective"] < first.rows[0]["objective"]


@pytest.mark.long
def test_on_a_dask_cluster():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert (
            main(
                [
                    "study",
                    "unequal-limits",
                    "--vary",
                    "load=1:4:4",
                    "--scheduler",
                    cluster.scheduler_address,
                    "--out",
                    "out",
                ]
            )
            == 0
        )
        assert cluster.scheduler.n_tasks == 4
    assert [float(row["objective"]) for row in table("out")] == pytest.approx(
        [152.005925 * k for k in (1, 2, 3, 4)]
    )
