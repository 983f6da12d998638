import numpy as np
import pytest
from shared.sideways import warren

import trusstopo
from trusstopo.io.write.outlines import outline
from trusstopo.problem import ground_of
from trusstopo.structure import shapes
from trusstopo.structure.prices import Prices, perimeters, prices_of
from trusstopo.structure.sections import Sections

BY_HAND = [
    (shapes.round_tube(100, 5), 100 * np.pi),
    (shapes.round_tube(40, 20), 40 * np.pi),
    (shapes.box(100, 100, 5, 10), 4 * 80 + 20 * np.pi),
    (shapes.box(200, 100, 5), 600),
    (shapes.flat(100, 10), 220),
    (shapes.i_section(200, 100, 6, 10), 2 * 100 + 4 * 10 + 4 * 47 + 2 * 180),
    (shapes.channel(200, 80, 6, 10), 200 + 2 * 80 + 2 * 10 + 2 * 74 + 180),
    (shapes.tee(100, 120, 6, 10), 120 + 2 * 10 + 2 * 57 + 2 * 90 + 6),
    (shapes.angle(100, 60, 8), 100 + 60 + 2 * 8 + 92 + 52),
    (shapes.double_angle(100, 60, 8, gap=10), 2 * 320),
]


@pytest.mark.parametrize(("section", "expected"), BY_HAND)
def test_a_perimeter_is_that_by_hand_and_that_of_the_drawn_outline(section, expected):
    assert perimeters(Sections.of([section])) == pytest.approx([expected])
    drawn = outline(section.shape, section.dimensions, section.area, 256)
    length = sum(part.exterior.length for part in getattr(drawn, "geoms", [drawn]))
    assert length == pytest.approx(expected, 2e-3)


def test_every_known_shape_is_among_those_and_no_other_has_a_perimeter():
    unknown = [shapes.area_only(1.0), shapes.unknown("x", 1.0, 1.0)]
    assert {each.shape for each in [*unknown, *dict(BY_HAND)]} == set(shapes.Shape)
    assert np.isnan(perimeters(Sections.of(unknown))).all()


def test_a_familys_tube_has_the_perimeter_of_its_area():
    sections = ground_of(trusstopo.Problem(**warren([]))).sections
    area = np.pi * 0.095 * 0.005
    assert perimeters(sections.of_areas(np.array([area]))) == pytest.approx([0.1 * np.pi])


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, None),
        ({"lateral_supports": [{"price": 0}]}, None),
        ({"lateral_supports": [{"price": 5}]}, Prices()),
        ({"cost": {}}, Prices()),
        ({"cost": {"member": None}}, Prices()),
        ({"cost": {"member": 0}}, Prices()),
        ({"cost": {"mark": 3, "stock_length": "1200 cm"}}, Prices(mark=3, stock_length=12)),
    ],
)
def test_a_problem_has_prices_if_it_has_the_table_or_an_offer(changes, expected):
    assert prices_of(ground_of(trusstopo.Problem(**warren([]) | changes))) == expected
