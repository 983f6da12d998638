import numpy as np
import pytest
from helpers import edit, faults, short_design
from shared.actions import analysed, two_spans

import trusstopo

CHORDS, WEBS = list(range(1, 8)), list(range(8, 16))
SIMPLE = [{"nodes": [1], "fix": "xy"}, {"nodes": [5], "fix": "y"}]


def with_webs(section, webs, **tables):
    groups = [{"bars": WEBS, "linked": False, **webs}]
    return two_spans(section=section, groups=groups, **tables)


@pytest.mark.parametrize(
    "section", [{"catalogue": "SHS"}, {"shape": "round"}, {"areas": [1e-3, 3e-3]}]
)
def test_each_group_gets_what_its_own_sections_would_give_it(section):
    """The girder is determinate, so that no bar's section bears on another's."""
    section = section | {"least_area": 1e-4}
    mixed = short_design(with_webs(section, {"catalogue": "CHS"}, supports=SIMPLE))
    chords = short_design(two_spans(section=section, supports=SIMPLE))
    webs = short_design(
        two_spans(section={"catalogue": "CHS", "least_area": 1e-4}, supports=SIMPLE)
    )
    assert mixed.areas == pytest.approx(np.r_[chords.areas[:7], webs.areas[7:]], rel=1e-6)
    assert mixed.sections[7:] == webs.sections[7:]


@pytest.mark.parametrize("section", [{"catalogue": "SHS"}, {"shape": "round"}])
@pytest.mark.parametrize("keep", [["bars", "joints"], ["bars"], []])
def test_the_count_of_sections_spans_the_catalogues(section, keep):
    tables = with_webs(section | {"most_sections": 3}, {"catalogue": "CHS"}, design={"keep": keep})
    result = short_design(tables)
    assert len(set(result.sections)) == 3
    assert [name.startswith("CHS") for name in result.sections] == (result.numbers > 7).tolist()
    assert analysed(tables, result).status == "passes"


def test_a_section_of_another_group_fails():
    tables = with_webs({"catalogue": "SHS"}, {"catalogue": "CHS"})
    result = short_design(tables)
    result.save("d", "csv")
    edit("bars.csv", lambda rows: rows[9].update(section=result.sections[0]))
    assert faults(analysed(tables, "d/bars.csv"))[-1].startswith("bar 10 has none of the listed")


@pytest.mark.parametrize(
    ("webs", "design", "words"),
    [
        ({"catalogue": "XHS"}, {}, r"groups\[1\].catalogue: there is no catalogue 'XHS'"),
        ({"catalogue": "CHS", "bars": [8]}, {"symmetry": {"x": 4}}, "has another catalogue"),
    ],
)
def test_faults_of_a_groups_catalogue(webs, design, words):
    with pytest.raises(trusstopo.InputError, match=words):
        trusstopo.Problem(**with_webs({"catalogue": "SHS"}, webs, design=design))
