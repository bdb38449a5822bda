"""The search of `effort="thorough"`, on parts that have been tidied: which steps, and how long for each."""

import random
import time
from collections.abc import Iterator

from pzxsum.budget import Budget
from pzxsum.synthesis.allowance import Allowance
from pzxsum.synthesis.optimization.fresh_starts import narrow_wide_gates, resynthesise
from pzxsum.synthesis.optimization.parts import Part
from pzxsum.synthesis.optimization.pieces import Anchor, cut_up, improve_piece
from pzxsum.synthesis.optimization.segments import is_wide, qubits_of

_DEFAULT_SECONDS = 10.0
_GATES_PER_DEFAULT, _MOST_DEFAULTS = 20_000, 6  # A longer circuit gets more in proportion.
_MAX_WHOLE_GATES = 20_000
_SHARE_OF_TIMEOUT = 0.95


def _shares(parts: list[Part], allowance: Allowance) -> Iterator[tuple[Part, Allowance]]:
    """By their lengths. What one leaves goes to the rest."""
    left = sum(len(part.gates) for part in parts)
    for part in parts:
        if part.gates and not allowance.is_over:
            length = len(part.gates)
            yield part, allowance.share(length / left)
            left -= length


def _improve_part(part: Part, wires: list[int], rng: random.Random, allowance: Allowance) -> None:
    narrow_wide_gates(part, wires, allowance.share(0.5))
    whole = Anchor(part.gates if any(map(is_wide, part.original)) else part.original, part.gates)
    resynthesise(part, wires, allowance.share(0.25))
    pieces = [Part(gates, part.qubits, part.is_exact) for gates in cut_up(part.gates, allowance.budget)]
    try:
        for piece, share in _shares(pieces, allowance):
            is_whole = len(pieces) == 1 and len(whole.tidy) <= _MAX_WHOLE_GATES
            improve_piece(piece, whole if is_whole else Anchor(piece.original, piece.original), rng, share)
    finally:
        part.take_pieces(pieces)


def improve(parts: list[Part], qubits: int, seed: int, budget: Budget) -> None:
    """The first part may borrow any of the circuit's qubits. Later, an idle one may have been measured."""
    rng = random.Random(seed)
    if budget.timeout is None:
        length = sum(len(part.gates) for part in parts)
        allowance = Allowance(
            budget, _DEFAULT_SECONDS * min(max(1, length / _GATES_PER_DEFAULT), _MOST_DEFAULTS)
        )
    else:
        allowance = Allowance(budget, deadline=time.monotonic() + _SHARE_OF_TIMEOUT * budget.remaining())
    for part, share in _shares(parts, allowance):
        wires = range(qubits) if part is parts[0] else {q for gate in part.original for q in qubits_of(gate)}
        _improve_part(part, sorted(wires), rng, share)
