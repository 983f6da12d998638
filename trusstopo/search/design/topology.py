"""Changes of a layout's bars and joints. Each keeps symmetry, and drops picks and forces."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.structure.candidates import ListedBars, pair_keys
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.truss import Plane, Truss, remembered

MODULUS = 2**31 - 1
OF_JOINTS = ("mirrors", "images", "restraints", "applied_loads", "displacement_limits")


def new_layout(
    ground: GroundStructure,
    nodes: Array,
    source: Array,
    bars: Array,
    areas: Array,
    planes: tuple[Plane, ...],
) -> Truss:
    is_listed = isinstance(ground.candidates, ListedBars)
    ids = ground.candidates.ids(source[bars]) if is_listed else np.full(len(bars), -1)
    return Truss(ground, nodes, source, bars, ids, areas, np.zeros((0, len(bars))), planes=planes)


def _on_same_joints(layout: Truss, bars: Array, areas: Array) -> Truss:
    """Keep what was computed for the joints, which would take a good part of an edit's time."""
    rebuilt = new_layout(layout.ground, layout.nodes, layout.source, bars, areas, layout.planes)
    known = vars(layout)
    vars(rebuilt).update({name: known[name] for name in OF_JOINTS if name in known})
    return rebuilt


def with_areas(layout: Truss, areas: Array) -> Truss:
    return _on_same_joints(layout, layout.bars, areas)


def without(layout: Truss, chosen: Array) -> Truss:
    """Drop the chosen bars and their images."""
    kept = ~(layout.orbits[:, None] == layout.orbits[chosen]).any(axis=1)
    return _on_same_joints(layout, layout.bars[kept], layout.areas[kept])


def with_bars(layout: Truss, bars: Array, area: float) -> Truss:
    """Add these bars and their images, where they are not there yet."""
    count = len(layout.nodes)
    keys = np.unique(pair_keys(layout.images[:, bars].reshape(-1, 2), count))
    bars = np.column_stack(np.divmod(keys, count))
    is_fresh = ~(keys[:, None] == pair_keys(layout.bars, count)).any(axis=1)
    bars = bars[is_fresh & (bars[:, 0] != bars[:, 1])]
    areas = np.concatenate([layout.areas, np.full(len(bars), area)])
    return _on_same_joints(layout, np.concatenate([layout.bars, bars]), areas)


def with_joints(layout: Truss, points: Array, source: Array) -> Truss:
    """Add joints at these points, which must include their own images."""
    nodes = np.concatenate([layout.nodes, points])
    source = np.concatenate([layout.source, source])
    return new_layout(layout.ground, nodes, source, layout.bars, layout.areas, layout.planes)


def without_joints(layout: Truss, joints: Array) -> Truss:
    """Drop these joints, their images and their bars."""
    kept = np.ones(len(layout.nodes), bool)
    kept[layout.images[:, joints]] = False
    whole = kept[layout.bars].all(axis=1)
    bars = (np.cumsum(kept) - 1)[layout.bars[whole]]
    nodes, source = layout.nodes[kept], layout.source[kept]
    return new_layout(layout.ground, nodes, source, bars, layout.areas[whole], layout.planes)


def neighbours(layout: Truss, joint: int) -> Array:
    return layout.bars[:, ::-1][layout.bars == joint]


@remembered
def signature(layout: Truss) -> int:
    """Return a hash that ignores the numbering, and where the free joints stand."""
    return marked_signature(layout, layout.source + 2)


def marked_signature(layout: Truss, marks: Array) -> int:
    """Return one that tells joints apart by these whole numbers."""
    bars = layout.bars
    marks = marks**2 * 7919 % MODULUS
    for _ in range(3):
        around = np.bincount(bars.ravel(), marks[bars[:, ::-1]].ravel(), len(marks))
        marks = (marks + 31 * around.astype(np.int64)) % MODULUS
        marks = marks * (marks + 1) % MODULUS
    return int(marks.sum())
