"""Sampling one wire at a time from marginals, which suits shallow circuits and works for any state.

Each marginal is reduced once for all shots.
"""

from collections.abc import Sequence

import numpy as np

from pzxsum.evaluation.batches.output_form import Bits
from pzxsum.evaluation.planning.request import Request
from pzxsum.sampling.resampling import choose_by_amplitude
from pzxsum.simulation.states import State


def draw_by_chain(prepared: State, wires: Sequence[int], shots: int, rng: np.random.Generator) -> Bits:
    """One line for each wire."""
    prepared.squared_norm(Request())  # Ratios of marginals would hide a factor that is zero.
    bits = np.zeros((0, shots), np.bool_)
    with prepared.budget.meter(len(wires), "sampling") as report:
        for done in range(len(wires)):
            options = [np.vstack([bits, np.full(shots, bit)]) for bit in (False, True)]
            marginal = prepared.marginal(wires[: done + 1])
            bits = choose_by_amplitude(marginal, options, 1, rng, prepared.budget, len(wires) - done)
            report(1)
    return bits
