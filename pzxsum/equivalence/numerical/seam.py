"""Smaller pairs of circuits with nearly the same a†·b, by numerical cancellation."""

import math

from pzxsum.algebra.numbers.rounding import ROUNDING
from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations, inverse, relabelled
from pzxsum.equivalence.numerical.canceller import Canceller
from pzxsum.equivalence.numerical.steps import Steps, unrouted
from pzxsum.equivalence.problem.miter import CircuitPair, inverted


def tight_threshold(pair: CircuitPair, slack: float) -> float:
    """For splits that stay within the slack together, as long as few of them are near the threshold."""
    return slack / math.sqrt(100 * (1 + len(pair.a) + len(pair.b)))


def _compounded(error: float) -> float:
    """The blocks are unitary only to within the error so far, so each may enlarge the errors of the others."""
    return math.expm1(min(error, 1))


def _without_swaps(pair: CircuitPair, threshold: float, budget: Budget) -> CircuitPair:
    (a, a_names), (b, b_names) = (
        unrouted(Steps(ops, len(pair.seam), budget), threshold) for ops in (pair.a, pair.b)
    )
    seam = [a_names[pair.seam[wire]] for wire in inverted(b_names)]
    factor, error = (
        pair.factor * (b.phase / a.phase),
        pair.error + _compounded(a.error + b.error + 4 * ROUNDING),
    )
    return CircuitPair(a.operations, b.operations, seam, pair.ancillas, factor, error)


def _spares_ancillas(operations: Operations, ancillas: frozenset[int]) -> bool:
    return not ancillas or ancillas.isdisjoint(operations.wires())


def _should_swap(pair: CircuitPair) -> bool:
    """The blocks end up in b, so a side that leaves the ancillas alone stays so if it is a."""
    return not _spares_ancillas(pair.a, pair.ancillas) and _spares_ancillas(pair.b, pair.ancillas)


def cancel_outputs(pair: CircuitPair, threshold: float, budget: Budget) -> CircuitPair:
    """A pair with the same a†·b. Blocks are split where that costs at most `threshold`."""
    if _should_swap(pair):
        return cancel_outputs(pair.swapped(), threshold, budget).swapped()
    pair = _without_swaps(pair, threshold, budget)
    canceller = Canceller(pair.a, pair.b, pair.seam, threshold, budget)
    a, b = canceller.operations_except({step for steps, _ in canceller.episodes() for step in steps})
    between = canceller.between()
    factor, error = pair.factor * between.phase, pair.error + _compounded(between.error)
    return CircuitPair(a, b + between.operations, canceller.seam(), pair.ancillas, factor, error)


def cancel_inputs(pair: CircuitPair, threshold: float, budget: Budget) -> CircuitPair | None:
    """A pair whose a†·b is this one's conjugated by gates of a, so as far from a scalar.

    None if that would move the ancillas out of 0.
    """
    if _should_swap(pair):
        swapped = cancel_inputs(pair.swapped(), threshold, budget)
        return swapped and swapped.swapped()
    if not _spares_ancillas(pair.a, pair.ancillas):
        return None
    factor = pair.factor.conjugate()
    mirrored = CircuitPair(
        inverse(pair.a), inverse(pair.b), sorted(pair.seam), frozenset(), factor, pair.error
    )
    core = cancel_outputs(mirrored, threshold, budget)
    seam = [pair.seam[wire] for wire in inverted(core.seam)]
    b = relabelled(inverse(core.b), core.seam)
    return CircuitPair(inverse(core.a), b, seam, pair.ancillas, core.factor.conjugate(), core.error)
