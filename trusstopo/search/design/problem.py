"""What a problem asks of a design, and what it leaves to the search."""

from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, components, largest, locate, norms
from trusstopo.models.kinds import Model
from trusstopo.rules.rule import Form
from trusstopo.rules.terms import Allowance, MoveLimits
from trusstopo.search.design import placement
from trusstopo.search.design.settings import Settings
from trusstopo.search.space import SLIDING, DesignSpace
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.loading import LoadPattern, pattern_name
from trusstopo.structure.sections import AvailableSections
from trusstopo.structure.segments import Segments
from trusstopo.structure.shapes import Section, Shape
from trusstopo.structure.symmetry import reflect, shared_bounds
from trusstopo.structure.truss import Plane, Truss


class DesignProblem:
    """`original` is the problem as it was given. `ground` is what the search works to: it lacks the
    loads that the supports take whole, and has a family of sections even beside a catalogue."""

    def __init__(self, original: GroundStructure, model: Model, settings: Settings) -> None:
        loading = original.loading
        carried = np.abs(original.free_loads).max(axis=(0, 2)) > 1e-14 * largest(original.loads)
        for switches in loading.switches.values():
            carried[switches.nodes] = True
        self.original = original
        self.model = model
        self.settings = settings
        self.ground = ground = replace(
            original, loading=replace(loading, forces=loading.forces * carried[:, None])
        )
        self.rules = model.stated(ground)
        self.form = Form()
        self.allowance = Allowance()
        for rule in self.rules:
            self.form = rule.restrict(ground, self.form)
            self.allowance = rule.first_allowance(ground, self.allowance)
        sections = ground.sections.with_least_wall(self.form.least_wall)
        self.ground = ground = replace(ground, sections=sections)
        self.penalty = settings.penalty
        self.is_listed = isinstance(ground.candidates, ListedBars)
        self.keeps_bars = ground.keeps("bars")
        self.keeps_joints = ground.keeps("joints")
        is_fixed = self.is_listed or self.keeps_joints
        self.gap = ground.domain.margin if is_fixed else settings.gap * ground.size
        self.tree = KDTree(ground.nodes)
        self.chords = Segments(ground, self.form.chords)
        has_mass = ground.masses is not None and (ground.masses > 0) & ~ground.restraints.anchored
        self.loaded = carried | has_mass
        self.is_limited = np.zeros(len(carried), bool)  # by a limit on that very node
        if loading.limits is not None:
            self.is_limited = np.isfinite(loading.limits.named).max(axis=(0, 2))
        needed = self._needed()
        self.must_be_limited = needed & self.is_limited
        self.needed = self._mirrored(
            needed if self.keeps_bars else placement.with_limited_nodes(ground, needed)
        )
        self.space = DesignSpace(ground, self.needed | self.is_limited | self.keeps_joints)
        self.on_nodes = is_fixed or self.space.on_shell
        self.planes = tuple((mirror.axis, mirror.position) for mirror in ground.mirrors)
        usual = settings.usual_bars_2d if ground.axes == 2 else settings.usual_bars_3d
        self.most_bars = self.form.most_bars
        if self.most_bars == np.inf and not self.is_listed:
            self.most_bars = max(usual, 2.5 * ground.axes * self.needed.sum())
        self.catalogue = ground.sections.combined
        self.has_family = ground.sections.catalogue is None  # of any area, for some of the bars
        self.is_discrete = bool(self.catalogue or self.form.most_sections)
        self.typical_area = self._typical_area()
        self.area_ranges = np.array([self._area_range(each) for each in ground.sections.choices])
        self.least_area = float(self.area_ranges.min())
        self.existing_picks = self._existing_picks()
        first, *others = (self._with_family(k) for k in range(len(ground.sections.choices)))
        self.ground = replace(ground, sections=replace(first, of_groups=tuple(others)))

    def _needed(self) -> Array:
        """Tell which nodes must be joints."""
        ground = self.ground
        needed = self.loaded.copy()
        needed[self.tree.query(self.chords.ends.reshape(-1, ground.axes))[1]] = True
        needed[self.given_bars] = True
        if not self.keeps_bars:
            needed |= placement.named_by_limits(ground, self.is_listed)
        return self._mirrored(needed)

    def _mirrored(self, chosen: Array) -> Array:
        for mirror in self.ground.mirrors:
            chosen = chosen | chosen[mirror.image]
        return chosen

    @property
    def given_bars(self) -> Array:
        """Every design has these bars."""
        candidates = self.ground.candidates
        groups = self.ground.properties.groups
        if self.keeps_bars:
            return candidates.ends(candidates.all())
        return candidates.ends(
            np.zeros(0, int) if groups is None else np.flatnonzero(groups.area > 0)
        )

    def _typical_area(self, choice: int | None = None) -> float:
        """Return it for the strongest of all the bars, or of those with this choice of sections."""
        ground = self.ground
        ids = ground.properties.sample_ids
        if (chosen := ground.properties.choices_of(ids) == choice).any():
            ids = ids[chosen]
        force = largest(norms(ground.free_loads).sum(axis=1))
        stress = ground.properties.limits(ids)[0].max()
        if force > 0 and stress > 0:
            return force / stress
        return self.form.least_area * 30 or (ground.size / 300) ** 2

    def _area_range(self, sections: AvailableSections) -> tuple[float, float]:
        least, most = sections.area_range
        least = max(least, self.form.least_area)
        if least or self.ground.properties.keeps_all:
            return least, most
        thinnest = self.settings.thinnest_listed if self.is_listed else self.settings.thinnest
        return thinnest * self.typical_area, np.inf

    def _with_family(self, choice: int) -> AvailableSections:
        """Give a catalogue the power law that best fits its useful sections."""
        sections = self.ground.sections.choices[choice]
        if sections.usable is None or sections.is_family:
            return sections
        best = sections.usable.part(sections.usable.efficient)
        useful = slice(max(4, int(np.searchsorted(best.areas, 3 * self._typical_area(choice)))))
        areas, inertias = np.log([best.areas[useful], best.inertias[useful]])
        power = float(np.clip(np.polyfit(areas, inertias, 1)[0], 1.5, 3)) if len(areas) > 1 else 2.0
        factor = float(np.exp(np.mean(inertias - power * areas)))
        typical = Section("", 1.0, factor, Shape.UNKNOWN, int(np.bincount(best.curves).argmax()))
        return replace(sections, inertia_factor=factor, ratio=None, power=power, typical=typical)

    def _existing_picks(self) -> Array:
        """Return the row in the catalogue of each listed bar that exists already, or -1."""
        properties = self.ground.properties
        existing = self.ground.sections.existing
        picks = np.full(len(properties.sample_ids), -1)
        if self.catalogue is None or properties.groups is None:
            return picks
        if existing is not None:
            rows = np.array([self.catalogue.row(name) for name in existing.names])
            picks = np.append(rows, -1)[properties.groups.section]
        by_area = locate(properties.groups.area, self.catalogue.areas)
        picks = np.where(properties.groups.section < 0, by_area, picks)
        return np.where(self.ground.sections.offered[properties.groups.choice, picks], picks, -1)

    def _changed(self, **changes: Any) -> "DesignProblem":
        problem = copy(self)
        vars(problem).update(changes)
        return problem

    def with_patterns(self, patterns: list[LoadPattern]) -> "DesignProblem":
        loading = self.ground.loading
        named = {pattern_name(*pattern): pattern for pattern in patterns}
        fresh = [pattern for name, pattern in named.items() if name not in loading.cases]
        return self._changed(ground=replace(self.ground, loading=loading.with_patterns(fresh)))

    def with_allowance(self, allowance: Allowance) -> "DesignProblem":
        return self._changed(allowance=allowance)

    def relaxations(self) -> list[Allowance]:
        """Return the smaller allowances that the rules offer."""
        offers = (rule.relaxations(self.ground, self.allowance) for rule in self.rules)
        return [allowance for offer in offers for allowance in offer]

    def stricter(self) -> "DesignProblem":
        """Raise the penalty, for a search whose best layouts break a rule because that pays."""
        penalty = self.settings.penalty_growth * self.penalty
        return self._changed(penalty=min(penalty, self.settings.most_penalty))

    def score(self, cost: float, violation: float) -> float:
        beyond = max(violation - self.settings.rough_violation, 0.0)
        return cost * (1 + violation + self.penalty * beyond)

    def adopted(self, layout: Truss) -> Truss:
        """Put a layout under the present cases, which may have grown since it was made."""
        return layout if layout.ground is self.ground else replace(layout, ground=self.ground)

    def likely_planes(self) -> tuple[Plane, ...]:
        """Return the declared planes, and any others in which the needed joints, the supports and
        the largest load at each node are symmetric. Searching in them is quicker."""
        ground = self.ground
        marks = [self.needed, ground.restraints.supported, norms(ground.free_loads).max(axis=0)]
        planes = dict(self.planes)
        for axis in range(0 if self.is_listed or len(self.chords) else ground.axes):
            middle = float(ground.nodes[:, axis].min() + ground.nodes[:, axis].max()) / 2
            mirrored = reflect(ground.nodes, axis, middle)
            distances, image = self.tree.query(mirrored)
            alike = all(np.allclose(mark, mark[image], 1e-6, 0) for mark in marks)
            spread = np.ptp(ground.nodes[self.needed, axis]) > 0
            if alike and spread and distances.max() <= ground.domain.margin:
                planes.setdefault(axis, middle)
        return tuple(planes.items())

    def sources(self, points: Array) -> Array:
        """Return the node at each point, or else one of the support that it lies on, or -1."""
        margin = self.ground.domain.margin
        distances, nearest = self.tree.query(points, p=np.inf)
        source = np.where(distances <= margin, nearest, -1)
        space = self.space
        sliding = np.flatnonzero(space.ranks == SLIDING)
        if len(sliding):
            low, high = space.low[sliding] - margin, space.high[sliding] + margin
            on = ((low <= points[:, None]) & (points[:, None] <= high)).all(axis=2)
            firmest = (on * self.ground.restraints.held[sliding].sum(axis=1)).argmax(axis=1)
            source = np.where((source < 0) & on.any(axis=1), sliding[firmest], source)
        return source

    def groups(self, layout: Truss, by_picks: bool = False) -> Array:
        """Label the bars from 0, with one label for those that share a section. `by_picks`, so do
        those that have picked one area of the family, which a pick below -1 stands for."""
        labels = [layout.orbits]
        if self.ground.properties.groups is not None:
            labels.append(self.ground.properties.groups.label[layout.ids])
        if len(self.chords):
            labels += [np.where(along, 0, -1) for along in self.chords.bars_by_chord(layout)]
        if by_picks and layout.picks is not None and layout.picks.min() < -1:
            labels.append(-2 - layout.picks.clip(max=-1))
        if len(labels) == 1:
            return np.unique(layout.orbits, return_inverse=True)[1]
        each = np.arange(len(layout.bars))
        links = [np.column_stack([each, locate(label, label)])[label >= 0] for label in labels]
        return components(len(each), np.concatenate(links))

    def bounds(self, layout: Truss, group: Array) -> Array:
        """Return the least and the largest area of each group, in two rows."""
        least, most = shared_bounds(self.ground, layout.ids, group)
        new = least < most
        smallest, greatest = self.area_ranges[self.choices(layout, group)].T
        least = np.where(new, np.maximum(least, smallest), least)
        most = np.where(new, np.minimum(most, greatest).clip(min=least), most)
        return np.array([least, most])

    def choices(self, layout: Truss, group: Array) -> Array:
        """Return each group's choice of sections."""
        choices = np.zeros(group.max(initial=-1) + 1, int)
        choices[group] = layout.choices
        return choices

    def box_limits(self, layout: Truss) -> MoveLimits:
        """Return the limits of any move, without the planes that follow the domain."""
        low, high = (side - layout.nodes for side in self.space.box(layout))
        if self.space.on_shell:
            low = high = 0 * low
        no_planes = (np.zeros(0, int), low[:0], np.zeros(0))
        return self._along_chords(layout, MoveLimits(low, high, no_planes))

    def move_limits(self, layout: Truss, move: Array | float) -> MoveLimits:
        limits = self.space.move_limits(layout, move)
        if not self.is_listed:
            limits = limits._replace(
                shortest=max(limits.shortest, self.settings.shortest * self.ground.size)
            )
        return self._along_chords(layout, limits)

    def _along_chords(self, layout: Truss, limits: MoveLimits) -> MoveLimits:
        """A joint on a chord slides along it, and any other keeps to the design space."""
        if not len(self.chords):
            return limits
        on = self.chords.joints(layout)
        along = np.diff(self.chords.ends, axis=1)[on.argmax(axis=0), 0]
        main = np.abs(along).argmax(axis=1, keepdims=True) == np.arange(self.ground.axes)
        blocked = ((along != 0) & (limits.low == limits.high)).any(axis=1, keepdims=True)
        count = on.sum(axis=0)[:, None]
        slides = (count == 1) & ~blocked
        free = (count == 0) | (slides & main)
        return limits._replace(
            low=limits.low * free, high=limits.high * free, tracks=along * slides
        )
