"""The search for a sequence with fewer T gates: sweeps in random orders, started afresh when they stall."""

import random

from pzxsum.synthesis.allowance import Allowance
from pzxsum.synthesis.networks.fronts import swept
from pzxsum.synthesis.networks.sequence import RotationSequence
from pzxsum.synthesis.ranks.lowering import Lowering

_DRIFTS = (1, 2, 4, 8)
_GAINFUL_FACTOR = 4  # The search goes on for so many times as long as its last gain took to find.
_SECONDS_PER_ROTATION = 1e-6


class Sweeps:
    def __init__(self, start: RotationSequence, rng: random.Random, allowance: Allowance) -> None:
        self.start = self.best = self._current = start
        self._rng, self._lowering = rng, Lowering(rng, allowance)
        self._spent = self._last_gain = 0.0
        self._restarts = self._failures = 0

    def _sweep(self, allowance: Allowance) -> None:
        # Drifting scrambles the Paulis, which costs two-qubit gates. So it waits until nothing else helps.
        self._lowering.drift = self._rng.choice(_DRIFTS) if self._failures >= 2 else 0
        before, spent = len(self._current), allowance.spent
        self._current = swept(self._current, self._lowering, self._rng.getrandbits(64), allowance.budget)
        allowance.spend(_SECONDS_PER_ROTATION * (before + 100))
        self._spent += allowance.spent - spent
        self._failures = 0 if len(self._current) < before else self._failures + 1
        if len(self._current) < len(self.best):
            self.best, self._last_gain = self._current, self._spent
        self._lowering.draw()

    def run(self, allowance: Allowance, patience: float) -> None:
        """Until the allowance is over, or `patience` seconds of work have brought nothing."""
        self._lowering.allowance = allowance
        while not allowance.is_over and self._spent < _GAINFUL_FACTOR * self._last_gain + patience:
            self._sweep(allowance)
            # As in Luby's schedule, most runs are short and a few are long.
            if self._failures > 4 * (~self._restarts & self._restarts + 1):
                self._restarts += 1
                self._current, self._failures = self._rng.choice((self.start, self.start, self.best)), 0
