"""Qiskit as a reader of other tools' files. It tells a phase that a file drops from one that pzxsum misreads."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Statevector

from tools.exporters.cases import Vector

# Those that occur in files which drop a phase. Any other such file must give the tool's own matrix.
# Qiskit binds parameters in alphabetical order.
_LEFT_UNDEFINED = {
    "u": "(k, v, w) a { U(k, v, w) a; }",
    "r": "(v, w) a { U(v, w - pi/2, pi/2 - w) a; }",
    "sxdg": " a { inv @ sx a; }",
    "rxx": "(v) a, b { cx a, b; rx(v) a; cx a, b; }",
    "rzz": "(v) a, b { cx a, b; rz(v) b; cx a, b; }",
    "ecr": " a, b { h b; cx a, b; rz(pi/2) b; cx a, b; h b; x a; }",
    "iswap": " a, b { s a; s b; swap a, b; cz a, b; }",
}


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
    while empty := re.search(r"^gate (\w+) *\{\s*\}", text, re.MULTILINE):
        text = re.sub(rf"\b{empty[1]} ;", "", text.replace(empty[0], ""))
    text = re.sub(r"\b(stretch|delay\[|reset)[^;]*;|box\[.*\{\s*id [^}]*\}", "", text)
    text = text.replace("pauli_product_rotation", "rotation")  # Qiskit mistakes it for its own class.
    for name, definition in _LEFT_UNDEFINED.items():
        if re.search(rf"\b{name}\b", text) and not re.search(rf"gate {name}\b", text):
            text = text.replace('"stdgates.inc";', f'"stdgates.inc"; gate {name}{definition}')
    return text
