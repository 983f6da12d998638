import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.shape
import ifcopenshell.validate
import pytest
from helpers import long
from shared.checked_trusses import plane, space


@pytest.mark.parametrize(
    ("result", "profile"),
    [
        long(space, "IfcCircleHollowProfileDef"),
        (lambda: plane(catalogue="SHS"), "IfcRectangleHollowProfileDef"),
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
