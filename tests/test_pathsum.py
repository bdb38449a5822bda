"""Sums written by hand, and the ways to combine them."""

import dataclasses
import pickle
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sum_oracle import brute_force, random_sum

from pzxsum import PathSum, bra, ket, variables
from pzxsum.errors import InputError

x, y, z = variables(3)


@pytest.mark.parametrize(
    ("ps", "matrix"),
    [
        (PathSum.h(), np.array([[1, 1], [1, -1]]) / 2**0.5),
        (PathSum.x(), [[0, 1], [1, 0]]),
        (PathSum.x(1), np.eye(4)[[0, 1, 3, 2]]),
        (PathSum.x(3), np.eye(16)[[*range(14), 15, 14]]),
        (PathSum.swap(), np.eye(4)[[0, 2, 1, 3]]),
        (PathSum.z(), np.diag([1, -1])),
        (PathSum.z(4), np.diag([1] * 31 + [-1])),
        (PathSum.z(1, phase=Fraction(1, 2)), np.diag([1, 1, 1, 1j])),
        (PathSum.identity(0), [[1]]),
        (PathSum.identity(2), np.eye(4)),
        (PathSum.zero(2, 1), np.zeros((4, 2))),
        (ket("10"), [[0], [0], [1], [0]]),
        (bra("+-"), [[0.5, -0.5, 0.5, -0.5]]),
    ],
)
def test_the_constructions_of_the_paper(ps, matrix):
    assert ps.scalar.is_exact
    assert_allclose(brute_force(ps), matrix, atol=1e-12)


@pytest.mark.parametrize("seed", range(25))
def test_composition_tensor_and_adjoint(seed):
    a, b = (
        random_sum(seed, 3, 3, outputs=1, inputs=seed % 3),
        random_sum(~seed * 99, 4, 3, "any", seed % 3, 2),
    )
    left, right = brute_force(a), brute_force(b)
    assert_allclose(brute_force(a @ b), left @ right, atol=1e-10)
    assert_allclose(brute_force(a.tensor(b)), np.kron(left, right), atol=1e-10)
    assert_allclose(brute_force(b.adjoint()), right.conj().T, atol=1e-10)
    assert len((a @ b).variables) == 7 + seed % 3


@pytest.mark.parametrize("seed", range(15))
def test_a_change_of_variable_keeps_the_matrix(seed):
    ps = random_sum(seed, 4, outputs=2, inputs=1)
    assert_allclose(brute_force(ps.change_variable(y, x + y + z + 1)), brute_force(ps), atol=1e-10)


def test_phases_mean_the_integer_value_of_a_polynomial():
    phases = {x + y + 1: Fraction(1, 3), (x + z, y): Fraction(1, 5), x * y + z: Fraction(1, 7)}
    ps = PathSum([x, y, z], phases=phases, outputs=[x, y, z])
    turns = [(p ^ q ^ 1) / 3 + (p ^ r) * q / 5 + (p * q ^ r) / 7 for p, q, r in np.ndindex(2, 2, 2)]
    assert_allclose(brute_force(ps).ravel(), np.exp(1j * np.pi * np.array(turns)), atol=1e-12)


def test_the_scalar_holds_the_constant_and_the_exactness():
    assert PathSum([x], sign=x + 1).scalar == -1
    assert PathSum([x], phases={x: 0.25}).scalar.is_exact
    assert not PathSum([x], phases={x: 0.1234567}).scalar.is_exact


def test_basis_state():
    assert ket("011").basis_state() == "011"
    assert [ps.basis_state() for ps in (ket("0+"), bra("0"), PathSum.zero(1))] == [None] * 3


def test_a_sum_is_an_immutable_value():
    ps = random_sum(0, outputs=2)
    assert ps == random_sum(0, outputs=2) == pickle.loads(pickle.dumps(ps)) != random_sum(1, outputs=2)
    assert hash(ps) == hash(random_sum(0, outputs=2))
    with pytest.raises(dataclasses.FrozenInstanceError):
        ps.scalar = 2


def test_text_and_latex():
    assert str(PathSum.h()) == "1/√2 · Σ_{x0,x1} (-1)^(x0·x1) |x1⟩⟨x0|"
    assert all(part in PathSum.h()._repr_latex_() for part in (r"\sum", r"\sqrt", r"\rangle"))
    assert len(repr(PathSum.identity(1000))) < 500 < len(str(PathSum.identity(1000)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: PathSum([x], sign=x * y), "x1 .* not summed"),
        (lambda: PathSum([x, x]), "twice"),
        (lambda: PathSum([x + y]), "not a variable"),
        (lambda: PathSum([x], outputs=[2]), "not a Boolean polynomial"),
        (lambda: PathSum([x], phases={x: float("nan")}), "not finite"),
        (lambda: PathSum.h() @ PathSum.swap(), "1 inputs .* 2 outputs"),
        (lambda: PathSum.h().tensor(3), "Expected a PathSum"),
        (lambda: PathSum.swap().change_variable(x, y), "not an invertible"),
        (lambda: PathSum.identity(-1), "number of wires"),
        (lambda: ket("0x"), "'x' at position 1"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
