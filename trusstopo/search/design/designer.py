"""Design a truss, or check one that is given, and stand behind the answer."""

import numpy as np

from trusstopo import limits
from trusstopo.defaults import TOLERANCE
from trusstopo.errors import InfeasibleError, InputError, SolveError
from trusstopo.linalg.threads import quiet_blas
from trusstopo.models import response
from trusstopo.models.convex.feasibility import rigid_motion
from trusstopo.models.kinds import DESIGN
from trusstopo.models.monitor import STOPS, Monitor
from trusstopo.models.outcome import Outcome
from trusstopo.models.support import require_attached, require_support
from trusstopo.rules.counts import MostBars
from trusstopo.rules.rule import breach_text
from trusstopo.rules.slenderness import Slenderness
from trusstopo.search.design import ideal, placement, starts
from trusstopo.search.design.audit import audit
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.edits import is_clear
from trusstopo.search.design.proof import audited
from trusstopo.search.design.race import Race
from trusstopo.search.design.sketch import Sketch
from trusstopo.search.design.workers import workers
from trusstopo.structure.given import Given
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.shapes import Shape

ROUNDING = 1e-6  # by which a given truss may exceed a limit, since its numbers were written out
MOST_NAMED = 3  # rules that a failure names


def _brief(ground: GroundStructure) -> Brief:
    require_support(ground, DESIGN)
    existing = ground.sections.existing
    if existing and (existing.shapes == Shape.AREA_ONLY).any() and Slenderness().is_stated(ground):
        raise InputError(f"{Slenderness.key} needs the inertia of every bar; give each group's")
    return Brief(ground)


def _require_sections(brief: Brief) -> None:
    least, most = brief.ground.properties.bounds(brief.ground.properties.kinds)
    new = least < most
    least = max(least[new].max(initial=0.0), brief.least_area)
    most = most[new].min(initial=np.inf)
    areas = np.array([least]) if brief.catalogue is None else brief.catalogue.areas
    if not ((least <= areas) & (areas <= most)).any():
        raise InputError("section: none lies between the least and the largest area; widen them")


def _require_possible(brief: Brief) -> None:
    """Raise what can be told without a search."""
    ground = brief.ground
    if brief.keeps_bars and not brief.is_listed:
        raise InputError(
            'design.keep: "bars" keeps the listed bars, and there are none; add bars.pairs'
        )
    require_attached(ground)
    _require_sections(brief)
    freedoms = int((~ground.restraints.held[brief.needed]).sum())
    fewest = max(freedoms, len(brief.given_bars))
    limits.at_most(fewest, limits.DESIGN_BARS, "bars", "load fewer nodes, or use solve")
    if fewest > brief.bar_limit:
        raise InfeasibleError(
            f"{MostBars.key} cannot be met: no truss with the joints and bars that the problem "
            f"calls for has fewer than {fewest} bars, and the limit is {brief.bar_limit}"
        )
    if motion := rigid_motion(ground):
        raise InfeasibleError(f"every truss would be a mechanism: {motion}")
    given = starts.given(brief, brief.planes)
    if brief.keeps_bars and (len(Sketch(brief, given).mechanisms()) or not is_clear(brief, given)):
        checks = DESIGN.checks(audited(brief, given).truss)
        faults = [
            breach_text(c, ground.units) for c in checks if c.demand and not (c.capacity or c.case)
        ]
        if faults:
            raise InfeasibleError(
                f"design.keep: the listed bars make no design: {'; '.join(faults)}"
            )


def _failure(race: Race) -> SolveError:
    is_cut_short = race.monitor.expired or not race.finished
    ended = "no truss was found within the time limit" if is_cut_short else "no truss was found"
    doubt = "; allow more time" if is_cut_short else ", and there may be none"
    if race.nearest is None and is_cut_short:
        return SolveError(f"{ended}{doubt}")
    if race.nearest is None:
        return SolveError(
            f"{ended} that is rigid and keeps to the domain; see that bars can reach every load "
            "from the supports, and that the limits on their lengths and angles leave room"
        )
    units = race.brief.ground.units
    broken = sorted(DESIGN.checks(race.nearest.truss), key=lambda check: -check.utilisation)
    worst = [breach_text(check, units) for check in broken if check.utilisation > 1 + 1e-4]
    faults = (worst or race.nearest.faults)[:MOST_NAMED]
    return SolveError(
        f"{ended} that meets every rule{doubt}. In the nearest, of "
        f"{len(race.nearest.truss.ids)} bars, {'; '.join(faults)}"
    )


def _is_bound(brief: Brief) -> bool:
    """Whether the ideal truss on the given nodes is no heavier than any design could be.
    Self-weight can make a bar that passes over a node lighter than a chain."""
    return brief.keeps_joints and (brief.is_listed or brief.ground.loading.weights is None)


def design(ground: GroundStructure, monitor: Monitor) -> Outcome:
    with quiet_blas(), np.errstate(all="ignore"):
        brief = _brief(ground)
        _require_possible(brief)
        race = Race(brief, monitor)
        try:
            with workers(monitor) as submit:
                race.run(submit)
        except STOPS as cause:
            monitor.stopped_by(cause)
        except MemoryError:
            if race.best is None:
                raise SolveError(
                    "the search ran out of memory, or a worker was killed, before any truss was "
                    "found; load fewer nodes, or use solve"
                ) from None
        truss = race.best
        if truss is None:
            raise KeyboardInterrupt if monitor.interrupted else _failure(race)
        status = "locally_optimal" if race.finished else "stopped"
        bound = race.ideal and race.ideal.bound
        beside = (bound, "given") if bound else None
        if not (beside or monitor.expired) and (
            own := ideal.on_joints(truss, monitor.seconds_left)
        ):
            beside = (own, "own")
    bound = bound if _is_bound(brief) else None
    if bound and 1 - bound / DESIGN.objective(truss) <= TOLERANCE:
        status = "optimal"
    return Outcome(truss, DESIGN, status, bound, ideal=beside)


def verify(ground: GroundStructure, given: Given) -> Outcome:
    """The given truss with all that is wrong with it."""
    limits.at_most(len(given.bars), limits.CHECKED_BARS, "bars", "check a simpler truss")
    with quiet_blas(), np.errstate(all="ignore"):
        truss, faults = audit(_brief(ground), given)
        near = [check for check in DESIGN.checks(truss) if check.utilisation <= 1 + ROUNDING]
    forgiven = {breach_text(check, ground.units) for check in near if check.utilisation > 1}
    faults = [fault for fault in faults if fault not in forgiven]
    response.require_carried(truss, [fault for fault in faults if fault.startswith("supports")])
    status = "fails" if faults else "passes"
    warnings = (*given.warnings, *placement.unheld(truss, given.held))
    return Outcome(
        truss, DESIGN, status, None, faults=tuple(faults), warnings=warnings, notes=given.notes
    )
