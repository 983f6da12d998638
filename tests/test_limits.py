import sys
from pathlib import Path

import pytest
from helpers import cantilever, start
from shared.csv_project import load
from shared.problem_files import write

import trusstopo


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can cap the address space")
def test_a_huge_grid_is_refused_under_a_memory_cap():
    import resource

    process = start(
        "solve",
        write(divisions=(10**6, 10**6)),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30)),
    )
    assert "over the limit of 250,000" in process.communicate()[1] and process.returncode == 2


def test_a_table_past_the_limit_is_refused():
    with pytest.raises(trusstopo.InputError, match="limit of 250,000"):
        load(nodes="1,2\n" * 260_000)


def test_what_cannot_fit_is_refused_before_it_is_built(monkeypatch):
    loads = [{"nodes": [600], "force": [0, 1], "case": str(k)} for k in range(200)]
    with pytest.raises(trusstopo.InputError, match="nodes times load cases"):
        trusstopo.Problem(**cantilever((499, 499), loads=loads))
    monkeypatch.setattr("trusstopo.limits.LISTED_BARS", 40)
    monkeypatch.setattr("trusstopo.io.read.sheets._arrange", lambda *_: 1 / 0)
    for rows, error in ((41, trusstopo.InputError), (40, ZeroDivisionError)):
        Path("bars.csv").write_text("title\nnode1,node2\n" + "1,2\n" * rows + "\n\n\n# end\n")
        with pytest.raises(error):
            trusstopo.Problem(**cantilever(bars={"pairs": "bars.csv"}))
