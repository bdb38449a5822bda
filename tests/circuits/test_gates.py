from fractions import Fraction

import matplotlib
import numpy as np
import pytest
import pyzx
from circuit_oracle import distribution, unitary
from numpy.testing import assert_allclose
from pyzx.circuit.gates import CNOT, HAD, NOT, Measurement, Reset, T
from pyzx.symbolic import new_var
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator
from versions import needs

from pzxsum.circuits.gates import Conditioned, GlobalPhase, MultiControlledPhase, MultiControlledX
from pzxsum.circuits.loaded import Layout, LoadedCircuit
from pzxsum.errors import InputError, UnsupportedError

GATES = [
    *(GlobalPhase(phase) for phase in (0, 1, Fraction(1, 4), Fraction(-3, 4), Fraction(1, 3), 0.123456789)),
    MultiControlledPhase([], Fraction(1, 8)),
    MultiControlledPhase([2], Fraction(1, 3), [0]),
    MultiControlledPhase([2, 0]),
    MultiControlledPhase([2, 0], 0),
    MultiControlledPhase([1, 3], 0.37, [0, 1]),
    MultiControlledPhase([3, 0, 1], values=[1, 0, 0]),
    MultiControlledPhase([3, 0, 1], Fraction(5, 3)),
    MultiControlledPhase([3, 0, 1, 2], 1, [1, 0, 1, 1]),
    MultiControlledX([], 1),
    MultiControlledX([3], 1, [0]),
    MultiControlledX([3, 0], 2),
    MultiControlledX([3, 0, 2], 1, [0, 1, 0]),
]


def circuit_of(*gates, qubits=4, bits=0):
    circuit = pyzx.Circuit(qubits, bit_amount=bits)
    circuit.gates = list(gates)
    return circuit


@pytest.mark.parametrize("gate", GATES, ids=str)
def test_pyzx_sees_the_right_matrix(gate):
    circuit = circuit_of(gate)
    expected = unitary(circuit)
    for zh in (True, False):
        assert_allclose(circuit.to_graph(zh=zh).to_matrix(strategy="naive"), expected, atol=1e-12)
    basic = circuit.to_basic_gates()
    assert {part.name for part in basic.gates} <= {"HAD", "NOT", "S", "T", "ZPhase", "CNOT", "CZ"}
    assert_allclose(unitary(basic), expected, atol=1e-12)
    assert_allclose(unitary(circuit.adjoint()), expected.conj().T, atol=1e-12)
    written = QuantumCircuit.from_qasm_str(circuit.to_qasm())
    assert_allclose(Operator(written).reverse_qargs().data, expected, atol=1e-12)


@pytest.mark.parametrize("gate", GATES, ids=str)
def test_copy_equality_and_reposition(gate):
    assert gate.copy() == gate and gate.copy() is not gate
    assert sum(gate == other for other in GATES) == 1
    moved = unitary(circuit_of(gate.reposition([3, 2, 1, 0]))).reshape((2,) * 8)
    assert_allclose(moved.transpose(3, 2, 1, 0, 7, 6, 5, 4).reshape(16, 16), unitary(circuit_of(gate)))


@pytest.mark.parametrize("qubits", [5, 6, 7, 8])
def test_wide_gates_are_synthesised_without_extra_qubits(qubits):
    gate = MultiControlledPhase(range(qubits), Fraction(1, 3), [qubit % 3 > 0 for qubit in range(qubits)])
    expected = unitary(circuit_of(gate, qubits=qubits))
    assert_allclose(unitary(circuit_of(*gate.synthesis(), qubits=qubits)), expected, atol=1e-12)


def test_synthesis_is_quadratic():
    assert len(MultiControlledX(range(60), 60).synthesis()) < 8 * 60**2


def test_tcount():
    assert MultiControlledX([0, 1], 2).tcount() == 7
    assert circuit_of(GlobalPhase(Fraction(3, 4))).to_basic_gates().tcount() == 0


@needs("pyzx", "0.10.8")
def test_global_phase_goes_into_the_scalar():
    graph = circuit_of(GlobalPhase(Fraction(1, 8)), qubits=1).to_graph()
    assert (graph.num_vertices(), graph.scalar.phase) == (2, Fraction(1, 8))


@needs("pyzx", "0.10.1")
def test_symbolic_phase_survives_in_the_graph():
    gate = MultiControlledPhase([0, 1, 2], new_var("a", is_bool=False))
    graph = circuit_of(gate).to_graph().substitute_variables({"a": Fraction(1, 3)})
    expected = unitary(circuit_of(MultiControlledPhase([0, 1, 2], Fraction(1, 3))))
    assert_allclose(graph.to_matrix(strategy="naive"), expected, atol=1e-12)


def test_pyzx_draws_them():
    figure = pyzx.draw_matplotlib(circuit_of(*GATES))
    assert figure.axes[0].patches
    matplotlib.pyplot.close(figure)


@pytest.mark.parametrize(
    "build",
    [
        lambda: MultiControlledX([0, 1], 1),
        lambda: MultiControlledX([0, 1], 2, [1]),
        lambda: MultiControlledPhase([0, -1]),
        lambda: MultiControlledPhase([0], 1, [2]),
        lambda: Conditioned([0, 0], [1, 1], []),
        lambda: Conditioned(3, [1], []),
        lambda: Conditioned([0], [[1]], []),
        lambda: Conditioned([0], [1], ["x"]),
        lambda: MultiControlledX(["0"], 1),
        lambda: MultiControlledX([0], None),
        lambda: GlobalPhase("pi"),
    ],
)
def test_malformed_gates_are_refused(build):
    with pytest.raises(InputError):
        build()


def test_conditioned_gate():
    gate = Conditioned([0], [1], [Measurement(1, 0), NOT(1), T(1)], [Reset(0), NOT(2)])
    circuit = circuit_of(HAD(0), Measurement(0, 0), gate, Measurement(1, 1), Measurement(2, 2), bits=3)
    assert distribution(circuit) == pytest.approx({"010": 0.5, "001": 0.5})
    assert distribution(circuit.to_basic_gates()) == pytest.approx(distribution(circuit))
    assert gate.copy() == gate and gate.copy().gates[1] is not gate.gates[1]
    moved = Conditioned([2], [1], [Measurement(0, 2), NOT(0), T(0)], [Reset(1), NOT(3)])
    assert gate.reposition([1, 0, 3], [2]) == moved
    assert Conditioned([0], [0], [T(0), HAD(0)]).to_adjoint().gates == (HAD(0), T(0, adjoint=True))
    assert circuit.tcount() == 1
    for refused in (circuit.to_graph, circuit.to_qasm):
        with pytest.raises(UnsupportedError):
            refused()


def test_loaded_circuit_keeps_what_stays_true():
    layout = Layout(initial=(2, 0), routing=(1, 2, 0))
    circuit = LoadedCircuit(3, "c", 1, classical_registers=(("m", 1),), ancillas=(2,), layout=layout)
    circuit.gates = [HAD(0), CNOT(0, 1)]
    for same in (circuit.copy(), circuit.to_basic_gates(), circuit.split_phase_gates()):
        assert (same.classical_registers, same.ancillas, same.layout) == ((("m", 1),), (2,), layout)
        assert same.gates is not circuit.gates
    inverse = circuit.adjoint()
    assert (inverse.layout.initial, inverse.layout.final, inverse.ancillas) == (layout.final, (2, 0), ())
    assert (circuit + inverse).layout is None and circuit.layout == layout
    assert_allclose((circuit + inverse).to_matrix(strategy="naive"), np.eye(8), atol=1e-12)
    assert circuit.bits == 1
