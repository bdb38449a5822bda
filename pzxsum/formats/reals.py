"""The numbers that angles are written in, with multiples of π kept apart so that they stay exact."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from pzxsum.algebra.angles import phase_from_radians, read_phase
from pzxsum.errors import InputError
from pzxsum.formats.limits import Limits, require_within
from pzxsum.formats.phases import derived

_ZERO = Fraction(0)
# A longer decimal is a printed float, and stands for any number that rounds to it.
_EXACT_DIGITS = 13


class Real(NamedTuple):
    """The number `plain + pis·π`."""

    plain: Fraction | float
    pis: Fraction | float = _ZERO

    def __float__(self) -> float:
        return float(self.plain) + float(self.pis) * math.pi


# OpenQASM 3 tells integers from reals.
Number: TypeAlias = int | Real

PI = Real(_ZERO, Fraction(1))


def real(number: Number) -> Real:
    return Real(Fraction(number)) if isinstance(number, int) else number


def literal(text: str, limits: Limits) -> Number:
    """The value of an unsigned numeral.

    >>> literal("0x10", Limits()), literal("2.5e-1", Limits()).plain
    (16, Fraction(1, 4))
    """
    require_within(limits, "number_bits", len(text) - 2)
    text = text.lower()
    if text[:2] in ("0x", "0o", "0b"):
        return bounded(int(text, 0), limits)
    mantissa, _, exponent = text.partition("e")
    if not exponent and "." not in mantissa:
        return bounded(int(text), limits)
    require_within(limits, "number_bits", 3 * abs(int(exponent or 0)))
    is_exact = len(mantissa.replace(".", "").strip("0")) <= _EXACT_DIGITS
    return bounded(Real(Fraction(text) if is_exact else float(text)), limits)


def bounded(number: Number, limits: Limits) -> Number:
    """The number itself, if it is finite and not too long."""
    for part in (number,) if isinstance(number, int) else number:
        if not isinstance(part, float):
            require_within(limits, "number_bits", _length(part))
        elif not math.isfinite(part):
            raise OverflowError
    return number


def _length(part: Fraction | int) -> int:
    return max(part.numerator.bit_length(), part.denominator.bit_length())


def to_phase(number: Number) -> Fraction:
    """An angle in radians as a phase, in disguise if it is inexact.

    >>> to_phase(divide(PI, 3)), to_phase(Real(math.pi / 4))
    (Fraction(1, 3), Fraction(1, 4))
    """
    plain, pis = real(number)
    try:
        rest = phase_from_radians(float(plain)) if plain else _ZERO
    except OverflowError:
        raise InputError("An angle is too large for a float. Reduce it modulo 4π.") from None
    if not pis:
        return rest
    multiple = read_phase(pis) if isinstance(pis, float) else pis
    return derived(multiple + rest, multiple, rest) if rest else multiple


def to_integer(number: Number) -> int | None:
    """The number as an integer, if it is one."""
    if isinstance(number, int):
        return number
    return None if number.pis or number.plain % 1 else int(number.plain)


def negate(number: Number) -> Number:
    return -number if isinstance(number, int) else Real(-number.plain, -number.pis)


def add(left: Number, right: Number) -> Number:
    if isinstance(left, int) and isinstance(right, int):
        return left + right
    return Real(*map(operator.add, real(left), real(right)))


def subtract(left: Number, right: Number) -> Number:
    return add(left, negate(right))


def multiply(left: Number, right: Number) -> Number:
    if isinstance(left, int) and isinstance(right, int):
        return left * right
    first, second = real(left), real(right)
    if first.pis and second.pis:
        return Real(float(first) * float(second))
    (plain, pis), factor = (second, first.plain) if second.pis else (first, second.plain)
    return Real(plain and plain * factor, pis and pis * factor)


def divide(left: Number, right: Number) -> Number:
    (plain, pis), divisor = real(left), real(right)
    if not divisor.pis and divisor.plain:
        return Real(plain and plain / divisor.plain, pis and pis / divisor.plain)
    if not plain and not divisor.plain:
        return Real(pis / divisor.pis)
    return Real(float(left) / float(right))


def remainder(left: Number, right: Number) -> Number:
    if not (isinstance(left, int) and isinstance(right, int)) or min(left, right) < 0:
        raise InputError("A remainder is supported only between integers that are not negative.")
    return left % right


def raise_to(base: Number, exponent: Number, limits: Limits) -> Number:
    whole, (plain, pis) = to_integer(exponent), real(base)
    if whole == 1:
        return base if isinstance(exponent, int) else real(base)
    if whole is None or pis or isinstance(plain, float):
        return Real(math.pow(float(base), float(exponent)))
    require_within(limits, "number_bits", (_length(plain) - 1) * abs(whole))
    result = plain**whole
    return int(result) if isinstance(base, int) and isinstance(exponent, int) and whole >= 0 else Real(result)


def lifted(function: Callable[[float], float]) -> Callable[[Number], Number]:
    """A function of floats as a function of numbers."""
    return lambda number: Real(function(float(number)))
