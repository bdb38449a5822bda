"""quimb's circuit simulator, with its default search."""

from typing import Any

import numpy as np
import quimb.tensor

from benchmarks.adapters import Fields, Timed, amplitude_fields
from benchmarks.adapters.flat_qasm import Gate, gates_in


def _network(qubits: int, gates: list[Gate]) -> Any:
    circuit = quimb.tensor.Circuit(qubits)
    for gate in gates:
        circuit.apply_gate(gate.name.upper(), params=gate.angles, qubits=gate.qubits)
    return circuit


def amplitude(question: Fields) -> Timed:
    gates = list(gates_in(question["files"][0]))
    return lambda: amplitude_fields(
        complex(_network(question["qubits"], gates).amplitude(question["output"]))
    )


def expectation(question: Fields) -> Timed:
    gates, zz = list(gates_in(question["files"][0])), np.diag([1.0, -1.0, -1.0, 1.0])

    def timed() -> Fields:
        value = _network(question["qubits"], gates).local_expectation(zz, tuple(question["z_qubits"]))
        return {"expectation": complex(value).real}

    return timed
