"""From a promising design to a truss that has passed the check on every rule."""

from dataclasses import replace

import numpy as np

from trusstopo.search.design.polishing import Polished, asking_more, delivered
from trusstopo.search.members.screening import Design, Screens
from trusstopo.search.members.shaping import Shaper
from trusstopo.search.members.tuning import Tuner
from trusstopo.structure.loading import LoadPattern


def _exact(screens: Screens, design: Design, rng: np.random.Generator) -> Design:
    """Leave no row broken, by other sections if the joints cannot do it."""
    broken = screens.settings.broken
    if design.violation <= broken:
        design = Shaper(screens, design).exact(design)
    if not design.violation or screens.effort.is_late:
        return design
    tuner = Tuner(screens.stricter(), design, rng)
    tuner.enlarge()
    if tuner.design.violation > broken:
        return design  # it is verified only to tell what is wrong with it
    tuner.tune(np.inf, patience=3)
    return tuner.shaper.exact(tuner.design)


def delivered_design(screens: Screens, design: Design, rng: np.random.Generator) -> Polished:
    """While the truss fails, add the patterns of loads that it fails in and the allowances that
    the rules ask for, and tune it again."""
    problem, stock, effort = screens.problem, screens.stock, screens.effort
    patterns: list[LoadPattern] = []
    for _ in range(problem.settings.polishing_rounds):
        design = _exact(screens, design, rng)
        layout = design.truss(stock)
        truss, faults = found = delivered(problem, layout)
        effort.verify(truss)
        if not faults or effort.is_late:
            break
        stricter = asking_more(problem, layout, truss, patterns)
        if stricter is None:
            break
        problem = stricter
        screens = Screens(problem, stock, effort)
        design = replace(design, layout=problem.adopted(design.layout))
    return Polished(found, patterns, design.cost)
