"""Name what gives a strut its resistance: the clause, the mode and the axis, or why it has none."""

import numpy as np

from trusstopo.arrays import Array
from trusstopo.rules import thickness
from trusstopo.rules.resistance_table import VAST
from trusstopo.rules.standards import Standard, standard_of
from trusstopo.rules.strut_modes import Modes, Strut, as_struts
from trusstopo.structure.materials import Stance
from trusstopo.structure.orientation import turned
from trusstopo.structure.shapes import Shape
from trusstopo.structure.truss import Truss


def _refusal(truss: Truss, strut: Strut) -> str:
    """Tell why one strut has no resistance."""
    standard = standard_of(truss.ground)
    modes = standard.modes(strut)
    if strut.is_a(Shape.AREA_ONLY):
        return "its inertia is not known, so give its group a section or an inertia"
    if beyond := thickness.refusal(strut.materials, strut.sections):
        return beyond
    if not strut.has_open:
        code = standard.source(strut, "weak", [], 1.0).partition(",")[0]
        return f"its wall is thinner than {code} covers"
    refusals = standard.refusals(strut, standard.gross_shares(strut, modes))
    too_long = "its effective slenderness is over 200, which AISC 360, E5 does not cover"
    reason = next((reason for reason, holds in refusals if holds), too_long)
    return f"{strut.sections.names[0]}: {reason}"


def _governing_mode(standard: Standard, strut: Strut, modes: Modes, areas: Array) -> str:
    """Return the field of `Modes` that gives one strut its resistance; on a tie, the first."""
    n_x, n_y = strut.flexural_loads
    if not strut.has_open:
        return "weak" if n_x == n_y or (n_y < n_x) == strut.is_weak_about_y else "strong"
    none = Modes(np.full(1, VAST))
    alone = [
        none._replace(**{mode: np.minimum(load, VAST)}) for mode, load in modes._asdict().items()
    ]
    found = np.ravel([standard.resistances(strut, each, areas) for each in alone])
    return Modes._fields[np.argmax(found <= (1 + 1e-9) * found.min())]


def _mode_words(strut: Strut, mode: str, is_turned: bool) -> list[str]:
    """A bar that is alike in every direction needs none."""
    if mode == "one_leg":
        return ["an angle connected by one leg"]
    if mode == "twisting":
        return ["torsional" if strut.is_a(Shape.I_SECTION) else "flexural-torsional"]
    if strut.is_a(Shape.ANGLE):
        return ["flexural about the minor principal axis"]
    in_plane, lateral = strut.materials.length_factors[:, 0]
    is_about_y = (mode == "weak") == strut.is_weak_about_y.item()
    has_axes = strut.has_open or strut.is_a(Shape.RECTANGULAR, Shape.FLAT)
    words = [f"flexural about the {mode} axis"] if has_axes else []
    if in_plane == lateral:
        return words
    is_either = strut.materials.stances[0] == Stance.UNKNOWN
    is_lateral = lateral > in_plane if is_either else is_about_y != is_turned
    return [*words, "out of the plane" if is_lateral else "in the plane"]


def strut_source(truss: Truss, capacities: Array, bar: int) -> str:
    standard = standard_of(truss.ground)
    one = np.array([bar])
    section = truss.sections.part(one)
    strut = as_struts(truss.ground, truss.materials.part(one), section, truss.lengths[one])
    if not capacities[bar]:
        return _refusal(truss, strut)
    modes = standard.modes(strut)
    share = standard.effective_shares(strut, modes)[0]
    mode = _governing_mode(standard, strut, modes, share * section.areas)
    source = standard.source(strut, mode, _mode_words(strut, mode, turned(truss)[bar]), share)
    source += "" if share == 1 else f", with {share:.1%} of the area"
    return source + thickness.words(thickness.kept_shares(strut.materials, section)[0].item())
