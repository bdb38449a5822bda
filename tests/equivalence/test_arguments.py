"""Options, errors, limits and the verdict itself."""

import copy
import dataclasses
from fractions import Fraction

import pytest
import pyzx as zx
from pair_oracle import circuit, random_pair
from pyzx.symbolic import new_var
from sum_oracle import CLIFFORD_T, random_circuit

from pzxsum import PathSum, verify
from pzxsum.errors import BudgetError, InputError, UnsupportedError
from pzxsum.formats import loads

_CZ = circuit(2, ("CZ", 0, 1))
_CZ_BY_ANCILLA = circuit(3, ("TOF", 0, 1, 2), ("Z", 2), ("TOF", 0, 1, 2))


def test_the_global_phase_is_that_of_b():
    a, b = loads("qreg q[1]; rz(pi/3) q;"), loads("qreg q[1]; u1(pi/3) q;")
    assert (verify(a, b).global_phase, verify(b, a).global_phase) == (Fraction(1, 6), Fraction(-1, 6))
    strict = verify(a, b, up_to_global_phase=False)
    assert (strict.equivalent, strict.counterexample, strict.global_phase) == (False, None, Fraction(1, 6))
    assert "Only the global phase" in strict.reason


def test_extra_qubits_must_be_declared():
    with pytest.raises(InputError, match=r"a has 2 qubits and b has 3.*ancillas=range\(2, 3\)"):
        verify(_CZ, _CZ_BY_ANCILLA)
    assert verify(_CZ, _CZ_BY_ANCILLA, ancillas=[2]) and verify(_CZ_BY_ANCILLA, PathSum.z(1), ancillas=[2])


def test_extra_qubits_must_return_to_zero():
    verdict = verify(circuit(2), circuit(3, ("TOF", 0, 1, 2)), ancillas=[2])
    assert verdict.counterexample[2] == "0" and "0" not in verdict.counterexample[:2]
    assert not verify(circuit(1), circuit(2, ("NOT", 1)), ancillas=[1])


def test_ancillas_that_a_file_declares(tmp_path):
    path = tmp_path / "cz.qc"
    path.write_text(".v a b c\n.i a b\nBEGIN\ntof a b c\nZ c\ntof a b c\nEND\n")
    verdict = verify(_CZ, path)
    assert verdict and "ancillas [2]" in verdict.reason
    padded = circuit(3, *_CZ.gates)
    assert verify(padded, path) and not verify(padded, path, ancillas=[])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ancillas": [2]}, "from 0 to 1"),
        ({"ancillas": [-1]}, "not a qubit"),
        ({"ancillas": [True]}, "not a qubit"),
        ({"ancillas": 1}, "list of qubit numbers"),
        ({"ancillas": "0"}, "list of qubit numbers"),
        ({"tolerance": -1}, "tolerance"),
        ({"tolerance": float("nan")}, "tolerance"),
        ({"up_to_permutation": [1, 0]}, "True or False"),
        ({"up_to_global_phase": "no"}, "True or False"),
        ({"timeout": 0}, "timeout"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        verify(_CZ, _CZ, **options)


def test_maps_of_different_shapes():
    with pytest.raises(InputError, match="2 inputs and 2 outputs, but b has 2 and 1"):
        verify(_CZ, PathSum.zero(1, 2))


def test_only_final_measurements_are_ignored():
    start = "qreg q[1]; creg c[1]; h q; measure q -> c;"
    assert verify(loads(start), circuit(1, ("HAD", 0)))
    with pytest.raises(UnsupportedError, match="measurement"):
        verify(loads(start + "h q;"), circuit(1))


def test_symbols():
    symbolic = circuit(1, zx.gates.ZPhase(0, new_var("theta", False)))
    assert verify(symbolic, circuit(1, ("T", 0)), parameters={"theta": Fraction(1, 4)})
    with pytest.raises(UnsupportedError, match="theta"):
        verify(symbolic, symbolic)


@pytest.mark.parametrize("options", [{"timeout": 0.3}, {"timeout": 0.3, "up_to_permutation": True}])
def test_a_hopeless_pair_is_undecided(options):
    verdict = verify(*(random_circuit(seed, 60, 6000, CLIFFORD_T) for seed in (1, 2)), **options)
    assert verdict.equivalent is None and "timeout" in verdict.reason and "Tried" in verdict.reason
    assert str(verdict).startswith("undecided")
    with pytest.raises(BudgetError, match="neither true nor false"):
        bool(verdict)


def test_too_little_memory_is_undecided():
    verdict = verify(*(random_circuit(seed, 60, 600, CLIFFORD_T) for seed in (1, 2)), max_memory=1000)
    assert verdict.equivalent is None and "max_memory" in verdict.reason


def test_a_call_is_repeatable_and_changes_nothing():
    for seed in range(20):
        a, b = random_pair(seed)
        before = copy.deepcopy([vars(gate) for gate in a.gates + b.gates])
        assert verify(a, b) == verify(a, b)
        assert [vars(gate) for gate in a.gates + b.gates] == before
    with pytest.raises(dataclasses.FrozenInstanceError):
        verify(_CZ, _CZ).equivalent = False
