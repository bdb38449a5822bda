"""Signs on many qubits in Clifford+T, borrowing idle qubits in whatever state they are.

With c controls and half as many idle qubits this takes 8c - 8 T gates, as in Maslov, "On the advantages of using
relative phase Toffolis with an application to multiple control Toffoli optimization" (arXiv:1508.03273).
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from pyzx.circuit.gates import CCZ, CNOT, HAD, Gate, T

from pzxsum.circuits.gate_synthesis import with_values
from pzxsum.circuits.gates import MultiControlledPhase, MultiControlledX
from pzxsum.equivalence import verify
from pzxsum.errors import ExtractionError
from pzxsum.synthesis.writing import as_circuit


def _inverse(gates: Sequence[Gate]) -> list[Gate]:
    return [gate.to_adjoint() for gate in reversed(gates)]


def _turn(control: int, target: int) -> list[Gate]:
    return [T(target), CNOT(control, target), T(target, adjoint=True)]


def _loose_flip(controls: Sequence[int], target: int, spare: Sequence[int]) -> list[Gate]:
    """Flips the target where all controls are 1, but leaves phases and flips spare qubits too.

    Each control but the last costs four T gates. It takes up to three controls, and two more for each spare.
    """
    opening: list[Gate] = []
    closings: list[list[Gate]] = []
    while len(controls) > 1:
        is_double = len(spare) < len(controls) - 2
        rest = controls[1 + is_double :]
        # What the rest flips kicks this target before and after, so only the change counts.
        kick = [CNOT(spare[0], target)] if len(rest) > 1 else []
        before = [HAD(target), *_turn(controls[0], target)]
        after = _inverse(before)
        if is_double:
            turn, last_kick = _turn(controls[1], target), kick or [CNOT(rest[0], target)]
            before = [*before, HAD(target), *kick, *turn]
            after = [*_inverse(turn), *last_kick, HAD(target), *after]
        opening += [*before, *kick]
        closings.append([*kick, *after])
        if len(controls := rest) > 1:
            target, spare = spare[0], spare[1:]
    return [
        *opening,
        CNOT(controls[0], target),
        *(gate for closing in reversed(closings) for gate in closing),
    ]


def sign_borrowing(qubits: Sequence[int], spare: Sequence[int]) -> list[Gate]:
    """-1 where three or more qubits are all 1. From four on, this needs a spare qubit."""
    if len(qubits) == 3:
        return [CCZ(*qubits)]
    helper, *others = spare
    count = min(len(qubits) - 2, 2 * len(others) + 3)
    is_loose = len(qubits) - count <= 2 * (len(others) + count) + 2
    count = count if is_loose else len(qubits) // 2
    first, second = qubits[:count], qubits[count:]
    if is_loose:
        flip = _loose_flip(first, helper, others)
    else:
        flip = [HAD(helper), *sign_borrowing([*first, helper], [*others, *second]), HAD(helper)]
    sign = sign_borrowing([*second, helper], [*others, *first])
    return [*sign, *flip, *_inverse(sign), *_inverse(flip)]


@lru_cache(maxsize=64)
def _proved_sign(width: int, spares: int) -> list[Gate]:
    """On the first qubits, borrowing the next. Each shape is proved once, which a whole circuit would make slow."""
    qubits, wide = width + spares, list[Gate]([MultiControlledPhase(range(width))])
    gates = sign_borrowing(range(width), range(width, qubits))
    if not verify(
        as_circuit(wide, qubits), as_circuit(gates, qubits), up_to_global_phase=False, progress=False
    ):
        raise ExtractionError(f"The circuit for a sign on {width} qubits is wrong. Please report this.")
    return gates


def _narrowed(gate: Gate, qubits: int) -> list[Gate]:
    if isinstance(gate, MultiControlledX):
        used, values, around = (*gate.controls, gate.target), (*gate.values, 1), [HAD(gate.target)]
    elif isinstance(gate, MultiControlledPhase) and gate.phase % 2 == 1:
        used, values, around = gate.qubits, gate.values, []
    else:
        return [gate]
    if not 3 < len(used) < qubits:
        return [gate]
    idle = [qubit for qubit in range(min(qubits, 2 * len(used))) if qubit not in used][: len(used) - 3]
    sign = [part.reposition([*used, *idle]) for part in _proved_sign(len(used), len(idle))]
    return with_values(used, values, [*around, *sign, *_inverse(around)])


def narrowed(gates: Iterable[Gate], qubits: int) -> list[Gate]:
    """The same matrix, with each many-controlled X or Z gate that leaves a qubit idle broken up."""
    return [part for gate in gates for part in _narrowed(gate, qubits)]
