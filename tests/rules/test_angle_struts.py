"""Angles against AISC's Design Examples v16.0, and against pyaisc360 0.1.1 by Ahmed Ali."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import faults
from shared.columns import american, column, existing, in_space, strut_of

import trusstopo
from trusstopo.codes.en1993.compression import reduction_factor
from trusstopo.models.kinds import DESIGN
from trusstopo.rules.struts import Struts
from trusstopo.search.design.problem import DesignProblem
from trusstopo.search.design.settings import Settings
from trusstopo.search.design.shaping import unknowns_of
from trusstopo.structure.truss import Truss


def test_example_e14a_is_connected_by_its_longer_leg():
    """The example reads 52.3 kips from a table, at L_c / r = 127 in place of 126.6."""
    result = existing(american(60, 53.5), section="L5X3X1/2")
    assert "against 52." in faults(result)[0] and "one leg welded" in " ".join(result.notes)
    assert strut_of(american(60), section="L5X3X1/2").capacity == pytest.approx(52.3, 0.012)


@pytest.mark.parametrize(
    ("name", "length", "turned", "available", "words"),
    [
        ("L4X3X1/4", 60, True, 31.2, "E5"),
        ("L4X3X1/4", 60, None, 29.32, "E5"),
        ("L6X6X5/16", 24, False, 76.57, "E4 and E7"),
        ("L6X4X5/16", 24, None, 74.11, "E4 and E7"),
        ("L4X4X1/2", 150, False, 22.59, "E3, flexural about the minor principal axis"),
        ("2L5X3X1/4LLBB", 96, False, 70.35, "E4, E6 and E7"),
    ],
)
def test_values_of_pyaisc360(name, length, turned, available, words):
    """Those that do not say how they stand are in a space truss."""
    tables = in_space(american(length)) if turned is None else american(length)
    strut = strut_of(tables, section=name, **{} if turned is None else {"turned": turned})
    assert 0.99 * available < strut.capacity < 1.003 * available and words in strut.source


def test_a_length_factor_below_1_does_not_add_to_the_restraint_in_e5():
    plain, short, long = (
        strut_of(american(60), section="L4X4X1/2", length_factor=factor).capacity
        for factor in (1, 0.5, 1.5)
    )
    assert short == plain
    assert long == pytest.approx(strut_of(american(90), section="L4X4X1/2").capacity)


@pytest.mark.parametrize(
    ("name", "length", "reason"),
    [("L8X4X1/2", 40, "one leg is 1.7 times"), ("L4X4X1/2", 165, "its effective slenderness")],
)
def test_an_angle_beyond_e5_fails_by_name(name, length, reason):
    """An L4x4x1/2 has r_a = 1.213 in, so 32 + 1.25 L / r_a is 200 at 163 in."""
    assert f"{name}: {reason}" in faults(existing(american(length), section=name))[0]
    assert existing(american(length, -1), section=name).status == "passes"
    assert existing(american(162), section="L4X4X1/2").status == "passes"


@pytest.mark.parametrize(
    ("about_v", "effective", "clause"),
    [(0.3, 0.5 + 0.21 * 0.638, "BB.1.2"), (0.9, 0.98, "BB.1.2"), (1.5, 1.5, "6.3.1.2")],
)
def test_annex_bb_never_gives_more_than_the_pinned_strut(about_v, effective, clause):
    """An L4x4x1/2 has A = 3.75 in² and r_v = 0.775 in, which is 0.638 r_y."""
    length = about_v * np.pi * np.sqrt(210e3 / 355) * 0.7746 * 25.4
    strut = strut_of(column(length, 1), section="L4X4X1/2")
    squash = 355 * 3.75 * 25.4**2
    assert strut.capacity == pytest.approx(squash * reduction_factor(effective, 0.34), 5e-3)
    assert clause in strut.source and strut.source.endswith("curve b")


def test_what_is_assumed_of_double_angles_is_said():
    name = "2L4X4X1/2"
    assert "third points" in " ".join(existing(american(96), section=name).notes)
    assert "15 times" in " ".join(existing(column(2000, 1), section=name).notes)
    plain = existing(column(2000, 1, buckling={}), section=name)
    assert "the connectors of double angles" in plain.not_covered


@pytest.mark.parametrize(("load", "excess"), [(1, 0.1), (-1, 0)])
def test_a_program_keeps_a_strut_as_short_as_e5_covers(load, excess):
    """However light its load, an L4x4x1/2 is a strut only up to 163.06 in."""
    ground = trusstopo.Problem(**american(1.1 * 163.06, load, section={"catalogue": "L"}))._ground
    problem = DesignProblem(ground, DESIGN, Settings())
    picks = np.array([problem.catalogue.row("L4X4X1/2")])
    truss = Truss.of_candidates(problem.ground, np.zeros(1, int), problem.catalogue.areas[picks])
    truss = replace(truss, picks=picks)
    program = unknowns_of(problem, truss, 0.0, (), sizing=True).program
    rows = program.constraints(np.zeros(program.size)) - program.upper[program.size :]
    assert max(rows.max(), 0) == pytest.approx(excess, abs=1e-3)
    assert max(Struts().excess(truss, problem.allowance, False), 0) == pytest.approx(
        excess, abs=1e-3
    )
