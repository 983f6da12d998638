import pytest

from trusstopo.cli.study_options import ranges
from trusstopo.errors import InputError


def test_values_may_have_units():
    found = ranges(["span=4 m:6 m:3", "depth=0,3 ft 6 in", "load=1:2:2"])
    assert found == {"span": ["4 m", "5 m", "6 m"], "depth": [0, "3 ft 6 in"], "load": [1, 2]}


@pytest.mark.parametrize("values", ["4,6 m", "1,200 mm", "4:6 m:3", "4 ft:6 m:3", "1/0 m:6 m:3"])
def test_a_unit_is_not_taken_to_hold_for_other_values(values):
    with pytest.raises(InputError, match="--vary"):
        ranges([f"span={values}"])
