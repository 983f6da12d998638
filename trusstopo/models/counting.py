"""Counting the candidates, which may take longer than a solve is allowed."""

import time

import numpy as np

from trusstopo.linalg.threads import cores
from trusstopo.models.monitor import GRACE, Monitor
from trusstopo.structure.candidates import Candidates, NodePairs

SAMPLED_NODES = 16
PARTNERS = 600  # of each of those, at most


def candidate_count(candidates: Candidates, monitor: Monitor) -> tuple[int, bool]:
    """Return their number and whether it is exact. If time is short, it is from a sample."""
    left = monitor.seconds_left
    if left is None or not isinstance(candidates, NodePairs) or candidates.is_quick_to_count:
        return candidates.count, True
    nodes = len(candidates.nodes)
    chosen = np.linspace(0, nodes - 1, SAMPLED_NODES).astype(int)
    partners = np.linspace(0, nodes - 1, min(nodes, PARTNERS)).astype(int)
    bars = np.c_[np.repeat(chosen, len(partners)), np.tile(partners, len(chosen))]
    started = time.perf_counter()
    found = candidates.admits(bars).sum()
    times = nodes**2 / len(bars) / 2
    if (time.perf_counter() - started) * times / cores() < left + GRACE:
        return candidates.count, True
    return int(found * times), False
