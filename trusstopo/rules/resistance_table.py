"""A bar rule's resistances for each material and section, at lengths in a geometric series."""

from collections.abc import Callable

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.sections import Sections

Resistances = tuple[Array | float, Array | float]
Resisting = Callable[[GroundStructure, Materials, Sections, Array], Resistances]
COUNT = 256  # of the lengths
SHORTEST, LONGEST = 2e-3, 1.8  # of the model's size
STEP = np.log(LONGEST / SHORTEST) / (COUNT - 1)
VAST = 1e60  # stands for an infinite resistance, and its inverse for none


class ResistanceTable:
    def __init__(self, ground: GroundStructure, catalogue: Sections, resisting: Resisting) -> None:
        records = ground.properties.materials
        self.shortest = SHORTEST * ground.size
        self.sections = len(catalogue.areas)
        rows, picks, places = np.indices((len(records), self.sections, COUNT)).reshape(3, -1)
        lengths = self.shortest * np.exp(STEP * places)
        both = resisting(ground, Materials(records, rows), catalogue.part(picks), lengths)
        found = np.nan_to_num(np.broadcast_arrays(*both, rows)[:2]).clip(1 / VAST, VAST)
        self.senses = np.flatnonzero((found < VAST).any(axis=1))
        self.inverses = 1 / found[self.senses, ::COUNT]
        self.by_length = -np.log(found[self.senses])
        self.has_length = bool(np.ptp(self.by_length.reshape(-1, COUNT), axis=1).any())

    def utilisations(self, demands: Array, rows: Array, picks: Array, lengths: Array) -> Array:
        """Return a row for each of tension and compression that the rule limits."""
        entries = rows * self.sections + picks
        demands = demands[self.senses]
        if not self.has_length:
            return demands * self.inverses[:, entries]
        places: Array = (np.log(lengths / self.shortest) / STEP).clip(0, COUNT - 1.001)
        below = np.fmax(places, 0).astype(int)  # a length may be NaN
        entries = entries * COUNT + below
        low, high = self.by_length[:, entries], self.by_length[:, entries + 1]
        return demands * np.exp(low + (places - below) * (high - low))
