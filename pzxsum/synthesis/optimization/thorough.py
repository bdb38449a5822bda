"""The search of `effort="thorough"`, on parts that have been tidied."""

import random
import time
from collections.abc import Iterator
from contextlib import suppress

from pyzx.circuit.gates import Gate, XPhase, ZPhase

from pzxsum.budget import Budget
from pzxsum.circuits.building.sums import reduced_program
from pzxsum.circuits.gates import MultiControlledPhase, MultiControlledX
from pzxsum.circuits.operations import Operations, relabelled
from pzxsum.circuits.passes.folding import without_small_products
from pzxsum.circuits.program import PRODUCT
from pzxsum.errors import BudgetError
from pzxsum.rewriting.reduction import FULL_RULES
from pzxsum.synthesis.allowance import Allowance
from pzxsum.synthesis.counting import counts_of
from pzxsum.synthesis.extraction.synthesis import found_gates
from pzxsum.synthesis.networks.resynthesis import best_network
from pzxsum.synthesis.networks.sequence import RotationSequence
from pzxsum.synthesis.optimization.parts import Part
from pzxsum.synthesis.optimization.relations import with_related_rotations_merged
from pzxsum.synthesis.optimization.segments import qubits_of
from pzxsum.synthesis.optimization.sweeps import Sweeps
from pzxsum.synthesis.tidying import size_of, tidied
from pzxsum.synthesis.writing import program_of

_DEFAULT_SECONDS = 10.0
_SHARE_OF_TIMEOUT = 0.95
# A proof grows faster than its circuit, so a long part is cut into pieces of at most this size.
_PIECE_ROTATIONS, _PIECE_GATES, _PIECE_QUBITS = 2048, 20_000, 256
_PATIENCE_PER_GATE = 2e-3
_PATIENCE_WITH_TIMEOUT = 20
_RELATION_FAILURES = 6
_RELATION_SECONDS_PER_OPERATION = 3e-5
_MAX_RESYNTHESIS_TERMS = 400
_RESYNTHESIS_SECONDS = 10.0


def _resynthesise(part: Part, allowance: Allowance) -> None:
    """Where rewriting leaves little, the sum may have a far shorter circuit than the one that it came from."""
    budget = allowance.budget.within(min(allowance.deadline - time.monotonic(), _RESYNTHESIS_SECONDS))
    with suppress(BudgetError):
        work = reduced_program(program_of(part.original, part.qubits, budget), FULL_RULES, budget)
        census = work.census()
        if census.non_clifford + census.wire_terms - 2 * part.qubits > _MAX_RESYNTHESIS_TERMS:
            return
        if (gates := found_gates(work.frozen(), budget)) is not None:
            found = program_of(gates, part.qubits, budget).operations
            part.offer(tidied(found, part.is_exact, budget)[0], budget)


def _pieces(gates: list[Gate]) -> Iterator[list[Gate]]:
    """A gate with many controls is a piece by itself."""
    piece: list[Gate] = []
    rotations, qubits = 0, set[int]()
    for gate in gates:
        is_wide = isinstance(gate, MultiControlledPhase | MultiControlledX) and len(qubits_of(gate)) > 3
        is_full = rotations >= _PIECE_ROTATIONS or len(piece) >= _PIECE_GATES or len(qubits) >= _PIECE_QUBITS
        if is_wide or is_full:
            yield piece
            piece, rotations, qubits = [], 0, set()
        if is_wide:
            yield [gate]
        else:
            piece.append(gate)
            rotations += counts_of([gate]).t_count if isinstance(gate, ZPhase | XPhase) else 0
            qubits.update(qubits_of(gate))
    yield piece


class _Piece:
    """A part on only the wires that it uses."""

    def __init__(self, part: Part, rng: random.Random, budget: Budget) -> None:
        self.part, self.rng, self.budget = part, rng, budget
        operations = without_small_products(program_of(part.gates, part.qubits, budget).operations, budget)
        self.wires = operations.wires()
        self.operations = relabelled(operations, {wire: place for place, wire in enumerate(self.wires)})

    def _offer(self, operations: Operations, model: list[Gate]) -> bool:
        return self.part.offer(relabelled(operations, self.wires), self.budget, model)

    def merge_related(self, allowance: Allowance) -> None:
        best, seed, failures = self.operations, None, 0
        while failures < _RELATION_FAILURES and best.non_clifford_count() > 1 and not allowance.is_over:
            found = with_related_rotations_merged(best, len(self.wires), seed, self.budget)
            allowance.spend(_RELATION_SECONDS_PER_OPERATION * len(best))
            seed, failures = self.rng.getrandbits(32), failures + 1
            if found.non_clifford_count() < best.non_clifford_count():
                best, failures = tidied(found, self.part.is_exact, self.budget)[0], 0
        if size_of(best) < size_of(self.operations) and self._offer(best, self.part.gates):
            self.operations = best

    def lower_ranks(self, allowance: Allowance, patience: float) -> None:
        """In two rounds. The first secures most of the gain, and shows how much time to keep for the last proof."""
        model, written = self.part.gates, None
        sweeps = Sweeps(RotationSequence(len(self.wires), self.operations, self.budget), self.rng, allowance)
        for share in (0.15, 1.0):
            this_round = allowance.share(share)
            sweeps.run(this_round.share(0.9), patience)
            if sweeps.best is not written or share == 1:
                written = sweeps.best
                found = best_network(written, self.part.is_exact, self.rng, this_round.share(1, patience / 4))
                self._offer(found, model)
            allowance.deadline -= 2 * self.part.proof_seconds


def _improve_piece(part: Part, rng: random.Random, allowance: Allowance) -> None:
    piece = _Piece(part, rng, allowance.budget)
    if len(piece.operations) > 2 and not piece.operations.count_of(PRODUCT):
        patience = _PATIENCE_PER_GATE * len(piece.operations)
        piece.merge_related(allowance.share(0.3))
        piece.lower_ranks(allowance, patience * (_PATIENCE_WITH_TIMEOUT if allowance.budget.timeout else 1))


def _shares(parts: list[Part], allowance: Allowance) -> Iterator[tuple[Part, Allowance]]:
    """By their lengths. What one leaves goes to the rest."""
    left = sum(len(part.gates) for part in parts)
    for part in parts:
        if part.gates and not allowance.is_over:
            length = len(part.gates)
            yield part, allowance.share(length / left)
            left -= length


def _improve_part(part: Part, rng: random.Random, allowance: Allowance) -> None:
    _resynthesise(part, allowance.share(0.25))
    pieces = [Part(gates, part.qubits, part.is_exact) for gates in _pieces(part.gates)]
    try:
        for piece, share in _shares(pieces, allowance):
            _improve_piece(piece, rng, share)
    finally:
        part.take_pieces(pieces)


def improve(parts: list[Part], seed: int, budget: Budget) -> None:
    rng = random.Random(seed)
    if budget.timeout is None:
        allowance = Allowance(budget, _DEFAULT_SECONDS)
    else:
        allowance = Allowance(budget, deadline=time.monotonic() + _SHARE_OF_TIMEOUT * budget.remaining())
    for part, share in _shares(parts, allowance):
        _improve_part(part, rng, share)
