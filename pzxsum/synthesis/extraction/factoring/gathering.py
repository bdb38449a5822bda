"""CNOT circuits that bring parities onto single wires."""

from collections.abc import Sequence

from pyzx.circuit.gates import CNOT, NOT, SWAP, Gate

from pzxsum.algebra.bit_masks import Span, members


def gather(recipes: Sequence[int]) -> tuple[list[Gate], list[int]]:
    """CNOT gates that put each of some independent parities of wires on one wire, and those wires.

    >>> gather([0b011, 0b001])
    ([CNOT(0,1)], [1, 0])
    """
    rows, targets, gates, taken = list(recipes), [0] * len(recipes), list[Gate](), 0
    order = sorted(range(len(rows)), key=lambda place: -rows[place].bit_count())
    while order:
        place = order.pop()
        target = targets[place] = (rows[place] & ~taken).bit_length() - 1
        taken |= 1 << target
        if controls := rows[place] ^ 1 << target:
            gates += [CNOT(control, target) for control in members(controls)]
            for other in order:
                if rows[other] >> target & 1:
                    rows[other] ^= controls
    return gates, targets


def affine_gates(recipes: Sequence[int], negations: Sequence[bool]) -> list[Gate] | None:
    """Gates that put parity i, negated or not, on wire i. None if the parities are not independent."""
    if any(map(Span().add, recipes)):
        return None
    gates, wires = gather(recipes)
    gates += [NOT(wire) for wire, is_negated in zip(wires, negations, strict=True) if is_negated]
    for qubit in range(len(wires)):
        if wires[qubit] != qubit:
            gates.append(SWAP(qubit, wires[qubit]))
            wires[wires.index(qubit)] = wires[qubit]
            wires[qubit] = qubit
    return gates
