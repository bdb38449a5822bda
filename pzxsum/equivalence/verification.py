"""`verify`, which checks its arguments and hands the pair to the methods for its kind."""

import numbers
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from pzxsum.budget import Budget
from pzxsum.conversion.parameters import Parameters
from pzxsum.equivalence.criterion import Criterion
from pzxsum.equivalence.decision import decide
from pzxsum.equivalence.effort import undecided
from pzxsum.equivalence.operands import aligned
from pzxsum.equivalence.permutations import decide_up_to_permutation
from pzxsum.equivalence.verdict import Verdict
from pzxsum.errors import BudgetError, InputError
from pzxsum.sources import Source

DEFAULT_TOLERANCE = 1e-8
_MAX_TOLERANCE = 0.1


def verify(
    a: Source,
    b: Source,
    up_to_global_phase: bool = True,
    up_to_permutation: bool = False,
    ancillas: Iterable[int] | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
    progress: bool | None = None,
    executor: Any = None,
) -> Verdict:
    """Prove that two sources are the same linear map, or find an input on which they differ.

    Final measurements are ignored. A transpiled Qiskit circuit is read through its layout.

    Args:
        a, b: Each a `pyzx.Circuit`, a PyZX graph, a `PathSum`, a file's path or a Qiskit `QuantumCircuit`.
        up_to_global_phase: Whether b may be e^{iπφ}·a.
        up_to_permutation: Whether the outputs of b may come in another order.
        ancillas: The qubits that start in 0; by default those that either file declares. Qubits that only
            the wider source has come last, must be listed here, and must return to 0.
        tolerance: The operator-norm distance up to which the two are equivalent if either has an inexact
            angle. Between exact sources there is none.
        parameters: A value for each symbol, in the source's own unit.
        timeout, max_memory: Limits in seconds and bytes; past one, the verdict is undecided.
        progress, executor: As for `evaluate`.

    Raises:
        InputError: The widths differ, an argument is malformed, or a circuit is not one linear map.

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
    for name, flag in (("up_to_global_phase", up_to_global_phase), ("up_to_permutation", up_to_permutation)):
        if not isinstance(flag, numbers.Integral | np.bool_) or flag not in (0, 1):
            raise InputError(f"{name} is {flag!r}. Give True or False.")
    if not (isinstance(tolerance, numbers.Real) and 0 <= float(tolerance) <= _MAX_TOLERANCE):
        raise InputError(f"tolerance is {tolerance!r}. Give a number from 0 to {_MAX_TOLERANCE}.")
    operands = aligned(a, b, ancillas, parameters)
    is_exact = operands.a.scalar.is_exact and operands.b.scalar.is_exact
    criterion = Criterion(is_exact, 0 if is_exact else float(tolerance), bool(up_to_global_phase))
    try:
        verdict = (decide_up_to_permutation if up_to_permutation else decide)(operands, criterion, budget)
    except BudgetError as error:
        return undecided(error, ["matching the outputs" if up_to_permutation else "simplifying the pair"])
    declared = sorted(qubit for qubit in operands.ancillas if qubit < operands.width)
    if ancillas is None and declared:
        return replace(verdict, reason=f"{verdict.reason} The declared ancillas {declared} start in 0.")
    return verdict
