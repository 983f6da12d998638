"""A random truss, written in each format in one of the many ways that the format allows."""

from pathlib import Path
from typing import NamedTuple

import ezdxf
import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData, vtkUnstructuredGrid
from vtkmodules.vtkIOLegacy import vtkDataSetWriter
from vtkmodules.vtkIOXML import vtkXMLDataSetWriter


class Sample(NamedTuple):
    points: np.ndarray
    bars: np.ndarray
    labels: np.ndarray
    deck: np.ndarray  # the nodes of the set of that name


def sample(rng):
    count = 7
    bars = np.array([[k, (k + step) % count] for k in range(count) for step in (1, 3)])
    labels = rng.permutation(np.arange(10, 99))[:count]
    return Sample(rng.integers(-900, 900, (count, 3)) / 8, bars, labels, np.sort(bars[0]))


def abaqus(truss, rng):
    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def row(*values):
        return pick(",", ", ", " ,\t").join(map(str, values)) + pick("", "", "\n** a note", "\n")

    is_part = pick(True, False)
    x, y, z = truss.points.T
    points = np.c_[y, -x, z] - [1, 2, 3] if is_part else truss.points
    nodes = [
        row(n, *(pick(v, f"{v:.8e}".replace("e", "D")) for v in p))
        for n, p in zip(truss.labels, points)
    ]
    Path("more nodes.txt").write_text("\n".join(nodes[4:]))
    kind = pick("T3D2", "b31", "B33", "PIPE31", "T3D2H")
    bars = [row(k + 1, *truss.labels[bar]) for k, bar in enumerate(truss.bars)]
    first, second = truss.labels[truss.deck]
    lines = ["*Part, name=P"] * is_part + ["*Node", *nodes[:4]]
    lines += [pick('*Include, input="more nodes.txt"', "*NODE, INPUT=More Nodes.txt")]
    lines += [
        f"*Element, type={kind},\n elset=first",
        bars[0],
        f"* ELEMENT,TYPE = {kind}",
        *bars[1:],
    ]
    lines += pick(
        ["*Nset, nset=deck", row(first), '*NSET, NSET="Deck"', f"{second},"],
        ["*Nset, nset=a, generate", row(first, first), "*Nset, nset=deck", row("A", second)],
        ["*Elset, elset=deck", "first"],
        ["*Nset, nset=deck, elset=first"],
    )
    placing = ["*Instance, name=P-1, part=P", "1., 2., 3.", "0, 0, 0, 0, 0, 5, 90", "*End Instance"]
    lines += ["*End Part", "*Assembly, name=A", *placing, "*End Assembly"] * is_part
    text = "\n".join(["*Heading", "Träger", *lines, "*Step", "*Static", "*End Step", ""])
    Path("m.inp").write_text(text, pick("utf-8", "utf-16", "cp1252"), newline=pick("\n", "\r\n"))
    return "m.inp", "deck"


def nastran(truss, rng):
    def card(name, *values, forms=("small", "large", "free", "tabs")):
        form = rng.choice(forms)
        width = 16 if form == "large" else 8
        count = 64 // width
        rows = [list(map(str, values[k : k + count])) for k in range(0, len(values), count)]
        heads = [name + "*" * (width > 8)] + ["*" if width > 8 else "+"] * len(rows)
        if form in ("free", "tabs"):
            return "\n".join(
                ("," if form == "free" else "\t").join([a, *b]) for a, b in zip(heads, rows)
            )
        return "\n".join(
            f"{a:8}" + "".join(f"{v:>{width}}" for v in b) for a, b in zip(heads, rows)
        )

    def grid(label, point):
        """The systems have their origin at (1, 2, 3), and x along the global y."""
        a, b, c = (point - [1, 2, 3])[[1, 0, 2]] * [1, -1, 1]
        turn = np.degrees(np.arctan2(b, a))
        tilt = np.degrees(np.arctan2(np.hypot(a, b), c))
        system = rng.integers(4)
        values = [
            point,
            (a, b, c),
            (np.hypot(a, b), turn, c),
            (np.linalg.norm([a, b, c]), tilt, turn),
        ]
        texts = [f"{v:.9E}".replace("E", rng.choice(["E", "D", ""])) for v in values[system]]
        return card("GRID", label, system or "", *texts, forms=("large", "free"))

    lines = [grid(*each) for each in zip(truss.labels, truss.points)]
    lines += [card("CORD2R", 1, 0, 1.0, 2.0, 3.0, 1.0, 2.0, 9.0, 1.0, 7.0, 4.0), "$ a note"]
    lines += [
        card(name, k, 1, *[0.0] * 5, 1.0, 1.0, 0.0, 0.0)
        for k, name in ((2, "CORD2C"), (3, "cord2s"))
    ]
    names = rng.choice(["CROD", "CONROD", "CTUBE", "CBAR", "CBEAM"], len(truss.bars))
    bars = [
        card(name, k + 1, *[5] * (name != "CONROD"), *truss.labels[bar])
        for k, (name, bar) in enumerate(zip(names, truss.bars))
    ]
    Path("rods.inc").write_text("\n".join(bars[5:]))
    lines += [
        *bars[:5],
        "INCLUDE 'rods\n  .inc'",
        card("SET1", 9, *truss.labels[truss.deck]),
        card("MAT1", 1),
    ]
    whole = [
        "SOL 101",
        "INCLUDE 'absent.dat'",
        "CEND",
        "TITLE = A, B",
        "BEGIN BULK",
        *lines,
        "ENDDATA",
    ]
    Path("m.bdf").write_text("\n".join(whole if rng.random() < 0.6 else lines))
    return "m.bdf", "9"


def gmsh(truss, rng):
    """Only the first bar is in a physical group; in version 2, in two."""
    is_binary = rng.random() < 0.5

    def row(form, *values):
        if not is_binary:
            return " ".join(map(str, values)).encode() + b"\n"
        kinds = {"i": "<i4", "u": "<u8", "d": "<f8"}
        return b"".join(np.array(value, kinds[kind]).tobytes() for kind, value in zip(form, values))

    count = len(truss.points)
    ends = truss.labels[truss.bars].tolist()
    sections = {"PhysicalNames": b'1\n1 4 "deck"'}
    if is_old := rng.random() < 0.5:
        nodes = [row("iddd", n, *p) for n, p in zip(truss.labels, truss.points)]
        rows = [(1, 7, ends[0]), *((k + 2, 4 * (k == 0), bar) for k, bar in enumerate(ends))]
        cells = [
            row("i" * 8, *([1, 1, 2, k] if is_binary else [k, 1, 2]), tag, 1, *bar)
            for k, tag, bar in rows
        ]
        sections["Nodes"] = b"%d\n" % count + b"".join(nodes)
        sections["Elements"] = b"%d\n" % len(rows) + b"".join(cells)
    else:
        sections["Entities"] = row("uuuu", 0, 1, 0, 0) + row("idddddduiu", 1, *[0] * 6, 1, 4, 0)
        sections["Nodes"] = row("uuuu", 1, count, 1, 99) + row("iiiu", 1, 1, 0, count)
        sections["Nodes"] += row("u" * count, *truss.labels) + row(
            "d" * 3 * count, *truss.points.ravel()
        )
        sections["Elements"] = row("uuuu", 2, len(ends), 1, len(ends))
        for entity, part in ((1, ends[:1]), (2, ends[1:])):
            sections["Elements"] += row("iiiu", 1, entity, 1, len(part))
            sections["Elements"] += b"".join(row("uuu", 1, *bar) for bar in part)
    heading = f"{2.2 if is_old else 4.1} {is_binary:d} 8\n".encode() + row("i", 1) * is_binary
    parts = {"MeshFormat": heading} | sections
    Path("m.msh").write_bytes(
        b"".join(b"$%s\n%s\n$End%s\n" % (k.encode(), v, k.encode()) for k, v in parts.items())
    )
    return "m.msh", "deck"


def vtk(truss, rng):
    """By VTK itself."""
    is_poly = rng.random() < 0.5
    data = vtkPolyData() if is_poly else vtkUnstructuredGrid()
    data.SetPoints(points := vtkPoints())
    points.SetData(numpy_to_vtk(truss.points, deep=True))
    data.Allocate()
    for bar in truss.bars.tolist():
        data.InsertNextCell(rng.choice([3, 4]), 2, bar)
    flags = np.isin(np.arange(len(truss.points)), truss.deck).astype(rng.choice(["u1", "i4", "f8"]))
    for name, values in (("moves", truss.points), ("the deck", flags)):
        array = numpy_to_vtk(values, deep=True)
        array.SetName(name)
        array.GetRange(-1)  # which makes VTK write metadata
        data.GetPointData().AddArray(array)
    data.GetPointData().SetActiveScalars(rng.choice(["the deck", "none"]))
    if rng.random() < 0.4:
        name, writer = "m.vtk", vtkDataSetWriter()
        writer.SetFileType(rng.integers(1, 3))
        writer.SetFileVersion(rng.choice([42, 51]))
    else:
        name, writer = "m.vtp" if is_poly else "m.vtu", vtkXMLDataSetWriter()
        writer.SetDataMode(rng.integers(3))
        writer.SetEncodeAppendedData(rng.integers(2))
        writer.SetCompressorType(rng.choice([0, 1, 3]))
        writer.SetHeaderType(rng.choice([32, 64]))
        writer.SetByteOrder(rng.integers(2))
    writer.SetFileName(name)
    writer.SetInputData(data)
    writer.Write()
    return name, "the deck"


def obj(truss, rng):
    lines = [f"v {x} {y} {z}" + rng.choice(["", " 1", " .5 .2 .1"]) for x, y, z in truss.points]
    for k, (a, b) in enumerate(truss.bars):
        lines += ["g deck" if k == 0 else "g web"] * (k < 2)
        repeated = "v {} {} {}\n".format(*truss.points[b]) + f"l {a + 1} -1"
        lines.append(
            rng.choice([f"l {a + 1} {b + 1}", f"l {a + 1}/1 \\\n {b + 1}/1 # a note", repeated])
        )
    Path("m.obj").write_text("\n".join(lines))
    return "m.obj", "deck"


def dxf(truss, rng):
    document = ezdxf.new(rng.choice(["R12", "R2010"]))
    space = document.modelspace()
    space.add_text("a title")
    for point in truss.points:
        space.add_point(point)
        space.add_point(point)
    for k, ends in enumerate(
        truss.points[truss.bars] + rng.uniform(-1e-3, 1e-3, (len(truss.bars), 2, 3))
    ):
        style = {"layer": "Deck" if k == 0 else "Web"}
        if (way := rng.integers(3)) == 0:
            space.add_line(*ends, style)
        elif way == 1:
            space.add_polyline3d(ends, dxfattribs=style)
        else:
            document.blocks.new(f"B{k}").add_line(*(ends - [1, 2, 3]) / [2, 2, 1])
            space.add_blockref(f"B{k}", (1, 2, 3), style | {"xscale": 2, "yscale": 2})
    document.saveas("m.dxf", fmt=rng.choice(["asc", "bin"]))
    return "m.dxf", "deck"


def ply(truss, rng):
    form = rng.choice(["ascii", "binary_little_endian", "binary_big_endian"])
    table = np.c_[truss.points, np.isin(np.arange(len(truss.points)), truss.deck)]
    heading = f"ply\nformat {form} 1.0\ncomment made here\nelement vertex {len(table)}\n"
    heading += "".join(f"property double {name}\n" for name in ("x", "y", "z", "deck"))
    heading += (
        f"element edge {len(truss.bars)}\nproperty int vertex1\nproperty int vertex2\nend_header\n"
    )
    order = ">" if "big" in form else "<"
    data = table.astype(f"{order}f8").tobytes() + truss.bars.astype(f"{order}i4").tobytes()
    text = "\n".join(" ".join(map(str, row)) for row in (*table, *truss.bars))
    Path("m.ply").write_bytes(heading.encode() + (text.encode() if form == "ascii" else data))
    return "m.ply", "deck"


WRITERS = (abaqus, nastran, gmsh, vtk, obj, dxf, ply)
