import pytest
from helpers import long, short_design
from shared.second_order import arch, limit_load
from verification.design_judge import design_faults


@pytest.mark.parametrize("rule", ["euler", "en1993", long("aisc360")])
@pytest.mark.parametrize(
    "section", [{"shape": "tube", "diameter_to_thickness": 20}, long({"catalogue": "CHS"})]
)
def test_the_search_delivers_an_arch_that_stands(rule, section):
    tables = arch(41300, buckling={"rule": rule}, section=section)
    result = short_design(tables, 300)
    assert design_faults(tables, result) == []
    # Its imperfection takes an eighth of the rise, and so a third of the limit load.
    least = (
        41300
        / limit_load(1, 0.04 if rule == "euler" else 0.035)
        * (1.25 if rule == "aisc360" else 1)
    )
    assert least <= result.areas.mean() <= 1.25 * least


@pytest.mark.long
def test_the_search_takes_a_low_buckling_factor_where_that_pays():
    """A slim mast of nylon, which its stiffness alone would make three times as heavy."""
    tables = arch(2e3, rise=12, buckling={"rule": "en1993", "length_factor": 0.01})
    tables["nodes"]["points"] = [[-0.03, 0], [0.03, 0], [0, 12]]
    tables |= {"material": {"young": 3e9, "tension": 50e6}, "section": {"shape": "round"}}
    result = short_design(tables, 300)
    assert design_faults(tables, result) == [] and result.stability.min() < 3
