"""Find the distinct materials of a result's bars."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.solution import Solution
from trusstopo.structure.materials import Material


def bar_materials(solution: Solution) -> tuple[list[Material], Array]:
    """Return the distinct materials, as far as a result keeps them, and the place of each bar's."""
    columns = {
        "name": solution.materials,
        "grade": solution.grades,
        "young": solution.moduli,
        "density": solution.densities,
        "expansion": solution.expansions,
    }
    known = {key: np.array(values) for key, values in columns.items() if values is not None}
    if not known:
        return [Material()], np.zeros(len(solution.bars), int)
    records, rows = np.unique(np.rec.fromarrays(list(known.values())), return_inverse=True)
    return [Material(**dict(zip(known, record))) for record in records.tolist()], rows


def material_words(material: Material) -> str:
    """Name a material, with its grade if that says more."""
    is_plain = material.grade in ("", material.name)
    return material.name if is_plain else f"{material.name} ({material.grade})"
