"""Places in a problem's tables, named as in messages: loads[2].force, nodes.grid.size[1]."""

import re
from collections.abc import Mapping
from typing import Any

from trusstopo.errors import InputError
from trusstopo.io.read.schema import key_name


def key_steps(key: str) -> list[Any]:
    """Split a key into names and indices, which count from 1 in the key and from 0 in the list."""
    if key.startswith(("combinations.", "service.")):  # the names in there are the user's own
        return key.split(".")
    table, _, rest = key.partition(".")
    if key_name(table) == "materials" and rest:  # such a name may hold dots too
        name, _, last = rest.rpartition(".")
        return ["materials", name.strip("\"'"), key_name(last)] if name else ["materials", last]
    return [
        int(part) - 1 if part.isdigit() else key_name(part)
        for part in re.findall(r"[^.\[\]]+", key)
    ]


def _material_steps(tables: dict[str, Any], key: str, value: Any) -> list[Any]:
    """Find a material in either letter case, and tell the dots of its name from that of a key."""
    names = {str(name).casefold(): name for name in tables.get("materials") or {}}
    whole = key.partition(".")[2].strip("\"'")
    is_whole = isinstance(value, Mapping) or whole.casefold() in names
    name, *last = [whole] if is_whole else key_steps(key)[1:]
    return ["materials", names.get(name.casefold(), name), *last]


def set_value(tables: dict[str, Any], key: str, value: Any) -> None:
    steps = key_steps(key)
    place: Any = tables
    try:
        if steps[1:] and steps[0] == "materials":
            steps = _material_steps(tables, key, value)
        if not steps or -1 in steps:
            raise IndexError
        for step in steps[:-1]:
            place = place.setdefault(step, {}) if isinstance(step, str) else place[step]
        if isinstance(place, dict) != isinstance(steps[-1], str):
            raise IndexError
        place[steps[-1]] = value
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        raise InputError(
            f"{key}: the problem has no such place; "
            "write keys like design.joint_cost or loads[1].force, from 1"
        ) from None
