"""Places in a problem's tables, named as in messages: loads[2].force, nodes.grid.size[1]."""

import re
from typing import Any

from trusstopo.errors import InputError
from trusstopo.io.read.schema import key_name


def key_steps(key: str) -> list[Any]:
    """Split a key into names and indices, which count from 1 in the key and from 0 in the list."""
    if key.startswith(("combinations.", "service.")):  # the names in there are the user's own
        return key.split(".")
    return [
        int(part) - 1 if part.isdigit() else key_name(part)
        for part in re.findall(r"[^.\[\]]+", key)
    ]


def set_value(tables: dict[str, Any], key: str, value: Any) -> None:
    steps = key_steps(key)
    place: Any = tables
    try:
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
