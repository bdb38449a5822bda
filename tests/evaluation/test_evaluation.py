"""Every evaluator against the definition of a sum, against Qiskit, and against the others."""

import json
import math
from fractions import Fraction
from pathlib import Path

import cotengra
import numpy as np
import pytest
import pyzx as zx
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector
from sum_oracle import CLIFFORD, CLIFFORD_T, PHASES, brute_force, numpy_value, random_circuit, random_sum

import pzxsum
from pzxsum.budget import Budget
from pzxsum.evaluation.enumeration.jobs import BitSlicedJob
from pzxsum.evaluation.job import Stop
from pzxsum.evaluation.stabilizer.branching import BranchJob
from pzxsum.evaluation.stabilizer.decomposition import DecompositionJob
from pzxsum.evaluation.trees.network import network_of
from pzxsum.evaluation.trees.search import TreeSearch

METHODS = ("auto", "enumerate", "decompose", "contract")
YARDSTICK = Path(__file__).parents[3] / "shared" / "yardstick" / "amplitudes"
CASES = json.loads((YARDSTICK / "cases.json").read_text()) if YARDSTICK.exists() else []


def assert_job_gives(job, ps):
    value = sum(job.run(task, Stop()) for task in range(job.task_count)) * ps.scalar
    assert complex(value) == pytest.approx(numpy_value(ps), abs=1e-7)
    return value


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 10**6), st.sampled_from(list(PHASES)), st.sampled_from([(), "auto"]))
def test_every_method_gives_the_value_of_the_sum(seed, kind, rules):
    ps = random_sum(seed, kind=kind, terms=seed % 9)
    for method in METHODS:
        value = pzxsum.evaluate(ps, method, rules=rules)
        assert complex(value) == pytest.approx(brute_force(ps)[0, 0], abs=1e-9)
        if kind != "any" and not rules:
            assert value.is_exact == (method != "contract")


@pytest.mark.parametrize("seed", range(24))
def test_the_exact_kernels(seed):
    ps = random_sum(
        seed, 15 + seed % 4, 4 + 2 * seed, "clifford+t" if seed % 3 else "boolean", edges=5 * seed
    )
    enumeration, decomposition = BitSlicedJob(ps), DecompositionJob(ps)
    enumeration.task_count, decomposition.task_count = 1 + seed % 2, 1 + seed % 11
    assert assert_job_gives(enumeration, ps) == assert_job_gives(decomposition, ps)


@pytest.mark.parametrize("seed", range(12))
def test_groups_of_t_gates_decompose_exactly(seed):
    """Parities over two to five T gates make each size of group, and dense edges keep the sum whole."""
    rng, xs = np.random.default_rng(seed), pzxsum.variables(32)
    phases = {x + int(rng.integers(2)): Fraction(2 * int(rng.integers(4)) + 1, 4) for x in xs}
    for _ in range(seed // 2):
        members = rng.choice(32, 2 + seed % 4, replace=False)
        phases[sum((xs[i] for i in members), int(rng.integers(2)))] = Fraction(
            2 * int(rng.integers(4)) + 1, 4
        )
    sign = sum(xs[i] * xs[j] for i in range(32) for j in range(i) if rng.random() < 0.4)
    ps = pzxsum.PathSum(xs, sign=sign, phases=phases)
    decomposed = pzxsum.evaluate(ps, "decompose", rules=())
    assert decomposed.is_exact
    assert complex(decomposed) == pytest.approx(complex(pzxsum.evaluate(ps, "contract", rules=())))
    branches = BranchJob(ps, 5 + seed, 0, [], lambda part, _: pzxsum.evaluate(part, "decompose"))
    assert sum(branches.run(task, Stop()) for task in range(branches.task_count)) == decomposed


@pytest.mark.parametrize("seed", range(16))
def test_dense_t_gates_are_summed_by_halves(seed):
    """The kernel does 15 to 26 T gates in one step, up to four of them on parities."""
    rng, xs = np.random.default_rng(seed), pzxsum.variables(15 + seed % 4)
    forms = [*xs, *(sum(xs[i] for i in rng.choice(len(xs), 7, replace=False)) for _ in range(seed % 6))]
    phases = {f + int(rng.integers(2)): Fraction(2 * int(rng.integers(4)) + 1, 4) for f in forms}
    sign = sum(x * y for i, x in enumerate(xs) for y in xs[:i] if rng.random() < 0.5)
    ps = pzxsum.PathSum(xs, sign=sign, phases=phases)
    assert assert_job_gives(DecompositionJob(ps), ps).is_exact


@pytest.mark.parametrize("count", range(22, 29))
def test_halves_do_not_overflow(count):
    """With T gates that nearly agree and no edges, every partial sum is as large as it can be."""
    xs = pzxsum.variables(count)
    ps = pzxsum.PathSum(xs, phases={x: Fraction((-1) ** i, 4) for i, x in enumerate(xs)})
    expected = np.prod([1 + np.exp(0.25j * np.pi * (-1) ** i) for i in range(count)])
    assert complex(DecompositionJob(ps).run(0, Stop())) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("seed", range(18))
def test_branches_add_up_for_any_angles(seed):
    ps = random_sum(seed, 8, 4 + seed, list(PHASES)[seed % len(PHASES)], edges=seed)
    job = BranchJob(ps, 3 + seed, 0, [], lambda part, _: pzxsum.evaluate(part, "enumerate", rules=()))
    total = sum(job.run(task, Stop()) for task in range(job.task_count))
    assert complex(total) == pytest.approx(numpy_value(ps), abs=1e-9)


@pytest.mark.parametrize("size", [10, 23])
def test_generic_angles_are_decomposed_down_to_enumerated_leaves(size):
    xs = pzxsum.variables(size)
    sign = sum(xs[i] * xs[j] for i in range(size) for j in range(i) if i * j % 3 != 1)
    ps = pzxsum.PathSum(xs, sign=sign, phases={x: 0.1234567 * (i + 1) for i, x in enumerate(xs)})
    assert pzxsum.plan(ps, method="decompose").detail.endswith("enumerated leaves")
    decomposed, contracted = (complex(pzxsum.evaluate(ps, method)) for method in ("decompose", "contract"))
    assert decomposed == pytest.approx(contracted)


def test_values_beyond_a_machine_word_stay_exact():
    """Σ (-1)^{x0…x62} is 2^63 - 2, which no pair of 64-bit integers can add up to."""
    xs = pzxsum.variables(63)
    ps = pzxsum.PathSum(xs, phases={xs: 1})
    assert DecompositionJob(ps).run(0, Stop()) == 2**63 - 2
    longer = pzxsum.variables(200)
    assert (
        pzxsum.evaluate(pzxsum.PathSum(longer, phases={tuple(x + 1 for x in longer): 1}), exact=True)
        == 2**200 - 2
    )


def test_a_dense_sum_of_low_rank_is_contracted():
    """Every pair of 200 variables shares an edge, so the sign depends only on how many are 1."""
    xs = pzxsum.variables(200)
    pairs = pzxsum.BooleanPolynomial(frozenset((i, j)) for i in range(200) for j in range(i))
    ps = pzxsum.PathSum(xs, sign=pairs, phases=dict.fromkeys(xs, Fraction(1, 4)))
    counts = [sum(math.comb(200, k) * (-1) ** math.comb(k, 2) for k in range(r, 201, 8)) for r in range(8)]
    expected = sum((counts[r] - counts[r + 4]) * np.exp(1j * np.pi * r / 4) for r in range(4))
    assert pzxsum.plan(ps, method="contract").detail == "rank-width 1"
    assert complex(pzxsum.evaluate(ps, "contract")) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(8))
def test_trees_are_sliced_to_the_memory(seed):
    ps = random_sum(seed, 17, 14, edges=110)
    job = TreeSearch(network_of(ps), Budget(max_memory=4000)).improve(0.004, math.inf)
    assert job.task_count > 1
    assert job.memory <= 4000
    assert_job_gives(job, ps)


def test_a_faulty_path_from_an_optimizer_is_refused(monkeypatch):
    monkeypatch.setattr(cotengra.ContractionTree, "get_ssa_path", lambda *_: [[1], [0, 2], [3, 0]])
    with pytest.raises(pzxsum.PzxsumError, match="each tensor once"):
        TreeSearch(network_of(random_sum(4, 10, 6, edges=20)), Budget(), "greedy").improve(0.002, math.inf)


@pytest.mark.parametrize("optimize", [None, "greedy"])
@pytest.mark.parametrize("leaves", [90, 100, 110, 120, 127])
def test_stars_with_nearly_128_tensors(leaves, optimize):
    """Each leaf is an index that occurs once, which is what overflowed cotengrust's one-byte node numbers."""
    hub, *xs = pzxsum.variables(leaves + 1)
    ps = pzxsum.PathSum([hub, *xs], sign=hub * sum(xs), phases=dict.fromkeys(xs, Fraction(1, 4)))
    job = TreeSearch(network_of(ps), Budget(), optimize).improve(0.002, math.inf)
    root = np.exp(1j * np.pi / 4)
    assert complex(job.run(0, Stop())) == pytest.approx((1 + root) ** leaves + (1 - root) ** leaves)


@pytest.mark.parametrize("optimize", ["greedy", cotengra.RandomGreedyOptimizer(seed=1, parallel=False)])
def test_the_users_optimizer_is_used(optimize):
    ps = random_sum(4, 14, 10, edges=30)
    assert "tree" in pzxsum.plan(ps, optimize=optimize).detail
    assert complex(pzxsum.evaluate(ps, optimize=optimize)) == pytest.approx(numpy_value(ps))
    with pytest.raises(pzxsum.InputError, match="optimize"):
        pzxsum.evaluate(ps, optimize="no such preset")


@pytest.mark.parametrize("optimize", [None, "greedy"])
def test_contraction_neither_underflows_nor_overflows(optimize):
    xs = pzxsum.variables(6000)
    chain = pzxsum.BooleanPolynomial(frozenset((i, i + 1)) for i in range(5999))
    ps = pzxsum.PathSum(xs, sign=chain, scalar=Fraction(1, 2**8000))
    assert pzxsum.evaluate(ps, "contract", rules=(), optimize=optimize).log2_abs == pytest.approx(3000 - 8000)


@pytest.mark.parametrize(
    ("qubits", "gates", "names"),
    [
        (12, 900, CLIFFORD),
        (12, 900, CLIFFORD * 4 + ("T",)),
        (10, 700, CLIFFORD * 6 + ("CCZ",)),
        (9, 60, (*CLIFFORD_T, "CSWAP", "TOF")),
        (8, 70, ("HAD", "CNOT", "CZ", "ZPhase", "CPhase")),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_every_method_agrees_with_qiskit(qubits, gates, names, seed):
    circuit = random_circuit(seed, qubits, gates, names)
    vector = Statevector(QuantumCircuit.from_qasm_str(pzxsum.to_qasm(circuit))).reverse_qargs().data
    index = int(np.argmax(abs(vector)))
    for method in METHODS:
        value = pzxsum.amplitude(circuit, f"{index:0{qubits}b}", method=method)
        assert complex(value) == pytest.approx(vector[index])


@pytest.mark.parametrize("seed", range(4))
def test_methods_agree_on_large_circuits(seed):
    circuit = random_circuit(
        seed, 36, 1500, CLIFFORD * 12 + ("T", "T", "CCZ")[seed % 3 :][: 1 + seed // 3 * 2]
    )
    decomposed = pzxsum.amplitude(circuit, "+" * 36, method="decompose")
    assert decomposed.is_exact
    contracted = pzxsum.amplitude(circuit, "+" * 36, method="contract")
    assert abs(contracted - decomposed) < 1e-9 * 2**-18


@pytest.mark.parametrize(
    "case", [case for case in CASES if "amplitude" in case], ids=lambda case: case["name"]
)
def test_the_yardstick(case):
    value = pzxsum.amplitude(YARDSTICK / case["files"][0], case["output"])
    assert complex(value) == pytest.approx(complex(*case["amplitude"]), rel=1e-7, abs=0)
    assert value.is_exact or not case["name"].startswith(("shift", "iqp"))


def yardstick_amplitude(name, **options):
    case = next((case for case in CASES if case["name"] == name), None) or pytest.skip(
        "There is no yardstick."
    )
    return pzxsum.amplitude(YARDSTICK / case["files"][0], case["output"], **options)


def test_two_methods_agree_where_the_yardstick_knows_no_value():
    decomposed, contracted = (
        yardstick_amplitude("fredkin_shift_40q_32", method=method) for method in ("decompose", "contract")
    )
    assert decomposed.is_exact and complex(contracted) == pytest.approx(complex(decomposed), rel=1e-10)


def test_thirty_toffolis():
    """Enumerating 2,048 branches, which takes a minute and no decomposition kernel, gives the same fraction."""
    assert yardstick_amplitude("toffoli_h_50q_30ccz") == Fraction(1071, 2**34)


@pytest.mark.parametrize("seed", range(20))
def test_matrices_and_networks(seed):
    ps = random_sum(seed, outputs=seed % 3, inputs=seed % 2, terms=seed % 7)
    expected = brute_force(ps)
    assert_allclose(pzxsum.to_matrix(ps), expected, atol=1e-10)
    labels = [f"k{i}" for i in range(len(ps.outputs))] + [f"b{i}" for i in range(len(ps.inputs))]
    network = pzxsum.to_quimb(ps)
    assert sorted(network.outer_inds()) == sorted(labels)
    result = network.contract(output_inds=labels, optimize="greedy")
    assert_allclose(np.reshape(result.data if labels else result, expected.shape), expected, atol=1e-10)


def test_the_matrix_of_a_deep_circuit():
    circuit = random_circuit(0, 4, 300, CLIFFORD_T)
    assert_allclose(
        pzxsum.to_matrix(pzxsum.from_circuit(circuit)), circuit.to_matrix(strategy="naive"), atol=1e-9
    )


def test_the_network_of_a_number_or_of_zero():
    assert pzxsum.to_quimb(pzxsum.PathSum([0], scalar=3)).contract(output_inds=()) == pytest.approx(6)
    assert not pzxsum.to_quimb(pzxsum.PathSum.zero(1, 1)).contract(output_inds=["k0", "b0"]).data.any()


@pytest.mark.parametrize(
    ("qubits", "gates", "names"), [(8, 200, CLIFFORD_T), (12, 400, CLIFFORD * 2 + ("ZPhase",))]
)
@pytest.mark.parametrize("seed", range(4))
def test_no_more_non_clifford_terms_are_left_than_by_pyzx(qubits, gates, names, seed):
    circuit = random_circuit(seed, qubits, gates, names, "dyadic")
    graph = circuit.to_graph()
    zx.full_reduce(graph)
    assert pzxsum.reduce(pzxsum.from_circuit(circuit)).non_clifford_count <= zx.tcount(graph)


@pytest.mark.parametrize("linked", [0, 1])
@pytest.mark.parametrize("eighths", range(8))
def test_twin_variables_cancel_only_at_supplementary_angles(linked, eighths):
    x, y, u, v = pzxsum.variables(4)
    phases = {x: Fraction(1, 4), y: Fraction(eighths, 4), x + y + u: Fraction(1, 8)}
    ps = pzxsum.PathSum([x, y, u, v], sign=(x + y) * (u + v) + linked * x * y, phases=phases, outputs=[u, v])
    (twins,) = [rule for rule in pzxsum.FULL_RULES if rule.name == "twins"]
    assert twins.check(ps, x) == (eighths in (5, 7 if linked else 3))
    assert_allclose(brute_force(pzxsum.reduce(ps, [twins])), brute_force(ps), atol=1e-12)


@pytest.mark.parametrize("linked", [0, 1])
@pytest.mark.parametrize("eighths", [1, 3, 5, 7])
def test_a_variable_and_a_parity_can_be_twins(linked, eighths):
    x, u, v = pzxsum.variables(3)
    phases = {x: Fraction(1, 4), x + u + v: Fraction(eighths, 4)}
    ps = pzxsum.PathSum([x, u, v], sign=linked * x * (u + v), phases=phases, outputs=[u, v])
    (twins,) = [rule for rule in pzxsum.FULL_RULES if rule.name == "twins"]
    assert twins.check(ps, x) == (eighths in (3, 1 if linked else 5))
    assert_allclose(brute_force(pzxsum.reduce(ps, [twins])), brute_force(ps), atol=1e-12)


def test_a_dense_circuit_cancels_its_inverse():
    circuit = random_circuit(1, 30, 1500, (*CLIFFORD_T, "TOF", "CPhase"))
    assert pzxsum.plan(circuit + circuit.adjoint()).method == "none"


@pytest.mark.parametrize("degree", [4, 5])
def test_hidden_shifts_of_high_degree_over_clifford_t(degree):
    instance = pzxsum.hidden_shift(40, 20, degree, seed=1, clifford_t=True)
    assert pzxsum.state(instance.circuit).basis_state() == instance.shift


@pytest.mark.parametrize("seed", range(4))
def test_the_clifford_kernel_keeps_an_open_sum(seed):
    circuit = random_circuit(seed, 40, 2000, CLIFFORD * 40 + ("T", "CCZ"))
    ps = pzxsum.from_circuit(circuit)
    steps = pzxsum.trace(ps)
    assert "Clifford elimination" in {step.rule.name for step in steps}
    in_python = [rule for rule in pzxsum.FULL_RULES if rule.name != "Clifford elimination"]
    (output,) = pzxsum.sample(circuit, 1, "+-01" * 10, seed=0)
    expected = pzxsum.amplitude(ps, output, "+-01" * 10, in_python, exact=True)
    assert pzxsum.amplitude(steps.result, output, "+-01" * 10, exact=True) == expected != 0
