"""Qiskit as a reader of other tools' files. It tells a phase that a file drops from one that pzxsum misreads."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Statevector

from tools.exporters.cases import Vector

_LEFT_UNDEFINED = {"sxdg": " a { inv @ sx a; }", "rzz": "(v) a, b { cx a, b; rz(v) b; cx a, b; }"}


def evolve(circuit: Any, start: Vector) -> Vector:
    """What a Qiskit circuit makes of a state, with qubit 0 first."""
    circuit = circuit.remove_final_measurements(inplace=False)
    qubits = list(range(len(start).bit_length() - 1))[::-1]
    return np.array(Statevector(start).evolve(circuit, qubits[: circuit.num_qubits]).data, np.complex128)


def read_with_qiskit(text: str, parameters: Mapping[str, float], start: Vector) -> Vector:
    text = _repaired(text)
    circuit = qasm3.loads(text) if "OPENQASM 3" in text else QuantumCircuit.from_qasm_str(text)
    return evolve(
        circuit.assign_parameters([parameters[symbol.name] for symbol in circuit.parameters]), start
    )


def _repaired(text: str) -> str:
    """The same program, without the parts that do nothing and that Qiskit writes but cannot read.

    A reset is among them, because only preparations have one, and they start from 0.
    """
    for name, parameters, body in re.findall(r"^gate (\w+)\(([^)]*)\)[^{]*\{([^}]*)\}", text, re.MULTILINE):
        if set(re.findall(r"\w+", parameters)).isdisjoint(re.findall(r"\w+", body)):
            text = re.sub(rf"\b{name}\([^;{{]*\)", name, text)
    for name in re.findall(r"^gate (\w+) *\{\s*\}", text, re.MULTILINE):
        text = re.sub(rf"gate {name} *\{{\s*\}}|\b{name} ;", "", text)
    text = re.sub(r"\b(stretch|delay\[|reset)[^;]*;|box\[.*\{\s*id [^}]*\}", "", text)
    for name, definition in _LEFT_UNDEFINED.items():
        if re.search(rf"\b{name}\b", text) and f"gate {name}" not in text:
            text = text.replace('"stdgates.inc";', f'"stdgates.inc"; gate {name}{definition}')
    return text
