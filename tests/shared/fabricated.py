"""A welded girder for the writers, with holds and joints made up so that their words are known."""

from dataclasses import replace
from functools import cache

import numpy as np
from helpers import ROOT

import trusstopo
from trusstopo.solution import Hold, Joint

BARS = ROOT / "scripts" / "benchmarks" / "welded" / "girder-36" / "bars.csv"


@cache
def analysed_girder():
    return trusstopo.analyse(trusstopo.load("girder-36"), BARS).result


def welded_girder():
    holds = [Hold(node, 1000.0 + node) for node in range(1, 6)]
    holds += [Hold(0, 0.0, "support"), Hold(6, 0.0, "support")]
    holds.append(Hold(9, 2500.0, "bought", stiffness=4e5, twist=2e6, moment=120.0))
    joints = (
        Joint(0, "support"),
        Joint(1, "K", 0.02, -0.011, "punching shear", 0.5, "roof", (0, 1)),
        Joint(2, "N", 0.03, 0.0, "chord face", 0.93, "roof", (1, 2)),
        Joint(3, "not covered"),
    )
    return replace(
        analysed_girder(),
        lateral_supports=tuple(sorted(holds)),
        lateral_stability=np.array([2.345]),
        joints=joints,
        secondary_stresses=1e6 * np.arange(23.0),
    )


def unheld_girder():
    """It stands for a design whose problem has no prices, joint rule or lateral supports."""
    result = analysed_girder()
    return replace(
        result,
        objective=result.volume,
        cost=None,
        joints=None,
        secondary_stresses=None,
        lateral_supports=tuple(Hold(node, 100.0 * node, "assumed") for node in range(13)),
        lateral_stability=np.array([0.04]),
    )
