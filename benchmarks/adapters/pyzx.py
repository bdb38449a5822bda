"""PyZX: `full_reduce` and then its own contraction or extraction, and its equality check."""

from pathlib import Path

from pyzx.circuit import Circuit
from pyzx.extract import extract_circuit
from pyzx.optimize import basic_optimization
from pyzx.simplify import full_reduce

from benchmarks.adapters import Fields, NoAnswerError, Timed, amplitude_fields


def amplitude(question: Fields) -> Timed:
    circuit = Circuit.from_qasm_file(question["files"][0])

    def timed() -> Fields:
        g = circuit.to_graph()
        g.apply_state("0" * question["qubits"])
        g.apply_effect(question["output"])
        full_reduce(g)
        return amplitude_fields(complex(g.to_tensor().item()))

    return timed


def verify(question: Fields) -> Timed:
    a, b = map(Circuit.from_qasm_file, question["files"])

    def timed() -> Fields:
        if not a.verify_equality(b):
            raise NoAnswerError("no proof found")
        return {"equivalent": True}

    return timed


def optimize(question: Fields) -> Timed:
    text = Path(question["files"][0]).read_text()

    def timed() -> Fields:
        g = Circuit.from_qasm(text).to_basic_gates().to_graph()
        full_reduce(g)
        return {"qasm": basic_optimization(extract_circuit(g).to_basic_gates()).to_qasm()}

    return timed
