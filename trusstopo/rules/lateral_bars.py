"""What a bar gives to a grillage, and what buckling factor it needs of it as a strut."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules import thickness
from trusstopo.rules.standards import standard_of
from trusstopo.rules.strut_modes import Modes, as_struts
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.materials import Materials
from trusstopo.structure.orientation import lateral_inertias
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Shape

SHEAR = 1 / 2.6  # G / E
FLAT = 1 / 240  # I / A² of a flat of 20 to 1, which stands for a bar known only by its area
SLENDERNESSES = np.exp(np.linspace(6, -4, 501))  # at which a strut curve is sampled, 1 among them
STEPS = 256  # of its inverse


def rigidities(materials: Materials, sections: Sections) -> tuple[Array, Array]:
    """Return E I and G J. A torsion constant that is not known is 0."""
    inertias = lateral_inertias(materials, sections)
    inertias = np.where(sections.shapes == Shape.AREA_ONLY, FLAT * sections.areas**2, inertias)
    torsion = np.nan_to_num(sections.properties.torsion)
    return materials.moduli * inertias, SHEAR * materials.moduli * torsion


def resistances(
    ground: GroundStructure, materials: Materials, sections: Sections, euler_loads: Array
) -> Array:
    """Return those of struts with these Euler loads, or 0 for one that the rule does not cover.
    The mode twists them too, so each takes the curve of its weak axis."""
    standard = standard_of(ground)
    strut = as_struts(ground, materials, sections, np.ones(1))
    modes = Modes(euler_loads)
    areas = standard.effective_shares(strut, modes) * sections.areas
    with np.errstate(divide="ignore", invalid="ignore"):
        found = materials.strut_factors * standard.resistances(strut, modes, areas)
    return np.nan_to_num(found) * (thickness.kept_shares(materials, sections)[0] > 0)


class Needs(NamedTuple):
    """The strut curves of some sections, inverted. Each has the resistance of a stocky strut, and
    1 / α in even steps of the root of its force over that."""

    plateaus: Array
    inverses: Array  # (sections, STEPS + 2), where the last repeats

    @classmethod
    def of(cls, ground: GroundStructure, materials: Materials, sections: Sections) -> "Needs":
        yields = as_struts(ground, materials, sections, np.ones(1)).yields
        loads = np.nan_to_num(yields * sections.areas) / SLENDERNESSES[:, None] ** 2
        resisted = np.maximum.accumulate(resistances(ground, materials, sections, loads))
        steps = np.arange(STEPS + 2) / STEPS
        inverses = np.ones((len(sections.areas), len(steps)))
        for row in np.flatnonzero(resisted[-1]):
            rising = slice((resisted[:, row] >= (1 - 1e-12) * resisted[-1, row]).argmax() + 1)
            pushes = resisted[rising, row]
            inverses[row] = np.interp(
                steps, np.sqrt(pushes / pushes[-1]), pushes / loads[rising, row]
            )
        return cls(np.maximum(resisted[-1], 1e-100), inverses)

    def factors(self, rows: Array, pushes: Array) -> tuple[Array, Array]:
        """Return the α that the struts along the last axis need together, and the greatest share
        of its plateau that one takes. Above 1, no α is enough."""
        shares = pushes / self.plateaus[rows]
        places = STEPS * np.sqrt(np.fmin(shares, 1.0))
        steps = places.astype(int)
        flat = rows * (STEPS + 2) + steps
        below = self.inverses.take(flat)
        inverses = below + (places - steps) * (self.inverses.take(flat + 1) - below)
        return 1 / np.where(pushes > 0, inverses, np.inf).min(axis=-1), shares.max(axis=-1)
