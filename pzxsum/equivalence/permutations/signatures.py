"""Which outputs of two maps can be the same qubit, judging by each one's state on some inputs."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.angles import HALF_PI
from pzxsum.algebra.numbers.rounding import ROUNDING, power_of_two
from pzxsum.algebra.scalar import Scalar, from_polar, inexact, log2_error, log2_range
from pzxsum.budget import Budget
from pzxsum.circuits.building.sums import reduced_program
from pzxsum.equivalence.maps import as_sum
from pzxsum.equivalence.problem.criterion import ONE, Criterion
from pzxsum.equivalence.problem.operands import Operand, Operands
from pzxsum.equivalence.witnesses.closing import precise_value
from pzxsum.evaluation.planning.planner import evaluate_closed
from pzxsum.pathsum import PathSum, ket
from pzxsum.rewriting.reduction import FULL_RULES, reduced

_LOG2_USEFUL_ERROR = -20


def _output(operand: Operand, state: str, budget: Budget) -> PathSum:
    if isinstance(operand, PathSum):
        return reduced(as_sum(operand, budget)[1] @ ket(state), budget)
    return reduced_program(replace(operand.applied_to(state), scalar=ONE), FULL_RULES, budget).frozen()


def _value(ps: PathSum, scale: Scalar | None, exact: bool, budget: Budget) -> Scalar:
    """With an error that is small beside the scale, or else beside the value itself."""
    value = evaluate_closed(ps, budget, exact=exact)
    is_sharp = log2_error(value) <= (value if scale is None else scale).log2_abs + _LOG2_USEFUL_ERROR
    return inexact(value if is_sharp else precise_value(ps, budget))


def _bloch_vectors(output: PathSum, wires: int, exact: bool, budget: Budget) -> Iterator[tuple[float, ...]]:
    """⟨Z⟩, ⟨X⟩ and ⟨Y⟩ on each wire, and a bound on their errors. Nothing for a state that may be zero."""
    bits, adjoint = PathSum.identity(len(output.outputs)).inputs, output.adjoint()
    norm = _value(adjoint @ output, None, exact, budget)
    if log2_range(norm)[0] == -math.inf:
        return
    for wire, bit in enumerate(bits[:wires]):
        if not output.outputs[wire].variables:
            yield -1.0 if output.outputs[wire] else 1.0, 0.0, 0.0, 0.0
            continue
        flipped = [*bits[:wire], bit + 1, *bits[wire + 1 :]]
        paulis = ((bit, bits, ONE), (0, flipped, ONE), (bit, flipped, from_polar(0, HALF_PI)))
        sums = (PathSum(bits, sign=sign, outputs=kets, inputs=bits, scalar=c) for sign, kets, c in paulis)
        values = [_value(adjoint @ pauli @ output, norm, exact, budget) / norm for pauli in sums]
        error = power_of_two(max(map(log2_error, values))) + 2 * ROUNDING
        yield *(complex(value).real for value in values), error


def alike_outputs(operands: Operands, state: str, criterion: Criterion, budget: Budget) -> NDArray[np.bool_]:
    """Entry (i, j) is false if on this input, output i of a is surely not output j of b."""
    wires = operands.visible_outputs
    outputs = (_output(operand, state, budget) for operand in (operands.a, operands.b))
    a, b = (np.array(list(_bloch_vectors(output, wires, criterion.is_exact, budget))) for output in outputs)
    if not (len(a) and len(b)):
        return np.ones((wires, wires), bool)
    gaps = abs(a[:, None, :3] - b[None, :, :3]).max(2) - a[:, None, 3] - b[None, :, 3]
    # A Pauli's expectation moves by at most twice the sine of the angle between the states.
    alike: NDArray[np.bool_] = gaps <= 4 * criterion.refuting_distance(0)
    return alike


def is_impossible(allowed: NDArray[np.bool_]) -> bool:
    """Whether some outputs of a that look the same have fewer partners than they are."""
    rows, counts = np.unique(allowed, axis=0, return_counts=True)
    return bool((rows.sum(1) < counts).any())
