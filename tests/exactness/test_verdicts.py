"""Pairs that are built to be equal, or to differ by less than a float can hold, never get the wrong proof."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from circuit_oracle import unitary
from hypothesis import given, settings
from hypothesis import strategies as st
from pair_oracle import circuit, rewritten, shuffled
from sum_oracle import CLIFFORD_T, random_circuit

from pzxsum import (
    BudgetError,
    GlobalPhase,
    PathSum,
    amplitudes,
    evaluate,
    expectation,
    from_circuit,
    loads,
    probability,
    variables,
    verify,
)
from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import UNLIMITED
from pzxsum.equivalence.numerical.matrices import compare_matrices
from pzxsum.equivalence.problem.criterion import Criterion

seeded = settings(max_examples=40, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 10**6)
forms = st.sampled_from([lambda c: c, from_circuit, lambda c: c.to_graph()])


def answer(verdict):
    return verdict.equivalent, verdict.is_exact


def product_of_binomials(angles):
    xs = variables(len(angles))
    return evaluate(PathSum(xs, phases=dict(zip(xs, angles, strict=True))))


def cancelling_sum(angles, order):
    """Two products of the same binomials in two orders, subtracted."""
    z, *ys = variables(len(angles) + 1)
    phases = dict(zip(ys, angles, strict=True))
    phases |= {y * z: angles[j] - angle for y, angle, j in zip(ys, angles, order, strict=True)}
    return PathSum([z, *ys], sign=z, phases=phases)


def with_inside(original, seed, *gates):
    place = random.Random(seed).randint(0, len(original.gates))
    return circuit(original.qubits, *original.gates[:place], *gates, *original.gates[place:])


def test_long_exact_scalars():
    angles = [Fraction(1, 2 ** (i + 2)) for i in range(28)]
    s = product_of_binomials(angles)
    a = PathSum(scalar=s)
    assert answer(verify(a, PathSum(scalar=s * (1 + Fraction(1, 2**80))))) == (False, True)
    assert answer(verify(a, PathSum(scalar=product_of_binomials(angles[::-1])), False)) == (True, True)
    turned = verify(a, a.tensor(from_circuit(circuit(0, GlobalPhase(Fraction(1, 2**90))))), False)
    assert (turned.equivalent, turned.global_phase) == (False, Fraction(1, 2**90))


def test_scalars_that_cannot_be_compared_are_undecided():
    angles = [Fraction(1, 101 + i) for i in range(26)]
    a = PathSum(scalar=product_of_binomials([*angles, *(1 + angle for angle in angles)]))
    b = PathSum(scalar=product_of_binomials([1 + 2 * angle for angle in angles]))
    assert verify(a, b, timeout=3).equivalent is None


@seeded
@given(st.fractions(0, 2, max_denominator=16), st.integers(46, 90), forms)
def test_a_long_fraction_is_not_rounded_and_called_exact(simple, bits, form):
    extra = Fraction(1, 2**bits)
    whole = form(circuit(1, ("ZPhase", 0, simple + extra)))
    assert answer(verify(whole, circuit(1, ("ZPhase", 0, simple)))) in ((False, True), (True, False))
    parts = circuit(1, ("ZPhase", 0, simple), ("ZPhase", 0, extra))
    assert verify(whole, parts, False, tolerance=1e-15).equivalent


@pytest.mark.parametrize(("count", "seed"), [(120, None), (60, 2), (200, 3)])
def test_a_sum_that_cancels_is_not_different_from_zero(count, seed):
    order = range(count)[::-1] if seed is None else random.Random(seed).sample(range(count), count)
    ps = cancelling_sum([Fraction(1, 101 + i) for i in range(count)], order)
    assert verify(ps, PathSum(scalar=0), timeout=2).equivalent is not False
    assert verify(PathSum(scalar=evaluate(ps, "contract")), PathSum(scalar=0)).equivalent is not False


def test_a_sum_that_cancels_but_for_its_float_angles_is_not_different_from_zero():
    ps = cancelling_sum([1 / (1001.5 + i) for i in range(40)], range(40)[::-1])
    assert verify(ps, PathSum(scalar=0), timeout=2).equivalent is not False


def test_noise_is_not_taken_for_the_small_part_beside_it():
    """The sum is 1, and the paths that cancel beside that are 2^120 times as large."""
    zero = cancelling_sum([Fraction(1, 101 + i) for i in range(120)], range(120)[::-1])
    (z, *ys), c = variables(121), variables(122)[-1]
    phases = {(c, *term.factors): term.phase for term in zero.terms}
    ps = PathSum([z, *ys, c], phases=phases, scalar=Fraction(1, 2**121))
    assert verify(ps, PathSum(scalar=1), timeout=2).equivalent is not False
    assert verify(ps, PathSum(scalar=2), timeout=20).equivalent is False


@seeded
@given(seeds, st.integers(54, 300), forms, st.booleans())
def test_an_exact_difference_below_a_float_is_found(seed, bits, form, is_global):
    a = random_circuit(seed, 3, 14, CLIFFORD_T)
    equal = rewritten(random.Random(seed), a)
    assert answer(verify(form(a), equal)) == (True, True)
    tiny = Fraction(1, 2**bits)
    if is_global:
        assert answer(verify(form(a), circuit(3, *a.gates, GlobalPhase(tiny)), False)) == (False, True)
    else:
        b = with_inside(equal, seed, ("ZPhase", seed % 3, tiny))
        assert answer(verify(form(a), b)) == (False, True)
        assert answer(verify(form(a), b, tolerance=1e-10)) == (True, False)


@settings(seeded, max_examples=12)
@given(seeds, forms, st.sampled_from([0, 1e-17, 1e-15, 1e-13, None]))
def test_floats_that_are_equal_as_written_are_never_different(seed, form, tolerance):
    rng, a, b = random.Random(seed), "qreg q[2];", "qreg q[2];"
    for _ in range(6):
        first, second, qubit = rng.randrange(10**6), rng.randrange(10**6), rng.randrange(2)
        start = f"h q[{qubit}]; cx q[{qubit}], q[{1 - qubit}];"
        a += f"{start} rz({first}e-6) q[0]; rz({second}e-6) q[0];"
        b += f"{start} rz({first + second}e-6) q[0];"
    verdict = verify(
        form(loads(a)), loads(b), False, tolerance=tolerance, timeout=0.5 if tolerance is not None else None
    )
    assert not verdict.is_exact and verdict.equivalent in ((True,) if tolerance is None else (True, None))


def test_a_float_circuit_is_itself_with_no_tolerance():
    a = loads("qreg q[2]; rz(0.3) q; cx q[0], q[1]; ry(0.7) q;")
    assert answer(verify(a, a, False, tolerance=0)) == (True, False)


def test_rounded_decimals_times_pi():
    a = loads("qreg q[1]; rz(pi*0.0954929659) q; rz(pi*0.0954929659) q;")
    assert answer(verify(a, loads("qreg q[1]; rz(pi*0.1909859317) q;"))) == (True, False)
    assert answer(verify(loads("qreg q[1]; rz(pi*0.25) q;"), circuit(1, ("T", 0)))) == (True, True)


@pytest.mark.parametrize("form", [lambda c: c, from_circuit], ids=["circuit", "sum"])
def test_a_tolerance_that_is_passed_applies_to_exact_pairs(form):
    turned, empty = form(circuit(1, ("ZPhase", 0, Fraction(1, 2**24)))), circuit(1)
    distance = 2 * math.sin(math.pi / 2**26)
    assert answer(verify(turned, empty)) == answer(verify(turned, empty, tolerance=0)) == (False, True)
    for tolerance in (1e-3, 1.01 * distance):
        assert answer(verify(turned, empty, tolerance=tolerance)) == (True, False)
        assert verify(turned, empty, up_to_permutation=True, tolerance=tolerance).equivalent
    assert verify(turned, empty, tolerance=0.99 * distance).equivalent is False
    assert verify(turned, empty, False, tolerance=1.5 * distance).equivalent is False


@seeded
@given(seeds, forms)
def test_a_tolerance_takes_no_proof_from_an_exact_pair(seed, form):
    rng, a = random.Random(seed), random_circuit(seed, 4, 16, CLIFFORD_T)
    b = rewritten(rng, a)
    verdict = verify(form(a), b, tolerance=1e-3)
    assert answer(verdict) == (True, True) and isinstance(verdict.global_phase, Fraction)
    assert verify(form(a), with_inside(b, seed, ("T", 0)), tolerance=1e-3).equivalent is False
    assert verify(form(a), shuffled(rng, b), up_to_permutation=True, tolerance=1e-3).equivalent


def test_an_exact_factor_within_the_tolerance():
    a, b = PathSum.h(), PathSum.h().tensor(PathSum(scalar=1 + Fraction(1, 2**80)))
    assert answer(verify(a, b, tolerance=2**-79)) == (True, False)
    assert answer(verify(a, b, tolerance=2**-81)) == (False, True)


@pytest.mark.parametrize("seed", range(12))
def test_dense_matrices_turn_at_the_true_distance(seed):
    """Not unitary, and with the best phase far from the one that the trace suggests."""
    rng = np.random.default_rng(seed)
    a, noise = (rng.normal(size=(8, 4)) + 1j * rng.normal(size=(8, 4)) for _ in range(2))
    a *= 2 / np.linalg.norm(a)
    b = a @ np.diag(np.exp(1e-5j * np.array([0, 0, 0, 3]))) + 1e-6 * noise
    distance = min(np.linalg.norm(b - np.exp(1j * t) * a, 2) for t in np.linspace(-1e-4, 1e-4, 4001))
    for scale, expected in ((1.01, True), (0.99, False)):
        outcome = compare_matrices(a, b, Scalar(1), 0, Criterion(False, scale * distance, True), UNLIMITED)
        assert getattr(outcome, "verdict", outcome).equivalent is expected


def test_a_deep_diagram_needs_more_digits_than_a_float_has():
    rng, a, b = random.Random(0), circuit(2), circuit(2)
    for _ in range(250):
        phase, qubit = Fraction(rng.random()), rng.randrange(2)
        a.gates += circuit(2, ("XPhase", qubit, phase), ("CNOT", qubit, 1 - qubit), ("HAD", 0)).gates
        b.gates += circuit(
            2, ("XPhase", qubit, phase + Fraction(1e-15)), ("CNOT", qubit, 1 - qubit), ("HAD", 0)
        ).gates
    distance = np.linalg.norm(unitary(a) - unitary(b), 2)
    assert distance < 1e-12 and verify(a.to_graph(), b, False, tolerance=1e-11).equivalent


@pytest.mark.parametrize("denominator", [3, 5, 7, 12, 35])
def test_exact_probabilities_with_roots_of_odd_order(denominator):
    x, y = variables(2)
    ps = PathSum([x, y], phases={x * y: Fraction(1, denominator)}, outputs=[y])
    state = np.array([2, 1 + np.exp(1j * np.pi / denominator)])
    state /= np.linalg.norm(state)
    chances = [probability(ps, bit, exact=True) for bit in "01"]
    assert all(chance.is_exact for chance in chances) and sum(chances) == 1
    assert float(chances[0]) == pytest.approx(abs(state[0]) ** 2, rel=1e-14)
    for letter, matrix in {"X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}.items():
        value = expectation(ps, letter, exact=True)
        assert value.is_exact and float(value) == pytest.approx(
            (state.conj() @ matrix @ state).real, rel=1e-13
        )


def test_exact_is_an_error_where_the_result_would_be_rounded():
    x, y = variables(2)
    ps = PathSum([x, y], phases={x * y: Fraction(1, 1_000_003)}, outputs=[y])
    assert not probability(ps, "0").is_exact
    for call, argument in ((probability, "0"), (expectation, "X")):
        with pytest.raises(BudgetError, match="exact=True"):
            call(ps, argument, exact=True)
    assert all(value.is_exact for value in amplitudes(ps, ["0", "1", "+"], exact=True))
