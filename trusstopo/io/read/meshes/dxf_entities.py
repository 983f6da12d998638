"""Read what a DXF drawing shows, as polylines in world coordinates."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from trusstopo import limits
from trusstopo.arrays import Array, largest
from trusstopo.errors import InputError
from trusstopo.io.read.headings import unit_warning
from trusstopo.io.read.meshes.contents import Contents, unreadable
from trusstopo.io.read.text import read_text, require_readable
from trusstopo.io.read.values import LARGEST, TOO_LARGE
from trusstopo.structure.domain import model_size

SAG = 1e-5  # of a curve's size: how far a chord may stray from it
CURVES = ("ARC", "CIRCLE", "ELLIPSE", "SPLINE")
READ = ("LINE", "POINT", "LWPOLYLINE", "POLYLINE", "INSERT", *CURVES)
ANNOTATION = re.compile(
    r"M?TEXT|ATT\w+|\w*DIMENSION|\w*LEADER|HATCH|SOLID|IMAGE|WIPEOUT|TOLERANCE|VIEWPORT|ACAD_TABLE|XLINE|RAY|\w*UNDERLAY|OLE\w+"
)
UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
SPLINE_FIT = 4  # among a polyline's flags
DEEPEST = 30  # of blocks within blocks


class Stroke(NamedTuple):
    points: Array
    kind: str
    layer: str
    handle: str  # of the entity in the model space that it is or belongs to
    is_curved: bool = False

    @property
    def is_closed(self) -> bool:
        points = self.points
        return len(points) > 3 and np.allclose(points[0], points[-1], 0, 1e-9 * model_size(points))


def _flattened(entity: Any) -> Array:
    from ezdxf import bbox

    if entity.dxftype() == "LINE":
        return np.array([entity.dxf.start, entity.dxf.end])
    size = bbox.extents([entity], fast=True).size.magnitude
    return np.array(list(entity.flattening(SAG * size))) if size else np.zeros((0, 3))


def _polyline(entity: Any) -> Array:
    """Return a polyline's points. An arc always runs anticlockwise, so some are reversed."""
    is_light = entity.dxftype() == "LWPOLYLINE"
    corners = list(entity.vertices_in_wcs() if is_light else entity.points_in_wcs())
    if not entity.has_arc:
        return np.reshape(corners + corners[:1] * entity.is_closed, (-1, 3))
    points = [np.array(corners[:1])]
    for piece in filter(len, map(_flattened, entity.virtual_entities())):
        gaps = np.linalg.norm(piece[[0, -1]] - points[-1][-1], axis=1)
        points.append((piece if gaps[0] <= gaps[1] else piece[::-1])[1:])
    return np.concatenate(points)


def _recovered(path: Path) -> Any:
    """Read a drawing with slight faults, such as an empty handle, unless that loses anything."""
    from ezdxf import recover

    document, auditor = recover.readfile(path)
    text = read_text(path)
    is_whole = re.search(r"\n\s*0\s*\n\s*EOF\s*$", text)
    drawn = len(re.findall(rf"\n\s*0\s*\n\s*(?:{'|'.join(READ)})\s*\n", text))
    kept = sum(entity.dxftype() in READ for block in document.blocks for entity in block)
    if auditor.has_errors or not is_whole or kept < drawn:
        raise ValueError("damaged")
    return document


def _document(path: Path) -> Any:
    """Read a drawing as CAD programs write it, or else as a text editor saved it again."""
    import ezdxf

    require_readable(path)
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    with suppress(Exception):
        return ezdxf.readfile(path)
    with suppress(Exception):
        lines = read_text(path).strip().split("\n")
        return ezdxf.read(StringIO("\n".join(map(str.strip, lines))))
    with suppress(Exception):
        return _recovered(path)
    raise unreadable(path, "it is cut short, damaged or no DXF drawing")


class Drawing:
    def __init__(self, path: Path, unit: str | None) -> None:
        self.path = path
        self.contents = Contents(path, "DXF", has_members=True, repeats_points=True)
        document = _document(path)
        hidden = (layer for layer in document.layers if layer.is_off() or layer.is_frozen())
        self.hidden = {layer.dxf.name.casefold() for layer in hidden}
        self.spelt: dict[str, str] = {}  # the layers, whose names have no letter case
        self.strokes: list[Stroke] = []
        for stroke in self._strokes(document.modelspace(), None, 0):
            if not largest(stroke.points) < LARGEST:
                raise self.refusal(stroke, TOO_LARGE)
            if len(stroke.points):
                self.strokes.append(stroke)
            limits.at_most(len(self.strokes), limits.NODES, "entities", f"simplify {path.name}")
        if unit and (stated := UNITS.get(document.units, unit)) != unit:
            self.contents.warnings.append(unit_warning(path, stated, unit))

    def place(self, stroke: Stroke) -> str:
        text = self.path.read_bytes()
        found = re.search(rb"\n *5\r?\n *" + re.escape(stroke.handle.encode()) + rb"\r?\n", text)
        line = f", line {text.count(10, 0, found.start()) + 1}" if found else ""
        return f"{self.path}{line}: the {stroke.kind} on layer '{stroke.layer}'"

    def refusal(self, stroke: Stroke, cause: str) -> InputError:
        return InputError(f"{self.place(stroke)} {cause}, or freeze its layer")

    def pass_over(self, name: str, stroke: Stroke, warning: str) -> None:
        """Count a stroke that is passed over, and warn of the first of each kind."""
        if name not in self.contents.passed_over:
            self.contents.warnings.append(f"{self.place(stroke)} {warning}")
        self.contents.passed_over[name] += 1

    def _clipped(self, entity: Any, insert: Stroke, strokes: Iterable[Stroke]) -> Iterator[Stroke]:
        """Yield the strokes of a block that its clipping boundary, if any, leaves visible."""
        from ezdxf.xclip import XClip

        clip = XClip(entity)
        if not clip.is_clipping_enabled:
            yield from strokes
            return
        import shapely

        if clip.is_inverted_clip:
            raise self.refusal(insert, "has an inverted clip; explode and trim it")
        corners = list(map(tuple, clip.get_block_clipping_path().vertices))
        window = shapely.make_valid(shapely.Polygon(corners))
        margin = SAG * window.length
        outer, inner = window.buffer(margin), window.buffer(-margin)
        for stroke in strokes:
            points = stroke.points[:, :2]
            shape = shapely.LineString(points) if len(points) > 1 else shapely.MultiPoint(points)
            if outer.covers(shape):
                yield stroke
            elif inner.intersects(shape):
                cause = f"has a clip that cuts a {stroke.kind}; explode and trim it"
                raise self.refusal(insert, cause)
            else:
                warning = "is clipped, and what that hides is passed over."
                self.pass_over("clipped entities", insert, warning)

    def _inserted(self, entity: Any, insert: Stroke, depth: int) -> Iterator[Stroke]:
        """Place the block's points rather than its entities: a rotated block within a stretched one
        is sheared, which no entity can be."""
        block = entity.block() if entity.dxf.hasattr("name") else None
        if block is None or block.block_record.is_xref or depth > DEEPEST:
            raise self.refusal(insert, "refers to a block that is not in the drawing; bind it")
        if not (entity.dxf.xscale and entity.dxf.yscale):
            raise self.refusal(insert, "has a scale of zero; correct it")
        for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
            matrix = np.array(list(each.matrix44().rows()))
            for stroke in self._clipped(entity, insert, self._strokes(block, insert, depth + 1)):
                yield stroke._replace(points=stroke.points @ matrix[:3, :3] + matrix[3, :3])

    def _traced(self, entity: Any, stroke: Stroke, trace: Callable[[Any], Array]) -> Stroke:
        try:
            points = trace(entity).reshape(-1, 3)
        except Exception:  # ezdxf raises many kinds for data that describe no curve
            points = np.full((1, 3), np.nan)
        if not np.isfinite(points).all():
            raise self.refusal(stroke, "has data that describe no curve; draw it again")
        return stroke._replace(points=points)

    def _strokes(
        self, entities: Iterable[Any], parent: Stroke | None, depth: int
    ) -> Iterator[Stroke]:
        passed_over = self.contents.passed_over
        for entity in entities:
            kind = entity.dxftype()
            layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
            layer = parent.layer if parent and layer == "0" else layer
            layer = self.spelt.setdefault(layer.casefold(), layer)
            handle = parent.handle if parent else entity.dxf.handle or "?"
            stroke = Stroke(np.zeros((0, 3)), kind, layer, handle, is_curved=kind in CURVES)
            is_polyline = kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)
            if ANNOTATION.fullmatch(kind) or layer.casefold() == "defpoints":
                passed_over[kind] += 1
            elif entity.dxf.is_supported("invisible") and entity.dxf.invisible:
                passed_over["invisible entities"] += 1
            elif layer.casefold() in self.hidden:
                warning = "is passed over, as is all on that hidden layer."
                self.pass_over(f"entities on the hidden layer {layer}", stroke, warning)
            elif kind == "INSERT":
                yield from self._inserted(entity, stroke, depth)
            elif kind == "POINT":
                yield stroke._replace(points=np.array([entity.dxf.location]))
            elif kind == "LINE" or kind in CURVES:
                yield self._traced(entity, stroke, _flattened)
            elif kind == "LWPOLYLINE" or (is_polyline and not entity.dxf.flags & SPLINE_FIT):
                yield self._traced(entity, stroke, _polyline)._replace(is_curved=entity.has_arc)
            else:
                raise self.refusal(stroke, "is not read; explode it into lines")
