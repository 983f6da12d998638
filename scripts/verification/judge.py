"""Hold a result against the oracles, and against plain dense statics."""

from dataclasses import replace
from typing import Any

import numpy as np
from verification import oracles

import trusstopo

AGREEMENT = 1e-6


def instance(problem: trusstopo.Problem, tables: dict[str, Any]) -> oracles.Instance:
    """The geometry and candidates are the problem's; all else is read from its tables again."""
    material, design, bars = tables["material"], tables.get("design", {}), problem.candidates()
    tension = np.full(len(bars), float(material["tension"]))
    compression = np.full(len(bars), float(material.get("compression", material["tension"])))
    links = []
    for group in tables.get("groups", []):
        own = np.array(group["bars"]) - 1
        tension[own], compression[own] = (
            group.get("tension", tension[own]),
            group.get("compression", compression[own]),
        )
        links += zip(own, own[1:])
    number = {frozenset(pair): k for k, pair in enumerate(bars.tolist())}
    for plane in design.get("symmetry", []):
        ((axis, position),) = plane.items()
        mirrored = problem.nodes.copy()
        mirrored[:, "xyz".index(axis)] = 2 * position - mirrored[:, "xyz".index(axis)]
        image = np.linalg.norm(problem.nodes - mirrored[:, None], axis=2).argmin(axis=1)
        twins = (number[frozenset(pair)] for pair in image[bars].tolist())
        links += [(k, twin) for k, twin in enumerate(twins) if k < twin]
    weight = material["density"] * np.array(design["gravity"]) if "gravity" in design else None
    sizes = {key: design[key] for key in ("joint_cost", "min_area", "max_area") if key in design}
    return oracles.Instance(
        problem.nodes,
        bars,
        problem.fixed,
        problem.loads,
        tension,
        compression,
        weight,
        links=links,
        **sizes,
    )


def optimum(p: oracles.Instance, model: str) -> float:
    """For model 2 this is the plastic bound."""
    if model in ("plastic", "stress"):
        return oracles.plastic(p)[0]
    # Clarabel is accurate only for an objective near 1, so the loads are scaled until it is.
    extent = np.ptp(p.nodes, axis=0)
    scale = np.linalg.norm(p.loads, axis=2).sum(axis=1).max() * extent.max() ** 2 / extent.min()
    for _ in range(3):
        value = oracles.compliance(replace(p, loads=p.loads / scale), 1.0, time_limit=40)[0]
        if not np.isfinite(value) or 0.1 < value < 100:
            break
        scale *= np.sqrt(value)
    return value * scale**2 if not 0 <= value <= 0.1 else np.nan


def static_faults(result: trusstopo.Result, p: oracles.Instance) -> list[str]:
    """What is wrong with the truss itself, for a modulus of 1."""
    number = {frozenset(pair): k for k, pair in enumerate(p.bars.tolist())}
    own = np.array([number[frozenset(pair)] for pair in result.bars.tolist()])
    areas, free = np.zeros(len(p.bars)), p.loads[:, ~p.fixed]
    areas[own] = result.areas
    matrix, loads = p.equilibrium[:, own], free + p.self_weight @ areas
    errors, scale = (
        np.abs(matrix @ result.forces - loads.T).T,
        np.abs(loads).max(axis=1, keepdims=True),
    )
    tension, compression = (
        np.broadcast_to(s, len(areas))[own, None] for s in (p.tension, p.compression)
    )
    checks = {
        "equilibrium": (errors <= 2e-8 * scale).all(),
        "a small load is lost": (errors <= 1e-3 * np.abs(free))[np.abs(free) > 1e-9 * scale].all(),
        "area bounds": p.min_area <= areas.min() and areas.max() <= p.max_area,
        "linked areas": np.allclose(p.equal_areas @ areas, 0, atol=1e-9 * areas.max()),
    }
    if result.model in ("plastic", "stress"):
        checks["stress"] = (
            np.maximum(result.stresses / tension, -result.stresses / compression).max() <= 1 + 2e-8
        )
        checks["objective"] = np.isclose(
            areas @ (p.lengths + p.joint_cost), result.objective, 1e-10, 0
        )
    else:
        checks["volume"] = areas @ p.lengths <= 1 + 1e-10
        work = (free * result.displacements[:, ~p.fixed]).sum(axis=1).max()
        checks["objective"] = np.isclose(work, result.objective, 1e-7, 0)
    if result.model != "plastic":
        forces = (result.areas / p.lengths[own])[:, None] * (
            matrix.T @ result.displacements[:, ~p.fixed].T
        )
        checks["compatibility"] = (
            np.abs(forces - result.forces) <= 1e-6 * np.abs(result.forces).max(axis=0)
        ).all()
    return [name for name, holds in checks.items() if not holds]


def judge(tables: dict[str, Any]) -> tuple[str, str]:
    """The verdict (solved, unsolved, wrong or unjudged) and its reason."""
    problem, model = trusstopo.Problem(**tables), tables["design"]["model"]
    p = instance(problem, tables)
    best = optimum(p, model)
    try:
        result = trusstopo.solve(problem)
    except trusstopo.InfeasibleError as error:
        if best == np.inf:
            return "solved", "no truss exists"
        if model == "stress" and "displacement limits" in str(error):
            return "unjudged", "no oracle knows of displacement limits"
        return "unjudged" if np.isnan(best) else "wrong", str(error)
    except trusstopo.SolveError as error:
        return "unsolved", str(error)
    if faults := static_faults(result, p):
        return "wrong", ", ".join(faults)
    if result.status == "stopped":
        return "unsolved", f"stopped with a gap of {result.gap:.0e}"
    if np.isnan(best):
        return "unjudged", "the oracle failed"
    claim = result.objective if result.status == "optimal" else result.lower_bound
    if not abs(claim / best - 1) <= AGREEMENT:
        return "wrong", f"{claim:.9g} where the oracle has {best:.9g}"
    limits = tables.get("displacement_limits", [])
    if any(
        np.abs(result.displacements[:, np.array(each["nodes"]) - 1, :2]).max()
        > (1 + 2e-8) * each["limit"]
        for each in limits
    ):
        return "wrong", "displacement"
    return "solved", result.status
