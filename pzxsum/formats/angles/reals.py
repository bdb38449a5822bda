"""The numbers that angles are written in. Multiples of π are kept apart, and rounding is never forgotten."""

import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from pzxsum.algebra.angles import disguised, is_exact_phase, phase_from_radians, read_phase
from pzxsum.errors import InputError
from pzxsum.formats.files import shown
from pzxsum.formats.limits import Limits, require_within

_ZERO = Fraction(0)
# A decimal with more places is a printed float, and stands for any number that rounds to it.
_EXACT_PLACES = 4
_HIGHEST_EXACT_ROOT = 64
# The commonest numerals that are floats, for which `Real(float(text))` is a quicker `literal`.
FLOAT = re.compile(r"\s*-?[0-9]{1,3}\.[0-9]{5,24}(?:e-[0-9]{1,2})?\s*")


class Real(NamedTuple):
    """The number `plain + pis·π`.

    A float in `plain` that is not marked `is_rounded` is one as it was written. Its first use decides whether
    it stands for a simple fraction, for a simple multiple of π, or for neither.
    """

    plain: Fraction | float
    pis: Fraction | float = _ZERO
    is_rounded: bool = False

    def __float__(self) -> float:
        return float(self.plain) + float(self.pis) * math.pi


# OpenQASM 3 tells integers from reals.
Number: TypeAlias = int | Real

ZERO = Real(_ZERO)
PI = Real(_ZERO, Fraction(1))


def real(number: Number) -> Real:
    return Real(Fraction(number)) if isinstance(number, int) else number


def rounded(value: float) -> Real:
    return Real(value, _ZERO, True)


def settled(number: Number, *, is_factor: bool = False) -> Real:
    """The number, with a written float replaced by what it stands for. A factor is rather a fraction.

    >>> settled(Real(1 / 3)).plain, settled(Real(math.pi / 3)).pis, settled(Real(0.33333)).is_rounded
    (Fraction(1, 3), Fraction(1, 3), True)
    """
    if isinstance(number, int):
        return Real(Fraction(number))
    value = number.plain
    if number.is_rounded or not isinstance(value, float):
        return number
    return _meaning(value, is_factor)


@lru_cache(maxsize=16)  # A gate's definition uses each parameter several times in a row.
def _meaning(value: float, is_factor: bool) -> Real:
    if is_factor and is_exact_phase(ratio := read_phase(value)):
        return Real(ratio)
    if is_exact_phase(multiple := phase_from_radians(value)):
        return Real(_ZERO, multiple)
    if not is_factor and is_exact_phase(ratio := read_phase(value)):
        return Real(ratio)
    return rounded(value)


def literal(text: str, limits: Limits) -> Number:
    """The value of an unsigned numeral.

    >>> literal("0x10", Limits()), literal("2.5e-1", Limits()).plain, literal("2.5e-4", Limits()).plain
    (16, Fraction(1, 4), 0.00025)
    """
    require_within(limits, "number_bits", len(text) - 2)
    text = text.lower()
    if text[:2] in ("0x", "0o", "0b"):
        return bounded(int(text, 0), limits)
    mantissa, _, exponent = text.partition("e")
    if not exponent and "." not in mantissa:
        return bounded(int(text), limits)
    require_within(limits, "number_bits", 3 * abs(int(exponent or 0)))
    if len(mantissa.partition(".")[2].replace("_", "")) - int(exponent or 0) <= _EXACT_PLACES:
        return bounded(Real(Fraction(text)), limits)
    value = float(text)
    has_underflowed = not value and bool(mantissa.strip("0._"))
    return bounded(Real(value, _ZERO, has_underflowed), limits)


def signed_literal(text: str, limits: Limits) -> Number:
    """The value of a numeral with or without a sign. Any other text is a ValueError or an OverflowError."""
    text = text.strip()
    number = literal(text[1:] if text.startswith(("+", "-")) else text, limits)
    float(text)  # Refuses what is no decimal.
    return negate(number) if text.startswith("-") else number


def to_float(text: str, limits: Limits) -> float:
    """The float nearest to a numeral, but never 0 for one that is not."""
    try:
        number = real(signed_literal(text, limits))
        return float(number) or (math.ulp(0) if number.is_rounded else 0.0)
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f"The number {shown(text)} is malformed or too large.") from None


def bounded(number: Number, limits: Limits) -> Number:
    """The number itself, if it is finite and not too long."""
    for part in (number,) if isinstance(number, int) else number[:2]:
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
    plain, pis, is_rounded = real(number)
    if not is_rounded and isinstance(plain, float):
        return phase_from_radians(plain)
    multiple = Fraction(pis) if isinstance(pis, float) else pis
    if not plain:
        return disguised(multiple) if is_rounded else multiple
    try:
        rest = phase_from_radians(float(plain))
    except OverflowError:
        raise InputError("An angle is too large for a float. Reduce it modulo 4π.") from None
    return disguised(multiple + rest if pis else rest)


def to_integer(number: Number) -> int | None:
    """The number as an integer, if it is one."""
    if isinstance(number, int):
        return number
    plain, pis, _ = settled(number, is_factor=True)
    return None if pis or plain % 1 else int(plain)


def negate(number: Number) -> Number:
    return (
        -number
        if isinstance(number, int)
        else Real(-number.plain, number.pis and -number.pis, number.is_rounded)
    )


def doubled(number: Number) -> Number:
    """Twice the number. That never rounds, so a written float stays as undecided as it was."""
    plain, pis, is_rounded = real(number)
    return Real(2 * plain, pis and 2 * pis, is_rounded)


def add(left: Number, right: Number) -> Number:
    if isinstance(left, int) and isinstance(right, int):
        return left + right
    first, second = settled(left), settled(right)
    plain = first.plain + second.plain if first.plain and second.plain else first.plain or second.plain
    pis = first.pis + second.pis if first.pis and second.pis else first.pis or second.pis
    return Real(plain, pis, first.is_rounded or second.is_rounded)


def subtract(left: Number, right: Number) -> Number:
    return add(left, negate(right))


def multiply(left: Number, right: Number) -> Number:
    if isinstance(left, int) and isinstance(right, int):
        return left * right
    if left is PI or right is PI:  # By far the commonest product.
        plain, pis, is_rounded = real(right if left is PI else left)
        if not (pis or is_rounded):
            if isinstance(plain, float) and is_exact_phase(ratio := read_phase(plain)):
                plain = ratio
            return Real(_ZERO, plain, isinstance(plain, float))
    first = settled(left, is_factor=isinstance(right, Real) and bool(right.pis))
    second = settled(right, is_factor=bool(first.pis))
    if first.pis and second.pis:
        return rounded(float(first) * float(second))
    is_rounded = first.is_rounded or second.is_rounded
    if is_rounded and ZERO in (first, second):
        return ZERO
    (plain, pis, _), factor = (second, first.plain) if second.pis else (first, second.plain)
    return Real(plain and plain * factor, pis and pis * factor, is_rounded)


def divide(left: Number, right: Number) -> Number:
    plain, pis, is_rounded = settled(left)
    divisor = settled(right, is_factor=True)
    is_rounded = is_rounded or (divisor.is_rounded and bool(plain or pis))
    if not divisor.pis and divisor.plain:
        return Real(plain and plain / divisor.plain, pis and pis / divisor.plain, is_rounded)
    if not plain and not divisor.plain:
        return Real(pis / divisor.pis, _ZERO, is_rounded)
    return rounded(float(left) / float(right))


def remainder(left: Number, right: Number) -> Number:
    if not (isinstance(left, int) and isinstance(right, int)) or min(left, right) < 0:
        raise InputError("A remainder is supported only between integers that are not negative.")
    return left % right


def rational(number: Number) -> Fraction | None:
    """The number as a fraction, if it is exactly one."""
    plain, pis, is_rounded = settled(number, is_factor=True)
    return None if pis or is_rounded else Fraction(plain)


def _root(number: Fraction, degree: int) -> Fraction | None:
    if degree == 1:
        return number
    if number < 0 or degree > _HIGHEST_EXACT_ROOT or _length(number) > 1000:
        return None
    root = Fraction(*(round(part ** (1 / degree)) for part in number.as_integer_ratio()))
    return root if root**degree == number else None


def raise_to(base: Number, exponent: Number, limits: Limits) -> Number:
    ratio, plain = rational(exponent), rational(base)
    if ratio == 1:
        return base if isinstance(exponent, int) else real(base)
    if ratio is None or plain is None or (root := _root(plain, ratio.denominator)) is None:
        return rounded(math.pow(float(base), float(exponent)))
    require_within(limits, "number_bits", (_length(root) - 1) * abs(ratio.numerator))
    result = root**ratio.numerator
    return int(result) if isinstance(base, int) and isinstance(exponent, int) and ratio >= 0 else Real(result)
