"""Seeded random problems of welded plane trusses, of the kinds that users have.

They are drawn in N and m. The American ones are then stated in kips and inches.
"""

from typing import Any

import numpy as np
from verification.stated_units import INCH, LBF

Tables = dict[str, Any]
KINDS = (
    *("girder", "two-spans", "cantilever", "half-through", "monopitch", "duopitch", "portal"),
    *("duct", "girder", "half-through", "duopitch", "cantilever", "impossible"),
)
CAUSES = ("one line of holds", "too shallow", "overloaded", "open sections")
EUROPEAN = ("SHS", "SHS", "CHS", "RHS", "SHS-cold", "CHS-cold", "RHS-cold", ["SHS", "RHS"], None)
AMERICAN = ("HSS", "HSS-rectangular")
# The powers of force and length in each key that has any. A list or a table has those of its key.
POWERS = {
    **dict.fromkeys(("size", "origin", "at", "line", "where", "outline", "min", "max"), (0, 1)),
    **dict.fromkeys(("limit", "symmetry", "stock_length"), (0, 1)),
    **dict.fromkeys(("per_length", "stiffness"), (1, -1)),
    "twist": (1, 1),
    "paint": (0, -2),
}


def kind_of(seed: int) -> str:
    return KINDS[seed % len(KINDS)]


def cause_of(seed: int) -> str | None:
    """Why no truss can exist, for the seeds that are drawn so."""
    return CAUSES[seed // len(KINDS) % len(CAUSES)] if kind_of(seed) == "impossible" else None


def _pinned(*points: list[float]) -> list[Tables]:
    return [{"at": point, "fix": "y" if k else "xy"} for k, point in enumerate(points)]


def _space(rng: np.random.Generator, kind: str) -> tuple[Tables, Tables]:
    """The tables of the space and its supports, and the line that is loaded."""
    is_cantilever = kind == "cantilever"
    span = float(
        rng.integers(*((6, 16) if is_cantilever else (12, 51) if kind == "two-spans" else (8, 51)))
    )
    slenderness = {"cantilever": (3, 5), "two-spans": (10, 16)}.get(kind, (6, 10))
    depth = round(max(1.5, span / rng.uniform(*slenderness)), 1)
    panels = max(2, round(span / (depth * rng.uniform(0.8, 1.6))))
    panels += panels % 2 * (kind in ("two-spans", "duopitch", "portal"))
    level = 0.0 if kind == "half-through" else depth
    line, height, domain = [[0, level], [span, level]], depth, None
    if kind in ("monopitch", "duopitch"):
        height = depth + round(span * rng.uniform(0.03, 0.08), 1)
        ridge = [[span, height]] if kind == "monopitch" else [[span / 2, height], [span, depth]]
        line = [[0, depth], *ridge]
        domain = {"outline": [[0, 0], [span, 0], *line[::-1]]}
    supports = _pinned(line[0], line[-1], *[[span / 2, level]] * (kind == "two-spans"))
    if is_cantilever:
        supports = [{"where": {"x": span * int(rng.integers(2))}, "fix": "xy"}]
    if kind == "portal":
        clear, leg = round(depth * rng.uniform(1, 2), 1), 0.8 * depth
        height = clear + depth
        line = [[0, height], [span, height]]
        inside = [[leg, 0], [leg, clear], [span - leg, clear], [span - leg, 0]]
        domain = {"outline": [[0, 0], *inside, [span, 0], *line[::-1]]}
        supports = [{"at": [x, 0], "fix": "xy"} for x in (0, span)]
    if kind == "duct":
        centre, half = span / panels * int(rng.integers(1, panels)), depth * rng.uniform(0.08, 0.15)
        corners = {
            "min": [centre - half, 0.3 * depth - half],
            "max": [centre + half, 0.3 * depth + half],
        }
        domain = {"keep_out": [{"shape": "rectangle", **corners}]}
    grid = {"size": [span, height], "divisions": [2 * panels, 4]}
    tables = {"nodes": {"grid": grid}, "supports": supports} | (
        {"domain": domain} if domain else {}
    )
    return tables, {"line": line, "divisions": panels // (len(line) - 1)}


def _actions(rng: np.random.Generator, kind: str, deck: Tables) -> Tables:
    dead, live = round(rng.uniform(1.5e3, 6e3), -2), round(rng.uniform(2e3, 9e3), -2)
    loads = [
        {"case": "dead", **deck, "per_length": [0, -dead]},
        {"case": "live", **deck, "per_length": [0, -live]},
    ]
    combinations = {"down": {"dead": 1.35, "self_weight": 1.35, "live": 1.5}}
    if "pitch" in kind or kind != "half-through" and rng.random() < 0.3:
        loads.append(
            {"case": "wind", **deck, "per_length": [0, round(dead * rng.uniform(1, 2), -2)]}
        )
        combinations["up"] = {"dead": 1.0, "wind": 1.5}
    if deck["divisions"] * (len(deck["line"]) - 1) <= 6 and rng.random() < 0.35:
        loads[1]["placement"] = str(rng.choice(["any", "each"]))
    return {"loads": loads, "combinations": combinations}


def _holds(rng: np.random.Generator, kind: str, deck: Tables) -> list[Tables]:
    given = deck | (
        {"stiffness": round(10 ** rng.uniform(5.7, 7), -4)} if rng.random() < 0.25 else {}
    )
    if kind == "half-through":
        return [given | {"twist": round(10 ** rng.uniform(6, 7), -5)}]
    offer = {"price": float(rng.choice([30, 60, 150]))}
    return [given, offer | ({"stiffness": 2e6} if rng.random() < 0.2 else {})]


def _steel(rng: np.random.Generator, is_american: bool) -> Tables:
    rule = "aisc360" if is_american else "en1993"
    catalogues = AMERICAN if is_american else EUROPEAN
    catalogue = catalogues[rng.integers(len(catalogues))]
    family = {"shape": "tube", "diameter_to_thickness": int(rng.integers(15, 31))}
    material: Tables = {"grade": str(rng.choice(["S355", "S355", "S275", "S420"]))}
    if is_american:
        factor = {"resistance_factor": 0.9} if rng.random() < 0.6 else {"safety_factor": 1.67}
        material = {"grade": str(rng.choice(["A500 B", "A500 C"])), **factor}
    return {
        "units": {"length": "m", "force": "N"},
        "material": material,
        "section": {"catalogue": catalogue} if catalogue else family,
        "buckling": {"rule": rule, "length_factor": float(rng.choice([0.9, 1.0]))},
        "joints": {"rule": rule},
    }


def _spoil(tables: Tables, cause: str) -> None:
    (span, depth), deck = tables["nodes"]["grid"]["size"], tables["lateral_supports"][0]
    if cause == "one line of holds":
        tables["lateral_supports"] = [deck]
    elif cause == "too shallow":
        tables["nodes"]["grid"] |= {"size": [span, 0.1], "origin": [0, depth - 0.1]}
    elif cause == "overloaded":
        tables["loads"][0]["per_length"] = [0, -1e8]
    else:
        tables["section"] = {"catalogue": "IPE"}
    if cause != "one line of holds":
        tables["section"].setdefault("catalogue", "SHS")
        tables["section"] = {"catalogue": tables["section"]["catalogue"]}


def _in_inches(value: Any, scale: float = 1) -> Any:
    if isinstance(value, list):
        return [_in_inches(own, scale) for own in value]
    if isinstance(value, dict):
        scales = {key: (1e3 * LBF) ** -a * INCH**-b for key, (a, b) in POWERS.items()}
        return {key: _in_inches(own, scales.get(key, scale)) for key, own in value.items()}
    return value if scale == 1 else value * scale


def welded_design(seed: int) -> Tables:
    rng = np.random.default_rng([seed, 53])
    kind, is_american = kind_of(seed), rng.random() < 0.3
    tables, deck = _space(rng, kind)
    tables |= _actions(rng, kind, deck) | _steel(rng, is_american)
    tables["lateral_supports"] = _holds(rng, kind, deck)
    span = tables["nodes"]["grid"]["size"][0]
    design = tables["design"] = {"gravity": True}
    prices = tables["cost"] = {"member": float(rng.choice([20, 40, 80]))}

    def sometimes(table: Tables, chance: float, **values: Any) -> None:
        table |= values if rng.random() < chance else {}

    is_symmetric = kind not in ("cantilever", "monopitch", "duct")
    sometimes(design, 0.6 * is_symmetric, symmetry=[{"x": span / 2}])
    sometimes(tables["section"], 0.6, most_sections=int(rng.integers(3, 6)))
    sometimes(tables["buckling"], 0.7, max_slenderness=200)
    sometimes(prices, 0.8, paint=float(rng.choice([5, 10, 25])))
    sometimes(prices, 0.3, section=float(rng.choice([30, 100])))
    sometimes(prices, 0.3, mark=float(rng.choice([10, 30])))
    sometimes(prices, 0.3, stock_length=12.0)
    sometimes(prices, 0.2, steel=1.9)
    sometimes(tables, 0.25, chords=[{"line": deck["line"]}])
    limit = span / rng.uniform(
        *{"cantilever": (120, 250), "two-spans": (500, 900)}.get(kind, (250, 500))
    )
    service = {"service": {"usual": {"dead": 1, "live": 1}}}
    sometimes(tables, 0.6, **service, displacement_limits=[{"directions": "y", "limit": limit}])
    if cause := cause_of(seed):
        _spoil(tables, cause)
    if is_american:
        return _in_inches(tables) | {"units": {"length": "in", "force": "kip", "mass": "kg"}}
    return tables
