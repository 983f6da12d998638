"""A given truss held against its problem, from its joints, bars and sections alone."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, locate, norms
from trusstopo.errors import InputError
from trusstopo.models import check, sizing
from trusstopo.models.governing import with_governing_patterns
from trusstopo.models.kinds import DESIGN
from trusstopo.search.design import placement
from trusstopo.search.design.brief import Brief
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.given import Given
from trusstopo.structure.ground import GroundStructure, node_text, point_text
from trusstopo.structure.symmetry import declared_mirror
from trusstopo.structure.truss import Truss, spans


class Audit(NamedTuple):
    truss: Truss  # analysed, in the problem's cases and the patterns that govern it
    faults: list[str]


def _kept_faults(brief: Brief, given: Given, source: Array) -> Iterator[str]:
    """What is wrong with the truss beside its problem's own nodes and bars."""
    ground = brief.stated
    candidates = ground.candidates
    margin = 2 * ground.domain.margin
    ids = given.ids
    places = (given.nodes, source, given.origins)
    absent = placement.without_joints(ground, np.flatnonzero(brief.must_be_limited), *places)
    for node in absent[:1]:
        yield f"displacement_limits: there is no joint at {point_text(ground.nodes[node])}"
    if not len(absent):
        yield from placement.limit_faults(ground, *places)
    yield from placement.support_faults(ground, *places, given.held)
    if brief.keeps_joints:
        away = (source < 0) | (norms(given.nodes - ground.nodes[source]) > margin)
        for joint in np.flatnonzero(away)[:1]:
            yield f"design.keep: {node_text(given.nodes, joint)} is not one of the problem's nodes"
    if brief.keeps_bars:
        if not (brief.is_listed and np.array_equal(np.sort(ids), candidates.all())):
            yield "design.keep: the bars are not the listed ones"
    elif ground.properties.groups is not None:
        yield from placement.group_faults(ground, ids)
        for bar in np.setdiff1d(ground.properties.groups.whole(ids[ids >= 0]), ids)[:1]:
            yield f"groups: bar {bar + 1} is missing"
    lengths = norms(spans(given.nodes, given.bars))
    if (
        lengths.min() < candidates.min_length - margin
        or lengths.max() > candidates.max_length + margin
    ):
        yield "bars: a length lies outside min_length and max_length"


def _on_truss(stated: GroundStructure, given: Given, source: Array) -> GroundStructure:
    bars = ListedBars(given.nodes, given.bars, origins=given.numbers - 1)
    ground = stated.on_joints(given.nodes, source, bars, given.ids)
    limits = placement.limits_on(stated, given.nodes, source, given.origins)
    labels = ground.labels if given.labels is None else given.labels
    return replace(ground, loading=replace(ground.loading, limits=limits), labels=labels)


def audit(brief: Brief, given: Given) -> Audit:
    """Raises InputError if the truss lacks a joint that the problem loads."""
    stated = brief.stated
    source = brief.sources(given.nodes)
    loaded = brief.loaded | brief.has_mass
    for node in np.flatnonzero(loaded & (locate(np.arange(len(loaded)), source) < 0))[:1]:
        raise InputError(
            f"the truss has no joint at {point_text(stated.nodes[node])}, where it is loaded"
        )
    faults = list(_kept_faults(brief, given, source))
    ground = _on_truss(stated, given, source)
    try:
        planes = [(mirror.axis, mirror.position) for mirror in stated.mirrors]
        mirrors = tuple(declared_mirror(ground.candidates, *plane) for plane in planes)
        ground = replace(ground, mirrors=mirrors)
    except InputError as error:
        faults.append(f"design.symmetry: {str(error).partition(';')[0].partition(': no')[0]}")
    forces = np.zeros((len(ground.cases), len(given.bars)))
    ids = np.arange(len(given.bars))
    truss = Truss(ground, ids, given.areas, forces, picks=given.picks, given=given.sections)
    truss = with_governing_patterns(sizing.elastic(truss))
    return Audit(truss, faults + check.faults(truss, DESIGN))
