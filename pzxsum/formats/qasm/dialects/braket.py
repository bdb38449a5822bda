"""Amazon Braket's own gate names. Those that it shares with Qiskit have the same matrices in both."""

from fractions import Fraction

from pyzx.circuit.gates import Gate

from pzxsum.formats.angles.phases import Phase
from pzxsum.formats.gates.library import (
    HALF,
    LIBRARY_GATES,
    phased_swap,
    r,
    turned,
    with_phases,
    xx_plus_yy,
)
from pzxsum.formats.gates.standard import STANDARD_GATES, Controls, StandardGate, flip, shift

_STANDARD_NAMES = {
    "i": "id",
    "si": "sdg",
    "ti": "tdg",
    "v": "sx",
    "vi": "sxdg",
    "phaseshift": "p",
    "cnot": "cx",
    "cv": "csx",
    "cphaseshift": "cp",
    "xx": "rxx",
    "zz": "rzz",
    "ccnot": "ccx",
}


def _shift_where(*values: int) -> StandardGate:
    def build(controls: Controls, phase: Phase, *qubits: int) -> list[Gate]:
        return shift((*controls, *zip(qubits, values, strict=True)), phase)

    return StandardGate(1, len(values), build)


def _xy(controls: Controls, phase: Phase, a: int, b: int) -> list[Gate]:
    return xx_plus_yy(controls, -phase, Fraction(0), a, b)


def _gpi(controls: Controls, phi: Phase, qubit: int) -> list[Gate]:
    return turned(flip(controls, qubit), phi, qubit)


def _ms(controls: Controls, phi_a: Phase, phi_b: Phase, theta: Phase, a: int, b: int) -> list[Gate]:
    return turned(turned(STANDARD_GATES["rxx"].gates([theta], [a, b], controls), phi_a, a), phi_b, b)


BRAKET_GATES = {
    **{name: STANDARD_GATES[standard] for name, standard in _STANDARD_NAMES.items()},
    "prx": LIBRARY_GATES["r"],
    "gpi": StandardGate(1, 1, _gpi),
    "gpi2": StandardGate(1, 1, with_phases(r, HALF)),
    "cphaseshift00": _shift_where(0, 0),
    "cphaseshift01": _shift_where(0, 1),
    "cphaseshift10": _shift_where(1, 0),
    "pswap": StandardGate(1, 2, phased_swap),
    "xy": StandardGate(1, 2, _xy),
    "yy": LIBRARY_GATES["ryy"],
    "ms": StandardGate(3, 2, _ms),
}
