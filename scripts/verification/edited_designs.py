"""Valid designs, edited in their tables as a user might, and `analyse` held against plain statics.

Each edit changes the tables and, apart from them, the truss that the user means by that change.
"""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import numpy as np
from verification.design_judge import statics
from verification.listed_designs import listed_design

import trusstopo
from trusstopo.search.design.settings import Settings
from trusstopo.solving import design_with

EDITS_OF_ONE = 20  # seeds that edit the same design
SHORT = Settings(most_work_2d=400, most_work_3d=400, most_sizing_work=400, first_work=100)
SLACK = 1.0005
MILLIMETRES = {"m": 1000.0, "cm": 10.0, "mm": 1.0, "in": 25.4, "ft": 304.8}
Row = dict[str, Any]


@cache
def designed(number: int) -> trusstopo.Result | None:
    problem = trusstopo.Problem(**listed_design(number))
    with patch.dict("os.environ", TRUSSTOPO_CORES="1"):
        try:
            return design_with(problem, SHORT)
        except trusstopo.SolveError:
            return None


@dataclass
class Section:
    name: str
    area: float
    inertia: float


def _tube(name: str, width: float, wall: float) -> Section:
    inner = width - 2 * wall
    return Section(name, np.pi * (width**2 - inner**2) / 4, np.pi * (width**4 - inner**4) / 64)


def _box(name: str, width: float, wall: float) -> Section:
    """With the corners of EN 10210, summed strip by strip."""

    def solid(side: float, radius: float) -> np.ndarray:
        heights = (np.arange(20_000) + 0.5) / 20_000 * side / 2
        into = (heights - (side / 2 - radius)).clip(min=0)
        strips = (side - 2 * radius + 2 * np.sqrt(radius**2 - into**2)) * side / 20_000
        return np.array([strips.sum(), strips @ heights**2])

    return Section(name, *(solid(width, 1.5 * wall) - solid(width - 2 * wall, wall)))


_SIZES = {
    "CHS": [(21.3, 2.6), (33.7, 2.6), (48.3, 3.2), (60.3, 4), (88.9, 3.2), (114.3, 3.2),
            (168.3, 4), (323.9, 6.3)],
    "SHS": [(40, 2.6), (50, 3.2), (60, 2.6), (70, 6.3), (80, 3.2), (100, 4), (160, 5), (300, 8)],
    "HSS": [(1.66, 0.14), (2.375, 0.125), (3, 0.188), (4, 0.125), (5, 0.125),
            (7, 0.125), (10.75, 0.188)],
}  # fmt: skip


class Edited:
    """The rows of the two tables. Each also holds what is meant, under a key with an underscore."""

    def __init__(self, seed: int, folder: Path) -> None:
        self.rng = np.random.default_rng([seed, 23])
        self.tables = listed_design(seed // EDITS_OF_ONE)
        result = designed(seed // EDITS_OF_ONE)
        assert result is not None
        result.save(folder, "csv")
        self.nodes, self.bars = (
            list(csv.DictReader((folder / name).open(encoding="utf-8-sig")))
            for name in ("nodes.csv", "bars.csv")
        )
        self.axes = "xyz"[: result.nodes.shape[1]]
        self.size = np.ptp(result.nodes, axis=0).max()
        self.unit = self.tables["units"]["length"]
        for row, point in zip(self.nodes, result.nodes):
            row |= {"_home": point, "_point": point}
        for k, row in enumerate(self.bars):
            groups = [
                own for own in self.tables.get("groups", []) if result.numbers[k] in own["bars"]
            ]
            row["_section"] = Section(result.sections[k], result.areas[k], result.inertias[k])
            row["_ends"] = [self.nodes[end] for end in result.bars[k]]
            row["_group"] = groups[0] if groups else {}
        self.headings: dict[str, str] = {}
        self.delimiter = ","
        self.title = ""
        if self.rng.random() < 0.6:  # so that joints and bars may change at all
            self.tables["design"] = {}

    def _any(self, items: Any) -> Any:
        return items[self.rng.integers(len(items))]

    def _another(self, section: Section) -> Section:
        kind = self.tables["section"].get("catalogue")
        millimetre = 1 / MILLIMETRES[self.unit]
        if kind is None:
            ratio = self.tables["section"].get("diameter_to_thickness", 2)
            scale = millimetre if self.unit != "in" else 1.0
            width = np.sqrt(section.area * ratio**2 / (np.pi * (ratio - 1))) / scale
            wall = float(f"{width * self.rng.uniform(0.8, 1.3) / ratio:.2g}")
            name = f"tube {ratio * wall:g}x{wall:g}" if ratio > 2 else f"round {2 * wall:g}"
            return _tube(name, ratio * wall * scale, wall * scale)
        width, wall = self._any(_SIZES[kind])
        if kind == "HSS":
            inch = 25.4 * millimetre
            return _tube(f"HSS {width:.3f}x{wall:.3f}", width * inch, 0.93 * wall * inch)
        name = f"CHS {width}x{wall}" if kind == "CHS" else f"SHS {width}x{width}x{wall}"
        return (_tube if kind == "CHS" else _box)(name, width * millimetre, wall * millimetre)

    def _unedited(self) -> Row:
        row = self._any([row for row in self.bars if "_edited" not in row] or self.bars)
        row["_edited"] = True
        return row

    def rename(self) -> None:
        row = self._unedited()
        row["_section"] = own = self._another(row["_section"])
        spellings = [own.name, own.name.lower(), own.name.replace(" ", "").replace("x", " X ")]
        row["section"] = self._any(spellings)
        row |= self._any(
            [
                {},
                {},
                {"area": own.area},
                {"area": own.area, "inertia": own.inertia},
                {"area": "", "inertia": ""},
                {"inertia": own.inertia},
            ]
        )

    def name_a_stranger(self) -> None:
        """A section that the problem does not offer."""
        row = self._unedited()
        width = self._any([21.3, 26.9, 33.7])
        scale = 1 / MILLIMETRES[self.unit]
        row["_section"] = _tube(f"CHS {width}x2", width * scale, 2 * scale)
        row["section"] = self._any(["tube {}x2", "round {}x2", "angle {}x2", "A{}x2"]).format(width)

    def change_area(self) -> None:
        row = self._unedited()
        old = row["_section"]
        share = self._any([0.5, 0.9, 0.97, 0.996, 1.1, 2.0])
        is_family = "catalogue" not in self.tables["section"]
        name = old.name if is_family else f"{old.name} ({100 * share}% left)"
        row["_section"] = Section(name, share * old.area, share ** (1 + is_family) * old.inertia)
        row["area"] = row["_section"].area
        if self.rng.random() < 0.4:
            row["inertia"] = row["_section"].inertia

    def change_inertia(self) -> None:
        row = self._unedited()
        old = row["_section"]
        row["inertia"] = self._any([0.1, 0.6, 0.95, 0.99, 1.5]) * old.inertia
        row["_section"] = Section(old.name, old.area, row["inertia"])

    def move_joint(self) -> None:
        is_free = [
            row for row in self.nodes if not any(float(row[k]) for k in row if k.startswith("load"))
        ]
        row = self._any(is_free if is_free and self.rng.random() < 0.9 else self.nodes)
        step = (
            self.size
            * self._any([2e-4, 1e-3, 5e-3, 0.015])
            * self.rng.uniform(-1, 1, len(self.axes))
        )
        row["_point"] = row["_point"] + step * (self.rng.random(len(step)) < 0.7)
        row |= dict(zip(self.axes, row["_point"]))

    def remove_bar(self) -> None:
        self.bars.pop(self.rng.integers(len(self.bars)))

    def _new_bar(self, like: Row, ends: list[Row]) -> Row:
        kept = {key: value for key, value in like.items() if key != "bar"}
        self.bars.append(dict.fromkeys(like, "") | kept | {"_ends": ends, "_group": {}})
        return self.bars[-1]

    def add_bar(self) -> None:
        joined = [{id(end) for end in row["_ends"]} for row in self.bars]
        pairs = [
            [a, b]
            for k, a in enumerate(self.nodes)
            for b in self.nodes[:k]
            if {id(a), id(b)} not in joined
        ]
        if pairs:
            self._new_bar(self._any(self.bars), self._any(pairs))

    def split_bar(self) -> None:
        """At a new joint, which a further bar holds. Both halves are still of its group."""
        row = self._any([row for row in self.bars if row["_group"]] or self.bars)
        start, end = row["_ends"]
        point = (start["_point"] + end["_point"]) / 2
        joint = dict.fromkeys(start, "0") | dict(zip(self.axes, point))
        joint |= {
            "node": 1 + max(int(own["node"]) for own in self.nodes),
            "fix": "",
            "_home": point,
            "_point": point,
        }
        joint |= {key: start[key] for key in start if key.endswith("_unit")}
        others = [own for own in self.nodes if own is not start and own is not end]
        others.sort(key=lambda own: np.linalg.norm(own["_point"] - point))
        self.nodes.append(joint)
        row["_ends"] = [start, joint]
        self._new_bar(row, [joint, end])["_group"] = row["_group"]
        for other in others[: len(self.axes) - 1]:
            self._new_bar(row, [joint, other])

    def renumber_nodes(self) -> None:
        count = len(self.nodes)
        numbers = self.rng.permutation(count * self._any([1, 3]))[:count] + 1
        for row, number in zip(self.nodes, numbers):
            row["node"] = number
        self.nodes = [self.nodes[k] for k in self.rng.permutation(count)]

    def renumber_bars(self) -> None:
        self.bars = [self.bars[k] for k in self.rng.permutation(len(self.bars))]
        way = self.rng.integers(3)
        for k, row in enumerate(self.bars, 1):
            row["bar"] = [row["bar"], k, ""][way]
            row["_ends"] = row["_ends"][:: self._any([1, -1])]

    def drop_columns(self) -> None:
        gone = self._any(
            ["volume length unbraced_length", "bar", "volume", "fix", "length_unit force_unit"]
        )
        self.headings |= dict.fromkeys(gone.split(), "")

    def change_units(self) -> None:
        unit = self._any(["mm", "cm", "in"])
        keys, power = self._any([(["area"], 2), (["inertia"], 4), (self.axes, 1)])
        rows = self.nodes if power == 1 else self.bars
        form = (
            self._any(["{} ({}{})", "{} [{}^{}]", "{}/{}{}", "{}_{}{}"]) if power > 1 else "{} ({})"
        )
        for key in keys:
            self.headings[key] = form.format(key, unit, power)
            for row in rows:
                factor = (MILLIMETRES[self.unit] / MILLIMETRES[unit]) ** power
                row[key] = row[key] and float(row[key]) * factor

    def round_off(self) -> None:
        """As a spreadsheet does that shows three digits, and saves what it shows."""
        for row in self.bars:
            for key in ("area", "inertia", "volume", "length", "unbraced_length"):
                row[key] = row[key] and f"{float(row[key]):.2E}"

    def save_abroad(self) -> None:
        self.delimiter = self._any([";", "\t"])
        self.title = self._any(["", "Roof truss, revision B"])

    def write(self, folder: Path) -> None:
        for row in self.bars:
            row["node1"], row["node2"] = (end["node"] for end in row["_ends"])
        for name, rows in (("nodes.csv", self.nodes), ("bars.csv", self.bars)):
            keys = [key for key in rows[0] if key[0] != "_" and self.headings.get(key, key)]
            cells = [[str(row[key]) for key in keys] for row in rows]
            if self.delimiter == ";":
                cells = [
                    [re.sub(r"^(-?\d+)\.(?=[\deE+-]+$)", r"\1,", cell) for cell in row]
                    for row in cells
                ]
            with (folder / name).open("w", newline="", encoding="utf-8-sig") as file:
                titles = [[self.title]] * bool(self.title)
                heads = [self.headings.get(key, key) for key in keys]
                csv.writer(file, delimiter=self.delimiter).writerows([*titles, heads, *cells])

    def meant(self) -> SimpleNamespace:
        used = [
            row
            for row in self.nodes
            if any(end is row for bar in self.bars for end in bar["_ends"])
        ]
        place = {id(row): k for k, row in enumerate(used)}
        return SimpleNamespace(
            nodes=np.array([row["_point"] for row in used]),
            homes=np.array([row["_home"] for row in used]),
            bars=np.array([[place[id(end)] for end in row["_ends"]] for row in self.bars]),
            areas=np.array([row["_section"].area for row in self.bars]),
            inertias=np.array([row["_section"].inertia for row in self.bars]),
            sections=[row["_section"].name for row in self.bars],
            groups=[row["_group"] for row in self.bars],
        )


CHANGES: list[Callable[[Edited], None]] = [
    *[Edited.rename, Edited.change_area, Edited.change_inertia, Edited.move_joint] * 3,
    *(Edited.name_a_stranger, Edited.remove_bar, Edited.add_bar, Edited.split_bar),
]
FORMS = (Edited.renumber_nodes, Edited.renumber_bars, Edited.drop_columns)
FORMS += (Edited.change_units, Edited.round_off, Edited.save_abroad)


def judge_edit(seed: int) -> tuple[str, str]:
    """The verdict beside that of plain statics, and what was done."""
    if designed(seed // EDITS_OF_ONE) is None:
        return "no design", ""
    with TemporaryDirectory() as name:
        folder = Path(name)
        edited = Edited(seed, folder)
        rng = edited.rng
        steps = [
            CHANGES[k] for k in rng.integers(len(CHANGES), size=rng.choice([0, 1, 1, 1, 1, 2]))
        ]
        steps += [form for form in FORMS if rng.random() < 0.25]
        for step in steps:
            step(edited)
        edited.write(folder)
        done = ", ".join(step.__name__ for step in steps)
        try:
            result = trusstopo.analyse(
                trusstopo.Problem(**edited.tables), folder / "bars.csv"
            ).result
        except trusstopo.TrussError as error:
            return "refused", f"{done}: {str(error).replace(name, '')}"
    try:
        shares = statics(edited.tables, edited.meant())
    except AssertionError:  # a load has lost its joint
        shares = {"load": np.inf}
    rule = max(shares, key=shares.__getitem__)
    about = f"{done}: {rule} {shares[rule]:.5g}"
    if result.status == "passes":
        return "passes rightly" if shares[rule] <= SLACK else "FALSE PASS", about
    faults = " ".join(own for own in result.warnings if own.startswith("It fails"))
    return "fails rightly" if shares[rule] > 1 else "fails on other grounds", f"{about}. {faults}"
