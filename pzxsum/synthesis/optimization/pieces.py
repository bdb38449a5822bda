"""Lowering the T-count of a stretch of gates. A proof grows faster than its circuit, so a long part is cut up."""

import random
from collections.abc import Iterator
from typing import NamedTuple

from pyzx.circuit.gates import Gate

from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations, relabelled
from pzxsum.circuits.passes.folding import without_small_products
from pzxsum.circuits.program import PRODUCT
from pzxsum.synthesis.allowance import Allowance
from pzxsum.synthesis.counting import counts_of
from pzxsum.synthesis.networks.resynthesis import best_network
from pzxsum.synthesis.networks.sequence import RotationSequence
from pzxsum.synthesis.optimization.parts import PROOF_ROUNDS, Part
from pzxsum.synthesis.optimization.relations import with_related_rotations_merged
from pzxsum.synthesis.optimization.segments import is_wide, qubits_of
from pzxsum.synthesis.optimization.sweeps import Sweeps
from pzxsum.synthesis.tidying import size_of, tidied
from pzxsum.synthesis.writing import program_of

_MAX_ROTATIONS, _MAX_GATES, _MAX_QUBITS = 2048, 20_000, 256
_RELATION_FAILURES = 6
_PATIENCE_WITH_TIMEOUT = 20
_PROOFS_TO_KEEP = 2  # Time for so many is kept at the end.
_UNSURE_ROUNDS = 1  # Of `verify`, where nonlinear relations and lower ranks together may be beyond it.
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


class Anchor(NamedTuple):
    """What each result is proved against; and the same tidied, from which lower ranks alone can be proved."""

    model: list[Gate]
    tidy: list[Gate]


class _Piece:
    """A part on only the wires that it uses."""

    def __init__(self, part: Part, anchor: Anchor, rng: random.Random, budget: Budget) -> None:
        self.part, self.model, self.rng, self.budget = part, anchor.model, rng, budget
        best, plain = (
            without_small_products(program_of(gates, part.qubits, budget).operations, budget)
            for gates in (part.gates, anchor.tidy)
        )
        self.wires = (best + plain).wires()
        places = {wire: place for place, wire in enumerate(self.wires)}
        self.plain = relabelled(plain, places)
        self.start = self.plain if part.gates == anchor.tidy else relabelled(best, places)

    def _offer(self, operations: Operations, is_plain: bool, allowance: Allowance) -> bool:
        allowance.spend(_PROOF * len(operations))
        named = relabelled(operations, self.wires)
        return self.part.offer(named, self.model, self.budget, PROOF_ROUNDS if is_plain else _UNSURE_ROUNDS)

    def merge_related(self, allowance: Allowance) -> None:
        best, seed, failures = self.start, None, 0
        while failures < _RELATION_FAILURES and best.non_clifford_count() > 1 and not allowance.is_over:
            found = with_related_rotations_merged(best, len(self.wires), seed, self.budget)
            allowance.spend(_RELATIONS * len(best))
            seed, failures = self.rng.getrandbits(32), failures + 1
            if found.non_clifford_count() < best.non_clifford_count():
                best, failures = tidied(found, self.part.is_exact, self.budget)[0], 0
        if size_of(best) < size_of(self.start) and self._offer(best, False, allowance):
            self.start = best

    def _sweeps(self, allowance: Allowance) -> Sweeps:
        return Sweeps(RotationSequence(len(self.wires), self.start, self.budget), self.rng, allowance)

    def lower_ranks(self, allowance: Allowance, patience: float) -> None:
        """In two rounds. The first secures most of the gain, and shows whether and how quickly it is proved."""
        sweeps = self._sweeps(allowance)
        for share in (0.15, 1.0):
            this_round = allowance.share(share)
            sweeps.run(this_round.share(0.9), patience)
            found = best_network(sweeps.best, self.part.is_exact, self.rng, this_round.share(1, patience / 4))
            if not self._offer(found, self.start is self.plain, allowance):
                self.start = self.plain
                sweeps = self._sweeps(allowance)
            allowance.deadline -= _PROOFS_TO_KEEP * self.part.proof_seconds
            if allowance.is_over:
                break


def improve_piece(part: Part, anchor: Anchor, rng: random.Random, allowance: Allowance) -> None:
    piece = _Piece(part, anchor, rng, allowance.budget)
    if len(piece.start) > 2 and not (piece.start + piece.plain).count_of(PRODUCT):
        patience = _PATIENCE * len(piece.start)
        piece.merge_related(allowance.share(0.3))
        piece.lower_ranks(allowance, patience * (_PATIENCE_WITH_TIMEOUT if allowance.budget.timeout else 1))
