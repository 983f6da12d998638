"""Turn a truss as it is written into one that can be checked."""

from dataclasses import replace

import numpy as np

from trusstopo.arrays import Array, norms
from trusstopo.errors import InputError
from trusstopo.io.read import values
from trusstopo.io.read.geometry import numbered
from trusstopo.io.read.given.holds import HELD
from trusstopo.io.read.given.matching import matched
from trusstopo.io.read.given.overruled import overruled
from trusstopo.io.read.given.sections import GivenBar
from trusstopo.io.read.given.written import Bar, Written, checked_nodes
from trusstopo.io.read.unit_warnings import STOUTEST
from trusstopo.structure.candidates import ListedBars
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.sections import Sections
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss, spans


def _ends(bar: Bar, nodes: Array, margin: float) -> Array:
    has_size = isinstance(bar, dict) and (bar.get("area") is not None or bar.get("section"))
    if not (has_size and "nodes" in bar):
        raise InputError("needs its nodes, and an area or a section")
    ends = numbered(values.rows((2,), values.whole)([bar["nodes"]])[0], len(nodes), "node")
    if np.abs(np.subtract(*nodes[ends])).max() <= margin:
        raise InputError("it has no length; remove it")
    return ends


def _size_warnings(written: Written, sections: Sections, ground: GroundStructure) -> list[str]:
    """Warn of bare areas that are likely in a smaller unit. A table could say which, and must."""
    is_bare = np.array([not bar.get("section") for bar in written.bars])
    is_unnamed = (sections.names == "") | (sections.shapes <= Shape.UNKNOWN)
    area = sections.areas[is_bare & is_unnamed].max(initial=0.0)
    if not ground.units.length or np.sqrt(area) <= STOUTEST * ground.size:
        return []
    text = f"area of {area:g} {ground.units.of('area')} is too large for this truss"
    if written.source.lower().endswith(".csv"):
        raise InputError(
            f"{written.source}: an {text}; give its unit in the heading, as in 'area (cm2)'"
        )
    return [f"An {text}. Is it in a smaller unit?"]


def _numbers(ground: GroundStructure, written: Array, ids: Array) -> Array:
    """Number the bars by the problem's list, or else by the file's numbers if they are good."""
    candidates = ground.candidates
    if isinstance(candidates, ListedBars):
        return np.where(ids < 0, candidates.count + np.cumsum(ids < 0), ids + 1)
    are_good = written.min() > 0 and len(np.unique(written)) == len(written)
    return written if are_good else np.arange(len(ids)) + 1


def given_truss(written: Written, ground: GroundStructure) -> tuple[Truss, Written]:
    """Return the truss and what else its files say, both without the nodes that no bar reaches."""
    nodes = checked_nodes(written.nodes, written.source, ground.axes)
    faults = values.Faults(written.source)
    ends = np.zeros((len(written.bars), 2), int)
    for k, bar in enumerate(written.bars):
        with faults.at(f"bar {k + 1}"):
            ends[k] = _ends(bar, nodes, ground.domain.margin)
    if not written.bars:
        faults.add("bars", "there are none")
    faults.raise_any()
    used, bars = np.unique(ends, return_inverse=True)
    nodes, bars = nodes[used], bars.reshape(-1, 2)
    numbers = np.array(
        [n if isinstance(n := bar.get("number"), int) else 0 for bar in written.bars]
    )
    ids, origins = matched(ground, nodes, bars, numbers)
    readings = []
    for k, (bar, length) in enumerate(zip(written.bars, norms(spans(nodes, bars)))):
        with faults.at(f"bar {numbers[k] or k + 1}"):
            readings.append(GivenBar(bar, length, ids[k], ground).read())
    faults.raise_any()
    reshaped = [each.is_reshaped for each in readings]
    sections = Sections.of([each.section for each in readings])
    held = None if written.held is None else written.held[used]
    truss = Truss(
        ground,
        nodes,
        np.full(len(nodes), -1),
        bars,
        ids,
        sections.areas,
        np.zeros((0, len(ids))),
        picks=np.array([each.pick for each in readings]) if ground.sections.combined else None,
        bought=None if held is None else held == HELD,
        given_sections=sections,
        given_numbers=_numbers(ground, numbers, ids),
        given_origins=origins,
    )
    warnings = [*_size_warnings(written, sections, ground), *overruled(written, truss, reshaped)]
    return truss, replace(
        written,
        supported=None if written.supported is None else written.supported[used],
        held=held,
        labels=None if written.labels is None else written.labels[used],
        warnings=[*written.warnings, *warnings],
    )
