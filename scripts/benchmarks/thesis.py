"""The seven trusses of Canelas (2005): our iterations and seconds beside its tables 4.6 and 4.7.

    scripts/bench thesis [METHOD ...]        auto is the fast path; the default is auto hnp hnpa

The thesis's times are from MATLAB on an 805 MHz Pentium III.
"""

import sys

import trusstopo

TRUSSES = ("B-10", "Viga", "B-200", "B-200b", "B-9x9", "B-13x9", "B-21x9")
ITERATIONS = {
    ("hnp", 1): (26, 24, 40, 28, 40, 52, 59),
    ("hnpa", 1): (24, 24, 35, 28, 42, 37, 38),
    ("hnp", 2): (26, 20, 31, 23, 36, 40, None),
    ("hnpa", 2): (22, 20, 23, 20, 41, 34, None),
}
SECONDS = {
    ("hnp", 1): (0.6, 0.8, 53.1, 4.4, 69.1, 367.0, 3251.7),
    ("hnpa", 1): (0.8, 1.0, 48.8, 5.4, 76.7, 279.6, 2064.5),
    ("hnp", 2): (1.1, 0.8, 204.8, 6.4, 149.3, 669.2, None),
    ("hnpa", 2): (1.0, 1.2, 168.0, 7.3, 217.9, 604.8, None),
}


def row(title: str, cells: list[str]) -> None:
    print(f"{title:22}", *(f"{cell:>13}" for cell in cells), flush=True)


def main(methods: list[str]) -> None:
    problems = [trusstopo.load(name) for name in TRUSSES]
    trusstopo.solve(problems[2], 2)  # so that no import is timed
    row("iterations / seconds", list(TRUSSES))
    for method in methods:
        total = 0.0
        for model in (1, 2, 3) if method == "auto" else (1, 2):
            cells = []
            for problem in problems:
                try:
                    result = trusstopo.solve(problem, model, method=method, time_limit=60)
                    total += result.seconds
                    cells.append(
                        "fails"
                        if result.status == "stopped"
                        else f"{result.iterations} / {result.seconds:.2f}"
                    )
                except trusstopo.TrussError:
                    cells.append("fails")
            row(f"model {model}, {method}", cells)
            if theirs := (("hnpa" if method == "auto" else method), model):
                figures = zip(ITERATIONS.get(theirs, ()), SECONDS.get(theirs, ()))
                if cells := [
                    f"{count} / {seconds}" if count else "no memory" for count, seconds in figures
                ]:
                    row(f"  thesis, {theirs[0]}", cells)
        print(f"all solves with {method}: {total:.1f} s\n")


if __name__ == "__main__":
    main(sys.argv[1:] or ["auto", "hnp", "hnpa"])
