"""`optimize` against dense matrices, and against PyZX's counts."""

import copy
import random
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import pyzx as zx
from circuit_oracle import distribution, statevector, unitary
from numpy.testing import assert_allclose
from pair_oracle import circuit as written
from pyzx.circuit import gates
from qiskit_oracle import qiskit_circuit, qiskit_distribution, qiskit_matrix
from sum_oracle import CLIFFORD, CLIFFORD_T, EVERYDAY, random_circuit, random_measuring_circuit

import pzxsum
from benchmarks.cases.optimised_pairs import adder
from benchmarks.cases.pair_families import gf_multiplier
from pzxsum import MultiControlledPhase, MultiControlledX, PathSum, optimize
from pzxsum.circuits.gate_synthesis import flip_borrowing
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import X
from pzxsum.synthesis.counting import gate_counts
from pzxsum.synthesis.optimization import parts, pieces, thorough
from pzxsum.synthesis.optimization.sweeps import Sweeps

pytestmark = pytest.mark.filterwarnings("error:optimize made a wrong circuit")

EFFORTS = ["fast", "thorough"]
ARITHMETIC = Path(__file__).parents[4] / "shared" / "field" / "arithmetic"
FAMILIES = {
    "clifford": (CLIFFORD, 5, 60),
    "clifford+t": (CLIFFORD_T, 4, 120),
    "phase polynomial": (("CNOT", "CNOT", "T", "NOT"), 5, 150),
    "toffoli": (("TOF", "TOF", "CNOT", "NOT"), 5, 14),
    "toffoli+h": (("TOF", "HAD", "CNOT", "CCZ", "T", "CSWAP"), 5, 20),
    "any angle": (EVERYDAY, 4, 40),
}
HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(thorough, "_DEFAULT_SECONDS", 0.05)


def assert_same_unitary(a, b):
    overlap = np.vdot(a, b)
    assert_allclose(a * overlap / abs(overlap), b, atol=1e-9)


def pyzx_counts(circuit):
    basic = circuit.to_basic_gates()
    return basic.tcount(), basic.twoqubitcount()


@pytest.mark.parametrize("family", FAMILIES)
def test_the_matrix_is_kept_and_no_count_gets_worse(family):
    names, qubits, length = FAMILIES[family]
    for seed in range(8):
        circuit = random_circuit(seed, qubits, length, names)
        before = copy.deepcopy(circuit.gates)
        fast, best = optimize(circuit), optimize(circuit, "thorough", seed=seed)
        for result in (fast, best):
            assert result.qubits == qubits
            assert_same_unitary(unitary(result), unitary(circuit))
            assert not {*map(id, result.gates)} & {*map(id, circuit.gates)}
        assert gate_counts(best) <= gate_counts(fast) < gate_counts(circuit)
        assert gate_counts(fast).two_qubit <= gate_counts(circuit).two_qubit
        assert circuit.gates == before


@pytest.mark.parametrize("family", ["clifford+t", "phase polynomial", "toffoli", "toffoli+h"])
def test_fast_has_no_more_t_gates_than_pyzx_leaves(family):
    names, qubits, length = FAMILIES[family]
    for seed in range(6):
        circuit = random_circuit(seed, qubits, length, names)
        g = circuit.to_graph()
        zx.full_reduce(g)
        result = optimize(circuit)
        assert result.tcount() <= zx.tcount(g)
        assert {gate.name for gate in result.gates} <= {"HAD", "NOT", "Z", "S", "T", "CNOT", "CZ"}


def test_fast_couples_only_qubits_that_were_coupled():
    rng, circuit = random.Random(0), zx.Circuit(6)
    for _ in range(300):
        a = rng.randrange(5)
        circuit.add_gate(*rng.choice([("SWAP", a, a + 1), ("CNOT", a + 1, a), ("T", a), ("HAD", a)]))
    result = optimize(circuit)
    assert result.tcount() < circuit.tcount()
    assert {abs(gate.control - gate.target) for gate in result.gates if hasattr(gate, "control")} == {1}


@pytest.mark.parametrize("effort", EFFORTS)
def test_what_cannot_be_improved_keeps_its_gates(effort):
    circuit = written(3, ("CPhase", 0, 1, Fraction(1, 8)), ("XPhase", 2, Fraction(1, 3)))
    assert optimize(circuit, effort).gates == circuit.gates
    assert optimize(zx.Circuit(0), effort).gates == []


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_result_has_no_gates_for_a_global_phase(effort):
    circuit = pzxsum.loads(
        f"{HEADER}qreg q[1]; creg c[1]; rz(pi/4) q[0]; measure q -> c; if(c==1) rz(pi/4) q[0];"
    )
    result = optimize(circuit, effort)
    assert circuit.to_basic_gates().tcount() > 2 == result.to_basic_gates().tcount()
    assert pzxsum.loads(pzxsum.to_qasm(result)).tcount() == 2


def test_floats_that_add_up_to_nothing_leave_nothing():
    body = "rz(0.1) q[0]; cx q[0], q[1]; rz(0.2) q[0]; cx q[0], q[1]; rz(-0.3) q[0]; rz(1e-9) q[1];"
    (kept,) = optimize(pzxsum.loads(f"{HEADER}qreg q[2]; {body}")).gates
    assert (kept.target, float(kept.phase) * np.pi) == (1, pytest.approx(1e-9))


def test_exact_angles_stay_exact_however_fine():
    phases = [Fraction(1, 4), Fraction(1, 2**70), Fraction(1, 3), Fraction(1, 6)]
    result = optimize(written(1, *[("ZPhase", 0, phase) for phase in phases]))
    assert sum(gate.phase for gate in result.gates) % 2 == sum(phases)
    assert len(result.gates) < 4 and pzxsum.from_circuit(result).scalar.is_exact


def test_rotations_about_x_stay_single_gates():
    circuit = written(2, ("XPhase", 1, Fraction(1, 5)), ("NOT", 0), ("XPhase", 1, Fraction(1, 7)))
    result = optimize(circuit)
    assert gate_counts(result) == (1, 0, 2)
    assert_same_unitary(unitary(result), unitary(circuit))


@pytest.mark.parametrize("effort", EFFORTS)
def test_every_gate_of_a_file(effort):
    body = """u3(0.3,0.2,0.1) q[0]; cy q[0],q[1]; ch q[1],q[2]; crx(0.7) q[2],q[3]; rzz(0.4) q[0],q[3]; swap q[0],q[2];
    c3x q[0],q[1],q[2],q[3]; cu3(1,2,3) q[3],q[1]; sx q[1]; rzz(0.5) q[0],q[2]; rccx q[0],q[1],q[2]; ry(2) q[0];"""
    text = f"{HEADER}qreg q[4]; {body}"
    result = optimize(pzxsum.loads(text), effort)
    assert gate_counts(result) < gate_counts(pzxsum.loads(text))
    assert_same_unitary(qiskit_matrix(pzxsum.to_qasm(result)), qiskit_matrix(text))


@pytest.mark.parametrize("effort", EFFORTS)
def test_a_gate_with_very_many_controls_stays_whole(effort):
    circuit, wide = zx.Circuit(300), MultiControlledX(range(299), 299)
    circuit.gates = [gates.T(0), wide, gates.T(0), gates.T(299), wide, wide]
    result = optimize(circuit, effort)
    assert sum(isinstance(gate, MultiControlledPhase) for gate in result.gates) == 1
    assert result.gates.count(gates.S(0)) == 1 and pzxsum.verify(circuit, result)


def test_thorough_borrows_an_idle_qubit_unless_it_has_been_measured():
    circuit, wide = zx.Circuit(8, bit_amount=1), MultiControlledX([0, 1, 2, 3, 5], 6, [1, 0, 1, 1, 0])
    circuit.gates = [gates.HAD(0), wide, gates.HAD(1), wide]
    result = optimize(circuit, "thorough")
    assert result.tcount() <= 64 < optimize(circuit).tcount()
    assert_same_unitary(unitary(result), unitary(circuit))
    circuit.gates[:0] = [gates.Measurement(qubit, 0) for qubit in (4, 7, 0)]
    result = optimize(circuit, "thorough")
    assert result.gates[:3] == circuit.gates[:3]
    assert {4, 7}.isdisjoint(
        vars(gate).get(role) for gate in result.gates[3:] for role in ("control", "target")
    )


@pytest.mark.parametrize("effort", EFFORTS)
def test_measuring_circuits_keep_their_outcomes(effort):
    gains = 0
    for seed in range(25):
        circuit = random_measuring_circuit(seed)
        circuit.gates = [part for gate in circuit.gates for part in (gates.T(seed % 3), gate)]
        result, expected = optimize(circuit, effort), distribution(circuit)
        assert distribution(result) == pytest.approx(expected)
        stays = (gates.Measurement, gates.Reset, pzxsum.Conditioned)
        assert [type(g) for g in result.gates if isinstance(g, stays)] == [
            type(g) for g in circuit.gates if isinstance(g, stays)
        ]
        gains += result.tcount() < circuit.tcount()
    assert gains > 15


def test_nothing_passes_a_measurement_of_its_own_qubit():
    body = "t q[0]; t q[1]; measure q[0] -> m[1]; t q[0]; t q[1]; h q[1]; if(m==2) x q[1]; h q[1]; measure q -> m;"
    circuit = pzxsum.loads(f"{HEADER}qreg q[2]; creg m[2]; h q; {body}")
    text = pzxsum.to_qasm(optimize(circuit))
    assert [line for line in text.splitlines() if "q[0]" in line] == [
        *("h q[0];", "t q[0];", "measure q[0] -> m[1];", "t q[0];", "measure q[0] -> m[0];")
    ]
    assert "s q[1];" in text and text.count("h q[1];") == 3
    expected = qiskit_distribution(qiskit_circuit(pzxsum.to_qasm(circuit)))
    assert qiskit_distribution(qiskit_circuit(text)) == pytest.approx(expected)


@pytest.mark.parametrize("effort", EFFORTS)
def test_qubits_that_come_and_go(effort):
    circuit = written(
        2, ("T", 0), ("InitAncilla", 2), ("TOF", 0, 1, 2), ("TOF", 0, 2, 1), ("PostSelect", 2), ("T", 0)
    )
    result = optimize(circuit, effort)
    assert result.tcount() < circuit.tcount()
    assert_same_unitary(*(each.to_matrix(strategy="naive") for each in (result, circuit)))


def test_unbound_symbols_stay_and_bound_ones_merge():
    text = (
        'OPENQASM 3.0; include "stdgates.inc"; input float a; qubit q; t q; t q; rz(a) q; rz(a) q; h q; h q;'
    )
    circuit = pzxsum.loads(text)
    kept, values = optimize(circuit), {"a": 0.3}
    assert gate_counts(kept) == (2, 0, 3)
    assert gate_counts(optimize(circuit, parameters=values)) == (1, 0, 1)
    assert_same_unitary(*(pzxsum.to_matrix(each, parameters=values) for each in (kept, circuit)))


def test_a_file_s_ancillas_are_remembered_but_not_relied_on():
    circuit = pzxsum.loads(".v a b c\n.i a b\n\nBEGIN\ntof a c b\nT a\nEND\n")
    result = optimize(circuit, "thorough")
    assert result.ancillas == circuit.ancillas == (2,)
    assert_same_unitary(unitary(result), unitary(circuit))


def test_a_gate_of_a_user_s_own_class():
    class Twice(gates.Gate):
        def to_basic_gates(self):
            return [gates.T(1), gates.SWAP(0, 1), gates.T(0)]

    circuit = zx.Circuit(2)
    circuit.gates = [Twice()]
    result = optimize(circuit)
    assert result.tcount() == 0
    assert_same_unitary(unitary(result), unitary(written(2, ("S", 1), ("SWAP", 0, 1))))


def test_sums_and_diagrams_need_be_unitary_only_up_to_a_number():
    circuit = random_circuit(1, 3, 40, CLIFFORD_T)
    g = circuit.to_graph()
    zx.full_reduce(g)
    g.scalar = zx.graph.Scalar()
    for source in (g, pzxsum.reduce(circuit)):
        assert_same_unitary(unitary(optimize(source)), unitary(circuit))
    with pytest.raises(pzxsum.NotUnitaryError):
        optimize(PathSum.zero(1, 1))


def test_a_malformed_gate_is_named_by_its_place_in_the_whole_circuit():
    circuit = zx.Circuit(1, bit_amount=1)
    circuit.gates = [gates.T(0), gates.Measurement(0, 0), gates.T(0), gates.T(7)]
    with pytest.raises(pzxsum.InputError, match="Gate 3"):
        optimize(circuit)


def barenco(controls):
    circuit = zx.Circuit(2 * controls - 1)
    circuit.gates = flip_borrowing(range(controls), controls, range(controls + 1, circuit.qubits))
    return circuit


@pytest.mark.parametrize(
    ("circuit", "most"),
    [(gf_multiplier(3), 31), (gf_multiplier(4), 47), (barenco(5), 32)],
    ids=["GF(8)", "GF(16)", "five controls"],
)
def test_thorough_finds_what_merging_cannot(monkeypatch, circuit, most):
    monkeypatch.setattr(thorough, "_DEFAULT_SECONDS", 0.3)
    result = optimize(circuit, "thorough")
    assert result.tcount() <= most < optimize(circuit).tcount()
    state = random_circuit(0, circuit.qubits, 80, CLIFFORD_T)
    assert_same_unitary(statevector(state + result), statevector(state + circuit))


def test_a_long_circuit_is_improved_piece_by_piece(monkeypatch):
    monkeypatch.setattr(pieces, "_MAX_ROTATIONS", 40)
    circuit = random_circuit(0, 5, 1200, ("CNOT",) * 40 + ("T",) * 20 + ("HAD",))
    result = optimize(circuit, "thorough")
    assert result.tcount() < optimize(circuit).tcount()
    assert_same_unitary(unitary(result), unitary(circuit))


def test_the_same_seed_gives_the_same_circuit():
    circuit = gf_multiplier(3)
    first, again, other = (optimize(circuit, "thorough", seed=seed).gates for seed in (None, None, 5))
    assert first == again != other


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("limit", [{"timeout": 0.02}, {"timeout": 0.3}, {"max_memory": 2000}])
def test_at_a_limit_the_best_so_far_is_returned(effort, limit):
    circuit = adder(3)
    result = optimize(circuit, effort, **limit)
    assert gate_counts(result) <= gate_counts(circuit)
    assert_same_unitary(unitary(result), unitary(circuit))


def test_a_timeout_that_allows_nothing_returns_the_input():
    circuit = adder(40)
    assert optimize(circuit, timeout=1e-9).gates == circuit.gates


def test_a_circuit_that_is_not_proved_is_never_returned(monkeypatch):
    circuit = adder(2)
    monkeypatch.setattr(parts, "tidied", lambda *_: (Operations([(X, 0, 0)]), 0))
    with pytest.warns(RuntimeWarning, match="wrong circuit"):
        assert optimize(circuit).gates == circuit.gates
    monkeypatch.undo()
    monkeypatch.setattr(parts, "verdict_on", lambda *_, **__: pzxsum.Verdict(equivalent=None, reason=""))
    assert optimize(circuit, "thorough", timeout=0.2).gates == circuit.gates


def test_each_result_is_proved_against_the_source_itself(monkeypatch):
    """Where relations and lower ranks together are beyond `verify`, the search goes on without the relations."""
    circuit, proofs, verdict_on = barenco(4), [], parts.verdict_on
    circuit.gates += [gates.Tofolli(0, 1, target) for target in (4, 5)]

    def doubting(a, b, budget, rounds, **options):
        proofs.append((a.gates == circuit.gates, rounds))
        if rounds == 1 and sys._getframe(4).f_code.co_name == "lower_ranks":
            return pzxsum.Verdict(equivalent=None, reason="")
        return verdict_on(a, b, budget, rounds, **options)

    monkeypatch.setattr(parts, "verdict_on", doubting)
    monkeypatch.setattr(thorough, "resynthesise", lambda *_: None)
    starts = []
    monkeypatch.setattr(
        pieces, "Sweeps", lambda start, *rest: starts.append(len(start)) or Sweeps(start, *rest)
    )
    result = optimize(circuit, "thorough")
    assert all(is_source for is_source, _ in proofs)
    assert starts[0] < starts[1] == optimize(circuit).tcount() > result.tcount()
    assert_same_unitary(unitary(result), unitary(circuit))


@pytest.mark.skipif(not ARITHMETIC.exists(), reason="needs the shared circuits")
def test_the_arithmetic_circuits_against_the_peers_counts():
    rows = [
        line.split("|")[1:-1] for line in (ARITHMETIC.parent / "README.md").read_text("utf-8").splitlines()
    ]
    known = {row[0].strip(): row for row in rows if row and (ARITHMETIC / f"{row[0].strip()}.qasm").exists()}
    assert len(known) >= 24
    for name, (_, before, pyzx, _, tzap) in known.items():
        t_count, two_qubit = pyzx_counts(optimize(ARITHMETIC / f"{name}.qasm"))
        assert all(t_count <= int(peer.split("/")[0]) for peer in (pyzx, tzap) if "/" in peer), name
        assert two_qubit <= int(before.split("/")[1]), name
    assert optimize(ARITHMETIC / "grover_5.qasm", "thorough").tcount() == 0
