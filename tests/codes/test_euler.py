import pytest

from trusstopo.codes.euler import euler_loads


@pytest.mark.parametrize(("length", "load"), [(3000, 230_291), (6000, 57_573)])
def test_the_load_falls_with_the_square_of_the_length(length, load):
    """π² × 210,000 MPa × 10⁶ mm⁴ is 2.072617e12 N mm²."""
    assert euler_loads(210e3, 1e6, length) == pytest.approx(load, abs=0.5)
