"""What a problem asks of a design, and what it leaves to the search."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, components, largest, locate, norms
from trusstopo.rules import chords, struts
from trusstopo.rules.angles import Angles
from trusstopo.rules.clearance import Clearance, keeps
from trusstopo.rules.counts import MostBars, MostSections
from trusstopo.rules.frequency import masses
from trusstopo.rules.sections import LeastArea
from trusstopo.rules.stability import Stability
from trusstopo.rules.standards import Curve, first_order_factor, load_level
from trusstopo.rules.terms import Allowance, MoveLimits
from trusstopo.search.design import placement
from trusstopo.search.design.layout import Layout, Plane
from trusstopo.search.space import SLIDING, DesignSpace
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure, Mirror
from trusstopo.structure.loading import DisplacementLimits, LoadPattern, pattern_name
from trusstopo.structure.sections import AvailableSections
from trusstopo.structure.shapes import Section, Shape
from trusstopo.structure.symmetry import reflect, shared_bounds
from trusstopo.structure.truss import Truss

USUAL_BARS = {2: 80, 3: 130}  # the most that a design gets, if its problem sets no limit
THINNEST = 1e-3  # of the area that the loads would need in one bar, if no least area is given
THINNEST_LISTED = 1e-7  # likewise where the bars are listed, since some may carry nothing
SHORTEST = 4e-3  # of the model's size: a bar whose joints move is no shorter
GAP = 1e-3  # of the model's size: bars that the search places pass no nearer to each other
PENALTY = 5.0
CLEAR = 1.003  # times a buckling factor that must be exceeded, and not merely reached


def _with_least_factor(stated: GroundStructure, factor: float) -> Mapping[str, Any]:
    return {**stated.stated, Stability.key: max(factor, Stability().least_factor(stated))}


class Brief:
    """`stated` is the problem. `ground` is what the search works to: it lacks the loads that the
    supports take whole, and may ask for a higher buckling factor."""

    def __init__(self, stated: GroundStructure) -> None:
        loading = stated.loading
        carried = np.abs(stated.free_loads).max(axis=(0, 2)) > 1e-14 * largest(stated.loads)
        for switches in loading.switches.values():
            carried[switches.nodes] = True
        self.stated = stated
        self.ground = ground = replace(
            stated, loading=replace(loading, forces=loading.forces * carried[:, None])
        )
        if Stability().is_stated(stated):
            # At first the search keeps to trusses for which a linear analysis will do.
            ample = max(load_level(stated), first_order_factor(stated))
            self.ground = ground = replace(ground, stated=_with_least_factor(stated, CLEAR * ample))
        self.allowance = Allowance()
        self.loaded = carried
        self.is_listed = isinstance(ground.candidates, ListedBars)
        self.keeps_bars = keeps(ground, "bars")
        self.keeps_joints = keeps(ground, "joints")
        self.may_cross = Clearance().allows_crossings(ground)
        self.least_angle = Angles().least(ground)
        self.gap = (
            ground.domain.margin if self.is_listed or self.keeps_joints else GAP * ground.size
        )
        self.tree = KDTree(ground.nodes)
        self.pieces, self.chord_of_piece = chords.segments(ground)
        self.has_mass = (masses(ground) > 0) & ~ground.restraints.anchored
        self.is_limited = np.zeros(len(carried), bool)  # by a limit on that very node
        if loading.limits is not None:
            self.is_limited = np.isfinite(loading.limits.named).max(axis=(0, 2))
        needed = self._needed(carried)
        self.must_be_limited = needed & self.is_limited
        self.needed = self._mirrored(
            needed if self.keeps_bars else placement.with_landings(ground, needed)
        )
        self.site = DesignSpace(ground, self.needed | self.is_limited | self.keeps_joints)
        self.on_nodes = self.keeps_joints or self.is_listed or self.site.on_shell
        self.planes = tuple((mirror.axis, mirror.position) for mirror in ground.mirrors)
        self.bar_limit = ground.stated.get(MostBars.key, np.inf)
        usual = max(USUAL_BARS[ground.axes], 2.5 * ground.axes * self.needed.sum())
        self.most_bars = self.bar_limit if self.is_listed or self.bar_limit < np.inf else usual
        self.most_sections = ground.stated.get(MostSections.key, 0)
        self.catalogue = ground.sections.catalogue
        self.is_discrete = bool(self.catalogue or self.most_sections)
        self.typical_area = self._typical_area()
        self.least_area, self.most_area = self._area_range()
        self.family = self._family()
        self.strut_curve, self.strut_stresses = self._family_struts()
        self.existing_picks = self._existing_picks()
        self.penalty = PENALTY  # on the excess over a rule, as a share of the cost

    def _needed(self, carried: Array) -> Array:
        """The nodes that must be joints."""
        ground = self.ground
        needed = carried | self.has_mass
        needed[self.tree.query(self.pieces.reshape(-1, ground.axes))[1]] = True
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
        """Those that every design has."""
        candidates = self.ground.candidates
        groups = self.ground.properties.groups
        if self.keeps_bars:
            return candidates.ends(candidates.all())
        return candidates.ends(
            np.zeros(0, int) if groups is None else np.flatnonzero(groups.area > 0)
        )

    def _typical_area(self) -> float:
        ground = self.ground
        force = largest(norms(ground.free_loads).sum(axis=1))
        stress = ground.properties.limits(ground.properties.kinds)[0].max()
        if force > 0 and stress > 0:
            return force / stress
        return ground.stated.get(LeastArea.key, 0.0) * 30 or (ground.size / 300) ** 2

    def _area_range(self) -> tuple[float, float]:
        least = self.ground.stated.get(LeastArea.key, 0.0)
        if self.catalogue is None:
            thinnest = THINNEST_LISTED if self.is_listed else THINNEST
            return least or thinnest * self.typical_area * (
                not self.ground.properties.keeps_all
            ), np.inf
        return max(least, self.catalogue.areas[0]), self.catalogue.areas[-1]

    def _family(self) -> AvailableSections:
        """The problem's own, or the power law that best fits its catalogue's useful sections."""
        sections = self.ground.sections
        if self.catalogue is None or sections.is_family:
            return replace(sections, catalogue=None)
        best = self.catalogue.part(self.catalogue.efficient)
        useful = slice(max(4, int(np.searchsorted(best.areas, 3 * self.typical_area))))
        areas, inertias = np.log([best.areas[useful], best.inertias[useful]])
        power = float(np.clip(np.polyfit(areas, inertias, 1)[0], 1.5, 3)) if len(areas) > 1 else 2.0
        factor = float(np.exp(np.mean(inertias - power * areas)))
        typical = Section("", 1.0, factor, Shape.UNKNOWN, int(np.bincount(best.curves).argmax()))
        return AvailableSections(factor, None, None, power, typical, sections.existing)

    def _family_struts(self) -> tuple[Curve, tuple[Array, Array]]:
        ground = self.ground
        materials = ground.properties.materials_of(ground.properties.kinds)
        one = self.family.of_areas(np.ones(1))
        found = struts._constants(ground, materials, one, np.full(1, ground.domain.margin))
        return found.curve, (found.squashing, found.plateau)

    def _existing_picks(self) -> Array:
        """For each listed bar that exists already, its row in the catalogue if it has one."""
        properties = self.ground.properties
        existing = self.ground.sections.existing
        picks = np.full(len(properties.kinds), -1)
        if self.catalogue is None or properties.groups is None:
            return picks
        if existing is not None:
            rows = np.array([self.catalogue.row(name) for name in existing.names])
            picks = np.append(rows, -1)[properties.groups.section]
        by_area = locate(properties.groups.area, self.catalogue.areas)
        return np.where(properties.groups.section < 0, by_area, picks)

    def with_patterns(self, patterns: list[LoadPattern]) -> "Brief":
        loading = self.ground.loading
        fresh = {
            pattern_name(*own): own for own in patterns if pattern_name(*own) not in loading.cases
        }
        brief = copy(self)
        brief.ground = replace(self.ground, loading=loading.with_patterns(list(fresh.values())))
        return brief

    def with_allowance(self, allowance: Allowance) -> "Brief":
        """For the bars of one layout."""
        brief = copy(self)
        brief.allowance = allowance
        return brief

    @property
    def least_factor(self) -> float:
        """Against overall buckling."""
        return Stability().least_factor(self.ground)

    def with_least_factor(self, factor: float) -> "Brief":
        """Or with the problem's own, if that is higher."""
        brief = copy(self)
        brief.ground = replace(self.ground, stated=_with_least_factor(self.stated, factor))
        return brief

    def stricter(self) -> "Brief":
        """For a search whose best layouts break a rule because that pays."""
        brief = copy(self)
        brief.penalty = min(4 * self.penalty, 1e4)
        return brief

    def likely_planes(self) -> tuple[Plane, ...]:
        """The declared planes, and any others in which the joints that are needed, the supports
        and the largest load at each node are symmetric. Searching in them is quicker."""
        ground = self.ground
        marks = [self.needed, ground.restraints.supported, norms(ground.free_loads).max(axis=0)]
        planes = dict(self.planes)
        for axis in range(0 if self.is_listed or len(self.pieces) else ground.axes):
            middle = float(ground.nodes[:, axis].min() + ground.nodes[:, axis].max()) / 2
            mirrored = reflect(ground.nodes, axis, middle)
            distances, image = self.tree.query(mirrored)
            alike = all(np.allclose(mark, mark[image], 1e-6, 0) for mark in marks)
            spread = np.ptp(ground.nodes[self.needed, axis]) > 0
            if alike and spread and distances.max() <= ground.domain.margin:
                planes.setdefault(axis, middle)
        return tuple(planes.items())

    def ids(self, layout: Layout) -> Array:
        """The candidates that the bars are, if the problem lists them."""
        if not self.is_listed:
            return np.zeros(len(layout.bars), int)
        return self.ground.candidates.ids(layout.source[layout.bars])

    def kinds(self, layout: Layout) -> Array:
        """For each bar, its place among the `kinds` of the problem's properties."""
        has_groups = self.ground.properties.groups is not None
        return self.ids(layout) if has_groups else np.zeros(len(layout.bars), int)

    def origins(self, layout: Layout) -> Array:
        """The nodes of the listed bars that the joints stand for."""
        return layout.source if self.is_listed else np.full(len(layout.source), -1)

    def limits(self, layout: Layout) -> DisplacementLimits | None:
        return placement.limits_on(self.ground, layout.nodes, layout.source, self.origins(layout))

    def sources(self, points: Array) -> Array:
        """The node at each point, or else one of the support that the point lies on, or -1."""
        margin = self.ground.domain.margin
        distances, nearest = self.tree.query(points, p=np.inf)
        source = np.where(distances <= margin, nearest, -1)
        site = self.site
        sliding = np.flatnonzero(site.ranks == SLIDING)
        if len(sliding):
            own = points[:, None]
            on = ((site.low[sliding] - margin <= own) & (own <= site.high[sliding] + margin)).all(
                axis=2
            )
            firmest = (on * self.ground.restraints.held[sliding].sum(axis=1)).argmax(axis=1)
            source = np.where((source < 0) & on.any(axis=1), sliding[firmest], source)
        return source

    def on_chords(self, layout: Layout) -> Array:
        """Whether each joint lies on each piece of a chord, as (pieces, joints)."""
        return chords.on_segments(layout.nodes, self.pieces, self.ground.domain.margin)

    def groups(self, layout: Layout, by_picks: bool = False) -> Array:
        """A label from 0 for each bar, equal for those that share a section."""
        labels = [layout.orbits]
        if self.ground.properties.groups is not None:
            labels.append(self.ground.properties.groups.label[self.ids(layout)])
        if len(self.pieces):
            along = self.on_chords(layout)[:, layout.bars].min(axis=2)
            labels += [
                np.where(along[self.chord_of_piece == k].any(axis=0), 0, -1)
                for k in np.unique(self.chord_of_piece)
            ]
        if by_picks and layout.picks is not None:
            labels.append(layout.picks)
        if len(labels) == 1:
            return np.unique(layout.orbits, return_inverse=True)[1]
        each = np.arange(len(layout.bars))
        links = [np.column_stack([each, locate(own, own)])[own >= 0] for own in labels]
        return components(len(each), np.concatenate(links))

    def bounds(self, layout: Layout, group: Array) -> Array:
        """The least and the largest area of each group, in two rows."""
        least, most = shared_bounds(self.ground, self.ids(layout), group)
        new = least < most
        least = np.where(new, np.maximum(least, self.least_area), least)
        return np.array(
            [least, np.where(new, np.minimum(most, self.most_area).clip(min=least), most)]
        )

    def room(self, layout: Layout, move: Array | float) -> MoveLimits:
        """A joint on a chord slides along it, and any other keeps to the site."""
        room = self.site.room(layout, move)
        room = room._replace(
            shortest=max(room.shortest, SHORTEST * self.ground.size * (not self.is_listed))
        )
        if not len(self.pieces):
            return room
        on = self.on_chords(layout)
        along = np.diff(self.pieces, axis=1)[on.argmax(axis=0), 0]
        main = np.abs(along).argmax(axis=1, keepdims=True) == np.arange(self.ground.axes)
        blocked = ((along != 0) & (room.low == room.high)).any(axis=1, keepdims=True)
        count = on.sum(axis=0)[:, None]
        slides = (count == 1) & ~blocked
        free = (count == 0) | (slides & main)
        return room._replace(low=room.low * free, high=room.high * free, tracks=along * slides)

    def truss(self, layout: Layout) -> Truss:
        """Not yet analysed. Until its sections are picked, it has those of the family."""
        ids = self.ids(layout)
        bars = ListedBars(layout.nodes, layout.bars, origins=ids if self.is_listed else None)
        ground = self.ground.on_joints(layout.nodes, layout.source, bars, ids)
        mirrors = tuple(Mirror(*plane, image) for plane, image in zip(layout.planes, layout.images))
        picks = layout.picks if self.catalogue else None
        sections = self.family if picks is None else ground.sections
        loading = replace(ground.loading, limits=self.limits(layout))
        ground = replace(ground, mirrors=mirrors, sections=sections, loading=loading)
        forces = np.zeros((len(ground.cases), len(ids)))
        return Truss(ground, np.arange(len(ids)), layout.areas, forces, picks=picks)
