import json
from fractions import Fraction

import numpy as np
import pytest
import pyzx
from numpy.testing import assert_allclose
from pyzx import EdgeType, VertexType
from pyzx.symbolic import new_var

from pzxsum.algebra.angles import is_exact_phase, phase_from_radians
from pzxsum.errors import InputError, ParseError
from pzxsum.formats import graph_to_json, load, loads

HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)


def wire(phase="0", **changes):
    vertices = [
        {"id": 0, "t": 0, "pos": [0, 0]},
        {"id": 1, "t": 1, "pos": [1, 0], "phase": phase},
        {"id": 2, "t": 0, "pos": [2, 0]},
    ]
    document = {
        "version": 2,
        "vertices": vertices,
        "edges": [[0, 1, 1], [1, 2, 1]],
        "inputs": [0],
        "outputs": [2],
    }
    return json.dumps(document | changes)


def old_chain(*nodes, marks=(True, True), **changes):
    names = ["in", *(f"v{index}" for index in range(len(nodes))), "out"]
    document = {
        "wire_vertices": {
            "out": {"annotation": {"coord": [9, 0], "input": False, "output": marks[1]}},
            "in": {"annotation": {"coord": [0, 0], "input": marks[0]}},
        },
        "node_vertices": {
            f"v{i}": {"annotation": {"coord": [i + 1, 0]}, "data": d} for i, d in enumerate(nodes)
        },
        "undir_edges": {f"e{i}": {"src": names[i], "tgt": names[i + 1]} for i in range(len(names) - 1)},
    }
    return json.dumps(document | changes)


def described(graph):
    vertices = {
        v: (
            graph.type(v),
            graph.phase(v),
            graph.row(v),
            graph.qubit(v),
            graph.is_ground(v),
            graph.vdata(v, "label"),
        )
        for v in graph.vertices()
    }
    edges = sorted((graph.edge_st(e), graph.edge_type(e), graph.edata(e, "note")) for e in graph.edges())
    return graph.backend, vertices, edges, graph.inputs(), graph.outputs(), vars(graph.scalar)


@pytest.mark.parametrize("backend", ["simple", "multigraph"])
def test_a_round_trip_loses_nothing(backend):
    circuit = pyzx.generate.CNOT_HAD_PHASE_circuit(3, 20, seed=0)
    circuit.add_gate("CCZ", 0, 1, 2)
    circuit.add_gate("ZPhase", 0, phase_from_radians(-0.1))
    circuit.add_gate(
        "ZPhase", 1, new_var("a", False) * Fraction(-1, 3) + new_var("m[0]", True) + Fraction(1, 2)
    )
    graph = circuit.to_graph(zh=True, backend=backend)
    for label in (1.5 - 2e-9j, Fraction(-2, 3), 4):
        graph.set_vdata(graph.add_vertex(VertexType.Z_BOX, 1 / 3, 1e-5), "label", label)
    graph.add_vertex(VertexType.X, ground=True)
    graph.set_edata(next(iter(graph.edges())), "note", "first")
    if backend == "multigraph":
        graph.set_auto_simplify(False)
        graph.add_edges([(5, 5), (5, 6), (5, 6)], EdgeType.HADAMARD)
    graph.scalar.add_float(1 + 1e-9j)
    graph.scalar.add_node(Fraction(1, 3))
    graph.scalar.add_phase(Fraction(1, 7))
    graph.scalar.sum_of_phases = {Fraction(1, 4): 2, Fraction(0): -1}
    text = graph_to_json(graph)
    assert described(loads(text)) == described(graph)
    assert loads(text).var_registry.types == {"a": False, "m[0]": True}
    assert pyzx.Graph.from_json(text).scalar.floatfactor == 1 + 1e-9j


def test_unknown_scalars_stay_unknown():
    graph = pyzx.Graph()
    graph.scalar.set_unknown()
    assert loads(graph_to_json(graph)).scalar.is_unknown is True


def test_data_that_json_cannot_hold():
    graph = pyzx.Graph()
    graph.set_vdata(graph.add_vertex(), "note", {1, 2})
    with pytest.raises(InputError, match="JSON cannot"):
        graph_to_json(graph)


@pytest.mark.parametrize(
    ("text", "phase"),
    [
        ("7\\pi/4", Fraction(7, 4)),
        ("-π / 2", Fraction(3, 2)),
        ("3*pi/2", Fraction(3, 2)),
        ("-0.3", Fraction(17, 10)),
        (0.25, Fraction(1, 4)),
        ("2*3/7", Fraction(6, 7)),
        ("", 0),
    ],
)
def test_phases(text, phase):
    assert loads(wire(text)).phase(1) == phase


def test_a_float_coefficient_keeps_its_digits():
    ((coefficient, _),) = loads(wire("1.2345678901234e-7*a")).phase(1).terms
    assert float(coefficient) == 1.2345678901234e-7 and not is_exact_phase(coefficient)


def test_a_hadamard_loop_is_kept():
    graph = loads(wire(backend="simple", edges=[[0, 1, 1], [1, 1, 2], [1, 2, 1]]))
    assert (graph.backend, graph.num_edges(), graph.phase(1)) == ("multigraph", 3, 0)


def test_unmarked_boundaries_go_by_the_drawing():
    graph = loads(wire(inputs=[], outputs=[]))
    assert (graph.inputs(), graph.outputs()) == ((0,), (2,))


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        (old_chain({"type": "hadamard"}, {"value": "\\pi/2"}), np.diag([1, 1j]) @ HADAMARD),
        (old_chain({}, *[{"type": "hadamard", "is_edge": "true"}] * 2, marks=(0, 0)), np.eye(2)),
        (old_chain({}, *[{"type": "hadamard"}] * 3, {}), HADAMARD),
        (old_chain({"type": "hadamard", "is_edge": "false", "value": "\\pi/2"}), [[1, 1], [1, 1j]]),
        (old_chain({"type": "X", "value": "\\pi"}, scalar='{"power2": 2, "phase": "1"}'), [[0, -2], [-2, 0]]),
    ],
)
def test_the_unversioned_format(text, matrix):
    assert_allclose(loads(text).to_matrix(strategy="naive"), matrix, atol=1e-12)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (wire()[:-1], "line 1: This is not valid JSON"),
        ('{"cirq_type": "Circuit"}', "not a PyZX diagram"),
        ('{"a": ' + "[" * 100_000, "nested too deeply"),
        ('{"edges": [], "edges": []}', "'edges' occurs twice"),
        (wire(version=3), "Version"),
        (wire("~3π/7"), "Vertex 1: .*rounded"),
        (wire("π/0"), "cannot be read"),
        (wire("(a+b)^99"), "too involved"),
        (wire("(a+b)" * 40), "too involved"),
        (wire(edges=[[0, 1, 1], [1, 3, 1]]), "does not exist"),
        (wire(edges=[[0, 1, 1], [1, 2, 7]]), "a type"),
        (wire(edges=[[0, 1, 1]]), "exactly one edge"),
        (wire(outputs=[1]), "each boundary vertex once"),
        (wire(scalar={"floatfactor": "nan"}), "finite"),
        (wire(scalar={"factor": 2}), "unknown field 'factor'"),
        (old_chain({"type": "triangle"}), "'triangle'"),
        (old_chain({}, bang_boxes={"b": {}}), "!-boxes"),
    ],
    ids=lambda value: value[-20:],
)
def test_errors(text, cause):
    with pytest.raises(ParseError, match=cause):
        loads(text)


def test_pyzxs_own_files(shared):
    path = shared / "files" / "pyzx" / "2-qubit-unitary.zxg"
    assert described(load(path)) == described(pyzx.Graph.from_json(path.read_text()))
    old = load(path.with_name("4-qubit-unitary.qgraph"))
    assert [old.qubit(vertex) for vertex in old.inputs() + old.outputs()] == [0, 1, 2, 3] * 2
    matrix = old.to_matrix(strategy="naive")
    product = matrix @ matrix.conj().T
    assert_allclose(product / product[0, 0], np.eye(16), atol=1e-12)
