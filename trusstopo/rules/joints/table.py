"""All that follows for the joints from a catalogue and a problem, worked out once."""

from itertools import product

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules.batch import Batch
from trusstopo.rules.joints.ranges import Limit, Role
from trusstopo.rules.joints.standards import joint_standard
from trusstopo.rules.joints.tubes import Tubes, stock_of
from trusstopo.structure.chords import ranking_of
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.sections import Sections


class Table:
    """A `kind` is a section in a material. A `part` is twice a `Role`, plus 1 in compression."""

    def __init__(self, ground: GroundStructure, catalogue: Sections) -> None:
        self.standard = standard = joint_standard(ground)
        self.stock = stock = stock_of(ground, catalogue)
        tubes = stock.tubes._replace(reduction=standard.reductions(stock, ground.units.pascals))
        self._columns = np.array(tubes)
        self.widths = np.maximum(tubes.b, tubes.h)
        self.inertias = tubes.modulus * tubes.h / 2
        self.ranks = ranking_of(ground, catalogue).ranks.ravel()
        yields = stock.struts.yields
        self.squash_loads = yields * tubes.area * stock.struts.materials.strut_factors
        self.slenderness = np.sqrt(yields * tubes.area / stock.struts.euler_load)  # over the length
        self.bending_resistances = standard.bending_resistances(stock)
        self._limits = [
            list(standard.limits(stock, ground.units, role, is_pushed))
            for role, is_pushed in product(Role, (False, True))
        ]
        shares = [
            np.array([each.demands / each.capacities for each in part]) for part in self._limits
        ]
        self._worst = np.array([np.argmax(part, axis=0) for part in shares])
        self.range_shares = np.array([np.max(part, axis=0) for part in shares])

    def tubes(self, kinds: Array) -> Tubes:
        return Tubes(*self._columns.take(kinds, axis=1))

    def weaker(self, kinds: Array, others: Array) -> Tubes:
        """Return for each pair the tube that has the worse of each property."""
        if np.array_equal(kinds, others):
            return self.tubes(kinds)
        one, other = self.tubes(kinds), self.tubes(others)
        return Tubes(*np.minimum(one, other))._replace(alpha=np.maximum(one.alpha, other.alpha))

    def worst_limit(self, part: int, kind: int) -> Limit:
        limit = self._limits[part][self._worst[part, kind]]
        demands, capacities = np.broadcast_arrays(limit.demands, limit.capacities)
        return limit._replace(demands=demands[kind], capacities=capacities[kind])


def table_of(batch: Batch) -> Table:
    return batch.table("joints", Table)


def first_kinds(batch: Batch) -> Array:
    """Return the kind that each bar would be with the catalogue's first section."""
    return batch.layout.materials.rows * len(batch.catalogue.areas)
