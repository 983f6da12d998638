"""Each reduced Newton system gives the step of the system that it stands for."""

import numpy as np
import pytest
import scipy.sparse as sp
from helpers import cantilever

import trusstopo
from trusstopo.engine.conic.cones import Cone, Scaling
from trusstopo.engine.nonlinear.newton import NewtonSystem
from trusstopo.engine.nonlinear.program import Point, Program
from trusstopo.models.convex.formulations import Formulation
from trusstopo.models.convex.implicit import Implicit
from trusstopo.models.kinds import MODELS
from trusstopo.models.scales import Scales

TWO_CASES = [
    {"at": [2, 0], "force": [0, -1], "case": "a"},
    {"at": [1, 1], "force": [1, 1], "case": "b"},
]


def formulation(model, **changes):
    ground = Scales(trusstopo.Problem(**cantilever(**changes))._ground, MODELS[model]).scaled
    return Formulation(ground, MODELS[model]), ground.candidates.all()


def interior(cone, rng):
    a, c = rng.uniform(0.1, 3, (2, cone.matrices))
    return np.r_[
        rng.uniform(0.1, 3, cone.scalars), a, np.sqrt(2 * a * c) * rng.uniform(-0.9, 0.9, len(a)), c
    ]


def test_the_scaling_of_a_cone():
    rng, cone = np.random.default_rng(0), Cone(3, 20)
    x, z, change = interior(cone, rng), interior(cone, rng), rng.normal(size=63)
    scaling = Scaling(cone, x, z)
    assert scaling.apply(z) == pytest.approx(x)
    assert scaling.product(scaling.lift(change), z) == pytest.approx(change)
    assert scaling.product(x, cone.inverse(x)) @ cone.identity() == pytest.approx(cone.degree)
    scalars, (a, b, c) = cone.split(x + cone.longest_step(x, change) * change)
    assert min(scalars.min(), (a * c - b * b / 2).min()) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("model", ["plastic", "compliance"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"loads": TWO_CASES, "design": {"max_area": 2, "min_area": 1e-3, "symmetry": [{"y": 0.5}]}},
    ],
)
def test_normal_equations_multiply_back(model, changes):
    whole, ids = formulation(model, **changes)
    program, rng = whole.cone_program(whole.operators(ids)).program, np.random.default_rng(1)
    scaling = Scaling(program.cone, interior(program.cone, rng), interior(program.cone, rng))
    right = rng.normal(size=len(program.b))
    program.equations.factor(scaling, rough=False)
    dy, dx = program.equations.solve(right)
    change = scaling.apply(program.A.T @ dy)
    assert program.A @ change == pytest.approx(right, abs=1e-8)
    assert dx is None or dx == pytest.approx(change, abs=1e-8)


def test_model_3_steps_in_the_volumes_with_the_exact_hessian():
    whole, ids = formulation("implicit", loads=TWO_CASES, design={"max_area": 2})
    sub = Implicit(whole.operators(ids))
    now = sub.evaluate(point := sub.start(1.0))
    assert len(point.x) == 2 * len(ids) + 4  # the areas and slacks, and no displacement
    sub.factor(now, Scaling(sub.cone, point.x, point.z))
    step = sub.direction(now.primal_residual, now.dual_residual, -point.x / 2)
    ahead, behind = (sub.evaluate(point.moved(step, h, h)) for h in (1e-5, -1e-5))
    for residual in ("primal_residual", "dual_residual"):
        slope = (getattr(ahead, residual) - getattr(behind, residual)) / 2e-5
        assert slope == pytest.approx(
            -getattr(now, residual), abs=1e-5 * np.abs(now.dual_residual).max()
        )


def test_the_reduction_of_bounds_and_ranges_gives_the_unreduced_step():
    rng, inf = np.random.default_rng(2), np.inf
    rows, root = rng.normal(size=(4, 5)), rng.normal(size=(5, 5))
    lower = np.array([-9, -9, -inf, -inf, -inf, -50, -50, -inf, 1])
    upper = np.array([9, inf, 9, inf, inf, 50, inf, 50, 1])
    program = Program(
        sum, np.ones_like, lambda x: rows @ x, lambda x: sp.csr_array(rows), None, 5, lower, upper
    )
    point, hessian, (places, signs, _) = (
        Point(program, rng.normal(size=5)),
        root @ root.T,
        program.sides,
    )
    lam, by_g = rng.uniform(0.1, 2, 8), signs[:, None] * np.r_[np.eye(5), rows][places]
    unreduced = np.block(
        [
            [hessian, -by_g.T, -rows[3:].T],
            [lam[:, None] * by_g, np.diag(point.g), np.zeros((8, 1))],
            [rows[3:], np.zeros((1, 9))],
        ]
    )
    right, system = rng.normal(size=14), NewtonSystem(program)
    system.factor(point, hessian, lam, point.g)
    assert system.factors.matrix.shape == (9, 9)
    step = system.solve(*np.split(right, [5, 13]))
    assert np.concatenate(step) == pytest.approx(np.linalg.solve(unreduced, right), abs=1e-8)
