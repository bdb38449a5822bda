"""Angles: which ones are exact, and the fixed-point unit in which sums hold them.

A *phase* is in units of π, as in PyZX. An *angle* is in ticks, `PI` of which make π. Dyadic phases and
floats are then plain integers, which add quickly and without rounding; other phases stay fractions.
"""

import math
import numbers
from fractions import Fraction
from typing import TypeAlias

from pzxsum.errors import InputError, UnsupportedError

Angle: TypeAlias = int | Fraction

PI = 1 << 118
TURN = 2 * PI
HALF_PI = PI // 2
QUARTER_PI = PI // 4

EXACT_NUMERATOR_BITS = 44
_DISGUISE_BITS = 64
_LARGEST_DENOMINATOR = 1000
_FINEST_DYADIC = 1 << 32
_ULPS = 4
_TRUE_PI = Fraction(0x3_243F6A88_85A308D3_13198A2E_03707344_A4093822_299F31D0, 1 << 192)


def _simple_fraction_near(phase: float, tolerance: float) -> Fraction | None:
    if abs(phase) < _FINEST_DYADIC:
        # Continued fraction in floats; each convergent is then checked against the phase itself.
        previous, denominator, rest = 0, 1, phase % 1
        while denominator <= _LARGEST_DENOMINATOR:
            numerator = round(phase * denominator)
            if abs(numerator / denominator - phase) <= tolerance:
                return Fraction(numerator, denominator)
            if rest < 0.5 / _LARGEST_DENOMINATOR:
                break
            whole, rest = divmod(1 / rest, 1)
            previous, denominator = denominator, int(whole) * denominator + previous
        numerator = round(phase * _FINEST_DYADIC)
        # For a huge phase the tolerance spans the whole grid, and a hit would say nothing.
        if abs(numerator / _FINEST_DYADIC - phase) <= tolerance < 2**-40:
            return Fraction(numerator, _FINEST_DYADIC)
    return None


def _centred_numerator(numerator: int, denominator: int) -> int:
    return (numerator + denominator) % (2 * denominator) - denominator


def is_exact_phase(phase: Fraction) -> bool:
    """False for a float in disguise: a fraction whose numerator, between -1 and 1, has over 44 bits."""
    return _centred_numerator(phase.numerator, phase.denominator).bit_length() <= EXACT_NUMERATOR_BITS


def _disguise(numerator: int, denominator: int) -> Fraction:
    centred = _centred_numerator(numerator, denominator)
    shift = _DISGUISE_BITS + denominator.bit_length() - centred.bit_length() if centred else 1200
    magnitude = (abs(numerator) << shift) // denominator | 1
    if not centred:  # A whole number of turns has no digits of its own to make the numerator long.
        magnitude |= 1 << _DISGUISE_BITS
    return Fraction(-magnitude if numerator < 0 else magnitude, 1 << shift)


def disguised(phase: Fraction) -> Fraction:
    """The phase, moved by far less than a float's rounding so that `is_exact_phase` is false of it.

    PyZX's graphs take no floats, so this is how a circuit carries an inexact angle.
    """
    return _disguise(phase.numerator, phase.denominator) if is_exact_phase(phase) else phase


def phase_from_radians(radians: float) -> Fraction:
    """The fraction of π within 4 ulp of a float, or else the float in disguise.

    >>> phase_from_radians(math.pi / 3), is_exact_phase(phase_from_radians(0.5))
    (Fraction(1, 3), False)
    """
    if not math.isfinite(radians):
        raise InputError(f"The angle {radians} is not finite. Give a real number.")
    simple = _simple_fraction_near(radians / math.pi, (_ULPS + 1) * math.ulp(radians) / math.pi)
    if simple is not None and (simple or not radians):
        return simple
    numerator, denominator = radians.as_integer_ratio()
    if abs(radians) > 2.0**60:  # More digits of π than are kept here would matter; libm has them.
        return disguised(Fraction(2 * math.atan2(math.sin(radians / 2), math.cos(radians / 2)) / math.pi))
    return _disguise(numerator * _TRUE_PI.denominator, denominator * _TRUE_PI.numerator)


def read_phase(phase: object) -> Fraction:
    """Any number in units of π as a fraction, disguised if it is inexact. It is not reduced mod 2.

    A fraction is never altered. With a long numerator it counts as inexact, since it may be a float's.
    """
    if isinstance(phase, Fraction):
        return phase
    if isinstance(phase, numbers.Rational):
        return Fraction(int(phase.numerator), int(phase.denominator))
    if isinstance(phase, numbers.Complex) and phase.imag == 0:
        value = float(phase.real)
        if not math.isfinite(value):
            raise InputError(f"The phase {value} is not finite. Give a real number.")
        # A number with more digits than a float has lost some, and is no simple fraction for that.
        simple = _simple_fraction_near(value, _ULPS * math.ulp(value)) if phase.real == value else None
        return simple if simple is not None and (simple or not value) else disguised(Fraction(value))
    raise UnsupportedError(f"The phase {phase} is not a real number. Give a number in units of π.")


def to_angle(phase: Fraction | int) -> Angle:
    """A phase in ticks. It is not reduced mod 2π, because controlled rotations have period 4π."""
    ticks, rest = divmod(phase.numerator * PI, phase.denominator)
    return phase * PI if rest else ticks


def to_phase(angle: Angle) -> Fraction:
    """An angle in units of π, above -1 and at most 1."""
    return Fraction(PI - (PI - angle) % TURN, PI)


def half(angle: Angle) -> Angle:
    """Half of an angle, exactly."""
    return Fraction(angle, 2) if angle % 2 else angle // 2


def to_radians(angle: Angle) -> float:
    """An angle in radians, between -π and π."""
    return float((PI - (PI - angle) % TURN) / PI) * math.pi


def unit(angle: Angle) -> complex:
    """e^{i·angle} as a float, with full relative precision in both parts."""
    quarter_turns, rest = divmod(angle + QUARTER_PI, HALF_PI)
    radians = float((rest - QUARTER_PI) / PI) * math.pi
    # On a diagonal, cos and sin differ by an ulp, and conjugate terms would not cancel.
    value = complex(math.cos(radians), math.sin(radians)) if rest else math.sqrt(0.5) * (1 - 1j)
    return value * (1, 1j, -1, -1j)[quarter_turns % 4]
