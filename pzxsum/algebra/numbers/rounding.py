"""What one step in floating point can lose. Every error bound in the package is built from these.

The bounds hold for any order of summation, with or without fused multiplication. They take the C library's
sine and cosine to be right to one unit in the last place. Errors that may underflow are held as logarithms.
"""

import math
from typing import NamedTuple

# Half a unit in the last place. The spare hundredth covers products of errors, and rounding in the bounds.
ROUNDING = 1.01 * 2.0**-53
UNIT_ROUNDING = 5 * ROUNDING  # Of `angles.unit`, in either part and relative to it.
PRODUCT_ROUNDING = math.sqrt(5) * ROUNDING  # Of two complex numbers, relative to the result.
NO_ERROR = -math.inf

_SMALLEST = math.ulp(0.0)
_LOG2_ROUNDING, _LOG2_PRODUCT_ROUNDING = math.log2(ROUNDING), math.log2(PRODUCT_ROUNDING)


def dot_rounding(terms: float) -> float:
    """Of Σ a·b over so many complex pairs, relative to Σ |a|·|b|."""
    return math.sqrt(2) * (terms + 2) * ROUNDING


def log2(value: float) -> float:
    return math.log2(value) if value > 0 else -math.inf


def log2_sum(*logarithms: float) -> float:
    """log2 Σ 2^x."""
    top = max(logarithms)
    return top + math.log2(sum([2.0 ** (x - top) for x in logarithms])) if math.isfinite(top) else top


def log2_difference(larger: float, smaller: float) -> float:
    """log2(2^larger - 2^smaller), and -inf where that is not positive."""
    return larger + log2(1 - 2.0 ** (smaller - larger)) if larger > smaller else -math.inf


def power_of_two(exponent: float) -> float:
    """Never rounded down to zero, so that an exact difference stays one."""
    return 0.0 if exponent == -math.inf else max(_SMALLEST, 2.0 ** min(exponent, 1000))


def shifted(value: complex, exponent: int) -> complex:
    return complex(math.ldexp(value.real, exponent), math.ldexp(value.imag, exponent))


class Rounded(NamedTuple):
    """mantissa·2^exponent, which is within 2^error of the number that it stands for."""

    mantissa: complex
    exponent: int
    error: float

    @property
    def size(self) -> float:
        return log2(abs(self.mantissa)) + self.exponent

    def times(self, other: "Rounded") -> "Rounded":
        (a, m, d), (b, n, e), left, right = self, other, self.size, other.size
        if math.inf in (d, e):
            return Rounded(a * b, m + n, math.inf)
        return Rounded(
            a * b, m + n, log2_sum(left + right + _LOG2_PRODUCT_ROUNDING, left + e, right + d, d + e)
        )

    def plus(self, other: "Rounded") -> "Rounded":
        (a, m, d), (b, n, e) = self, other
        if not (a and b):
            return Rounded(a or b, m if a else n, log2_sum(d, e))
        top = max(m, n)
        total = shifted(a, m - top) + shifted(b, n - top)
        underflow = top - 1070
        return Rounded(total, top, log2_sum(d, e, log2(abs(total)) + top + _LOG2_ROUNDING, underflow))

    def reciprocal(self) -> "Rounded":
        """1/(x + e) is within |e|/(|x| - |e|) of 1/x, relative to that."""
        relative = log2_sum(self.error - log2_difference(self.size, self.error), _LOG2_ROUNDING + 3)
        return Rounded(1 / self.mantissa, -self.exponent, relative - self.size)

    def size_range(self) -> tuple[float, float]:
        """log2 of a lower and of an upper bound on the modulus. The logarithms round too."""
        size = self.size
        error = log2_sum(self.error, size + _LOG2_ROUNDING + math.log2(8 + 2 * abs(self.exponent)))
        return log2_difference(size, error), log2_sum(size, error)
