"""Gates for a unitary sum, from the sum alone: several methods on several forms of it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from pyzx.circuit.gates import Gate

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.errors import NotUnitaryError
from pzxsum.pathsum import PathSum
from pzxsum.synthesis.counting import counts_of
from pzxsum.synthesis.extraction.factoring.permutations import permutation_gates
from pzxsum.synthesis.extraction.factoring.undoing import StraightLine
from pzxsum.synthesis.extraction.factoring.wide_gates import narrowed
from pzxsum.synthesis.extraction.forms import (
    cancelled,
    expanded,
    may_hide_toffolis,
    product_count,
    working_sum,
)
from pzxsum.synthesis.extraction.peeling.both_ends import Peeled, peel_both_ends
from pzxsum.synthesis.extraction.quota import THOROUGH, Quota, attempt
from pzxsum.synthesis.extraction.straight_lines import take_straight_line
from pzxsum.synthesis.tidying import tidied_gates

_WINDOWS = (0, 100, 2000)


class Found(NamedTuple):
    """A sum as `factor` times the gates."""

    gates: list[Gate]
    factor: Scalar


def tidy(gates: list[Gate], qubits: int, budget: Budget) -> list[Gate]:
    """The same matrix, in the form that is handed out."""
    return tidied_gates(narrowed(gates, qubits), qubits, budget)


def _peeled(ps: PathSum, side: int, is_forceful: bool, quota: Quota) -> Found | None:
    first, core, last, is_complete = peel_both_ends(ps, quota, side, is_forceful)
    return Found([*first, *last], core.scalar) if is_complete else None


def _classical_parts(ps: PathSum, quota: Quota) -> tuple[Found, StraightLine] | None:
    """A diagonal gate, and the reversible program that follows it."""
    work = working_sum(ps, quota)
    if (program := take_straight_line(work, quota)) is None:
        return None
    diagonal = _peeled(work.frozen(), 0, False, quota)
    return None if diagonal is None else (diagonal, program)


def _factored(diagonal: Found, program: StraightLine, window: int, quota: Quota) -> Found | None:
    gates = permutation_gates(program, window, quota)
    return None if gates is None else Found([*diagonal.gates, *gates], diagonal.factor)


def _attempts(ps: PathSum, steps: int, budget: Budget) -> Iterator[Found | None]:
    tried = partial(attempt, steps=steps, budget=budget)
    forms, plain = [ps], tried(partial(expanded, ps)) if may_hide_toffolis(ps) else None
    for form in () if plain is None else (plain, tried(partial(cancelled, plain))):
        if form is not None and product_count(form) < product_count(forms[-1]):
            forms.append(form)
    # Following the flow of a long circuit is no search, but takes many steps.
    yield attempt(partial(_peeled, ps, 0, False), THOROUGH, budget)
    if plain is None:
        return
    for side in range(2):
        yield tried(partial(_peeled, forms[-1], side, True))
    if parts := tried(partial(_classical_parts, plain)):
        for window in _WINDOWS:
            yield tried(partial(_factored, *parts, window))


def candidates(ps: PathSum, steps: int, budget: Budget) -> list[Found]:
    """What each method finds within so many steps, unchecked. Raises NotUnitaryError if one shows that."""
    return [found for found in _attempts(ps, steps, budget) if found is not None]


def peeled_at_any_cost(ps: PathSum, budget: Budget) -> Peeled:
    """For when there is no candidate."""
    return peel_both_ends(ps, Quota(THOROUGH, budget, must_finish=True), 0, True)


def found_gates(ps: PathSum, budget: Budget) -> list[Gate] | None:
    """Unchecked gates with the sum's matrix up to a global phase, or None if none are found."""
    with suppress(NotUnitaryError):
        options = [found.gates for found in candidates(ps, THOROUGH, budget)]
        if not options and (peeled := peeled_at_any_cost(ps, budget)).is_complete:
            options = [[*peeled.first, *peeled.last]]
        return min((tidy(gates, len(ps.inputs), budget) for gates in options), key=counts_of, default=None)
    return None
