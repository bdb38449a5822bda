"""Sums become diagrams of the same value, which PyZX can contract, simplify, store and extract."""

from fractions import Fraction

import pytest
import pyzx as zx
from circuit_oracle import unitary
from numpy.testing import assert_allclose
from pyzx.utils import VertexType
from sum_oracle import CLIFFORD, CLIFFORD_T, brute_force, random_circuit, random_sum

from pzxsum import PathSum, Scalar, from_circuit, from_graph, reduce, to_graph, variables
from pzxsum.errors import InputError


def naive(g):
    return g.to_matrix(strategy="naive")


def h_box_count(g):
    return sum(g.type(v) == VertexType.H_BOX for v in g.vertices())


def root(phase):
    return PathSum(phases={(): phase}).scalar


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("h_boxes", [None, True])
def test_random_sums(seed, h_boxes):
    ps = random_sum(seed, size=5, terms=4, outputs=seed % 3, inputs=seed // 3 % 3)
    g = to_graph(ps, h_boxes=h_boxes)
    assert h_boxes or not h_box_count(g)
    assert_allclose(naive(g), brute_force(ps), atol=1e-9)
    back = from_graph(g)
    assert back.scalar.is_exact == ps.scalar.is_exact
    assert_allclose(brute_force(reduce(back)), brute_force(ps), atol=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_full_reduce_takes_the_diagram_of_a_reduced_circuit(seed):
    circuit = random_circuit(seed, 3, 20, kind="clifford+t")
    g = to_graph(reduce(from_circuit(circuit)))
    assert_allclose(naive(g), unitary(circuit), atol=1e-9)
    zx.full_reduce(g)
    assert_allclose(brute_force(reduce(from_graph(g))), unitary(circuit), atol=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_pyzx_extracts_a_circuit_again(seed):
    circuit = random_circuit(seed, 4, 40, CLIFFORD_T)
    g = to_graph(reduce(from_circuit(circuit), "confluent"))
    zx.full_reduce(g)
    assert zx.compare_tensors(unitary(zx.extract_circuit(g)), unitary(circuit))


def test_h_boxes_only_where_needed_or_asked_for():
    counts = [[h_box_count(to_graph(PathSum.z(k), h_boxes=h)) for h in (None, True, False)] for k in (2, 6)]
    assert counts == [[0, 1, 0], [1, 1, 0]]
    with pytest.raises(InputError, match="h_boxes"):
        to_graph(PathSum.h(), h_boxes="no")


def test_a_long_product_without_h_boxes():
    xs = variables(7)
    ps = PathSum(xs, phases={(xs[0] + 1, xs[1] + xs[2], *xs[2:]): Fraction(1, 3)}, outputs=xs[:3])
    assert_allclose(naive(to_graph(ps, h_boxes=False)), brute_force(ps), atol=1e-9)
    assert to_graph(PathSum.z(100), h_boxes=False).num_vertices() < 3000


def test_a_wide_sum_has_one_spider_for_each_variable():
    ps = reduce(from_circuit(random_circuit(0, 30, 300, CLIFFORD)))
    g = to_graph(ps)
    assert sum(g.type(v) == VertexType.Z for v in g.vertices()) == len(ps.variables)
    rest = reduce(ps.adjoint() @ from_graph(g))
    assert rest.outputs == rest.inputs and not rest.terms and rest.scalar == 1


@pytest.mark.parametrize("seed", range(10))
def test_no_two_vertices_share_a_place(seed):
    g = to_graph(random_sum(seed, size=[6, 60][seed % 2], outputs=3, inputs=2), h_boxes=True)
    assert len({(g.row(v), g.qubit(v)) for v in g.vertices()}) == g.num_vertices()


@pytest.mark.parametrize(
    "scalar",
    [
        Scalar(0),
        Scalar(-6),
        Scalar(Fraction(3, 8)) + root(Fraction(1, 7)),
        root(Fraction(1, 3)) + root(Fraction(-1, 3)),
        Scalar(2) ** -5000 * root(Fraction(5, 4)),
        Scalar(2) ** 5000 * (3 + root(Fraction(1, 4))),
    ],
)
def test_exact_scalars_survive_json(scalar):
    back = from_graph(zx.Graph.from_json(to_graph(PathSum(scalar=scalar)).to_json())).scalar
    assert back.is_exact and back == scalar


@pytest.mark.parametrize(
    "scalar",
    [
        Scalar(1.0),
        Scalar(1 + 1e-7),
        Scalar(0.3 - 2j) ** -4000,
        Scalar(Fraction(1, 3)),
        (1 + root(Fraction(31, 32))) ** 20,
    ],
)
def test_other_scalars_keep_their_relative_precision(scalar):
    back = from_graph(zx.Graph.from_json(to_graph(PathSum(scalar=scalar)).to_json())).scalar
    assert not back.is_exact
    assert complex(back / Scalar(1.0) / (scalar * 1.0)) == pytest.approx(1, abs=1e-14)


@pytest.mark.parametrize(
    "phases", [(Fraction(1, 4), Fraction(1, 2**70)), [Fraction(1, q) for q in range(990, 999)]]
)
@pytest.mark.parametrize("controls", [0, 1])
def test_exact_angles_with_long_numerators_stay_exact(phases, controls):
    ps = PathSum.identity(controls + 1)
    for phase in phases:
        ps = reduce(PathSum.z(controls, phase=phase) @ ps)
    back = reduce(from_graph(to_graph(ps, h_boxes=True)))
    assert back.scalar.is_exact
    assert [term.phase for term in back.terms] == [sum(phases)]
