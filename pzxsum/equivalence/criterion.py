"""What counts as equivalent, and the verdict that follows from what a method has shown."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from pzxsum.algebra.angles import PI, to_angle, to_phase
from pzxsum.algebra.scalar import Scalar, exact_terms, from_polar, squared_modulus, to_float
from pzxsum.equivalence.verdict import Verdict

_ONE = Scalar(1)
_SCALAR_ROUNDING = 2e-15
_GUESSED_DENOMINATOR = 10**6


def _float_phase(number: Scalar) -> float:
    return cmath.phase(to_float(number)[0] + 0j) / math.pi


def _exact_phase(top: Scalar, bottom: Scalar) -> Fraction | float:
    """The phase of a quotient of modulus 1. It need not be a fraction."""
    terms = exact_terms(top / bottom)
    if terms is not None and len(terms[1]) == 1:
        ((angle, coefficient),) = terms[1].items()
        return to_phase(angle if coefficient * terms[0] > 0 else angle + PI)
    phase = _float_phase(top / bottom)
    guess = to_angle(Fraction(phase).limit_denominator(_GUESSED_DENOMINATOR))
    return to_phase(guess) if top == bottom * from_polar(0, guess) else phase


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
    is_exact: bool
    tolerance: float  # Zero if exact.
    up_to_global_phase: bool

    def proportional(self, top: Scalar, error: float, method: str, bottom: Scalar = _ONE) -> Verdict | None:
        """The verdict if b is within `error` of a·top/bottom; None if that does not settle it."""
        if error > self.tolerance or (self.is_exact and not (top.is_exact and bottom.is_exact)):
            return None
        factor = top / bottom
        phase: Fraction | float | None
        if self.is_exact:
            phase = _exact_phase(top, bottom) if squared_modulus(top) == squared_modulus(bottom) else None
            is_equivalent = phase is not None and (self.up_to_global_phase or top == bottom)
            bound = ""
        else:
            value = complex(factor) if factor.log2_abs < 1 else 2
            stretch = abs(abs(value) - 1)
            gap = stretch if self.up_to_global_phase else abs(value - 1)
            is_equivalent = gap + error <= self.tolerance + _SCALAR_ROUNDING
            if not is_equivalent and gap - error <= self.tolerance + _SCALAR_ROUNDING:
                return None
            phase = _float_phase(factor) if stretch <= self.tolerance + _SCALAR_ROUNDING else None
            bound = f" The distance is at most {max(gap + error, _SCALAR_ROUNDING):.1e}."
        if is_equivalent:
            reason = f"Proved by {method}.{bound}"
        elif phase is None:
            reason = f"Only a global factor differs: b = ({factor})·a. Proved by {method}."
        else:
            reason = f"Only the global phase differs. Proved by {method}."
        return Verdict(equivalent=is_equivalent, is_exact=self.is_exact, global_phase=phase, reason=reason)

    def refuted(self, method: str, counterexample: str | None, is_exact: bool) -> Verdict:
        is_exact &= self.is_exact
        reason = f"Proved by {method}."
        return Verdict(equivalent=False, is_exact=is_exact, counterexample=counterexample, reason=reason)

    def different(self, method: str, counterexample: str | None, is_exact: bool) -> Verdict | Unwitnessed:
        verdict = self.refuted(method, counterexample, is_exact)
        return Unwitnessed(verdict) if counterexample is None else verdict
