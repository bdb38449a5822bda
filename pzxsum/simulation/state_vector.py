"""A program's state vector: the fallback that bounds the cost of a narrow, deep circuit."""

import math
from collections.abc import Sequence

from pzxsum.algebra.numbers.rounding import PRODUCT_ROUNDING, ROUNDING, UNIT_ROUNDING, dot_rounding, log2
from pzxsum.budget import Budget
from pzxsum.circuits.operations import as_operations
from pzxsum.circuits.program import PHASE, PRODUCT, H, Operation, Program
from pzxsum.evaluation.job import Stop
from pzxsum.evaluation.state_vector.job import Gates, Vector, VectorJob, apply_gates
from pzxsum.simulation.fusion import fused

_MAX_WIRES = 28
# H rounds each entry of a fused matrix three times, and may be the reason why that matrix is applied at all.
# The moduli of a unitary 2×2 matrix have a norm of at most √2.
_HADAMARD_ROUNDING = math.sqrt(2) * (3 * ROUNDING + dot_rounding(2))


def gate_rounding(operations: Sequence[Operation]) -> float:
    """What a vector of length 1 loses, in the 2-norm. No gate lengthens the vector, or an earlier error."""
    count_of = as_operations(operations).count_of
    phases = count_of(PHASE) + count_of(PRODUCT)
    return count_of(H) * _HADAMARD_ROUNDING + phases * (UNIT_ROUNDING + PRODUCT_ROUNDING)


def _gates(operations: Sequence[Operation], stop: Stop) -> Gates:
    return Gates(*fused(operations, Budget(stop=stop.check)))


def apply_operations(operations: Sequence[Operation], vector: Vector, stop: Stop) -> None:
    """In place. Wire w is bit w of an index."""
    if exponent := apply_gates(_gates(operations, stop), vector, stop):
        vector *= 2.0**exponent


class StateVectorJob(VectorJob):
    """The value of a closed program, without its scalar."""

    def __init__(self, program: Program) -> None:
        super().__init__(program.wire_count, len(program.operations))
        self.program = program

    def gates(self, stop: Stop) -> Gates:
        return _gates(self.program.operations, stop)

    @property
    def log2_error(self) -> float:
        return log2(gate_rounding(self.program.operations))


def state_vector_job(program: Program, budget: Budget) -> StateVectorJob | None:
    """None if the vector does not fit, with room to sample from it."""
    if program.wire_count > _MAX_WIRES:
        return None
    job = StateVectorJob(program)
    return job if budget.has_memory(job.memory + (8 << program.wire_count)) else None
