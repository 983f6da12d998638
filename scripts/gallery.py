"""Draws the gallery's pictures and writes its page.

scripts/python scripts/gallery.py [NAME ...]        only these pictures are drawn again
scripts/python scripts/gallery.py NAME-pair         the ideal truss beside the design
"""

import re
import sys
import tomllib
from pathlib import Path
from typing import Any

from matplotlib import pyplot
from matplotlib.figure import Figure
from PIL import Image

import trusstopo
from trusstopo.io.write.pictures import draw_ideal_and_design

ROOT = Path(__file__).parents[1]
REFINED = ("cantilever-20x10", "l-shape", "half-wheel", "steel-bridge", "bracket-3d")
PAIR = "-pair"
FIRST = "warehouse-30"  # the README's
HEAD = """# Gallery

Every bundled problem, designed or solved. `trusstopo examples NAME` prints its file, and
`scripts/gallery.py` makes this page. Known optima come from HiGHS, Clarabel or the works named.
"""
PARTS = {
    "Designs for cost": "",
    "Designs for mass": (
        "These leave out the cost of joints, their strength, and buckling out of the plane. They "
        "show what the\nsearch can do, and are no trusses to build as they stand.\n\n"
    ),
    "Ideal trusses": "",
}


def save(figure: Figure, name: str, dpi: int = 110) -> None:
    path = ROOT / "docs" / "pictures" / f"{name}.png"
    figure.savefig(path, dpi=dpi)
    pyplot.close(figure)
    Image.open(path).convert("RGB").quantize(128, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def tables_of(name: str) -> dict[str, Any]:
    return tomllib.loads((ROOT / "ground_structures" / f"{name}.toml").read_text())


def is_for_design(name: str) -> bool:
    tables = tables_of(name)
    return "cost" in tables or bool({"most_bars", "keep"} & set(tables.get("design", {})))


def part_of(name: str) -> str:
    cheapest, lightest, ideal = PARTS
    return cheapest if "cost" in tables_of(name) else lightest if is_for_design(name) else ideal


def draw(name: str) -> None:
    problem = trusstopo.load(name)
    result = (trusstopo.design if is_for_design(name) else trusstopo.solve)(problem)
    print(repr(result), flush=True)
    save(result.plot(), name)
    if name in REFINED:
        save(trusstopo.refine(problem, result).plot(), f"{name}-refined")
    if name == REFINED[0]:
        save(trusstopo.tradeoff(problem).plot(), f"{name}-tradeoff")


def draw_pair(name: str) -> None:
    problem = trusstopo.load(name)
    figure = draw_ideal_and_design(trusstopo.solve(problem, "plastic"), trusstopo.design(problem))
    save(figure, f"{name}{PAIR}", dpi=160)


def draw_tutorial() -> None:
    text = (ROOT / "docs" / "tutorial.md").read_text()
    tables = tomllib.loads("".join(re.findall(r"```toml\n(.*?)```", text, re.DOTALL)))
    save(trusstopo.design(trusstopo.Problem(name="roof", **tables)).plot(), "tutorial")


def page() -> str:
    def picture(name: str) -> str:
        return f"![{name}](pictures/{name}.png)"

    rows = []
    for title, about in PARTS.items():
        rows.append(f"\n## {title}\n\n{about}| problem | truss |\n|---|---|\n")
        rows += [
            f"| **{name}**<br>{tables_of(name)['description']} | {picture(name)} |\n"
            for name in trusstopo.examples()
            if part_of(name) == title
        ]
    rows.append(
        "\n## Before and after refinement\n\n| on the grid | with `--refine` |\n|---|---|\n"
    )
    rows += [f"| {picture(name)} | {picture(f'{name}-refined')} |\n" for name in REFINED]
    return HEAD + "".join(rows)


if __name__ == "__main__":
    for name in sys.argv[1:] or [*trusstopo.examples(), "tutorial", f"{FIRST}{PAIR}"]:
        if name.endswith(PAIR):
            draw_pair(name.removesuffix(PAIR))
        elif name == "tutorial":
            draw_tutorial()
        else:
            draw(name)
    (ROOT / "docs" / "gallery.md").write_text(page())
