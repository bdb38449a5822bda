"""Which tool's gate names hold in a file. Its header and its includes decide, never the gates that it uses."""

from dataclasses import replace
from itertools import takewhile

from pyzx.circuit.gates import Gate

from pzxsum.errors import InputError
from pzxsum.formats.angles.phases import Phase
from pzxsum.formats.gates.library import LIBRARY_GATES
from pzxsum.formats.gates.standard import STANDARD_GATES, Controls, StandardGate, shift
from pzxsum.formats.qasm.dialects.braket import BRAKET_GATES
from pzxsum.formats.qasm.dialects.pytket import PYTKET_INCLUDES

_STANDARD_INCLUDES = ("qelib1.inc", "stdgates.inc")
_EVERYWHERE = STANDARD_GATES | LIBRARY_GATES
# Version 2 has no gphase. PennyLane writes one, with the sign opposite to that of version 3.
_PENNYLANE_GATES = {
    "gphase": StandardGate(1, 0, lambda controls, phase: shift(controls, -phase)),
    "id": replace(STANDARD_GATES["id"], qubits=0, is_variadic=True),
}
# Qiskit exports a delay as an opaque gate.
_ONLY_IF_DECLARED = {"delay": STANDARD_GATES["u0"]}
_ROTATIONS = frozenset(
    {
        "p",
        "phase",
        "cp",
        "cphase",
        "r",
        "rx",
        "ry",
        "rz",
        "rxx",
        "ryy",
        "rzz",
        "rzx",
        "xx_plus_yy",
        "xx_minus_yy",
    }
)
_FIXED_PHASES = frozenset({"z", "s", "sdg", "t", "tdg"})


def _ambiguous_gphase(controls: Controls, phase: Phase) -> list[Gate]:
    raise InputError(
        "The sign of gphase depends on the version, which this file does not give. "
        "Start it with 'OPENQASM 2.0;' if PennyLane wrote it, or else with 'OPENQASM 3.0;'."
    )


class Dialect:
    """The built-in gates of one file. Braket's files are those of version 3 that include no library."""

    def __init__(self, version: int, has_header: bool) -> None:
        self._is_assumed_old = version == 2 and not has_header
        self.is_braket = version == 3
        self.gates = _EVERYWHERE | (BRAKET_GATES if self.is_braket else _PENNYLANE_GATES)
        if self._is_assumed_old:  # Only version 3 may lack a header, so its gphase is the one to expect.
            self.gates["gphase"] = STANDARD_GATES["gphase"]

    def include(self, name: str) -> bool:
        """Takes note of an include, and returns whether it is one that needs no file."""
        if name not in _STANDARD_INCLUDES and name not in PYTKET_INCLUDES:
            return False
        if self.is_braket:
            self.is_braket = False
            self.gates = dict(_EVERYWHERE)
        if self._is_assumed_old:
            self.gates["gphase"] = StandardGate(1, 0, _ambiguous_gphase)
        self.gates |= PYTKET_INCLUDES.get(name, {})
        return True

    def opaque(self, name: str, parameters: int, qubits: int) -> StandardGate | None:
        """The built-in gate that a declaration without a body stands for, as it does to Qiskit and pytket."""
        gate = self.gates.get(name) or _ONLY_IF_DECLARED.get(name)
        if gate is None or gate.parameters != parameters or not gate.takes(qubits):
            return None
        return replace(gate, qubits=qubits, is_variadic=False) if gate.is_variadic else gate

    def scaling(self, name: str, modifiers: list[str], controls: int) -> slice:
        """The exponents, from the innermost, by which Qiskit multiplies a gate's angle, even past π.

        >>> Dialect(2, True).scaling("rz", ["pow", "ctrl", "pow", "inv"], 1)
        slice(None, 2, None)
        """
        if self.is_braket:
            return slice(0)
        inner = [*takewhile(("inv", "pow").__contains__, reversed(modifiers))]
        if name in ("p", "phase") and controls == 1:
            return slice(len(modifiers) - 1)
        if name in _FIXED_PHASES and "pow" in inner:  # It makes a p gate of them at the first pow.
            return slice(inner.index("pow"), len(inner))
        return slice(len(inner) if name in _ROTATIONS else 0)


def is_standard_include(name: str) -> bool:
    """Whether this is never read from a file, because its copies differ in their global phases."""
    return name in _STANDARD_INCLUDES


def foreign_gate_hint(name: str) -> str:
    """Where a gate that is unknown in this file would be known."""
    if name in BRAKET_GATES:
        return " Braket's gate of that name is known only in OpenQASM 3 that includes no library."
    include = next((include for include, gates in PYTKET_INCLUDES.items() if name in gates), None)
    return f' For pytket\'s gate of that name, include "{include}".' if include else ""
