"""Each part of the cost by hand, through `analyse`."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import cantilever, solve
from shared.sideways import AREA, analysed, warren
from shared.variants import girder, tower, variants

import trusstopo
from trusstopo.objectives import Cost
from trusstopo.rules.batch import Batch

PRICES = {"steel": 2, "paint": 10, "member": 40, "section": 100, "mark": 7}
DIAGONAL = 2**0.5
LENGTH = 8 + 6 + 8 * DIAGONAL  # of the Warren truss: two chords, and eight diagonals


def around(area):
    """Return the perimeter of a tube whose diameter is 20 walls."""
    return 20 * np.sqrt(np.pi * area / 19)


def cost(prices=PRICES, areas=AREA, **changes):
    return analysed(warren(None, cost=prices, **changes), areas).cost


def counts(parts):
    return [parts[f"{name}s"] / PRICES[name] for name in ("member", "section", "mark")]


def test_each_part_and_their_total():
    steel, paint = 2 * 7850 * AREA * LENGTH, 10 * around(AREA) * LENGTH
    parts = {"steel": steel, "paint": paint, "members": 400, "sections": 100, "marks": 21}
    parts |= {"total": sum(parts.values()), "lateral_supports": 0}
    result = analysed(warren(None, cost=PRICES))
    assert result.cost == pytest.approx(parts) and result.objective == pytest.approx(parts["total"])
    assert cost({"member": 40})["members"] == 400


def test_a_change_of_section_cuts_a_chord():
    assert counts(cost(areas=[2 * AREA] + [AREA] * 14)) == [11, 2, 3]


def test_a_further_material_has_its_own_density_and_marks():
    alloy = {"young": 70e9, "tension": 150e6, "density": 2700}
    parts = cost(materials={"alloy": alloy}, groups=[{"bars": [1], "material": "alloy"}])
    assert parts["steel"] == pytest.approx(2 * AREA * (7850 * (LENGTH - 2) + 2700 * 2))
    assert counts(parts) == [11, 1, 3]


def test_existing_bars_are_free():
    groups = [{"bars": [1, 2, 3, 4], "section": "SHS 100x100x5"}]
    tables = warren(None, cost=PRICES, groups=groups)
    own = trusstopo.Problem(**tables)._ground.properties.groups.area[0]
    parts = analysed(tables, [own] * 4 + [AREA] * 11).cost
    assert parts["steel"] == pytest.approx(2 * 7850 * AREA * (LENGTH - 8))
    assert parts["paint"] == pytest.approx(10 * around(AREA) * (LENGTH - 8))
    assert counts(parts) == [9, 1, 2]


@pytest.mark.parametrize("prices", [{"member": 1}, {"member": 1, "mark": 1}])
def test_unlike_existing_bars_in_line_do_not_cut_a_member_that_crosses_them(prices):
    tables = warren(
        None,
        nodes={"points": [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]]},
        bars={"pairs": [[1, 2], [1, 3], [1, 4], [1, 5]]},
        supports=[{"nodes": [2, 3, 4, 5], "fix": "xy"}],
        loads=[{"nodes": [1], "force": [1, 1]}],
        groups=[{"bars": [k], "area": k * 5e-3, "inertia": 1e-4} for k in (1, 2)],
        cost=prices,
    )
    assert analysed(tables, [5e-3, 1e-2, AREA, AREA]).cost["members"] == 1


@pytest.mark.parametrize(("stock", "pieces"), [(8, 10), (7.999, 11), (6, 11), (4, 12), (1, 30)])
def test_a_member_longer_than_the_stock_is_several(stock, pieces):
    assert counts(cost(PRICES | {"stock_length": stock})) == [pieces, 1, 3]


def test_a_note_lists_the_members_that_need_splices():
    def notes(stock, **changes):
        result = analysed(warren(None, cost={"stock_length": stock}, **changes))
        return [note for note in result.notes if "splices" in note]

    assert notes(8) == []
    assert notes(3) == [
        "Members longer than the stock of 3 m are paid in pieces: 1 of 8 m as 3 pieces, "
        "1 of 6 m as 2 pieces. The splices are neither placed nor checked."
    ]
    assert "8 of 1.41421 m as 2 pieces each." in notes(1)[0]


@pytest.mark.parametrize("stock", ["40 ft", "480 in", "12192 mm", 12.192])
def test_a_member_of_the_stock_length_is_one_piece_however_it_is_written(stock):
    tables = warren(None, cost={"member": 1, "stock_length": stock})
    turn = 12.192 / 8 * np.array([[np.cos(0.3), np.sin(0.3)], [-np.sin(0.3), np.cos(0.3)]])
    points = tables["nodes"]["points"] @ turn
    for digits in (15, 6):
        tables["nodes"] = {"points": points.round(digits)}
        result = analysed(tables)
        result.save(f"d{digits}", "csv")
        again = analysed(tables, f"d{digits}/bars.csv")
        assert result.cost["members"] == again.cost["members"] == 10


def test_us_units_price_their_own_mass_and_surface():
    changes = {"material": {"grade": "A500 C"}, "units": {"length": "ft", "force": "kip"}}
    changes["units"]["mass"] = "lb"
    parts = cost(areas=0.01, load=1, **changes)
    assert parts["steel"] == pytest.approx(2 * 490 * 0.01 * LENGTH, 1e-3)
    assert parts["paint"] == pytest.approx(10 * around(0.01) * LENGTH)


def test_a_mast_in_space_is_one_member():
    tables = warren(
        None,
        nodes={"points": [[0, 0, 0], [1, 2, 2], [2, 4, 4], [4, 2, 2], [1, 2, 0]]},
        bars={"pairs": [[1, 2], [2, 3], [2, 4], [2, 5]]},
        supports=[{"nodes": [1, 3, 4, 5], "fix": "xyz"}],
        loads=[{"nodes": [2], "force": [0, 0, -1]}],
        cost=PRICES,
    )
    parts = analysed(tables).cost
    assert counts(parts) == [3, 1, 3] and parts["steel"] == pytest.approx(2 * 7850 * AREA * 11)


def test_a_given_bar_of_unknown_outline_is_painted_as_a_round_tube():
    analysed(warren(None)).save("d", "csv")
    tables = warren(None, cost=PRICES, section={"catalogue": "SHS"})
    area, inertia = np.pi * (0.1**2 - 0.096**2) / 4, np.pi * (0.1**4 - 0.096**4) / 64
    rows = [f"{first},{second},{area},{inertia}" for first, second in tables["bars"]["pairs"]]
    Path("d/bars.csv").write_text("\n".join(["node1,node2,area,inertia", *rows]))
    assert analysed(tables, "d/bars.csv").cost["paint"] == pytest.approx(np.pi * LENGTH)


@pytest.mark.parametrize("make", [girder, tower])
@pytest.mark.parametrize("prices", [{"member": 9, "paint": 3}, PRICES | {"stock_length": 3.2}])
def test_a_batch_costs_what_its_trusses_do(make, prices):
    batch, trusses = variants(make(cost=prices), 3, spread=0)
    picks = batch.picks % 2
    areas = batch.catalogue.areas[picks]
    trusses = [replace(each, picks=own, areas=a) for each, own, a in zip(trusses, picks, areas)]
    assert Cost().of_batch(replace(batch, picks=picks)) == pytest.approx([*map(Cost(), trusses)])


def test_the_steps_hold_members_within_the_stock_and_marks_alike():
    def steps(prices, reach):
        truss = variants(girder(cost=prices), 1, spread=0)[1][0]
        batch = Batch.of(truss)
        return Cost().steps(replace(batch, picks=0 * batch.picks), reach)[0]

    assert not len(steps({"member": 1}, 0.1))
    assert steps({"stock_length": 9}, 0).max() == pytest.approx(0)
    assert steps({"stock_length": 8.5}, 0).max() < 0
    assert steps({"stock_length": 8.5}, 0.1).max() == pytest.approx(9 / 8.5 - 1)
    alike = steps({"mark": 1}, 0)
    assert len(alike) and not alike.round(12).any()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cost": {"steel": 0, "member": 1}}, "cost.steel: at 0"),
        ({"cost": {"member": -1}}, "cost.member"),
        ({"cost": {"paint": "10 kg"}}, "cost.paint"),
        ({"cost": {"mark": float("nan")}}, "cost.mark"),
        ({"cost": {"stock_length": 0}}, "cost.stock_length"),
        ({"cost": {"stock_length": "12 kN"}}, "cost.stock_length"),
        ({"cost": {"members": 1}}, "cost.members.*'member'"),
        ({"material": {"young": 2e11, "tension": 3e8}}, "material.density: missing"),
        ({"design": {"joint_cost": 0.1}}, "design.joint_cost: with .cost., give cost.member"),
        ({"section": {"inertia_factor": 0.5}}, "cost.paint: the outline of"),
        (
            {
                "materials": {"alloy": {"young": 7e10, "tension": 1e8}},
                "groups": [{"bars": [1], "material": "alloy"}],
            },
            "materials.alloy.density",
        ),
    ],
)
def test_a_fault_names_its_key(changes, words):
    with pytest.raises(trusstopo.InputError, match=words):
        analysed(warren(None, cost=PRICES) | changes)


def test_solve_names_what_it_leaves_out():
    tables = cantilever(cost=PRICES | {"stock_length": 12}, joints={"rule": "en1993"})
    result = solve(tables | {"lateral_supports": [{"price": 5}]})
    text = " ".join(result.warnings)
    keys = [*(f"cost.{name}" for name in tables["cost"]), "joints.rule", "lateral_supports"]
    assert result.cost is None and [key for key in keys if key not in text] == []
