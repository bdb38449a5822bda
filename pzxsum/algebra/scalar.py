"""Complex numbers that stay exact where they can, and never underflow."""

from __future__ import annotations

import cmath
import math
import numbers
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from pzxsum.algebra.angles import HALF_PI, PI, TURN, Angle
from pzxsum.algebra.numbers import approximation, cyclotomic, galois, scalar_text
from pzxsum.algebra.numbers.cyclotomic import Roots
from pzxsum.algebra.numbers.rounding import NO_ERROR, Rounded, log2, shifted
from pzxsum.errors import BudgetError, InputError

Number: TypeAlias = "Scalar | complex | Fraction"

# Π(1 + e^{iθ}) over n angles has 2^n terms, so long products stay factored until they are added.
_EAGER_PRODUCT_TERMS = 256
_MAX_EXACT_TERMS = 1 << 20
_REAL_TOLERANCE = 1e-9
_FIRST_BITS, _MAX_BITS, _MAX_TERM_BITS = 128, 8192, 1 << 21  # For telling two long products apart.
_TOO_LONG_TO_COMPARE = (
    "These exact numbers are too close to tell apart, and have too many terms to multiply out. "
    "Compare complex(a) with complex(b) within a tolerance."
)
_KNOWN_BITS = 20  # A rounded difference is good enough once so many of its bits are sure.


def _two_to(exponent: int) -> Fraction:
    return Fraction(1 << exponent) if exponent >= 0 else Fraction(1, 1 << -exponent)


def _log2_floor(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length()


class Scalar:
    """A complex number: exactly, a rational combination of roots of unity; or else a float of any size.

    It does arithmetic and compares like a number. Integers and fractions are exact, and anything
    that has met a float is not. A comparison is never rounded: one that cannot be made raises `BudgetError`.

    >>> tiny = Scalar(Fraction(1, 2)) ** 5000
    >>> tiny.log2_abs, tiny.is_exact, tiny > 0
    (-5000.0, True, True)
    >>> print(Scalar(3) / 4, (Scalar(3) * 0.25).is_exact)
    3/4 False
    """

    __slots__ = ("_error", "_factors", "_mantissa", "_scale")
    __array_priority__ = 100
    _scale: Fraction
    _factors: tuple[Roots, ...]  # None of them is zero.
    _mantissa: complex | None  # Set for an inexact number, whose scale is a power of two, or zero.
    _error: float  # log2 of a bound on what rounding has added up to. A user's float is taken as it is.

    def __init__(self, value: Number = 0) -> None:
        if isinstance(value, numbers.Rational):
            scale = Fraction(int(value.numerator), int(value.denominator))
            self._scale, self._factors, self._mantissa, self._error = scale, (), None, NO_ERROR
            return
        if not isinstance(value, Scalar):
            if not isinstance(value, numbers.Complex) or not cmath.isfinite(value):
                raise InputError(f"{value!r} is not a finite number. Give an int, a Fraction or a complex.")
            value = from_float(complex(value))
        self._scale, self._factors, self._mantissa = value._scale, value._factors, value._mantissa
        self._error = value._error

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        for name, value in {"_error": NO_ERROR, **state[1]}.items():  # Older pickles have no bound.
            setattr(self, name, value)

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
        return _make(self._scale, tuple(map(cyclotomic.conjugate, self._factors)), mantissa, self._error)

    def __bool__(self) -> bool:
        return bool(self._scale)

    def __complex__(self) -> complex:
        return shifted(*to_float(self)) + 0j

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
            return from_float(*_rounded(self).times(_rounded(other)))
        scale, factors = self._scale * other._scale, list(self._factors)
        for factor in other._factors:
            # Only the first factor grows, so that the others can be recognised in another product.
            if factors and len(factors[0]) * len(factor) <= max(_EAGER_PRODUCT_TERMS, len(factors[0])):
                product = _primitive(cyclotomic.multiply(factors[0], factor), scale)
                scale, factors[:1] = product._scale, product._factors
            else:
                factors.append(factor)
        return _make(scale, tuple(factors) if scale else ())

    def __add__(self, other: Number) -> Scalar:
        if not isinstance(other, numbers.Complex):
            return NotImplemented
        other = Scalar(other)
        if not (self.is_exact and other.is_exact):
            return _rounded_sum(self, other)
        if not (self and other):
            return self or other
        if not _has_long_product(self, other):
            return _multiplied_out_sum(self, other)
        common, left, right = split_common(self, other)
        return common * _multiplied_out_sum(left, right)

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
        if not isinstance(other, numbers.Complex):
            return NotImplemented
        _, top, bottom = split_common(self, Scalar(other))
        if bottom and not top and bottom.is_exact and top.is_exact:
            return top
        return _without_relations(top * (bottom if top.is_exact else inexact(bottom))._inverse())

    def __rtruediv__(self, other: Number) -> Scalar:
        return Scalar(other) / self if isinstance(other, numbers.Complex) else NotImplemented

    def _inverse(self) -> Scalar:
        if not self:
            raise ZeroDivisionError("division by a zero Scalar")
        if not self.is_exact:
            return from_float(*_rounded(self).reciprocal())
        result = Scalar(1 / self._scale)
        for factor in self._factors:
            if (found := galois.cofactor_and_norm(factor, _MAX_EXACT_TERMS)) is None:
                return inexact(self)._inverse()
            result *= _primitive(found[0], Fraction(1, found[1]))
        return result

    def __pow__(self, power: float) -> Scalar:
        if not isinstance(power, numbers.Real | Scalar):
            return NotImplemented
        if not isinstance(power, numbers.Integral):
            if not math.isfinite(power):
                raise InputError(f"The power {power} is not finite. Give a real number.")
            mantissa, exponent = to_float(self)
            whole, rest = divmod(exponent * float(power), 1)
            return from_float(mantissa ** float(power) * 2**rest, int(whole))
        base, result = self if power >= 0 else self._inverse(), Scalar(1)
        for digit in bin(abs(int(power)))[2:]:
            result = result * result * (base if digit == "1" else 1)
        return result

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, numbers.Complex):
            return NotImplemented
        if not isinstance(other, Scalar | numbers.Rational) and not cmath.isfinite(other):
            return False
        value = Scalar(other)  # type: ignore[arg-type]
        if (self._scale, self._factors, self._mantissa) == (value._scale, value._factors, value._mantissa):
            return True
        return not _sure_difference(self, value)

    def __hash__(self) -> int:
        value = as_stored(self)
        if not value._factors:
            return hash(value._scale)
        mantissa, exponent, _ = approximation.nearest((value._scale, value._factors))
        terms = None if mantissa.imag else exact_terms(value)
        if terms is not None and (whole := galois.integer_value(terms[1])) is not None:
            return hash(terms[0] * whole)
        return hash(shifted(mantissa, exponent)) if exponent < 1000 else 0

    def _sign_against(self, other: Number) -> float:
        if isinstance(other, float) and not math.isfinite(other):
            return -other
        self._real_float(), Scalar(other)._real_float()
        gap = _sure_difference(self, Scalar(other))
        mantissa, exponent, error = _rounded(gap)
        if log2(abs(mantissa.real)) + exponent > error:
            return mantissa.real
        # The two differ in little but their slight imaginary parts.
        exact_gap = as_stored(self) - as_stored(Scalar(other))
        if not exact_gap.is_exact:
            raise BudgetError(_TOO_LONG_TO_COMPARE)
        return to_float(_sure_difference(exact_gap, -exact_gap.conjugate()))[0].real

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


def _make(
    scale: Fraction, factors: tuple[Roots, ...], mantissa: complex | None = None, error: float = NO_ERROR
) -> Scalar:
    scalar = object.__new__(Scalar)
    scalar._scale, scalar._factors, scalar._mantissa, scalar._error = scale, factors, mantissa, error
    return scalar


def _primitive(roots: Roots, scale: Fraction) -> Scalar:
    if roots.keys() == {0}:
        return _make(scale * roots[0], ())
    divisor = math.gcd(*roots.values())
    return _make(scale * divisor, ({angle: n // divisor for angle, n in roots.items()},))


def _without_relations(value: Scalar) -> Scalar:
    """Roots of odd order can add up to a rational number, which a quotient of them often is."""
    if len(value._factors) != 1 or cyclotomic.is_dyadic(value._factors[0]):
        return value
    whole = galois.integer_value(value._factors[0])
    return value if whole is None else Scalar(value._scale * whole)


def _has_long_product(a: Scalar, b: Scalar) -> bool:
    return len(a._factors) > 1 or len(b._factors) > 1


def _rounded(value: Scalar) -> Rounded:
    if not value:
        return Rounded(0j, 0, value._error)
    if value._mantissa is None:
        return approximation.approximate((value._scale, value._factors))
    return Rounded(value._mantissa, _log2_floor(value._scale), value._error)


def _rounded_sum(a: Scalar, b: Scalar) -> Scalar:
    return from_float(*_rounded(a).plus(_rounded(b)))


def _multiplied_out_sum(a: Scalar, b: Scalar) -> Scalar:
    if (left := exact_terms(a)) is None or (right := exact_terms(b)) is None:
        return _rounded_sum(a, b)
    ratio = left[0] / right[0]
    terms = [(angle, n * ratio.numerator) for angle, n in left[1].items()]
    terms += [(angle, n * ratio.denominator) for angle, n in right[1].items()]
    return from_roots(terms, right[0] / ratio.denominator)


def _is_well_known(value: Scalar) -> bool:
    return value.is_exact or value._error < value.log2_abs - _KNOWN_BITS


def difference(a: Scalar, b: Scalar) -> Scalar:
    """a - b, where for exact numbers rounding swamps the result only as a last resort."""
    if not (a.is_exact and b.is_exact and a and b and _has_long_product(a, b)):
        return a - b
    common, a, b = split_common(a, b)
    if not _has_long_product(a, b):
        return common * (a - b)
    gap, bits = _rounded_sum(a, -b), _FIRST_BITS
    terms = sum(map(len, a._factors + b._factors))
    while not _is_well_known(gap) and bits <= max(_FIRST_BITS, min(_MAX_BITS, _MAX_TERM_BITS // terms)):
        gap = from_float(
            *approximation.precise_difference((a._scale, a._factors), (b._scale, b._factors), bits)
        )
        if bits == _FIRST_BITS and not _is_well_known(gap):
            gap = _multiplied_out_sum(a, -b)
        bits *= 8
    return common * gap


def _sure_difference(a: Scalar, b: Scalar) -> Scalar:
    """Zero only if the two are equal, with each float taken as the rational number that it is."""
    gap = difference(as_stored(a), as_stored(b))
    if not _is_well_known(gap):
        raise BudgetError(_TOO_LONG_TO_COMPARE)
    return gap


def split_common(a: Scalar, b: Scalar) -> tuple[Scalar, Scalar, Scalar]:
    """A number c, and a/c and b/c, where c has the factors that the two share as they are written."""
    if not (a._factors and b._factors):
        return Scalar(1), a, b
    common, left, right, angle = cyclotomic.common_factors(a._factors, b._factors)
    rest = _make(b._scale, tuple(right)) * from_polar(0, angle)
    return _make(Fraction(1), tuple(common)), _make(a._scale, tuple(left)), rest


def as_stored(value: Scalar) -> Scalar:
    """The exact number that a scalar holds, whatever rounding led to it."""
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


def from_float(mantissa: complex, exponent: int = 0, log2_error: float = NO_ERROR) -> Scalar:
    """The inexact number mantissa·2^exponent, which is within 2^log2_error of what it stands for."""
    if not mantissa:
        return _make(Fraction(0), (), 0j, log2_error)
    size = math.frexp(max(abs(mantissa.real), abs(mantissa.imag)))[1]
    return _make(_two_to(exponent + size), (), shifted(mantissa, -size), log2_error)


def to_float(value: Scalar) -> tuple[complex, int]:
    """The number as mantissa·2^exponent, with a mantissa of moderate size."""
    return _rounded(value)[:2]


def inexact(value: Scalar) -> Scalar:
    """The same number, marked as having met floating point."""
    return from_float(*_rounded(value))


def log2_error(value: Scalar) -> float:
    """log2 of a bound on the distance to what exact arithmetic would have given."""
    return value._error


def log2_range(value: Scalar) -> tuple[float, float]:
    """log2 of a lower and of an upper bound on the modulus."""
    return _rounded(value).size_range()


def is_surely_zero(value: Scalar) -> bool:
    return not value and value._error == NO_ERROR


def exact_terms(value: Scalar) -> tuple[Fraction, Roots] | None:
    """The number multiplied out as scale·Σ n·e^{i·angle}; None if it is inexact or has too many terms."""
    roots = cyclotomic.product(value._factors, _MAX_EXACT_TERMS) if value.is_exact else None
    return None if roots is None else (value._scale, roots)


def squared_modulus(value: Scalar) -> Scalar:
    """|value|², exactly where the value is exact."""
    if not value.is_exact:
        mantissa, exponent, error = _rounded(value * value.conjugate())
        return from_float(complex(mantissa.real), exponent, error)
    parts = (_make(Fraction(1), (factor,)) for factor in value._factors)
    return math.prod((part * part.conjugate() for part in parts), start=Scalar(value._scale**2))


def render(value: Scalar, style: scalar_text.Style) -> str:
    """The number as plain text or LaTeX."""
    if value.is_exact:
        return scalar_text.exact_text(value._scale, value._factors, style)
    return scalar_text.float_text(*to_float(value), style)
