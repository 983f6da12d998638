"""Summarise a problem in a few lines."""

import textwrap
from dataclasses import astuple
from functools import partial

import numpy as np

from trusstopo.arrays import Array, largest, norms
from trusstopo.io.write.wording import aligned, resultant, rounded
from trusstopo.structure.ground import AXES, GroundStructure, point_text
from trusstopo.structure.lateral_supports import LateralSupport
from trusstopo.structure.loading import by_case
from trusstopo.structure.materials import Material
from trusstopo.structure.prices import prices_of
from trusstopo.structure.symmetry import area_groups
from trusstopo.structure.unit_names import METRES, POUND, US_UNITS

Facts = list[tuple[str, str]]
JOINT_CODES = {"en1993": "EN 1993-1-8", "aisc360": "AISC 360 chapter K"}


def area_variables(ground: GroundStructure) -> int:
    if not ground.mirrors and ground.properties.groups is None:
        return ground.candidates.count
    return int(area_groups(ground, ground.candidates.all(), ground.mirrors).max(initial=-1)) + 1


def _load_row(ground: GroundStructure, forces: Array) -> str:
    """Describe the resultant, and where it acts if the forces are parallel."""
    total = forces.sum(axis=0)
    text = ground.units.after(point_text(resultant(forces)), "force")
    text += f" in all, on {forces.any(axis=1).sum():,} of the nodes"
    if largest(total) > 0 and np.isclose(norms(forces).sum(), norms(total), 1e-9, 0):
        centre = np.average(ground.nodes, axis=0, weights=norms(forces))
        text += f", centred at {point_text(centre * (np.abs(centre) > 1e-9 * ground.size))}"
    return text


def _load_rows(ground: GroundStructure) -> Facts:
    """Describe the load cases as they were given, except those that are designed for directly."""
    rows = []
    for case, loads in by_case(ground.given_loads).items():
        if case in ground.cases:
            continue
        forces = np.zeros(ground.nodes.shape)
        for load in loads:
            forces[load.nodes] += load.forces * (load.placement != "each")
        texts = [_load_row(ground, forces)] if forces.any() else []
        for load in filter(lambda load: load.placement == "each", loads):
            greatest = load.forces[norms(load.forces).argmax()]
            force = ground.units.after(point_text(greatest), "force")
            texts.append(f"up to {force} at each of {len(load.nodes)} nodes in turn")
        rows.append((f"load {case}", "; ".join(texts) or "nothing"))
    return rows


def _case_rows(ground: GroundStructure) -> Facts:
    loading = ground.loading
    rows = []
    for k, (case, forces) in enumerate(zip(ground.cases, ground.loads)):
        text = _load_row(ground, forces)
        if loading.weights is not None and loading.weights[k].any():
            text += ", with self-weight"
        if loading.temperatures is not None and (rises := loading.temperatures[k]).any():
            ends = (f"{rise:+g}" for rise in np.unique(rises[rises != 0])[[0, -1]])
            span = ground.units.after(" to ".join(dict.fromkeys(ends)), "temperature")
            text += f", with a temperature of {span}"
        if loading.settlements is not None and loading.settlements[k].any():
            most = ground.units.readable(
                largest(norms(loading.settlements[k])), "length", "{:g}".format
            )
            text += f", with a settlement of up to {most}"
        if case in loading.switches:
            text += f"; any pattern of {len(loading.switches[case].nodes)} loads"
        rows.append((f"{'case' if k < loading.strength else 'service'} {case}", text))
    return rows


def _density_text(ground: GroundStructure, density: float) -> str:
    """Give it as a handbook does, unless the unit of mass is only a label."""
    units = ground.units
    in_si = density * units.kilograms / units.metres**3
    if np.isnan(in_si):
        return rounded(density)
    if units.force in US_UNITS:
        return f"{rounded(in_si / POUND * METRES['ft'] ** 3)} lb/ft³"
    return f"{rounded(in_si)} kg/m³"


def _material_text(ground: GroundStructure, material: Material) -> str:
    units = ground.units
    parts = [material.grade]
    for key in ("young", "tension", "compression", "ultimate"):
        if (stress := getattr(material, key)) is not None:
            parts.append(f"{key} {units.readable(stress, 'stress', partial(rounded, digits=5))}")
    if material.density:
        parts.append(f"density {_density_text(ground, material.density)}")
    if material.expansion:
        degree = units.of("temperature") or "degree"
        parts.append(f"expansion {rounded(material.expansion)}/{degree}")
    return ", ".join(filter(None, [*parts, str(material.factor)]))


def _material_rows(ground: GroundStructure) -> Facts:
    """Describe what the bars are made of, with the limits that their groups give."""
    properties = ground.properties
    used = np.unique(properties.materials_of(properties.sample_ids).rows)
    materials = (properties.materials[row] for row in used)
    rows = []
    for name, text in dict.fromkeys((m.name, _material_text(ground, m)) for m in materials):
        lines = textwrap.wrap(text, 76)
        rows += [("" if k else f"material {name}".strip(), line) for k, line in enumerate(lines)]
    return rows


def _mass_rows(ground: GroundStructure) -> Facts:
    if ground.masses is None:
        return []
    total = ground.units.readable(ground.masses.sum(), "mass", rounded)
    return [("masses", f"{total} in all, on {np.count_nonzero(ground.masses):,} of the nodes")]


def prices_text(ground: GroundStructure) -> str:
    """Return the prices that are not zero, each with what it buys."""
    if (prices := prices_of(ground)) is None:
        return ""
    mass = ground.units.of("mass") or "unit of mass"
    area = ground.units.of("area") or "unit of surface"
    per = {"steel": f" per {mass}", "paint": f" per {area}"}
    parts = [
        f"{name} {price:g}{per.get(name, ' each')}"
        for name, price in prices._asdict().items()
        if price and name != "stock_length"
    ]
    if prices.stock_length < np.inf:
        parts.append(f"stock length {ground.units.after(f'{prices.stock_length:g}', 'length')}")
    return ", ".join(parts)


def joints_text(ground: GroundStructure) -> str:
    rule = ground.stated.get("joints.rule")
    return f"welded, to {JOINT_CODES[rule]}" if rule else ""


def _place_text(support: LateralSupport) -> str:
    if support.points is not None and len(support.points) == 1:
        return f"a joint at {point_text(support.points[0])}"
    if support.points is not None:
        first, last = map(point_text, support.points[[0, -1]])
        return f"joints at {len(support.points):,} points, from {first} to {last}"
    if support.line is not None:
        first, last = map(point_text, support.line[[0, -1]])
        return f"any joint on the line from {first} to {last}"
    if support.box is not None:
        parts = (
            f"{axis} = {' to '.join(dict.fromkeys(f'{end:g}' for end in ends))}"
            for axis, ends in zip(AXES, support.box.T)
            if np.isfinite(ends).any()
        )
        return f"any joint where {' and '.join(parts)}"
    return "any joint" if support.patch is None else "any joint in its polygon"


def _hold_text(ground: GroundStructure, support: LateralSupport) -> str:
    units = ground.units
    spring = f" {units.force}/{units.length}" if units.force and units.length else ""
    is_rigid = support.stiffness == np.inf
    parts = ["rigid" if is_rigid else f"stiffness {rounded(support.stiffness)}{spring}"]
    if support.twist:
        parts.append(f"twist {units.after(rounded(support.twist), 'work')} per radian")
    if support.price:
        parts.append(f"on offer at {support.price:g} each")
    return f"{_place_text(support)}: {', '.join(parts)}"


def _fabrication_rows(ground: GroundStructure) -> Facts:
    texts = [("prices", prices_text(ground)), ("joints", joints_text(ground))]
    for k, support in enumerate(ground.stated.get("lateral_supports", ()), 1):
        texts.append((f"lateral support {k}", _hold_text(ground, support)))
    return [
        ("" if k else name, line)
        for name, text in texts
        for k, line in enumerate(textwrap.wrap(text, 76))
    ]


def problem_summary(ground: GroundStructure) -> str:
    supported = ground.restraints.supported.sum()
    springs = ground.restraints.springs
    sprung = "" if springs is None else f", {springs.any(axis=1).sum():,} on springs"
    found: Facts = []
    for key, text in ground.read:
        found += [("" if k else key, line) for k, line in enumerate(textwrap.wrap(text, 76))]
    found += [
        ("nodes", f"{len(ground.nodes):,}, of which {supported:,} supported{sprung}"),
        ("degrees of freedom", f"{(~ground.restraints.held).sum():,}"),
        ("candidates", f"{ground.candidates.count:,}"),
    ]
    if ground.candidates.count <= 1e6:  # counting them stores every candidate
        found.append(("area variables", f"{area_variables(ground):,}"))
    if names := [name for name in astuple(ground.units) if name]:
        found.append(("units", ", ".join(names)))
    found += _material_rows(ground) + _mass_rows(ground) + _fabrication_rows(ground)
    found += _load_rows(ground) + _case_rows(ground)
    model = f"{ground.model} model" if ground.model else "no model chosen"
    about = textwrap.wrap(ground.description, 96, initial_indent="  ", subsequent_indent="  ")
    notes = [f"Warning: {note}" for note in ground.notes]
    return "\n".join([f"{ground.name}: {ground.axes}D, {model}", *about, *aligned(found), *notes])
