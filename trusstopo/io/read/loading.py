"""Read a problem's loading: its cases, its self-weight and its displacement limits."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.errors import InputError, suggestion
from trusstopo.io.read import cases as case_rules
from trusstopo.io.read.cases import Case
from trusstopo.io.read.geometry import Geometry, require
from trusstopo.io.read.schema import SELECTORS
from trusstopo.io.read.selections import axis_mask, select
from trusstopo.io.read.tables import Table, Tables
from trusstopo.structure.candidates import Candidates
from trusstopo.structure.ground import AXES, Mirror
from trusstopo.structure.loading import (
    DisplacementLimits,
    GivenDeformation,
    GivenLoad,
    LimitedPlace,
    Loading,
)
from trusstopo.structure.restraints import Restraints


def _limited_cases(entry: Table, cases: list[Case]) -> Array:
    if "cases" not in entry:
        service = np.array([case.combination.service for case in cases])
        return service | (not service.any())
    known = {case.combination.name.casefold(): case.combination.name for case in cases}
    for name in entry["cases"]:
        if name.casefold() not in known:
            mend = suggestion(name, known.values())
            raise InputError(f"there is no combination '{name}'; {mend}")
    wanted = {name.casefold() for name in entry["cases"]}
    return np.array([case.combination.name.casefold() in wanted for case in cases])


def _displacement_limits(
    tables: Tables, geometry: Geometry, cases: list[Case]
) -> DisplacementLimits | None:
    entries = list(tables.entries("displacement_limits"))
    if not entries:
        return None
    axes = geometry.axes
    named = np.full((len(cases), *geometry.nodes.shape), np.inf)
    boxes = np.zeros((0, 2, axes))
    in_boxes = in_places = np.zeros((len(cases), 0, axes))
    places = []
    for key, entry in entries:
        with tables.faults.at(key):
            require(entry, "limit")
            directions = axis_mask(entry.get("directions", AXES[:axes]), axes)
            holds = _limited_cases(entry, cases)[:, None, None] & directions
            bounds = np.where(holds, entry["limit"], np.inf)
            box = np.full((2, axes), np.inf) * [[-1], [1]]
            if set(entry) & set(SELECTORS):
                chosen = select(entry, geometry)
                margin = geometry.domain.margin
                box = np.array([chosen.low - margin, chosen.high + margin])
                is_list = bool({"nodes", "labels", "at", "divisions"} & set(entry))
                ranges = None if np.isnan(box).any() else box
                places.append(LimitedPlace(key, chosen.nodes, directions, ranges, is_list))
                in_places = np.hstack([in_places, bounds])
            if np.isnan(box).any():
                named[:, chosen.nodes] = np.minimum(named[:, chosen.nodes], bounds)
            else:
                boxes = np.r_[boxes, [box]]
                in_boxes = np.hstack([in_boxes, bounds])
    return DisplacementLimits(named, boxes, in_boxes, tuple(places), in_places)


def _stacked(rows: list[Array]) -> Array | None:
    return np.array(np.broadcast_arrays(*rows)) if any(row.any() for row in rows) else None


def read_loading(
    tables: Tables,
    geometry: Geometry,
    loads: list[GivenLoad],
    imposed: list[GivenDeformation],
    candidates: Candidates,
    restraints: Restraints,
    mirrors: tuple[Mirror, ...],
    weight: Array | None,
) -> Loading:
    faults = tables.faults
    cases: list[Case] = []
    with faults.at("loads"):
        found: list[Case] = []
        combinations = case_rules.read_combinations(tables)
        case_rules.require_few(len(combinations), len(geometry.nodes))
        for combination in combinations:
            found += case_rules.placed(combination, loads, imposed, geometry.nodes, restraints)
            case_rules.require_few(len(found), len(geometry.nodes))
        cases = found
    if not cases:
        faults.raise_any()
    if tables.values("design").get("mirror_loads") and (mirrors or not faults.found):
        with faults.at("design.mirror_loads"):
            cases = case_rules.mirrored(cases, mirrors, candidates)
    tables.notes += case_rules.mirror_notes(cases, mirrors, candidates)
    factors = np.array([case.combination.self_weight for case in cases])
    return Loading(
        cases=tuple(case.name for case in cases),
        forces=np.array([case.forces for case in cases]),
        strength=sum(not case.combination.service for case in cases),
        weights=None if weight is None or not factors.any() else np.outer(factors, weight),
        limits=_displacement_limits(tables, geometry, cases),
        switches={case.name: case.switches for case in cases if case.switches},
        temperatures=_stacked([case.rises for case in cases]),
        settlements=_stacked([case.settlements for case in cases]),
    )
