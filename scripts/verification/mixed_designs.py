"""Seeded random design problems over shapes, materials, units, supports and actions.

An even seed has one feature, each in turn, and an odd seed has several.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from verification.catalogues import AMERICAN, EUROPEAN, listed
from verification.stated_units import SI, unit

Tables = dict[str, Any]
METRIC = (
    {"length": "m", "force": "kN"},
    {"length": "mm", "force": "N"},
    {"length": "m", "force": "N"},
)
CUSTOMARY = ({"length": "ft", "force": "kip"}, {"length": "in", "force": "lbf"})
# Of each metric unit in which the quantities below are given, its US counterpart.
IN_US = {"m": "ft", "mm": "in", "kN": "kip", "kN/m": "klf", "kN/mm": "kip/in", "kPa": "psf"}
IN_US |= {"MPa": "ksi", "kg/m3": "pcf", "degC": "degF", "/K": "/degF"}
STEELS = ("S235", "S275", "S355", "S420", "S460", "A36", "A500 B", "A500 C", "A572 50", "A992")
FACTORS = ({}, {"resistance_factor": 0.9}, {"safety_factor": 1.1}, {"safety_factor": 1.67})


class Draft:
    """A girder, mast or tower, in a free layout or on listed bars, to which features are added."""

    def __init__(self, rng: np.random.Generator, features: list[str]) -> None:
        self.rng = rng
        self.features = features
        self.is_listed = bool(set(features) & set(OF_LISTED_BARS)) or rng.random() < 0.4
        self.axes = 2 if "orientation" in features or rng.random() < 0.65 else 3
        self.tables: Tables = {"units": dict(self.any(self.any([METRIC, CUSTOMARY])))}
        self.weight = 25 if "thick parts" in features else 1
        steel = {
            "young": self.size(210e3, "MPa"),
            "tension": self.size(self.any([235, 355]), "MPa"),
            "density": self.size(7850, "kg/m3"),
            "expansion": self.size(12e-6, "/K"),
        }
        self.tables |= {
            "material": steel | self.any(FACTORS),
            "section": {"catalogue": self.any(["CHS", "SHS", "HSS"])},
            "buckling": {"rule": self.any(["en1993", "aisc360", "en1993", "aisc360", "euler"])},
            "design": {},
            "combinations": {"down": {"main": 1.5, "self_weight": 1.35}, "up": {"main": -0.3}},
            "service": {"usual": {"main": 1}},
        }
        self.sways = "sway" in features
        plane = self._mast if self.sways else self._girder
        points, pairs = plane() if self.axes == 2 else self._tower()
        self.tables["nodes"] = {"points": [self.place(point) for point in points]}
        self.unused = (rng.permutation(len(pairs)) + 1).tolist()
        if self.is_listed:
            self.tables["bars"] = {"pairs": pairs}
            self.tables["design"]["keep"] = ["bars"] + ["joints"] * (rng.random() < 0.85)
        else:
            self.tables["design"] |= {"most_bars": len(pairs) + 2, "min_angle": 15}
        if rng.random() < 0.4 and not self.sways:
            limit = 1e3 * np.ptp(points, axis=0).max() / rng.uniform(200, 700)
            self.tables["displacement_limits"] = [{"limit": self.size(limit, "mm")}]
        if rng.random() < 0.4:
            self.tables["buckling"]["max_slenderness"] = int(rng.integers(150, 300))

    def any(self, items: Any) -> Any:
        return items[self.rng.integers(len(items))]

    def size(self, value: float, name: str) -> float | str:
        """A metric quantity as a plain number in the problem's units, or as text."""
        if "text" not in self.features:
            return float(value * unit(self.tables, name))
        written = self.any([name, IN_US[name]])
        return f"{value * SI[name] / SI[written]:.12g} {written}"

    def place(self, point: Any) -> list[float | str]:
        return [self.size(own, "m") for own in point]

    def down(self, value: float, name: str) -> list[float | str]:
        return [*[0.0] * (self.axes - 1), self.size(-value, name)]

    def _girder(self) -> tuple[list, list]:
        """With a ridge, and perhaps a third support and a second diagonal."""
        rng = self.rng
        panels, width, depth = self.any([2, 4]), rng.uniform(1.5, 3), rng.uniform(1, 2)
        top = panels + 1
        points = [[width * k, 0.0] for k in range(top)]
        points += [[width * k, depth * (1 + 0.2 * min(k, panels - k))] for k in range(top)]
        pairs = [[k + row, k + row + 1] for row in (0, top) for k in range(1, top)]
        pairs += [[k, k + top] for k in range(1, top + 1)]
        pairs += [[k + top, k + 1] if 2 * k <= panels else [k, k + top + 1] for k in range(1, top)]
        pairs += [[1, top + 2]] * (rng.random() < 0.4)
        supports = [{"nodes": [1], "fix": "xy"}, {"nodes": [top], "fix": self.any(["y", "xy"])}]
        supports += [{"nodes": [3], "fix": "y"}] * (panels == 4 and rng.random() < 0.4)
        self.roof = {"line": [self.place(points[top + k]) for k in (0, panels // 2, panels)]}
        load = self.down(self.weight * rng.uniform(5, 50), "kN/m")
        self.tables |= {"supports": supports, "loads": [self.roof | {"per_length": load}]}
        return points, pairs

    def _mast(self) -> tuple[list, list]:
        """Of two storeys, and so narrow that its deformed shape counts."""
        width, storey = self.rng.uniform(0.25, 0.5), self.rng.uniform(2, 3)
        points = [[x, level * (storey + 0.1 * x)] for level in range(3) for x in (0, width)]
        pairs = [[a + k, b + k] for k in (0, 2) for a, b in ((1, 3), (2, 4), (1, 4), (3, 4))]
        self.roof = {"line": [self.place(point) for point in points[4:]]}
        load = self.down(self.weight * self.rng.uniform(100, 400) / width, "kN/m")
        self.tables["supports"] = [{"nodes": [k], "fix": "xy"} for k in (1, 2)]
        self.tables["loads"] = [self.roof | {"per_length": load}]
        return points, [*pairs, [2, 3]]

    def _tower(self) -> tuple[list, list]:
        """Of one storey on four legs, with a sloping top."""
        rng = self.rng
        a, b, height = rng.uniform(1.5, 3.5, 3) * ([0.1, 0.1, 1.5] if self.sways else 1)
        ring = [[0, 0], [a, 0], [a, b], [0, b]]
        points = [[x, y, level * (height + 0.2 * x)] for level in (0, 1) for x, y in ring]
        pairs = [[k + 1, k + 5] for k in range(4)] + [[5, 7]]
        pairs += [[k + row, 5 + (k + 1) % 4] for row in (1, 5) for k in range(4)]
        self.roof = {"polygon": [self.place(point) for point in points[4:]], "divisions": 1}
        sideways = rng.normal(size=2) * (0.002 if self.sways else 0.2)
        force = self.weight * rng.uniform(30, 200) * np.array([*sideways, -1])
        self.tables["supports"] = [{"nodes": [k], "fix": "xyz"} for k in (1, 2, 3, 4)]
        self.tables["loads"] = [
            {"nodes": [5, 6, 7, 8], "force": [self.size(own, "kN") for own in force]}
        ]
        return points, pairs

    def group(self, **keys: Any) -> None:
        if bars := [self.unused.pop() for _ in self.unused[: self.rng.integers(1, 4)]]:
            entry = {"bars": bars, "linked": bool(self.rng.random() < 0.5), **keys}
            self.tables.setdefault("groups", []).append(entry)

    def act(self, case: str, load: Tables) -> None:
        self.tables["loads"].append({"case": case, **load})
        self.tables["combinations"]["down"][case] = 0.9
        self.tables["combinations"]["up"][case] = self.any([1.5, -1.2])
        self.tables["service"]["usual"][case] = 0.6


def _shapes(d: Draft) -> None:
    d.tables["section"]["catalogue"] = d.any(EUROPEAN[2:] + AMERICAN[1:] + ("L", "2L", "WT"))


def _lists(d: Draft) -> None:
    d.tables["section"]["catalogue"] = d.rng.choice(EUROPEAN + AMERICAN, 3, replace=False).tolist()


def _least_wall(d: Draft) -> None:
    d.tables["section"]["least_wall"] = d.size(d.rng.uniform(3, 8), "mm")


def _grade(d: Draft) -> None:
    d.tables["material"] = {"grade": d.any(STEELS), **d.any(FACTORS)}
    if d.rng.random() < 0.5:
        d.tables["units"]["mass"] = d.any(["kg", "lb"])


def _net_section(d: Draft) -> None:
    _grade(d)
    d.tables["section"]["net_factor"] = round(d.rng.uniform(0.5, 0.9), 2)
    if d.is_listed:
        d.group(net_factor=0.45)


def _thick_parts(d: Draft) -> None:
    d.tables["material"] = {"grade": d.any(STEELS[:5]), **d.any(FACTORS)}
    d.tables["section"]["catalogue"] = d.any(["W", ["HE", "W"], ["WT", "W"]])


def _orientation(d: Draft) -> None:
    _shapes(d)
    d.tables["buckling"] |= {"length_factor": 0.9, "lateral_length_factor": d.any([0.7, 0.9, 1.5])}
    if d.is_listed:
        d.group(turned=True)
        d.group(turned=False)


def _group_catalogue(d: Draft) -> None:
    for _ in range(2):
        d.group(catalogue=d.any(EUROPEAN + AMERICAN))


def _group_material(d: Draft) -> None:
    alloy = {
        "young": d.size(70e3, "MPa"),
        "tension": d.size(200, "MPa"),
        "compression": d.size(160, "MPa"),
        "density": d.size(2700, "kg/m3"),
        "expansion": d.size(23e-6, "/K"),
    }
    d.tables["materials"] = {"alloy": alloy, "other": {"grade": d.any(STEELS), **d.any(FACTORS)}}
    d.tables["buckling"] |= d.any(FACTORS)
    d.group(material="alloy")
    d.group(material="other")


def _group_lengths(d: Draft) -> None:
    d.group(length_factor=d.any([0.6, 1.4]))
    d.group(**{"lateral_length_factor" if d.axes == 2 else "length_factor": d.any([0.6, 1.6])})


def _existing_bars(d: Draft) -> None:
    """Stout enough that a design is likely."""
    sections = listed(d.any(["RHS", "HSS-rectangular", "W", "HE", "CHS"]), "m")
    stout = [name for name, own in sections.items() if own.least > 4e-6 * d.weight]
    name = d.any(sorted(stout, key=lambda own: sections[own].area)[2 * d.weight :][:20] or stout)
    left = sections[name].area * d.rng.uniform(0.7, 0.95) * unit(d.tables, "m") ** 2
    d.group(section=name, **d.any([{}, {"area": left}]))


def _gravity(d: Draft) -> None:
    d.tables["design"]["gravity"] = True


def _springs(d: Draft) -> None:
    springs = [d.size(d.weight * 10 ** d.rng.uniform(1, 2.5), "kN/mm") for _ in range(d.axes)]
    support = d.tables["supports"][1]
    support["stiffness"] = springs
    if d.rng.random() < 0.5:
        del support["fix"]
    else:
        support["fix"], springs[-1] = "xyz"[d.axes - 1], 0


def _settlement(d: Draft) -> None:
    nodes = [own["nodes"][0] for own in d.tables["supports"][-2:]]
    sinking = {"displacement": d.down(d.rng.uniform(1, 6), "mm")}
    d.act("soil", sinking | d.any([{"nodes": nodes[1:]}, {"nodes": nodes, "placement": "each"}]))


def _temperature(d: Draft) -> None:
    some = {"bars": [1, 2, 5]} if d.is_listed and d.rng.random() < 0.5 else {}
    d.act("heat", {"temperature": d.size(d.rng.uniform(10, 40), "degC"), **some})


def _pressure(d: Draft) -> None:
    pressure = d.size(d.weight * d.rng.uniform(-15, 15), "kN/m" if d.axes == 2 else "kPa")
    d.act("wind", d.roof | {"pressure": pressure})


def _masses(d: Draft) -> None:
    d.tables["masses"] = [{"cases": {"main": round(d.rng.uniform(0.3, 1), 2)}}]
    d.tables["design"]["min_frequency"] = round(d.rng.uniform(3, 9) / (8 if d.sways else 1), 2)


OF_LISTED_BARS = {
    "group catalogue": _group_catalogue,
    "group material": _group_material,
    "group lengths": _group_lengths,
    "existing bars": _existing_bars,
}
FEATURES: dict[str, Callable[[Draft], None]] = {
    "shapes": _shapes,
    "orientation": _orientation,
    "lists": _lists,
    "least wall": _least_wall,
    "grade": _grade,
    "net section": _net_section,
    "thick parts": _thick_parts,
    **OF_LISTED_BARS,
    "text": lambda _: None,  # `Draft.size` writes it
    "sway": lambda _: None,  # `Draft` builds it
    "gravity": _gravity,
    "springs": _springs,
    "settlement": _settlement,
    "temperature": _temperature,
    "pressure": _pressure,
    "masses": _masses,
}


def features_of(seed: int) -> list[str]:
    if seed % 2 == 0:
        return [list(FEATURES)[seed // 2 % len(FEATURES)]]
    rng = np.random.default_rng([seed, 29])
    chances = {"shapes": 0.8, "thick parts": 0.1, "sway": 0.25} | dict.fromkeys(
        OF_LISTED_BARS, 0.17
    )
    return [name for name in FEATURES if rng.random() < chances.get(name, 0.35)]


def mixed_design(seed: int) -> Tables:
    draft = Draft(np.random.default_rng([seed, 31]), features_of(seed))
    for name in draft.features:
        FEATURES[name](draft)
    if "materials" in draft.tables:  # plain densities beside graded ones need the consistent mass
        draft.tables["units"].pop("mass", None)
    return draft.tables
