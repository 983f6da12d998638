"""What a model minimises."""

from trusstopo.objectives.compliance import Compliance
from trusstopo.objectives.cost import Cost
from trusstopo.objectives.objective import Objective
from trusstopo.objectives.volume import Volume

__all__ = ["Compliance", "Cost", "Objective", "Volume"]
