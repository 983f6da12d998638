"""The settings of the design search. None can make a truss pass that breaks a rule.

docs/architecture.md defines the terms. Work is counted by `Effort`, in about a millisecond of one
core. A share is of a layout's cost, unless it says otherwise.
"""

from dataclasses import dataclass
from typing import NamedTuple

from trusstopo.search.members.settings import MemberSettings


class Accuracy(NamedTuple):
    """The gap at which one solve of a layout starts and ends, and the iterations that it gets."""

    first_gap: float
    tolerance: float
    iterations: int


class Round(NamedTuple):
    """One round of successive halving."""

    chains: int
    length: float  # of each chain, beside those of the other rounds
    temperature: float  # a step that costs this share more is taken one time in three
    relaxed: bool = False  # the sections are not chosen yet
    freed: bool = False  # of any symmetry that the problem does not declare


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    members: MemberSettings = MemberSettings()  # those of the search over members

    # The work of the whole search.
    work_per_bar_squared: float = 60.0  # of the best layouts so far
    least_work: float = 3000.0
    most_work_2d: float = 45_000.0
    most_work_3d: float = 185_000.0
    most_sizing_work: float = 28_000.0  # where the bars and the joints are kept
    work_per_second: float = 1400.0  # on two cores, to fit a time limit
    first_work: float = 300.0  # of each first task, before any layout is known
    start_share: float = 0.1  # of the work, for starts

    # Successive halving.
    schedule: tuple[Round, ...] = (
        *[Round(8, 1, 3e-3, relaxed=True)] * 2,
        *[Round(6, 1, 3e-3, relaxed=True)] * 2,
        *[Round(4, 1.5, 2e-3)] * 4,
        *[Round(2, 2, 1.5e-3)] * 3,
        *[Round(2, 2, 5e-4, freed=True)] * 3,
    )
    patient_rounds: int = 2  # without a truss, after which the search over members may be tried
    distinct: float = 3e-4  # two layouts whose scores differ by a smaller share count as one
    penalty: float = 5.0  # the share that a violation of 1 adds to a score, at first
    penalty_growth: float = 4.0  # before each round in which the best layout breaks a rule
    most_penalty: float = 1e4
    bar_price: float = 5e-5  # a share for each bar: of two trusses as light, the simpler wins
    most_cases: int = 48  # that the search lists; polishing adds any more that one truss needs
    relaxation_rounds: tuple[int, ...] = (0, 8)  # before these and at the end, allowances are cut
    relaxation_share: float = 0.004  # of the work, for each such try
    relaxation_gain: float = 0.05  # the share that it must save in a linear analysis
    governing_margin: float = 1.05  # it is tried only if a costly rule is this near its limit

    # The design problem. Lengths are shares of the model's size.
    usual_bars_2d: int = 80  # the most that a design gets, if its problem sets no limit
    usual_bars_3d: int = 130
    thinnest: float = 1e-3  # of the area that the loads need in one bar, if no least is given
    thinnest_listed: float = 1e-7  # likewise for listed bars, some of which may carry nothing
    shortest: float = 4e-3  # a bar whose joints move is no shorter
    gap: float = 1e-3  # bars that the search places pass no nearer to each other

    # Starts.
    symmetric_chance: float = 0.7  # that a start has the planes which the loads suggest
    webbed_chance: float = 0.6  # that it gets many bars, and is then pruned
    most_springs: int = 8  # further feet that it may have on a support with springs
    samples: int = 600  # points that stand for a region
    lloyd_rounds: int = 12  # of moving each new joint to the middle of its points
    most_ideal_size: int = 15_000  # nodes × axes × cases² of the ideal truss: a few seconds
    exact_ideal_size: int = 5000  # candidates × cases, up to which it is solved exactly
    ideal_gap: float = 1e-3  # otherwise
    ideal_cases: int = 6  # that are kept, where it is too large
    ideal_hair: float = 0.01  # of its thickest bar: a start passes over the thinner ones

    # Annealing chains, and their edits.
    edit_weights: tuple[tuple[str, float], ...] = (  # how often each method of `Editor` is drawn
        *(("swap", 4.0), ("add_bar", 1.0), ("split_bar", 2.0), ("split_joint", 1.5)),
        *(("remove_joint", 1.0), ("merge_joints", 1.0), ("move_joint", 0.5)),
        *(("add_support", 0.2), ("relocate", 2.0)),
    )
    most_drawn: int = 16  # edits in one step
    acceptance_margin: float = 0.004  # the mean share by which a tried edit's estimate may rise
    narrow_price: float = 0.02  # the estimated share for opening an angle from nothing
    perturbation: float = 0.12  # the largest share by which a picked section may be too weak
    repick_chance: float = 0.25  # that a step picks the sections anew, in place of an edit
    reshape_chance: float = 0.3  # that an edit is shaped before its sections are picked
    spacing: float = 0.2  # of the bars nearby: a new joint is no nearer to another

    # Bracing and pruning. A noise is the deviation of a random factor's logarithm.
    bracing_noise: float = 0.5
    tried_pairs: int = 12  # of the best pairs of joints, that are tested for clashes at once
    most_strains: int = 10_000_000  # of pairs under mechanisms, that are held in memory
    holding_strain: float = 1e-3  # a bar that a unit motion stretches by less does not hold it
    narrowest: float = 0.35  # of the least angle: joints may open a narrow one, but not a closed
    wide_angle: float = 25.0  # a narrower new angle counts against a bar, even with no limit
    pruning_chance: float = 0.6  # that an edit within the limit on bars is pruned
    pruning_noise: float = 0.3
    redundant: float = 1e-4  # a bar with less redundancy cannot go
    idle_force: float = 0.02  # of the mean: bars with less are told apart by their sizes alone

    # Shaping.
    rough: Accuracy = Accuracy(2e-2, 2e-4, 30)
    near: Accuracy = Accuracy(3e-3, 5e-5, 25)  # for a layout that was solved before
    exact: Accuracy = Accuracy(1e-3, 1e-10, 80)
    solves: int = 4  # of one layout, for joints that were held back and rows that were missing
    move: float = 0.6  # of the median bar: how far a joint may go in one solve
    inside: float = 0.3  # times the first gap: how far inside its bounds a solve begins
    critical_margin: float = 1.3  # a case within this factor of a costly rule gets its rows
    rough_violation: float = 5e-4  # that a rough solve may leave, and an exact one removes
    patience: int = 3  # iterations, after which a solve is given up
    cutoff_gaps: float = 1.5  # if it is over its cutoff by so many times its gap

    # Picking sections, and exchanging them by tabu search.
    unfit_price: float = 100.0  # of a section that is too weak, in costs of the whole truss
    for_stiffness: float = 1.02  # a bar so much thicker than it needs serves a limit elsewhere
    exchanges: int = 4  # steps, where the joints will move again
    sizing_exchanges: int = 150  # and where the sections are all that there is to choose
    least_exchanges: int = 20  # that are taken even if the task's work is spent
    exchange_range: int = 2  # sections up and down the list
    tight_slack: float = 0.35  # a row with more slack is left out of the predictions
    most_rows: int = 60  # in the predictions
    most_paired: int = 110  # changes, the most promising by themselves
    most_analysed: int = 3  # of the pairs of changes
    tenure: tuple[int, int] = (3, 9)  # the range of steps for which a group may not go back

    # Polishing.
    nearly_feasible: float = 2e-3  # a layout with no greater violation is polished
    polishing_gain: float = 1e-3  # if it is lighter by this share, or it is the last round
    polishing_rounds: int = 10  # of adding patterns or allowances
    near_limit: float = 0.97  # a pattern with this utilisation is worth listing
    most_added: int = 8  # patterns in one round
    area_margins: tuple[float, ...] = (1e-7, 1e-5, 1e-3, 1e-2)  # if rounding just breaks a rule
