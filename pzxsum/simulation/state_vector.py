"""A program's state vector: the fallback that bounds the cost of a narrow, deep circuit."""

import math

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.angles import unit
from pzxsum.algebra.numbers.rounding import PRODUCT_ROUNDING, UNIT_ROUNDING, log2
from pzxsum.algebra.scalar import Scalar, from_float
from pzxsum.budget import Budget
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, PROJECT, H, Program, X, Z
from pzxsum.evaluation import costs
from pzxsum.evaluation.job import CONTRACT, Job, Stop, two_to

_MAX_WIRES = 28
_ENTRIES_PER_CALL = 1 << 26
_GATES_PER_CALL = 1 << 12
_ENCODING_SECONDS = 6e-7


class StateVectorJob(Job):
    """The value of a closed program, without its scalar. Wire w is bit w of an index."""

    method, detail = CONTRACT, "state vector"
    is_exact, needs_kernel = False, True

    def __init__(self, program: Program) -> None:
        self.program = program
        self.work = two_to(program.wire_count) * len(program.operations)
        self.seconds = (
            costs.KERNEL_SETUP
            + self.work * costs.STATE_VECTOR_ENTRY
            + len(program.operations) * _ENCODING_SECONDS
        )
        self.memory = 16 * two_to(program.wire_count)

    def final_vector(self, stop: Stop) -> tuple[NDArray[np.complex128], int]:
        """The state, and its power of two."""
        from pzxsum.evaluation.state_vector import state_vector_kernel as kernel

        vector, exponent = np.zeros(1 << self.program.wire_count, np.complex128), 0
        vector[0] = 1
        operations = self.program.operations
        batch = max(1, min(_GATES_PER_CALL, _ENTRIES_PER_CALL // len(vector)))
        batch = (
            batch if sum(op[0] == PROJECT for op in operations) <= len(vector).bit_length() else min(batch, 8)
        )
        units = {angle: unit(angle) for angle in {op[2] for op in operations if op[0] in (PHASE, PRODUCT)}}
        for start in range(0, len(operations), batch):
            stop.check()
            rows: list[int] = []
            factors: list[complex] = []
            for code, a, b in operations[start : start + batch]:
                if code == H:
                    rows += (kernel.HADAMARD, 0, 1 << a)
                elif code in (X, CX):
                    rows += (kernel.FLIP, 0, 1 << a) if code == X else (kernel.FLIP, 1 << a, 1 << b)
                elif code == PROJECT:
                    rows += (kernel.PHASE, 0, 1 << a) if b else (kernel.PHASE, 1 << a, 0)
                else:
                    mask = (
                        sum(1 << w for w in a) if code == PRODUCT else 1 << a | (1 << b if code == CZ else 0)
                    )
                    rows += (kernel.PHASE, mask, 0)
                factors.append(_FIXED_FACTORS[code] if code in _FIXED_FACTORS else units[b])
            kernel.apply_gates(
                vector, np.array(rows, np.int64).reshape(-1, 3), np.array(factors, np.complex128)
            )
            if 0 in factors:
                scale = math.frexp(np.linalg.norm(vector))[1]
                vector *= 2.0**-scale
                exponent += scale
        return vector, exponent

    def run(self, task: int, stop: Stop) -> Scalar:
        vector, exponent = self.final_vector(stop)
        return from_float(complex(vector[0]), exponent, self.log2_error)

    @property
    def log2_error(self) -> float:
        """No gate lengthens the vector, or an earlier error."""
        rounding = sum(code in (H, PHASE, PRODUCT) for code, _, _ in self.program.operations)
        return log2(rounding * (UNIT_ROUNDING + PRODUCT_ROUNDING))


_FIXED_FACTORS = {H: math.sqrt(0.5), X: 1, CX: 1, Z: -1, CZ: -1, PROJECT: 0}


def state_vector_job(program: Program, budget: Budget) -> StateVectorJob | None:
    """None if the vector does not fit, with room to sample from it."""
    fits = program.wire_count <= _MAX_WIRES and budget.has_memory(24 << program.wire_count)
    return StateVectorJob(program) if fits else None
