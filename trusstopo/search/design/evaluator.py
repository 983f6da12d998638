"""Evaluate one layout: size it, shape it, pick its sections, and see that nothing was missed."""

from dataclasses import replace

import numpy as np

from trusstopo.search.design import topology
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.choice import with_sections
from trusstopo.search.design.edits import is_clear
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.exchange import Exchange
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.settings import Accuracy
from trusstopo.search.design.shaping import Shaped, shaped
from trusstopo.structure.clashes import joint_angles
from trusstopo.structure.truss import Truss


def narrowness(problem: DesignProblem, layout: Truss) -> float:
    """Sum the shares by which the layout's angles fall short of the least."""
    angles = joint_angles(layout.nodes, layout.bars)[2]
    least = problem.form.least_angle
    return float((1 - angles[angles < least] / least).sum())


class Evaluator:
    """While `relaxed`, the areas are of any size, whatever the problem's sections."""

    def __init__(
        self, problem: DesignProblem, effort: Effort, rng: np.random.Generator, relaxed: bool
    ) -> None:
        self.problem = problem
        self.settings = problem.settings
        self.effort = effort
        self.rng = rng
        self.relaxed = relaxed or not problem.is_discrete

    def sized(self, layout: Truss) -> Truss | None:
        """Size the layout approximately, with its joints where they are."""
        areas = ApproximateSizing(self.problem, layout).sized(self.problem.groups(layout))
        return (
            None
            if areas is None or not np.isfinite(areas).all()
            else topology.with_areas(layout, areas)
        )

    def _excess(self, layout: Truss, missed: bool) -> float:
        """Return the largest excess over the rules that a solve knows in part or not at all."""
        self.effort.check(layout)
        rules = (rule for rule in self.problem.rules if rule.is_rechecked)
        return max(
            (rule.excess(layout, self.problem.allowance, missed) for rule in rules), default=0.0
        )

    def _with_supports(self, layout: Truss) -> Truss:
        """A joint that has come to lie on a support is held by it."""
        problem = self.problem
        found = problem.sources(layout.nodes)
        held = np.append(problem.ground.restraints.rigid.held.sum(axis=1), 0)
        firmer = held[found] > held[layout.source]
        if problem.is_listed or not firmer.any():
            return layout
        return replace(layout, source=np.where(firmer, found, layout.source))

    def settled(self, layout: Truss, accuracy: Accuracy, cutoff: float = np.inf) -> Shaped | None:
        """Shape the layout until it stays, and find its worst violation of any rule. Return None if
        it is not rigid and clear, or scores above the `cutoff`."""
        problem = self.problem
        settings = self.settings
        best = None
        margin = 1.0 if accuracy is settings.rough else settings.critical_margin
        critical = ApproximateSizing(problem, layout).critical_cases(margin)
        for _ in range(settings.solves):
            result = shaped(problem, layout, self.effort, accuracy, cutoff, critical)
            if result is None or result.cost > cutoff * (1.0 if result.settled else 1.01):
                break
            layout = self._with_supports(result.layout)
            sizing = ApproximateSizing(problem, layout)
            if len(sizing.mechanisms()) or not is_clear(problem, layout):
                break
            missed = set(sizing.critical_cases(1.0)) - set(critical)
            critical = tuple(sorted({*critical, *missed}))
            excess = self._excess(result.layout, bool(missed))
            lacked_rows = excess > result.violation + accuracy.tolerance
            # Every further fault counts too, or mending one of two would gain nothing.
            surplus = max(len(layout.bars) / problem.form.most_bars - 1, 0.0)
            violation = max(result.violation, excess) + (surplus + narrowness(problem, layout) / 10)
            score = problem.score(result.cost, violation)
            if layout is result.layout and (best is None or score < best.score + 1e-3 * best.cost):
                best = result._replace(violation=violation, score=score)
            if result.settled and not lacked_rows and layout is result.layout:
                break
            if accuracy is settings.rough and not lacked_rows:
                accuracy = settings.near
        return best if best is not None and best.score <= cutoff else None

    def _exchanged(self, layout: Truss) -> Truss:
        only_sizes = self.problem.keeps_joints and self.problem.keeps_bars
        steps = self.settings.sizing_exchanges if only_sizes else self.settings.exchanges
        return Exchange(self.problem, layout, self.effort).improved(steps, self.rng)

    def discrete(
        self, layout: Truss, cutoff: float = np.inf, perturbation: float = 0.0
    ) -> Shaped | None:
        """Pick sections for a layout that has areas of any size."""
        problem = self.problem
        picked = with_sections(problem, layout, self.rng, perturbation)
        self.effort.edit(layout)
        if picked is None:
            return None
        if problem.catalogue is None:
            return self.settled(picked, self.settings.rough, cutoff)
        if problem.has_family or not problem.keeps_joints:
            moved = shaped(problem, picked, self.effort, self.settings.rough, 1.02 * cutoff)
            if moved is None:
                return None
            picked = moved.layout
        return self.settled(self._exchanged(picked), self.settings.near, cutoff)

    def mended(self, layout: Truss) -> Shaped | None:
        """Adapt a layout of which the rules now ask a little more. Its sections are kept as far as
        may be, since they took long to choose."""
        tries = [self.settled(layout, self.settings.near)]
        if self.problem.catalogue is not None and layout.picks is not None:
            tries.append(self.settled(self._exchanged(layout), self.settings.near))
        is_mended = any(each and each.violation < self.settings.rough_violation for each in tries)
        if not is_mended and (sized := self.sized(layout)):
            tries.append(self.evaluated(sized))
        return min(filter(None, tries), key=lambda each: each.score, default=None)

    def evaluated(
        self, layout: Truss, cutoff: float = np.inf, perturbation: float = 0.0
    ) -> Shaped | None:
        """Shape a layout that is sized, and pick its sections unless the areas are relaxed."""
        if self.relaxed:
            return self.settled(layout, self.settings.rough, cutoff)
        if self.problem.keeps_joints or self.rng.random() < self.settings.reshape_chance:
            relaxed = shaped(self.problem, layout, self.effort, self.settings.rough, 1.03 * cutoff)
            if relaxed is None:
                return None
            layout = relaxed.layout
        return self.discrete(layout, cutoff, perturbation)
