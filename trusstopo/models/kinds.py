"""The models: what each minimises, what it needs, and which rules it honours."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from trusstopo.errors import InputError, suggestion
from trusstopo.objectives import Compliance, Cost, Objective, Volume
from trusstopo.rules.angles import Angles
from trusstopo.rules.areas import Areas
from trusstopo.rules.bracing import Bracing
from trusstopo.rules.budget import Budget
from trusstopo.rules.chords import Chords
from trusstopo.rules.clearance import Clearance
from trusstopo.rules.counts import MostBars, MostSections
from trusstopo.rules.displacement import Displacement
from trusstopo.rules.elasticity import Elasticity
from trusstopo.rules.equilibrium import Equilibrium
from trusstopo.rules.frequency import Frequency
from trusstopo.rules.lateral_buckling import LateralBuckling
from trusstopo.rules.net_section import NetSection
from trusstopo.rules.rule import Rule
from trusstopo.rules.second_order import SecondOrder
from trusstopo.rules.sections import Existing, LeastArea, LeastWall, Listed
from trusstopo.rules.slenderness import Slenderness
from trusstopo.rules.space import Space
from trusstopo.rules.stability import Rigidity, Stability
from trusstopo.rules.strength import Strength
from trusstopo.rules.struts import Struts
from trusstopo.rules.terms import Context, Term
from trusstopo.rules.welded_joints import WeldedJoints
from trusstopo.rules.yielding import Yielding
from trusstopo.solution import Check
from trusstopo.structure.ground import GroundStructure
from trusstopo.structure.prices import prices_of
from trusstopo.structure.truss import Truss

R = TypeVar("R", bound=Rule)


@dataclass(frozen=True)
class Model:
    name: str
    objective: Objective
    rules: tuple[Rule, ...]
    convex: bool = True
    analyses: bool = False  # it iterates on the areas alone, and analyses every iterate

    def __post_init__(self) -> None:
        object.__setattr__(self, "rules", tuple(rule.in_model(self.rules) for rule in self.rules))

    def with_rules(self, *rules: Rule) -> "Model":
        return replace(self, rules=(*self.rules, *rules))

    def rule(self, kind: type[R]) -> R:
        return next(rule for rule in self.rules if isinstance(rule, kind))

    def honours(self, kind: type[Rule]) -> bool:
        return any(isinstance(rule, kind) for rule in self.rules)

    @property
    def stiffest(self) -> bool:
        return isinstance(self.objective, Compliance)

    @property
    def elastic(self) -> bool:
        return self.honours(Elasticity)

    def stated(self, ground: GroundStructure) -> list[Rule]:
        return [rule for rule in self.rules if rule.is_stated(ground)]

    def with_worst_patterns(self, ground: GroundStructure) -> list[Rule]:
        return [rule for rule in self.rules if rule.has_worst_patterns(ground)]

    def faults(self, truss: Truss) -> list[str]:
        """Return every way in which the truss breaks the rules. This is the independent check: it
        sees the truss and its problem, and nothing that a solver built."""
        if not (len(truss.ids) and np.isfinite(truss.forces).all() and (truss.areas > 0).all()):
            return ["the areas or forces are not usable numbers"]
        return [fault for rule in self.stated(truss.ground) for fault in rule.faults(truss)]

    def checks(self, truss: Truss) -> list[Check]:
        return [check for rule in self.stated(truss.ground) for check in rule.checks(truss)]

    def not_covered(self, truss: Truss) -> list[str]:
        return [text for rule in self.rules for text in rule.not_covered(truss)]

    def terms(self, context: Context) -> list[Term]:
        rules = self.stated(context.truss.ground)
        return [term for rule in rules for term in rule.terms(context) if term.count]

    def best(self, trusses: list[Truss | None]) -> Truss | None:
        return min(filter(None, trusses), key=self.objective, default=None)


_STIFFEST = (Areas(), Budget(), Equilibrium(), Elasticity(), Space())
COMPLIANCE = Model("compliance", Compliance(), _STIFFEST)
IMPLICIT = Model("implicit", Compliance(), _STIFFEST, analyses=True)
PLASTIC = Model("plastic", Volume(), (Areas(), Strength(), Space(), Equilibrium()))
STRESS = Model("stress", Volume(), (Displacement(), *PLASTIC.rules, Elasticity()), convex=False)
DESIGN = Model(
    "design",
    Volume(by_mass=True),
    (
        *(Yielding(), NetSection(), Struts(), Slenderness()),
        *(Displacement(), Stability(), SecondOrder(), WeldedJoints(), LateralBuckling()),
        *(Bracing(), Frequency(), Rigidity(), Angles(), Clearance(), MostBars(), MostSections()),
        *(LeastArea(), LeastWall(), Listed(), Existing(), Chords(), Areas(), Space()),
        *(Equilibrium(), Elasticity()),
    ),
    convex=False,
)
MODELS = {model.name: model for model in (COMPLIANCE, STRESS, IMPLICIT, PLASTIC)}
REPORTED = MODELS | {DESIGN.name: DESIGN}  # the models that a result may name
ALIASES = {"1": COMPLIANCE, "2": STRESS, "3": IMPLICIT}


def design_model(ground: GroundStructure) -> Model:
    """A design minimises its cost if the problem has prices, and otherwise its mass."""
    return replace(DESIGN, objective=Cost()) if prices_of(ground) else DESIGN


def named(word: object) -> Model:
    name = str(int(word) if isinstance(word, float) and word.is_integer() else word).strip().lower()
    known = MODELS | ALIASES
    if name not in known:
        raise InputError(f"unknown model '{word}'; {suggestion(name, known)}")
    return known[name]
