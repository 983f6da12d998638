"""A given truss held against its problem, from its joints, bars and sections alone."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.errors import InputError
from trusstopo.models import sizing
from trusstopo.models.governing import with_governing_patterns
from trusstopo.search.design import placement
from trusstopo.search.design.problem import DesignProblem
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure, node_text, point_text
from trusstopo.structure.placement import limits_on
from trusstopo.structure.symmetry import declared_mirror
from trusstopo.structure.truss import Truss


class Verified(NamedTuple):
    truss: Truss  # analysed, in the problem's cases and the patterns that govern it
    faults: list[str]


def _are_away(given: Truss) -> Array:
    """Tell which joints stand on none of the problem's nodes."""
    ground = given.ground
    distances = norms(given.nodes - ground.nodes[given.source])
    return (given.source < 0) | (distances > 2 * ground.domain.margin)


def _kept_faults(problem: DesignProblem, given: Truss, held: Array | None) -> Iterator[str]:
    """Tell what is wrong with the truss beside its problem's own nodes and bars."""
    ground = problem.original
    candidates = ground.candidates
    margin = 2 * ground.domain.margin
    ids = given.ids
    yield from placement.limit_faults(given, np.flatnonzero(problem.must_be_limited))
    yield from placement.support_faults(given, held)
    yield from placement.hold_faults(given)
    is_away = _are_away(given)
    if problem.keeps_joints and is_away.any():
        joint = node_text(given.nodes, int(is_away.argmax()))
        yield f"design.keep: {joint} is not one of the problem's nodes"
    if problem.keeps_bars:
        if not (problem.is_listed and np.array_equal(np.sort(ids), candidates.all())):
            yield "design.keep: the bars are not the listed ones"
    elif ground.properties.groups is not None:
        yield from placement.group_faults(ground, ids)
        if len(missing := np.setdiff1d(ground.properties.groups.whole(ids[ids >= 0]), ids)):
            yield f"groups: bar {missing[0] + 1} is missing"
    yield from placement.temperature_faults(ground, ids)
    is_short = given.lengths.min() < candidates.min_length - margin
    if is_short or given.lengths.max() > candidates.max_length + margin:
        yield "bars: a length lies outside min_length and max_length"


def _restated(given: Truss) -> GroundStructure:
    """Restate the problem on the truss alone, so that hundreds of patterns take little room."""
    ground = given.ground.on_joints(
        given.nodes, given.source, ListedBars(given.nodes, given.bars), given.ids
    )
    limits = limits_on(given.ground, given.nodes, given.source, given.origins)
    # A joint that has slid along a support has its node's restraints, and not its load.
    forces = ground.loading.forces * ~_are_away(given)[:, None]
    return replace(ground, loading=replace(ground.loading, forces=forces, limits=limits))


def verified(problem: DesignProblem, given: Truss, held: Array | None) -> Verified:
    """Find each joint's supports and loads anew from where it stands, and check every rule. `held`
    tells which joints the truss's file has supported. A load without a joint raises InputError."""
    original = problem.original
    given = replace(
        given, ground=original, source=problem.sources(given.nodes), given_origins=given.origins
    )
    if len(lost := np.setdiff1d(np.flatnonzero(problem.loaded), given.source)):
        point = point_text(original.nodes[lost[0]])
        raise InputError(f"the truss has no joint at {point}, where it is loaded")
    if original.is_loaded and (lacks := np.isnan(given.materials.strengths[0])).any():
        raise InputError(
            f"material.tension: missing, and bar {given.numbers[lacks][0]} is in no group with one"
        )
    faults = list(_kept_faults(problem, given, held))
    ground = _restated(given)
    try:
        mirrors = tuple(declared_mirror(ground.candidates, *plane) for plane in problem.planes)
        ground = replace(ground, mirrors=mirrors)
    except InputError as error:
        faults.append(f"design.symmetry: {str(error).partition(';')[0].partition(': no')[0]}")
    truss = replace(
        Truss.of_candidates(ground, ground.candidates.all(), given.areas),
        picks=given.picks,
        bought=given.bought,
        given_sections=given.given_sections,
        given_numbers=given.numbers,
    )
    truss = with_governing_patterns(sizing.elastic(truss), problem.model)
    return Verified(truss, faults + problem.model.faults(truss))
