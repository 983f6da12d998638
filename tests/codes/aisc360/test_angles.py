import numpy as np
import pytest

from trusstopo.codes.aisc360.angles import effective_slenderness, longest, modified_slenderness


@pytest.mark.parametrize(
    ("about_a", "about_z", "legs", "plane", "space"),
    [
        (40, 60, 1, 102, 92),
        (120, 190, 2 / 3, 182, 165),
        (40, 60, 1.5, 102 + 5, 92 + 7.5),
        (70, 160, 1.5, 0.95 * 160, 0.82 * 160),
    ],
)
def test_each_branch_of_e5(about_a, about_z, legs, plane, space):
    assert effective_slenderness(about_a, about_z, legs, True) == pytest.approx(plane)
    assert effective_slenderness(about_a, about_z, legs, False) == pytest.approx(space)


@pytest.mark.parametrize("in_plane", [True, False])
def test_the_longest_angle_has_a_slenderness_of_200(in_plane):
    r_a, legs = np.array([1.2, 1.3, 2.4]), np.array([0.7, 1.2, 1.6])
    length = longest(r_a, 1.0, legs, in_plane)
    assert effective_slenderness(length / r_a, length, legs, in_plane) == pytest.approx(200)


def test_close_connectors_leave_the_slenderness_as_it_is():
    assert modified_slenderness(40, np.array([40, 60])) == pytest.approx([40, 50])
