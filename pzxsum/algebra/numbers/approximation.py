"""Exact numbers in floating point, with as many digits as their cancellation calls for.

An exact number is a rational `scale` times `factors`, each a non-zero sum of roots of unity.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from pzxsum.algebra.angles import PI, TURN, Angle, unit
from pzxsum.algebra.numbers.cyclotomic import Roots
from pzxsum.algebra.numbers.rounding import (
    NO_ERROR,
    ROUNDING,
    UNIT_ROUNDING,
    Rounded,
    log2,
    log2_sum,
    shifted,
)

Exact: TypeAlias = tuple[Fraction, Sequence[Roots]]

_MAX_FLOAT_CANCELLATION = 64
_SPARE_BITS = 150  # So many that equal numbers round to the same float.


def precise_context() -> Any:
    """Our own, so that the precision of the user's mpmath stays as it is."""
    import mpmath

    return mpmath.MPContext()


def precise_unit(angle: Angle, context: Any) -> Any:
    """e^{i·angle}, within 32 units in the last place of 1."""
    angle %= TURN
    return context.expjpi(context.mpf(angle.numerator) / (angle.denominator * PI))


def _precise_sum(roots: Roots, bits: int, context: Any) -> Any:
    size, cancelled = sum(map(abs, roots.values())).bit_length(), 40
    while True:
        context.prec = bits + cancelled + len(roots).bit_length() + 12
        value = context.fsum(n * precise_unit(angle, context) for angle, n in roots.items())
        if value and context.mag(value) > size - cancelled:
            return value
        cancelled *= 4


def _precise(number: Exact, bits: int, context: Any) -> Any:
    """With a relative error below 2^-bits."""
    scale, factors = number
    bits += len(factors).bit_length() + 5
    values = [_precise_sum(factor, bits, context) for factor in factors]
    context.prec = bits
    return context.fprod(values) * scale.numerator / scale.denominator


def _to_float(value: Any, error: float, context: Any) -> Rounded:
    """A part that is only the rounding of the other becomes zero."""
    if not value:
        return Rounded(0j, 0, error)
    size = int(context.mag(value))
    mantissa = complex(context.chop(value * context.ldexp(1, -size), 2.0**-120))
    return Rounded(mantissa, size, log2_sum(error, size + log2(2 * ROUNDING)))


def nearest(number: Exact) -> Rounded:
    """Equal numbers give the same float, however they are written."""
    context = precise_context()
    return _to_float(_precise(number, _SPARE_BITS, context), NO_ERROR, context)


def precise_difference(a: Exact, b: Exact, bits: int) -> Rounded:
    context = precise_context()
    left, right = _precise(a, bits, context), _precise(b, bits, context)
    return _to_float(left - right, int(max(context.mag(left), context.mag(right))) + 3 - bits, context)


def _approximate_sum(roots: Roots) -> Rounded:
    exponent = max(abs(n) for n in roots.values()).bit_length()
    values = [n / (1 << exponent) * unit(angle) for angle, n in roots.items()]
    total = complex(math.fsum(v.real for v in values), math.fsum(v.imag for v in values))
    size = sum(map(abs, values))
    if abs(total) * _MAX_FLOAT_CANCELLATION <= size:
        return nearest((Fraction(1), [roots]))
    return Rounded(total, exponent, log2((UNIT_ROUNDING + 3 * ROUNDING) * size) + exponent)


def approximate(number: Exact) -> Rounded:
    """Accurate however much the terms cancel, and quick where they do not."""
    (top, bottom), factors = number[0].as_integer_ratio(), number[1]
    exponent = top.bit_length() - bottom.bit_length()
    mantissa = (top << max(0, -exponent)) / (bottom << max(0, exponent))
    fits = bottom.bit_count() == 1 and top.bit_length() - (top & -top).bit_length() < 53
    total = Rounded(complex(mantissa), exponent, NO_ERROR if fits else exponent + log2(ROUNDING))
    for factor in factors:
        value, exponent, error = total.times(_approximate_sum(factor))
        size = math.frexp(abs(value))[1]
        total = Rounded(shifted(value, -size), exponent + size, error)
    return total
