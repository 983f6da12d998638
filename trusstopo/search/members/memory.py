"""What the search has learnt of its layouts, so that it seldom tunes a poor one again."""

from dataclasses import dataclass, field

import numpy as np

from trusstopo.search.design import topology
from trusstopo.structure.members import runs_of
from trusstopo.structure.truss import Truss, remembered


@remembered
def signature(layout: Truss) -> int:
    """Return a hash of the bars and of which run straight, wherever the free joints stand."""
    joints = runs_of(layout).joints
    is_straight = np.bincount(joints[joints >= 0], minlength=len(layout.nodes)) > 0
    return topology.marked_signature(layout, 2 * layout.source + 2 + is_straight)


@dataclass
class Memory:
    """For each signature it has the number of tries, and the best score that they reached."""

    layouts: dict[int, tuple[int, float]] = field(default_factory=dict)

    def _note(self, key: int, tries: int, score: float) -> None:
        before, best = self.layouts.get(key, (0, np.inf))
        self.layouts[key] = before + tries, min(best, score)

    def add(self, layout: Truss, score: float) -> None:
        self._note(signature(layout), 1, score)

    def merge(self, other: "Memory") -> None:
        for key, (tries, score) in other.layouts.items():
            self._note(key, tries, score)

    def promise(self, layout: Truss, best: float, luck: float) -> float:
        """Return the odds that another try is worth while, beside this best score. One try may fall
        short of a layout's best by about the share `luck`, and more tries by less."""
        tries, score = self.layouts.get(signature(layout), (0, np.inf))
        if not tries or score <= best:
            return 1.0
        shortfall = min(score / best - 1, 4 * luck)
        return float(np.exp(-shortfall * tries / (2 * luck)))
