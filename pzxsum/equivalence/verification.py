"""`verify`, which checks its arguments and hands the pair to the methods for its kind."""

import numbers
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pzxsum.arguments import checked_flag, refusal
from pzxsum.budget import Budget
from pzxsum.circuits.parameters import Parameters
from pzxsum.diagrams.unknown_scalar import has_unknown_scalar, with_known_scalar
from pzxsum.equivalence.decision import decide
from pzxsum.equivalence.permutations.search import decide_up_to_permutation
from pzxsum.equivalence.problem.criterion import Criterion
from pzxsum.equivalence.problem.effort import undecided
from pzxsum.equivalence.problem.measurements import Matching, matched
from pzxsum.equivalence.problem.operands import Operands, aligned
from pzxsum.equivalence.verdict import Verdict
from pzxsum.errors import BudgetError, InputError
from pzxsum.sources import Source, read_source

DEFAULT_TOLERANCE = 1e-8
_MAX_TOLERANCE = 0.1


def _checked_tolerance(tolerance: Any) -> float | None:
    if tolerance is None:
        return None
    is_real = isinstance(tolerance, numbers.Real) and not isinstance(tolerance, bool)
    if not (is_real and 0 <= tolerance <= 1 and float(tolerance) <= _MAX_TOLERANCE):
        raise refusal("tolerance", tolerance, f"a number from 0 to {_MAX_TOLERANCE}, or None for the default")
    return float(tolerance)


def _noted(verdict: Verdict, note: str) -> Verdict:
    return replace(verdict, reason=f"{verdict.reason} {note}")


def _decide_by_bits(operands: Operands, matching: Matching, criterion: Criterion, budget: Budget) -> Verdict:
    """A router that has moved the measured qubits has left no trace of where the others went."""
    if matching.is_identity:
        return decide(operands, criterion, budget)
    visible, operands = range(operands.visible_outputs), operands.permuted(matching.order)
    if len(set(visible) - matching.measured) < 2:
        verdict = replace(decide(operands, criterion, budget), permutation=tuple(visible))
        note = "The outputs are matched by the bits that they are measured into."
    else:
        verdict = decide_up_to_permutation(operands, criterion, budget, matching.measured, [tuple(visible)])
        note = "The measured outputs are matched by their bits, and the others may come in any order."
    if verdict.permutation is not None:
        order = [matching.order[i] for i in verdict.permutation]
        # Padding shows only if it is measured.
        order += matching.order[len(order) :] if max(order, default=0) >= len(order) else ()
        verdict = replace(verdict, permutation=tuple(order))
    return _noted(verdict, note)


def _decide_in_any_order(
    operands: Operands, matching: Matching, criterion: Criterion, budget: Budget
) -> Verdict:
    by_bits = matching.order[: operands.visible_outputs]
    hints = [by_bits] if max(by_bits, default=0) < len(by_bits) else []
    verdict = decide_up_to_permutation(operands, criterion, budget, hints=hints)
    found = dict(enumerate(verdict.permutation or ()))
    if verdict.equivalent and all(found.get(i, i) == matching.order[i] for i in matching.measured):
        return verdict
    return _noted(verdict, "Final measurements are ignored, because the outputs may come in any order.")


def _decide(operands: Operands, criterion: Criterion, up_to_permutation: bool, budget: Budget) -> Verdict:
    matching = matched(*operands.readouts, len(operands.a.outputs))
    if isinstance(matching, Matching):
        return (_decide_in_any_order if up_to_permutation else _decide_by_bits)(
            operands, matching, criterion, budget
        )
    verdict = (decide_up_to_permutation if up_to_permutation else decide)(operands, criterion, budget)
    return (
        verdict
        if matching is None
        else _noted(verdict, f"Final measurements are ignored, because {matching}.")
    )


def verify(
    a: Source,
    b: Source,
    up_to_global_phase: bool = True,
    up_to_permutation: bool = False,
    ancillas: Iterable[int] | None = None,
    *,
    up_to_scalar: bool = False,
    tolerance: float | None = None,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    progress: bool | None = None,
    executor: Any = None,
) -> Verdict:
    """Prove that two sources are the same linear map, or find an input on which they differ.

    If both end by measuring into the same classical bits, the bits say which output is which. Otherwise final
    measurements are ignored, and the verdict says so. A transpiled Qiskit circuit is read through its layout.

    Args:
        a, b: Each a `pyzx.Circuit`, a PyZX graph, a `PathSum`, a file's path, or a Qiskit or quimb circuit.
        up_to_global_phase: Whether b may be e^{iπφ}·a.
        up_to_permutation: Whether the outputs of b may come in another order.
        ancillas: The qubits that start in 0; by default those that either file declares. Qubits that only
            the wider source has come last, must be listed here, and must return to 0.
        up_to_scalar: Whether b may be c·a for any number c but 0. A diagram's scalar may then be unknown.
        tolerance: The operator-norm distance up to which the two are equivalent. By default it is 1e-8
            if either has an inexact angle or factor, and between exact sources there is none.
        parameters: A value for each symbol, in the source's own unit.
        timeout, max_memory: Limits in seconds and bytes; past one, the verdict is undecided.
        progress, executor: As for `evaluate`.

    Raises:
        InputError: The widths differ, an argument is malformed, or a circuit is not one linear map.
            Also for `up_to_scalar=True` with `up_to_global_phase=False`, since a phase is a factor.

    >>> from pyzx import Circuit
    >>> a, b = Circuit(2), Circuit(2)
    >>> a.add_gate("CZ", 0, 1)
    >>> for gate in (("HAD", 1), ("CNOT", 0, 1), ("HAD", 1)):
    ...     b.add_gate(*gate)
    >>> print(verify(a, b))
    equivalent (exact). Proved by merging rotations.
    >>> verify(a, Circuit(2)).counterexample
    '+1'
    """
    budget = Budget(timeout, max_memory, progress, executor)
    up_to_global_phase = checked_flag("up_to_global_phase", up_to_global_phase)
    up_to_permutation = checked_flag("up_to_permutation", up_to_permutation)
    up_to_scalar = checked_flag("up_to_scalar", up_to_scalar)
    if up_to_scalar and not up_to_global_phase:
        raise InputError(
            "up_to_scalar=True ignores the global phase, which up_to_global_phase=False counts. "
            "Drop one of them."
        )
    tolerance, doing = _checked_tolerance(tolerance), "reading the sources"
    try:
        sources = [read_source(source, parameters, budget) for source in (a, b)]
        a, b = (with_known_scalar(source, up_to_scalar) for source in sources)
        operands = aligned(a, b, ancillas, parameters, budget)
        is_exact = operands.blur is None
        if tolerance is None:
            tolerance = 0 if is_exact else DEFAULT_TOLERANCE
        criterion = Criterion(is_exact, tolerance, up_to_global_phase, operands.blur or 0, up_to_scalar)
        doing = "matching the outputs" if up_to_permutation else "simplifying the pair"
        verdict = _decide(operands, criterion, up_to_permutation, budget)
    except BudgetError as error:
        return undecided(error, [doing])
    if any(map(has_unknown_scalar, sources)):
        verdict = _noted(replace(verdict, global_phase=None), "An unknown scalar is taken as 1.")
    declared = sorted(qubit for qubit in operands.ancillas if qubit < operands.width)
    return (
        _noted(verdict, f"The declared ancillas {declared} start in 0.")
        if ancillas is None and declared
        else verdict
    )
