"""The reader for the checkers that take Qiskit circuits."""

import re
from pathlib import Path
from typing import Any

from qiskit import QuantumCircuit


def read_circuit(path: str) -> Any:
    """Qiskit's qelib1.inc has no ccz."""
    text = re.sub(r"\bccz (.*),\s*(\w+\[\d+\]);", r"h \2; ccx \1,\2; h \2;", Path(path).read_text())
    return QuantumCircuit.from_qasm_str(text)
