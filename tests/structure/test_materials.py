import pytest
from helpers import girder
from shared.columns import S355, column

import trusstopo


def test_the_ideal_truss_honours_the_materials_factor():
    volumes = [
        trusstopo.solve(
            trusstopo.Problem(**girder(material=factor, design={"gravity": None})), "plastic"
        ).volume
        for factor in ({}, {"resistance_factor": 0.8})
    ]
    assert volumes[1] == pytest.approx(volumes[0] / 0.8)


@pytest.mark.parametrize(
    ("factors", "message"),
    [
        ({"resistance_factor": 1.1}, "give γ or Ω as safety_factor"),
        ({"safety_factor": 0.9}, "give φ as resistance_factor"),
        ({"safety_factor": 1.67, "resistance_factor": 0.9}, "keep one"),
    ],
)
def test_a_factor_the_wrong_way_round_is_refused(factors, message):
    with pytest.raises(trusstopo.InputError, match=message):
        trusstopo.Problem(**column(100, 1, S355 | factors))
