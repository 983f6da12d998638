"""The settings of the search over members. None can make a truss pass that breaks a rule.

docs/architecture.md defines the terms. Work is counted by `Effort`, a share is of the cost unless
it says otherwise, and moves are in lengths of the layout's median bar.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Round(NamedTuple):
    chains: int
    length: float  # of each chain, beside those of the other rounds
    temperature: float  # a step that costs this share more is taken one time in three
    freed: bool = False  # half the chains, of any symmetry that the problem does not declare


@dataclass(frozen=True)
class MemberSettings:
    # The work of the whole search.
    work_per_bar_squared: float = 180.0  # of the best layouts so far
    most_work_2d: float = 32_000.0
    most_work_3d: float = 100_000.0
    usual_bars: int = 40  # beyond which those two grow with the root of the bars
    first_work: float = 400.0  # of each first task
    start_share: float = 0.3  # of the work
    closing_share: float = 0.01  # for each task that refines areas or softens an allowance
    schedule: tuple[Round, ...] = (
        *[Round(8, 1, 8e-3)] * 2,
        *[Round(6, 1, 6e-3)] * 2,
        *[Round(4, 1.2, 5e-3)] * 2,
        *[Round(2, 2, 3e-3, freed=True)] * 2,
    )
    mostly_steel: float = 0.85  # of a cost: above it, the search over bars is tried too
    most_entries: int = 10_000_000  # in the matrices of one batch

    # Scores.
    penalty: float = 2.0  # the share that a violation of 1 adds, at first
    paying: float = 0.03  # a violation in the best design, at which the penalty is raised
    strict_penalty: float = 100.0  # for a design that is to be verified, and is still broken
    broken: float = 0.5  # a violation that comes of more than the joints' places
    hopeless: float = 0.6  # a violation for each bar, beyond which a layout is not tuned
    least_gain: float = 3e-4

    # Starts, and chains of edits.
    first_utilisations: tuple[float, float] = (0.5, 0.9)  # of the bars alone
    far_too_light: float = 3.0  # a costly rule's utilisation, at which all areas are multiplied
    enlargements: tuple[float, ...] = (1.2, 1.5, 2.0, 3.0, 6.0, 20.0, 100.0)  # by each of these
    start_reach: float = 0.06  # a start that will be dearer than the best by more is given up
    luck: float = 0.05  # by which one try of a layout typically falls short of its best
    kept_starts: int = 8  # of each task
    step_weights: tuple[tuple[str, float], ...] = (  # how often each kind of step is drawn
        *(("edit", 9.0), ("resize", 4.0), ("jolt", 2.0), ("repick", 0.6), ("rehold", 0.4)),
    )
    edit_weights: tuple[tuple[str, float], ...] = (  # and each method of `Editor`
        *(("kink", 2.0), ("straighten", 2.0), ("remove_joint", 2.0), ("merge_joints", 1.2)),
        *(("swap", 1.2), ("split_bar", 0.8), ("move_joint", 0.3), ("add_bar", 0.1)),
        *(("add_support", 0.1), ("onto_hold", 0.3)),
    )
    second_edit_chance: float = 0.3

    # Tuning one layout.
    reach_of_cycles: tuple[float, ...] = (
        0.08,
        0.04,
        0.025,
        *[0.015] * 5,
    )  # left to gain after each
    chord_chances: tuple[float, float] = (0.15, 0.7)  # that whole chords are parts; if it is broken
    splice_chance: float = 0.3  # that one is added or dropped
    no_splice_chance: float = 0.12
    all_splices_chances: tuple[float, float] = (0.6, 0.03)  # without prices, and with them
    idle_holds: float = 0.7  # a utilisation below which a hold might be dropped
    most_holds_tried: int = 8
    tried: int = 4  # of the finalists, with their joints moved
    dearer: float = 0.01  # by which other sections may cost more, as the joints may then gain
    rough_gap: float = 1e-3  # of the programs that move their joints

    # Sizing.
    area_step: float = 0.04  # between the areas that stand for a family, as a logarithm
    finer_steps: tuple[float, ...] = (4e-3, 4e-4)  # around the picks of the best design
    children: int = 200  # of a generation
    most_screened: int = 72
    repairs: int = 2
    shortlist: int = 24  # of a generation, which get the costly rules too
    finalists: int = 12
    change_chances: tuple[float, float] = (0.9, 0.45)  # of a first new section, and of each other
    whole_chance: float = 0.6  # that a new section replaces an old one in all its parts
    reset_chances: tuple[float, ...] = (0.0, 0.3, 1.0)  # that a light part tries its cheapest
    back_chance: float = 0.4  # that a failing part goes back to its parent's section
    price_spread: float = 0.2  # of the logarithm of a part's price, among the sections it tries
    cheapest_odds: float = 0.1
    overload: float = 0.15  # of a utilisation, that the joints might mend
    soft_shares: tuple[float, float] = (0.02, 0.3)  # of the penalty, for choosing the finalists

    # Shaping.
    shaping_steps: int = 6
    damping: float = 0.15  # the curvature that a program assumes
    damping_growth: float = 4.0  # after a step that did not pay
    longest_step: float = 0.5
    most_move: float = 2.0  # of a joint, along each axis, while one layout is tuned
    margin: float = 2e-4  # under a utilisation of 1, that a program aims at
    doubt: float = 0.15  # the part of a step's expected gain that is not counted on
    hope: float = 0.5  # and what further steps may add to it
    settled: float = 2e-3
    exact_steps: int = 12
    exact_growth: float = 1.7
    exact_gain: float = 1e-5
    step_weight: float = 1.0  # the penalty for crossing a step of the cost
    most_reach: float = 0.25  # of a length, by which it may change to get under such a step
    tying_steps: int = 3
    tie_reach: float = 1e-3  # within which it counts as under it
