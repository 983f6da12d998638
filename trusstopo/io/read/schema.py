"""The keys of a problem and the form of each value. Every fault is collected."""

import re
from collections.abc import Mapping
from typing import Any

from trusstopo.codes.en1993.compression import CURVES
from trusstopo.errors import suggestion
from trusstopo.io.read.values import (
    Faults,
    angle,
    combinations,
    count,
    interval,
    is_list,
    label,
    letters,
    list_of,
    node_label,
    non_negative,
    number,
    numbering,
    or_path,
    path,
    polygons,
    positive,
    resistance_factor,
    rows,
    safety_factor,
    shown,
    text,
    truth,
    unit,
    vector_of,
    whole,
    word,
)
from trusstopo.models.kinds import named
from trusstopo.rules.standards import STANDARDS
from trusstopo.structure.unit_names import METRES, NEWTONS

vector = vector_of(number)
points = rows((2, 3), least=2)
SELECTORS = {
    "nodes": numbering,
    "labels": list_of(node_label),
    "at": vector,
    "where": dict.fromkeys("xyz", interval),
    "set": label,
    "line": points,
    "polygon": rows((2, 3), least=3),
}
SELECTION = SELECTORS | {"divisions": count}
SELECTING = ("supports", "loads", "displacement_limits", "masses")  # the tables that have one
LOAD_SIZES = ("force", "total", "per_length", "per_area")
LIMITS = {"tension": positive, "compression": positive}
FACTORS = {"resistance_factor": resistance_factor, "safety_factor": safety_factor}
SHAPE_KEYS = {
    "box": ("min", "max"),
    "rectangle": ("min", "max"),
    "sphere": ("center", "radius"),
    "disc": ("center", "radius"),
    "circle": ("center", "radius"),
    "cylinder": ("start", "end", "radius"),
}
# What only `design` honours. A rule finds its value under this key in the ground's `stated`.
DESIGN_RULES: dict[str, dict[str, Any]] = {
    "section": {
        "areas": list_of(positive),
        "catalogue": path,
        "least_area": non_negative,
        "most_sections": count,
    },
    "buckling": {
        "rule": word(*STANDARDS),
        "curve": word(*CURVES),
        "length_factor": positive,
        "max_slenderness": positive,
        "global": non_negative,
        **FACTORS,
    },
    "design": {
        "keep": lambda value: (
            [] if is_list(value) and not len(value) else list_of(word("bars", "joints"))(value)
        ),
        "most_bars": count,
        "min_angle": angle,
        "crossings": truth,
        "min_frequency": list_of(non_negative),
    },
}
_MOMENT = (
    "a pin-jointed truss takes no moment; state it as two equal and opposite forces at two nodes, "
    "each the moment over the distance between their lines"
)
ADVICE = dict.fromkeys(("moment", "moments", "torque", "couple", "mx", "my", "mz"), _MOMENT)

# A dict is a table, a list is a list of such tables, and a function reads one value.
SCHEMA: dict[str, Any] = {
    "name": label,
    "description": text,
    "nodes": {
        "grid": {"size": vector_of(non_negative), "divisions": vector_of(whole), "origin": vector},
        "points": or_path(points),
        "extra": rows((2, 3)),
        "mesh": path,
        "tolerance": positive,
    },
    "domain": {
        "outline": or_path(rows((2,), least=3)),
        "solid": path,
        "holes": polygons,
        "keep_out": [
            {"shape": word(*SHAPE_KEYS), "radius": positive}
            | dict.fromkeys(("min", "max", "center", "start", "end"), vector)
        ],
    },
    "bars": {
        "pairs": or_path(rows((2,), whole)),
        "min_length": non_negative,
        "max_length": positive,
    },
    "material": {"young": positive, **LIMITS, **FACTORS, "density": positive},
    "section": {
        "shape": word("round", "tube"),
        "diameter_to_thickness": positive,
        "inertia_factor": positive,
        **DESIGN_RULES["section"],
    },
    "buckling": DESIGN_RULES["buckling"],
    "supports": [SELECTION | {"fix": letters, "normal": vector}],
    "loads": [
        SELECTION
        | dict.fromkeys(LOAD_SIZES, vector)
        | {"case": label, "projected": truth, "placement": word("all", "each", "any")}
    ],
    "combinations": combinations,
    "service": combinations,
    "groups": [
        {
            "bars": numbering,
            **LIMITS,
            "compression": non_negative,
            "linked": truth,
            "area": positive,
            "section": label,
            "inertia": positive,
        }
    ],
    "displacement_limits": [
        SELECTION | {"directions": letters, "limit": positive, "cases": list_of(label)}
    ],
    "masses": [SELECTION | {"mass": non_negative}],
    "chords": [{"line": points}],
    "units": {"length": unit(*METRES), "force": unit(*NEWTONS), "mass": label},
    "design": {
        "model": lambda word: named(word).name,
        "volume": positive,
        "symmetry": [dict.fromkeys("xyz", number)],
        "min_area": non_negative,
        "max_area": positive,
        "gravity": vector,
        "joint_cost": non_negative,
        "mirror_loads": truth,
        **DESIGN_RULES["design"],
    },
}


class Faulty:
    """Stands for a value whose fault has been noted, so that no second fault follows from it."""


def key_name(key: Any) -> str:
    return re.sub(r"[\s-]+", "_", str(key).strip().lower())


def _mend(name: str, known: Mapping[str, Any]) -> str:
    homes = [table for table, keys in SCHEMA.items() if isinstance(keys, dict) and name in keys]
    if name in ADVICE:
        return ADVICE[name]
    return f"it belongs in [{homes[0]}]" if homes else suggestion(name, known)


def clean(value: Any, form: Any, key: str, faults: Faults) -> Any:
    """The value in its plain form: known keys in lower case, numbers as numbers."""
    if isinstance(form, list):
        items = [value] if isinstance(value, Mapping) else value
        if is_list(items):
            tables = [
                clean(item, form[0], f"{key}[{k + 1}]", faults) for k, item in enumerate(items)
            ]
            return [{"": Faulty} if table is Faulty else table for table in tables]
    elif not isinstance(form, dict):
        with faults.at(key):
            return form(value)
        return Faulty
    elif isinstance(value, Mapping):
        table: dict[str, Any] = {}
        for given, item in value.items():
            name = key_name(given)
            place = f"{key}.{given}".lstrip(".")
            if name not in form:
                faults.add(place, f"unknown key; {_mend(name, form)}")
                table[""] = Faulty
            elif name in table:
                faults.add(place, "given twice; keep one")
            elif item is not None:
                table[name] = clean(item, form[name], place, faults)
        return table
    faults.add(key, f"{shown(value)} is not a table; write it with keys, as {{ key = value }}")
    return Faulty


def is_sound(value: Any) -> bool:
    """Whether a cleaned value has no fault anywhere in it."""
    if isinstance(value, dict):
        return all(map(is_sound, value.values()))
    return all(map(is_sound, value)) if isinstance(value, list) else value is not Faulty
