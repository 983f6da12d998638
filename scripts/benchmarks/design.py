"""Designs beside the best masses known, each judged apart from trusstopo.

scripts/bench design [NAME ...]           bundled problems; by default those with a known mass
scripts/bench design --random 48          seeded random problems, from --first
scripts/bench design --random 48 --mixed  those over shapes, materials, units and actions, by a
                                          short search; each design is also weakened and analysed
"""

import argparse
import csv
import sys
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from verification.design_judge import design_faults, read_tables
from verification.mixed_designs import features_of, mixed_design
from verification.random_designs import SHAPES, judge_design, random_design, short_search
from verification.weakened_designs import judge_weakened

import trusstopo

ROOT = Path(__file__).parents[2]


def bundled(names: list[str], out: Path | None) -> bool:
    with (ROOT / "tests" / "data" / "design_masses.csv").open() as file:
        known = {row["problem"]: row for row in csv.DictReader(file)}
    print(f"{'problem':24}{'known':>12}{'mass':>12}{'ratio':>9}{'bars':>6}{'seconds':>9}")
    ratios = []
    sound = True
    for name in names or known:
        row = known.get(name, {"mass": "nan", "kind": ""})
        result = trusstopo.design(trusstopo.load(name))
        if out:
            result.save(out / name, "json")
        faults = design_faults(read_tables(ROOT / "ground_structures" / f"{name}.toml"), result)
        sound &= not faults
        ratio = result.mass / float(row["mass"])
        ratios += [ratio] * (row["kind"] == "tuned")
        figures = f"{row['mass']:>12}{result.mass:12.3f}{ratio:9.5f}{len(result.bars):6}"
        print(f"{name:24}{figures}{result.seconds:9.1f}", *faults, flush=True)
    if ratios:
        print(f"mean ratio to the tuned masses: {np.mean(ratios):.4f}")
    return sound


def drawn(seeds: range) -> bool:
    tally = Counter[str]()
    for seed in seeds:
        verdict, reason, _ = judge_design(random_design(seed))
        tally[verdict] += 1
        print(f"{seed} {SHAPES[seed % len(SHAPES)]}: {verdict}, {reason}", flush=True)
    print(dict(tally))
    return not tally["wrong"]


def _verdicts(seed: int) -> Iterator[tuple[str, str, str]]:
    tables = mixed_design(seed)
    try:
        verdict, reason, result = judge_design(tables, short_search)
        yield "design", verdict, reason
        for verdict, reason in judge_weakened(tables, result, seed) if result else ():
            yield "weakened", verdict, reason
    except Exception:
        yield "run", "CRASHED", traceback.format_exc(limit=-2)


def mixed(seeds: range) -> bool:
    tally = Counter[tuple[str, str]]()
    for seed in seeds:
        start = time.monotonic()
        for step, verdict, reason in _verdicts(seed):
            tally[step, verdict] += 1
            if not verdict.endswith("rightly"):
                about = f"{', '.join(features_of(seed))}; {time.monotonic() - start:.0f} s"
                print(f"{seed} ({about}) {step}: {verdict}, {reason}", flush=True)
    for (step, verdict), count in sorted(tally.items()):
        print(f"{step}, {verdict}: {count}")
    return not {"wrong", "FALSE PASS", "MISREPORTED", "CRASHED"} & {own for _, own in tally}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--random", type=int)
    parser.add_argument("--mixed", action="store_true")
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--out", type=Path, help="save each bundled design there")
    options = parser.parse_args()
    seeds = range(options.first, options.first + (options.random or 0))
    family = mixed if options.mixed else drawn
    sys.exit(not (family(seeds) if options.random else bundled(options.names, options.out)))
