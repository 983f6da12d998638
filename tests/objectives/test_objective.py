from dataclasses import replace

import numpy as np
import pytest
from helpers import girder, short_design

from trusstopo.models import kinds
from trusstopo.objectives import Objective
from trusstopo.rules.terms import Linear, numbered


class TotalArea(Objective):
    """An objective from outside the package, in which a bar's length does not count."""

    def __call__(self, truss):
        return float(truss.areas.sum())

    def rates(self, truss):
        return np.ones(len(truss.bars))

    def term(self, context, unit=1.0):
        return Linear(1, [(1 / unit, numbered(1), context.at.area)])


def test_the_search_minimises_the_objective_of_its_model(monkeypatch):
    lightest = short_design(girder(), 400)
    monkeypatch.setattr(kinds, "DESIGN", replace(kinds.DESIGN, objective=TotalArea()))
    result = short_design(girder(), 400)
    assert result.objective == pytest.approx(result.areas.sum())
    assert result.areas.sum() < 0.95 * lightest.areas.sum() and result.mass > lightest.mass
    assert result.ideal_volume is None and result.status == "locally_optimal"
