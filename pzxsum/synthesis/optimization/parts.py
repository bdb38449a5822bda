"""The best circuit for a unitary part that has been proved so far."""

import time
import warnings

from pyzx.circuit.gates import Gate

from pzxsum.budget import Budget
from pzxsum.circuits.gates import MultiControlledPhase, MultiControlledX
from pzxsum.circuits.operations import Operations
from pzxsum.synthesis.counting import counts_of
from pzxsum.synthesis.proofs import verdict_on
from pzxsum.synthesis.tidying import gates_like, tidied
from pzxsum.synthesis.writing import as_circuit, program_of

PROOF_ROUNDS = 5
_MANY_CONTROLS = (MultiControlledPhase, MultiControlledX)
_MAX_SPELT_CONTROLS = 12  # The gates of a wider one are many more than the circuit's own.


class Part:
    """`gates` are equal to `original` up to a global phase, and no worse."""

    def __init__(self, original: list[Gate], qubits: int, is_exact: bool = True) -> None:
        self.original = self.gates = original
        self.qubits = qubits
        self.counts = counts_of(original)
        self.is_exact = is_exact
        self.proof_seconds = 0.0  # The longest that a proof has taken.

    def proves(self, old: list[Gate], new: list[Gate], budget: Budget, rounds: int = PROOF_ROUNDS) -> bool:
        start, (a, b) = time.monotonic(), (as_circuit(gates, self.qubits) for gates in (old, new))
        verdict = verdict_on(a, b, budget, rounds, up_to_global_phase=True)
        self.proof_seconds = max(self.proof_seconds, time.monotonic() - start)
        if verdict.equivalent is False:
            warnings.warn(
                f"optimize made a wrong circuit, and dropped it: {verdict} Please report this fault.",
                RuntimeWarning,
                stacklevel=2,
            )
        return verdict.equivalent is True

    def offer(
        self, operations: Operations, model: list[Gate], budget: Budget, rounds: int = PROOF_ROUNDS
    ) -> bool:
        """Take a circuit if it is better, and proved equal to a model that is known to equal the original.

        False if it is better but not proved.
        """
        gates = gates_like(self.original, operations, self.is_exact, budget)
        if (counts := counts_of(gates)) >= self.counts:
            return True
        if is_proved := self.proves(model, gates, budget, rounds):
            self.gates, self.counts = gates, counts
        return is_proved

    def offer_tidied(self, model: list[Gate], budget: Budget) -> None:
        program = program_of(model, self.qubits, budget)
        self.is_exact &= program.scalar.is_exact
        self.offer(tidied(program.operations, self.is_exact, budget)[0], model, budget)

    def take_pieces(self, pieces: "list[Part]") -> None:
        """Their originals, one after another, are this part's gates."""
        if any(piece.gates is not piece.original for piece in pieces):
            self.gates = [gate for piece in pieces for gate in piece.gates]
            self.counts = counts_of(self.gates)

    def tidy(self, budget: Budget) -> None:
        if self.original:
            self.offer_tidied(self.original, budget)
        if not set(map(type, self.gates)).isdisjoint(_MANY_CONTROLS):
            # Their synthesis is what those gates mean to PyZX, and its rotations merge too.
            self.offer_tidied([part for gate in self.gates for part in _spelt_out(gate)], budget)


def _spelt_out(gate: Gate) -> list[Gate]:
    if isinstance(gate, _MANY_CONTROLS) and len(gate.values) <= _MAX_SPELT_CONTROLS:
        return gate.synthesis()
    return [gate]
