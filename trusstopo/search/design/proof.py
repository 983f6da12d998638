"""From a layout that the search likes to a truss that has passed the check on every rule."""

from typing import NamedTuple

import numpy as np

from trusstopo.arrays import Array, locate
from trusstopo.models.kinds import DESIGN
from trusstopo.rules import second_order
from trusstopo.rules.bracing import Bracing, bracing_forces
from trusstopo.rules.rule import Rule
from trusstopo.rules.stability import Stability, buckling_of
from trusstopo.rules.standards import first_order_factor
from trusstopo.rules.struts import strut_resistances
from trusstopo.rules.terms import Allowance
from trusstopo.search.design.audit import Audit, audit
from trusstopo.search.design.brief import CLEAR, Brief
from trusstopo.search.design.effort import Effort
from trusstopo.search.design.layout import Layout
from trusstopo.search.design.shaping import EXACT
from trusstopo.search.design.trial import Judge
from trusstopo.structure.given import Given
from trusstopo.structure.loading import LoadPattern
from trusstopo.structure.truss import Truss

ON_BOUND = 1e-9  # an area this near the least is made exactly that
MARGINS = (1e-7, 1e-5, 1e-3, 1e-2)  # added to every area, if rounding leaves a rule just broken
ROUNDS = 10  # of adding patterns, or allowances for the deformed truss
NEAR_LIMIT = 0.97  # a pattern that takes a bar this far is worth listing
MOST_ADDED = 8
GENEROUS = 1.1  # times what the deformed truss added last time, since that changes a little
STIFFER = 1.6  # times the buckling factor, for a truss that the allowances do not mend
BRACING = 0.7  # of a bar's resistance: a bracing force above it is allowed for
MOST_ALLOWANCES = 3  # rounds, before the truss is made stiffer instead


def _order(brief: Brief, layout: Layout) -> tuple[Array, Array, Array]:
    """The joints in the problem's own order as far as it has one, the bars between them in their
    new numbers, and the order of those bars."""
    source = layout.source
    coordinates = (layout.nodes / brief.ground.size).round(6).T[::-1]
    order = np.lexsort([*coordinates, source if brief.on_nodes else 0 * source])
    number = np.argsort(order)
    ids = brief.ids(layout)
    bars = np.sort(number[layout.bars])
    if brief.is_listed:
        bars = number[locate(brief.ground.candidates.ends(ids), source)]
    return order, bars, np.lexsort([*bars.T[::-1], ids])


def _given(brief: Brief, layout: Layout, margin: float = 0.0) -> Given:
    group = brief.groups(layout)
    least, most = brief.bounds(layout, group)[:, group]
    areas = np.where(layout.areas < (1 + ON_BOUND) * least, least, layout.areas)
    areas = np.minimum(areas * (1 + margin), most)
    if brief.catalogue is not None:
        areas = layout.areas
    order, bars, rank = _order(brief, layout)
    ids = brief.ids(layout)[rank] if brief.is_listed else np.full(len(bars), -1)
    return Given(
        nodes=layout.nodes[order],
        bars=bars[rank],
        areas=areas[rank],
        ids=ids,
        origins=brief.origins(layout)[order],
        numbers=1 + (ids if brief.is_listed else np.arange(len(bars))),
        picks=layout.picks[rank] if brief.catalogue and layout.picks is not None else None,
        held=np.zeros(len(order), bool),
    )


def audited(brief: Brief, layout: Layout) -> Audit:
    first = audit(brief, _given(brief, layout))
    if not first.faults or brief.catalogue is not None:
        return first
    excess = max(check.utilisation for check in DESIGN.checks(first.truss)) - 1
    for margin in (own for own in MARGINS if excess < 3 * own):
        if not (thicker := audit(brief, _given(brief, layout, margin))).faults:
            return thicker
    return first


def _new_patterns(brief: Brief, found: Audit) -> list[LoadPattern]:
    """Those that the search does not know yet and that come near a limit, the worst first."""
    truss = found.truss
    loading = truss.ground.loading
    fresh = [k for k, case in enumerate(loading.cases) if case not in brief.ground.cases]
    if not fresh:
        return []
    pushes = np.nan_to_num((-truss.forces).clip(min=0) / strut_resistances(truss))
    shares = np.maximum(truss.needed_areas / truss.areas, pushes).max(axis=1)
    shares[loading.strength :] = 0.0
    if truss.ground.displacement_limits is not None and truss.displacements is not None:
        shares = np.maximum(
            shares,
            (np.abs(truss.displacements) / truss.ground.displacement_limits).max(axis=(1, 2)),
        )
    rules = (Stability(), second_order.SecondOrder(), Bracing())
    for check in (check for rule in rules for check in rule.checks(truss)):
        if check.case:
            case = loading.cases.index(check.case)
            shares[case] = max(shares[case], check.utilisation)
    shares = shares[fresh]
    order = np.argsort(-shares)[: min(MOST_ADDED, (shares > NEAR_LIMIT).sum())]
    return loading.patterns_in([loading.cases[fresh[k]] for k in order])


def _fails(found: Audit, rule: Rule) -> bool:
    return bool(found.faults) and any(rule.faults(found.truss))


def _for_bracing(brief: Brief, layout: Layout, truss: Truss) -> Allowance:
    """The bracing forces of the bars that they govern, or nearly do."""
    braced = bracing_forces(truss)
    pushes = braced - truss.forces[: len(braced)].clip(min=0)
    tension = truss.materials.limits[0] * truss.areas
    governs = (pushes > BRACING * strut_resistances(truss)) | (braced > BRACING * tension)
    added = GENEROUS * (braced * governs).max(axis=0)[np.argsort(_order(brief, layout)[2])]
    pull, push, amplification = brief.allowance
    return Allowance(np.maximum(pull, added), np.maximum(push, added), amplification)


def _allowance(brief: Brief, layout: Layout, truss: Truss) -> Allowance | None:
    """What the deformed truss adds to the linear one; None if it does not reach its loads."""
    effects = second_order.effects_of(truss)
    if effects is None or effects.reached.min() < 1:
        return None
    strength = truss.ground.loading.strength
    forces = truss.forces[:strength]
    place = np.argsort(_order(brief, layout)[2])
    pull = (effects.greatest.max(axis=0) - forces.max(axis=0)) * (effects.greatest > 0).any(axis=0)
    push = (forces.min(axis=0) - effects.least.min(axis=0)) * (effects.least < 0).any(axis=0)
    amplification = 1.0
    if (
        effects.moves.any()
        and truss.ground.displacement_limits is not None
        and truss.displacements is not None
    ):
        linear = np.abs(truss.displacements / truss.ground.displacement_limits).max()
        amplification = np.abs(effects.moves / truss.ground.displacement_limits).max() / linear
    before = brief.allowance
    return Allowance(
        np.maximum(before.pull, GENEROUS * pull[place]),
        np.maximum(before.push, GENEROUS * push[place]),
        max(before.amplification, 1 + GENEROUS * (amplification - 1)),
    )


class Proof(NamedTuple):
    audit: Audit
    patterns: list[LoadPattern]  # that had to be added
    linear_cost: float  # before anything was added for the deformed truss


def _stiffer(truss: Truss) -> float:
    """A higher buckling factor, for a truss that fails when it is deformed."""
    effects = second_order.effects_of(truss)
    assert effects is not None
    factor = min(mode.value for mode in buckling_of(truss))
    needed = CLEAR * factor / effects.reached.min()
    ample = CLEAR * first_order_factor(truss.ground)
    if not ample and effects.reached.min() == 1:
        ample = CLEAR * second_order.SNAPPING
    return max(needed, min(STIFFER * needed, ample))


def proven(brief: Brief, layout: Layout, effort: Effort) -> Proof:
    """The layout at its best. While it fails, it is mended for the patterns of loads that it fails
    in, for what the deformed truss adds and for bracing forces; or else it is made stiffer."""
    patterns: list[LoadPattern] = []
    linear_cost = np.inf
    is_linear = True
    allowances = 0
    for _ in range(ROUNDS):
        exact = Judge(brief, effort, np.random.default_rng(0), relaxed=False).settled(layout, EXACT)
        layout = exact.layout if exact else layout
        found = audited(brief, layout)
        effort.audit(found.truss)
        if is_linear:
            linear_cost = DESIGN.objective(found.truss)
        more = _new_patterns(brief, found) if found.faults else []
        fails_deformed = _fails(found, second_order.SecondOrder())
        lacks_bracing = _fails(found, Bracing())
        if not (more or fails_deformed or lacks_bracing) or effort.is_late:
            break
        patterns += more
        brief = brief.with_patterns(more)
        if fails_deformed:
            allowance = _allowance(brief, layout, found.truss)
            is_linear = False
            allowances += 1
            if allowance is None or allowances > MOST_ALLOWANCES:
                brief = brief.with_least_factor(_stiffer(found.truss))
                allowance, allowances = Allowance(), 0
            brief = brief.with_allowance(allowance)
        if lacks_bracing:
            is_linear = False
            brief = brief.with_allowance(_for_bracing(brief, layout, found.truss))
        again = Judge(brief, effort, np.random.default_rng(0), relaxed=False).mended(layout)
        if again is None:
            break
        layout = again.layout
    return Proof(found, patterns, linear_cost)
