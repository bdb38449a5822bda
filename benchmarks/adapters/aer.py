"""Qiskit Aer's state vector, and its dense matrices."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from benchmarks.adapters import Fields, NoAnswerError, Timed, amplitude_fields
from benchmarks.adapters.flat_qasm import gates_in
from benchmarks.adapters.qiskit_reader import read_circuit

_MAX_QUBITS, _MAX_MATRIX_QUBITS = 28, 12
_TOLERANCE = 1e-9


def amplitude(question: Fields) -> Timed:
    if question["qubits"] > _MAX_QUBITS:
        raise NoAnswerError(f"over {_MAX_QUBITS} qubits")
    circuit, simulator = QuantumCircuit(question["qubits"]), AerSimulator(method="statevector")
    for gate in gates_in(question["files"][0]):
        getattr(circuit, gate.name.replace("u1", "p"))(*gate.angles, *gate.qubits)
    circuit.save_amplitudes([int(question["output"][::-1], 2)])
    return lambda: amplitude_fields(complex(simulator.run(circuit).result().data()["amplitudes"][0]))


def verify(question: Fields) -> Timed:
    """By the whole matrix of a and then b undone."""
    a, b = map(read_circuit, question["files"])
    if a.num_qubits > _MAX_MATRIX_QUBITS:
        raise NoAnswerError(f"over {_MAX_MATRIX_QUBITS} qubits")
    there_and_back = a.compose(b.inverse())
    there_and_back.save_unitary()

    def timed() -> Fields:
        matrix = np.asarray(AerSimulator(method="unitary").run(there_and_back).result().get_unitary())
        return {"equivalent": bool(np.abs(matrix - matrix[0, 0] * np.eye(len(matrix))).max() < _TOLERANCE)}

    return timed
