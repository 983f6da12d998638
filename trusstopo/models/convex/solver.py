"""A convex model from start to end: rounds of member adding, then a clean truss and its bound."""

from collections.abc import Iterator
from dataclasses import replace

from trusstopo.arrays import locate
from trusstopo.engine.conic.path import Iterate
from trusstopo.errors import InfeasibleError
from trusstopo.models import sizing
from trusstopo.models.convex.adding import Rounds
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.implicit import Implicit
from trusstopo.models.convex.pruning import prune, resumed, significance, warm_iterate
from trusstopo.models.convex.subproblem import ConeSubproblem
from trusstopo.models.convex.trimming import Trimmer
from trusstopo.models.kinds import COMPLIANCE
from trusstopo.models.monitor import STOPS, Monitor
from trusstopo.structure.truss import Truss

SPARED = 1.02  # the growth in volume at which thin bars are worth keeping
PROMISING = 1e-3  # the least significance of a bar that may yet prove to exist
FEW = 0.1  # of the bars
NARROWED_GAP = 1e-9  # the least that steps on those few can be trusted to reach


def require_budget(formulation: Formulation) -> None:
    ground = formulation.ground
    if formulation.model.stiffest and ground.properties.are_listed:
        operators = formulation.operators(ground.candidates.all())
        least = operators.bounds[0] @ operators.volumes
        if least > 1 + 1e-12:
            cause = "the bars that exist already, at their area,"
            if ground.properties.keeps_all:
                cause = "design.min_area cannot be met: the candidates at that area"
            raise InfeasibleError(
                f"{cause} take {least:.4g} times design.volume; lower that area or raise the volume"
            )


def salvage(formulation: Formulation, rough: Truss) -> Truss | None:
    """Make a valid truss of an unfinished design, without any thin bars that it can spare."""
    ground = formulation.ground
    volumes = rough.areas * rough.lengths
    for share in (0.0,) if ground.properties.keeps_all else (0.1, 1e-2, 1e-3, 0.0):
        kept = locate(formulation.closed(rough.ids[volumes > share * volumes.mean()]), rough.ids)
        truss = sizing.finish(rough.part(kept), formulation.model)
        if truss is not None and (share < 1e-2 or truss.volume < SPARED * rough.volume):
            return truss
    return None


def _narrowed(rounds: Rounds) -> tuple[ConeSubproblem, list[Iterate]] | None:
    """Take the last steps on the promising bars alone, if those are few, or if steps on all the
    bars are damped and would stall short of the optimum."""
    wide = rounds.sub
    warm = warm_iterate(rounds.path)
    if not wide.program.is_costly or warm is None or rounds.ground.properties.keeps_all:
        return None
    promising = significance(wide, warm)[wide.operators.group] > PROMISING
    if promising.mean() > FEW and not wide.program.damping:
        return None
    formulation = rounds.formulation
    sub = formulation.cone_program(formulation.operators(wide.operators.ids[promising]))
    path = resumed(sub, wide.snapshot(warm), rounds.monitor)
    if path is None or path[-1].objective > (1 + rounds.path[-1].gap) * rounds.path[-1].objective:
        return None
    return sub, path


def _final_path(rounds: Rounds, tolerance: float) -> tuple[ConeSubproblem, list[Iterate]]:
    """Go on well past the tolerance, where the bars that exist stand out."""
    gap = min(tolerance / 100, 1e-12 if rounds.complete else 1e-11)
    path = rounds.path + rounds.iterate(rounds.path[-1].point, gap)[1:]
    rounds.price(rounds.sub.operators, rounds.sub.prices(path[-1].point))
    # Should rounding spoil the last iterate, an earlier one still makes a valid truss.
    early = next((now for now in path[::-1] if now.gap > 1e-6), path[0])
    rounds.designs = [rounds.sub.truss(now.point) for now in (path[-1], early)]
    return rounds.sub, path


def _endings(rounds: Rounds, tolerance: float) -> Iterator[tuple[ConeSubproblem, list[Iterate]]]:
    """Yield the ways to take the last steps, the quickest first."""
    if tolerance >= NARROWED_GAP and (narrowed := _narrowed(rounds)):
        yield narrowed
    yield _final_path(rounds, tolerance)


def _implicit(rounds: Rounds, target: float) -> Truss | None:
    """Solve model 3 on the bars that the rounds found worth trying."""
    sub = Implicit(rounds.sub.operators)
    monitor = rounds.monitor
    monitor.begin("solving", len(sub.operators.ids))
    start = sub.start(rounds.volume)
    path = sub.solve(start, 1e-11, lambda now: monitor.step(now.objective, now.gap))
    return prune(rounds.formulation, sub, path, target, monitor)


def _clean(rounds: Rounds, sub: ConeSubproblem, path: list[Iterate], target: float) -> Truss | None:
    formulation = rounds.formulation
    if formulation.model.analyses:
        formulation = replace(formulation, model=COMPLIANCE)
    trimmer = Trimmer(formulation, rounds.bound, target)
    monitor = rounds.monitor
    truss = trimmer.trim(sub, path, monitor) or prune(formulation, sub, path, target, monitor)
    return truss and trimmer.without_idle_bars(truss)


def solve_convex(
    formulation: Formulation, tolerance: float, monitor: Monitor
) -> tuple[Truss | None, float]:
    """Return the best valid truss found, if any, and a lower bound over all the candidates."""
    require_budget(formulation)
    model = formulation.model
    truss = None
    rounds = Rounds(formulation, monitor, "bounding" if model.analyses else "solving")
    try:
        for sub, path in _endings(rounds, tolerance) if rounds.run(tolerance) else ():
            target = rounds.bound / (1 - min(tolerance, 0.5))
            if model.analyses and truss is None:
                truss = _implicit(rounds, target)
            # Model 3 cannot resolve a nearly straight chain, where K is singular to rounding.
            if truss is None or model.objective(truss) > target:
                truss = model.best([truss, _clean(rounds, sub, path, target)])
            if truss is not None and model.objective(truss) <= target:
                break
    except STOPS as cause:
        monitor.stopped_by(cause)
    if truss is None:
        truss = model.best([salvage(formulation, design) for design in rounds.designs])
    return truss, rounds.bound
