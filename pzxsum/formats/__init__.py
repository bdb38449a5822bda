"""Files, text, and Qiskit and quimb circuits to PyZX circuits and graphs, and back."""

from pzxsum.formats.diagrams.writer import graph_to_json
from pzxsum.formats.files import write_whole
from pzxsum.formats.limits import Limits
from pzxsum.formats.loading import load, loads
from pzxsum.formats.qasm.writing.writer import to_qasm
from pzxsum.formats.qiskit.reader import from_qiskit, is_qiskit_circuit
from pzxsum.formats.quimb import is_quimb_circuit

__all__ = [
    "Limits",
    "from_qiskit",
    "graph_to_json",
    "is_qiskit_circuit",
    "is_quimb_circuit",
    "load",
    "loads",
    "to_qasm",
    "write_whole",
]
