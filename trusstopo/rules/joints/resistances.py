"""What a joint resists of each brace's axial force, as a K joint and as a Y or X joint."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.en1993 import joints as en_7
from trusstopo.rules.joints.standards import En1993
from trusstopo.rules.joints.tubes import Tubes
from trusstopo.structure.chords import SAME_SIZE

SPENT = 1e-3  # what a face keeps of its resistance, where the chord's stress leaves it none


class Meeting(NamedTuple):
    """A brace, its chord, and the other brace on its side, which may be itself."""

    chord: Tubes
    own: Tubes
    other: Tubes
    sine: Array
    is_crossed: Array

    @property
    def mean_width(self) -> Array:
        """This is the β of a K joint of boxes."""
        return (self.own.b + self.own.h + self.other.b + self.other.h) / (4 * self.chord.b)


class Modes(NamedTuple):
    """A mode that does not apply is infinite. None has the reduction for a strong steel."""

    chord: Array  # its face, or from β = 0.85 a box's side walls
    brace: Array | float
    punching: Array

    @property
    def least(self) -> Array:
        return np.minimum(self.chord, np.minimum(self.brace, self.punching))


def _punches(meeting: Meeting, widths: Array) -> Array:
    return widths <= (1 + SAME_SIZE) * (meeting.chord.b - 2 * meeting.chord.t)


def on_round(
    standard: En1993, meeting: Meeting, gaps: Array, stresses: Array, is_pushed: Array
) -> tuple[Modes, Modes]:
    """Return those of a K joint and of a Y. `stresses` are the chord's compression over its yield
    stress, on the side that its shape calls for."""
    chord, own, other, sine, is_crossed = meeting
    code, factors = standard.formulae, standard.factors
    f_y = factors.face * chord.f_y
    beta, gamma = own.b / chord.b, chord.b / (2 * chord.t)
    kept = np.maximum(en_7.round_stress_factor(stresses), SPENT)
    pushed = np.where(is_pushed, beta, other.b / chord.b)
    as_k = code.round_k_face(f_y, chord.t, pushed, en_7.gap_factor(gamma, gaps, chord.t), sine)
    as_x = np.where(is_crossed, code.round_x_face(f_y, chord.t, beta, sine), np.inf)
    as_y = np.minimum(code.round_y_face(f_y, chord.t, beta, gamma, sine), as_x)
    punching = code.round_punching(factors.local * chord.f_y, chord.t, own.b, sine)
    punching = np.where(_punches(meeting, own.b), punching, np.inf)
    return Modes(kept * as_k, np.inf, punching), Modes(kept * as_y, np.inf, punching)


def _under_one_brace(
    standard: En1993, meeting: Meeting, stresses: Array, is_pushed: Array, shape: Array
) -> Array:
    """Pass from the face's resistance at β = 0.85 to the side walls' at 1."""
    chord, own, _, sine, is_crossed = meeting
    factors = standard.factors
    beta = own.b / chord.b
    narrow = np.minimum(beta, en_7.WIDE)
    walls_part = (beta - narrow) / (1 - en_7.WIDE)
    face = en_7.box_y_face(factors.yield_lines * chord.f_y, chord.t, narrow, own.h / chord.b, sine)
    found = en_7.box_stress_factor(stresses, narrow)
    found = np.maximum(found, SPENT) * (face * (1 - walls_part) * shape)
    areas = standard.shear_areas(chord, np.full(1, np.inf))
    shear = factors.shear * standard.shear_yield * chord.f_y * areas / sine
    shear = np.where(is_crossed, shear, np.inf)
    if walls_part.any():
        pulled, pushed = standard.side_walls(chord, own.h, sine, is_crossed)
        walls = np.where(is_pushed, pushed, pulled) * (walls_part * shape)
        walls = walls * np.maximum(en_7.box_stress_factor(stresses, 1.0), SPENT)
        found += np.minimum(walls, shear * np.maximum(walls_part, 1e-300))
    return np.minimum(found, shear)


def on_box(
    standard: En1993, meeting: Meeting, gaps: Array, stresses: Array, is_pushed: Array
) -> tuple[Modes, Modes]:
    """The gap only decides whether it is a K joint."""
    chord, own, other, sine, _ = meeting
    code, factors = standard.formulae, standard.factors
    gamma, mean = chord.b / (2 * chord.t), meeting.mean_width
    shape = 1 - (1 - en_7.ROUND_BRACE) * own.is_round
    either = np.minimum(shape, 1 - (1 - en_7.ROUND_BRACE) * other.is_round)
    face = code.box_k_face(factors.face * either * chord.f_y, chord.t, mean, gamma, sine)
    face = face * np.maximum(en_7.box_stress_factor(stresses, mean), SPENT)
    # The first row is for a K joint, whose toe is fully effective, and the second for a Y.
    effective = en_7.effective_width(own.b, gamma, chord.f_y * chord.t / (own.f_y * own.t))
    local = factors.local * shape
    brace = en_7.brace_failure(local * own.f_y, own.t, own.h, effective + [own.b, effective])
    effective = en_7.effective_width(own.b, gamma)
    widths = effective + [own.b, effective]
    punching = code.box_punching(local * chord.f_y, chord.t, own.h, widths, sine)
    is_wide = own.b >= (1 - SAME_SIZE) * en_7.WIDE * chord.b
    in_k = standard.has_local_modes(own, other)
    punches = _punches(meeting, np.minimum(own.b, mean * chord.b))
    as_k = Modes(
        face, np.where(in_k, brace[0], np.inf), np.where(in_k & punches, punching[0], np.inf)
    )
    punches = (is_wide & _punches(meeting, own.b)) | (gamma < 5)
    as_y = Modes(
        _under_one_brace(standard, meeting, stresses, is_pushed, shape),
        np.where(is_wide, brace[1], np.inf),
        np.where(punches, punching[1], np.inf),
    )
    return as_k, as_y
