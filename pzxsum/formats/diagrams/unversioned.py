"""The Quantomatic-style JSON that PyZX wrote before its format had a version, turned into version 2."""

from typing import Any

from pyzx.utils import EdgeType, VertexType, toggle_edge

from pzxsum.errors import InputError
from pzxsum.formats.clock import timed
from pzxsum.formats.diagrams.values import checked, position
from pzxsum.formats.files import shown

_TYPES = {
    "Z": VertexType.Z,
    "X": VertexType.X,
    "hadamard": VertexType.H_BOX,
    "W_input": VertexType.W_INPUT,
    "W_output": VertexType.W_OUTPUT,
    "Z_box": VertexType.Z_BOX,
}


def upgraded(document: dict[str, Any]) -> dict[str, Any]:
    """The same diagram as a version 2 document. Each vertex keeps its name in its data."""
    for key, feature in (("bang_boxes", "!-boxes"), ("dir_edges", "Directed edges")):
        if document.get(key):
            raise InputError(f"{feature} are not supported. Remove them from the diagram.")
    nodes, wires = _members(document, "node_vertices"), _members(document, "wire_vertices")
    if nodes.keys() & wires.keys():
        raise InputError(f"The name {shown(min(nodes.keys() & wires.keys()))} is used twice. Rename one.")
    vertices = {
        name: _vertex(index, name, fields) for index, (name, fields) in enumerate((nodes | wires).items())
    }
    edges, incident = _edges(_members(document, "undir_edges"), vertices)
    for name in timed(wires):
        # A wire vertex with two edges is only a bend in a wire.
        vertices[name]["t"] = (VertexType.Z if len(incident[name]) == 2 else VertexType.BOUNDARY).value
    hadamards = [name for name, fields in nodes.items() if _describe_node(vertices[name], fields)]
    kept = {vertex["id"]: vertex for vertex in vertices.values()}
    hadamard_ids = {vertices[name]["id"] for name in hadamards}
    for name in timed(hadamards):
        if len(incident[name]) != 2:
            raise InputError(f"The Hadamard {shown(name)} must have exactly two edges.")
        if _absorb_hadamard(vertices[name]["id"], incident[name], hadamard_ids):
            del kept[vertices[name]["id"]]
    return {
        "version": 2,
        "vertices": list(kept.values()),
        "edges": [edge for edge in edges if edge],
        "inputs": _side("input", wires, vertices),
        "outputs": _side("output", wires, vertices),
        **{key: document[key] for key in ("scalar", "variable_types") if key in document},
    }


def _members(document: dict[str, Any], key: str) -> dict[str, dict[str, Any]]:
    members = checked(document.get(key) or {}, dict, repr(key))
    return {name: checked(fields, dict, shown(name)) for name, fields in sorted(members.items())}


def _vertex(index: int, name: str, fields: dict[str, Any]) -> dict[str, Any]:
    notes = checked(fields.get("annotation", {}), dict, f"The annotation of {shown(name)}")
    x, y = position(notes.get("coord", [0, 0]))
    data = {key: value for key, value in notes.items() if key not in ("coord", "boundary", "input", "output")}
    return {"id": index, "pos": [x, -y], "data": {**data, "name": name}}


def _describe_node(vertex: dict[str, Any], fields: dict[str, Any]) -> bool:
    """Fills in a node's type and phase. Returns whether it stands for a Hadamard edge."""
    data = checked(fields.get("data", {}), dict, "A node's data")
    kind = _TYPES.get(checked(data.get("type", "Z"), str, "A node's type"))
    if kind is None:
        raise InputError(f"The node type {shown(data['type'])} is not supported. Use {', '.join(_TYPES)}.")
    # The oldest files have no H-boxes, and so do not say which Hadamards are edges.
    if kind == VertexType.H_BOX and data.get("is_edge") not in ("false", False):
        if data.get("value", "") not in ("", "\\pi", "π"):
            raise InputError(
                f"The Hadamard {shown(vertex['data']['name'])} has a phase, but is not an H-box."
            )
        vertex["t"] = VertexType.Z.value
        return True
    vertex.update(t=kind.value, phase=data.get("value", ""), is_ground=data.get("ground", False))
    return False


def _edges(
    members: dict[str, dict[str, Any]], vertices: dict[str, dict[str, Any]]
) -> tuple[list[list[int]], dict[str, list[list[int]]]]:
    edges = []
    incident: dict[str, list[list[int]]] = {name: [] for name in vertices}
    for name, fields in members.items():
        ends = [checked(fields.get(end), str, f"The {end} of {shown(name)}") for end in ("src", "tgt")]
        if not all(end in vertices for end in ends) or fields.get("type") not in (None, "w_io"):
            raise InputError(f"The edge {shown(name)} has an unknown type, or ends at an unknown vertex.")
        kind = EdgeType.W_IO if fields.get("type") else EdgeType.SIMPLE
        edges.append([*(vertices[end]["id"] for end in ends), kind.value])
        for end in ends:
            incident[end].append(edges[-1])
    return edges, incident


def _absorb_hadamard(vertex: int, edges: list[list[int]], hadamards: set[int]) -> bool:
    """Moves a Hadamard onto one of its edges. Returns whether the plain spider that is left was removed."""
    first, second = edges
    if EdgeType.W_IO in (first[2], second[2]):
        raise InputError("A Hadamard lies between the two halves of a W node. Move it outside.")
    first[2] = toggle_edge(EdgeType(first[2])).value
    ends = [edge[1] if edge[0] == vertex else edge[0] for edge in edges]
    if not hadamards.isdisjoint(ends):
        return False
    first[:2] = ends
    second.clear()
    return True


def _side(side: str, wires: dict[str, dict[str, Any]], vertices: dict[str, dict[str, Any]]) -> list[int]:
    """The inputs or outputs. A file numbers them, or only marks them and leaves the order to the drawing."""
    places = {}
    for name, fields in wires.items():
        mark = fields.get("annotation", {}).get(side, False)
        if mark is not False:
            place = vertices[name]["pos"][1] if mark is True else checked(mark, int, f"The mark {side!r}")
            if place in places:
                raise InputError(
                    f"The {side} {shown(name)} is level with another. Number the {side}s from 0."
                )
            places[place] = vertices[name]["id"]
    return [places[place] for place in sorted(places)]
