"""Diagrams and sums, which need not be unitary."""

from fractions import Fraction

import numpy as np
import pytest
import pyzx as zx
from pair_oracle import check_verdict, circuit
from sum_oracle import CLIFFORD_T, brute_force, random_circuit, random_sum

from pzxsum import PathSum, bra, from_circuit, ket, reduce, verify


def _is_of_rank_one(*matrices):
    """Then all outputs are parallel, and no input can be a counterexample."""
    return np.linalg.matrix_rank(np.hstack(matrices), tol=1e-9) <= 1


@pytest.mark.parametrize("seed", range(120))
def test_random_sums(seed):
    shape = {
        "outputs": seed % 3,
        "inputs": seed // 3 % 3,
        "kind": ["clifford+t", "dyadic", "any"][seed // 9 % 3],
    }
    a, other = random_sum(seed, 6, 3, **shape), random_sum(seed + 1000, 6, 3, **shape)
    scaled = reduce(a).tensor(PathSum(scalar=[1, -1, 2, 1j, 0][seed % 5]))
    for b in (other, scaled):
        matrices = brute_force(a), brute_force(b)
        check_verdict(verify(a, b), *matrices, needs_counterexample=not _is_of_rank_one(*matrices))


@pytest.mark.parametrize("seed", range(4))
def test_a_circuit_against_its_simplified_diagram(seed):
    original = random_circuit(seed, 12, 200, CLIFFORD_T)
    graph = original.to_graph()
    zx.full_reduce(graph)
    verdict = verify(original, graph, up_to_global_phase=False)
    assert verdict.equivalent and verdict.is_exact
    original.add_gate("T", 0)
    assert verify(graph, original).counterexample is not None


def test_a_factor_is_named():
    verdict = verify(circuit(1, ("HAD", 0)), PathSum.h().tensor(PathSum(scalar=Fraction(1, 2))))
    assert (verdict.equivalent, verdict.counterexample, verdict.global_phase) == (False, None, None)
    assert "factor" in verdict.reason and "1/2" in verdict.reason


def test_the_tolerance_is_relative_to_the_size_of_the_maps():
    tiny = PathSum(scalar=1e-200)
    a, near, far = (PathSum.z(phase=0.123456 + d).tensor(tiny) for d in (0, 1e-12, 1e-6))
    assert verify(a, near).equivalent
    assert verify(a, far).counterexample == "+"


def test_a_counterexample_may_need_two_pluses():
    x, y = PathSum.identity(2).inputs
    even = PathSum([0], outputs=[x], inputs=[x, x])
    assert verify(even, PathSum([0], sign=x, outputs=[x], inputs=[x, x])).counterexample == "++"


def test_post_selection():
    teleport = circuit(1, zx.gates.InitAncilla(1, "0"), ("CNOT", 0, 1), zx.gates.PostSelect(0, "+"))
    matrix = teleport.to_matrix(strategy="naive")
    check_verdict(verify(circuit(1), teleport), np.eye(2), matrix)
    assert verify(teleport, from_circuit(teleport)).equivalent


def test_states_and_zero():
    assert verify(ket("+"), PathSum.h() @ ket("0"), up_to_global_phase=False).equivalent
    assert verify(ket("+"), ket("-")).counterexample == ""
    assert verify(ket("0") @ bra("0") @ ket("1") @ bra("1"), PathSum.zero(1, 1)).equivalent
    assert verify(ket("0") @ bra("1"), PathSum.zero(1, 1)).counterexample in ("1", "+")
