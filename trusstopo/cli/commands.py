"""What each command does. Each returns its exit status."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from trusstopo import solving
from trusstopo.cli.progress import reporter
from trusstopo.cli.statuses import DONE, FAILS, STOPPED
from trusstopo.defaults import AUTOMATIC, TOLERANCE
from trusstopo.errors import InputError, Interrupted
from trusstopo.io.read import problem_files
from trusstopo.io.read.json_schema import json_schema
from trusstopo.io.result_file import result_path
from trusstopo.io.write import files, folders
from trusstopo.io.write.manifest import Manifest
from trusstopo.io.write.prisms import stl_origin
from trusstopo.io.write.summary import summary
from trusstopo.models.kinds import DESIGN
from trusstopo.problem import Problem, load
from trusstopo.result import Result, Tradeoff, load_result
from trusstopo.search import solver
from trusstopo.structure.ground import GroundStructure, point_text


def _folder(options: Namespace, problem: Problem, suffix: str = "") -> Path:
    return Path(options.out or Path("results", folders.folder_name(problem.name) + suffix))


def _announce(paths: list[Path], result: Result | None = None) -> None:
    if paths:
        print(f"\nWritten to {paths[0].parent}: {', '.join(path.name for path in paths)}")
    if result and any(path.suffix == ".stl" for path in paths) and stl_origin(result).any():
        origin = point_text(stl_origin(result), 12)
        print(f"STL has few digits, so its coordinates are measured from {origin}.")


def _tell_of_others(manifest: Manifest, quiet: bool = False) -> None:
    if manifest.removed and not quiet:
        print(f"Removed, since they showed another truss: {', '.join(manifest.removed)}")
    for note in manifest.notes:
        print(f"Warning: {note}", file=sys.stderr)


def _loaded(options: Namespace) -> Problem:
    """Load the problem and print its warnings now, so that no search runs long on a slip."""
    problem = load(options.problem)
    for warning in problem._ground.safety_warnings:
        print(f"Warning: {warning}", file=sys.stderr, flush=True)
    return problem


def _deliver(outcome: Result | Tradeoff, options: Namespace, manifest: Manifest) -> Result:
    result = outcome.within(options.simplify / 100) if isinstance(outcome, Tradeoff) else outcome
    writers = files.writers(result, options.write)
    if isinstance(outcome, Tradeoff):
        writers[files.TRADEOFF] = files.writer("write.charts.draw_tradeoff", outcome)
    written = []
    try:
        written = manifest.write(result, writers)
    finally:
        if not options.quiet:
            print(summary(result, options.verbose))
            _announce(written, result)
        _tell_of_others(manifest, options.quiet)
    return result


def _search(
    run: Callable, options: Namespace, manifest: Manifest, designed: GroundStructure | None = None
) -> int:
    try:
        with reporter(options.quiet, options.verbose, designed) as progress:
            outcome = run(time_limit=options.time_limit, progress=progress)
    except Interrupted as interruption:
        _deliver(interruption.result, options, manifest)
        raise
    return STOPPED if _deliver(outcome, options, manifest).status == "stopped" else DONE


def solve(options: Namespace) -> int:
    names = list(files.chosen_files(options.write))
    problem = _loaded(options)
    if options.simplify is not None:
        names.append(files.TRADEOFF)
    manifest = Manifest(_folder(options, problem), problem._ground.sources, names)
    if options.simplify is None:
        given = {"method": options.method, "tolerance": options.tolerance, "refine": options.refine}
        return _search(partial(solving.solve, problem, options.model, **given), options, manifest)
    if not 0 <= options.simplify < float("inf"):
        raise InputError(f"--simplify {options.simplify:g}: give a percentage of zero or more")
    if (options.method, options.tolerance) != (AUTOMATIC, TOLERANCE):
        raise InputError("--simplify chooses its own method and tolerance; leave those options out")
    return _search(partial(solving.tradeoff, problem, options.model), options, manifest)


def design(options: Namespace) -> int:
    names = files.chosen_files(options.write, design=True)
    problem = _loaded(options)
    manifest = Manifest(_folder(options, problem), problem._ground.sources, names)
    return _search(partial(solving.design, problem), options, manifest, problem._ground)


def analyse(options: Namespace) -> int:
    from trusstopo import analysing

    names = files.chosen_files(options.write, design=True)
    problem = load(options.problem)
    sources = list(problem._ground.sources)
    truss = Path(options.truss) if options.truss else None
    if truss:
        sources.append(str(result_path(truss)))
        if truss.suffix.lower() == ".csv":
            sources.append(str(truss.parent / "nodes.csv"))
    manifest = Manifest(_folder(options, problem, "-check"), sources, names)
    result = analysing.analyse(problem, truss).result
    return FAILS if _deliver(result, options, manifest).status == "fails" else DONE


def check(options: Namespace) -> int:
    problem = load(options.problem)
    ground = problem._ground
    folder = _folder(options, problem)
    model = solving.chosen_model(problem, options.model) if options.model or ground.model else None
    writers = {"problem.png": files.writer("write.problem_picture.draw_problem", ground)}
    folders.require_writable(folder, writers, ground.sources)
    print(problem)
    _announce(folders.write_each(folder, writers))
    solver.preflight(ground, model)
    print("The problem is valid, and its candidates can balance the loads.")
    return DONE


def examples(options: Namespace) -> int:
    if options.name:
        print(problem_files.example_text(options.name), end="")
        return DONE
    catalogue = problem_files.catalogue()
    width = max(map(len, catalogue))
    for name, path in catalogue.items():
        description = problem_files.read_tables(path)["description"]
        print(f"{name:{width}}  {description.split('. ')[0].rstrip('.')}")
    return DONE


def schema(options: Namespace) -> int:
    print(json.dumps(json_schema(), indent=2))
    return DONE


def export(options: Namespace) -> int:
    source = result_path(options.result)
    result = load_result(source)
    folder = Path(options.out or source.parent)
    writers = files.writers(result, options.write)
    if (folder / files.RESULT).resolve() == source.resolve():
        writers.pop(files.RESULT, None)
    manifest = Manifest(folder, [str(source)], writers)
    written = manifest.write(result, writers)
    print(result)
    _announce(written, result)
    _tell_of_others(manifest)
    return DONE


def study(options: Namespace) -> int:
    from trusstopo.cli.study_options import executor, ranges
    from trusstopo.studies import runner

    problem = _loaded(options)
    vary = ranges(options.vary)
    folder = _folder(options, problem, "-study")
    if options.model != DESIGN.name and not any("model" in key for key in vary):
        solving.chosen_model(problem, options.model)

    def line(row: dict) -> str:
        outcome = row["message"] or f"{row['quantity']} {row['value']:.6g} with {row['bars']} bars"
        return f"{', '.join(f'{key} = {row[key]}' for key in vary)}: {row['status']}, {outcome}"

    live = not options.quiet and (options.verbose or sys.stderr.isatty())
    with executor(options.jobs, options.scheduler) as pool:
        rows = runner.study(
            problem,
            vary,
            folder,
            model=options.model,
            refine=options.refine,
            time_limit=options.time_limit,
            executor=pool,
            progress=(lambda row: print(line(row), file=sys.stderr)) if live else None,
        ).rows
    if not options.quiet:
        print("\n".join(map(line, rows)))
        _announce([folder / "study.csv", folder / "study.png"])
    return DONE if all(row["status"] in runner.SETTLED for row in rows) else STOPPED
