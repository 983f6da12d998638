"""Split text such as "210 GPa" or "20 ft 6 in" into its number and its unit."""

import re
from typing import Any

import numpy as np

from trusstopo.errors import InputError
from trusstopo.io.read.values import is_list

LONGEST = 80  # characters
PATTERN = r"^\s*[-+−]?\.?[0-9].*[^0-9.,\s]"  # what an editor takes for such a text
_TYPED = str.maketrans("−–′’″”×⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--''\"\"x-0123456789")
_FRACTION = r"(?:(\d+)[ -])?(\d+)/(\d+)"
_DECIMAL = r"(\d{1,3}(?: \d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(?:(?:[eE]| ?[x*·] ?10\^)([-+]?\d+))?"
_NUMBER = re.compile(f"{_FRACTION}|{_DECIMAL}", re.ASCII)
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:ft\.?|feet|foot|') ?-? ?(\d.*)", re.ASCII | re.IGNORECASE)
_INCHES = ("in", "in.", "inch", "inches", '"')


def has_quantity(value: Any) -> bool:
    """Tell whether a value holds any text that starts as a number does, and is none."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        return False
    if is_list(value):
        return any(map(has_quantity, value))
    if not (isinstance(value, str) and re.match(r"\s*[-+−–]? ?[.,]?\d", value)):
        return False
    try:
        float(value)
    except ValueError:
        return True
    return False


def _without_separators(digits: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        both = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise InputError(f"has a comma that may mark thousands or decimals; write {both}")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if len(re.findall("[.,]", digits)) > 1 or digits.endswith(","):
        raise InputError("has separators that are not clear; write the number as 1234.5")
    return digits.replace(",", ".").replace(" ", "")


def _unsigned(text: str) -> tuple[float, str]:
    if not (found := _NUMBER.match(text)):
        raise InputError("does not start with a number")
    whole, above, below, digits, exponent = found.groups()
    unit = text[found.end() :].strip()
    if digits:
        return float(f"{_without_separators(digits)}e{exponent or 0}"), unit
    if not int(below) or (whole and int(above) >= int(below)):
        raise InputError("has a fraction that is not clear; write it as 3/8 or 1 1/2")
    return int(whole or 0) + int(above) / int(below), unit


def split(text: str) -> tuple[float, str]:
    """Return the number and the unit. The words of an error follow the text in a message."""
    if len(text) > LONGEST:
        raise InputError("is too long for a number and its unit")
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text).translate(_TYPED).replace("**", "^")
    text = " ".join(text.split())
    sign = -1 if text.startswith("-") else 1
    text = re.sub("^[-+] ?", "", text)
    if both := _FEET_AND_INCHES.fullmatch(text):
        inches, unit = _unsigned(both[2])
        if unit.lower() not in _INCHES or inches >= 12:
            raise InputError('is not clear as feet and inches; write them as "20 ft 6 in"')
        return sign * (12 * int(both[1]) + inches), "in"
    number, unit = _unsigned(text)
    return sign * number, unit
