"""Lowering the T-count of a stretch of gates. A proof grows faster than its circuit, so a long part is cut up."""

import random
from collections.abc import Iterator

from pyzx.circuit.gates import Gate

from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations, relabelled
from pzxsum.circuits.passes.folding import without_small_products
from pzxsum.circuits.program import PRODUCT
from pzxsum.synthesis.allowance import Allowance
from pzxsum.synthesis.counting import counts_of
from pzxsum.synthesis.networks.resynthesis import best_network
from pzxsum.synthesis.networks.sequence import RotationSequence
from pzxsum.synthesis.optimization.parts import Part
from pzxsum.synthesis.optimization.relations import with_related_rotations_merged
from pzxsum.synthesis.optimization.segments import is_wide, qubits_of
from pzxsum.synthesis.optimization.sweeps import Sweeps
from pzxsum.synthesis.tidying import size_of, tidied
from pzxsum.synthesis.writing import program_of

_MAX_ROTATIONS, _MAX_GATES, _MAX_QUBITS = 2048, 20_000, 256
_RELATION_FAILURES = 6
_PATIENCE_WITH_TIMEOUT = 20
# Seconds of work for each operation.
_PATIENCE, _RELATIONS, _PROOF = 2e-3, 3e-5, 5e-5


def cut_up(gates: list[Gate], budget: Budget) -> Iterator[list[Gate]]:
    """A gate with many controls is a piece by itself."""
    piece: list[Gate] = []
    rotations, qubits = 0, set[int]()
    for gate in gates:
        is_full = rotations >= _MAX_ROTATIONS or len(piece) >= _MAX_GATES or len(qubits) >= _MAX_QUBITS
        if is_full or is_wide(gate):
            budget.check("cutting the circuit up")
            yield piece
            piece, rotations, qubits = [], 0, set()
        if is_wide(gate):
            yield [gate]
        else:
            piece.append(gate)
            rotations += gate.name not in ("CNOT", "HAD") and counts_of([gate]).t_count
            qubits.update(qubits_of(gate))
    yield piece


class _Piece:
    """A part on only the wires that it uses."""

    def __init__(self, part: Part, rng: random.Random, budget: Budget) -> None:
        self.part, self.rng, self.budget = part, rng, budget
        operations = without_small_products(program_of(part.gates, part.qubits, budget).operations, budget)
        self.wires = operations.wires()
        self.operations = relabelled(operations, {wire: place for place, wire in enumerate(self.wires)})

    def _offer(self, operations: Operations, model: list[Gate], allowance: Allowance) -> bool:
        allowance.spend(_PROOF * len(operations))
        return self.part.offer(relabelled(operations, self.wires), model, self.budget)

    def merge_related(self, allowance: Allowance) -> None:
        best, seed, failures = self.operations, None, 0
        while failures < _RELATION_FAILURES and best.non_clifford_count() > 1 and not allowance.is_over:
            found = with_related_rotations_merged(best, len(self.wires), seed, self.budget)
            allowance.spend(_RELATIONS * len(best))
            seed, failures = self.rng.getrandbits(32), failures + 1
            if found.non_clifford_count() < best.non_clifford_count():
                best, failures = tidied(found, self.part.is_exact, self.budget)[0], 0
        if size_of(best) < size_of(self.operations) and self._offer(best, self.part.gates, allowance):
            self.operations = best

    def lower_ranks(self, allowance: Allowance, patience: float) -> None:
        """In two rounds. The first secures most of the gain, and shows how much time to keep for the last proof."""
        model = self.part.gates
        sweeps = Sweeps(RotationSequence(len(self.wires), self.operations, self.budget), self.rng, allowance)
        for share in (0.15, 1.0):
            this_round = allowance.share(share)
            sweeps.run(this_round.share(0.9), patience)
            writing = this_round.share(1, patience / 4)
            self._offer(best_network(sweeps.best, self.part.is_exact, self.rng, writing), model, allowance)
            allowance.deadline -= 2 * self.part.proof_seconds
            if allowance.is_over:
                break


def improve_piece(part: Part, rng: random.Random, allowance: Allowance) -> None:
    piece = _Piece(part, rng, allowance.budget)
    if len(piece.operations) > 2 and not piece.operations.count_of(PRODUCT):
        patience = _PATIENCE * len(piece.operations)
        piece.merge_related(allowance.share(0.3))
        piece.lower_ranks(allowance, patience * (_PATIENCE_WITH_TIMEOUT if allowance.budget.timeout else 1))
