"""The shared benchmark pairs, and generated multipliers."""

import json
import random
from pathlib import Path

import pytest
from pair_oracle import check_wide_counterexample, sparse_output

from benchmarks.cases.pair_families import gf_multiplier, gf_pair, random_clifford_t_pair, with_gate_dropped
from pzxsum import load, verify

_FOLDER = Path(__file__).resolve().parents[3] / "shared" / "yardstick" / "pairs"
_CASES = json.loads((_FOLDER / "cases.json").read_text()) if _FOLDER.is_dir() else []
_TOO_DENSE_TO_SIMULATE = ("qft", "tpar")


@pytest.mark.parametrize("case", _CASES, ids=lambda case: case["name"])
def test_yardstick(case):
    a, b = (load(_FOLDER / name) for name in case["files"])
    verdict = verify(a, b)
    assert verdict.equivalent is case["equivalent"]
    if not case["equivalent"] and not any(word in case["name"] for word in _TOO_DENSE_TO_SIMULATE):
        check_wide_counterexample(verdict, a, b)
    if "equivalent_given_ancillas" in case:
        assert verify(a, b, ancillas=case["equivalent_given_ancillas"])


def test_the_multiplier_multiplies():
    def bits(number):
        return format(number, "08b")[::-1]

    # The worked example of the AES standard, whose field this is.
    (output,) = sparse_output(gf_multiplier(8), bits(0x57) + bits(0x83) + bits(0))
    assert "".join(map(str, output[16:])) == bits(0xC1)


@pytest.mark.parametrize("n", [32, 64])
def test_multipliers(n):
    verdict = verify(*gf_pair(n)[:2], up_to_global_phase=False)
    assert verdict.equivalent and verdict.is_exact


def test_a_multiplier_that_lacks_a_gate():
    pair = gf_pair(8)
    for seed in random.Random(0).sample(range(1000), 12):
        a, b, *_ = with_gate_dropped(pair, seed)
        check_wide_counterexample(verify(a, b), a, b)


def test_random_clifford_t():
    assert verify(*random_clifford_t_pair(50, 1500)[:2], up_to_global_phase=False)
