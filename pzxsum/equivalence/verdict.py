"""The answer of `verify`."""

from dataclasses import dataclass
from fractions import Fraction

from pzxsum.errors import BudgetError


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """Whether two sources `a` and `b` are equivalent, and how that is known.

    Attributes:
        equivalent: True or False once proved; None for undecided.
        is_exact: Both sources are exact, and the proof rests on no rounded value. If they are equivalent, it
            also needed no tolerance.
        global_phase: The φ with b = e^{iπφ}·a, above -1 and at most 1, if there is one.
        permutation: Output i of `a` is output `permutation[i]` of `b`. Only with `up_to_permutation`,
            or where final measurements put the outputs in another order.
        counterexample: An input over `0 1 +`, qubit 0 first, on which the outputs are different states.
        reason: The method of proof, or what was tried.

    In a condition a verdict stands for `equivalent`, except that an undecided one raises `BudgetError`.

    >>> verdict = Verdict(equivalent=False, is_exact=True, counterexample="+0", reason="Found by rewriting.")
    >>> bool(verdict)
    False
    >>> print(verdict)
    different (exact), on the input +0. Found by rewriting.
    """

    equivalent: bool | None
    is_exact: bool = False
    global_phase: Fraction | float | None = None
    permutation: tuple[int, ...] | None = None
    counterexample: str | None = None
    reason: str

    def __bool__(self) -> bool:
        if self.equivalent is None:
            raise BudgetError(f"An undecided verdict is neither true nor false. {self.reason}")
        return self.equivalent

    def __str__(self) -> str:
        if self.equivalent is None:
            return f"undecided. {self.reason}"
        parts = [f"{'equivalent' if self else 'different'} ({'exact' if self.is_exact else 'not exact'})"]
        if self.global_phase:
            phase = self.global_phase
            parts.append(f"with global phase {phase if isinstance(phase, Fraction) else f'{phase:.9g}'}·π")
        if self.permutation is not None:
            parts.append(f"under the permutation {self.permutation}")
        if self.counterexample:
            parts.append(f"on the input {self.counterexample}")
        return f"{', '.join(parts)}. {self.reason}"
