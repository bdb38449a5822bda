"""Integer combinations of roots of unity, as sparse maps from an angle in [0, π) to its coefficient.

For dyadic angles this form is unique. Other roots of unity have relations, which `vanishes` knows.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from pzxsum.algebra.angles import PI, QUARTER_PI, TURN, Angle, unit

Roots: TypeAlias = Mapping[Angle, int]

ONE: Roots = {0: 1}
SQRT2: Roots = {QUARTER_PI: 1, 3 * QUARTER_PI: -1}


def collect(terms: Iterable[tuple[Angle, int]]) -> dict[Angle, int]:
    total: dict[Angle, int] = {}
    for angle, coefficient in terms:
        half_turns, angle = divmod(angle, PI)
        total[angle] = total.get(angle, 0) + (-coefficient if half_turns % 2 else coefficient)
    return {angle: coefficient for angle, coefficient in total.items() if coefficient}


def multiply(left: Roots, right: Roots) -> dict[Angle, int]:
    return collect((a + b, m * n) for a, m in left.items() for b, n in right.items())


def conjugate(roots: Roots) -> dict[Angle, int]:
    return collect((-angle, coefficient) for angle, coefficient in roots.items())


def is_dyadic(roots: Roots) -> bool:
    return all(angle.denominator.bit_count() == 1 for angle in roots)


def vanishes(roots: Roots) -> bool:
    """Whether the sum is exactly zero."""
    if is_dyadic(roots):
        return not roots
    order = math.lcm(2, *(Fraction(angle, TURN).denominator for angle in roots))
    return _powers_vanish({angle * order // TURN: n for angle, n in roots.items()}, order)


def _powers_vanish(powers: dict[int, int], order: int) -> bool:
    """Whether Σ n·ζ^k is zero for a primitive root ζ of this order, splitting off one prime at a time."""
    powers = {k: n for k, n in powers.items() if n}
    # A relation that involves the prime p has at least p terms.
    prime = next((p for p in range(2, len(powers) + 1) if order % p == 0), None)
    if prime is None:
        return not powers
    rest = order // prime
    classes: dict[int, dict[int, int]] = defaultdict(dict)
    if rest % prime == 0:
        for k, n in powers.items():
            classes[k % prime][k // prime] = n
        return all(_powers_vanish(part, rest) for part in classes.values())
    for k, n in powers.items():
        classes[k % prime][k % rest] = n
    # The p-th roots of unity have one relation, their sum: all p coefficients must agree.
    base = min((classes[r] for r in range(prime)), key=len)
    return all(
        _powers_vanish({k: part.get(k, 0) - base.get(k, 0) for k in part.keys() | base.keys()}, rest)
        for part in classes.values()
    )


def cofactor_and_norm(roots: Roots, max_terms: int) -> tuple[Roots, int] | None:
    """A sum c and an integer n with roots·c = n; None if c would be too long or an angle is not dyadic."""
    cofactor = ONE
    while len(roots) > 1:
        if len(roots) * max(len(cofactor), len(roots)) > max_terms or not is_dyadic(roots):
            return None
        finest = max(Fraction(angle, PI).denominator for angle in roots)
        mirrored = {a: -n if Fraction(a, PI).denominator == finest else n for a, n in roots.items()}
        roots, cofactor = multiply(roots, mirrored), multiply(cofactor, mirrored)
    ((angle, norm),) = roots.items()
    return multiply(cofactor, {-angle: 1}), norm


def approximate(roots: Roots, *, rounded: bool = False) -> tuple[complex, int]:
    """A non-zero sum as mantissa·2^exponent, accurate however much the terms cancel.

    With `rounded`, equal sums give identical floats.
    """
    exponent = max(abs(n) for n in roots.values()).bit_length()
    if not rounded:
        values = [n / (1 << exponent) * unit(angle) for angle, n in roots.items()]
        total = complex(math.fsum(v.real for v in values), math.fsum(v.imag for v in values))
        if abs(total) * 64 > sum(map(abs, values)):
            return total, exponent
    import mpmath

    context = mpmath.MPContext()
    context.prec = exponent + 200
    while True:
        precise = context.fsum(
            n * context.expjpi(context.mpf(angle.numerator) / (angle.denominator * PI))
            for angle, n in roots.items()
        )
        if precise and context.mag(precise) > exponent - context.prec + 150:
            size = int(context.mag(precise))
            return complex(context.chop(precise * context.ldexp(1, -size), 2.0**-120)), size
        context.prec *= 2
