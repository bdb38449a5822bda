"""Integer combinations of roots of unity, as sparse maps from an angle in [0, π) to its coefficient.

For dyadic angles this form is unique. Other roots of unity have relations, which `vanishes` knows.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from pzxsum.algebra.angles import PI, QUARTER_PI, TURN, Angle

Roots: TypeAlias = Mapping[Angle, int]
# The same sum as Σ n·ζ^k for a primitive root ζ of an even order, with k below half of that order.
Powers: TypeAlias = dict[int, int]

ONE: Roots = {0: 1}
SQRT2: Roots = {QUARTER_PI: 1, 3 * QUARTER_PI: -1}

_DOUBTFUL_TERMS = 1 << 15


def collect(terms: Iterable[tuple[Any, int]], half_turn: int = PI) -> dict[Any, int]:
    total: dict[Any, int] = {}
    for angle, coefficient in terms:
        half_turns, angle = divmod(angle, half_turn)
        total[angle] = total.get(angle, 0) + (-coefficient if half_turns % 2 else coefficient)
    return {angle: coefficient for angle, coefficient in total.items() if coefficient}


def multiply(left: Mapping[Any, int], right: Mapping[Any, int], half_turn: int = PI) -> dict[Any, int]:
    return collect(((a + b, m * n) for a, m in left.items() for b, n in right.items()), half_turn)


def conjugate(roots: Roots) -> dict[Angle, int]:
    return collect((-angle, coefficient) for angle, coefficient in roots.items())


def is_dyadic(roots: Roots) -> bool:
    return all(angle.denominator.bit_count() == 1 for angle in roots)


def order_of(*sums: Roots) -> int:
    """The least even N for which all the terms are N-th roots of unity."""
    denominator = math.lcm(*{angle.denominator for roots in sums for angle in roots})
    numerators = (angle.numerator * (denominator // angle.denominator) for roots in sums for angle in roots)
    return TURN * denominator // math.gcd(PI * denominator, *numerators)


def as_powers(roots: Roots, order: int) -> Powers:
    return {angle.numerator * order // (angle.denominator * TURN): n for angle, n in roots.items()}


def as_roots(powers: Powers, order: int) -> dict[Angle, int]:
    step, rest = divmod(TURN, order)
    return {Fraction(k * TURN, order) if rest else k * step: n for k, n in powers.items()}


def product(factors: Sequence[Roots], max_terms: int) -> Roots | None:
    """The factors multiplied out; None if a step would have too many terms, or is heading that way."""
    if len(factors) < 2:
        return factors[0] if factors else ONE
    order = order_of(*factors)  # Integers add many times as fast as fractions.
    # A product that could be far too long fits only if many terms merge, which shows early.
    is_doubtful = min(order // 2, math.prod(map(len, factors))) > max_terms
    total = as_powers(factors[0], order)
    for factor in factors[1:]:
        if len(total) * len(factor) > max_terms or (is_doubtful and len(total) > _DOUBTFUL_TERMS):
            return None
        total = multiply(total, as_powers(factor, order), order // 2)
    return as_roots(total, order)


def vanishes(roots: Roots) -> bool:
    """Whether the sum is exactly zero."""
    if is_dyadic(roots):
        return not roots
    order = order_of(roots)
    return _powers_vanish(as_powers(roots, order), order)


def _powers_vanish(powers: Powers, order: int) -> bool:
    """Whether Σ n·ζ^k is zero for a primitive root ζ of this order, splitting off one prime at a time."""
    powers = {k: n for k, n in powers.items() if n}
    # A relation that involves the prime p has at least p terms.
    prime = next((p for p in range(2, len(powers) + 1) if order % p == 0), None)
    if prime is None:
        return not powers
    rest = order // prime
    classes: dict[int, Powers] = defaultdict(dict)
    if (surplus := math.gcd(rest, prime ** rest.bit_length())) > 1:
        for k, n in powers.items():
            classes[k % surplus][k // surplus] = n
        return all(_powers_vanish(part, order // surplus) for part in classes.values())
    for k, n in powers.items():
        classes[k % prime][k % rest] = n
    # The p-th roots of unity have one relation, their sum: all p coefficients must agree.
    base = min((classes[r] for r in range(prime)), key=len)
    return all(
        _powers_vanish({k: part.get(k, 0) - base.get(k, 0) for k in part.keys() | base.keys()}, rest)
        for part in classes.values()
    )


def _outline(roots: Roots) -> tuple[Angle, ...]:
    """The gaps between the terms, which no rotation changes."""
    angles = sorted(roots)
    return tuple(sorted([b - a for a, b in zip(angles, [*angles[1:], angles[0] + PI], strict=True)]))


def _rotation(source: Roots, target: Roots) -> Angle | None:
    """The angle by which one sum turns into another with as many terms."""
    anchor, size = next(iter(target.items()))

    def fits(rotation: Angle) -> bool:
        turned = ((divmod(angle + rotation, PI), n) for angle, n in source.items())
        return all(target.get(angle) == (-n if half_turns % 2 else n) for (half_turns, angle), n in turned)

    rotations = (anchor - angle + PI * (n != size) for angle, n in source.items() if abs(n) == abs(size))
    return next(filter(fits, rotations), None)


def common_factors(
    left: Sequence[Roots], right: Sequence[Roots]
) -> tuple[list[Roots], list[Roots], list[Roots], Angle]:
    """Lists c, l and r and an angle θ with Π left = Π c · Π l and Π right = Π c · Π r · e^{iθ}."""
    lengths = set(map(len, left)).intersection(map(len, right))
    unmatched: dict[object, list[Roots]] = defaultdict(list)
    for factor in left:
        unmatched[_outline(factor) if len(factor) in lengths else None].append(factor)
    common, others = [], []
    angle: Angle = 0
    for factor in right:
        alike = unmatched[_outline(factor)] if len(factor) in lengths else []
        for place, candidate in enumerate(alike):
            if (rotation := _rotation(candidate, factor)) is not None:
                common.append(alike.pop(place))
                angle += rotation
                break
        else:
            others.append(factor)
    return common, [factor for factors in unmatched.values() for factor in factors], others, angle
