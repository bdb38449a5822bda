"""What Qiskit says that a circuit does, with qubit 0 first."""

from collections import defaultdict

from qiskit import QuantumCircuit, qasm3
from qiskit.quantum_info import Operator, Statevector


def qiskit_circuit(text):
    return qasm3.loads(text) if "OPENQASM 3" in text else QuantumCircuit.from_qasm_str(text)


def qiskit_matrix(source):
    circuit = qiskit_circuit(source) if isinstance(source, str) else source
    return Operator(circuit).reverse_qargs().data


def qiskit_distribution(circuit):
    """{classical bits: probability}, by following every branch of every measurement."""
    start = [((0,) * circuit.num_clbits, Statevector.from_int(0, 2**circuit.num_qubits))]
    probabilities = defaultdict(float)
    for bits, state in _run(circuit, range(circuit.num_qubits), range(circuit.num_clbits), start):
        probabilities["".join(map(str, bits))] += state.inner(state).real
    return dict(probabilities)


def _run(circuit, qubits, bits, branches):
    qubit_of = dict(zip(circuit.qubits, qubits, strict=True))
    bit_of = dict(zip(circuit.clbits, bits, strict=True))
    for step in circuit.data:
        wires = [qubit_of[qubit] for qubit in step.qubits], [bit_of[bit] for bit in step.clbits]
        branches = [after for before in branches for after in _step(step.operation, *wires, bit_of, *before)]
    return branches


def _step(operation, qubits, bits, bit_of, values, state):
    if operation.name == "if_else":
        tested, number = operation.condition
        held = sum(values[bit_of[bit]] << i for i, bit in enumerate([tested] if tested in bit_of else tested))
        body = operation.params[0 if held == number else 1]
        yield from [(values, state)] if body is None else _run(body, qubits, bits, [(values, state)])
    elif operation.name in ("measure", "reset"):
        for value, projector in enumerate(([[1, 0], [0, 0]], [[0, 0], [0, 1]] if bits else [[0, 1], [0, 0]])):
            part = state.evolve(Operator(projector), qubits)
            if part.inner(part).real > 1e-20:
                yield tuple(value if place in bits else old for place, old in enumerate(values)), part
    else:
        yield values, state.evolve(operation, qubits)
