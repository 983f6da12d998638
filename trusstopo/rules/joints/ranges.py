"""The ranges of validity that a bar's own section must keep to, in each part that it may play."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.aisc360 import joints as aisc_k
from trusstopo.codes.en1993 import joints as en_7
from trusstopo.rules.joints.tubes import Stock
from trusstopo.rules.rule import FAULTY
from trusstopo.structure.materials import Stance
from trusstopo.structure.unit_names import UnitNames


class Role(IntEnum):
    ON_ROUND = 0  # a brace, on such a chord
    ON_BOX = 1
    CHORD = 2
    CROSSED = 3  # the chord of a joint that acts as an X


class Limit(NamedTuple):
    """The demand may not exceed the capacity. One that has no measure is `FAULTY` against 1."""

    name: str
    demands: Array | float
    capacities: Array | float
    quantity: str = ""
    is_least: bool = False
    is_measured: bool = True


def uncovered(cause: str, is_faulty: Array) -> Limit:
    return Limit(cause, FAULTY * is_faulty, 1.0, is_measured=False)


def _slenderness(stock: Stock) -> Array:
    return np.maximum(stock.tubes.b, stock.tubes.h) / stock.tubes.t


def _common(stock: Stock, role: Role) -> Iterator[Limit]:
    b, h = stock.tubes.b, stock.tubes.h
    is_round = stock.tubes.is_round > 0
    yield uncovered("a bar that is no hollow section of known dimensions", ~stock.is_tube)
    is_unknown = (stock.struts.materials.stances == Stance.UNKNOWN) & (b != h)
    yield uncovered("a rectangular tube whose group does not say if it is turned", is_unknown)
    if role == Role.ON_ROUND:
        yield uncovered("a square or rectangular brace on a round chord", ~is_round)
    most = np.where(is_round, 40.0 if role == Role.CROSSED else 50.0, 35.0)
    yield Limit("width over wall", _slenderness(stock), most)
    yield Limit("longer side over shorter", np.maximum(b / h, h / b), 2.0)


def en1993(stock: Stock, units: UnitNames, role: Role, is_pushed: bool) -> Iterator[Limit]:
    """These are of 7.1.1, 7.1.2 and tables 7.1 and 7.8, with the classes of EN 1993-1-1."""
    yield from _common(stock, role)
    t, is_round = stock.tubes.t, stock.tubes.is_round > 0
    slenderness = _slenderness(stock)
    yield Limit("wall", en_7.THINNEST / units.metres, t, "length", is_least=True)
    yield Limit("yield stress", stock.highest_yields, en_7.STRONGEST / units.pascals, "stress")
    if role >= Role.CHORD:
        yield Limit("chord wall", t, en_7.THICKEST / units.metres, "length")
        yield Limit("chord diameter over wall", 10.0 * is_round, slenderness, is_least=True)
    squared = 235e6 / (stock.highest_yields * units.pascals)
    if is_pushed or role >= Role.CHORD:
        yield Limit("flat over wall, for class 2", (slenderness - 3) * ~is_round, 38 * squared**0.5)
    if is_pushed:
        number, most = (1, 50) if role == Role.ON_BOX else (2, 70)
        yield Limit(
            f"diameter over wall, for class {number}", slenderness * is_round, most * squared
        )


def aisc360(stock: Stock, units: UnitNames, role: Role, is_pushed: bool) -> Iterator[Limit]:
    """These are of tables K3.1A and K3.2A."""
    yield from _common(stock, role)
    f_y, materials = stock.highest_yields, stock.struts.materials
    yield Limit("yield stress", f_y, aisc_k.STRONGEST / units.pascals, "stress")
    ultimates = [
        each.ultimate if each.ultimate and each.grade != "A500 C" else np.inf
        for each in materials.records
    ]
    yield Limit(
        "yield over tensile strength", f_y / np.take(ultimates, materials.rows), aisc_k.YIELD_RATIO
    )
    if is_pushed and role < Role.CHORD:
        ratio = stock.tubes.young / f_y
        most = np.where(stock.tubes.is_round, 0.05 * ratio, 1.25 * np.sqrt(ratio))
        yield Limit("width over wall, in compression", _slenderness(stock), most)
