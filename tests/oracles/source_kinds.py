"""One circuit as every kind of source."""

import cmath
import math
from fractions import Fraction

import numpy as np
import pyzx
import qiskit
import quimb.tensor
from pyzx.symbolic import new_var

import pzxsum

KINDS = ("circuit", "graph", "sum", "str", "path", "diagram file", "qiskit", "quimb")
CIRCUIT_KINDS = ("circuit", "str", "path", "qiskit", "quimb")
SYMBOLIC_KINDS = ("circuit", "graph", "str", "diagram file", "qiskit")

# H on qubit 0, a CNOT, and a phase of π/4 on qubit 1.
_W = cmath.exp(0.25j * math.pi)
MATRIX = np.array([[1, 0, 1, 0], [0, _W, 0, _W], [0, 1, 0, -1], [_W, 0, -_W, 0]]) / math.sqrt(2)


def source_of(kind, folder, symbolic=False):
    """With `symbolic` the phase is the symbol `a`, which `parameters_of` binds."""
    circuit = pyzx.Circuit(2)
    circuit.add_gate("HAD", 0)
    circuit.add_gate("CNOT", 0, 1)
    circuit.add_gate("ZPhase", 1, new_var("a", False) if symbolic else Fraction(1, 4))
    match kind:
        case "circuit":
            return circuit
        case "graph":
            return circuit.to_graph()
        case "sum":
            return pzxsum.from_circuit(circuit)
        case "diagram file":
            (path := folder / "source.json").write_text(circuit.to_graph().to_json())
            return path
        case "str" | "path":
            start, angle = ("input float[64] a;", "a") if symbolic else ("", "pi/4")
            text = f'OPENQASM 3.0; include "stdgates.inc"; {start} qubit[2] q; h q[0]; cx q[0], q[1]; p({angle}) q[1];'
            (path := folder / "source.qasm").write_text(text)
            return path if kind == "path" else str(path)
        case "qiskit":
            other = qiskit.QuantumCircuit(2)
            other.h(0)
            other.cx(0, 1)
            other.p(qiskit.circuit.Parameter("a") if symbolic else math.pi / 4, 1)
            return other
    other = quimb.tensor.Circuit(2)
    other.apply_gates([("H", 0), ("CX", 0, 1), ("U1", math.pi / 4, 1)])
    return other


def parameters_of(kind):
    return {"a": math.pi / 4 if kind in ("str", "qiskit") else Fraction(1, 4)}
