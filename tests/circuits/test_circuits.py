"""Circuits become sums with the matrix that PyZX's naive contraction gives them."""

import inspect
import random
from fractions import Fraction

import numpy as np
import pytest
from circuit_oracle import unitary
from numpy.testing import assert_allclose
from pyzx import Circuit
from pyzx.circuit import gates
from pyzx.symbolic import new_var
from sum_oracle import brute_force, random_circuit

from pzxsum import from_circuit, loads, reduce, state, to_qasm
from pzxsum.circuits.gates import GlobalPhase, MultiControlledPhase, MultiControlledX
from pzxsum.errors import InputError, UnsupportedError

QUBITS = ("control", "ctrl1", "ctrl2", "target")
ANGLES = ("phase", "angle", "theta", "phi", "rho", "gamma")
NOT_UNITARY = {"Gate", "InitAncilla", "PostSelect", "DiscardBit", "Measurement", "Reset", "ConditionalGate"}
UNITARY = [
    kind
    for name, kind in vars(gates).items()
    if inspect.isclass(kind) and issubclass(kind, gates.Gate) and name == kind.__name__ not in NOT_UNITARY
]
PHASES = {
    "fraction": [Fraction(1, 3), Fraction(-7, 4), Fraction(13, 5), Fraction(1, 2)],
    "int": [1, 3, -1, 2],
    "float": [0.1234567, -2.7182818, 3.3456789, 0.7654321],
}


def circuit_of(qubits, *listed):
    circuit = Circuit(qubits)
    circuit.gates = list(listed)
    return circuit


def one_gate(kind, phases, adjoint):
    qubits, angles, arguments = iter([2, 0, 1]), iter(phases), []
    for name in inspect.signature(kind).parameters:
        if name in QUBITS:
            arguments.append(next(qubits))
        elif name in ANGLES:
            arguments.append(Fraction(1, 2) if (kind, name) == (gates.FSim, "theta") else next(angles))
        elif name == "targets":
            arguments += qubits
        elif name == "pauli":
            arguments.append("YZX")
        elif name == "adjoint":
            arguments.append(adjoint)
    return circuit_of(3, kind(*arguments))


def matrix(circuit, **options):
    return brute_force(reduce(from_circuit(circuit, **options)))


@pytest.mark.parametrize("kind", UNITARY, ids=lambda kind: kind.__name__)
@pytest.mark.parametrize("number", PHASES)
def test_every_gate_class(kind, number):
    if (kind.__name__, number) == ("PauliExponential", "float"):
        pytest.skip("PyZX makes no such gate")
    # PyZX's graphs take no floats, and it floors half of an int.
    reference = one_gate(kind, map(Fraction, PHASES[number]), number == "int")
    circuit = one_gate(kind, PHASES[number], number == "int")
    assert_allclose(matrix(circuit), reference.to_matrix(strategy="naive"), atol=1e-10)
    has_floats = any(isinstance(value, float) for value in vars(circuit.gates[0]).values())
    assert from_circuit(circuit).scalar.is_exact != has_floats


@pytest.mark.skipif(not hasattr(gates, "PauliExponential"), reason="this PyZX has no such gate")
@pytest.mark.parametrize("angle", [Fraction(1, 3), Fraction(-7, 4), 3, Fraction(13, 5)], ids=str)
def test_a_pauli_exponential_keeps_its_global_phase(angle):
    pauli = np.kron(np.kron([[0, -1j], [1j, 0]], [[1, 0], [0, -1]]), [[0, 1], [1, 0]])
    expected = np.cos(np.pi * angle / 2) * np.eye(8) - 1j * np.sin(np.pi * angle / 2) * pauli
    assert_allclose(
        matrix(circuit_of(3, gates.PauliExponential("YZX", angle, 0, 1, 2))), expected, atol=1e-12
    )
    symbolic = circuit_of(3, gates.PauliExponential("YZX", new_var("a", False), 0, 1, 2))
    assert_allclose(matrix(symbolic, parameters={"a": angle}), expected, atol=1e-12)
    assert_allclose(unitary(loads(to_qasm(symbolic, parameters={"a": angle}))), expected, atol=1e-12)


def test_an_unknown_gadget_is_refused():
    class Gadget(gates.Gate):
        as_gadget = True

        def to_basic_gates(self):
            return [gates.HAD(0)]

    for call in (from_circuit, to_qasm):
        with pytest.raises(UnsupportedError, match="Gadget is unknown"):
            call(circuit_of(1, Gadget()))


@pytest.mark.parametrize(
    "gate",
    [
        GlobalPhase(Fraction(2, 7)),
        MultiControlledPhase([3, 0, 2, 1], Fraction(1, 3), [0, 1, 0, 1]),
        MultiControlledX([3, 0, 2], 1, [0, 0, 1]),
    ],
    ids=lambda gate: gate.name,
)
def test_our_own_gates(gate):
    circuit = circuit_of(4, gates.CNOT(0, 3), gate)
    assert_allclose(matrix(circuit), unitary(circuit), atol=1e-10)


@pytest.mark.parametrize("seed", range(25))
def test_random_circuits_without_rewriting(seed):
    circuit = random_circuit(seed, 3, 12)
    assert_allclose(brute_force(from_circuit(circuit)), unitary(circuit), atol=1e-10)


@pytest.mark.parametrize("prepared", "01+-")
@pytest.mark.parametrize("selected", "01+-")
@pytest.mark.parametrize("leaving", range(3))
def test_ancillas_and_postselection(prepared, selected, leaving):
    circuit = circuit_of(2, gates.HAD(0), gates.InitAncilla(2, prepared))
    circuit.gates += random_circuit(random.Random(prepared + selected).random(), 3, 8, kind="dyadic").gates
    circuit.gates += [gates.PostSelect(leaving, selected), gates.T((leaving + 1) % 3)]
    assert_allclose(matrix(circuit), circuit.to_matrix(strategy="naive"), atol=1e-10)


@pytest.mark.parametrize("gate", [gates.InitAncilla(2, "1"), gates.PostSelect(0, "-")], ids=str)
def test_the_width_can_change(gate):
    circuit = circuit_of(2, gates.CNOT(0, 1), gates.T(1), gate)
    assert_allclose(matrix(circuit), circuit.to_matrix(strategy="naive"), atol=1e-10)


def test_parameters_are_bound():
    circuit = circuit_of(1, gates.ZPhase(0, 2 * new_var("a", False)))
    assert_allclose(matrix(circuit, parameters={"a": 0.25}), [[1, 0], [0, 1j]], atol=1e-12)


def test_final_measurements_are_ignored():
    assert from_circuit(circuit_of(1, gates.HAD(0), gates.Measurement(0, result_bit=0))) == from_circuit(
        circuit_of(1, gates.HAD(0))
    )


@pytest.mark.parametrize(
    ("listed", "error", "cause"),
    [
        ([gates.ZPhase(0, new_var("a", False))], UnsupportedError, "Gate 0.*'a' has no value"),
        ([gates.Measurement(0, result_bit=0), gates.HAD(0)], UnsupportedError, "Gate 1.*measurement"),
        ([gates.Reset(1)], UnsupportedError, "resets qubit 1"),
        ([gates.HAD(0), gates.HAD(2)], InputError, "Gate 1.*Qubit 2"),
        ([gates.CNOT(1, 1)], InputError, "not all different"),
        ([gates.InitAncilla(1)], InputError, "already in use"),
        ([gates.PostSelect(1), gates.T(1)], InputError, "Qubit 1"),
    ],
)
def test_refusals_name_the_gate(listed, error, cause):
    with pytest.raises(error, match=cause):
        from_circuit(circuit_of(2, *listed))


def long_run_of_signs(rng, qubits, length):
    kinds = [(gates.Z, 1)] * 8 + [(gates.CZ, 2)] * 8 + [(gates.CCZ, 3)]
    return [kind(*rng.sample(range(qubits), count)) for kind, count in rng.choices(kinds, k=length)]


@pytest.mark.parametrize("seed", range(10))
def test_long_runs_of_signs_keep_their_matrix(seed):
    rng, odd_z = random.Random(seed), gates.Z(1)
    odd_z.phase = Fraction(1, 3)
    listed = []
    for interruption in (gates.SWAP(0, 3), gates.HAD(2), odd_z, gates.NOT(0), gates.CNOT(1, 2), gates.T(0)):
        listed += [*long_run_of_signs(rng, 4, rng.choice([15, 80])), interruption]
    circuit = circuit_of(4, *listed, *long_run_of_signs(rng, 4, 80))
    assert_allclose(matrix(circuit), unitary(circuit), atol=1e-12)


@pytest.mark.parametrize(
    "faulty",
    [gates.CZ(1, 1), gates.CZ(0, 9), gates.CZ(-1, 0), gates.Z(4), gates.CCZ(0, 1, 1), gates.CZ(0, None)],
)
def test_a_faulty_gate_is_found_although_it_cancels(faulty):
    circuit = circuit_of(4, *long_run_of_signs(random.Random(0), 4, 80), faulty, faulty)
    with pytest.raises(InputError, match="Gate 80 "):
        from_circuit(circuit)


def test_a_qubit_that_was_read_before_a_swap_has_its_new_wire_after_it():
    listed = [gates.NOT(0), gates.CNOT(0, 1), gates.SWAP(0, 2), gates.CNOT(0, 1)]
    assert state(circuit_of(3, *listed)).basis_state() == "011"
