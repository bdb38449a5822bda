"""Wide pairs that differ very little."""

import random
from fractions import Fraction

import pytest
from pair_oracle import check_wide_counterexample, circuit
from sum_oracle import random_circuit

from benchmarks.cases.pair_families import many_controls_pair, rare_sign_pair
from pzxsum import PathSum, from_circuit, verify
from pzxsum.circuits.gates import MultiControlledPhase, MultiControlledX

_WIDTH = 60
_SIGN = MultiControlledPhase(range(_WIDTH), 1, random.Random(1).choices((0, 1), k=_WIDTH))
_REVERSIBLE = random_circuit(3, _WIDTH, 200, ("NOT", "CNOT", "TOF"))


@pytest.mark.parametrize(
    "gate",
    [_SIGN, MultiControlledX(range(1, _WIDTH), 0), MultiControlledPhase(range(_WIDTH), 0.123456789)],
    ids=["sign", "flip", "float phase"],
)
def test_one_basis_state_in_2_to_the_60(gate):
    a, b = circuit(_WIDTH), circuit(_WIDTH, gate)
    check_wide_counterexample(verify(a, b), a, b)
    check_wide_counterexample(verify(PathSum.identity(_WIDTH), from_circuit(b)), a, b)


@pytest.mark.parametrize("seed", range(2))
def test_a_rare_sign_deep_in_a_reversible_circuit(seed):
    a, b, *_ = rare_sign_pair(_WIDTH, 200, seed)
    check_wide_counterexample(verify(a, b), a, b)


def test_a_rare_sign_among_superpositions_changes_every_basis_state():
    layer = [("HAD", qubit) for qubit in range(_WIDTH)]
    verdict = verify(circuit(_WIDTH, *layer), circuit(_WIDTH, *layer, _SIGN))
    assert (verdict.equivalent, verdict.is_exact) == (False, True)
    assert "+" not in verdict.counterexample


def test_a_ladder_on_ancillas():
    a, b, _, ancillas = many_controls_pair(_WIDTH)
    assert verify(a, b, up_to_global_phase=False, ancillas=ancillas).equivalent
    check_wide_counterexample(verify(circuit(_WIDTH), b, ancillas=ancillas), circuit(b.qubits), b)
    padded = circuit(b.qubits, *a.gates)
    check_wide_counterexample(verify(padded, b), padded, b)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ([("CNOT", 3, 7)], [("CNOT", 7, 3)]),
        ([("TOF", 3, 7, 9)], [("TOF", 3, 9, 7)]),
        ([], [("HAD", 59)]),
        ([("T", 5)], [("S", 5)]),
        ([], [("Z", _WIDTH)]),
    ],
    ids=["swapped control", "swapped Toffoli", "leftover Hadamard", "T for S", "idle qubit"],
)
def test_one_wrong_gate(right, wrong):
    before, after = _REVERSIBLE.gates[:100], _REVERSIBLE.gates[100:]
    a, b = (circuit(_WIDTH + 1, *before, *middle, *after) for middle in (right, wrong))
    assert verify(a, a.to_basic_gates()).equivalent
    check_wide_counterexample(verify(a, b.to_basic_gates()), a, b)


@pytest.mark.parametrize("exponent", [40, 2000])
def test_exact_angles_have_no_tolerance(exponent):
    turned = circuit(2, ("ZPhase", 1, Fraction(1, 2**exponent)))
    verdict = verify(circuit(2), turned)
    assert (verdict.equivalent, verdict.is_exact, verdict.counterexample[1]) == (False, True, "+")
