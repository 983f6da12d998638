"""The tables of a problem, as typed dictionaries. Every key is optional, and None leaves it out.

A key is annotated with its type, its reader, its description and any dimension. The reader of
problems and the JSON Schema are both made from these, so a new key is added here alone. A key with
a dimension takes text with a unit, such as "210 GPa", in place of any number.

Example:
    >>> loads: list[trusstopo.tables.Load] = [{"nodes": [2], "force": [0, -f]} for f in (1, 2)]
    >>> float(trusstopo.load("ten-bar").replace({"loads": loads}).loads.sum())
    -3.0
"""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Annotated, Any, SupportsFloat, TypeAlias, TypedDict, TypeVar

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.en1993.compression import CURVES
from trusstopo.io.read import values as read
from trusstopo.io.read.dimensions import (
    ACCELERATION,
    ANGLE,
    AREA,
    DENSITY,
    EXPANSION,
    FORCE,
    FREQUENCY,
    INERTIA,
    LENGTH,
    MASS,
    PER_AREA,
    PER_LENGTH,
    PRESSURE,
    RISE,
    STRESS,
    TWIST,
    VOLUME,
)
from trusstopo.rules.standards import STANDARDS
from trusstopo.structure.unit_names import KELVINS, METRES, NEWTONS

T = TypeVar("T")
OneOrMore: TypeAlias = T | Sequence[T] | None
Number = SupportsFloat | None
Numbers = OneOrMore[SupportsFloat] | Array
Quantity = SupportsFloat | str | None
Quantities = OneOrMore[SupportsFloat | str] | Array
Vector = Sequence[SupportsFloat | str] | Array | None
Rows = Sequence[Sequence[SupportsFloat | str] | Array] | Array | None
Word = str | None
Words = OneOrMore[str] | Array
Name = str | float | None
Names = OneOrMore[str | SupportsFloat] | Array
File = str | PathLike[str] | None
Files = OneOrMore[str | PathLike[str]]
Flag = bool | np.bool_ | None
Factors = Mapping[Any, Mapping[Any, SupportsFloat]] | None

RULE = "rule"  # marks a key that only `design` honours
_READ_KEEP = read.list_of(read.word("bars", "joints"), least=0)
_READ_CATALOGUE = read.list_of(read.path)
SHAPE_KEYS = {
    "box": ("min", "max"),
    "rectangle": ("min", "max"),
    "sphere": ("center", "radius"),
    "disc": ("center", "radius"),
    "circle": ("center", "radius"),
    "cylinder": ("start", "end", "radius"),
}


class Grid(TypedDict, total=False):
    """A regular grid of nodes in 2 or 3 axes, of which the last varies fastest."""

    size: Annotated[
        Vector, read.vector_of(read.non_negative), "The extent along each axis.", LENGTH
    ]
    divisions: Annotated[Vector, read.vector_of(read.whole), "How many cells along each axis."]
    origin: Annotated[Vector, read.vector, "The lowest corner; zero by default.", LENGTH]


class Nodes(TypedDict, total=False):
    """The nodes, from one of grid, points and mesh."""

    grid: Grid | None
    points: Annotated[
        Rows | File, read.or_path(read.points), "Coordinates, or a table's path.", LENGTH
    ]
    extra: Annotated[Rows, read.rows((2, 3)), "More points, numbered after the others.", LENGTH]
    mesh: Annotated[File, read.path, "The path of a mesh or a DXF drawing."]
    tolerance: Annotated[
        Quantity, read.positive, "The distance within which DXF ends are joined.", LENGTH
    ]


class KeepOut(TypedDict, total=False):
    """A shape that no bar may enter."""

    shape: Annotated[Word, read.word(*SHAPE_KEYS), "The kind of shape."]
    radius: Annotated[Quantity, read.positive, "The radius of a sphere, disc or cylinder.", LENGTH]
    min: Annotated[Vector, read.vector, "The lowest corner of a box or rectangle.", LENGTH]
    max: Annotated[Vector, read.vector, "The highest corner of a box or rectangle.", LENGTH]
    center: Annotated[Vector, read.vector, "The centre of a sphere or disc.", LENGTH]
    start: Annotated[Vector, read.vector, "One end of a cylinder's axis.", LENGTH]
    end: Annotated[Vector, read.vector, "The other end of a cylinder's axis.", LENGTH]


class Domain(TypedDict, total=False):
    """The space in which the bars must stay."""

    outline: Annotated[
        Rows | File, read.or_path(read.polygon), "A 2D polygon, or a DXF's path.", LENGTH
    ]
    solid: Annotated[File, read.path, "The path of a closed surface around the domain."]
    holes: Annotated[
        Sequence[Rows] | Array | None, read.polygons, "2D polygons to leave empty.", LENGTH
    ]
    keep_out: OneOrMore[KeepOut]


class Bars(TypedDict, total=False):
    """The candidate bars, which by default join all pairs of nodes."""

    pairs: Annotated[Rows | File, read.or_path(read.pairs), "Node pairs from 1, or a table's path."]
    min_length: Annotated[
        Quantity, read.non_negative, "The least length of a generated bar.", LENGTH
    ]
    max_length: Annotated[
        Quantity, read.positive, "The greatest length of a generated bar.", LENGTH
    ]


class Material(TypedDict, total=False):
    """The material of the bars. Each value is required only by what uses it."""

    grade: Annotated[Word, read.grade, "A steel such as S355 or A500 C, which gives the values."]
    young: Annotated[Quantity, read.positive, "Young's modulus.", STRESS]
    tension: Annotated[Quantity, read.positive, "The stress limit in tension.", STRESS]
    compression: Annotated[
        Quantity, read.positive, "The limit in compression; tension by default.", STRESS
    ]
    resistance_factor: Annotated[Number, read.resistance_factor, "It multiplies every resistance."]
    safety_factor: Annotated[Number, read.safety_factor, "It divides every resistance."]
    density: Annotated[Quantity, read.positive, "The mass of a unit of volume.", DENSITY]
    ultimate: Annotated[Quantity, read.positive, "The tensile strength, for a net section.", STRESS]
    expansion: Annotated[Quantity, read.number, "The thermal strain for each degree.", EXPANSION]


class Section(TypedDict, total=False):
    """The sections of the bars: a family of any area, or a catalogue."""

    shape: Annotated[Word, read.word("round", "tube"), "The family; round by default."]
    diameter_to_thickness: Annotated[Number, read.positive, "A tube's diameter over its wall."]
    inertia_factor: Annotated[Number, read.positive, "The k of any family with I = k A²."]
    areas: Annotated[
        Quantities, read.list_of(read.positive), "The only areas of the family.", AREA, RULE
    ]
    catalogue: Annotated[Files, _READ_CATALOGUE, "Bundled names, or the paths of tables.", RULE]
    least_wall: Annotated[
        Quantity, read.non_negative, "The least thickness of any part.", LENGTH, RULE
    ]
    least_area: Annotated[
        Quantity, read.non_negative, "The least area of a bar that exists.", AREA, RULE
    ]
    most_sections: Annotated[Number, read.count, "The most distinct sections in the truss.", RULE]
    net_factor: Annotated[Number, read.share, "The effective net area over the gross.", RULE]


# A class cannot have the key "global".
Buckling = TypedDict(
    "Buckling",
    {
        "rule": Annotated[Word, read.word(*STANDARDS), "The strut rule; euler by default.", RULE],
        "curve": Annotated[Word, read.word(*CURVES), "The buckling curve of en1993.", RULE],
        "length_factor": Annotated[Number, read.positive, "Buckling length over length.", RULE],
        "lateral_length_factor": Annotated[
            Number, read.positive, "That out of a plane truss's plane, if it differs.", RULE
        ],
        "max_slenderness": Annotated[Number, read.positive, "The limit on any bar's KL/r.", RULE],
        "global": Annotated[Number, read.non_negative, "The truss's least buckling factor.", RULE],
        "resistance_factor": Annotated[Number, read.resistance_factor, "The φ of struts.", RULE],
        "safety_factor": Annotated[Number, read.safety_factor, "The γ or Ω of struts.", RULE],
    },
    total=False,
)
Buckling.__doc__ = "How a design is checked for the buckling of its struts and of the whole truss."


class Where(TypedDict, total=False):
    """Selects the nodes at a value, or within a closed range, on each named axis."""

    x: Annotated[Quantities, read.interval, "A value of x, or [low, high].", LENGTH]
    y: Annotated[Quantities, read.interval, "A value of y, or [low, high].", LENGTH]
    z: Annotated[Quantities, read.interval, "A value of z, or [low, high].", LENGTH]


class Selection(TypedDict, total=False):
    """The ways to select nodes, of which a table uses one."""

    nodes: Annotated[Numbers, read.numbering, "Selects nodes by their numbers, from 1."]
    labels: Annotated[Names, read.list_of(read.node_label), "Selects nodes by their labels."]
    at: Annotated[Vector, read.vector, "Selects the node at this point.", LENGTH]
    where: Where | None
    set: Annotated[Name, read.label, "Selects a named set of the mesh."]
    line: Annotated[Rows, read.points, "Selects the nodes on this polyline.", LENGTH]
    polygon: Annotated[
        Rows, read.rows((2, 3), least=3), "Selects the nodes on this flat polygon.", LENGTH
    ]
    divisions: Annotated[Number, read.count, "Cuts the line or polygon, and selects those points."]


class Support(Selection, total=False):
    """A support at the selected nodes, with fix or normal, or springs, or both."""

    fix: Annotated[Words, read.letters, "The directions that are held, as letters of xyz."]
    normal: Annotated[Vector, read.vector, "The one direction in which a roller is held."]
    stiffness: Annotated[
        Vector,
        read.vector_of(read.non_negative),
        "Each node's spring along each axis, or 0.",
        PER_LENGTH,
    ]


class Load(Selection, total=False):
    """One of force, total, per_length, per_area, pressure, displacement and temperature."""

    force: Annotated[Vector, read.vector, "The force on each selected node.", FORCE]
    total: Annotated[Vector, read.vector, "A force that the selected nodes share equally.", FORCE]
    per_length: Annotated[
        Vector, read.vector, "The force on a unit length of the line.", PER_LENGTH
    ]
    per_area: Annotated[
        Vector, read.vector, "The force on a unit area of the polygon or set.", PER_AREA
    ]
    pressure: Annotated[
        Quantity, read.number, "It pushes on the upper face of the line or polygon.", PRESSURE
    ]
    displacement: Annotated[Vector, read.vector, "The settlement of the selected supports.", LENGTH]
    temperature: Annotated[
        Quantity, read.number, "A rise in all the bars, or in those of bars.", RISE
    ]
    bars: Annotated[Numbers, read.numbering, "The numbers of the bars that have the temperature."]
    case: Annotated[Name, read.label, "The load case; main by default."]
    projected: Annotated[Flag, read.truth, "Whether the length or area is measured on plan."]
    placement: Annotated[
        Word, read.word("all", "each", "any"), "At all the nodes, each in turn, or any of them."
    ]


class Group(TypedDict, total=False):
    """Bars that share one area, or have a material, limits or a section of their own."""

    bars: Annotated[Numbers, read.numbering, "The numbers of the bars, from 1."]
    material: Annotated[Name, read.label, "The name of their material, in [materials]."]
    tension: Annotated[Quantity, read.positive, "Their stress limit in tension.", STRESS]
    compression: Annotated[
        Quantity, read.non_negative, "Their limit in compression; 0 for cables.", STRESS
    ]
    linked: Annotated[Flag, read.truth, "Whether they share one area; true by default."]
    area: Annotated[Quantity, read.positive, "They exist already, with this area.", AREA]
    section: Annotated[Name, read.label, "They exist already, with this section."]
    inertia: Annotated[
        Quantity, read.positive, "Their second moment of area, beside area.", INERTIA
    ]
    catalogue: Annotated[Files, _READ_CATALOGUE, "Their catalogue, in place of [section].", RULE]
    length_factor: Annotated[Number, read.positive, "Their buckling length over length.", RULE]
    lateral_length_factor: Annotated[Number, read.positive, "That out of the plane.", RULE]
    net_factor: Annotated[Number, read.share, "Their effective net area over the gross.", RULE]
    turned: Annotated[Flag, read.truth, "Whether their section's width lies in the plane.", RULE]


class DisplacementLimit(Selection, total=False):
    """A bound on the displacements of the selected nodes, or by default of all."""

    directions: Annotated[Words, read.letters, "The bounded components; all by default."]
    limit: Annotated[
        Quantity, read.positive, "The greatest displacement in each direction.", LENGTH
    ]
    cases: Annotated[Names, read.list_of(read.label), "The combinations in which it holds."]


class Mass(Selection, total=False):
    """A mass at the selected nodes, which counts in the frequencies only."""

    mass: Annotated[Quantity, read.non_negative, "The mass at each selected node.", MASS]
    cases: Annotated[
        Mapping[Any, SupportsFloat] | None,
        read.case_shares,
        "Loads that count as masses: case = factor.",
    ]


class Chord(TypedDict, total=False):
    """A deck or rafter, all along which a design has bars of one section."""

    line: Annotated[Rows, read.points, "The points of its polyline.", LENGTH]


class LateralSupport(Selection, total=False):
    """It holds sideways any joint of a plane truss that lies in the selection, or any at all."""

    stiffness: Annotated[
        Quantity, read.positive, "The stiffness of each hold; rigid by default.", PER_LENGTH, RULE
    ]
    twist: Annotated[
        Quantity, read.non_negative, "Its moment for each radian about x.", TWIST, RULE
    ]
    price: Annotated[Number, read.non_negative, "It is on offer at this price a joint.", RULE]


class Joints(TypedDict, total=False):
    """How the joints of a plane truss of hollow sections are checked."""

    rule: Annotated[Word, read.word("en1993", "aisc360"), "The code for welded joints.", RULE]


class Cost(TypedDict, total=False):
    """Prices in any one currency, whose sum a design minimises in place of its mass."""

    steel: Annotated[Number, read.non_negative, "The price of a unit of mass; 1 by default.", RULE]
    member: Annotated[Number, read.non_negative, "That of each member, with its two ends.", RULE]
    paint: Annotated[Number, read.non_negative, "That of a unit of outer surface.", RULE]
    section: Annotated[Number, read.non_negative, "That of each distinct section.", RULE]
    mark: Annotated[Number, read.non_negative, "That of each distinct member.", RULE]
    stock_length: Annotated[
        Quantity, read.positive, "A longer member is paid for as several.", LENGTH, RULE
    ]


class Units(TypedDict, total=False):
    """The names of the units. Grades and text with a unit are converted to them, and no number."""

    length: Annotated[Word, read.unit(*METRES), "The unit of length."]
    force: Annotated[Word, read.unit(*NEWTONS), "The unit of force."]
    mass: Annotated[Name, read.label, "The unit of mass; by default the consistent one."]
    temperature: Annotated[Word, read.unit(*KELVINS), "The degree; F with in or ft, or else C."]


class Symmetry(TypedDict, total=False):
    """Planes of symmetry, about which mirrored bars share one area."""

    x: Annotated[Quantity, read.number, "The x of a plane across the x axis.", LENGTH]
    y: Annotated[Quantity, read.number, "The y of a plane across the y axis.", LENGTH]
    z: Annotated[Quantity, read.number, "The z of a plane across the z axis.", LENGTH]


class Design(TypedDict, total=False):
    """What is optimised, and the rules for the truss as a whole."""

    model: Annotated[Name, read.model, "The model that solve uses."]
    volume: Annotated[
        Quantity, read.positive, "The budget of the compliance and implicit models.", VOLUME
    ]
    symmetry: OneOrMore[Symmetry]
    min_area: Annotated[Quantity, read.non_negative, "The least area of every candidate.", AREA]
    max_area: Annotated[Quantity, read.positive, "The greatest area of every candidate.", AREA]
    gravity: Annotated[
        Vector | Flag,
        read.gravity,
        "It gives the bars weight; true is standard gravity.",
        ACCELERATION,
    ]
    joint_cost: Annotated[
        Quantity, read.non_negative, "A length added to each bar's in the cost.", LENGTH
    ]
    mirror_loads: Annotated[Flag, read.truth, "Whether each case's mirror image is a case too."]
    keep: Annotated[Words, _READ_KEEP, "What a design keeps as given.", RULE]
    most_bars: Annotated[Number, read.count, "The most bars in the truss.", RULE]
    min_angle: Annotated[
        Quantity, read.angle, "The least angle between bars, in degrees.", ANGLE, RULE
    ]
    crossings: Annotated[Flag, read.truth, "Whether bars may cross without a joint.", RULE]
    min_frequency: Annotated[
        Quantities,
        read.list_of(read.non_negative),
        "Bounds on the lowest frequencies, in Hz.",
        FREQUENCY,
        RULE,
    ]


class ProblemTables(TypedDict, total=False):
    """A trusstopo problem."""

    name: Annotated[Name, read.label, "The name of the problem; by default its file's stem."]
    description: Annotated[Name, read.text, "A description of the problem."]
    nodes: Nodes | None
    domain: Domain | None
    bars: Bars | None
    material: Material | None
    materials: Mapping[str, Material | None] | None
    section: Section | None
    buckling: Buckling | None
    joints: Joints | None
    cost: Cost | None
    supports: OneOrMore[Support]
    lateral_supports: OneOrMore[LateralSupport]
    loads: OneOrMore[Load]
    combinations: Annotated[Factors, read.combinations, "For strength: name = { case = factor }."]
    service: Annotated[Factors, read.combinations, "For displacements: name = { case = factor }."]
    groups: OneOrMore[Group]
    displacement_limits: OneOrMore[DisplacementLimit]
    masses: OneOrMore[Mass]
    chords: OneOrMore[Chord]
    units: Units | None
    design: Design | None
