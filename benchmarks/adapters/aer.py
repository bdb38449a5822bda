"""Qiskit Aer's state vector."""

from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from benchmarks.adapters import Fields, NoAnswerError, Timed, amplitude_fields
from benchmarks.adapters.flat_qasm import gates_in

_MAX_QUBITS = 28


def amplitude(question: Fields) -> Timed:
    if question["qubits"] > _MAX_QUBITS:
        raise NoAnswerError(f"over {_MAX_QUBITS} qubits")
    circuit, simulator = QuantumCircuit(question["qubits"]), AerSimulator(method="statevector")
    for gate in gates_in(question["files"][0]):
        getattr(circuit, gate.name.replace("u1", "p"))(*gate.angles, *gate.qubits)
    circuit.save_amplitudes([int(question["output"][::-1], 2)])
    return lambda: amplitude_fields(complex(simulator.run(circuit).result().data()["amplitudes"][0]))
