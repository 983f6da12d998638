import pytest
from shared.bracket import bracket

import trusstopo
from trusstopo.errors import InputError
from trusstopo.problem import ground_of

G = 9.80665
LOADS = [
    {"case": "Dead", "nodes": [2, 3], "force": [0, "-10 kN"]},
    {"case": "imposed", "nodes": [3], "force": ["7 kN", "-20 kN"], "placement": "any"},
    {"case": "wind", "nodes": [3], "force": [0, "1 kN"]},
    {"case": "crane", "nodes": [2, 3], "force": [0, "-5 kN"], "placement": "each"},
    {"case": "summer", "temperature": 30},
]
SHARES = {"cases": {"dead": 1, "imposed": 0.3}}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [0, 10 / G, 16 / G]),
        ({"design.gravity": [0, -10]}, [0, 1, 1.6]),
        ({"design.gravity": [10, 0], "masses[1].cases": {"imposed": 1}}, [0, 0, 0.7]),
        ({"units": {"length": "ft", "force": "kip", "mass": "kg"}}, [0, 10e3 / G, 16e3 / G]),
        ({"masses": [SHARES | {"nodes": 3}, {"nodes": [1, 3], "mass": 2}]}, [2, 0, 2 + 16 / G]),
    ],
)
def test_loads_become_masses(changes, expected):
    problem = bracket(loads=LOADS, masses=[SHARES]).replace(changes)
    assert ground_of(problem).masses == pytest.approx(expected)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"cases": {"ded": 1}}, "no load has the case 'ded'; did you mean 'Dead'"),
        ({"cases": {"crane": 1}}, "has a load that moves"),
        ({"cases": {"dead": 1, "wind": 1}}, "'wind' acts upwards at node 3"),
        ({"cases": {"summer": 1}}, "'summer' has no downward force"),
        ({"cases": {"dead": -1}}, "must not be negative"),
        ({"cases": {"dead": 1, "Dead": 1}}, "given twice"),
        ({"cases": ["dead"]}, "not a table of cases"),
        (SHARES | {"mass": 1}, "has mass and cases; keep one"),
    ],
)
def test_faults(entry, message):
    with pytest.raises(InputError, match=rf"masses\[1\].*{message}"):
        bracket(loads=LOADS, masses=[entry])


def test_some_gravity_is_needed():
    with pytest.raises(InputError, match="needs gravity"):
        trusstopo.load("ten-bar").replace({"units": None, "masses": {"cases": {"main": 1}}})
