from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import HOSTILE
from shared.awkward import awkward
from shared.checked_trusses import plane
from shared.fabricated import welded_girder
from shared.imposed_trusses import warmed
from shared.shaped_trusses import sampler

import trusstopo
from trusstopo.io.write.pictures import draw_ideal_and_design


def test_each_case_has_a_panel_and_each_view_a_file():
    result = plane()
    assert [axes.get_title() for axes in result.plot().axes[2:]] == ["both", "usual"]
    names = [path.name for path in result.save(".", "utilisation,deflection,mode")]
    assert names == ["utilisation.png", "deflection.png", "mode.png"]
    assert "usual" in result.plot_deflection().get_suptitle()
    assert f"{result.stability.min():.3g}" in result.plot_mode().get_suptitle().replace(",", "")


@pytest.mark.parametrize("axes", [2, 3])
def test_pictures_show_names_as_text(axes):
    result = awkward(axes)
    result.save(".", "png,svg,pdf")
    assert Path("truss.png").read_bytes()[1:4] == b"PNG" and ElementTree.parse("truss.svg")
    figure = result.plot("_b")
    assert HOSTILE[:40] in figure.texts[0].get_text() and not figure.texts[0].get_parse_math()
    curves = result.plot_stresses().axes[0]
    assert curves.get_legend().get_texts()[1].get_text() == "_b"
    assert curves.lines[1].get_ydata() == pytest.approx(np.sort(result.stresses[:, 0]))
    assert len(result.plot_convergence().axes[0].lines[0].get_xdata()) == result.iterations


def test_the_legend_shows_sections_and_tells_a_spring_from_a_roller():
    labels = {text.get_text().strip() for text in sampler().plot().legends[0].get_texts()}
    assert {"spring", "HE 140 A, turned", "A 0.001, I 1e-06, equivalent tube"} <= labels
    assert "roller" not in labels


@pytest.mark.filterwarnings("error")
def test_a_temperature_alone_breaks_no_output():
    assert not (warmed().loads.any() or warmed().forces.any())
    assert "report.html" in [path.name for path in warmed().save(".", "all")]


def test_the_ideal_truss_and_the_design_are_drawn_to_one_scale():
    ideal = trusstopo.solve(trusstopo.load("girder-36"), "plastic")
    figure = draw_ideal_and_design(ideal, welded_girder())
    figure.draw_without_rendering()
    first, second = (axes.transData.get_matrix().diagonal() for axes in figure.axes)
    assert first == pytest.approx(second, 1e-3)
    assert figure.axes[1].get_title() == "The design: cost 3611, mass 2453 kg, 14 members"
