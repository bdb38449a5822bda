"""Final measurements say which output is which."""

import random

import pytest
from circuit_oracle import unitary
from pair_oracle import check_verdict, circuit, with_outputs_in_order
from sum_oracle import CLIFFORD_T, random_circuit

from pzxsum import from_circuit, loads, to_qasm, verify


def measured(gates, qubits, width=2):
    """Qubit `qubits[i]` goes into bit i."""
    readout = "".join(f"measure q[{q}] -> c[{bit}];" for bit, q in enumerate(qubits) if q is not None)
    return loads(f"qreg q[{width}]; creg c[{len(qubits)}]; {gates} {readout}")


def gates_of(source):
    return "".join(
        line for line in to_qasm(source).splitlines() if not line.startswith(("OPEN", "incl", "qreg"))
    )


def test_crossed_measurements_are_a_difference():
    verdict = verify(measured("x q[0];", [0, 1]), measured("x q[0];", [1, 0]))
    assert (verdict.equivalent, verdict.is_exact, verdict.permutation) == (False, True, (1, 0))
    assert "matched by the bits" in verdict.reason


def test_measurements_that_undo_a_swap():
    a, b = measured("x q[0];", [0, 1]), measured("x q[0]; swap q[0], q[1];", [1, 0])
    for verdict in (verify(a, b, False), verify(b, a), verify(a, b, up_to_permutation=True)):
        assert (verdict.equivalent, verdict.permutation) == (True, (1, 0)) and "ignored" not in verdict.reason
    assert verify(b, b).permutation is None and "easure" not in verify(b, b).reason


@pytest.mark.parametrize("seed", range(24))
def test_against_the_matrices_in_the_order_of_the_bits(seed):
    rng, a = random.Random(seed), random_circuit(seed, 4, 12, CLIFFORD_T)
    b, place = circuit(4, *a.gates), list(range(4))
    for _ in range(3):
        i, j = rng.sample(range(4), 2)
        b.add_gate("SWAP", i, j)
        place = [{i: j, j: i}.get(p, p) for p in place]
    first = rng.sample(range(4), 4)
    second = [place[q] for q in first] if seed % 2 else rng.sample(range(4), 4)
    verdict = verify(measured(gates_of(a), first, 4), measured(gates_of(b), second, 4))
    order = [second[first.index(q)] for q in range(4)]
    check_verdict(verdict, unitary(a), with_outputs_in_order(unitary(b), order))
    assert (verdict.permutation or (0, 1, 2, 3)) == tuple(order)


def test_qubits_that_a_router_moved_and_nobody_measures():
    start = "h q[0]; t q[1]; cx q[0], q[2]; s q[3]; cx q[3], q[1];"
    a, swaps = measured(start, [0], 4), "swap q[0], q[1]; swap q[2], q[3];"
    assert verify(a, measured(start + swaps, [1], 4)).permutation == (1, 0, 3, 2)
    assert verify(a, measured(start + swaps, [2], 4)).equivalent is False
    assert verify(a, measured(start + "z q[2];" + swaps, [1], 4)).equivalent is False
    assert verify(a, measured(start + "swap q[2], q[3];", [0], 4)).equivalent is False


def test_a_wider_routed_circuit():
    a = measured("h q[0]; cx q[0], q[1];", [0, 1])
    routed = "h q[0]; swap q[0], q[3]; cx q[3], q[1];"
    assert verify(a, measured(routed, [3, 1], 4), ancillas=[2, 3]).equivalent
    assert verify(a, measured(routed, [2, 1], 4), ancillas=[2, 3]).equivalent is False


@pytest.mark.parametrize(
    ("other", "why"),
    [
        (loads("qreg q[2]; x q[0];"), "only a has any"),
        (from_circuit(loads("qreg q[2]; x q[0];")), "only a has any"),
        (measured("x q[0];", [1, None]), "same bits"),
        (measured("x q[0];", [None, None, 0, 1]), "same bits"),
        (measured("x q[0];", [0, 0]), "pair each"),
    ],
)
def test_the_verdict_says_when_they_are_ignored(other, why):
    verdict = verify(measured("x q[0];", [0, 1]), other)
    assert verdict.equivalent and "Final measurements are ignored" in verdict.reason and why in verdict.reason


def test_any_order_overrides_the_bits_and_says_so():
    verdict = verify(measured("x q[0];", [0, 1]), measured("x q[0];", [1, 0]), up_to_permutation=True)
    assert (verdict.equivalent, verdict.permutation) == (True, (0, 1)) and "ignored" in verdict.reason


@pytest.mark.parametrize("kept", [6, 3])
def test_qiskits_routed_circuits_and_files(kept):
    qiskit = pytest.importorskip("qiskit")
    rng, original = random.Random(kept), qiskit.QuantumCircuit(6, kept)
    for _ in range(25):
        original.ry(rng.random(), rng.randrange(6))
        original.cx(*rng.sample(range(6), 2))
    original.measure(rng.sample(range(6), kept), range(kept))
    line = qiskit.transpiler.CouplingMap.from_line(8)
    options = {"coupling_map": line, "optimization_level": 0, "seed_transpiler": 1}
    assert verify(original, qiskit.transpile(original, **options)).equivalent
    routed = loads(qiskit.qasm2.dumps(qiskit.transpile(original, initial_layout=range(6), **options)))
    assert verify(original, routed, ancillas=[6, 7]).equivalent
    first, second = routed.gates[-2:]
    first.result_bit, second.result_bit = second.result_bit, first.result_bit
    assert verify(original, routed, ancillas=[6, 7]).equivalent is False
