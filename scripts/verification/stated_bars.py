"""Each bar of a truss with its group, section and material, and what it resists."""

import math
from functools import cached_property
from typing import Any

from verification import shapes
from verification.catalogues import AMERICAN, EUROPEAN, look_up
from verification.shapes import Section
from verification.stated_materials import material_of
from verification.stated_units import unit
from verification.strut_judge import Strut, resistance, resistance_at

Tables = dict[str, Any]


def _of_family(section: Tables, area: float) -> Section:
    if "inertia_factor" in section:
        return Section("unknown", area, *[section["inertia_factor"] * area**2] * 2)
    ratio = section.get("diameter_to_thickness", 2)
    outer = math.sqrt(area * ratio**2 / (math.pi * (ratio - 1)))
    return shapes.tube(outer, outer / ratio, "a") if ratio > 2 else shapes.rod(outer)


class Bar:
    def __init__(
        self, tables: Tables, group: Tables, name: str, area: float, length: float, is_plane: bool
    ) -> None:
        self.tables = tables
        self.group = group
        self.length = length
        self.is_plane = is_plane
        self.exists = "section" in group or "area" in group
        self.catalogue = self.setting("section", "catalogue")
        self.is_stranger = False
        self.section = self._section(name, area)
        self.material = material_of(tables, group, self.section.thickest)

    def setting(self, table: str, key: str, default: Any = None) -> Any:
        return self.group.get(key, self.tables.get(table, {}).get(key, default))

    def _section(self, name: str, area: float) -> Section:
        group = self.group
        if "inertia" in group:
            return Section("unknown", group["area"], group["inertia"], group["inertia"])
        if not self.catalogue and "section" not in group:
            return _of_family(self.tables.get("section", {}), group.get("area", area))
        name = group.get("section", name).partition(" (")[0]
        length = self.tables.get("units", {}).get("length", "m")
        found = look_up(name, self.catalogue or [], length)
        self.is_stranger = not found and not self.exists
        found = found or look_up(name, [*EUROPEAN, *AMERICAN], length)
        assert found, f"no catalogue has {name}"
        return found.worn(group["area"]) if "area" in group else found

    def stances(self) -> list[Strut]:
        """Each way in which it may stand."""
        own = self.section
        within = self.setting("buckling", "length_factor", 1)
        across = self.setting("buckling", "lateral_length_factor", within)
        if not self.is_plane:
            ways, across = [False], within
        elif "turned" in self.group:
            ways = [self.group["turned"]]
        elif self.exists:
            ways = [False, True]
        else:
            ways = [own.shape in ("box", "I", "flat") and across >= within]
        lengths = within * self.length, across * self.length
        steel = self.material.young, self.material.compression
        return [
            Strut(own, *steel, self.length, *lengths[:: -1 if way else 1], way, self.is_plane)
            for way in ways
        ]

    def in_tension(self) -> float:
        own = self.material
        gross = own.factor * own.tension
        rule = self.setting("buckling", "rule")
        if own.ultimate and rule == "aisc360":
            net = own.ultimate * (0.5 if own.factor <= 1 / 1.5 else 0.75)
        else:
            net = 0.9 * own.ultimate / 1.25 if own.ultimate and rule == "en1993" else gross
        return self.section.area * min(gross, net * self.setting("section", "net_factor", math.inf))

    @cached_property
    def stance(self) -> Strut:
        """The way in which it stands, or upright if it exists and that is not stated."""
        return self.stances()[0]

    @cached_property
    def megapascal(self) -> float:
        has_units = "force" in self.tables.get("units", {})
        return unit(self.tables, "MPa") if has_units else self.material.young / 210_000

    def as_strut(self) -> float:
        rule, curve = self.setting("buckling", "rule", "euler"), self.setting("buckling", "curve")
        least = min(resistance(way, rule, self.megapascal, curve) for way in self.stances())
        return self.material.strut_factor * least

    def inertia(self, sideways: bool) -> float:
        """Against bending out of a plane truss's plane, or in it."""
        return self.section.ix if sideways == self.stance.is_turned else self.section.iy

    def euler_load(self, sideways: bool) -> float:
        own = self.stance
        length = own.about_x if sideways == own.is_turned else own.about_y
        return own.euler(self.inertia(sideways), length)

    def buckling_at(self, euler: float, sideways: bool) -> float:
        """What it resists by its rule with this Euler load."""
        own_curve = self.section.curves[sideways != self.stance.is_turned]
        rule, curve = self.setting("buckling", "rule", "euler"), self.setting("buckling", "curve")
        nominal = resistance_at(self.stance, euler, rule, self.megapascal, curve or own_curve)
        return self.material.strut_factor * nominal

    def in_compression(self) -> float:
        own = self.material
        return min(self.as_strut(), own.factor * own.compression * self.section.area)
