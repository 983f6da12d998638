"""The clock, the history and the progress reports of one solve."""

import time
from collections.abc import Callable

from trusstopo.solution import Progress

GRACE = 0.3  # seconds past the time limit


class OutOfTime(Exception):
    """Raised between iterations once the time limit has passed."""


class Monitor:
    def __init__(
        self, time_limit: float | None = None, report: Callable[[Progress], None] | None = None
    ) -> None:
        self.started = time.perf_counter()
        self.time_limit = time_limit
        self.report = report
        self.history: list[Progress] = []
        self.stage = "solving"
        self.round = 0
        self.bars = 0
        self.unit = 1.0  # of the objective
        self.interrupted = False

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def seconds_left(self) -> float | None:
        if self.interrupted:
            return 0.0
        return None if self.time_limit is None else max(self.time_limit - self.seconds, 0.0)

    @property
    def expired(self) -> bool:
        return self.interrupted or (self.time_limit is not None and self.seconds > self.time_limit)

    @property
    def is_overdue(self) -> bool:
        """After this, even the work of winding up must be cut short."""
        return self.time_limit is not None and self.seconds > self.time_limit + GRACE

    def begin(self, stage: str, bars: int) -> None:
        self.stage = stage
        self.round = self.round + 1
        self.bars = bars

    def step(self, objective: float, gap: float) -> None:
        count = len(self.history) + 1
        now = Progress(self.stage, self.round, self.bars, count, objective * self.unit, float(gap))
        self.history.append(now)
        if self.report:
            self.report(now)
        self.check()

    def check(self) -> None:
        if self.expired:
            raise OutOfTime

    def stopped_by(self, cause: BaseException) -> None:
        self.interrupted |= isinstance(cause, KeyboardInterrupt)


STOPS = (OutOfTime, KeyboardInterrupt)
