"""A bar's material, from its grade, its group and its thickest part."""

import math
from typing import Any, NamedTuple

from verification.stated_units import unit

Tables = dict[str, Any]
# Up to each thickness, the yield and tensile strengths: in mm and MPa, or in inches and ksi.
GRADES: dict[str, list[tuple[float, float, float]]] = {
    "S235": [(40, 235, 360), (80, 215, 360)],
    "S275": [(40, 275, 430), (80, 255, 410)],
    "S355": [(40, 355, 490), (80, 335, 470)],
    "S420": [(40, 420, 520), (80, 390, 500)],
    "S460": [(40, 460, 540), (80, 430, 530)],
    "A36": [(8, 36, 58), (math.inf, 32, 58)],
    "A53 B": [(math.inf, 35, 60)],
    "A500 B": [(math.inf, 46, 58)],
    "A500 C": [(math.inf, 50, 62)],
    "A572 50": [(4, 50, 65)],
    "A992": [(math.inf, 50, 65)],
    "A1085": [(math.inf, 50, 65)],
}
TIE = 1 + 1e-9  # a part at a limit is within it, whatever the rounding of its units


class Material(NamedTuple):
    young: float
    tension: float
    compression: float
    ultimate: float | None
    density: float
    expansion: float
    factor: float
    strut_factor: float
    is_covered: bool


def _factor(table: Tables, default: float) -> float:
    if "safety_factor" in table:
        return 1 / table["safety_factor"]
    return table.get("resistance_factor", default)


def _graded(tables: Tables, grade: str, thickness: float) -> Tables:
    is_european = grade.startswith("S")
    length, stress = (
        unit(tables, own) for own in (("mm", "MPa") if is_european else ("in", "ksi"))
    )
    rows = [row for row in GRADES[grade] if thickness <= row[0] * length * TIE]
    _, tension, ultimate = rows[0] if rows else GRADES[grade][-1]
    return {
        "young": (210_000 if is_european else 29_000) * stress,
        "tension": tension * stress,
        "ultimate": ultimate * stress,
        "density": 7850 * unit(tables, "kg/m3") if is_european else 490 * unit(tables, "pcf"),
        "expansion": 12e-6 * unit(tables, "/K") if is_european else 6.5e-6 * unit(tables, "/degF"),
        "is_covered": bool(rows),
    }


def material_of(tables: Tables, group: Tables, thickness: float) -> Material:
    main = tables.get("material", {})
    own = tables["materials"][group["material"]] if "material" in group else main
    if "grade" in own:
        is_stated = "tension" in own or "tension" in group
        own = _graded(tables, own["grade"], 0 if is_stated else thickness) | own
    tension = group.get("tension", own.get("tension", math.inf))
    factor = _factor(own, _factor(main, 1.0))
    for_struts = _factor(tables.get("buckling", {}), factor)
    return Material(
        young=own["young"],
        tension=tension,
        compression=group.get("compression", own.get("compression", tension)),
        ultimate=own["ultimate"] * min(1, tension / own["tension"]) if "ultimate" in own else None,
        density=own.get("density", 0.0),
        expansion=own.get("expansion", 0.0),
        factor=factor,
        strut_factor=min(factor, for_struts) if "material" in group else for_struts,
        is_covered=own.get("is_covered", True),
    )
