"""The commands and their options."""

from argparse import ArgumentParser

from trusstopo import __version__
from trusstopo.defaults import AUTOMATIC, TOLERANCE

_PROBLEM = "a TOML or JSON file, or the name of a bundled example"
_MODEL = "compliance (1), stress (2), implicit (3) or plastic; overrides the file's"
_WRITE = (
    "a comma-separated choice of json, table, csv, schedule, png, svg, pdf, utilisation, "
    "deflection, mode, drawing, html, vtu, vtk, solid, dxf, stl, body, inp and ifc, or all or none "
    "(default: json,table,csv,vtu,png, and for a design schedule,drawing)"
)
_TRUSS = (
    "a result.json, its folder or its bars.csv, edited or not; "
    "without it, the listed bars with the areas of their groups"
)
_VARY = (
    "what to vary, and its values as A,B,C or FIRST:LAST:COUNT. KEY is depth, span, grid "
    "(divisions along x), load (a factor), limit, a rule such as most_bars, or a place such as "
    "material.compression. Repeat it to solve every combination"
)


def percentage(text: str) -> float:
    return float(text.removesuffix("%"))


def _running(command: ArgumentParser, out: str) -> None:
    command.add_argument("problem", metavar="PROBLEM", help=_PROBLEM)
    command.add_argument("--out", metavar="DIR", help=f"the output folder (default: {out})")
    volume = command.add_mutually_exclusive_group()
    volume.add_argument("--quiet", action="store_true", help="print only errors")
    volume.add_argument(
        "--verbose", action="store_true", help="print every iteration, and the summary in full"
    )


def _searching(command: ArgumentParser, out: str) -> None:
    _running(command, out)
    command.add_argument(
        "--time-limit",
        metavar="S",
        type=float,
        help="stop after S seconds, with the best truss so far",
    )


def _solving(command: ArgumentParser, out: str) -> None:
    _searching(command, out)
    command.add_argument("--model", metavar="M", help=_MODEL)
    command.add_argument("--refine", action="store_true", help="move the joints and tidy the bars")


def parser() -> ArgumentParser:
    main = ArgumentParser(
        prog="trusstopo",
        description="Design the cheapest or lightest truss for your rules, or prove the ideal one.",
        epilog=(
            "Exit status: 0 solved, 2 bad input, 3 no truss can carry the loads, "
            "4 stopped before convergence, 5 an analysed truss breaks a rule, 130 interrupted."
        ),
    )
    main.add_argument("--version", action="version", version=f"trusstopo {__version__}")
    commands = main.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, about: str) -> ArgumentParser:
        return commands.add_parser(name, help=about, description=about, allow_abbrev=False)

    design = command(
        "design", "find the cheapest or lightest truss of real sections that meets every rule"
    )
    _searching(design, "results/NAME")
    design.add_argument("--write", metavar="LIST", help=_WRITE)

    analyse = command("analyse", "check a given truss against the rules of a design")
    _running(analyse, "results/NAME-check")
    analyse.add_argument("truss", metavar="TRUSS", nargs="?", help=_TRUSS)
    analyse.add_argument("--write", metavar="LIST", help=_WRITE)

    solve = command("solve", "find the ideal truss, with a proof of how near optimal it is")
    _solving(solve, "results/NAME")
    solve.add_argument("--write", metavar="LIST", help=_WRITE)
    solve.add_argument(
        "--method",
        metavar="NAME",
        default=AUTOMATIC,
        help="a method of the general engine, such as hnp or hnpa (default: %(default)s)",
    )
    solve.add_argument(
        "--tolerance",
        metavar="T",
        type=float,
        default=TOLERANCE,
        help="the relative gap to prove (default: %(default)s)",
    )
    solve.add_argument(
        "--simplify",
        metavar="PERCENT",
        type=percentage,
        help="refine to the fewest bars within this much extra volume, and plot the trade-off",
    )

    check = command("check", "validate, summarise and draw a problem without solving it")
    check.add_argument("problem", metavar="PROBLEM", help=_PROBLEM)
    check.add_argument("--model", metavar="M", help=_MODEL)
    check.add_argument(
        "--out", metavar="DIR", help="where problem.png goes (default: results/NAME)"
    )

    examples = command("examples", "list the bundled problems, or print one to start from")
    examples.add_argument("name", metavar="NAME", nargs="?")

    command("schema", "print the JSON Schema with which editors complete and check a problem file")

    export = command("export", "draw and export a saved result again, without solving")
    export.add_argument("result", metavar="RESULT", help="a result.json, or its folder")
    export.add_argument("--out", metavar="DIR", help="the output folder (default: the result's)")
    export.add_argument("--write", metavar="LIST", help=_WRITE)

    study = command("study", "solve one problem over ranges of its values")
    _solving(study, "results/NAME-study")
    study.add_argument(
        "--design",
        action="store_const",
        dest="model",
        const="design",
        help="design each case, in place of solving it",
    )
    study.add_argument("--vary", metavar="KEY=VALUES", action="append", required=True, help=_VARY)
    where = study.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", metavar="N", type=int, help="cases at a time (default: one for each core)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run the cases on this Dask cluster")
    return main
