"""Every new bar has one of the problem's sections, of at least its least area and wall."""

from collections.abc import Iterator

import numpy as np

from trusstopo.errors import InputError
from trusstopo.rules.rule import Form, LoadFreeRule, worst_bar
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss


class LeastArea(LoadFreeRule):
    key = "section.least_area"
    is_rechecked = False

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.stated.get(self.key, 0.0) > 0

    def restrict(self, ground: GroundStructure, form: Form) -> Form:
        return form._replace(least_area=ground.stated[self.key])

    def checks(self, truss: Truss) -> Iterator[Check]:
        least = truss.ground.stated[self.key] * truss.is_new
        check = worst_bar(truss, "least area", least, truss.areas, "area", self.key)
        yield check._replace(is_least=True)


class LeastWall(LoadFreeRule):
    """It is the nominal wall that counts, as it does when a section is ordered."""

    key = "section.least_wall"
    is_rechecked = False

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.stated.get(self.key, 0.0) > 0

    def require(self, ground: GroundStructure) -> None:
        least = ground.stated[self.key]
        for choice in ground.sections.with_least_wall(least).choices:
            sections = choice.catalogue or choice.of_areas(np.ones(1))
            if (is_unknown := np.isnan(sections.walls)).any():
                what = choice.words if choice.is_family else f"'{sections.names[is_unknown][0]}'"
                mend = "give a shape" if choice.is_family else "give the table its dimensions"
                cause = f"the walls of {what} are not known"
                raise InputError(f"{self.key}: {cause}; {mend}, or use least_area")
            if choice.usable is not None and not len(choice.usable.areas):
                row = sections.walls.argmax()
                wall = ground.units.after(f"{sections.walls[row]:.4g}", "length")
                raise InputError(
                    f"{self.key}: {least:g} leaves no section, as the thickest, "
                    f"{sections.names[row]}, has {wall}; lower it, or check its unit"
                )

    def restrict(self, ground: GroundStructure, form: Form) -> Form:
        return form._replace(least_wall=ground.stated[self.key])

    def checks(self, truss: Truss) -> Iterator[Check]:
        least = truss.ground.stated[self.key] * truss.is_new
        walls = np.nan_to_num(truss.sections.walls)  # one that is not known cannot pass
        check = worst_bar(truss, "least wall", least, walls, "length", self.key)
        yield check._replace(is_least=True)


class Listed(LoadFreeRule):
    key = "section.catalogue"
    is_rechecked = False

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.sections.combined is not None

    def faults(self, truss: Truss) -> Iterator[str]:
        catalogue = truss.ground.sections.combined
        assert catalogue is not None
        picks = np.full(len(truss.ids), -1) if truss.picks is None else truss.picks.clip(-1)
        is_listed = (picks >= 0) & truss.ground.sections.offered[truss.choices, picks]
        if truss.given_sections is None:
            is_listed &= catalogue.areas[picks] == truss.areas
        strange = truss.is_new & np.where(truss.has_catalogue, ~is_listed, picks >= 0)
        if strange.any():
            yield (
                f"bar {truss.numbers[strange][0]} has none of the listed sections; "
                "if it exists already, say so in [[groups]]"
            )


class Existing(LoadFreeRule):
    """A bar that exists already is the one that its group says. `Areas` sees to its area."""

    key = "groups"
    is_rechecked = False

    def is_stated(self, ground: GroundStructure) -> bool:
        return ground.sections.existing is not None

    def faults(self, truss: Truss) -> Iterator[str]:
        existing = truss.ground.sections.existing
        groups = truss.ground.properties.groups
        assert existing is not None and groups is not None
        rows = groups.section[truss.ids]
        is_known = (rows >= 0) & (existing.shapes[rows] != Shape.AREA_ONLY)
        if (is_stiffer := is_known & (truss.sections.inertias > existing.inertias[rows])).any():
            bar = is_stiffer.argmax()
            yield (
                f"groups: bar {truss.numbers[bar]} exists as {existing.names[rows[bar]]}, "
                "and the truss gives it more inertia"
            )
