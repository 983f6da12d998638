"""From areas of any size to sections: those of a catalogue, and few of them."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array, group_max, locate
from trusstopo.search.design.brief import Brief
from trusstopo.search.design.layout import Layout
from trusstopo.search.design.sketch import Sketch

UNFIT = 100.0  # the price of a section that is too weak, in costs of the whole truss
FOR_STIFFNESS = 1.02  # a bar this much thicker than it needs to be itself serves a limit elsewhere


def cheapest_set(costs: Array, count: int) -> Array:
    """So many columns, such that the least of each row among them has a small sum."""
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
    brief: Brief, layout: Layout, rng: np.random.Generator, daring: float = 0.0
) -> Layout | None:
    """Near the layout's areas, and fit for the forces that those give. With `daring`, some are too
    weak by up to that share, in the hope that moving the joints will relieve them."""
    sketch = Sketch(brief, layout)
    if not sketch.analyse(layout.areas):
        return None
    group = brief.groups(layout)
    least, most = brief.bounds(layout, group)[:, :, None]
    count = len(least)
    wanted = group_max(layout.areas, group, count)[:, None]
    lengths = np.bincount(group, brief.ground.properties.costs(layout.lengths))[:, None]
    allowed = 1 + 1e-3 + daring * rng.random((count, 1))
    if brief.catalogue is None:
        areas = np.unique(wanted)
        shares = wanted / areas
        costs = lengths * areas
    else:
        areas = brief.catalogue.areas
        shares = np.zeros((count, len(areas)))
        np.maximum.at(shares, group, sketch.shares(brief.catalogue))
        own = np.maximum(group_max(sketch.needed_areas(), group, count)[:, None], least)
        # Where stiffness sets an area, the price of any other is least at that very area.
        costs = lengths * (areas + (wanted > FOR_STIFFNESS * own) * wanted**2 / areas)
    excess = (shares / allowed - 1).clip(min=0) + ((areas < least) | (areas > most)) * UNFIT
    costs = costs + UNFIT * float(lengths[:, 0] @ wanted[:, 0]) * (excess + 0.01 * (excess > 0))
    costs *= np.exp(daring / 4 * rng.normal(size=len(areas)))
    exists = (least == most)[:, 0]
    if brief.catalogue is None:
        fixed = locate(least[:, 0], areas)
    else:
        fixed = brief.existing_picks[brief.kinds(layout)][np.unique(group, return_index=True)[1]]
    apart = exists & (fixed < 0)  # it exists already, and is not on the list
    costs[exists & ~apart] += UNFIT * costs.max()
    costs[exists & ~apart, fixed[exists & ~apart]] = 0.0
    columns = np.arange(len(areas))
    if brief.most_sections and not apart.all():
        columns = cheapest_set(costs[~apart], brief.most_sections - len(np.unique(least[apart])))
    picks = np.where(apart, -1, columns[costs[:, columns].argmin(axis=1)])[group]
    return replace(layout, picks=picks, areas=np.where(picks < 0, layout.areas, areas[picks]))
