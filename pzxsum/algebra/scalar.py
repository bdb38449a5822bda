"""Complex numbers that stay exact where they can, and never underflow."""

from __future__ import annotations

import cmath
import math
import numbers
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from pzxsum.algebra import cyclotomic, scalar_text
from pzxsum.algebra.angles import HALF_PI, PI, TURN, Angle
from pzxsum.algebra.cyclotomic import Roots
from pzxsum.errors import InputError

Number: TypeAlias = "Scalar | complex | Fraction"

# Π(1 + e^{iθ}) over n angles has 2^n terms, so long products stay factored until they are added.
_EAGER_PRODUCT_TERMS = 256
_MAX_EXACT_TERMS = 1 << 20
_REAL_TOLERANCE = 1e-9


def _two_to(exponent: int) -> Fraction:
    return Fraction(1 << exponent) if exponent >= 0 else Fraction(1, 1 << -exponent)


def _shifted(value: complex, exponent: int) -> complex:
    return complex(math.ldexp(value.real, exponent), math.ldexp(value.imag, exponent))


def _log2_floor(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length()


class Scalar:
    """A complex number: exactly, a rational combination of roots of unity; or else a float of any size.

    It does arithmetic and compares like a number. Integers and fractions are exact, and anything
    that has met a float is not.

    >>> tiny = Scalar(Fraction(1, 2)) ** 5000
    >>> tiny.log2_abs, tiny.is_exact, tiny > 0
    (-5000.0, True, True)
    >>> print(Scalar(3) / 4, (Scalar(3) * 0.25).is_exact)
    3/4 False
    """

    __slots__ = ("_factors", "_mantissa", "_scale")
    __array_priority__ = 100
    _scale: Fraction
    _factors: tuple[Roots, ...]  # None of them is zero.
    _mantissa: complex | None  # Set for an inexact number, whose scale is a power of two, or zero.

    def __init__(self, value: Number = 0) -> None:
        if isinstance(value, numbers.Rational):
            scale = Fraction(int(value.numerator), int(value.denominator))
            self._scale, self._factors, self._mantissa = scale, (), None
            return
        if not isinstance(value, Scalar):
            if not isinstance(value, numbers.Complex) or not cmath.isfinite(value):
                raise InputError(f"{value!r} is not a finite number. Give an int, a Fraction or a complex.")
            value = from_float(complex(value))
        self._scale, self._factors, self._mantissa = value._scale, value._factors, value._mantissa

    @property
    def is_exact(self) -> bool:
        """False if floating point took part in computing this number."""
        return self._mantissa is None

    @property
    def log2_abs(self) -> float:
        """The base-2 logarithm of the modulus, also where a float would underflow; -inf for zero."""
        mantissa, exponent = to_float(self)
        return math.log2(abs(mantissa)) + exponent if self else -math.inf

    @property
    def real(self) -> Scalar:
        """The real part."""
        return (self + self.conjugate()) / 2

    @property
    def imag(self) -> Scalar:
        """The imaginary part."""
        return (self * from_roots([(-HALF_PI, 1)])).real

    def conjugate(self) -> Scalar:
        """The complex conjugate."""
        mantissa = None if self._mantissa is None else self._mantissa.conjugate()
        return _make(self._scale, tuple(map(cyclotomic.conjugate, self._factors)), mantissa)

    def __bool__(self) -> bool:
        return bool(self._scale)

    def __complex__(self) -> complex:
        return _shifted(*to_float(self)) + 0j

    def __float__(self) -> float:
        mantissa, exponent = self._real_float()
        return math.ldexp(mantissa, exponent)

    def _real_float(self) -> tuple[float, int]:
        mantissa, exponent = to_float(self)
        if abs(mantissa.imag) > _REAL_TOLERANCE * abs(mantissa):
            raise _NotRealError(f"{self} is not real. Use complex(), abs() or .real.")
        return mantissa.real, exponent

    def __abs__(self) -> float:
        mantissa, exponent = to_float(self)
        return math.ldexp(abs(mantissa), exponent)

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        value = complex(self)
        return np.array(value if value.imag else value.real, dtype=dtype)

    def __mul__(self, other: Number) -> Scalar:
        if type(other) is not Scalar:
            if not isinstance(other, numbers.Complex):
                return NotImplemented
            other = Scalar(other)
        if not (self.is_exact and other.is_exact):
            (a, m), (b, n) = to_float(self), to_float(other)
            return from_float(a * b, m + n)
        scale, factors = self._scale * other._scale, list(self._factors)
        for factor in other._factors:
            if factors and len(factors[-1]) * len(factor) <= _EAGER_PRODUCT_TERMS:
                product = _primitive(cyclotomic.multiply(factors.pop(), factor), scale)
                scale = product._scale
                factors += product._factors
            else:
                factors.append(factor)
        return _make(scale, tuple(factors) if scale else ())

    def __add__(self, other: Number) -> Scalar:
        if not isinstance(other, numbers.Complex):
            return NotImplemented
        other = Scalar(other)
        if not (self and other):
            total = self or other
            return total if self.is_exact and other.is_exact else inexact(total)
        left, right = exact_terms(self), exact_terms(other)
        if left is None or right is None:
            (a, m), (b, n) = to_float(self), to_float(other)
            top = max(m, n)
            return from_float(_shifted(a, m - top) + _shifted(b, n - top), top)
        ratio = left[0] / right[0]
        terms = [(angle, n * ratio.numerator) for angle, n in left[1].items()]
        terms += [(angle, n * ratio.denominator) for angle, n in right[1].items()]
        return from_roots(terms, right[0] / ratio.denominator)

    __rmul__ = __mul__
    __radd__ = __add__

    def __neg__(self) -> Scalar:
        return self * -1

    def __pos__(self) -> Scalar:
        return self

    def __sub__(self, other: Number) -> Scalar:
        return self + -other

    def __rsub__(self, other: Number) -> Scalar:
        return -self + other

    def __truediv__(self, other: Number) -> Scalar:
        return self * Scalar(other)._inverse() if isinstance(other, numbers.Complex) else NotImplemented

    def __rtruediv__(self, other: Number) -> Scalar:
        return self._inverse() * other

    def _inverse(self) -> Scalar:
        if not self:
            raise ZeroDivisionError("division by a zero Scalar")
        parts = [cyclotomic.cofactor_and_norm(factor, _MAX_EXACT_TERMS) for factor in self._factors]
        if not self.is_exact or None in parts:
            mantissa, exponent = to_float(self)
            return from_float(1 / mantissa, -exponent)
        inverses = (_primitive(cofactor, Fraction(1, norm)) for cofactor, norm in filter(None, parts))
        return math.prod(inverses, start=Scalar(1 / self._scale))

    def __pow__(self, power: float) -> Scalar:
        if not isinstance(power, numbers.Integral):
            mantissa, exponent = to_float(self)
            whole, rest = divmod(exponent * float(power), 1)
            return from_float(mantissa ** float(power) * 2**rest, int(whole))
        base, result = self if power >= 0 else self._inverse(), Scalar(1)
        for digit in bin(abs(int(power)))[2:]:
            result = result * result * (base if digit == "1" else 1)
        return result

    def _minus_exactly(self, other: Number) -> Scalar:
        """The difference, with each float taken as the rational number that it is."""
        return _rationalised(self) - _rationalised(Scalar(other))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, numbers.Complex):
            return NotImplemented
        if not isinstance(other, Scalar | numbers.Rational) and not cmath.isfinite(other):
            return False
        value = Scalar(other)  # type: ignore[arg-type]
        alike = (self._scale, self._factors, self._mantissa) == (
            value._scale,
            value._factors,
            value._mantissa,
        )
        return alike or not self._minus_exactly(value)

    def __hash__(self) -> int:
        scale, roots = exact_terms(_rationalised(self)) or (self._scale, cyclotomic.ONE)
        if roots.keys() == {0}:
            return hash(scale * roots[0])
        mantissa, exponent = cyclotomic.approximate(roots, rounded=True)
        scale *= _two_to(exponent)
        parts = [Fraction(part) * scale for part in (mantissa.real, mantissa.imag)]
        return hash(complex(*map(float, parts))) if _log2_floor(scale) < 1000 else 0

    def _sign_against(self, other: Number) -> float:
        if isinstance(other, float) and not math.isfinite(other):
            return -other
        self._real_float(), Scalar(other)._real_float()
        return to_float(self._minus_exactly(other).real)[0].real

    def __lt__(self, other: Number) -> bool:
        return self._sign_against(other) < 0

    def __le__(self, other: Number) -> bool:
        return self._sign_against(other) <= 0

    def __gt__(self, other: Number) -> bool:
        return self._sign_against(other) > 0

    def __ge__(self, other: Number) -> bool:
        return self._sign_against(other) >= 0

    def __str__(self) -> str:
        return render(self, scalar_text.PLAIN)

    def __repr__(self) -> str:
        return f"Scalar({self})"

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        value = complex(self)
        return format(value if value.imag else value.real, spec)

    def _repr_latex_(self) -> str:
        return f"${render(self, scalar_text.LATEX)}$"


numbers.Complex.register(Scalar)


class _NotRealError(InputError, TypeError):
    """Also a TypeError, which is what Python and NumPy expect of float() on a complex number."""


def _make(scale: Fraction, factors: tuple[Roots, ...], mantissa: complex | None = None) -> Scalar:
    scalar = object.__new__(Scalar)
    scalar._scale, scalar._factors, scalar._mantissa = scale, factors, mantissa
    return scalar


def _primitive(roots: Roots, scale: Fraction) -> Scalar:
    if roots.keys() == {0}:
        return _make(scale * roots[0], ())
    divisor = math.gcd(*roots.values())
    return _make(scale * divisor, ({angle: n // divisor for angle, n in roots.items()},))


def _rationalised(value: Scalar) -> Scalar:
    if value._mantissa is None:
        return value
    imaginary = from_roots([(HALF_PI, 1)], Fraction(value._mantissa.imag))
    return (imaginary + Fraction(value._mantissa.real)) * value._scale


def from_roots(terms: Iterable[tuple[Angle, int]], scale: Fraction = Fraction(1)) -> Scalar:
    """The exact number scale·Σ n·e^{i·angle}."""
    roots = cyclotomic.collect(terms)
    return Scalar(0) if not scale or cyclotomic.vanishes(roots) else _primitive(roots, scale)


def from_polar(sqrt2_power: int, angle: Angle = 0) -> Scalar:
    """The exact number √2^power·e^{i·angle}."""
    if not (sqrt2_power % 2 or angle % PI):
        scale = _two_to(sqrt2_power // 2)
        return _make(-scale if angle % TURN else scale, ())
    roots = cyclotomic.SQRT2 if sqrt2_power % 2 else cyclotomic.ONE
    return _primitive(cyclotomic.multiply(roots, {angle: 1}), _two_to(sqrt2_power // 2))


def from_float(mantissa: complex, exponent: int = 0) -> Scalar:
    """The inexact number mantissa·2^exponent."""
    if not mantissa:
        return _make(Fraction(0), (), 0j)
    size = math.frexp(max(abs(mantissa.real), abs(mantissa.imag)))[1]
    return _make(_two_to(exponent + size), (), _shifted(mantissa, -size))


def to_float(value: Scalar) -> tuple[complex, int]:
    """The number as mantissa·2^exponent, with a mantissa of moderate size."""
    if not value:
        return 0j, 0
    exponent = _log2_floor(value._scale)
    if value._mantissa is not None:
        return value._mantissa, exponent
    mantissa = complex(value._scale / _two_to(exponent))
    for factor in value._factors:
        part, shift = cyclotomic.approximate(factor)
        size = math.frexp(abs(mantissa * part))[1]
        mantissa, exponent = _shifted(mantissa * part, -size), exponent + shift + size
    return mantissa, exponent


def inexact(value: Scalar) -> Scalar:
    """The same number, marked as having met floating point."""
    return from_float(*to_float(value))


def exact_terms(value: Scalar) -> tuple[Fraction, Roots] | None:
    """The number multiplied out as scale·Σ n·e^{i·angle}; None if it is inexact or has too many terms."""
    if not value.is_exact:
        return None
    roots = value._factors[0] if value._factors else cyclotomic.ONE
    for factor in value._factors[1:]:
        if len(roots) * len(factor) > _MAX_EXACT_TERMS:
            return None
        roots = cyclotomic.multiply(roots, factor)
    return value._scale, roots


def squared_modulus(value: Scalar) -> Scalar:
    """|value|², exactly where the value is exact."""
    if not value.is_exact:
        mantissa, exponent = to_float(value)
        return from_float(complex(abs(mantissa) ** 2), 2 * exponent)
    parts = (_make(Fraction(1), (factor,)) for factor in value._factors)
    return math.prod((part * part.conjugate() for part in parts), start=Scalar(value._scale**2))


def render(value: Scalar, style: scalar_text.Style) -> str:
    """The number as plain text or LaTeX."""
    if value.is_exact:
        return scalar_text.exact_text(value._scale, value._factors, style)
    return scalar_text.float_text(*to_float(value), style)
