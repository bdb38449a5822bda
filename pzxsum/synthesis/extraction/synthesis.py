"""Gates for a unitary sum, from the sum alone: several methods on several forms of it."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pyzx.circuit.gates import Gate

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.pathsum import PathSum
from pzxsum.synthesis.counting import GateCounts, counts_of
from pzxsum.synthesis.extraction.factoring.evaluating import without_steps
from pzxsum.synthesis.extraction.factoring.permutations import InPlace, undone
from pzxsum.synthesis.extraction.factoring.undoing import StraightLine
from pzxsum.synthesis.extraction.factoring.wide_gates import narrowed
from pzxsum.synthesis.extraction.forms import (
    cancelled,
    expanded,
    is_large,
    may_hide_toffolis,
    product_count,
    working_sum,
)
from pzxsum.synthesis.extraction.peeling.both_ends import peel_both_ends
from pzxsum.synthesis.extraction.quota import THOROUGH, Quota, attempt
from pzxsum.synthesis.extraction.straight_lines import take_straight_line
from pzxsum.synthesis.tidying import tidied_gates

_WINDOWS = (0, 100, 2000)
_MAX_GROWTH, _FEW_TERMS = 4, 100
_MERGING_GAIN = 2  # Flips may seem to cost this many times what is left of them after tidying.


class Found(NamedTuple):
    """A sum as `factor` times the gates."""

    gates: list[Gate]
    factor: Scalar


class Trail(NamedTuple):
    """How a classical sum was undone: it is `diagonal`, for which `phases` were found, and then `program`."""

    diagonal: PathSum
    phases: Found
    program: StraightLine
    in_place: InPlace | None = None


class Candidate(NamedTuple):
    found: Found
    tidied: list[Gate]  # The same matrix as the gates found, in the form that is handed out.
    counts: GateCounts
    trail: Trail | None = None


def candidate(found: Found, qubits: int, budget: Budget) -> Candidate:
    tidied = tidied_gates(narrowed(found.gates, qubits), qubits, budget)
    return Candidate(found, tidied, counts_of(tidied))


def _peeled(ps: PathSum, side: int, is_forceful: bool, quota: Quota) -> Found | None:
    first, core, last, is_complete = peel_both_ends(ps, quota, side, is_forceful)
    return Found([*first, *last], core.scalar) if is_complete else None


def _classical_parts(ps: PathSum, quota: Quota) -> Trail | None:
    work = working_sum(ps, quota)
    if (program := take_straight_line(work, quota)) is None:
        return None
    phases = _peeled(diagonal := work.frozen(), 0, False, quota)
    return None if phases is None else Trail(diagonal, phases, program)


def _factored(parts: Trail, window: int, ceiling: float, quota: Quota) -> Candidate | None:
    program = (window == _WINDOWS[-1] and without_steps(parts.program, quota)) or parts.program
    if (in_place := undone(program, window, ceiling, quota)) is None:
        return None
    found = Found([*parts.phases.gates, *in_place.gates], parts.phases.factor)
    trail = parts._replace(program=program, in_place=in_place)
    return candidate(found, len(program.outputs), quota.budget)._replace(trail=trail)


def candidates(ps: PathSum, steps: int, budget: Budget) -> list[Candidate]:
    """What each method finds within so many steps, unchecked. Raises NotUnitaryError if one shows that."""
    kept: dict[GateCounts, Candidate] = {}  # A second with the same counts is most likely the same circuit.

    def run(method: Callable[[Quota], Found | None], steps: int = steps) -> None:
        if (found := attempt(method, steps, budget)) is not None:
            made = candidate(found, len(ps.inputs), budget)
            kept.setdefault(made.counts, made)

    run(partial(_peeled, ps, 0, False), THOROUGH)  # Following a long flow is no search, but takes many steps.
    has_flow = bool(kept)
    if (has_flow and is_large(ps)) or not may_hide_toffolis(ps):
        return list(kept.values())
    plain = attempt(partial(expanded, ps), steps, budget)
    if plain is None or (has_flow and product_count(plain) > _MAX_GROWTH * product_count(ps) + _FEW_TERMS):
        return list(kept.values())
    if parts := attempt(partial(_classical_parts, plain), steps, budget):
        for window in _WINDOWS:
            ceiling = _MERGING_GAIN * min(kept).t_count if kept else math.inf
            if made := attempt(partial(_factored, parts, window, ceiling), steps, budget):
                kept.setdefault(made.counts, made)
    forms = [ps, plain, attempt(partial(cancelled, plain), steps, budget) or plain]
    smallest = min(forms, key=product_count)
    if kept and not has_flow and min(kept).t_count <= 2 * product_count(smallest):
        return list(kept.values())  # Forcing a flow is slow, and leaves more T gates than that.
    for side in [1] if has_flow and smallest is ps else [0, 1]:
        run(partial(_peeled, smallest, side, True))
    return list(kept.values())
