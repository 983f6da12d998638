"""The patterns of loads that govern a design, so that checking it in those checks it in all."""

from dataclasses import replace

import numpy as np

from trusstopo import limits
from trusstopo.analysis.patterns import Envelope, switched_cases
from trusstopo.models import sizing
from trusstopo.models.kinds import Model
from trusstopo.rules.bars import BarRule
from trusstopo.structure.loading import LoadPattern, pattern_name
from trusstopo.structure.truss import Truss

LEAST_LISTED = 40  # patterns, however many cases the problem has already


def governing(truss: Truss, model: Model) -> list[LoadPattern]:
    """Return the worst pattern of each rule first, since those decide the verdict. Then come the
    patterns that reverse a bar's force, the rules' others, and those of every extreme force."""
    cases = switched_cases(truss)
    rules = sorted(model.with_worst_patterns(truss.ground), key=lambda rule: rule.precedence)
    found = {rule: rule.worst_patterns(truss, cases) for rule in rules}
    envelope = Envelope.of_forces(truss, cases)
    demands = envelope.values * [[-1], [1]]
    shares = demands / (truss.materials.limits[::-1] * truss.areas)
    ordered = [patterns[0] for patterns in found.values() if patterns]
    ordered += envelope.ranked(shares * (demands > 0).all(axis=0))
    of_bars = [rule for rule in reversed(rules) if isinstance(rule, BarRule)]
    ordered += [worst for rule in of_bars + rules for worst in found[rule]]
    ordered += envelope.ranked(2 + np.tanh(shares))
    named = {pattern_name(case, on): (case, on) for _, case, on in ordered if not on.all()}
    return [pattern for name, pattern in named.items() if name not in truss.ground.cases]


def with_governing_patterns(truss: Truss, model: Model) -> Truss:
    """Analyse an elastic truss in those too, as far as the limit on cases allows."""
    ground = truss.ground
    if not ground.loading.switches:
        return truss
    patterns = governing(truss, model)[: max(limits.CASES - len(ground.cases), LEAST_LISTED)]
    ground = replace(ground, loading=ground.loading.with_patterns(patterns))
    return sizing.elastic(replace(truss, ground=ground, displacements=None))
