"""Read a DXF drawing's lines as bars, or its closed curves as an outline with holes."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from trusstopo.arrays import Array, coincident, norms
from trusstopo.errors import InputError
from trusstopo.io.read.meshes.contents import Cells, Contents, Kind
from trusstopo.io.read.meshes.dxf_entities import Drawing, Stroke
from trusstopo.structure.candidates import pair_keys
from trusstopo.structure.domain import model_size
from trusstopo.structure.ground import point_text
from trusstopo.structure.overlap import pieces, through_nodes

JOINING = 1e-4  # of the drawing's size: ends that are nearer are one
NEAR_MISS = 30  # times that
ALMOST_CLOSED = 0.1  # a gap below this share of a curve's length


def _joined(points: Array, tolerance: float) -> tuple[Array, Array]:
    """Return the joints, each where most of its ends lie, and the joint of each point."""
    joint = coincident(points, tolerance)[1]
    same = np.unique(points, axis=0, return_inverse=True)[1].ravel()
    order = np.lexsort((-np.bincount(same)[same], joint))
    return points[order[np.unique(joint[order], return_index=True)[1]]], joint


def _straight(drawing: Drawing, is_outline_too: bool) -> list[Stroke]:
    strokes = []
    for stroke in drawing.strokes:
        if stroke.is_closed and is_outline_too:
            continue
        if stroke.kind == "CIRCLE":
            drawing.pass_over("CIRCLE", stroke, "is no bar, and circles are passed over.")
        elif stroke.is_curved:
            mend = "give the drawing as domain.outline" if stroke.is_closed else "draw it as lines"
            raise drawing.refusal(stroke, f"is curved, and bars are straight; {mend}")
        else:
            strokes.append(stroke)
    return strokes


def read_bars(
    path: Path, tolerance: float | None, unit: str | None, is_outline_too: bool
) -> Contents:
    """A line is cut where another ends on it, as a chord is by its web. A crossing is no joint."""
    drawing = Drawing(path, unit)
    contents = drawing.contents
    strokes = _straight(drawing, is_outline_too)
    if not strokes:
        raise InputError(f"{path}: it has no lines or points in its model space")
    points = np.concatenate([stroke.points for stroke in strokes])
    owner = np.repeat(np.arange(len(strokes)), [len(stroke.points) for stroke in strokes])
    layers = np.array([stroke.layer for stroke in strokes])[owner]
    tolerance = JOINING * model_size(points) if tolerance is None else tolerance
    contents.points, joint = _joined(points, tolerance)
    first = np.flatnonzero((owner[1:] == owner[:-1]) & (joint[1:] != joint[:-1]))
    drawn = np.c_[joint[first], joint[first + 1]]
    line, bars = pieces(contents.points, drawn, tolerance)
    contents.cells = Cells.block(Kind.LINE, bars)
    for layer in dict.fromkeys(layers.tolist()):
        in_layer = layers == layer
        contents.node_sets[layer] = np.union1d(joint[in_layer], bars[in_layer[first[line]]])
    moved = (points != contents.points[joint]).any(axis=1).sum()
    contents.remarks.append(f"{moved} ends joined within {tolerance:.3g}")
    contents.remarks.append(f"{len(bars) - len(drawn)} cuts where lines end on others")
    near = KDTree(contents.points).query_pairs(NEAR_MISS * tolerance, output_type="ndarray")
    if len(apart := near[~np.isin(pair_keys(near, len(points)), pair_keys(bars, len(points)))]):
        a, b = apart[0]
        gap = norms(contents.points[a] - contents.points[b])
        contents.warnings.append(
            f"Two ends at {point_text(contents.points[a])} in {path.name} are {gap:.3g} apart, and "
            "are not joined. If they should be, raise nodes.tolerance above that."
        )
    wide = through_nodes(contents.points, bars, NEAR_MISS * tolerance)[1]
    if len(loose := contents.points[np.setdiff1d(wide, near)]):
        contents.warnings.append(
            f"The end at {point_text(loose[0])} in {path.name} just misses a line, "
            "and is not joined to it. If it should be, raise nodes.tolerance."
        )
    return contents


def _once_each(strokes: list[Stroke], tolerance: float) -> list[Array]:
    """Join the ends of open strokes, and drop what is drawn twice, whole or in part."""
    curves = [stroke.points for stroke in strokes if stroke.is_curved]
    straight = [stroke.points for stroke in strokes if not stroke.is_curved]
    lines = [np.array(pair) for points in straight for pair in pairwise(points)]
    joints, joint = _joined(np.concatenate([line[[0, -1]] for line in curves + lines]), tolerance)
    ends, drawn = np.split(joint.reshape(-1, 2), [len(curves)])
    drawn = drawn[drawn[:, 0] != drawn[:, 1]]
    cut = pieces(joints, drawn, tolerance)[1]
    found = list(joints[np.unique(np.sort(cut), axis=0)])
    marks: list[Array] = []
    for points, (start, end) in zip(curves, joints[ends]):
        mark = np.r_[start + end, points.min(axis=0), points.max(axis=0)]
        if not any(np.allclose(mark, other, 0, tolerance) for other in marks):
            marks.append(mark)
            found.append(np.concatenate([[start], points[1:-1], [end]]))
    return found


def _loops(drawing: Drawing, has_bars: bool) -> list[tuple[Array, Stroke]]:
    """Return the closed strokes, and the chains of open strokes that close."""
    import shapely

    strokes = [stroke for stroke in drawing.strokes if len(stroke.points) > 1]
    loops = [(stroke.points, stroke) for stroke in strokes if stroke.is_closed]
    loose = [stroke for stroke in strokes if not stroke.is_closed]
    if has_bars or not loose:
        return loops
    size = model_size(np.concatenate([stroke.points for stroke in strokes]))
    lines = shapely.MultiLineString(_once_each(loose, JOINING * size))
    faces, *others = map(shapely.get_parts, shapely.polygonize_full(shapely.get_parts(lines)))
    rings = shapely.get_exterior_ring(faces)
    # Faces that share a side could be one outline with a line across it, or a hole beside it.
    are_apart = np.isclose(shapely.union_all(rings).length, shapely.length(rings).sum())
    rest = shapely.MultiLineString([*np.concatenate(others)]) if are_apart else lines
    for chain in [*(rings if are_apart else ()), *shapely.get_parts(shapely.line_merge(rest))]:
        points = shapely.get_coordinates(chain, include_z=True)
        stroke = min(loose, key=lambda near: norms(near.points - points[0]).min())
        gap = norms(points[0] - points[-1])
        if gap == 0:
            loops.append((points, stroke))
        elif gap < ALMOST_CLOSED * chain.length:
            cause = f"leaves a gap of {gap:.3g} at {point_text(points[0, :2])}; close it"
            raise drawing.refusal(stroke, cause)
        else:
            warning = "bounds nothing, and open lines are passed over."
            drawing.pass_over("open lines", stroke, warning)
    return loops


def read_outline(path: Path, unit: str | None, has_bars: bool) -> tuple[Any, Contents]:
    """Return the outline as a Shapely shape. From the largest loop down, each loop is a hole if it
    overlaps the shape so far."""
    import shapely

    from trusstopo.structure.polygons import polygon_fault

    drawing = Drawing(path, unit)
    polygons = []
    for points, stroke in _loops(drawing, has_bars):
        if np.ptp(points[:, 2]) > JOINING * model_size(points):
            raise drawing.refusal(stroke, "is not parallel to the xy plane; flatten it")
        corners = points[:-1, :2]
        if fault := "encloses no area" if len(corners) < 3 else polygon_fault(corners):
            raise drawing.refusal(stroke, fault)
        polygons.append(shapely.Polygon(corners))
    if not polygons:
        raise InputError(f"{path}: it has no closed polyline in its model space; close the outline")
    shape = shapely.Polygon()
    polygons.sort(key=lambda polygon: -polygon.area)
    for k, polygon in enumerate(polygons):
        as_large = (other for other in polygons[:k] if other.area < 1.000001 * polygon.area)
        if not any(map(polygon.equals, as_large)):
            is_hole = shape.intersection(polygon).area > JOINING * polygon.area
            shape = shape.difference(polygon) if is_hole else shape.union(polygon)
    holes = sum(len(part.interiors) for part in shapely.get_parts(shape))
    drawing.contents.remarks.append(f"closed curves: {len(polygons)}; holes: {holes}")
    return shape, drawing.contents
