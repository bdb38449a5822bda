"""A PyZX graph to diagram JSON."""

import json
from typing import Any

from pyzx.graph.base import BaseGraph
from pyzx.graph.jsonparser import graph_to_dict
from pyzx.symbolic import Poly

from pzxsum.circuits.parameters import RadianSymbol
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.formats.files import shown


def graph_to_json(graph: BaseGraph[Any, Any]) -> str:
    """The JSON that PyZX and ZXLive read, with what `Graph.to_json` rounds or leaves out put back.

    >>> from pyzx import Graph
    >>> graph = Graph()
    >>> graph.scalar.add_float(1.000001)
    >>> json.loads(graph_to_json(graph))["scalar"]["floatfactor"]
    '(1.000001+0j)'
    """
    document = graph_to_dict(graph)
    scalar = graph.scalar
    if scalar.floatfactor != 1:
        document["scalar"]["floatfactor"] = repr(complex(scalar.floatfactor))
    for vertex in document["vertices"]:
        vertex["pos"] = (graph.row(vertex["id"]), graph.qubit(vertex["id"]))
    # A symbol that was made apart from the graph is missing from its registry, and would stop being Boolean.
    phases = (*map(graph.phase, graph.vertices()), scalar.phase, *scalar.phasenodes, *scalar.sum_of_phases)
    symbols = {symbol for phase in phases if isinstance(phase, Poly) for symbol in phase.free_vars()}
    if formulas := [
        symbol.text for symbol in symbols if isinstance(symbol, RadianSymbol) and symbol.evaluator
    ]:
        raise UnsupportedError(
            f"Diagram JSON has no form for the angle {shown(min(formulas))}. Give its inputs values, or write QASM."
        )
    types = {**document["variable_types"], **{symbol.name: symbol.is_bool for symbol in symbols}}
    document["variable_types"] = dict(sorted(types.items()))
    try:
        return json.dumps(document)
    except (TypeError, ValueError) as error:
        raise InputError(f"The graph holds data that JSON cannot ({error}). Remove that data.") from error
