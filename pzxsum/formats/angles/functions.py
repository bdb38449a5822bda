"""OpenQASM's functions. A value is rounded unless it is one of the few that are known exactly."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from pzxsum.formats.angles.reals import Number, Real, multiply, raise_to, rational, real, rounded, settled
from pzxsum.formats.limits import Limits

_HALVES = frozenset(Fraction(count, 2) for count in range(-2, 3))
_NOISE = 1e-9


def _result(value: float, may_be_exact: bool) -> Real:
    """At a simple argument, each function gives a half, a twelfth of π, or nothing close to those."""
    if may_be_exact and abs(value) < 4:
        halves, twelfths = Fraction(round(2 * value), 2), Fraction(round(12 * value / math.pi), 12)
        for candidate in (Real(halves), Real(Fraction(0), twelfths)):
            if abs(float(candidate) - value) < _NOISE:
                return candidate
    return rounded(value)


def _of_number(function: Callable[[float], float], number: Number) -> Number:
    return _result(function(float(number)), rational(number) in _HALVES)


def _of_angle(function: Callable[[float], float], number: Number) -> Number:
    plain, pis, is_rounded = settled(number)
    if plain or is_rounded:
        return rounded(function(float(number)))
    return _result(function(float((pis + 1) % 2 - 1) * math.pi), not 12 * pis % 1)


def _whole(function: Callable[[Fraction | float], int], number: Number) -> Number:
    if (ratio := rational(number)) is not None:
        return Real(Fraction(function(ratio)))
    value = float(number)
    is_clear = abs(value - round(value)) > _NOISE * abs(value)
    return Real(Fraction(function(value))) if is_clear else rounded(float(function(value)))


def _sign(number: Number) -> Real:
    plain, pis, is_rounded = settled(number)
    if not is_rounded and plain * pis >= 0:
        return Real(Fraction((plain + pis > 0) - (plain + pis < 0)))
    value = float(number)
    is_clear = abs(value) > _NOISE * (1 + abs(float(plain)))
    sign = int(value > 0) - int(value < 0)
    return Real(Fraction(sign)) if is_clear else rounded(float(sign))


FUNCTIONS: dict[str, Callable[[Number], Number]] = {
    **{name: partial(_of_angle, getattr(math, name)) for name in ("sin", "cos", "tan")},
    **{f"arc{name}": partial(_of_number, getattr(math, f"a{name}")) for name in ("sin", "cos", "tan")},
    **{name: partial(_of_number, getattr(math, name)) for name in ("exp", "log", "sinh", "cosh", "tanh")},
    "sqrt": partial(raise_to, exponent=Real(Fraction(1, 2)), limits=Limits()),
    "floor": partial(_whole, math.floor),
    "ceiling": partial(_whole, math.ceil),
    "sign": _sign,
    "abs": lambda number: multiply(_sign(number), number),
    "conj": real,
}
# The spellings of OpenQASM 2 and of SymPy.
SYNONYMS = {
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan",
    "ln": "log",
    "Abs": "abs",
    "conjugate": "conj",
}
