"""The elastic analysis of a given truss, and its check against the rules of a design."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from trusstopo.arrays import Array, locate
from trusstopo.errors import InputError
from trusstopo.io.read.given.holds import hold_warnings
from trusstopo.io.read.given.truss import given_truss
from trusstopo.io.read.given.written import Written, of_document, read_written
from trusstopo.io.result_file import document_of, result_path
from trusstopo.io.write.manifest import Manifest
from trusstopo.models import response
from trusstopo.models.kinds import MODELS
from trusstopo.models.monitor import Monitor
from trusstopo.models.support import require_attached
from trusstopo.problem import Problem, ground_of
from trusstopo.result import Result
from trusstopo.solution import Check, candidate_ids
from trusstopo.solving import assessed, with_safety_warnings
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Truss

RELABELLED = "The nodes are numbered anew in the order of nodes.csv, and its ids are their labels."


class _Response(NamedTuple):
    displacements: Array  # (cases, nodes, axes)
    forces: Array  # (bars, cases)


class Analysis(_Response):
    """The displacements and forces. The rules of a design are checked when first asked for."""

    _verify: Callable[[], Result]

    @cached_property
    def result(self) -> Result:
        """This is the truss as a result, with the status "passes" or "fails"."""
        return self._verify()

    @property
    def passes(self) -> bool:
        return self.result.status == "passes"

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.result.checks


def _saved(place: Any, ground: GroundStructure) -> Written:
    folder = Path(place)
    if folder.is_dir() and (edited := Manifest(folder, ()).edited(["bars.csv", "nodes.csv"])):
        raise InputError(
            f"{folder / edited[0]} was edited, and the folder stands for its result.json; "
            f"name {folder / 'bars.csv'} to check the edit"
        )
    return read_written(result_path(place), ground)


def _verified(ground: GroundStructure, written: Written) -> Result:
    from trusstopo.search.design.designer import verify

    monitor = Monitor()
    with with_safety_warnings(ground):
        truss, written = given_truss(written, ground)
        outcome = verify(truss, written.supported)
        warnings = (
            *written.warnings,
            *outcome.warnings,
            *hold_warnings(outcome.truss, written.held),
        )
        notes = () if written.labels is None else (RELABELLED,)
        outcome = replace(outcome, warnings=warnings, notes=notes, labels=written.labels)
        return assessed(outcome, ground, monitor)


def _areas(given: Any, ground: GroundStructure) -> Array | None:
    """Return an area for each candidate, or None for a truss that has joints of its own."""
    if isinstance(given, os.PathLike) or (isinstance(given, str) and not _is_number(given)):
        return None
    count = ground.candidates.count
    if isinstance(given, Result):
        ids = candidate_ids(given, ground) if given.model in MODELS else None
        places = None if ids is None else locate(ids, ground.candidates.all())
        return (
            None if places is None or places.min() < 0 else np.bincount(places, given.areas, count)
        )
    try:
        areas = np.asarray(given, float)
    except (TypeError, ValueError):
        areas = np.array(np.nan)
    usable = np.isfinite(areas).all() and areas.min(initial=0.0) >= 0 and areas.any()
    if areas.shape not in ((), (count,)) or not usable:
        raise InputError(
            f"areas: give one number, or {count} of them, none negative and not all zero"
        )
    return np.broadcast_to(areas, count)


def _is_number(text: str) -> bool:
    try:
        return bool(np.isfinite(float(text)))
    except ValueError:
        return False


def _on_candidates(ground: GroundStructure, areas: Array) -> Analysis:
    require_attached(ground)
    ids = ground.candidates.all()
    truss = response.elastic(Truss.of_candidates(ground, ids, areas).part(areas > 0))
    response.require_carried(truss)
    forces = np.zeros((len(ids), len(ground.cases)))
    forces[areas > 0] = truss.forces.T
    assert truss.displacements is not None
    analysis = Analysis(truss.displacements, forces)
    analysis._verify = partial(_verified_candidates, truss)
    return analysis


def _verified_candidates(truss: Truss) -> Result:
    columns = zip((truss.bars + 1).tolist(), truss.areas.tolist(), truss.numbers.tolist())
    bars = [{"nodes": ends, "area": area, "number": number} for ends, area, number in columns]
    return _verified(truss.ground, Written("areas", truss.ground.nodes, bars))


def _existing_areas(ground: GroundStructure) -> Array:
    groups = ground.properties.groups
    if groups is None or not (groups.area > 0).all():
        raise InputError(
            "there is no truss to check; name a result, or give every bar's group a section or "
            "an area"
        )
    return groups.area


def analyse(problem: Problem, areas: Any = None) -> Analysis:
    """Find the elastic response of a truss to a problem's loads, and check it against the rules.

    Args:
        problem: It gives the supports, the loads and the rules.
        areas: One for each candidate, of which some may be 0, or one number for all. A result, or
            the path of a saved one or of its bars.csv, gives a truss with joints of its own.
            Without it, the listed bars have the sections of their groups.

    Returns:
        The `displacements` and `forces`, with the `checks`, whether it `passes`, and a `result`.

    Example:
        >>> problem = trusstopo.load("10bar-discrete")
        >>> trusstopo.analyse(problem, 33.5).passes, trusstopo.analyse(problem, 1.62).passes
        (True, False)
    """
    ground = ground_of(problem)
    areas = _existing_areas(ground) if areas is None else areas
    if ground.material.young is None:
        raise InputError("material.young: missing; an analysis needs it")
    if (listed := _areas(areas, ground)) is not None:
        with with_safety_warnings(ground):
            return _on_candidates(ground, listed)
    if isinstance(areas, Result):
        written = of_document(document_of(areas), f"the result '{areas.name}'", ground)
    else:
        written = _saved(areas, ground)
    result = _verified(ground, written)
    assert result.displacements is not None
    analysis = Analysis(result.displacements, result.forces)
    analysis.result = result
    return analysis
