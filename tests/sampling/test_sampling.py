"""Each way of sampling against the exact distribution."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
import pyzx as zx
from circuit_oracle import distribution
from pyzx.circuit import gates
from sum_oracle import CLIFFORD_T, brute_force, random_circuit, random_measuring_circuit, random_sum

import pzxsum
from pzxsum.budget import Budget
from pzxsum.evaluation.planning.request import Request
from pzxsum.sampling.chain import draw_by_chain
from pzxsum.sampling.gate_by_gate import draw_gate_by_gate
from pzxsum.simulation.states import prepare

SHOTS = 4000


def assert_follows(counts, expected):
    """No outcome is impossible, or more than five standard deviations from its mean."""
    shots = counts.total()
    assert all(expected.get(outcome, 0) > 1e-12 for outcome in counts)
    for outcome, chance in expected.items():
        assert abs(counts[outcome] - shots * chance) <= 5 * math.sqrt(shots * chance * abs(1 - chance)) + 2


def distribution_of(ps):
    weights = abs(brute_force(ps)[:, 0]) ** 2
    return {f"{i:0{len(ps.outputs)}b}": weight / weights.sum() for i, weight in enumerate(weights)}


@pytest.mark.parametrize("seed", range(40))
def test_circuits(seed):
    circuit = random_circuit(seed, 5, 10 + 2 * seed)
    for source in (circuit, pzxsum.from_circuit(circuit)):
        assert_follows(pzxsum.sample(source, SHOTS, seed=seed), distribution(circuit))


@pytest.mark.parametrize("seed", range(40))
def test_sums_with_any_norm_and_nonlinear_wires(seed):
    ps = random_sum(seed, size=8, outputs=4, edges=seed % 9)
    if np.allclose(brute_force(ps), 0):
        with pytest.raises(pzxsum.InputError, match="state is zero"):
            pzxsum.sample(ps, SHOTS)
    else:
        assert_follows(pzxsum.sample(ps, SHOTS, seed=seed), distribution_of(ps))


@pytest.mark.parametrize("seed", range(40))
def test_circuits_that_measure_midway(seed):
    circuit = random_measuring_circuit(seed)
    assert_follows(pzxsum.sample(circuit, SHOTS, seed=seed), distribution(circuit))


@pytest.mark.parametrize("seed", range(12))
def test_the_chain_rule(seed):
    circuit = random_circuit(seed, 5, 50)
    prepared = prepare(pzxsum.from_circuit(circuit) if seed % 2 else circuit, None, None, Budget())
    bits = draw_by_chain(prepared, prepared.outcome_wires, SHOTS, np.random.default_rng(seed))
    assert_follows(Counter("".join(map(str, shot.astype(int))) for shot in bits.T), distribution(circuit))


@pytest.mark.parametrize("seed", range(10))
def test_gate_by_gate(seed, monkeypatch):
    monkeypatch.setattr("pzxsum.sampling.gate_by_gate._TABLE_SECONDS", -SHOTS)
    circuit = random_circuit(seed, 5, 50)
    bits = draw_gate_by_gate(
        prepare(circuit, None, None, Budget()).program, SHOTS, np.random.default_rng(seed), Budget()
    )
    assert_follows(Counter("".join(map(str, shot.astype(int))) for shot in bits.T), distribution(circuit))


def test_a_narrow_deep_circuit():
    circuit = random_circuit(0, 4, 6000)
    assert_follows(pzxsum.sample(circuit, SHOTS, seed=0), distribution(circuit))


def assert_marginals_match(circuit, counts, qubit_sets):
    for qubits in qubit_sets:
        seen = Counter("".join(outcome[q] for q in qubits) for outcome in counts.elements())
        patterns = [f"{i:0{len(qubits)}b}" for i in range(2 ** len(qubits))]
        assert_follows(
            seen, {p: float(pzxsum.probability(circuit, dict(zip(qubits, p, strict=True)))) for p in patterns}
        )


def test_a_wide_shallow_circuit_with_many_t_gates():
    circuit = zx.Circuit(48)
    for layer in range(3):
        for qubit in range(48):
            circuit.add_gates("HAD T" if layer < 2 else "HAD", qubit)
        for qubit in range(47 if layer < 2 else 0):
            circuit.add_gate("CZ", qubit, qubit + 1)
    assert_marginals_match(circuit, pzxsum.sample(circuit, 300, seed=1), [(0, 1), (20, 21, 22), (46, 47)])


def test_wide_arithmetic_on_a_superposition():
    circuit = zx.Circuit(201)
    circuit.gates = [*map(gates.HAD, range(101)), *(gates.Tofolli(q, q + 100, q + 101) for q in range(100))]
    circuit.gates += [gates.CNOT(q, q + 101) for q in range(100)]
    for outcome in pzxsum.sample(circuit, 50, seed=0):
        bits, carry = list(map(int, outcome)), int(outcome[100])
        for q in range(100):
            carry &= bits[q]
            assert bits[q + 101] == carry ^ bits[q]


def measured_toffoli(a, b, target, ancilla, bit):
    """CCZ from four T gates, a measurement and a Clifford correction (Jones's gadget)."""
    t, cx = gates.T, gates.CNOT
    compute = [gates.HAD(ancilla), t(ancilla), cx(a, ancilla), t(ancilla, True), cx(b, ancilla), t(ancilla)]
    compute += [cx(a, ancilla), t(ancilla, True), cx(b, ancilla), gates.HAD(ancilla), gates.S(ancilla)]
    fix = pzxsum.Conditioned([bit], [1], [gates.CZ(a, b), gates.NOT(ancilla)])
    return [*compute, gates.CZ(ancilla, target), gates.HAD(ancilla), gates.Measurement(ancilla, bit), fix]


def test_hidden_shift_with_measured_toffolis():
    instance = pzxsum.hidden_shift(40, 12, seed=5)
    circuit = zx.Circuit(41, bit_amount=41)
    for gate in instance.circuit.gates:
        is_ccz = type(gate) is gates.CCZ
        circuit.gates += measured_toffoli(gate.ctrl1, gate.ctrl2, gate.target, 40, 40) if is_ccz else [gate]
    circuit.gates += [gates.Measurement(qubit, qubit) for qubit in range(41)]
    assert circuit.tcount() == 4 * 24
    assert pzxsum.simulate(circuit).outcome == instance.shift + "0"
    assert pzxsum.probability(circuit, instance.shift + "0") == 1


def test_a_seed_fixes_the_samples():
    circuit = random_circuit(2, 30, 200, CLIFFORD_T[:-1])
    first = pzxsum.sample(circuit, 100, seed=7)
    assert first == pzxsum.sample(circuit, 100, seed=7) != pzxsum.sample(circuit, 100, seed=8)
    assert first.total() == 100


def test_a_nearly_certain_outcome_is_not_called_certain():
    circuit = zx.Circuit(1)
    circuit.add_gate("XPhase", 0, 2.0**-30)
    assert pzxsum.simulate(circuit, 20, seed=0) == pzxsum.Simulation(None, Counter({"0": 20}))


def test_a_zero_state_is_an_error():
    circuit = zx.Circuit(2)
    circuit.gates = [gates.NOT(1), gates.PostSelect(1, "0")]
    with pytest.raises(pzxsum.InputError, match="state is zero"):
        pzxsum.sample(circuit, 5)


@pytest.mark.parametrize("shots", [-1, 2.5, "9"])
def test_bad_shot_counts(shots):
    with pytest.raises(pzxsum.InputError, match="shots"):
        pzxsum.sample(zx.Circuit(1), shots)


def test_an_outcome_that_a_float_calls_certain_is_checked_exactly(monkeypatch):
    """The planner is made to contract, as it would on a larger circuit."""
    monkeypatch.setattr(
        "pzxsum.sampling.shots.Request", lambda exact=False: Request("auto" if exact else "contract", exact)
    )
    circuit = zx.Circuit(2)
    for target in (0, 1):
        circuit.add_gate("XPhase", target, Fraction(1, 2**30))
    circuit.add_gate("CNOT", 0, 1)
    circuit.add_gate("XPhase", 0, Fraction(1, 2**30))
    circuit.add_gate("CNOT", 1, 0)
    circuit.add_gate("XPhase", 1, Fraction(1, 2**30))
    rounded = pzxsum.probability(circuit, "00", method="contract")
    assert not rounded.is_exact and rounded > 1 - 1e-12
    assert pzxsum.simulate(circuit, 10, seed=1) == pzxsum.Simulation(None, {"00": 10})
