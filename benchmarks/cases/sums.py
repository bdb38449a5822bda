"""Random sums of a chosen shape, for calibrating the evaluators."""

import random
from fractions import Fraction

import pzxsum


def random_sum(
    size: int, density: float, phase: Fraction | float, band: int | None = None, cubic: int = 0
) -> pzxsum.PathSum:
    """A phase on each variable, random edges no longer than `band`, and some CCZs."""
    rng, xs = random.Random(size), pzxsum.variables(size)
    pairs = [
        (i, j) for i in range(size) for j in range(max(0, i - (band or size)), i) if rng.random() < density
    ]
    triples = [range(3 * k, 3 * k + 3) for k in range(cubic)]
    sign = pzxsum.BooleanPolynomial(map(frozenset, [*pairs, *triples]))
    return pzxsum.PathSum(xs, sign=sign, phases=dict.fromkeys(xs, phase))
