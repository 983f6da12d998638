"""A record of each joint of a truss, and what the joints must be built to."""

from collections.abc import Iterator

import numpy as np

from trusstopo.arrays import Array
from trusstopo.codes.en1993.joints import LEAST_ANGLE, full_strength_throat
from trusstopo.rules.joints.evaluation import Kind
from trusstopo.rules.joints.report import IN_GAP, Report, fails
from trusstopo.rules.joints.standards import STANDARDS, Aisc360, En1993
from trusstopo.rules.standards import rule_of
from trusstopo.solution import Joint
from trusstopo.structure.clashes import joint_angles
from trusstopo.structure.members import IN_LINE
from trusstopo.structure.truss import Truss

SQUARE_ON = np.radians(89)  # a steeper brace makes a T or an N joint
NAMED = 12  # nodes, in a note
LEAST_PLATE = 0.01  # m, at a kink


def _type(report: Report, braces: Array) -> str:
    faces = report.faces
    is_square = faces.angles[braces] > SQUARE_ON
    is_k = faces.chosen(faces.is_k)[braces]
    if is_k.any():
        return "N" if is_square[is_k].any() else "K"
    if faces.is_opposed[braces].any():
        return "X"
    return "T" if is_square.all() and len(braces) == 1 else "Y"


def _braced(report: Report, joint: Joint, braces: Array) -> Joint:
    """Of two gaps, on the two sides of a chord, give that with the greater eccentricity."""
    faces = report.faces
    joint = joint._replace(type=_type(report, braces))
    if len(paired := braces[faces.is_paired[braces]]):
        gaps, offsets = faces.chosen(faces.gaps), faces.chosen(faces.eccentricities)
        k = paired[np.abs(offsets[paired]).argmax()]
        joint = joint._replace(gap=float(gaps[k]), eccentricity=float(offsets[k]) + 0.0)
    shares = np.array([faces.chosen(each)[:, braces] for each in (faces.shares, faces.gap_shares)])
    if not shares.size:
        return joint._replace(utilisation=0.0)
    is_in_gap, case, k = map(int, np.unravel_index(shares.argmax(), shares.shape))
    mode = IN_GAP if is_in_gap else report.mode(case, braces[k])
    name = report.cases.names[case]
    return joint._replace(mode=mode, utilisation=float(shares.max()), case=name)


def _causes(report: Report) -> dict[int, str]:
    """Return for each joint that the code does not cover its gravest cause."""
    causes: dict[int, str] = {}
    for row, measure in enumerate(report.measures):
        if measure.kind < Kind.RESISTANCE:
            for k in np.flatnonzero(fails(report.worst[row])).tolist():
                end = measure.ends[k]
                for own in (end, end ^ 1) if measure.kind == Kind.LENGTH else (end,):
                    causes.setdefault(int(report.at[own]), report.cause(row, k))
    return causes


def joints_of(report: Report) -> tuple[Joint, ...]:
    found = report.evaluation.arrangement
    joints = {node: Joint(node, "support") for node in np.unique(report.at).tolist()}
    causes = _causes(report)
    for k, node in enumerate(found.nodes.tolist()):
        chord = tuple(sorted({int(found.first[k]) >> 1, int(found.second[k]) >> 1}))
        joint = Joint(node, "splice" if len(chord) == 2 else "end", chord=chord)
        if node in causes:
            joint = joint._replace(type="not covered", mode=causes[node])
        elif len(braces := np.flatnonzero(found.joints == k)):
            joint = _braced(report, joint, braces)
        joints[node] = joint
    return tuple(joints.values())


def _nodes(numbers: Array) -> str:
    listed = ", ".join(str(node + 1) for node in numbers[:NAMED])
    more = f" and {len(numbers) - NAMED} more" if len(numbers) > NAMED else ""
    return f"node{'s' * (len(numbers) > 1)} {listed}{more}"


def _cited(report: Report, code: type[En1993], clause: str) -> str:
    """Say so where a figure is not from the problem's own code."""
    source = f"{code.name}, {clause}"
    return source if report.standard.name == code.name else f"a figure borrowed from {source}"


def _mixed_codes(report: Report) -> Iterator[str]:
    ground = report.truss.ground
    of_bars, of_joints = rule_of(ground), ground.stated["joints.rule"]
    if of_bars in STANDARDS and of_bars != of_joints:
        yield (
            f'joints.rule = "{of_joints}" and buckling.rule = "{of_bars}" are different codes, '
            "whose resistances are meant for different load factors. Both take the same loads here."
        )


def _least_plate(report: Report) -> str:
    units = report.truss.ground.units
    scale, unit = units.handy("length")
    thickness = scale * LEAST_PLATE / units.metres
    return f"{np.ceil(16 * thickness) / 16 if unit == 'in' else thickness:g} {unit}"


def _run_on(report: Report) -> Iterator[str]:
    """AISC 360, K1.4 gives the distance. EN 1993-1-8:2005 has none, and takes the same."""
    faces = report.faces
    if faces.runs_through.all():
        return
    chord, own = faces.meeting[:2]
    beta = np.minimum(own.b / chord.b, 1.0)
    shares = np.where(faces.is_round, 1.25 - beta / 2, np.sqrt(1 - np.minimum(beta, 0.85)))
    is_capped = ~faces.runs_through
    scale, unit = report.truss.ground.units.handy("length")
    length = scale * (shares * chord.b)[is_capped].max()
    length = np.ceil(length) if unit == "mm" else np.ceil(4 * length) / 4
    yield (
        f"At {_nodes(np.unique(report.at[faces.ends[is_capped]]))} the chord must run on "
        f"{length:g} {unit} beyond its last brace ({_cited(report, Aisc360, 'K1.4')}), "
        "and be capped with a plate."
    )


def _heels(truss: Truss) -> Iterator[str]:
    """No check sees the joints at supports, so the sharp ones are named."""
    first, _, angles = joint_angles(truss.nodes, truss.bars)
    least = np.full(len(truss.nodes), 180.0)
    np.minimum.at(least, truss.bars.ravel()[first], angles)
    is_sharp = truss.restraints.supported & fails(LEAST_ANGLE / least.clip(min=1e-9))
    if len(nodes := np.flatnonzero(is_sharp)):
        degrees = np.floor(10 * least[nodes] + 1e-6) / 10
        span = " to ".join(f"{each:g}°" for each in sorted({degrees.min(), degrees.max()}))
        yield (
            f"At the support{'s' * (len(nodes) > 1)} at {_nodes(nodes)} two bars meet at only "
            f"{span}, which needs a plated detail. "
            f"To avoid it, set design.min_angle = {LEAST_ANGLE:g}."
        )


def notes_of(report: Report) -> Iterator[str]:
    found, bars = report.evaluation.arrangement, report.evaluation.bars
    standard, units = report.standard, report.truss.ground.units
    yield (
        f"Joints are checked to {standard.name} with {standard.factor_words}, and with the stress "
        "limit taken as the yield stress. They must be built with the gaps and eccentricities "
        "that are listed."
    )
    yield from _mixed_codes(report)
    if len(found.ends):
        f_y = report.faces.meeting.own.f_y.max() * units.pascals
        yield (
            "Each brace must be welded all round for its full strength: by a butt weld, or by a "
            f"fillet whose throat is {full_strength_throat(f_y):g} times its wall "
            f"({_cited(report, En1993, '4.5.3.2')})."
        )
    yield from _run_on(report)
    yield from _heels(report.truss)
    first, second = found.first, found.second
    sizes = np.array(report.evaluation.table.stock.tubes)
    differs = (sizes[:, bars.kinds[first >> 1]] != sizes[:, bars.kinds[second >> 1]]).any(axis=0)
    is_kinked = np.abs(bars.ways[first] + bars.ways[second]) > IN_LINE
    if len(kinks := found.nodes[(first != second) & is_kinked]):
        yield (
            f"At {_nodes(kinks)} the chord kinks, and needs full-strength welds to a dividing "
            f"plate at least 1.5 times its wall and {_least_plate(report)} thick "
            f"({_cited(report, En1993, 'table 7.16')})."
        )
    if len(splices := found.nodes[differs & ~is_kinked]):
        yield (
            f"At {_nodes(splices)} the chord changes its wall or its steel, and needs a "
            "full-strength butt weld or a dividing plate."
        )
