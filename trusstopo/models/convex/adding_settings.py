"""How many bars member adding takes. The figures are tuned on the benchmarks' grids.

Each long bar fills the factor of a plane truss further. In space, and with many cases, the factor
is nearly full anyway, and the time goes into extra rounds."""

from trusstopo.models.convex.scan import Wanted
from trusstopo.structure.candidates import NodePairs
from trusstopo.structure.domain import model_size
from trusstopo.structure.ground import GroundStructure

MANY_CASES = 8
LENGTH_PENALTY = 0.003  # on a seed's ratio, for each grid spacing of its length
REACH = 10  # grid spacings


def _spacing(ground: GroundStructure) -> float:
    """Return the grid spacing in the solver's units, or 0 if there is no grid."""
    pairs = ground.candidates
    if not isinstance(pairs, NodePairs) or pairs.lattice is None:
        return 0.0
    return pairs.spacing / model_size(pairs.nodes)


def seeds(ground: GroundStructure) -> Wanted:
    """Return which candidates to take from the displacement field of a coarser grid."""
    spacing = _spacing(ground)
    penalty = LENGTH_PENALTY / spacing
    if ground.axes == 2:
        return Wanted(per_node=4, margin=0.01, reach=REACH * spacing, length_penalty=penalty)
    return Wanted(per_node=8, margin=0.1, length_penalty=penalty)


def additions(ground: GroundStructure) -> Wanted:
    """Return which candidates to add after a round."""
    if len(ground.cases) >= MANY_CASES:
        return Wanted(per_node=3, margin=0.012)
    if ground.axes == 3:
        return Wanted(per_node=3, margin=0.02)
    if spacing := _spacing(ground):
        return Wanted(per_node=6, margin=2e-3, reach=REACH * spacing)
    return Wanted(per_node=3, margin=2e-3)
