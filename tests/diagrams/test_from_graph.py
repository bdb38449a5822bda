"""Diagrams become sums with the matrix that PyZX's naive contraction gives them."""

import cmath
import math
import random
from fractions import Fraction

import pytest
import pyzx as zx
from numpy.testing import assert_allclose
from pyzx.symbolic import new_var
from pyzx.utils import EdgeType, VertexType
from sum_oracle import brute_force, random_circuit
from versions import needs

from pzxsum import PathSum, Scalar, from_graph, reduce
from pzxsum.errors import BudgetError, InputError, UnsupportedError

KINDS = [VertexType.Z, VertexType.X] * 2 + [VertexType.H_BOX, VertexType.Z_BOX, VertexType.W_OUTPUT]
LABELS = [0, -1, 1j, 2, 0.5, 1 + 1j, 0.9, 1.1j, 0.6 - 0.2j, -1.7, cmath.exp(0.3j)]


def naive(g):
    return g.to_matrix(strategy="naive")


def multigraph():
    g = zx.Graph("multigraph")
    g.set_auto_simplify(False)
    return g


def with_outputs(g, vertices):
    outputs = [g.add_vertex(VertexType.BOUNDARY, row=9) for _ in vertices]
    for pair in zip(vertices, outputs, strict=True):
        g.add_edge(pair)
    g.set_outputs(tuple(outputs))
    return g


def box(kind, label, legs=1):
    g = multigraph()
    v = g.add_vertex(kind, row=1)
    g.set_vdata(v, "label", label)
    return with_outputs(g, [v] * legs)


def random_diagram(seed):
    """Every kind of vertex, with parallel edges and loops."""
    rng, g = random.Random(seed), multigraph()
    inner = [g.add_vertex(rng.choice(KINDS), row=rng.randint(1, 3)) for _ in range(3)]
    for v in inner:
        if g.type(v) == VertexType.Z_BOX or (g.type(v) == VertexType.H_BOX and rng.random() < 0.5):
            g.set_vdata(v, "label", rng.choice(LABELS))
        elif g.type(v) != VertexType.W_OUTPUT:
            g.set_phase(v, Fraction(rng.randrange(12), rng.choice([1, 4, 3])))
    sides = [[g.add_vertex(VertexType.BOUNDARY, row=row) for _ in range(rng.randint(0, 2))] for row in (0, 9)]
    pairs = [(v, rng.choice(inner)) for side in sides for v in side]
    for pair in pairs + [(rng.choice(inner), rng.choice(inner)) for _ in range(rng.randint(1, 4))]:
        g.add_edge(pair, rng.choice([EdgeType.SIMPLE, EdgeType.HADAMARD]))
    g.set_inputs(tuple(sides[0]))
    g.set_outputs(tuple(sides[1]))
    return g


@needs("pyzx", "0.10.3")  # Before that, naive contraction is wrong on parallel edges of two types.
@pytest.mark.parametrize("seed", range(150))
def test_random_diagrams(seed):
    g = random_diagram(seed)
    assert_allclose(brute_force(reduce(from_graph(g))), naive(g), atol=1e-10)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("form", ["plain", "zh", "reduced"])
def test_diagrams_of_circuits(seed, form):
    g = random_circuit(seed, 3, 10, kind="clifford+t").to_graph(zh=form == "zh")
    if form == "reduced":
        zx.full_reduce(g)
    ps = from_graph(g)
    assert ps.scalar.is_exact
    assert len(ps.variables) <= sum(
        g.vertex_degree(v) if g.type(v) == VertexType.H_BOX else 1 for v in g.vertices()
    )
    assert_allclose(brute_force(reduce(ps)), naive(g), atol=1e-10)


@pytest.mark.parametrize("kind", [EdgeType.SIMPLE, EdgeType.HADAMARD])
@pytest.mark.parametrize("input_count", range(3))
def test_bare_wires_cups_and_caps(kind, input_count):
    g = zx.Graph()
    ends = tuple(g.add_vertex(VertexType.BOUNDARY) for _ in range(2))
    g.add_edge(ends, kind)
    g.set_inputs(ends[:input_count])
    g.set_outputs(ends[input_count:])
    expected = [1, 0, 0, 1] if kind == EdgeType.SIMPLE else [0.5**0.5] * 3 + [-(0.5**0.5)]
    assert_allclose(brute_force(from_graph(g)).ravel(), expected, atol=1e-12)


def test_a_w_node_with_many_legs():
    g = multigraph()
    w_in, w_out = g.add_vertex(VertexType.W_INPUT, row=1), g.add_vertex(VertexType.W_OUTPUT, row=2)
    g.add_edge((w_in, w_out), EdgeType.W_IO)
    with_outputs(g, [w_in] + [w_out] * 5)
    assert_allclose(brute_force(reduce(from_graph(g))), naive(g), atol=1e-10)


@pytest.mark.parametrize("label", [*LABELS, Fraction(1, 4), 3, 0.0, 2**0.5, 1 + 1e-12])
@pytest.mark.parametrize("legs", range(3))
@pytest.mark.parametrize("kind", [VertexType.H_BOX, VertexType.Z_BOX])
def test_labels(label, legs, kind):
    g = box(kind, label, legs)
    assert_allclose(brute_force(from_graph(g)), naive(g).astype(complex), atol=1e-14)


def entry(g, bit):
    return reduce(PathSum(inputs=[bit]) @ from_graph(g))


@pytest.mark.parametrize("label", [0, -1, 1j, 2, 0.5, 1 + 1j, Fraction(1, 2**70), 2.0**90])
def test_simple_labels_stay_exact(label):
    value = entry(box(VertexType.H_BOX, label), 1)
    assert not value.variables and value.scalar.is_exact and value.scalar == label


@pytest.mark.parametrize("label", [1e-200, -3e150j, 0.7])
def test_other_labels_are_inexact_and_keep_their_relative_precision(label):
    for bit, expected in enumerate([1, label]):
        value = entry(box(VertexType.Z_BOX, label), bit)
        assert not value.variables and not value.scalar.is_exact
        assert complex(value.scalar) == pytest.approx(expected, rel=1e-14, abs=0)


def test_every_field_of_the_scalar():
    g = zx.Graph()
    g.scalar.power2, g.scalar.phase = -3, Fraction(1, 3)
    g.scalar.phasenodes = [Fraction(1, 4), Fraction(2, 5)]
    g.scalar.sum_of_phases = {0: 2, Fraction(1, 7): -3}
    assert from_graph(g).scalar.is_exact
    g.scalar.floatfactor = 0.3 - 2j
    assert not from_graph(g).scalar.is_exact
    assert complex(from_graph(g).scalar) == pytest.approx(g.scalar.to_number())
    g.scalar.is_zero = True
    assert from_graph(g).scalar == 0


def test_scalars_that_pyzx_cannot_turn_into_a_number():
    g = zx.Graph()
    g.scalar.power2 = 10000
    assert from_graph(g).scalar == Scalar(2) ** 5000
    g.scalar.sum_of_phases = {0: 1, 1: 1}
    assert from_graph(g).scalar == 0


def test_symbols_in_phases_labels_and_the_scalar():
    a = new_var("a", False)
    g = box(VertexType.Z_BOX, 2 * a * a + 1)
    g.add_vertex(VertexType.X, phase=a)
    g.scalar.add_phase(a)
    factor = 1j * (1 + 1j)
    assert_allclose(brute_force(from_graph(g, parameters={"a": 0.5})).ravel(), [factor, 1.5 * factor])
    with pytest.raises(UnsupportedError, match="Vertex .*'a' has no value"):
        from_graph(g)


def test_a_gadget_becomes_a_parity():
    circuit = zx.Circuit(3)
    circuit.add_gate(zx.gates.ParityPhase(Fraction(1, 8), 0, 1, 2, as_gadget=True))
    ps = from_graph(circuit.to_graph())
    assert len(ps.variables) == 3
    assert [(term.phase, len(term.factors[0])) for term in ps.terms] == [(Fraction(1, 8), 3)]


def test_variables_are_numbered_by_row():
    g = zx.Graph()
    for row in (3, 1, 2):
        g.add_vertex(VertexType.Z, row=row, phase=Fraction(row, 7))
    terms = sorted(from_graph(g).terms, key=lambda term: term.factors[0].variables)
    assert [term.phase * 7 for term in terms] == [1, 2, 3]


@pytest.mark.parametrize(
    ("spoil", "error", "cause"),
    [
        (lambda g: g.set_ground(0), UnsupportedError, "Vertex 0.*ground"),
        (lambda g: g.scalar.set_unknown(), UnsupportedError, "scalar.*is_unknown"),
        (lambda g: g.scalar.add_phase(new_var("b", False)), UnsupportedError, "scalar.*'b'"),
        (lambda g: g.add_vertex(VertexType.BOUNDARY), InputError, "Vertex 2.*neither"),
        (lambda g: g.add_edge((0, 1)), InputError, "Vertex 1.*2 edges"),
        (lambda g: g.set_inputs((0,)), InputError, "Vertex 0.*not a boundary"),
        (lambda g: g.set_inputs((1,)), InputError, "Vertex 1.*2 times"),
        (lambda g: g.set_phase(0, 1), InputError, "Vertex 0.*phase"),
        (lambda g: g.set_vdata(0, "label", math.inf), InputError, "Vertex 0.*finite"),
        (lambda g: g.add_edge((0, g.add_vertex(VertexType.DUMMY))), InputError, "dummy"),
    ],
)
def test_refusals_name_the_cause(spoil, error, cause):
    g = box(VertexType.Z_BOX, 1)
    spoil(g)
    with pytest.raises(error, match=cause):
        from_graph(g)


def test_other_arguments_and_limits():
    with pytest.raises(InputError, match="not a source"):
        from_graph(3)
    with pytest.raises(BudgetError, match="max_memory"):
        from_graph(random_circuit(0).to_graph(), max_memory=100)
