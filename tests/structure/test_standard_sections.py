import csv

import numpy as np
import pytest
from helpers import DATA

from trusstopo.codes.en1993.compression import CURVES
from trusstopo.structure.standard_sections import NAMES, find, standard

PUBLISHED = list(csv.DictReader((DATA / "sections.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize(
    ("catalogue", "length", "name", "area", "inertia"),
    [
        ("CHS", "cm", "CHS 114.3x5", 17.2, 257),
        ("SHS", "cm", "SHS 100x100x5", 18.7, 279),
        ("HSS", "in", "HSS 6.625x0.280", 5.20, 26.4),
    ],
)
def test_the_catalogues_agree_with_the_handbooks(catalogue, length, name, area, inertia):
    sections = standard(catalogue, length)
    row = sections.row(name)
    assert (sections.areas[row], sections.inertias[row]) == pytest.approx((area, inertia), 4e-3)


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: f"{row['catalogue']} {row['name']}")
def test_both_axes_and_torsion_agree_with_the_published_tables(row):
    """Only their rounding may leave a value higher. `ro` is the polar radius of gyration."""
    catalogue = standard(row["catalogue"], "m")
    section = catalogue.section(catalogue.names.tolist().index(row["name"]))
    i_x, i_y, j, c_w, x_0, y_0 = section.properties
    polar = np.sqrt((i_x + i_y) / section.area + x_0**2 + y_0**2)
    found = {"A": (section.area, 2), "Ix": (i_x, 4), "Iy": (i_y, 4), "I": (section.inertia, 4)}
    found |= {"J": (j, 4), "Cw": (c_w, 6), "ro": (polar, 1)}
    unit = {"cm": 0.01, "in": 0.0254}[row["length"]]
    for key, (value, power) in found.items():
        assert not row[key] or 0.99 < value / unit**power / float(row[key]) < 1.005, key


def test_every_catalogue_has_published_rows_and_finds_its_own_names():
    assert {row["catalogue"] for row in PUBLISHED} == set(NAMES)
    for catalogue in (standard(name, "m") for name in NAMES):
        spaced = [name.replace("S", "S-", 1).replace("X", " x ") for name in catalogue.names]
        assert list(map(catalogue.row, spaced)) == list(range(len(spaced)))


@pytest.mark.parametrize(
    ("name", "rows", "areas", "inertias"),
    [
        ("CHS", 99, 671761.0708344026, 9598997642.072979),
        ("SHS", 80, 445998.89778433496, 4637307489.576535),
        ("HSS", 151, 1018377.3027533565, 15917319425.829525),
    ],
)
def test_the_released_catalogues_have_not_changed(name, rows, areas, inertias):
    catalogue = standard(name, "mm")
    assert len(catalogue.names) == rows
    sums = (catalogue.areas.sum(), catalogue.inertias.sum())
    assert sums == pytest.approx((areas, inertias), 1e-14)


@pytest.mark.parametrize(
    ("name", "curves"),
    [
        ("RHS 200x100x5", "aa"),
        ("RHS 200x100x5 cold", "cc"),
        ("HSS6X4X1/4", "cc"),
        ("IPE 300", "ab"),
        ("HE 360 B", "bc"),  # h / b is 1.2
        ("HE 400 M", "ab"),  # its flanges are 40 mm
        ("W36X925", "dd"),
        ("W36X330", "bc"),
        ("WT7X24", "cc"),
        ("L4X4X1/4", "bb"),
    ],
)
@pytest.mark.parametrize("length", ["m", "in"])
def test_each_axis_has_its_curve(name, curves, length):
    section = find(name, length)
    assert CURVES[section.strong_curve] + CURVES[section.curve] == curves


def test_a_name_builds_only_the_catalogues_of_its_series():
    standard.cache_clear()
    assert find("W14X132", "in").area == 38.8
    assert standard.cache_info().currsize == 1
