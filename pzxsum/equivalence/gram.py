"""What the inner products of two outputs say about the angle between them."""

import math
from dataclasses import dataclass
from functools import cached_property

from pzxsum.algebra.scalar import Scalar, exact_terms, squared_modulus

TRACED = "*"  # In a pattern, a wire on which the products are averaged over 0 and 1.
ONE = Scalar(1)

# What floating point may do to a product of unit vectors: far above anything measured.
EVALUATION_ROUNDING = 1e-9
_CONVERSION_ROUNDING = 1e-12
_MAX_SQUARED_TERMS = 1024
_SMALLEST = math.ulp(0.0)


def power_of_two(exponent: float) -> float:
    """Never rounded down to zero, so that an exact difference stays one."""
    return 0.0 if exponent == -math.inf else max(_SMALLEST, 2.0 ** min(exponent, 1000))


def _is_short(number: Scalar) -> bool:
    terms = exact_terms(number)
    return terms is not None and len(terms[1]) <= _MAX_SQUARED_TERMS


@dataclass(frozen=True)
class Gram:
    """⟨u|v⟩, ⟨u|u⟩ and ⟨v|v⟩ for the outputs u of a and v of b."""

    ab: Scalar
    aa: Scalar = ONE
    bb: Scalar = ONE

    @property
    def is_exact(self) -> bool:
        return self.ab.is_exact and self.aa.is_exact and self.bb.is_exact

    @cached_property
    def _log2_squared_sine(self) -> tuple[float, bool]:
        """The value, and whether it is free of cancellation. Zero is parallel only to zero."""
        if not (self.aa and self.bb):
            return 0 if self.aa or self.bb else -math.inf, self.is_exact
        norms = self.aa.log2_abs + self.bb.log2_abs
        rough = 1 - power_of_two(2 * self.ab.log2_abs - norms)
        if self.is_exact and rough < 1e-4 and _is_short(self.ab):
            gap = self.aa * self.bb - squared_modulus(self.ab)
            if gap.is_exact:
                return gap.log2_abs - norms, True
        return math.log2(rough) if rough > 0 else -math.inf, self.is_exact and rough >= 1e-4

    def log2_sine(self) -> float | None:
        """Of the angle between u and v, if it is known without rounding."""
        value, is_sharp = self._log2_squared_sine
        return value / 2 if is_sharp else None

    def separation(self, log2_norms: tuple[float, float] = (0, 0)) -> float:
        """A lower bound on the distance from u to every multiple of v, or the other way round.

        `log2_norms` are the squared lengths that count as 1. A vector that vanishes is far from all others.
        """
        shorter, longer = sorted((self.aa.log2_abs - log2_norms[0], self.bb.log2_abs - log2_norms[1]))
        value, is_sharp = self._log2_squared_sine
        length = longer if shorter == -math.inf else shorter
        if is_sharp:
            return power_of_two((value + length) / 2)
        rounding = _CONVERSION_ROUNDING if self.is_exact else EVALUATION_ROUNDING
        largest = max(0, longer, -min(log2_norms))
        return math.sqrt(max(0, power_of_two(value + length) - rounding * power_of_two(largest)))
