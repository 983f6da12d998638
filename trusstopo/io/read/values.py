"""Readers of single values, each of which says what is wrong and how to mend it."""

import operator
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError, suggestion
from trusstopo.models.kinds import ALIASES, MODELS, named
from trusstopo.structure.grades import named_grade

Reader = Callable[[Any], Any]
R = TypeVar("R", bound=Reader)
Json = dict[str, Any]
ACCEPTED: dict[Reader, Json] = {}  # the JSON Schema of each reader's values
LARGEST = 1e100  # magnitude of a usable number, whose square is still finite
TOO_LARGE = f"has a coordinate that is too large to use; give a number below {LARGEST:g}"
MOST_FAULTS = 30
_BOUNDS = {"minimum": operator.ge, "exclusiveMinimum": operator.gt}
_BOUNDS |= {"maximum": operator.le, "exclusiveMaximum": operator.lt}
UNIT_SPELLINGS = {"lb": "lbf", "lbs": "lbf", "kips": "kip", "inch": "in", "inches": "in"}
UNIT_SPELLINGS |= {"foot": "ft", "feet": "ft", "metre": "m", "meter": "m", "newton": "N"}
UNIT_SPELLINGS |= {"°c": "C", "degc": "C", "°f": "F", "degf": "F"}


class Faults:
    def __init__(self, source: str) -> None:
        self.source = source
        self.found = list[str]()

    def add(self, key: str, text: str) -> None:
        self.found.append(": ".join(part for part in (self.source, key, text) if part))

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Note the input errors of a block under this key, and go on after it."""
        try:
            yield
        except InputError as error:
            for text in error.args:
                self.add(key, text)

    def raise_any(self) -> None:
        if (more := len(self.found) - MOST_FAULTS) > 0:
            raise InputError(*self.found[:MOST_FAULTS], f"and {more} more faults")
        if self.found:
            raise InputError(*self.found)


def accepts(**keywords: Any) -> Callable[[R], R]:
    """Record a reader's values in the keywords of JSON Schema."""

    def record(read: R) -> R:
        ACCEPTED[read] = keywords
        return read

    return record


def _array(items: Json, least: int, most: int | None = None) -> Json:
    schema = {"type": "array", "items": items, "minItems": least}
    return schema | {"maxItems": most} if most else schema


def _one_or_more(item: Json, least: int = 1, most: int | None = None) -> list[Json]:
    return [item, _array(item, least, most)]


def plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def shown(value: Any) -> str:
    text = repr(plain(value))
    return text if len(text) <= 60 else text[:57] + "..."


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or (
        isinstance(value, np.ndarray) and value.ndim > 0
    )


@accepts(type="number")
def number(value: Any) -> float:
    try:
        if isinstance(value, bool | np.bool_) or is_list(value):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{shown(value)} is not a number; write one such as 2.5 or 210e9"
        ) from None
    if not (result == 0 or 1 / LARGEST < abs(result) < LARGEST):
        raise InputError(
            f"{shown(value)} is not a finite number of usable size; give an ordinary value"
        )
    return result


@accepts(type="integer")
def whole(value: Any) -> int:
    if not (result := number(value)).is_integer():
        raise InputError(f"{shown(value)} is not a whole number; remove the fraction")
    return int(result)


def bounded(read: Reader, fault: str, **bounds: float) -> Reader:
    """Return a reader that refuses numbers outside these bounds, named as in JSON Schema."""

    @accepts(type=ACCEPTED[read]["type"], **bounds)
    def within(value: Any) -> float:
        result = read(value)
        if not all(_BOUNDS[name](result, bound) for name, bound in bounds.items()):
            raise InputError(f"{shown(value)} {fault}")
        return result

    return within


positive = bounded(number, "must be greater than zero; give its magnitude", exclusiveMinimum=0)
non_negative = bounded(number, "must not be negative; give zero or more", minimum=0)
share = bounded(number, "is out of range; give over 0 and up to 1", exclusiveMinimum=0, maximum=1)
count = bounded(whole, "must be 1 or more", minimum=1)
angle = bounded(
    number, "is out of range; give degrees from 0 to below 180", minimum=0, exclusiveMaximum=180
)
resistance_factor = bounded(
    positive,
    "would raise the resistance; give γ or Ω as safety_factor",
    exclusiveMinimum=0,
    maximum=1,
)
safety_factor = bounded(
    positive, "would raise the resistance; give φ as resistance_factor", minimum=1
)


@accepts(type=["string", "number"])
def text(value: Any) -> str:
    if not isinstance(value, str | int | float) or isinstance(value, bool):
        raise InputError(f"{shown(value)} is not text; put it in quotes")
    return str(value).encode(errors="replace").decode().strip()


@accepts(type=["string", "number"], minLength=1)
def label(value: Any) -> str:
    """Read a name, and put it on one line."""
    if not (result := re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text(value)).strip()):
        raise InputError("the name is empty; give one or leave the key out")
    return result


@accepts(type="string", minLength=1)
def path(value: Any) -> str:
    return os.fspath(value) if isinstance(value, os.PathLike) else label(value)


@accepts(anyOf=_one_or_more({"type": "string", "pattern": "^[xyzXYZ, ]+$"}))
def letters(value: Any) -> str:
    joined = "".join(map(text, value)) if is_list(value) else text(value)
    result = re.sub(r"[\s,]", "", joined.lower())
    if not result or set(result) - set("xyz"):
        raise InputError(f'{shown(value)} is not a choice of axes; use letters of "xyz"')
    return result


def word(*choices: str) -> Reader:
    @accepts(enum=list(choices))
    def read(value: Any) -> str:
        if (result := text(value).lower()) not in choices:
            raise InputError(f"{shown(value)} is unknown; {suggestion(result, choices)}")
        return result

    return read


def vector_of(read: Reader) -> Reader:
    @accepts(**_array(ACCEPTED[read], 2, 3))
    def vector(value: Any) -> list:
        if not is_list(value) or len(value) not in (2, 3) or any(map(is_list, value)):
            raise InputError(f"{shown(value)} is not a vector; give 2 or 3 numbers, as [x, y]")
        return [read(item) for item in value]

    return vector


@accepts(anyOf=_one_or_more(ACCEPTED[count]))
def numbering(value: Any) -> Array:
    items = value if is_list(value) else [value]
    if len(items) == 0:
        raise InputError("the list is empty; give at least one number")
    return np.array([whole(item) for item in items], float)


@accepts(anyOf=_one_or_more(ACCEPTED[number], 2, 2))
def interval(value: Any) -> list[float]:
    ends = [number(end) for end in value] if is_list(value) else [number(value)] * 2
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InputError(f"{shown(value)} is not a range; give a value or [low, high]")
    return ends


def rows(widths: tuple[int, ...], read: Reader = number, least: int = 1) -> Reader:
    @accepts(**_array(_array(ACCEPTED[read], min(widths), max(widths)), least))
    def table(value: Any) -> Array:
        if not is_list(value) or len(value) < least:
            raise InputError(
                f"{shown(value)} is not a list of {least} or more rows; write [[...], [...]]"
            )
        with suppress(ValueError):  # the fast way, for a table without faults
            result = np.array(value)
            numeric = result.dtype.kind in "iuf" and result.ndim == 2 and result.shape[1] in widths
            is_usable = numeric and (np.abs(result) < LARGEST).all()
            if is_usable and (read is number or (result % 1 == 0).all()):
                return result.astype(float)
        faults = Faults("")
        cleaned = []
        first = len(value[0]) if is_list(value[0]) and len(value[0]) in widths else widths[0]
        for k, row in enumerate(value):
            with faults.at(f"row {k + 1}"):
                if not is_list(row) or len(row) != first:
                    raise InputError(f"{shown(row)} is not {first} numbers; make all rows alike")
                cleaned.append([read(item) for item in row])
        faults.raise_any()
        return np.array(cleaned, float)

    return table


def or_path(read: Reader) -> Reader:
    @accepts(**ACCEPTED[read] | {"type": ["array", "string"]})
    def either(value: Any) -> Any:
        return path(value) if isinstance(value, str | os.PathLike) else read(value)

    return either


vector = vector_of(number)
points = rows((2, 3), least=2)
pairs = rows((2,), whole)
polygon = rows((2,), least=3)
_FACTORS = {"type": "object", "additionalProperties": ACCEPTED[number], "minProperties": 1}


@accepts(type="array", items=ACCEPTED[polygon])
def polygons(value: Any) -> list[Array]:
    if not is_list(value):
        raise InputError(f"{shown(value)} is not a list of polygons; write [[[x, y], ...], ...]")
    faults = Faults("")
    found = []
    for k, corners in enumerate(value):
        with faults.at(f"polygon {k + 1}"):
            found.append(polygon(corners))
    faults.raise_any()
    return found


@accepts(type="object", additionalProperties=_FACTORS)
def combinations(value: Any) -> dict[str, dict[str, float]]:
    faults = Faults("")
    found = {}
    if not isinstance(value, Mapping):
        raise InputError(f"{shown(value)} is not a table; write name = {{ case = factor }}")
    for name, factors in value.items():
        with faults.at(str(name)):
            if not isinstance(factors, Mapping) or not factors:
                raise InputError(
                    f"{shown(factors)} is not a combination; write {{ case = factor }}"
                )
            found[label(name)] = {label(case): number(factor) for case, factor in factors.items()}
    faults.raise_any()
    return found


@accepts(type="boolean")
def truth(value: Any) -> bool:
    if (written := str(value).strip().lower()) not in ("true", "false"):
        raise InputError(f"{shown(value)} is not true or false; write one of those")
    return written == "true"


@accepts(**ACCEPTED[vector] | {"type": ["array", "boolean"]})
def gravity(value: Any) -> list[float] | bool:
    if is_list(value):
        return vector(value)
    with suppress(InputError):
        return truth(value)
    raise InputError(f"{shown(value)} is not a vector; give one such as [0, -9.81], or true")


@accepts(**_FACTORS | {"additionalProperties": ACCEPTED[non_negative]})
def case_shares(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping) or not value:
        raise InputError(f"{shown(value)} is not a table of cases; write {{ case = factor }}")
    shares = {label(case): non_negative(factor) for case, factor in value.items()}
    if len(set(map(str.casefold, shares))) < len(value):
        raise InputError("a case is given twice; keep one")
    return shares


@accepts(type="string", minLength=1)
def grade(value: Any) -> str:
    return named_grade(label(value))[0]


def list_of(read: Reader, least: int = 1) -> Reader:
    """A single value stands for a list of one."""

    @accepts(anyOf=_one_or_more(ACCEPTED[read], least))
    def items(value: Any) -> list:
        if is_list(value) and len(value) < least:
            raise InputError("the list is empty; give a value or leave the key out")
        return [read(item) for item in (value if is_list(value) else [value])]

    return items


def unit(*names: str) -> Reader:
    """Letter case counts only where it tells two units apart, as it does mN from MN."""

    @accepts(enum=list(names))
    def read(value: Any) -> str:
        given = UNIT_SPELLINGS.get(text(value).lower(), text(value))
        alike = [name for name in names if name.lower() == given.lower() and given != "mN"]
        if not alike:
            raise InputError(f"{shown(value)} is unknown; choose from {', '.join(names)}")
        return alike[0]

    return read


@accepts(type=["string", "integer"])
def node_label(value: Any) -> str:
    return value.strip() if isinstance(value, str) else str(whole(value))


@accepts(enum=[*MODELS, *map(int, ALIASES), *ALIASES])
def model(value: Any) -> str:
    return named(value).name
