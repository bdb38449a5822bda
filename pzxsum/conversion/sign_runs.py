"""Long runs of Z, CZ and CCZ gates, as in oracles. Most of their gates cancel, which bit masks find quickly."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from pyzx.circuit import gates as zx

from pzxsum.algebra.angles import PI
from pzxsum.conversion.program import CZ, PRODUCT, Operation, Z

MAX_QUBITS = 256  # On more, few gates cancel.


def merged_run(gates: Iterator[Any], wires: Mapping[int, int]) -> tuple[list[Operation], list[Any]]:
    """The operations of the run that comes next, and the gate that ended it, if any. A faulty gate ends it."""
    bits = {qubit: 1 << position for position, qubit in enumerate(wires)}
    partners, negated = dict.fromkeys(bits, 0), 0
    operations: list[Operation] = []
    z, cz, one = zx.Z, zx.CZ, Fraction(1)
    finished = False
    try:
        for gate in gates:
            kind = type(gate)
            if kind is cz:
                a, b = gate.control, gate.target
                if a > b:
                    partners[a] ^= bits[b]
                elif a < b:
                    partners[b] ^= bits[a]
                else:
                    break
            elif kind is z:
                if gate.phase is not one:
                    if type(gate.phase) is not Fraction or gate.phase != 1:
                        break
                    one = gate.phase  # The readers give all Z gates one phase object.
                negated ^= bits[gate.target]
            elif kind is zx.CCZ and len({gate.ctrl1, gate.ctrl2, gate.target}) == 3:
                operations.append((PRODUCT, (wires[gate.ctrl1], wires[gate.ctrl2], wires[gate.target]), PI))
            else:
                break
        else:
            finished = True
    except (KeyError, TypeError):
        pass
    by_position = list(wires.values())
    for wire, bit, row in zip(by_position, bits.values(), partners.values(), strict=True):
        if negated & bit:
            operations.append((Z, wire, 0))
        while row:
            other = row.bit_length() - 1
            operations.append((CZ, by_position[other], wire))
            row ^= 1 << other
    return operations, [] if finished else [gate]
