from pathlib import Path

import numpy as np
import pytest
from helpers import check, edit, faults
from shared.actions import two_spans
from shared.pratt import CHS, again, pratt, saved
from shared.steel import king_post

import trusstopo
from trusstopo.cli import main


def test_a_name_that_the_catalogue_lacks_is_refused():
    with pytest.raises(trusstopo.InputError, match="no section 'tube 21.3x2.6'"):
        saved("section-renamed")


@pytest.mark.parametrize("name", ["angle 50x5", "round 20", "a2x4", "CHS 88.9x4.1"])
def test_no_name_is_passed_over(name):
    problem = pratt(**CHS)
    edit("bars.csv", lambda rows: rows[3].update(section=name))
    with pytest.raises(trusstopo.InputError, match="bar 4"):
        again(problem)


def test_a_tubes_sizes_after_an_a_are_not_taken_for_an_area():
    problem = pratt()
    edit("bars.csv", lambda rows: rows[3].update(section="A26.9x2"))
    with pytest.raises(trusstopo.InputError, match="bar 4"):
        again(problem)


@pytest.mark.parametrize("tables", [{}, CHS], ids=["family", "catalogue"])
def test_an_edited_inertia_is_checked_or_refused(tables):
    problem = pratt(**tables)
    assert again(problem).status == "passes"
    edit("bars.csv", lambda rows: rows[3].update(inertia=2e-7))
    strut = check(again(problem), "strut buckling")
    assert strut.capacity == pytest.approx(np.pi**2 * 210e6 * 2e-7 / 13) and strut.utilisation > 1
    edit("bars.csv", lambda rows: rows[3].update(inertia=2e-5))
    with pytest.raises(trusstopo.InputError, match="bar 4: its inertia is more"):
        again(problem)


def test_area_and_inertia_edited_together_outweigh_the_old_name():
    problem = pratt()
    edit(
        "bars.csv", lambda rows: rows[3].update(area=5.5e-4, inertia=float(rows[3]["inertia"]) / 4)
    )
    assert again(problem).areas[3] == 5.5e-4
    edit("bars.csv", lambda rows: [row.pop("volume") for row in rows])
    with pytest.raises(trusstopo.InputError, match="its area is not that of"):
        again(problem)


def test_less_area_never_borrows_a_wider_sections_inertia():
    problem = pratt(section={"catalogue": "CHS"}, area=np.pi * 0.0553 * 0.005)  # CHS 60.3x5
    edit("bars.csv", lambda rows: rows[3].update(area=np.pi * 0.0857 * 0.0032))  # as CHS 88.9x3.2
    result = again(problem)
    assert result.inertias[3] < result.inertias[4] and result.sections[3].startswith("CHS 60.3x5 (")


@pytest.mark.parametrize("change", [{"section": "tube 40x2"}, {"area": 2.39e-4}])
def test_an_edit_counts_though_a_spreadsheet_rounded_the_rest(change):
    problem = king_post()
    edit("bars.csv", lambda rows: [row.update(inertia="7.58E-07") for row in rows])
    assert trusstopo.analyse(problem, "d/bars.csv").passes
    edit("bars.csv", lambda rows: rows[2].update(change))
    assert not trusstopo.analyse(problem, "d/bars.csv").passes
    with pytest.raises(trusstopo.InputError, match="bars.csv was edited"):
        trusstopo.analyse(problem, "d")
    edit("bars.csv", lambda rows: [row.pop("inertia") for row in rows])
    with pytest.raises(trusstopo.InputError, match="bar 3: its area is not that of"):
        trusstopo.analyse(problem, "d/bars.csv")
    edited = Path("d/bars.csv").read_text()
    assert main(["export", "d", "--write", "csv"]) == 0
    assert Path("d/bars-edited.csv").read_text() == edited


def test_less_area_of_a_named_section_is_a_loss_even_beside_a_family():
    groups = [{"bars": list(range(1, 16)), "section": "RHS 100x60x5"}]
    problem = trusstopo.Problem(**two_spans(section={}, groups=groups))
    trusstopo.analyse(problem).result.save("d", "csv")
    edit("bars.csv", lambda rows: rows[4].update(area=9e-4))
    result = trusstopo.analyse(problem, "d/bars.csv").result
    assert result.sections[4].startswith("RHS 100x60x5 (61.")
    assert "whose group says that it exists with another" in faults(result)[-1]
