"""Reciprocals and rational values of sums of roots of unity, by going down one prime of their order at a time.

Replacing ζ by ζ^a is a symmetry of the field of N-th roots. Those with a = 1 mod N/p fix the (N/p)-th roots,
so the product of a sum's images under them is a sum of such roots.
"""

import math
from fractions import Fraction

from pzxsum.algebra.numbers.cyclotomic import (
    Powers,
    Roots,
    as_powers,
    as_roots,
    collect,
    multiply,
    order_of,
    vanishes,
)

_MAX_PRIME = 1024


def _least_prime(number: int, limit: int) -> int | None:
    return next((p for p in range(2, limit + 1) if number % p == 0), None)


def _lowered(powers: Powers, order: int, prime: int) -> Powers:
    """A sum that is fixed by those symmetries, over the roots whose order is lower by this prime."""
    rest = order // prime
    terms = [(k // prime, n) for k, n in powers.items() if k % prime == 0]
    if rest % prime == 0:
        return collect(terms, rest // 2)
    # The primitive p-th roots add up to -1, and each has the same coefficient, so one stands for them all.
    inverse, whole = pow(prime, -1, rest), {k + order // 2: -n for k, n in powers.items()} | powers
    terms += [
        (k * inverse, -n) for k, n in whole.items() if k % prime == 1 and k * inverse % rest < rest // 2
    ]
    return collect(terms, rest // 2)


def cofactor_and_norm(roots: Roots, max_terms: int) -> tuple[Roots, int] | None:
    """For a non-zero sum, a sum c and an integer n with roots·c = n; None if a step would be too long."""
    first = next(iter(roots))
    turned = multiply(roots, {-first: 1})
    full = order = order_of(turned)
    powers, cofactor = as_powers(turned, order), {0: 1}
    while len(powers) > 1:
        coarser = math.gcd(order // 2, *powers)
        powers, order = {k // coarser: n for k, n in powers.items()}, order // coarser
        prime = _least_prime(order // 2, _MAX_PRIME)
        if prime is None:
            return None
        images = [a for a in range(1 + order // prime, order, order // prime) if a % prime]
        others = {0: 1}
        for a in images:
            if len(images) * len(others) * len(powers) > max_terms:
                return None
            others = multiply(others, {k * a: n for k, n in powers.items()}, order // 2)
        if len(others) * max(len(cofactor), len(powers)) > max_terms:
            return None
        cofactor = multiply(cofactor, {k * (full // order): n for k, n in others.items()}, full // 2)
        powers = _lowered(multiply(powers, others, order // 2), order, prime)
        order //= prime
    ((angle, norm),) = as_roots(powers, order).items()
    return multiply(as_roots(cofactor, full), {-angle - first: 1}), norm


def _mean_of_primitive_roots(order: int, max_prime: int) -> Fraction:
    """Möbius's function over Euler's; taken as 0 if the order has a larger prime."""
    mean = Fraction(1)
    while order > 1:
        prime = _least_prime(order, max_prime)
        if prime is None or order % prime**2 == 0:
            return Fraction(0)
        mean, order = mean / (1 - prime), order // prime
    return mean


def integer_value(roots: Roots) -> int | None:
    """The sum, if it is rational, which makes it an integer. It is then the mean of all its images."""
    order = order_of(roots)
    by_order: dict[int, int] = {}
    for k, n in as_powers(roots, order).items():
        own = order // math.gcd(k, order)
        by_order[own] = by_order.get(own, 0) + n
    # Terms with a prime beyond the number of terms can only cancel among themselves.
    mean = sum(n * _mean_of_primitive_roots(own, len(roots) + 1) for own, n in by_order.items())
    return int(mean) if mean % 1 == 0 and vanishes(collect([*roots.items(), (0, -int(mean))])) else None
