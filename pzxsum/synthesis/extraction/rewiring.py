"""Fewer two-qubit gates for a circuit that was found. Peeling and factoring spend them freely."""

import random

from pzxsum.algebra.angles import read_phase, to_angle
from pzxsum.algebra.scalar import from_polar, inexact
from pzxsum.budget import Budget
from pzxsum.circuits.passes.folding import without_small_products
from pzxsum.circuits.program import PRODUCT
from pzxsum.synthesis.allowance import Allowance
from pzxsum.synthesis.counting import counts_of
from pzxsum.synthesis.extraction.synthesis import Found
from pzxsum.synthesis.networks.resynthesis import best_network
from pzxsum.synthesis.networks.sequence import RotationSequence
from pzxsum.synthesis.proofs import verdict_on
from pzxsum.synthesis.tidying import gates_like
from pzxsum.synthesis.writing import as_circuit, program_of

_MAX_QUBITS, _MAX_ROTATIONS = 256, 5000
_SECONDS_PER_GATE, _MAX_SECONDS = 1e-4, 0.05


def rewired(found: Found, qubits: int, budget: Budget) -> Found:
    """The same map, with the same gates unless others are better by their two-qubit count."""
    before = counts_of(found.gates)
    if before.two_qubit < 2 or qubits > _MAX_QUBITS or before.t_count > _MAX_ROTATIONS:
        return found
    program = program_of(found.gates, qubits, budget)
    operations, is_exact = without_small_products(program.operations, budget), program.scalar.is_exact
    if operations.count_of(PRODUCT):
        return found
    allowance = Allowance(budget, min(_SECONDS_PER_GATE * before.total, _MAX_SECONDS))
    network = best_network(
        RotationSequence(qubits, operations, budget), is_exact, random.Random(0), allowance
    )
    gates = gates_like(found.gates, network, is_exact, budget)
    if counts_of(gates)[:2] >= before[:2]:
        return found
    verdict = verdict_on(
        as_circuit(gates, qubits), as_circuit(found.gates, qubits), budget, 1, up_to_global_phase=True
    )
    if not verdict.equivalent or verdict.global_phase is None or verdict.is_exact != is_exact:
        return found
    turn = from_polar(0, to_angle(read_phase(verdict.global_phase)))
    return Found(gates, found.factor * (turn if is_exact else inexact(turn)))
