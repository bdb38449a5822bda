"""What counts as equivalent, and the verdict that follows from what a method has shown."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from typing import TypeAlias

from pzxsum.algebra.angles import PI, Angle, to_angle, to_phase
from pzxsum.algebra.numbers.rounding import ROUNDING, log2_sum, power_of_two
from pzxsum.algebra.scalar import (
    Scalar,
    difference,
    exact_terms,
    from_polar,
    inexact,
    is_surely_zero,
    log2_range,
    split_common,
    squared_modulus,
    to_float,
)
from pzxsum.equivalence.verdict import Verdict

ONE = Scalar(1)
SCALAR_ADVICE = "To ignore a global factor, pass up_to_scalar=True."

_MARGIN = 1 + 1e-6  # The bounds themselves are added up in floating point.
_GUESSED_DENOMINATOR = 10**6
_BLUR_OF_ZERO = 1  # Rounding that can move a map by its own size may be all that keeps it from zero.


def _float_phase(top: Scalar, bottom: Scalar) -> float:
    return cmath.phase(to_float(top)[0] / to_float(bottom)[0] + 0j) / math.pi


def _angle_of_root(value: Scalar) -> Angle | None:
    """For a number that is written as one root of unity."""
    terms = exact_terms(value)
    if terms is None or len(terms[1]) != 1:
        return None
    scale, ((angle, coefficient),) = terms[0], terms[1].items()
    return {1: angle, -1: angle + PI}.get(coefficient * scale.numerator) if scale.denominator == 1 else None


def _exact_phase(top: Scalar, bottom: Scalar) -> Fraction | float:
    """The phase of a quotient of modulus 1. It need not be a fraction."""
    if (angle := _angle_of_root(top / bottom)) is not None:
        return to_phase(angle)
    phase = _float_phase(top, bottom)
    guess = to_angle(Fraction(phase).limit_denominator(_GUESSED_DENOMINATOR))
    return to_phase(guess) if is_surely_zero(difference(top, bottom * from_polar(0, guess))) else phase


def _gaps(top: Scalar, bottom: Scalar) -> list[tuple[float, float]]:
    """For f = top/bottom, a lower and an upper bound on ||f| - 1|, and the same on |f - 1|."""
    above, below = log2_range(top), log2_range(bottom)
    squares = difference(squared_modulus(top), squared_modulus(bottom))
    scale = [own + log2_sum(own, other) for own, other in zip(below, above, strict=True)]
    return [
        (power_of_two(low - most), power_of_two(high - least) if least > -math.inf else math.inf)
        for (low, high), (least, most) in (
            (log2_range(squares), scale),
            (log2_range(difference(top, bottom)), below),
        )
    ]


def factor_text(top: Scalar, bottom: Scalar, is_exact: bool) -> str:
    return f"({top / bottom if is_exact else inexact(top) / inexact(bottom)})·a"


def _proof_of_equivalence(method: str, distance: float | None) -> str:
    if distance is None:
        return f"Proved by {method}."
    digits = Context(prec=2, rounding=ROUND_CEILING).create_decimal(max(distance, ROUNDING))
    return f"Proved by {method}. The distance is at most {float(digits):.1e}."


@dataclass(frozen=True)
class Unwitnessed:
    """A proof of difference that still lacks its counterexample."""

    verdict: Verdict


Outcome: TypeAlias = Verdict | Unwitnessed | None


def with_inputs(outcome: Outcome, qubits: Iterable[int], width: int) -> Outcome:
    """With its counterexample moved onto these qubits, and 0 on the others."""
    if not isinstance(outcome, Verdict) or outcome.counterexample is None:
        return outcome
    characters = dict(zip(qubits, outcome.counterexample, strict=True))
    return replace(outcome, counterexample="".join([characters.get(qubit, "0") for qubit in range(width)]))


@dataclass(frozen=True)
class Criterion:
    is_exact: bool  # Both sources are.
    tolerance: float
    up_to_global_phase: bool
    blur: float = 0  # How far the rounding of their own angles and factors may have moved the sources.
    up_to_scalar: bool = False  # Distances are then between the two maps scaled to the same size.

    def allows(self, distance: float) -> bool:
        """Whether this upper bound proves equivalence."""
        return bool(distance * _MARGIN <= self.tolerance)

    def refuting_distance(self, error: float) -> float:
        """What a lower bound must be above, if it is for maps within `error` of the two."""
        return (self.tolerance + self.blur + error) * _MARGIN

    def turned(self, top: Scalar, error: float, method: str) -> Verdict | None:
        """As `proportional`, and far quicker for the usual factor, which is a root of unity."""
        angle = _angle_of_root(top)
        if angle is None or (angle and not self.up_to_global_phase) or not self.allows(error):
            return self.proportional(top, error, method)
        is_exact = self.is_exact and not error
        phase = to_phase(angle) if is_exact else float(to_phase(angle))
        reason = _proof_of_equivalence(method, None if is_exact else error)
        return Verdict(equivalent=True, is_exact=is_exact, global_phase=phase, reason=reason)

    def _excuses(self, top: Scalar, bottom: Scalar) -> bool:
        """Whether the factor top/bottom is no difference. One that may be zero or infinite is not excused."""
        if not self.up_to_scalar or self.blur >= _BLUR_OF_ZERO:
            return False
        return all(log2_range(part)[0] > -math.inf for part in (top, bottom))

    def proportional(self, top: Scalar, error: float, method: str, bottom: Scalar = ONE) -> Verdict | None:
        """The verdict if b is within `error` of a·top/bottom; None if that does not settle it."""
        if not self.allows(error):
            return None
        _, top, bottom = split_common(top, bottom)
        stretch, gap = _gaps(top, bottom)
        low, high = stretch if self.up_to_global_phase else gap
        if self.up_to_scalar:
            low, high = 0, 0 if self._excuses(top, bottom) else high
        is_equivalent = self.allows(high + error)
        if not is_equivalent and low <= self.refuting_distance(error * (1 + low)):
            return None
        is_unrounded = self.is_exact and top.is_exact and bottom.is_exact and not error
        phase: Fraction | float | None = None
        if is_unrounded and not stretch[1]:
            phase = _exact_phase(top, bottom)
        elif self.allows(stretch[1]):
            phase = _float_phase(top, bottom)
        is_exact = is_unrounded and not (is_equivalent and high)
        if is_equivalent:
            reason = _proof_of_equivalence(method, None if is_exact else high + error)
            if self.up_to_scalar and phase is None:
                reason += f" Up to a global factor: b = {factor_text(top, bottom, is_exact)}."
        elif phase is None:
            factor = factor_text(top, bottom, is_exact)
            reason = f"Only a global factor differs: b = {factor}. Proved by {method}. {SCALAR_ADVICE}"
        else:
            reason = f"Only the global phase differs. Proved by {method}."
        return Verdict(equivalent=is_equivalent, is_exact=is_exact, global_phase=phase, reason=reason)

    def refuted(self, method: str, counterexample: str | None, is_exact: bool) -> Verdict:
        is_exact &= self.is_exact
        reason = f"Proved by {method}."
        return Verdict(equivalent=False, is_exact=is_exact, counterexample=counterexample, reason=reason)

    def different(self, method: str, counterexample: str | None, is_exact: bool) -> Verdict | Unwitnessed:
        verdict = self.refuted(method, counterexample, is_exact)
        return Unwitnessed(verdict) if counterexample is None else verdict
