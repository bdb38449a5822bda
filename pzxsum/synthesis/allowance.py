"""When a search that could go on for ever should stop."""

import math
import time
from dataclasses import dataclass, field

from pzxsum.budget import Budget


@dataclass
class Allowance:
    """So many seconds of work, counted by estimates so that each run stops alike; and a deadline, if there is one.

    Passing either raises nothing: the search ends with what it has. `budget` is the hard limit.
    """

    budget: Budget
    seconds: float = math.inf
    deadline: float = math.inf
    spent: float = field(default=0.0, init=False)
    parent: "Allowance | None" = None

    def spend(self, seconds: float) -> None:
        self.spent += seconds
        if self.parent is not None:
            self.parent.spend(seconds)

    @property
    def is_over(self) -> bool:
        return self.spent >= self.seconds or time.monotonic() >= self.deadline

    def share(self, fraction: float, most_seconds: float = math.inf) -> "Allowance":
        """That much of what is left."""
        now = time.monotonic()
        seconds = min(fraction * (self.seconds - self.spent), most_seconds)
        return Allowance(self.budget, seconds, now + fraction * (self.deadline - now), parent=self)
