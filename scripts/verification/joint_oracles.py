"""Hold the welded joints against two outside implementations, on seeded random joints.

    python -m venv /tmp/oracles && /tmp/oracles/bin/pip install . metku==0.1.35 pyaisc360==0.1.1
    /tmp/oracles/bin/python scripts/verification/joint_oracles.py

Each joint is a small truss that goes through the product's whole evaluation. The oracle is given
its sizes, angles and forces, with the gap that was chosen. Units are mm and N.
"""

import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np

import trusstopo
from trusstopo.problem import ground_of
from trusstopo.rules.joints.report import Report
from trusstopo.structure import shapes
from trusstopo.structure.sections import Sections
from trusstopo.structure.truss import Truss

STEEL = {"young": 210e3, "tension": 355, "expansion": 1e-5}
AGREED = 1e-9


def tube(*sizes):
    """Return a round tube (d, t), or a box (h, b, t) with sharp corners."""
    return shapes.round_tube(*sizes) if len(sizes) == 2 else shapes.box(*sizes)


def star(bars, rule="en1993", length=2000.0, loaded=False, **tables):
    """Return one joint, node 1, whose bars run to supports and have the forces that they are given.

    Each bar is its angle in degrees, its sizes as for `tube` or a section, and its force.
    """
    angles, sizes, forces = zip(*bars)
    turns, count = np.radians(angles), len(bars)
    points = np.r_[[[0, 0]], np.c_[np.cos(turns), np.sin(turns)] * np.c_[length + 0 * turns]]
    is_turned = [len(each) == 3 and each[0] < each[1] for each in sizes]
    defaults = {
        "units": {"length": "mm", "force": "N"},
        "nodes": {"points": points},
        "bars": {"pairs": [[1, k + 2] for k in range(count)]},
        "material": STEEL,
        "buckling": {"rule": rule},
        "joints": {"rule": rule},
        "supports": [{"nodes": list(range(2, count + 2)), "fix": "xy"}],
        "loads": [{"nodes": [1], "force": [0, -1]} if loaded else {"temperature": 1}],
        "groups": [{"bars": [k + 1], "turned": each} for k, each in enumerate(is_turned)],
    }
    ground = ground_of(trusstopo.Problem(**defaults | tables))
    sections = Sections.of([each if len(each) > 3 else tube(*each) for each in sizes])
    truss = Truss.of_candidates(ground, np.arange(count), sections.areas)
    moved = np.zeros((1, count + 1, 2))
    forces = np.array([forces], float)
    return replace(truss, forces=forces, displacements=moved, given_sections=sections)


def random_k(rng, rule, is_round, f_y):
    """Return the report of a balanced K joint, whose chord is more compressed on its first side."""
    width = rng.uniform(100, 300)
    wall = width / rng.uniform(15, 33)
    chord = (width, wall) if is_round else (width * rng.uniform(0.7, 1.4), width, wall)
    braces = []
    for side in width * rng.uniform(0.4, 0.75, 2):
        outline = (side,) if is_round else (side * rng.uniform(0.8, 1.2), side)
        braces.append((*outline, side / rng.uniform(12, 27)))
    angles = rng.uniform(32, 58, 2)
    pulls = rng.uniform(2, 8) * f_y * wall**2 / np.sin(np.radians(angles)) * [1, -1]
    change = np.abs(pulls) @ np.cos(np.radians(angles))
    squash = tube(*chord).area * f_y
    lesser = -rng.uniform(0.02, 0.75) * (squash - change)
    bars = [(0, chord, lesser - change), (180, chord, lesser)]
    bars += [(angles[0], braces[0], pulls[0]), (180 - angles[1], braces[1], pulls[1])]
    report = Report(star(bars, rule, material=STEEL | {"tension": f_y}))
    detail = int(report.faces.is_k[:, 0].argmax())
    return report, detail, chord, braces, angles, bars


def _ours(report, modes, detail):
    """Return each mode's resistance for each brace."""
    faces = report.faces
    return [
        np.broadcast_to(each, faces.shares.shape)[detail, 0] * faces.reductions for each in modes
    ]


def against_metku(rng):
    from metku.eurocodes.en1993.en1993_1_8.rhs_joints import RHSKGapJoint
    from metku.sections.steel.RHS import RHS

    f_y = float(rng.choice([275, 355, 420]))
    report, detail, chord, braces, angles, bars = random_k(rng, "en1993", False, f_y)
    faces = report.faces
    if not faces.is_k[detail, 0] or faces.needed[detail, 0] > 0.25 * chord[0]:
        return
    profiles = [RHS(*sizes, fy=f_y) for sizes in braces]
    for profile, bar in zip(profiles, bars[2:]):
        profile.Ned = bar[2]
    joint = RHSKGapJoint(RHS(*chord, fy=f_y), profiles, list(angles), faces.gaps[detail, 0])
    # Its corners are rounded, so it gets the force and the moment that give the same stresses.
    own, theirs = tube(*chord), joint.chord.profile
    modulus = 2 * own.properties[int(chord[0] < chord[1])] / chord[0]
    joint.N0 = bars[0][2] * theirs.A / own.area
    joint.M0 = abs(joint.eccentricity() * (bars[0][2] - bars[1][2])) / 2 * theirs.Wel[0] / modulus
    face, brace, punching = _ours(report, faces.as_k, detail)
    yield "eccentricity", 1 + faces.needed[detail] / chord[0], 1 + joint.eccentricity() / chord[0]
    yield "chord face", face, joint.chord_face_failure()
    yield "brace failure", brace, joint.brace_failure()
    yield "punching", punching, joint.punching_shear()
    yield "chord shear", np.abs(faces.forces[0]) / faces.shear[detail, 0], joint.chord_shear()[0]


def _chord_use(report, detail, chord, bars, side):
    own = tube(*chord)
    modulus = 2 * own.properties[int(len(chord) == 3 and chord[0] < chord[1])] / chord[0]
    moment = report.faces.eccentricities[detail, 0] * (bars[0][2] - bars[1][2]) / 2
    return abs(bars[side][2]), abs(moment), 345.0, own.area, modulus


def against_pyaisc360_round(rng):
    from pyaisc360 import chapter_k as k

    report, detail, (d, t), braces, angles, bars = random_k(rng, "aisc360", True, 345.0)
    q_f = k.Qf(k.utilization_U(*_chord_use(report, detail, (d, t), bars, 1)))
    q_g = k.Qg(d / (2 * t), report.faces.gaps[detail, 0], t)
    face, _, punching = _ours(report, report.faces.as_k, detail)
    alone = _ours(report, report.faces.as_y, detail)[0]
    loaded = Report(star(bars, "aisc360", loaded=True, material=STEEL | {"tension": 345}))
    crossed = _ours(loaded, loaded.faces.as_y, detail)[0]
    for i, ((d_b, _), angle) in enumerate(zip(braces, angles)):
        found = k.round_K_plastification(345, t, braces[1][0], d, angle, q_g, q_f)
        yield "round K face", face[i], found.available
        as_y = k.round_T_Y_plastification(345, t, d_b / d, d / (2 * t), angle, q_f).available
        yield "round Y face", alone[i], as_y
        as_x = k.round_cross_plastification(345, t, d_b / d, angle, q_f).available
        yield "round X or Y face", crossed[i], min(as_x, as_y)
        # The oracle divides equation K3-1 by sin θ once more than the standard does.
        found = k.round_punching_shear(345, t, d_b, angle)
        yield "round punching", punching[i], found.available * np.sin(np.radians(angle))


def against_pyaisc360_box(rng):
    from pyaisc360 import chapter_k as k

    report, detail, chord, braces, angles, bars = random_k(rng, "aisc360", False, 345.0)
    _, b, t = chord
    mean = k.beta_eff(braces[0][1], braces[0][0], braces[1][1], braces[1][0], b)
    use = k.utilization_U(*_chord_use(report, detail, chord, bars, 0))
    q_f, gamma = k.Qf_rectangular(use, mean, gapped_K=True), b / (2 * t)
    face, brace, punching = _ours(report, report.faces.as_k, detail)
    for i, ((h_b, b_b, t_b), angle) in enumerate(zip(braces, angles)):
        found = k.rectangular_gapped_K_plastification(345, t, mean, gamma, angle, q_f)
        yield "box K face", face[i], found.available
        width = k.effective_width(b, t, 345, 345, t_b, b_b)
        yield "box branch", brace[i], k.branch_local_yielding(345, t_b, h_b, b_b, width).available
        shares = (h_b / np.sin(np.radians(angle)) / b, b_b / b, k.beta_eop(b_b / b, gamma))
        found = k.rectangular_punching_shear(345, t, b, *shares, angle)
        yield "box punching", punching[i], found.available


def main(count=300):
    worst = 0.0
    for oracle in (against_metku, against_pyaisc360_round, against_pyaisc360_box):
        errors = defaultdict(list)
        for seed in range(count):
            for name, ours, theirs in oracle(np.random.default_rng(seed)):
                errors[name] += np.abs(np.ravel(ours / theirs) - 1).tolist()
        for name, found in errors.items():
            print(f"{oracle.__name__:24} {name:18} {len(found):4} values within {max(found):.1e}")
            worst = max(worst, *found)
    return worst < AGREED


if __name__ == "__main__":
    sys.exit(not main())
