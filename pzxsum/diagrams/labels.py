"""The complex labels of H-boxes and Z-boxes as factors of a sum, which itself carries only phases."""

import cmath
import math
import numbers
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pyzx.symbolic import Poly

from pzxsum.algebra.angles import PI, QUARTER_PI, Angle, is_exact_phase, phase_from_radians, to_angle
from pzxsum.algebra.boolean import UNIT, Affine, Monomial
from pzxsum.algebra.scalar import Scalar, from_polar, inexact, to_float
from pzxsum.circuits.parameters import symbol_value
from pzxsum.rewriting.working import WorkingSum

_MODULUS_TOLERANCE = 4 * math.ulp(1.0)


class Polar(NamedTuple):
    """√2^power · rest · e^{i·angle}, where `rest` is 1 or within a factor of 2^(1/4) of it."""

    power: int
    rest: float
    angle: Angle
    is_exact: bool


def to_polar(number: Scalar) -> Polar:
    """A non-zero number in polar form, in floating point."""
    mantissa, exponent = to_float(number)
    power = round(2 * math.log2(abs(mantissa)))
    rest, phase = abs(mantissa) / 2 ** (power / 2), phase_from_radians(cmath.phase(mantissa))
    if abs(rest - 1) <= _MODULUS_TOLERANCE:
        rest = 1
    return Polar(power + 2 * exponent, rest, to_angle(phase), rest == 1 and is_exact_phase(phase))


def read_number(value: Any, values: Mapping[str, Any]) -> Scalar:
    """A label or factor with its symbols bound. A float is exact if it is √2^k times an exact phase.

    >>> print(read_number(1 + 1j, {}).is_exact, read_number(0.3, {}).is_exact)
    True False
    """
    if isinstance(value, Poly):
        total = Scalar(0)
        for coefficient, term in value.terms:
            powers = (read_number(symbol_value(s, values), values) ** power for s, power in term.vars)
            total += math.prod(powers, start=read_number(coefficient, values))
        return total
    number = Scalar(value)
    if isinstance(value, numbers.Rational | Scalar):
        return number
    if not number:
        return Scalar(0)
    polar = to_polar(number)
    return from_polar(polar.power, polar.angle) if polar.is_exact else number


def require_zero(work: WorkingSum, factors: Sequence[Affine]) -> None:
    """Keep only the paths on which a product m of affine forms is 0: 0^m = 1/2 Σ_y (-1)^{m·y}."""
    work.add_product([*factors, frozenset((work.new_variable(),))], PI)
    work.sqrt2_power -= 2


def _shrink(work: WorkingSum, monomial: Monomial, on_one: bool, power: int, rest: float) -> None:
    """Multiply by rest/√2^power, at most 1, on the paths where the monomial is 1, or else where it is 0."""

    def add_term(others: Monomial, angle: Angle) -> None:
        work.add_monomial(monomial | others, angle if on_one else -angle)
        if not on_one:
            work.add_monomial(others, angle)

    if rest > 1:
        power, rest = power - 1, rest / math.sqrt(2)
    # One cosine near zero would do, but its two paths would cancel and take the precision with them.
    for _ in range(power // 2):  # (1/2)^m = 1/4 Σ_{y,z} (-1)^{m·y·z}
        add_term(frozenset((work.new_variable(), work.new_variable())), PI)
        work.sqrt2_power -= 4
    angles: list[Angle] = [QUARTER_PI] * (power % 2)
    if rest != 1:
        angles.append(to_angle(Fraction(math.acos(rest) / math.pi)))
    for angle in angles:  # cos(a)^m = 1/2 Σ_y e^{i·a·m·(2y - 1)}
        add_term(frozenset((work.new_variable(),)), 2 * angle)
        add_term(UNIT, -angle)
        work.sqrt2_power -= 2


def multiply_by_label(work: WorkingSum, monomial: Monomial, label: Scalar) -> None:
    """Multiply by the label on the paths where the monomial is 1."""
    if not monomial:
        work.multiply(label)
        return
    if not label:
        require_zero(work, [frozenset((x,)) for x in monomial])
        work.multiply(1 if label.is_exact else 1.0)
        return
    power, rest, angle, is_exact = to_polar(label)
    if not (is_exact and label.is_exact and label == from_polar(power, angle)):
        work.factor = inexact(work.factor)
    work.add_monomial(monomial, angle)
    if (power, rest) <= (0, 1):
        _shrink(work, monomial, True, -power, rest)
        return
    _shrink(work, monomial, False, power, 1 / rest)  # r^m = r · (1/r)^{1 - m}
    work.sqrt2_power += power
    if rest != 1:
        work.multiply(rest)
