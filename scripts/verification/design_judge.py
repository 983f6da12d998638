"""Hold a design against its rules, by plain loops that share no code with trusstopo.

It takes the problem's tables and the joints, bars and sections of the design, and works out the
units, materials, section properties, supports, loads, forces and eigenvalues again. Each finding is
a utilisation, which is infinite where a rule is simply broken.
"""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from verification.deformed_judge import (
    bracing_forces,
    deformed_forces,
    imperfection,
    least_imperfection,
)
from verification.geometry_judge import domain, geometry
from verification.given_truss import GivenTruss
from verification.report_judge import reported
from verification.stated_loads import Case
from verification.structure import NOISE, Structure
from verification.welded_judge import welded, welded_reports

Tables = dict[str, Any]
SLACK = 1 + 1e-6


def read_tables(path: Path) -> Tables:
    """Those of a problem file, with the full paths of its tables of sections."""
    tables = tomllib.loads(path.read_text(encoding="utf-8"))
    for table in (tables.get("section", {}), *tables.get("groups", [])):
        if ".csv" in table.get("catalogue", ""):
            table["catalogue"] = path.parent / table["catalogue"]
    return tables


def _strength(s: Structure, is_rough: bool = False) -> dict[str, float]:
    """The rough checks of the whole truss have no factors, and the lowest mode alone."""
    buckling = s.tables.get("buckling", {})
    has_code = buckling.get("rule") in ("en1993", "aisc360")
    slenderness = max(way.slenderness() for bar in s.members for way in bar.stances())
    shares = {"slenderness": slenderness / buckling.get("max_slenderness", np.inf)}
    shares["thickness"] = 0.0 if all(bar.material.is_covered for bar in s.members) else np.inf
    tension = np.array([bar.in_tension() for bar in s.members])
    compression = np.array([bar.in_compression() for bar in s.members])
    severest = 1.0 if is_rough else min(bar.material.strut_factor for bar in s.members)
    multiple, sensitive = 1 / severest, 10
    if buckling.get("rule") == "aisc360" and not is_rough:
        multiple, sensitive = (
            (max(multiple, 2), 16) if multiple >= 1.5 else (max(multiple, 1.25), 10)
        )

    def note(rule: str, share: float) -> None:
        shares[rule] = max(shares.get(rule, 0), share)

    def used(forces: NDArray) -> float:
        refused = np.maximum(compression, NOISE * np.abs(forces).max() + 1e-300)
        return np.maximum(forces / tension, -forces / refused).max()

    for case in s.cases():
        actions = s.actions(case)
        forces = s.respond(actions)[1]
        note("strength", used(forces))
        modes = s.buckling(forces)
        factor = modes[0][0] if modes else np.inf
        note("stability", buckling.get("global", 1) / severest / factor)
        if buckling.get("global", 1) and 1 < factor < 40:
            low = [mode for own, mode in modes if has_code and own < sensitive]
            if is_rough:
                bows = [least_imperfection(s, mode) for mode in low[:1]]
            else:
                bows = [imperfection(s, forces, mode) for mode in low]
            for bow in (0, *bows, *(-own for own in bows)):
                state = deformed_forces(s, actions, multiple, bow)
                note("snap-through", np.inf if state is None else 0.0)
                if state is not None and factor < sensitive:
                    note("second order", used(state) / (1 if has_code else 1.1))
        if buckling.get("global", 1) and has_code:
            braced = bracing_forces(s, forces)
            note("bracing", used(np.minimum(forces.clip(min=0) - braced, 0)))
            note("bracing", used(np.maximum(forces.clip(max=0) + braced, 0)))
    return shares


def limited_displacements(s: Structure) -> Iterator[tuple[Case, NDArray]]:
    """Each case that has a limit, with the inverse of that limit for each joint and axis."""
    for limit in s.tables.get("displacement_limits", []):
        axes = s.directions(limit.get("directions", "xyz"[: s.axes])).any(axis=0)
        inverses = np.zeros(s.nodes.shape)
        inverses[s.selected(limit) + s.selected(limit, s.homes)] = axes / limit["limit"]
        named = [
            own for own in s.cases() + s.cases("service") if own.name in limit.get("cases", ())
        ]
        for case in named or s.cases("service") or s.cases():
            yield case, inverses


def _service(s: Structure) -> dict[str, float]:
    shares: dict[str, float] = {}
    for case, inverses in limited_displacements(s):
        own = np.abs(inverses * s.respond(s.actions(case))[0]).max()
        shares["displacement"] = max(shares.get("displacement", 0), own)
    if limits := s.tables["design"].get("min_frequency"):
        shares["frequency"] = max(a / b for a, b in zip(np.atleast_1d(limits), s.frequencies()))
    return shares


def _sections(s: Structure, result: Any) -> dict[str, float]:
    section = s.tables.get("section", {})
    new = [bar for bar in s.members if not bar.exists]
    sizes = {(bar.section.area, bar.section.least) for bar in new}
    areas = {area for area, _ in sizes}
    shares = {
        "sections": len(sizes) / section.get("most_sections", np.inf),
        "least area": section.get("least_area", 0) / min(areas, default=np.inf),
        "least wall": max(
            (section.get("least_wall", 0) / b.section.thinnest for b in new), default=0
        ),
        "area": max(1 + abs(area / bar.section.area - 1) for area, bar in zip(s.areas, s.members)),
        "inertia": max(own / bar.section.least for own, bar in zip(result.inertias, s.members)),
        "catalogue": np.inf if any(bar.is_stranger for bar in new) else 0.0,
    }
    if "areas" in section and not set(s.areas) <= set(section["areas"]):
        shares["listed"] = np.inf
    for group in s.tables.get("groups", []):
        own = [bar.section.area for bar in new if bar.group is group]
        if own and group.get("linked", True):
            shares["linked"] = max(shares.get("linked", 0), max(own) / min(own))
    return shares


def statics(tables: Tables, truss: Any) -> dict[str, float]:
    """The utilisations that come of the forces and displacements alone, for a truss of tubes and
    rods whose areas and inertias a user may have edited."""
    s = Structure(tables, truss)
    if s.is_mechanism(1e-13):
        return {"mechanism": np.inf}
    for bar, area, inertia in zip(s.members, truss.areas, truss.inertias):
        bar.section = bar.section.worn(area)._replace(ix=inertia, iy=inertia)
    return _strength(s, is_rough=True) | _service(s)


def utilisations(tables: Tables, result: Any) -> dict[str, float]:
    """Of a result, with what it reports, or of a `GivenTruss`, which reports nothing."""
    s = Structure(tables, result)
    if s.is_mechanism(1e-11):
        return {"mechanism": np.inf}
    shares = _sections(s, result) | _strength(s) | _service(s) | geometry(s) | domain(s)
    shares |= welded(s, result)
    if isinstance(result, GivenTruss):
        return shares
    return shares | reported(s, tables, result) | welded_reports(s, result)


def design_faults(tables: Tables, result: Any) -> list[str]:
    return [
        f"{rule} {share:.7g}"
        for rule, share in utilisations(tables, result).items()
        if not share <= SLACK
    ]
