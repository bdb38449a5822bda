"""Amplitudes, probabilities and expectation values against dense matrices."""

import itertools
import random
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
import pyzx as zx
from circuit_oracle import distribution, unitary
from numpy.testing import assert_allclose
from pyzx.circuit import gates
from pyzx.symbolic import new_var
from sum_oracle import CLIFFORD_T, brute_force, random_circuit, random_measuring_circuit, random_sum

import pzxsum
from pzxsum.evaluation.stabilizer.decomposition import DecompositionJob

VECTORS = {"0": [1, 0], "1": [0, 1], "+": [0.5**0.5, 0.5**0.5], "-": [0.5**0.5, -(0.5**0.5)]}
PAULIS = {"I": np.eye(2), "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}


def kron(table, letters):
    return reduce(np.kron, [np.array(table[letter]) for letter in letters], np.ones(1))


def letters(rng, alphabet, count):
    return "".join(rng.choices(alphabet, k=count))


def sources(circuit):
    return [circuit, pzxsum.from_circuit(circuit)]


@pytest.mark.parametrize("seed", range(30))
def test_amplitudes_agree_with_the_matrix(seed):
    rng, circuit = random.Random(seed), random_circuit(seed, 4, 40)
    matrix, start = unitary(circuit), letters(rng, "01+-", 4)
    outputs = [letters(rng, "01" if k % 4 else "01+-", 4) for k in range(12)]
    expected = [kron(VECTORS, bits) @ matrix @ kron(VECTORS, start) for bits in outputs]
    for source in sources(circuit):
        assert_allclose(list(map(complex, pzxsum.amplitudes(source, outputs, start))), expected, atol=1e-10)
        for rules in ("auto", "confluent", "full"):
            assert complex(pzxsum.amplitude(source, outputs[0], start, rules)) == pytest.approx(expected[0])
        assert_allclose(
            pzxsum.to_matrix(pzxsum.state(source, start))[:, 0], matrix @ kron(VECTORS, start), atol=1e-10
        )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("shape", [(8, 120), (5, 700), (7, 250)])
def test_large_batches_agree_with_the_matrix(seed, shape):
    circuit = random_circuit(seed, *shape)
    outputs = ["".join(bits) for bits in itertools.product("01", repeat=circuit.qubits)]
    for source in sources(circuit):
        assert_allclose(
            list(map(complex, pzxsum.amplitudes(source, outputs))), unitary(circuit)[:, 0], atol=1e-9
        )


@pytest.mark.parametrize("seed", range(6))
def test_exact_batches_go_through_the_decomposition_kernel(seed, monkeypatch):
    circuit, calls = random_circuit(seed, 8, 220, CLIFFORD_T + ("CCZ",) * (seed % 2)), []
    run_rows = DecompositionJob.run_rows
    monkeypatch.setattr(DecompositionJob, "run_rows", lambda *args: calls.append(1) or run_rows(*args))
    outputs = ["".join(bits) for bits in itertools.product("01", repeat=8)]
    values = pzxsum.amplitudes(circuit, outputs, exact=True)
    assert_allclose(list(map(complex, values)), unitary(circuit)[:, 0], atol=1e-12)
    assert calls and all(value.is_exact for value in values)


@pytest.mark.parametrize("seed", range(30))
def test_probabilities_and_expectations_agree_with_the_matrix(seed):
    rng, circuit = random.Random(seed), random_circuit(seed, 5, 10 + seed)
    start = letters(rng, "01+-", 5)
    vector = unitary(circuit) @ kron(VECTORS, start)
    outcome = {qubit: rng.randrange(2) for qubit in rng.sample(range(5), seed % 6)}
    chance = (abs(vector) ** 2).reshape((2,) * 5)[tuple(outcome.get(q, slice(None)) for q in range(5))].sum()
    pauli = letters(rng, "IIIXYZ", 5)
    mean = (vector.conj() @ kron(PAULIS, pauli) @ vector).real
    for source in sources(circuit):
        assert float(pzxsum.probability(source, outcome, start)) == pytest.approx(chance, abs=1e-10)
        assert float(pzxsum.expectation(source, pauli, start)) == pytest.approx(mean, abs=1e-10)


@pytest.mark.parametrize("seed", range(25))
def test_states_of_any_norm_are_normalised(seed):
    ps = random_sum(seed, outputs=3, kind="clifford+t")
    vector = brute_force(ps)[:, 0]
    norm = np.vdot(vector, vector).real
    if norm < 1e-20:
        with pytest.raises(pzxsum.InputError, match="state is zero"):
            pzxsum.probability(ps, "101")
        return
    assert float(pzxsum.probability(ps, "101")) == pytest.approx(abs(vector[5]) ** 2 / norm, abs=1e-10)
    mean = pzxsum.expectation(ps, {0: "Y", 2: "X"})
    assert mean.is_exact
    assert float(mean) == pytest.approx((vector.conj() @ kron(PAULIS, "YIX") @ vector).real / norm, abs=1e-10)
    outputs = [f"{index:03b}" for index in range(8)]
    assert_allclose(list(map(complex, pzxsum.amplitudes(ps, outputs))), vector, atol=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_measuring_midway_gives_the_right_distribution(seed):
    circuit = random_measuring_circuit(seed)
    expected = distribution(circuit)
    for bits in map("".join, itertools.product("01", repeat=circuit.bits)):
        assert float(pzxsum.probability(circuit, bits)) == pytest.approx(expected.get(bits, 0), abs=1e-10)


def test_teleportation_moves_an_expectation_value():
    circuit = pzxsum.loads(
        """OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg a[1]; creg b[1];
        h q[0]; t q[0]; h q[1]; cx q[1],q[2]; cx q[0],q[1]; h q[0];
        measure q[0] -> a[0]; measure q[1] -> b[0]; if (b==1) x q[2]; if (a==1) z q[2];"""
    )
    assert pzxsum.expectation(circuit, "IIX") ** 2 == Fraction(1, 2)
    assert pzxsum.expectation(circuit, "XII") == 0
    with pytest.raises(pzxsum.UnsupportedError, match="classically controlled"):
        pzxsum.amplitude(circuit, "000")


def test_a_bit_that_a_condition_reads_has_really_been_measured():
    circuit = pzxsum.loads(
        'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[2]; h q[0]; measure q[0] -> c[0]; if (c==2) x q[2];'
    )
    assert pzxsum.expectation(circuit, "XII") == 0


def test_pyzx_conditional_gates_and_named_bits():
    circuit = zx.Circuit.from_qasm(
        'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\ncreg m[2];\nh q[0];\nmeasure q[0] -> m[0];\n'
        "if(m==1) x q[1];\nmeasure q[1] -> m[1];\n"
    )
    assert [pzxsum.probability(circuit, bits) for bits in ("00", "01", "10", "11")] == [0.5, 0, 0, 0.5]


@pytest.mark.parametrize("call", [pzxsum.from_circuit, pzxsum.state, lambda c: pzxsum.amplitude(c, "0")])
@pytest.mark.parametrize(
    ("middle", "name"), [(gates.Measurement(0, 0), "mid-circuit measurement"), (gates.Reset(0), "resets")]
)
def test_calls_that_need_one_linear_map_refuse_by_name(call, middle, name):
    circuit = zx.Circuit(1, bit_amount=1)
    circuit.gates = [gates.HAD(0), middle, gates.HAD(0)]
    with pytest.raises(pzxsum.UnsupportedError, match=name):
        call(circuit)


def test_final_measurements_are_ignored_by_amplitudes_and_ordered_by_bit_in_outcomes():
    circuit = zx.Circuit(2, bit_amount=3)
    circuit.gates = [gates.NOT(0), gates.Measurement(0, 2), gates.Measurement(1, 0)]
    assert pzxsum.amplitude(circuit, "10") == 1
    assert pzxsum.probability(circuit, "001") == 1


def test_symbols_are_bound_by_name():
    circuit = zx.Circuit(1)
    circuit.add_gate("ZPhase", 0, new_var("theta", is_bool=False) * 2)
    assert pzxsum.amplitude(circuit, "1", "1", parameters={"theta": Fraction(1, 4)}) == 1j
    assert pzxsum.amplitude(circuit.to_graph(), "1", "1", parameters={"theta": 0.5}) == -1
    with pytest.raises(pzxsum.UnsupportedError, match="theta"):
        pzxsum.amplitude(circuit, "1")


def test_gates_outside_the_light_cone_do_not_count():
    hard = random_circuit(1, 60, 4000, CLIFFORD_T)
    easy = zx.Circuit(1)
    easy.add_gates("HAD T", 0)
    assert pzxsum.expectation(hard.tensor(easy), {60: "X"}) ** 2 == Fraction(1, 2)


def test_a_tiny_amplitude_does_not_underflow():
    circuit = zx.Circuit(10_000)
    circuit.gates = [gates.HAD(qubit) for qubit in range(10_000)]
    assert pzxsum.amplitude(circuit, "1" * 10_000) == Fraction(1, 2**5000)


def test_exact_results_can_be_demanded():
    circuit = random_circuit(3, 6, 900, CLIFFORD_T)
    value = pzxsum.amplitude(circuit, "0" * 6, exact=True)
    assert value.is_exact
    assert complex(value) == pytest.approx(unitary(circuit)[0, 0])
    circuit.add_gate("ZPhase", 0, 0.123456789)
    with pytest.raises(pzxsum.InputError, match="floating-point"):
        pzxsum.amplitude(circuit, "0" * 6, exact=True)


@pytest.mark.parametrize("seed", range(3))
def test_a_narrow_deep_circuit_takes_its_state_vector(seed):
    circuit = random_circuit(seed, 5, 6000)
    vector = unitary(circuit)[:, 0]
    assert pzxsum.plan(circuit, "01101", method="contract").detail == "state vector"
    assert complex(pzxsum.amplitude(circuit, "01101")) == pytest.approx(vector[13])
    assert complex(pzxsum.amplitudes(circuit, ["10000", "00011"])[1]) == pytest.approx(vector[3])
    assert float(pzxsum.probability(circuit, {0: 1})) == pytest.approx(np.sum(abs(vector[16:]) ** 2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: pzxsum.amplitude(c, "0"), "1 characters, but needs 2"),
        (lambda c: pzxsum.amplitude(c, "02"), "'2' at position 1"),
        (lambda c: pzxsum.amplitude(c, "00", "000"), "input has 3"),
        (lambda c: pzxsum.amplitude(c, 3), "not a string"),
        (lambda c: pzxsum.amplitude(c, "00", method="guess"), "'enumerate'"),
        (lambda c: pzxsum.amplitude(c, "00", rules="some"), "'confluent'"),
        (lambda c: pzxsum.amplitude(c, "00", timeout=-1), "timeout"),
        (lambda c: pzxsum.amplitude(c, "00", method="contract", exact=True), "floating point"),
        (lambda c: pzxsum.amplitude([c], "00"), "not a source"),
        (lambda c: pzxsum.amplitudes(c, "00"), "list of strings"),
        (lambda c: pzxsum.probability(c, {2: 0}), "position 2"),
        (lambda c: pzxsum.probability(c, {0: 2}), "Use only 0 1"),
        (lambda c: pzxsum.expectation(c, "ZA"), "'A'"),
        (lambda c: pzxsum.evaluate(pzxsum.from_circuit(c)), "not a number"),
        (lambda c: pzxsum.probability(pzxsum.PathSum.zero(1), "0"), "state is zero"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(pzxsum.InputError, match=message):
        call(zx.Circuit(2))


def cancelling_state(excess):
    """The two values of z give the same product of factors, but for the sign and the `excess` angle."""
    z, out, *ys = pzxsum.variables(8)
    angles = [Fraction(1, 5 + 2 * i) for i in range(2)] + [Fraction(2 * i + 1, 16) for i in range(4)]
    phases = dict(zip(ys, angles, strict=True))
    phases |= {y * z: other - angle for y, angle, other in zip(ys, angles, angles[::-1], strict=True)}
    return pzxsum.PathSum([z, out, *ys], sign=z, phases=phases | {z: excess}, outputs=[out])


def test_a_norm_that_is_rounding_noise_divides_nothing():
    for call, argument in ((pzxsum.probability, "0"), (pzxsum.expectation, "X")):
        with pytest.raises(pzxsum.InputError, match="state is zero"):
            call(cancelling_state(0), argument, method="contract")
    with pytest.raises(pzxsum.InputError, match="exact=True"):
        pzxsum.probability(cancelling_state(Fraction(1, 2**56)), "0", method="contract")
