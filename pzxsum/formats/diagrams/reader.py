"""Diagram JSON to a PyZX graph, with every edge as it stands in the file."""

import json
import re
from typing import Any

from pyzx.graph import Graph
from pyzx.graph.base import BaseGraph
from pyzx.symbolic import VarRegistry
from pyzx.utils import EdgeType, VertexType

from pzxsum.errors import InputError, ParseError
from pzxsum.formats.clock import timed
from pzxsum.formats.diagrams.unversioned import upgraded
from pzxsum.formats.diagrams.values import checked, label_of, parse_json, phase_of, position, scalar_of
from pzxsum.formats.files import shown
from pzxsum.formats.limits import Limits, require_within

_VERTEX_TYPES = {kind.value: kind for kind in VertexType}
_EDGE_TYPES = {kind.value: kind for kind in EdgeType}
_VERTEX_FIELDS = {"id", "t", "pos", "phase", "data", "is_ground"}


def read_diagram(text: str, file: str, limits: Limits) -> BaseGraph[Any, Any]:
    """Reads either generation of PyZX's format. Parallel edges or loops give a multigraph.

    >>> text = '{"version": 2, "vertices": [{"id": 0, "t": 1, "pos": [0, 0], "phase": "π/4"}], "edges": []}'
    >>> read_diagram(text, "text", Limits()).phase(0)
    Fraction(1, 4)
    """
    try:
        document = checked(parse_json(text), dict, "A diagram")
    except json.JSONDecodeError as error:
        cause = f"This is not valid JSON ({error.msg}, column {error.colno}). Save the diagram again."
        raise ParseError(cause, file, error.lineno) from None
    if "version" not in document and document.keys() & {"wire_vertices", "node_vertices"}:
        document = upgraded(document)
    if not document.keys() >= {"version", "vertices", "edges"}:
        raise InputError("This JSON is not a PyZX diagram. Save one diagram, as with Graph.to_json().")
    if document["version"] != 2:
        raise InputError(f"Version {shown(document['version'])} of the format is unknown. Save as version 2.")
    return _graph(document, limits)


def _graph(document: dict[str, Any], limits: Limits) -> BaseGraph[Any, Any]:
    vertices = checked(document["vertices"], list, "The vertices")
    edges = [_edge(edge) for edge in checked(document["edges"], list, "The edges")]
    require_within(limits, "gates", len(vertices) + len(edges))
    # The simple backend would rewrite loops and parallel edges, and not always exactly.
    is_simple = len({frozenset(ends) for ends, _ in timed(edges) if ends[0] != ends[1]}) == len(edges)
    wants_multigraph = document.get("backend") == "multigraph"
    graph = Graph("simple" if is_simple and not wants_multigraph else "multigraph")
    graph.set_auto_simplify(False)
    types = checked(document.get("variable_types", {}), dict, "The variable types")
    graph.var_registry = VarRegistry(
        {name: checked(types[name], bool, "A variable's type") for name in types}
    )
    known: set[int] = set()
    for vertex in vertices:
        _add_vertex(graph, checked(vertex, dict, "A vertex"), known, limits)
    for ends, kind in timed(edges):
        if not known.issuperset(ends):
            raise InputError(f"The edge {shown(list(ends))} ends at a vertex that does not exist.")
        graph.add_edge(ends, kind)
    graph.set_auto_simplify(wants_multigraph and document.get("auto_simplify", True) in (True, "true"))
    _add_edge_data(graph, checked(document.get("edata", {}), dict, "The edge data"))
    _set_boundaries(graph, document, limits)
    graph.scalar = scalar_of(document.get("scalar", {}), graph.var_registry, limits)
    if "name" in document:
        vars(graph)["name"] = document["name"]
    return graph


def _edge(edge: object) -> tuple[tuple[int, int], EdgeType]:
    parts = [checked(part, int, "Each part of an edge") for part in checked(edge, list, "An edge")]
    if len(parts) != 3 or parts[2] not in _EDGE_TYPES:
        raise InputError(f"The edge {shown(edge)} must be two vertices and a type, which is 1, 2 or 3.")
    return (parts[0], parts[1]), _EDGE_TYPES[parts[2]]


def _add_vertex(graph: BaseGraph[Any, Any], fields: dict[str, Any], known: set[int], limits: Limits) -> None:
    vertex = checked(fields.get("id"), int, "A vertex's id")
    try:
        if vertex in known or vertex < 0:
            raise InputError("The id is negative or used twice. Give each vertex its own, from 0 up.")
        if unknown := fields.keys() - _VERTEX_FIELDS:
            raise InputError(
                f"The field {shown(min(unknown))} is unknown. Remove it, or move it into 'data'."
            )
        kind = _VERTEX_TYPES.get(checked(fields.get("t"), int, "The type 't'"))
        if kind is None:
            raise InputError(f"The type {shown(fields['t'])} is not one of PyZX's vertex types.")
        known.add(vertex)
        graph.add_vertex_indexed(vertex)
        graph.set_type(vertex, kind)
        row, qubit = position(fields.get("pos"))
        graph.set_position(vertex, qubit, row)
        if "phase" in fields:
            graph.set_phase(vertex, phase_of(fields["phase"], graph.var_registry, limits))
        if checked(fields.get("is_ground", False), bool, "'is_ground'"):
            graph.set_ground(vertex)
        for key, value in checked(fields.get("data", {}), dict, "'data'").items():
            is_label = key == "label" and kind in (VertexType.Z_BOX, VertexType.H_BOX) and value is not None
            graph.set_vdata(vertex, key, label_of(value, graph.var_registry, limits) if is_label else value)
    except InputError as error:
        raise InputError(f"Vertex {shown(vertex)[1:-1]}: {error}") from None


def _add_edge_data(graph: BaseGraph[Any, Any], data: dict[str, Any]) -> None:
    edges = {tuple(map(int, edge)): edge for edge in timed(graph.edges())} if data else {}
    for key, entries in timed(data.items()):
        edge = edges.get(tuple(map(int, re.findall("[0-9]{1,18}", key))))
        if edge is not None:  # PyZX also saves the notes of edges that it has since removed.
            for name, value in checked(entries, dict, "An edge's data").items():
                graph.set_edata(edge, name, value)


def _set_boundaries(graph: BaseGraph[Any, Any], document: dict[str, Any], limits: Limits) -> None:
    inputs, outputs = (
        [
            checked(vertex, int, f"Each of the {side}")
            for vertex in checked(document.get(side, []), list, side)
        ]
        for side in ("inputs", "outputs")
    )
    boundaries = [vertex for vertex in timed(graph.vertices()) if graph.type(vertex) == VertexType.BOUNDARY]
    if any(graph.vertex_degree(vertex) != 1 or graph.connected(vertex, vertex) for vertex in boundaries):
        raise InputError("A boundary vertex does not have exactly one edge. Join it up, or remove it.")
    if not inputs and not outputs:
        inputs, outputs = _sides_as_drawn(graph, boundaries)
    if sorted(inputs + outputs) != sorted(boundaries):
        raise InputError("The inputs and outputs must list each boundary vertex once, and nothing else.")
    require_within(limits, "qubits", max(len(inputs), len(outputs)))
    graph.set_inputs(tuple(inputs))
    graph.set_outputs(tuple(outputs))


def _sides_as_drawn(graph: BaseGraph[Any, Any], boundaries: list[int]) -> tuple[list[int], list[int]]:
    """PyZX's convention: inputs lie left of their neighbours, and both sides are ordered from the top."""
    inputs: list[int] = []
    outputs: list[int] = []
    for vertex in timed(sorted(boundaries, key=graph.qubit)):
        (neighbour,) = graph.neighbors(vertex)
        side = inputs if graph.row(vertex) < graph.row(neighbour) else outputs
        if graph.row(vertex) == graph.row(neighbour) or (
            side and graph.qubit(side[-1]) == graph.qubit(vertex)
        ):
            raise InputError(
                f"No inputs or outputs are marked, and the position of boundary {vertex} does not tell "
                "which it is. Mark them, as with Graph.set_inputs and Graph.set_outputs."
            )
        side.append(vertex)
    return inputs, outputs
