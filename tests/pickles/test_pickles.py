"""What a release pickled still opens, with the same values. `make_fixtures.py` says what the files hold."""

import cmath
import itertools
import math
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pzxsum
from pzxsum import PathSum, Scalar

RELEASES = sorted(folder for folder in Path(__file__).parent.glob("[0-9]*"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def opened(request):
    return lambda name: pickle.loads((request.param / f"{name}.pickle").read_bytes())


def turn(phase):
    return cmath.exp(1j * math.pi * phase)


def test_sums(opened):
    expected = np.zeros((2, 2), complex)
    for x, y, z in itertools.product((0, 1), repeat=3):
        expected[y ^ z, x] += 3 * turn(x * y * z + (x ^ y) / 4 + x * z / 3 + (x ^ z) * y / 8)
    ps = opened("sum")
    assert ps.scalar.is_exact
    assert_allclose(pzxsum.to_matrix(pzxsum.reduce(ps)), expected, atol=1e-12)
    rounded = opened("inexact_sum")
    verdict = pzxsum.verify(rounded, PathSum.z(phase=0.3141), up_to_global_phase=False)
    assert verdict.equivalent and not verdict.is_exact
    assert_allclose(pzxsum.to_matrix(rounded), np.diag([1, turn(0.3141)]), atol=1e-14)


def test_exact_scalars(opened):
    value = opened("exact_scalar")
    assert value.is_exact and (7 * value - 1) ** 5 == -1
    assert complex(value) == pytest.approx((1 + turn(1 / 5)) / 7)
    product = opened("factored_scalar")
    assert product.is_exact and product != product * (1 + Fraction(1, 2**80))
    assert complex(product) == pytest.approx(math.prod(1 + turn(2.0**-i) for i in range(2, 14)))


def test_an_inexact_scalar(opened):
    value = opened("inexact_scalar")
    assert not value.is_exact and value.log2_abs == pytest.approx(-5001)
    assert complex(value * Scalar(2) ** 5000) == 0.3 - 0.4j
    assert pickle.loads(pickle.dumps(value)) == value


def test_a_circuit_with_conditions(opened):
    circuit = opened("circuit")
    assert (circuit.name, circuit.classical_registers) == ("branches.qasm", (("c", 2), ("d", 2)))
    low, high = math.cos(0.15) ** 2 / 2, math.sin(0.15) ** 2 / 2
    expected = {"1011": low, "0000": low / 2, "0010": low / 2}
    expected |= dict.fromkeys(("0100", "0110", "1100", "1110"), high / 2)
    for source in (circuit, circuit.copy(), pzxsum.loads(pzxsum.to_qasm(circuit))):
        found = {outcome: float(pzxsum.probability(source, outcome)) for outcome in expected}
        assert found == pytest.approx(expected)
