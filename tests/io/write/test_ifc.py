import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.shape
import ifcopenshell.validate
import numpy as np
import pytest
from helpers import HOSTILE, long
from scipy.spatial import KDTree
from shared.checked_trusses import plane, space
from shared.shaped_trusses import checked, sampler, tables

import trusstopo
from trusstopo.io.write.ifc import UPRIGHT
from trusstopo.io.write.prisms import prisms


@pytest.mark.parametrize(
    ("result", "profile"),
    [
        long(space, "IfcCircleHollowProfileDef"),
        (lambda: plane(catalogue="SHS"), "IfcRectangleHollowProfileDef"),
        (sampler, "IfcCompositeProfileDef"),
    ],
)
def test_the_ifc_is_valid_and_its_members_have_their_volumes(result, profile):
    result = result()
    model = ifcopenshell.open(result.save(".", "ifc")[0])
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log, express_rules=True)
    assert log.statements == [] and model.by_type(profile)
    settings = ifcopenshell.geom.settings()
    shapes = [
        ifcopenshell.geom.create_shape(settings, member) for member in model.by_type("IfcMember")
    ]
    volumes = [ifcopenshell.util.shape.get_volume(shape.geometry) for shape in shapes]
    assert sorted(volumes) == pytest.approx(sorted(result.volumes), 0.03)


def members(result):
    model = ifcopenshell.open(result.save(".", "ifc")[0])
    return model, sorted(model.by_type("IfcMember"), key=lambda member: int(member.Name[4:]))


def profile_of(member):
    return member.Representation.Representations[0].Items[0].SweptArea


@pytest.mark.parametrize("axes", [2, 3])
def test_each_member_has_its_own_profile_where_its_solid_is(axes):
    result = sampler(axes)
    _, found = members(result)
    kinds = "IShape IShape TShape Composite RectangleHollow LShape CircleHollow RectangleHollow"
    kinds += " UShape Rectangle CircleHollow"
    assert [profile_of(member).is_a()[3:-10] for member in found] == kinds.split()
    assert [bool(member.Description) for member in found] == [False] * 10 + [True]
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("mesher-angular-deflection", 0.2)
    solids = prisms(result)
    ours = solids.points @ UPRIGHT if axes == 2 else solids.points
    for bar, member in enumerate(found):
        shape = ifcopenshell.geom.create_shape(settings, member)
        volume = ifcopenshell.util.shape.get_volume(shape.geometry)
        assert volume == pytest.approx(result.volumes[bar], 0.005)
        corners = KDTree(np.reshape(shape.geometry.verts, (-1, 3)))
        assert corners.query(ours[solids.triangles[solids.bars == bar]])[0].max() < 0.006


def test_each_member_has_its_material_and_grade():
    stated = tables(".") | {
        "material": {"grade": "S355"},
        "materials": {HOSTILE: {"grade": "S235"}},
    }
    _, found = members(checked(trusstopo.Problem(**stated)))
    materials = [ifcopenshell.util.element.get_materials(found[bar])[0] for bar in (0, 6)]
    assert [material.Name for material in materials] == ["S355", HOSTILE]
    properties = ifcopenshell.util.element.get_psets(materials[1])
    assert properties["Pset_MaterialSteel"]["StructuralGrade"] == "S235"
