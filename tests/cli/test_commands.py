"""The commands, their streams and their exit statuses."""

import signal
from pathlib import Path

import pytest
from helpers import REFERENCES, posix_signals, start
from shared.problem_files import write

import trusstopo
from trusstopo.cli import main
from trusstopo.io.write.manifest import MANIFEST


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir() if path.name != MANIFEST)


def test_solve_then_export(capsys):
    assert main(["solve", "B-13x9"]) == 0
    out, err = capsys.readouterr()
    assert "1321.07" in out and "70 at 45 joints" in out and err == ""
    assert names("results/B-13x9") == [
        "bars.csv",
        "nodes.csv",
        "result.json",
        "truss.png",
        "truss.vtu",
        "volumes.txt",
    ]
    assert main(["export", "results/B-13x9", "--write", "table, DXF", "--out", "again"]) == 0
    assert names("again") == ["truss.dxf", "volumes.txt"]
    assert Path("again/volumes.txt").read_text() == Path("results/B-13x9/volumes.txt").read_text()


def test_examples_and_check(capsys):
    assert main(["examples"]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert listed == trusstopo.examples()
    assert main(["examples", "davit"]) == 0
    Path("mine.toml").write_text(capsys.readouterr().out)
    assert main(["check", "mine.toml", "--out", "seen"]) == 0
    assert "133, of which 7 supported" in capsys.readouterr().out and names("seen") == [
        "problem.png"
    ]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["solve", "B-13x8"], 2, "did you mean 'B-13x9'"),
        (["solve", "B-10", "--write", "pgn"], 2, "unknown output 'pgn'"),
        (["solve", "B-10", "--method", "hnq"], 2, "unknown method"),
        (
            ["solve", "B-10", "--model", "plastic", "--method", "hnp"],
            2,
            "'compliance' and 'stress'",
        ),
        (["solve", "B-10", "--tolerance", "nan"], 2, "tolerance"),
        (["solve", "cantilever-200x100", "--out", "p.json/below"], 2, "cannot write there"),
        (["solve", "p.json"], 3, "no support holds"),
        (["check", "p.json"], 3, "no support holds"),
        (["study", "B-10", "--vary", "lod=1,2"], 2, "did you mean 'load"),
    ],
)
def test_failures(arguments, status, words, capsys):
    write(supports=[])
    assert main(arguments) == status and words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "model"),
    [("cantilever-40x20", "plastic"), ("two-loads-40x20", "3"), ("B-200", "stress")],
)
def test_a_time_limit_saves_a_valid_truss(name, model, capsys):
    assert (
        main(
            [
                "solve",
                name,
                "--model",
                model,
                "--time-limit",
                "0",
                "--out",
                ".",
                "--write",
                "json",
                "--quiet",
            ]
        )
        == 4
    )
    result = trusstopo.load_result(".")
    assert (
        capsys.readouterr() == ("", "")
        and result.status == "stopped"
        and result.equilibrium_error < 1e-8
    )
    assert (
        0
        < result.lower_bound
        <= REFERENCES.get((name, model), result.objective)
        <= result.objective
    )


@posix_signals
def test_ctrl_c_saves_the_best_truss_so_far():
    process = start(
        "solve",
        "corner-load-80x40",
        "--verbose",
        "--out",
        ".",
        "--write",
        "json",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    next(line for line in process.stderr if "solving" in line)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1] and process.returncode == 130
    result = trusstopo.load_result(".")
    assert result.status == "stopped" and result.lower_bound < 8.7151716 < result.objective < 9


@pytest.mark.long
def test_simplify():
    assert (
        main(["solve", "half-wheel", "--simplify", "5%", "--time-limit", "1", "--write", "none"])
        == 4
    )
    assert (
        main(
            [
                "solve",
                write(divisions=(6, 3)),
                "--simplify",
                "5",
                "--out",
                "simple",
                "--write",
                "json",
            ]
        )
        == 0
    )
    result = trusstopo.load_result("simple")
    assert (
        names("simple") == ["result.json", "tradeoff.png"]
        and result.objective <= 1.05 * result.start_objective
    )
    assert len(result.bars) < len(trusstopo.solve(trusstopo.load("p.json")).bars)


@pytest.mark.long
@posix_signals
def test_ctrl_c_saves_the_best_so_far():
    run = start("design", "canopy-12", "--verbose", "--write", "json", "--out", "d")
    assert "mass" in run.stderr.readline()
    run.send_signal(signal.SIGINT)
    errors = run.communicate(timeout=120)[1]
    assert run.returncode == 130 and "Traceback" not in errors
    assert trusstopo.load_result("d").status == "stopped"
    assert trusstopo.analyse(trusstopo.load("canopy-12"), Path("d")).passes
