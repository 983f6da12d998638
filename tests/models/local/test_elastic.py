import numpy as np
import pytest
from shared.derivatives import assert_exact, ground

from trusstopo.analysis.operators import Operators
from trusstopo.models.kinds import COMPLIANCE, STRESS
from trusstopo.models.local.elastic import VolumesAndDisplacements


@pytest.mark.parametrize("size", [(2, 1), (2, 1, 1)])
@pytest.mark.parametrize("model", [STRESS, COMPLIANCE], ids=lambda model: model.name)
def test_the_program_in_volumes_and_displacements(size, model):
    g = ground(size)
    program = VolumesAndDisplacements(Operators(g, g.candidates.all()), model).program
    assert_exact(program, np.random.default_rng(1).uniform(0.5, 1, program.size))
