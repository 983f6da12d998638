"""From areas of any size to sections: those of a catalogue, and few of them."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array, group_max, locate
from trusstopo.search.design.approximation import ApproximateSizing
from trusstopo.search.design.problem import DesignProblem
from trusstopo.structure.truss import Truss


def cheapest_set(costs: Array, count: int) -> Array:
    """Choose so many columns, such that the least of each row among them has a small sum."""
    chosen = [int(costs.sum(axis=0).argmin())]
    best = np.inf
    while len(chosen) < min(count, costs.shape[1]):
        so_far = costs[:, chosen].min(axis=1, keepdims=True)
        chosen.append(int(np.minimum(costs, so_far).sum(axis=0).argmin()))
    while len(chosen) > 1 and (total := costs[:, chosen].min(axis=1).sum()) < best:
        best = total
        for _ in chosen[:]:
            others = costs[:, chosen[1:]].min(axis=1, keepdims=True)
            chosen = [*chosen[1:], int(np.minimum(costs, others).sum(axis=0).argmin())]
    return np.unique(chosen)


def with_sections(
    problem: DesignProblem, layout: Truss, rng: np.random.Generator, perturbation: float = 0.0
) -> Truss | None:
    """Pick sections near the layout's areas, and fit for the forces that those give. Some may be
    too weak by the share `perturbation`, since moving the joints may relieve them."""
    settings = problem.settings
    sizing = ApproximateSizing(problem, layout)
    if not sizing.analyse(layout.areas):
        return None
    group = problem.groups(layout)
    least, most = problem.bounds(layout, group)[:, :, None]
    count = len(least)
    wanted = group_max(layout.areas, group, count)[:, None]
    rates = np.bincount(group, problem.model.objective.rates(layout))[:, None]
    allowed = 1 + 1e-3 + perturbation * rng.random((count, 1))
    # The columns are the catalogue's sections, and then the areas that the family's bars have.
    offered = problem.ground.sections.offered[problem.choices(layout, group)]
    of_family = offered.sum(axis=1) == 0
    listed = offered.shape[1]
    areas = np.unique(wanted[of_family])
    offered = np.c_[offered, np.repeat(of_family[:, None], len(areas), axis=1)]
    shares = wanted / areas
    costs = rates * areas
    if (catalogue := problem.catalogue) is not None:
        utilisations = np.zeros((count, listed))
        np.maximum.at(utilisations, group, sizing.utilisations(catalogue))
        needed = np.maximum(group_max(sizing.needed_areas(), group, count)[:, None], least)
        # Where stiffness sets an area, the price of any other is least at that very area.
        for_stiffness = (wanted > settings.for_stiffness * needed) * wanted**2 / catalogue.areas
        areas = np.r_[catalogue.areas, areas]
        shares = np.c_[utilisations, shares]
        costs = np.c_[rates * (catalogue.areas + for_stiffness), costs]
    excess = (shares / allowed - 1).clip(min=0) + (
        (areas < least) | (areas > most)
    ) * settings.unfit_price
    costs = costs + settings.unfit_price * float(rates[:, 0] @ wanted[:, 0]) * (
        excess + 0.01 * (excess > 0)
    )
    costs *= np.exp(perturbation / 4 * rng.normal(size=len(areas)))
    costs[~offered] = settings.unfit_price * costs[offered].max()
    exists = (least == most)[:, 0]
    ids = layout.ids[np.unique(group, return_index=True)[1]]
    fixed = problem.existing_picks.take(ids, mode="clip")
    if of_family.any():
        in_family = locate(least[:, 0], areas[listed:])
        fixed = np.where(of_family & (in_family >= 0), listed + in_family, fixed)
    apart = exists & (fixed < 0)  # it exists already, and is not on the list
    if not problem.form.most_sections:
        apart |= of_family
    costs[exists & ~apart] += settings.unfit_price * costs.max()
    costs[exists & ~apart, fixed[exists & ~apart]] = 0.0
    columns = np.arange(len(areas))
    if problem.form.most_sections and not apart.all():
        columns = cheapest_set(
            costs[~apart], problem.form.most_sections - len(np.unique(least[apart]))
        )
    picks = np.where(apart, -1, columns[costs[:, columns].argmin(axis=1)])[group]
    areas = np.where(picks < 0, layout.areas, areas[picks])
    return replace(layout, picks=np.where(picks < listed, picks, listed - 2 - picks), areas=areas)
