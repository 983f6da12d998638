import numpy as np
import pytest

from trusstopo.io.write.outlines import outline, rings
from trusstopo.structure import shapes


def moments(edges):
    """Return the area, the first moments, and I_x and I_y, by Green's theorem."""
    x, y = np.concatenate([edge[:-1] for edge in edges]).T
    u, v = np.concatenate([edge[1:] for edge in edges]).T
    cross = x * v - u * y
    terms = [3 + 0 * x, x + u, y + v, (y * y + y * v + v * v) / 2, (x * x + x * u + u * u) / 2]
    return np.array(terms) @ cross / 6


@pytest.mark.parametrize(
    "section",
    [
        shapes.round_tube(100, 5),
        shapes.round_tube(40, 20),
        shapes.box(200, 100, 8, 12),
        shapes.box(100, 100, 5),
        shapes.flat(100, 20),
        shapes.i_section(200, 100, 5.6, 8.5, 12),
        shapes.channel(150, 75, 5.5, 10, 12),
        shapes.tee(100, 130, 6, 9, 8),
        shapes.angle(150, 90, 10, 12),
        shapes.double_angle(100, 75, 8, 10, 10),
        shapes.double_angle(75, 100, 8),
    ],
)
def test_an_outline_has_its_sections_area_centroid_and_inertias(section):
    area, *first, i_x, i_y = moments(
        rings(outline(section.shape, section.dimensions, section.area))
    )
    assert area == pytest.approx(section.area, 0.005) and np.abs(first).max() < 1e-6
    assert (i_x, i_y) == pytest.approx(section.properties[:2], 0.01)
