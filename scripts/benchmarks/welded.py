"""Welded trusses beside textbook girders, each judged apart from trusstopo.

scripts/bench welded [NAME ...] [--seeds 5]  the bundled problems
scripts/bench welded --random 26             seeded random problems, from --first
scripts/bench welded --edits 400             `analyse` on disturbed yardsticks, from --first; with
                                             --random, on textbook girders for those problems
scripts/bench welded --textbook [NAME ...]   enumerate and store the textbook yardsticks again
"""

import argparse
import json
import math
import sys
import time
import traceback
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from verification.design_judge import design_faults, read_tables
from verification.disturbed_welds import FAULTS, analysed, disturbed, verdict_on
from verification.given_truss import GivenTruss, read_rows, read_truss
from verification.structure import Structure
from verification.textbook_search import textbook_girder
from verification.welded_designs import cause_of, kind_of, welded_design
from verification.welded_judge import cost_of

import trusstopo
from trusstopo.search.design.settings import Settings
from trusstopo.solution import Progress
from trusstopo.solving import design_with

Tables = dict[str, Any]
ROOT = Path(__file__).parents[2]
YARDSTICKS = Path(__file__).with_suffix("")
PUBLISHED = {row["problem"]: row for row in read_rows(YARDSTICKS / "costs.csv")}


class Run(NamedTuple):
    result: trusstopo.Result
    first: float  # the seconds to the first valid truss
    seconds: float
    faults: list[str]

    def __str__(self) -> str:
        own = self.result
        figures = f"{own.cost['total']:10.1f}{own.mass:9.1f}{len(own.members):9}"
        return f"{figures}{self.first:9.1f}{self.seconds:9.1f}"

    @property
    def verdict(self) -> str:
        return "WRONG: " + ", ".join(self.faults) if self.faults else "valid"


HEADINGS = f"{'cost':>10}{'mass':>9}{'members':>9}{'first, s':>9}{'all, s':>9}"


def tables_of(name: str) -> Tables:
    return read_tables(ROOT / "ground_structures" / f"{name}.toml")


def run(tables: Tables, seed: int, time_limit: float | None) -> Run:
    start, found = time.monotonic(), []

    def note(progress: Progress) -> None:
        if math.isfinite(progress.objective):
            found.append(time.monotonic() - start)

    settings = replace(Settings(), seed=seed) if seed else Settings()
    result = design_with(trusstopo.Problem(**tables), settings, time_limit, note)
    seconds = time.monotonic() - start
    return Run(result, min(found, default=seconds), seconds, design_faults(tables, result))


def passes(truss: GivenTruss) -> bool:
    """A textbook girder is a fair yardstick only under the design's own reading of the rules."""
    return analysed(truss).passes


def yardstick(tables: Tables, folder: Path) -> float:
    """The cost of a stored truss, with a note if the judge fails it."""
    truss = read_truss(tables, folder)
    if faults := design_faults(tables, truss):
        print(f"(the yardstick {folder.relative_to(YARDSTICKS)} has {', '.join(faults)})")
    return cost_of(Structure(tables, truss), truss)["total"]


def bundled(names: list[str], seeds: int, time_limit: float | None, out: Path | None) -> bool:
    print(f"{'problem':18}{'seed':>5}{HEADINGS}{'/ tuned':>9}{'/ textbook':>11}  judge")
    ratios, sound = [], True
    for name in names:
        tables = tables_of(name)
        tuned = yardstick(tables, YARDSTICKS / name)
        textbook = yardstick(tables, YARDSTICKS / name / "textbook")
        textbook = min(textbook, float(PUBLISHED[name]["textbook cost"]))
        costs = []
        for seed in range(seeds):
            own = run(tables, seed, time_limit)
            costs.append(own.result.cost["total"])
            ratios.append((costs[-1] / tuned, costs[-1] / textbook))
            sound &= not own.faults
            beside = f"{ratios[-1][0]:9.4f}{ratios[-1][1]:11.4f}"
            print(f"{name:18}{seed:5}{own}{beside}  {own.verdict}", flush=True)
            if out:
                own.result.save(out / f"{name}-{seed}", "json")
        if seeds > 1:
            print(f"{name}: the seeds agree within {max(costs) / min(costs) - 1:.2%}")
    print("mean ratios: {:.4f} to the tuned, {:.4f} to the textbook".format(*np.mean(ratios, 0)))
    return sound


def _drawn(seed: int, time_limit: float | None, out: Path | None) -> tuple[str, str, float]:
    """The verdict, its line, and the ratio to a textbook girder if there is one."""
    tables = welded_design(seed)
    if out:
        (out / str(seed)).mkdir(parents=True, exist_ok=True)
        (out / str(seed) / "problem.json").write_text(json.dumps(tables, indent=1), "utf-8")
    textbook = None if cause_of(seed) else textbook_girder(tables, passes)
    try:
        own = run(tables, 0, time_limit)
    except trusstopo.TrussError as error:
        verdict = "MISSED" if textbook else "refused rightly" if cause_of(seed) else "refused"
        return verdict, f"  {verdict}: {' '.join(str(error).split())}", math.nan
    if out:
        own.result.save(out / str(seed), "json")
    ratio = own.result.cost["total"] / textbook.cost if textbook else math.nan
    beside = f"{ratio:11.4f}" if textbook else " " * 11
    return own.verdict.partition(":")[0], f"{own}{beside}  {own.verdict}", ratio


def drawn(seeds: range, time_limit: float | None, out: Path | None) -> bool:
    """A problem is MISSED if it is refused though a textbook girder passes."""
    print(f"{'problem':46}{HEADINGS}{'/ textbook':>11}  judge")
    tally, ratios = Counter[str](), []
    for seed in seeds:
        try:
            verdict, line, ratio = _drawn(seed, time_limit, out)
        except Exception:
            verdict, line, ratio = "CRASHED", "\n" + traceback.format_exc(limit=-2), math.nan
        tally[verdict] += 1
        ratios += [ratio] * math.isfinite(ratio)
        tubes = welded_design(seed)["section"].get("catalogue", "a family")
        print(f"{f'{seed} {cause_of(seed) or kind_of(seed)}, {tubes}':46}{line}", flush=True)
    print(dict(tally))
    if ratios:
        print(
            f"to {len(ratios)} textbook girders: mean {np.mean(ratios):.4f}, most {max(ratios):.4f}"
        )
    return not any(verdict.isupper() for verdict in tally)


def stored_trusses(names: list[str]) -> dict[str, GivenTruss]:
    folders = [(name, YARDSTICKS / name / kind) for kind in ("", "textbook") for name in names]
    return {
        str(folder.relative_to(YARDSTICKS)): read_truss(tables_of(name), folder)
        for name, folder in folders
    }


def drawn_trusses(seeds: range) -> dict[str, GivenTruss]:
    found = {seed: textbook_girder(welded_design(seed), depths=3) for seed in seeds}
    return {f"problem {seed}": own.truss for seed, own in found.items() if own}


def edited(trusses: dict[str, GivenTruss], seeds: range, out: Path | None) -> bool:
    tally = Counter[str]()
    for seed in seeds:
        name = list(trusses)[seed % len(trusses)]
        truss, about = disturbed(trusses[name], seed)
        verdict, reason = verdict_on(truss)
        tally[verdict] += 1
        if not verdict.endswith("rightly"):
            print(f"{seed} ({name}, {about}): {verdict}. {reason}", flush=True)
        if out and verdict in FAULTS:
            problem = truss.save(out / str(seed)).with_name("problem.json")
            problem.write_text(json.dumps(truss.tables, indent=1), "utf-8")
    print(dict(tally))
    return not FAULTS & set(tally)


def store_textbooks(names: list[str]) -> bool:
    for name in names:
        cost, truss, _ = textbook_girder(
            tables_of(name), passes, depths=6, choices=8, seconds=math.inf
        )
        truss.save(YARDSTICKS / name / "textbook")
        print(f"{name:18}{cost:10.1f} beside {PUBLISHED[name]['textbook cost']}", flush=True)
    return True


def main() -> bool:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", help=", ".join(PUBLISHED))
    parser.add_argument("--seeds", type=int, default=1, help="of the search, for each problem")
    parser.add_argument("--random", type=int)
    parser.add_argument("--edits", type=int)
    parser.add_argument("--textbook", action="store_true")
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--time-limit", type=float, help="seconds for each design")
    parser.add_argument("--out", type=Path, help="save each design, or each faulty edit, there")
    options = parser.parse_args()
    if unknown := set(options.names) - set(PUBLISHED):
        parser.error(f"no yardstick for {', '.join(sorted(unknown))}")
    names = options.names or list(PUBLISHED)
    seeds = range(options.first, options.first + (options.random or 0))
    if options.textbook:
        return store_textbooks(names)
    if options.edits:
        trusses = drawn_trusses(seeds) if options.random else stored_trusses(names)
        return edited(trusses, range(options.first, options.first + options.edits), options.out)
    if options.random:
        return drawn(seeds, options.time_limit, options.out)
    return bundled(names, options.seeds, options.time_limit, options.out)


if __name__ == "__main__":
    sys.exit(not main())
