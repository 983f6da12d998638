import numpy as np
import pytest
from shared.shaped_trusses import sampler

from trusstopo.arrays import in_space
from trusstopo.io.write.prisms import breadths, prisms

INCH = 0.0254


def points_of(result, bar):
    """Return the corners of a bar's solid, from its first joint."""
    solids = prisms(result)
    points = solids.points[np.unique(solids.triangles[solids.bars == bar])]
    return points - in_space(result.nodes)[result.bars[bar, 0]]


@pytest.mark.parametrize("axes", [2, 3])
def test_each_solid_has_its_bars_volume(axes):
    solids = prisms(sampler(axes))
    cones = np.linalg.det(solids.points[solids.triangles]) / 6
    assert np.bincount(solids.bars, cones) == pytest.approx(sampler(axes).volumes, 0.01)


def test_a_section_stands_upright_unless_it_is_turned():
    result = sampler()
    assert np.ptp(points_of(result, 0), axis=0) == pytest.approx([3, 0.2, 0.1])  # IPE 200
    assert np.ptp(points_of(result, 1), axis=0) == pytest.approx([3, 0.14, 0.133])  # HE 140 A
    assert breadths(result)[:2] == pytest.approx([0.2, 0.14])
    assert np.ptp(points_of(sampler(3), 1)[:, 2]) == pytest.approx(0.133)


@pytest.mark.parametrize(("axes", "up"), [(2, 1), (3, 2)])
def test_flanges_are_on_top_whichever_way_a_bar_runs(axes, up):
    # AISC puts the centroids 0.834 in and 1.22 in under the top.
    tops = [points_of(sampler(axes), bar)[:, up].max() for bar in (2, 3)]
    assert tops == pytest.approx([0.834 * INCH, 1.22 * INCH], 0.02)
