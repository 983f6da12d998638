"""Write an IFC4 model, with a member for each bar and a type for each section and material."""

import uuid
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from trusstopo import __version__
from trusstopo.arrays import in_space
from trusstopo.io.write.ifc_profiles import profile_of
from trusstopo.io.write.prisms import section_axes
from trusstopo.io.write.profiles import EQUIVALENT, profiles, section_names
from trusstopo.io.write.schedule import marks
from trusstopo.models.bar_materials import bar_materials
from trusstopo.models.marks import kinds
from trusstopo.solution import Solution
from trusstopo.structure.materials import Material
from trusstopo.structure.shapes import Dimensions
from trusstopo.structure.unit_names import METRES

UPRIGHT = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])  # a plane truss's y becomes z
HOT_CORNER = 1.5  # in walls: the radius of square tubes in files that have no dimensions


class _Model:
    """The model is in metres, and a problem without units is taken to be in metres too."""

    def __init__(self, solution: Solution) -> None:
        import ifcopenshell
        import ifcopenshell.guid

        self.solution = solution
        self.file = ifcopenshell.file(schema="IFC4")
        self.file.header.file_name.originating_system = f"trusstopo {__version__}"
        self.new = self.file.create_entity
        self.scale = METRES[solution.units.get("length", "m")]
        seed = uuid.uuid5(uuid.NAMESPACE_OID, solution.nodes.tobytes().hex() + solution.name)
        self._ids = (ifcopenshell.guid.compress(uuid.uuid5(seed, str(k)).hex) for k in count())
        zero = self.new("IfcCartesianPoint", (0.0, 0.0, 0.0))
        self.origin = self.new("IfcAxis2Placement3D", zero)
        self.context = self.new(
            "IfcGeometricRepresentationContext",
            ContextType="Model",
            CoordinateSpaceDimension=3,
            Precision=1e-6,
            WorldCoordinateSystem=self.origin,
        )
        self.body = self.new(
            "IfcGeometricRepresentationSubContext",
            ContextIdentifier="Body",
            ContextType="Model",
            ParentContext=self.context,
            TargetView="MODEL_VIEW",
        )

    def rooted(self, kind: str, **attributes: Any) -> Any:
        return self.new(kind, GlobalId=next(self._ids), **attributes)

    def storey(self) -> Any:
        metre = self.new("IfcSIUnit", UnitType="LENGTHUNIT", Name="METRE")
        whole = self.rooted(
            "IfcProject",
            Name=self.solution.name[:255],
            RepresentationContexts=[self.context],
            UnitsInContext=self.new("IfcUnitAssignment", [metre]),
        )
        for kind in ("Site", "Building", "BuildingStorey"):
            place = self.new("IfcLocalPlacement", None, self.origin)
            part = self.rooted(f"Ifc{kind}", Name=kind, ObjectPlacement=place)
            self.rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=[part])
            whole = part
        return whole

    def material(self, material: Material) -> Any:
        grade = material.grade[:255] or None
        made = self.new("IfcMaterial", material.name[:255] or "Bars", grade)
        if grade:
            value = self.new("IfcLabel", grade)
            stated = self.new("IfcPropertySingleValue", "StructuralGrade", None, value)
            self.new("IfcMaterialProperties", "Pset_MaterialSteel", None, [stated], made)
        return made

    def member(
        self, number: int, mark: str, profile: Any, start: list, axes: list, length: float
    ) -> Any:
        across = self.new("IfcDirection", axes[0])
        along = self.new("IfcDirection", axes[2])
        place = self.new("IfcAxis2Placement3D", self.new("IfcCartesianPoint", start), along, across)
        extrusion = self.new("IfcDirection", (0.0, 0.0, 1.0))
        solid = self.new("IfcExtrudedAreaSolid", profile, None, extrusion, length)
        shape = self.new("IfcShapeRepresentation", self.body, "Body", "SweptSolid", [solid])
        return self.rooted(
            "IfcMember",
            Name=f"bar {number}",
            Tag=mark,
            ObjectPlacement=self.new("IfcLocalPlacement", None, place),
            Representation=self.new("IfcProductDefinitionShape", None, None, [shape]),
        )


def write_ifc(solution: Solution, path: Path) -> None:
    model = _Model(solution)
    storey = model.storey()
    turn = UPRIGHT if solution.nodes.shape[1] == 2 else np.eye(3)
    starts = (model.scale * in_space(solution.nodes)[solution.bars[:, 0]] @ turn).tolist()
    axes = (section_axes(solution) @ turn).tolist()
    lengths = (model.scale * solution.lengths).tolist()
    bar_marks = marks(solution)
    sections = profiles(solution)
    names = section_names(solution)
    records, rows = bar_materials(solution)
    materials = list(map(model.material, records))
    bar_kinds = kinds(solution, names)
    members = []
    for number in range(bar_kinds.max() + 1):
        bars = np.flatnonzero(bar_kinds == number)
        name = names[bars[0]][:255]
        material = materials[rows[bars[0]]]
        shape, size = sections.of(bars[0])
        if solution.shapes is None:
            size = size._replace(radius=HOT_CORNER * size.web)
        size = Dimensions(*(model.scale * length for length in size))
        area = float(model.scale**2 * solution.areas[bars[0]])
        profile = profile_of(model.new, name, shape, size, area)
        note = EQUIVALENT if sections.are_equivalent[bars[0]] else None
        group = [
            model.member(solution.numbers[k], bar_marks[k], profile, starts[k], axes[k], lengths[k])
            for k in bars
        ]
        for member in group:
            member.Description = note
        kind = model.rooted("IfcMemberType", Name=name, Description=note, PredefinedType="MEMBER")
        made_of = model.new("IfcMaterialProfile", name, None, material, profile)
        profile_set = model.new("IfcMaterialProfileSet", name, None, [made_of])
        usage = model.new("IfcMaterialProfileSetUsage", profile_set)
        model.rooted("IfcRelDefinesByType", RelatedObjects=group, RelatingType=kind)
        for objects, made in (([kind], profile_set), (group, usage)):
            model.rooted("IfcRelAssociatesMaterial", RelatedObjects=objects, RelatingMaterial=made)
        members += group
    model.rooted(
        "IfcRelContainedInSpatialStructure", RelatedElements=members, RelatingStructure=storey
    )
    path.write_text(model.file.to_string(), encoding="utf-8")
