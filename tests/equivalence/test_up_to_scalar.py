"""Equivalence up to any factor but zero."""

import random
from fractions import Fraction

import numpy as np
import pytest
import pyzx as zx
from pair_oracle import (
    are_different_states,
    circuit,
    factor_between,
    product_state,
    random_pair,
    restricted,
    shuffled,
    with_outputs_in_order,
)
from pyzx.graph.scalar import Scalar as GraphScalar
from sum_oracle import CLIFFORD_T, brute_force, random_circuit, random_sum

from pzxsum import (
    InputError,
    PathSum,
    Scalar,
    UnsupportedError,
    bra,
    from_circuit,
    ket,
    loads,
    reduce,
    variables,
    verify,
)
from pzxsum.budget import UNLIMITED
from pzxsum.equivalence.numerical.matrices import compare_matrices
from pzxsum.equivalence.problem.criterion import Criterion

ADVICE = "up_to_scalar=True"
TINY = Fraction(1, 2**5000)


def scaled(source, factor):
    return from_circuit(source).tensor(PathSum(scalar=factor))


def without_scalar(original):
    graph = original.to_graph()
    zx.full_reduce(graph)
    graph.scalar = GraphScalar()
    return graph


def check(verdict, a, b, ancillas=()):
    """Against two matrices, each of which may lack any factor."""
    is_multiple = factor_between(restricted(a, ancillas), restricted(b, ancillas)) is not None
    assert verdict.equivalent is is_multiple, verdict
    assert ADVICE not in verdict.reason
    if is_multiple:
        assert verdict.counterexample is None
    elif np.linalg.matrix_rank(np.hstack([restricted(a, ancillas), restricted(b, ancillas)]), tol=1e-9) > 1:
        assert all(verdict.counterexample[qubit] == "0" for qubit in ancillas)
        state = product_state(verdict.counterexample)
        assert are_different_states(a @ state, b @ state), verdict


@pytest.mark.parametrize("seed", range(60))
def test_random_sums(seed):
    kind = ["clifford+t", "dyadic", "any"][seed // 9 % 3]
    a, other = (random_sum(s, 6, 3, outputs=seed % 3, inputs=seed // 3 % 3, kind=kind) for s in (seed, ~seed))
    factor = [TINY, -3, 1 / TINY, 0.3 + 2j, 1e-300][seed % 5]
    for b in (other, reduce(a), scaled(a, 0)):
        check(verify(a, scaled(b, factor), up_to_scalar=True), brute_force(a), brute_force(b))


@pytest.mark.parametrize("seed", range(30))
def test_random_circuits_with_ancillas(seed):
    a, b = random_pair(seed)
    ancillas = [0] if seed % 2 else []
    matrices = [side.to_matrix(strategy="naive") for side in (a, b)]
    for pair in ((a, b), (a, scaled(b, TINY)), (scaled(a, 3), scaled(b, 0.1j))):
        check(verify(*pair, ancillas=ancillas, up_to_scalar=True), *matrices, ancillas)


@pytest.mark.parametrize("seed", range(8))
def test_in_any_order(seed):
    a = random_circuit(seed, 4, 25, CLIFFORD_T)
    b = shuffled(random.Random(seed), a)
    verdict = verify(a, without_scalar(b), up_to_permutation=True, up_to_scalar=True)
    reordered = with_outputs_in_order(b.to_matrix(strategy="naive"), verdict.permutation)
    assert verdict.equivalent
    check(verdict, a.to_matrix(strategy="naive"), reordered)
    strict = verify(a, scaled(b, 2), up_to_permutation=True)
    assert strict.equivalent is False and ADVICE in strict.reason
    b.gates.insert(0, zx.gates.T(0))
    assert verify(a, without_scalar(b), up_to_permutation=True, up_to_scalar=True).equivalent is False


@pytest.mark.parametrize(("qubits", "gates"), [(2, 20), (30, 300)])
def test_a_dropped_scalar_is_named_and_then_ignored(qubits, gates):
    original = random_circuit(1, qubits, gates, CLIFFORD_T)
    graph = without_scalar(original)
    for pair in ((original, graph), (graph, original), (original.to_graph(), graph)):
        strict, loose = verify(*pair), verify(*pair, up_to_scalar=True)
        assert strict.equivalent is False and ADVICE in strict.reason
        assert (loose.equivalent, loose.is_exact, loose.global_phase) == (True, True, None)
    original.add_gate("T", 0)
    assert verify(original, graph, up_to_scalar=True).counterexample is not None


def test_the_factor_is_reported():
    assert "b = (1/2^5000)·a" in verify(ket("+"), scaled(ket("+"), TINY), up_to_scalar=True).reason
    assert verify(ket("+"), scaled(ket("+"), -1), up_to_scalar=True).global_phase == 1


def test_zero_is_a_multiple_only_of_zero():
    (x,) = variables(1)
    hidden_zero = PathSum([x], sign=x).tensor(PathSum.h())
    for zero in (hidden_zero, scaled(PathSum.h(), 0), scaled(PathSum.h(), 0.0)):
        for other in (circuit(1, ("HAD", 0)), scaled(PathSum.h(), TINY)):
            for options in ({}, {"up_to_scalar": True}):
                for verdict in (verify(zero, other, **options), verify(other, zero, **options)):
                    assert verdict.equivalent is False and ADVICE not in verdict.reason
        assert verify(zero, PathSum.zero(1, 1), up_to_scalar=True).equivalent


def test_a_map_that_is_only_rounding_is_not_called_equivalent():
    x, y = variables(2)
    nearly_zero = PathSum([x, y], phases={x: Fraction(2**60 + 1, 2**60)}, outputs=[y], inputs=[y])
    undone = from_circuit(loads("qreg q[1]; h q; p(0.3) q; p(0.4) q; p(-0.7) q; h q;"))
    for faint in (nearly_zero, PathSum.identity(1).tensor(bra("1") @ undone @ ket("0"))):
        for identity in (circuit(1), PathSum.identity(1)):
            assert verify(identity, faint, up_to_scalar=True).equivalent is None
    small = bra("1") @ from_circuit(loads("qreg q[1]; rx(1e-9) q;")) @ ket("0")
    assert verify(circuit(1), PathSum.identity(1).tensor(small), up_to_scalar=True).equivalent


def test_each_input_needs_the_same_factor():
    x, y = variables(2)
    stretch = PathSum([x, y], phases={x * y: Fraction(1, 2)}, outputs=[x], inputs=[x])
    assert verify(circuit(1), stretch, up_to_scalar=True).counterexample == "+"
    assert verify(bra("+"), bra("+") @ stretch, up_to_scalar=True).equivalent is False


@pytest.mark.parametrize(("nudge", "is_near"), [(0, True), (1e-11, True), (1e-6, False)])
def test_the_tolerance_is_for_maps_of_the_same_size(nudge, is_near):
    def rotations(*phases):
        return circuit(2, ("CNOT", 0, 1), *[("XPhase", 0, Fraction(p)) for p in phases], ("CZ", 0, 1))

    a, b = rotations(0.123456, 0.2345678), rotations(0.123456 + 0.2345678 + nudge)
    for factor in (TINY, 1e200):
        assert verify(a, scaled(b, factor), up_to_scalar=True).equivalent is is_near
        strict = verify(a, scaled(b, factor))
        assert strict.equivalent is False and (ADVICE in strict.reason) is is_near


def test_an_unknown_scalar():
    original = circuit(2, ("HAD", 0), ("CNOT", 0, 1))
    graph = original.to_graph()
    graph.scalar.set_unknown()
    verdict = verify(original, graph, up_to_scalar=True)
    assert (verdict.equivalent, verdict.global_phase, graph.scalar.is_unknown) == (True, None, True)
    assert verify(circuit(2), graph, up_to_scalar=True).equivalent is False
    with pytest.raises(UnsupportedError, match=ADVICE):
        verify(original, graph)
    graph.scalar.is_zero = True
    assert verify(original, graph, up_to_scalar=True).equivalent is False


def test_a_phase_cannot_both_count_and_be_ignored():
    with pytest.raises(InputError, match="up_to_global_phase=False"):
        verify(circuit(1), circuit(1), up_to_global_phase=False, up_to_scalar=True)


def test_dense_matrices_name_a_factor_that_they_cannot_prove_exact():
    matrix, exact = np.eye(2, dtype=complex), Criterion(True, 0, True)
    outcome = compare_matrices(matrix, matrix, Scalar(3), 1e-15, exact, UNLIMITED)
    assert outcome.verdict.equivalent is False and ADVICE in outcome.verdict.reason


@pytest.mark.parametrize(("gap", "is_near"), [(1.5e-3, True), (2.5e-3, False)])
def test_dense_matrices_ignore_the_factor_in_the_operator_norm_too(gap, is_near):
    a, b = np.eye(16, dtype=complex), np.diag(np.exp(1j * np.linspace(0, gap, 16)))
    criterion = Criterion(False, 1e-3, True, up_to_scalar=True)
    outcome = compare_matrices(a, b, Scalar(TINY), 1e-15, criterion, UNLIMITED)
    verdict = getattr(outcome, "verdict", outcome)
    assert (verdict.equivalent, verdict.global_phase) == (is_near, None)
