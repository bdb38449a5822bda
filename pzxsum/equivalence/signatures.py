"""Which outputs of two maps can be the same qubit, judging by each one's state on some inputs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.angles import HALF_PI
from pzxsum.algebra.scalar import from_polar
from pzxsum.budget import Budget
from pzxsum.conversion.circuits import reduced_program
from pzxsum.equivalence.criterion import Criterion
from pzxsum.equivalence.gram import ONE
from pzxsum.equivalence.maps import as_sum
from pzxsum.equivalence.operands import Operand, Operands
from pzxsum.evaluation.evaluator import evaluate_closed
from pzxsum.pathsum import PathSum, ket
from pzxsum.rewriting.reduction import FULL_RULES, reduced

_MARGIN = 1e-6
_TRUSTED_NORM = 1e-2


def _output(operand: Operand, state: str, budget: Budget) -> PathSum:
    if isinstance(operand, PathSum):
        return reduced(as_sum(operand, budget)[1] @ ket(state), budget)
    return reduced_program(replace(operand.applied_to(state), scalar=ONE), FULL_RULES, budget).frozen()


def _bloch_vectors(
    output: PathSum, wires: int, exact: bool, budget: Budget
) -> Iterator[tuple[float, ...] | None]:
    """⟨Z⟩, ⟨X⟩ and ⟨Y⟩ on each wire; None if the state is too short to tell."""
    bits, adjoint = PathSum.identity(len(output.outputs)).inputs, output.adjoint()
    norm = evaluate_closed(adjoint @ output, budget, exact=exact)
    if not norm or (not norm.is_exact and abs(norm) < _TRUSTED_NORM):
        yield None
        return
    for wire, bit in enumerate(bits[:wires]):
        if not output.outputs[wire].variables:
            yield -1.0 if output.outputs[wire] else 1.0, 0.0, 0.0
            continue
        flipped = [*bits[:wire], bit + 1, *bits[wire + 1 :]]
        paulis = ((bit, bits, ONE), (0, flipped, ONE), (bit, flipped, from_polar(0, HALF_PI)))
        sums = (PathSum(bits, sign=sign, outputs=kets, inputs=bits, scalar=c) for sign, kets, c in paulis)
        values = (evaluate_closed(adjoint @ pauli @ output, budget, exact=exact) for pauli in sums)
        yield tuple(complex(value / norm).real for value in values)


def alike_outputs(operands: Operands, state: str, criterion: Criterion, budget: Budget) -> NDArray[np.bool_]:
    """Entry (i, j) is false if on this input, output i of a is surely not output j of b."""
    wires = operands.visible_outputs
    outputs = (_output(operand, state, budget) for operand in (operands.a, operands.b))
    a, b = (list(_bloch_vectors(output, wires, criterion.is_exact, budget)) for output in outputs)
    if None in a or None in b or not wires:
        return np.ones((wires, wires), bool)
    gaps = abs(np.array(a)[:, None] - np.array(b)[None]).max(2)
    alike: NDArray[np.bool_] = gaps <= _MARGIN + 8 * criterion.tolerance
    return alike


def is_impossible(allowed: NDArray[np.bool_]) -> bool:
    """Whether some outputs of a that look the same have fewer partners than they are."""
    rows, counts = np.unique(allowed, axis=0, return_counts=True)
    return bool((rows.sum(1) < counts).any())
