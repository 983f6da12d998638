"""The seven trusses of Canelas (2005)."""

import csv

import pytest
from benchmarks.thesis import ITERATIONS, TRUSSES
from helpers import DATA, REFERENCES, long_where, solved

import trusstopo
from trusstopo.analysis.operators import Operators
from trusstopo.io.write.problem_summary import area_variables
from trusstopo.models.kinds import COMPLIANCE, STRESS
from trusstopo.models.local.elastic import VolumesAndDisplacements

# Nodes, degrees of freedom, bars, area variables, cases, and the variables of models 1 and 2.
TABLE_4_5 = {
    "B-10": (6, 8, 10, 10, 2, 27, 26),
    "Viga": (20, 36, 37, 19, 1, 56, 55),
    "B-200": (77, 150, 200, 105, 3, 556, 555),
    "B-200b": (77, 150, 200, 105, 1, 256, 255),
    "B-9x9": (81, 144, 2032, 2032, 1, 2177, 2176),
    "B-13x9": (117, 216, 4208, 4208, 1, 4425, 4424),
    "B-21x9": (189, 360, 10932, 10932, 1, 11293, 11292),
}


def published(name, model):
    number = 2 if model == 2 and name != "B-21x9" else 1  # the thesis had no memory for that one
    with (DATA / "published" / f"{name}.model{number}.csv").open() as file:
        return {
            frozenset((int(r["node1"]), int(r["node2"]))): float(r["volume"])
            for r in csv.DictReader(file)
        }


def shares(result):
    return dict(zip(map(frozenset, (result.bars + 1).tolist()), result.volumes / result.volume))


def assert_reproduced(result, name, model):
    assert result.objective == pytest.approx(
        REFERENCES[name, "stress" if model == 2 else "compliance"], rel=1e-7
    )
    assert set(shares(result)) == set(published(name, model))
    assert result.status == (
        "locally_optimal" if model == 2 and len(result.cases) > 1 else "optimal"
    )
    assert result.equilibrium_error < 1e-8


@pytest.mark.parametrize("name", TRUSSES)
def test_counts(name):
    ground = trusstopo.load(name)._ground
    operators = Operators(ground, ground.candidates.all())
    counts = (
        len(ground.nodes),
        (~ground.restraints.fixed).sum(),
        ground.candidates.count,
        area_variables(ground),
        len(ground.cases),
    )
    assert (
        *counts,
        *(VolumesAndDisplacements(operators, model).size for model in (COMPLIANCE, STRESS)),
    ) == TABLE_4_5[name]


@pytest.mark.parametrize("model", [1, 2, 3])
@pytest.mark.parametrize("name", long_where(TRUSSES, "B-21x9"))
def test_the_fast_path(name, model):
    result = solved(name, model)
    assert_reproduced(result, name, model)
    if name == "B-10" and model != 2:  # degenerate, so the published table is good to 1e-4 only
        assert result.volumes == pytest.approx([1 / 4, 1 / 8, 1 / 8, 1 / 4, 1 / 4], abs=1e-6)
    elif "x" not in name:  # on the grids the optimum is not unique
        assert shares(result) == pytest.approx(published(name, model), abs=1e-6)


@pytest.mark.parametrize(("method", "model"), ITERATIONS)
@pytest.mark.parametrize("name", long_where(TRUSSES, "B-13x9", "B-21x9"))
def test_the_thesis_methods(name, method, model):
    result = solved(name, model, method=method)
    assert_reproduced(result, name, model)
    theirs = ITERATIONS[method, model][TRUSSES.index(name)]
    assert theirs is None or result.iterations <= 1.5 * theirs
