import pytest
from helpers import assert_utilisation
from shared.steel import bracket


@pytest.mark.parametrize(("area", "utilisation"), [(1.8e-4, 1.0101), (1.9e-4, 0.9569)])
def test_a_tie_fails_beyond_its_limit_in_tension(area, utilisation):
    """50 kN / A is 277.8 or 263.2 MPa, against 275 MPa."""
    assert_utilisation(bracket([1e-3, area]), "stress", utilisation)


@pytest.mark.parametrize(("limit", "utilisation"), [(39e6, 40 / 39), (41e6, 40 / 41)])
def test_a_strut_fails_beyond_its_limit_in_compression(limit, utilisation):
    """The strut has 40 MPa. Its buckling check would fail with the stress, so it is left out."""
    material = {"young": 210e9, "tension": 275e6, "compression": limit}
    result = bracket(material=material, buckling={"rule": "none"})
    assert_utilisation(result, "stress", utilisation)
