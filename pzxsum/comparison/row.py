"""One row of a comparison, and the check of its value against the others."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

from pzxsum.algebra.scalar import Scalar
from pzxsum.errors import BudgetError

OK, SKIPPED, FAILED, CRASHED = "ok", "skipped", "failed", "crashed"
TIMEOUT, OUT_OF_MEMORY, REFUSED = OVER_BUDGET = ("timeout", "out of memory", "refused")
PROVED, WRONG, UNPROVED = "proved", "wrong", "unproved"

_LOG2_RELATIVE_TOLERANCE = math.log2(1e-8)
_LOG2_ROUNDED_ZERO = math.log2(1e-11)


@dataclass(frozen=True)
class Row:
    """How one strategy, evaluator or method did. What was not measured, or was not reached, is None.

    Attributes:
        status: `"ok"`, `"skipped"`, `"timeout"`, `"out of memory"`, `"refused"` (an estimate was over
            the limits), `"failed"` (an exception) or `"crashed"` (the process died). `note` says more.
        seconds: The sum of the three times that follow, if the row finished.
        simplify_seconds: Conversion and simplification.
        search_seconds: An evaluator's search for an order or a tree.
        evaluate_seconds: Evaluation. In `compare` it includes the search.
        peak_memory: Bytes of resident memory, over what the process held before the clock started.
        kind: What is left: a `"sum"`, a `"diagram"` or a `"circuit"`.
        variables: A sum's variables, or a diagram's vertices other than boundaries.
        terms: The terms of a sum's phase, or a diagram's edges.
        non_clifford: A sum's `non_clifford_count`, or a diagram's non-Clifford vertices. A Toffoli gate is one
            term, one H-box or seven spiders, so compare `t_count` across kinds.
        width: Log2 of the largest tensor that is made by summing out indices in a greedy order.
        predicted_seconds, predicted_memory, work: An evaluator's estimates; see `Estimate`.
        evaluator: What computed the value.
        agrees: Whether `value` matches the comparison's reference. None if there is no second value.
            For a circuit, whether it is the source's unitary.
        t_count: Non-Clifford rotations: of a residual as a plain ZX diagram after `full_reduce`, or of a
            circuit in basic gates.
        two_qubit, gates: A circuit's two-qubit gates, and all of them, in basic gates.
        proof: Whether `verify` found a circuit `"proved"` equal to the source, `"wrong"` or `"unproved"`.
    """

    strategy: str
    status: str
    seconds: float | None = None
    simplify_seconds: float | None = None
    search_seconds: float | None = None
    evaluate_seconds: float | None = None
    peak_memory: int | None = None
    kind: str | None = None
    variables: int | None = None
    terms: int | None = None
    non_clifford: int | None = None
    width: int | None = None
    predicted_seconds: float | None = None
    predicted_memory: float | None = None
    work: float | None = None
    evaluator: str | None = None
    value: Scalar | None = None
    agrees: bool | None = None
    note: str = ""
    t_count: int | None = None
    two_qubit: int | None = None
    gates: int | None = None
    proof: str | None = None


def fields_of(row: Row) -> dict[str, Any]:
    """Unlike `vars`, this has the fields that a row in an older pickle lacks."""
    return {field.name: getattr(row, field.name) for field in fields(row)}


def complaint(row: Row) -> str | None:
    """Why the row's figures are not to be trusted, if so."""
    if row.proof in (WRONG, UNPROVED):
        return row.proof
    return "disagrees" if row.agrees is False else None


def values_agree(a: Scalar, b: Scalar, typical: Scalar) -> bool:
    """Exact values must be equal. Rounding can turn a zero into a small multiple of the typical size."""
    if a.is_exact and b.is_exact:
        with suppress(BudgetError):  # They are too long to compare exactly.
            return a == b
    size = max(a.log2_abs, b.log2_abs)
    is_close = (a - b).log2_abs <= size + _LOG2_RELATIVE_TOLERANCE
    return is_close or size <= typical.log2_abs + _LOG2_ROUNDED_ZERO


def cross_checked(rows: Sequence[Row], typical: Scalar) -> tuple[tuple[Row, ...], str | None]:
    """The rows with `agrees` set, and the reference: exact if any is, then most shared, then first."""
    values = {row.strategy: row.value for row in rows if row.value is not None}
    if len(values) < 2:
        return tuple(rows), next(iter(values), None)
    shared = {
        name: {other for other in values if values_agree(value, values[other], typical)}
        for name, value in values.items()
    }
    reference = max(values, key=lambda name: (values[name].is_exact, len(shared[name])))
    checked = (
        replace(row, agrees=row.strategy in shared[reference]) if row.strategy in values else row
        for row in rows
    )
    return tuple(checked), reference
