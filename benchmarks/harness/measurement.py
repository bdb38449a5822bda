"""What one tool did on one case, and ratios between two of those."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from benchmarks.adapters import Fields

OK, TIMEOUT, OUT_OF_MEMORY, GAVE_UP, FAILED = "ok", "timeout", "out of memory", "gave up", "failed"
WRONG, DISPUTED = "wrong", "disputed"
OURS = "pzxsum"


@dataclass(frozen=True)
class Caps:
    seconds: float
    memory: float


@dataclass
class Measurement:
    """`times` has the first call of each process, and `warm_times` the second. A timeout's time is the cap."""

    status: str
    times: list[float] = field(default_factory=list)
    answer: Fields = field(default_factory=dict)
    peak_memory: int | None = None
    note: str = ""
    warm_times: list[float] = field(default_factory=list)

    @property
    def is_ok(self) -> bool:
        return self.status == OK

    @property
    def seconds(self) -> float:
        """The time to a right answer."""
        return statistics.median(self.times) if self.is_ok else math.inf

    def when_warm(self) -> "Measurement":
        """A call that was too slow to repeat keeps its first time."""
        return replace(self, times=self.warm_times or self.times)


ByTool: TypeAlias = dict[str, Measurement]
Results: TypeAlias = dict[str, ByTool]


@dataclass(frozen=True)
class Ratio:
    value: float
    is_lower_bound: bool = False

    def __str__(self) -> str:
        digits = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        return f"{'> ' * self.is_lower_bound}{digits}×"


def speedup(ours: Measurement, theirs: Measurement) -> Ratio | None:
    """Their time over ours; 0 if only they answer, and None if nothing is known."""
    if theirs.is_ok:
        return Ratio(theirs.seconds / ours.seconds)
    if theirs.status == TIMEOUT and ours.is_ok:
        return Ratio(theirs.times[0] / ours.seconds, is_lower_bound=True)
    return None


def geometric_mean(ratios: Iterable[Ratio]) -> Ratio | None:
    listed = list(ratios)
    if not listed:
        return None
    values = [ratio.value for ratio in listed]
    mean = statistics.geometric_mean(values) if all(values) else 0.0
    return Ratio(mean, any(ratio.is_lower_bound for ratio in listed))


def best_peer(by_tool: ByTool) -> str | None:
    """The fastest with a right answer, or else one that ran until the cap."""
    peers = [name for name, m in by_tool.items() if name != OURS and m.status in (OK, TIMEOUT)]
    return min(peers, key=lambda name: by_tool[name].seconds, default=None)


def speedup_over_best(by_tool: ByTool) -> Ratio | None:
    peer = best_peer(by_tool)
    return speedup(by_tool[OURS], by_tool[peer]) if peer and OURS in by_tool else None


def when_warm(by_tool: ByTool) -> ByTool:
    return {name: measurement.when_warm() for name, measurement in by_tool.items()}
