import numpy as np
import pytest
from helpers import check, faults, girder, short_design
from shared.actions import ALPHA, AREA, STEEL, E, analysed, line, two_spans

import trusstopo

BOTH_ENDS = [{"nodes": [1, 3], "fix": "x"}]
K = E * AREA / 2  # of each bar of the line


def test_a_held_bar_is_pushed_by_its_heat():
    result = analysed(line(BOTH_ENDS, [{"temperature": 30}]))
    assert result.forces == pytest.approx(-E * AREA * ALPHA * 30)
    assert result.reactions[0, 0, 0] == pytest.approx(E * AREA * ALPHA * 30)
    assert result.status == "passes"


def test_a_truss_without_freedoms_is_analysed():
    result = analysed(line([{"nodes": [1, 2, 3], "fix": "x"}], [{"temperature": -30}]))
    assert result.forces == pytest.approx(E * AREA * ALPHA * 30)
    assert result.status == "passes"


def test_too_much_heat_fails_a_held_bar():
    result = analysed(line(BOTH_ENDS, [{"temperature": -150}]))
    assert check(result, "stress").utilisation == pytest.approx(E * ALPHA * 150 / 355e6)
    assert faults(result)[0].startswith("stress")


def test_one_heated_bar_shares_its_growth():
    result = analysed(line(BOTH_ENDS, [{"temperature": 30, "bars": [1]}]))
    assert result.forces == pytest.approx(-E * AREA * ALPHA * 15)
    assert result.displacements[0, 1, 0] == pytest.approx(ALPHA * 30)


@pytest.mark.parametrize("rule", ["euler", "en1993", "aisc360"])
def test_a_determinate_truss_moves_and_takes_no_force(rule):
    tables = two_spans(
        supports=[{"nodes": [1], "fix": "xy"}, {"nodes": [5], "fix": "y"}],
        loads=[{"temperature": 40}, {"nodes": [5], "displacement": [0, -0.02]}],
        buckling={"rule": rule},
    )
    result = analysed(tables)
    turn = -0.02 / 8 * result.nodes[:, ::-1] * [-1, 1]
    assert result.displacements[0] == pytest.approx(ALPHA * 40 * result.nodes + turn)
    assert not result.forces.any() and result.status == "passes"
    assert "largest displacement" in str(result)


def test_a_spring_shares_a_load_with_the_bars():
    supports = [{"nodes": [1], "fix": "x"}, {"nodes": [3], "stiffness": [K, 0]}]
    result = analysed(line(supports, [{"nodes": [3], "force": [3e4, 0]}]))
    assert result.forces == pytest.approx(1e4)
    assert result.reactions[0, :, 0] == pytest.approx([-1e4, 0, -2e4])
    assert result.status == "passes" and result.equilibrium_error < 1e-12


def test_the_ground_under_a_spring_settles():
    supports = [{"nodes": [1], "fix": "x"}, {"nodes": [3], "stiffness": [K, 0]}]
    result = analysed(line(supports, [{"nodes": [3], "displacement": [3e-4, 0]}]))
    assert result.forces == pytest.approx(K * 1e-4)
    assert result.displacements[0, 2, 0] == pytest.approx(2e-4)
    assert result.reactions[0, 2, 0] == pytest.approx(K * 1e-4)


@pytest.mark.parametrize("stiffness", [1e2, 1e7, 1e15, 1e22])
def test_springs_alone_hold_a_truss(stiffness):
    supports = [{"nodes": [1], "stiffness": [stiffness, 0]}]
    loads = [{"nodes": [3], "force": [1, 0]}, {"nodes": [1], "displacement": [1e-3, 0]}]
    result = analysed(line(supports, loads))
    assert result.forces == pytest.approx(1) and result.mechanisms == 0
    assert result.reactions[0, 0, 0] == pytest.approx(-1)
    assert result.displacements[0, 0, 0] == pytest.approx(1e-3 + 1 / stiffness)
    assert result.status == "passes"


def test_a_settlement_loads_a_continuous_girder_as_its_flexibility_says():
    simple = [{"nodes": [1], "fix": "xy"}, {"nodes": [5], "fix": "y"}]
    unit = analysed(two_spans(supports=simple, loads=[{"nodes": [3], "force": [0, -1]}]))
    result = analysed(two_spans(loads=[{"nodes": [3], "displacement": [0, -0.004]}]))
    assert result.forces == pytest.approx(unit.forces * -0.004 / unit.displacements[0, 2, 1])


def test_combinations_factor_them_like_any_load():
    loads = [
        {"case": "dead", "nodes": [2], "force": [0, -1e4]},
        {"case": "sun", "temperature": 20, "bars": [5, 6, 7]},
        {"case": "clay", "nodes": [3], "displacement": [0, -0.004]},
    ]
    alone = analysed(two_spans(loads=loads))
    factors = {"dead": 1.35, "sun": -0.9, "clay": 1.2}
    combined = analysed(two_spans(loads=loads, combinations={"all": factors}))
    assert np.abs(alone.forces).max(axis=0).min() > 1e3
    assert combined.forces[:, 0] == pytest.approx(alone.forces @ list(factors.values()))


def column(stiffness, loads, **tables):
    """A strut of 2 m whose head is held sideways by a spring alone."""
    return {
        "nodes": {"points": [[0, 0], [0, 2]]},
        "bars": {"pairs": [[1, 2]]},
        "material": STEEL,
        "section": {"shape": "tube", "diameter_to_thickness": 20},
        "supports": [{"nodes": [1], "fix": "xy"}, {"nodes": [2], "stiffness": stiffness}],
        "loads": loads,
    } | tables


@pytest.mark.parametrize("stiffness", [4e3, 2e4])
def test_a_column_on_a_spring_buckles_at_its_stiffness_times_its_length(stiffness):
    result = analysed(column([stiffness, 0], [{"nodes": [2], "force": [0, -1e4]}]))
    assert result.stability == pytest.approx([2 * stiffness / 1e4])
    assert result.status == ("passes" if stiffness > 5e3 else "fails")


def test_a_column_on_a_spring_leans_by_the_codes_angle():
    """At a buckling factor of 4 the lean of 1/200 grows by a third, and the force with it."""
    loads = [{"nodes": [2], "force": [0, -1e4]}]
    result = analysed(column([2e4, 0], loads, buckling={"rule": "en1993"}))
    excess = check(result, "second-order strut buckling").demand / 1e4 - 1
    assert excess == pytest.approx((4 / 3 / 200) ** 2 / 2, rel=1e-2)


def test_a_spring_sets_the_frequency():
    tables = column([1e5, 0], [{"nodes": [2], "force": [0, 1]}], masses={"nodes": [2], "mass": 50})
    mass = 50 + 7850 * AREA * 2 / 3
    assert analysed(tables).frequencies[0] == pytest.approx(np.sqrt(1e5 / mass) / (2 * np.pi))


def test_the_deformed_truss_takes_them_too():
    """A shallow arch that cools, or whose feet spread, snaps under a load that it bore before."""

    def arch(*more):
        points = {"points": [[0, 0], [2, 0.1], [4, 0]]}
        supports = [{"nodes": [1, 3], "fix": "xy"}]
        loads = [{"nodes": [2], "force": [0, -8e3]}, *more]
        tables = line([], loads, nodes=points) | {"supports": supports}
        return analysed(tables | {"buckling": {"rule": "none"}})

    def snapping_share(shrinkage):
        """On the way to a load P with a strain ε, P = 2 E A (y / L) ((L - l) / L - ε)."""
        rise = np.linspace(0, 0.1, 200_001)
        before, now = np.hypot(2, 0.1), np.hypot(2, rise)
        force = 2 * E * AREA * rise / now
        return (force * (before - now) / before / (8e3 + force * shrinkage)).max()

    assert snapping_share(0) > 1 and arch().status == "passes"
    cooled = check(arch({"temperature": -30}), "snap-through")
    assert cooled.capacity == pytest.approx(snapping_share(ALPHA * 30), rel=1e-3)
    spread = check(arch({"nodes": [3], "displacement": [4 * ALPHA * 30, 0]}), "snap-through")
    assert spread.capacity == pytest.approx(cooled.capacity, rel=5e-3) and spread.capacity < 1


def test_a_heated_cable_goes_slack():
    groups = [{"bars": [1], "compression": 0}]
    loads = [{"case": name, "temperature": t, "bars": [1]} for name, t in (("hot", 9), ("icy", -9))]
    problem = trusstopo.Problem(**line(BOTH_ENDS, loads, groups=groups))
    forces = trusstopo.analyse(problem, AREA).forces
    assert forces[0] == pytest.approx([0, E * AREA * ALPHA * 4.5], abs=1e-3)


def test_a_design_sizes_for_its_temperature():
    """The heat takes 126 MPa of the 355, whatever the area."""
    loads = [{"temperature": -50}, {"nodes": [2], "force": [2e5, 0]}]
    tables = line(BOTH_ENDS, loads, groups=[{"bars": [1, 2]}], buckling={"rule": "none"})
    result = short_design(tables | {"design": {"keep": ["bars", "joints"]}})
    assert result.areas == pytest.approx(1e5 / (355e6 - 50 * E * ALPHA))


def test_a_design_counts_its_springs_in_its_deflection():
    supports = [{"nodes": [1], "stiffness": [1e8, 0]}]
    tables = line(supports, [{"nodes": [3], "force": [1e5, 0]}])
    tables |= {"displacement_limits": {"limit": 2e-3}, "design": {"keep": ["bars", "joints"]}}
    assert short_design(tables).areas == pytest.approx(1e5 * 4 / E / 1e-3, rel=1e-6)


def test_a_free_layout_cannot_step_off_its_settlement():
    supports = [{"at": [0, 0], "fix": "xy"}, {"where": {"x": [3, 8], "y": 0}, "fix": "y"}]
    loads = [
        {"at": [2, 1.5], "force": [0, -1e5]},
        {"at": [4, 0], "displacement": [0, -0.05]},
        {"temperature": 30},
    ]
    result = short_design(girder(supports=supports, loads=loads, material=STEEL))
    feet = result.nodes[result.fixed[:, 1], 0]
    assert set(feet) <= {0, 4, 6, 8}
    assert result.displacements[0, result.fixed[:, 1], 1] == pytest.approx(-0.05 * (feet == 4))


def test_a_solve_names_what_it_leaves_out():
    supports = [{"nodes": [1], "fix": "xy"}, {"nodes": [3, 5], "stiffness": [0, 1e6]}]
    more = [{"case": "sun", "temperature": 20}, {"nodes": [3], "displacement": [0, -0.01]}]
    plain = two_spans(design={"volume": 0.1})
    tables = plain | {"supports": supports, "loads": plain["loads"] + more}
    for model in ("plastic", "stress", "compliance"):
        result = trusstopo.solve(trusstopo.Problem(**tables), model)
        rigid = trusstopo.solve(trusstopo.Problem(**plain), model)
        assert result.objective == pytest.approx(rigid.objective, rel=1e-6)
        left_out = next(text for text in result.warnings if "leaves out" in text)
        assert all(key in left_out for key in ("stiffness", "temperature", "loads.displacement"))
