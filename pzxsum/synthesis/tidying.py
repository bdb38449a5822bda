"""Merging rotations and cancelling gates in place. No two-qubit gate is added, or moved to other qubits."""

import math

from pyzx.circuit.gates import Gate

from pzxsum.algebra.angles import PI, Angle, disguised, to_phase
from pzxsum.budget import Budget
from pzxsum.circuits.gates import GlobalPhase
from pzxsum.circuits.operations import Operations, inverse
from pzxsum.circuits.passes.folding import fold
from pzxsum.circuits.passes.peephole import cancelled
from pzxsum.circuits.program import CX, CZ
from pzxsum.diagrams.graph_scalar import exact_polar
from pzxsum.diagrams.labels import to_polar
from pzxsum.diagrams.plain_terms import written_phases
from pzxsum.synthesis.counting import counts_of
from pzxsum.synthesis.writing import gates_of, program_of, rotates_about_x, with_x_rotations

_REACH = 64
# Floats that should add up to a Clifford angle miss it by their rounding, in radians.
_ROUNDING = int(1e-14 / math.pi * PI)


def size_of(operations: Operations) -> tuple[int, int, int]:
    """As `GateCounts`, once no product is left."""
    two_qubit = operations.count_of(CX) + operations.count_of(CZ)
    return operations.non_clifford_count(), two_qubit, len(operations)


def _cancelled(operations: Operations, budget: Budget) -> Operations:
    while len(shorter := cancelled(operations, budget, _REACH)) < len(operations):
        operations = shorter
    return operations


def _settled(operations: Operations, snap: int, budget: Budget) -> tuple[Operations, Angle]:
    """Rotations that merge away may have kept others apart, so this goes on until none does."""
    angle: Angle = 0
    while True:
        folded = fold(operations.wire_bound, operations, snap, budget)
        before, angle = operations.non_clifford_count(), angle + folded.angle
        operations = _cancelled(folded.operations, budget)
        if operations.non_clifford_count() == before and len(operations) == len(folded.operations):
            return operations, angle


def tidied(operations: Operations, is_exact: bool, budget: Budget) -> tuple[Operations, Angle]:
    """Fewer operations, and the global angle that they lack.

    A merged rotation takes the place of the last of its parts. Going backwards it takes that of the first,
    which frees other gates to cancel.
    """
    snap, operations = 0 if is_exact else _ROUNDING, _cancelled(operations, budget)
    forwards = _settled(operations, snap, budget)
    backwards, angle = _settled(inverse(operations), snap, budget)
    return forwards if size_of(forwards[0]) <= size_of(backwards) else (inverse(backwards), -angle)


def gates_like(model: list[Gate], operations: Operations, is_exact: bool, budget: Budget) -> list[Gate]:
    """The operations as gates, which rotate about X only if the model's do."""
    gates = gates_of(operations, is_exact, budget)
    return with_x_rotations(gates) if rotates_about_x(model) else gates


def tidied_gates(gates: list[Gate], qubits: int, budget: Budget) -> list[Gate]:
    """Unitary gates with the same matrix, global phase included. They are the same gates if nothing is gained.

    >>> from pyzx.circuit.gates import CNOT, T
    >>> tidied_gates([T(0), CNOT(0, 1), T(0), CNOT(0, 1)], 2, Budget())
    [S(0)]
    """
    program = program_of(gates, qubits, budget)
    is_exact = program.scalar.is_exact
    operations, angle = tidied(program.operations, is_exact, budget)
    written = gates_like(gates, operations, is_exact, budget)
    if counts_of(written) >= counts_of(gates):
        return gates
    if (polar := exact_polar(program.scalar)) is not None and is_exact:
        phases = list(written_phases(angle + polar[1], is_exact))
    else:  # The phase may be all that is left to show that the circuit is inexact.
        phases = [disguised(to_phase(angle + to_polar(program.scalar).angle))]
    return [*written, *map(GlobalPhase, phases)]
