from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from shared.members import screens_of, warren, welded

from trusstopo.search.members.tuning import Tuner


def test_the_sections_are_as_cheap_as_the_best_of_every_pair():
    screens = screens_of(welded(section={"catalogue": "SHS", "most_sections": 2}))
    design = warren(screens)
    small = np.flatnonzero(screens.stock.sections.areas < 2.5e-3)
    picks = np.repeat(list(product(small, small)), [7, 8], axis=1)
    every = screens.whole(screens.batch(design, picks=picks))
    least = every.costs[every.violations == 0].min()
    tuner = Tuner(screens, design, np.random.default_rng(0))
    tuner.pick_anew()
    tuner.tune(np.inf, patience=3, generations=2, with_holds=False)
    found = tuner.shaper.exact(tuner.design)
    assert found.violation == 0 and found.cost <= least and len(set(found.picks)) == 2


@pytest.mark.parametrize(("before", "after"), [([], 2), ([5, 6, 7, 8], 2)])
def test_holds_are_bought_against_a_mechanism_and_dropped_when_idle(before, after):
    screens = screens_of(welded())
    design = warren(screens, sections=("SHS 150x150x6.3", "SHS 90x90x4"))
    design = replace(design, bought=np.isin(np.arange(9), before))
    tuner = Tuner(screens, design, np.random.default_rng(0))
    tuner.rehold()
    assert tuner.design.bought.sum() == after
