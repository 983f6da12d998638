import numpy as np
from shared.members import screens_of, warren, welded

TUBES = {"shape": "tube", "diameter_to_thickness": 20, "least_area": 2e-4}


def test_finer_steps_keep_the_picked_areas_and_the_least_one():
    screens = screens_of(welded(section=TUBES))
    stock, picks = screens.stock, np.array([0, 30, 30, 55])
    finer, moved = stock.refined(screens.problem, picks, 1e-3)
    assert np.array_equal(finer.sections.areas[moved], stock.sections.areas[picks])
    assert finer.sections.areas.min() == stock.sections.areas.min() == 2e-4
    assert np.isclose(finer.sections.areas[moved[1] + 1] / stock.sections.areas[30], np.exp(1e-3))


def test_thin_walls_are_not_on_offer():
    screens = screens_of(welded(section={"catalogue": "SHS", "least_wall": "5 mm"}))
    allowed = screens.stock.allowed(warren(screens).layout)
    assert np.array_equal(allowed[0], screens.stock.sections.walls > 0.00499)
