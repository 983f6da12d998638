import re

from shared.checked_trusses import plane
from shared.pratt import again, pratt


def test_figures_say_what_they_leave_out():
    result = again(
        pratt(
            material={"young": 210e6, "tension": 235e3, "density": 7.85},
            design={"gravity": [0, -9.81]},
        )
    )
    text = " ".join(str(result).split())
    assert "of the bare truss" in text and "buckles as a whole, in its plane," in text


def test_the_summary_is_an_engineers():
    lines = str(plane()).splitlines()
    assert lines[1].split() == ["mass", "172.7", "kg"]
    assert re.search(r"strut buckling +0\.\d\d +[\d,]+ N +[\d,]+ N +bar \d", "\n".join(lines))
    assert any("node 5 (8, 0)" in line for line in lines)
