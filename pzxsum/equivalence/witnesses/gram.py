"""What the inner products of two outputs say about the angle between them."""

import math
from dataclasses import dataclass
from functools import cached_property

from pzxsum.algebra.numbers.rounding import power_of_two
from pzxsum.algebra.scalar import Scalar, difference, is_surely_zero, log2_range, squared_modulus
from pzxsum.equivalence.problem.criterion import ONE

TRACED = "*"  # In a pattern, a wire on which the products are averaged over 0 and 1.

_LOG2_FINE_SINE = -15
_LOG_4 = math.log(4)
_CLEAR_RATIO = 1000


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
    def log2_sine(self) -> tuple[float, float]:
        """A lower and an upper bound for the angle between u and v. Zero is parallel only to zero."""
        if self.aa is ONE and self.bb is ONE:
            most, least = (-math.expm1(_LOG_4 * min(size, 0)) for size in log2_range(self.ab))
            if least > _CLEAR_RATIO * (most - least):  # Floats show the angle well, and far sooner.
                return math.log2(least) / 2, math.log2(most) / 2
        if is_surely_zero(self.aa) or is_surely_zero(self.bb):
            low, high = log2_range(self.aa + self.bb)
            return 0 if low > -math.inf else low, 0 if high > -math.inf else high
        norms = self.aa * self.bb
        (least, most), (low, high) = (
            log2_range(norms),
            log2_range(difference(norms, squared_modulus(self.ab))),
        )
        if least == -math.inf:
            return -math.inf, 0
        return (low - most) / 2, min(0, (high - least) / 2)

    @property
    def is_vague(self) -> bool:
        """Whether more digits might show an angle that these hide."""
        low, high = self.log2_sine
        return not self.is_exact and high > max(low + 1, _LOG2_FINE_SINE)

    def separation(self, log2_norms: tuple[float, float] = (0, 0)) -> float:
        """A lower bound on the distance from u to every multiple of v, or the other way round.

        `log2_norms` bound the squared lengths that count as 1. A vector that vanishes is far from all others.
        """
        squares = zip((self.aa, self.bb), log2_norms, strict=True)
        lengths = [log2_range(square)[0] - norm for square, norm in squares if not is_surely_zero(square)]
        return power_of_two(self.log2_sine[0] + min(lengths, default=0) / 2)
