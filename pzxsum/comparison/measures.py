"""The size of a residual, in measures that sums and diagrams share."""

import itertools
from typing import Any

from pyzx import simplify
from pyzx.graph.scalar import Scalar as GraphScalar
from pyzx.utils import VertexType, phase_is_clifford

from pzxsum.comparison.strategies import Graph, is_plain_zx
from pzxsum.diagrams.from_graph import from_graph
from pzxsum.diagrams.to_graph import to_graph
from pzxsum.evaluation.trees.network import network_of
from pzxsum.pathsum import PathSum, bra, ket


def _is_clifford(g: Graph, v: Any) -> bool:
    kind, degree = g.type(v), g.vertex_degree(v)
    if kind in (VertexType.Z, VertexType.X):
        return bool(phase_is_clifford(g.phase(v)))
    if kind != VertexType.H_BOX or g.vdata(v, "label", None) is not None:
        return False
    phase = g.phase(v)
    return bool(phase == 0 or (degree == 2 and phase == 1) or (degree < 2 and phase_is_clifford(phase)))


def counts(residual: PathSum | Graph) -> dict[str, Any]:
    """The fields of `Row` that are quick to find."""
    if isinstance(residual, PathSum):
        kind, variables, terms = "sum", len(residual.variables), len(residual.phase)
        non_clifford = residual.non_clifford_count
    else:
        inner = [
            v for v in residual.vertices() if residual.type(v) not in (VertexType.BOUNDARY, VertexType.DUMMY)
        ]
        kind, variables, terms = "diagram", len(inner), residual.num_edges()
        non_clifford = sum(not _is_clifford(residual, v) for v in inner)
    return {"kind": kind, "variables": variables, "terms": terms, "non_clifford": non_clifford}


def zx_t_count(residual: PathSum | Graph) -> int:
    """The non-Clifford spiders of a plain ZX diagram of it, after `full_reduce`. A diagram is used up."""
    if not isinstance(residual, PathSum):
        residual.scalar = GraphScalar()  # It has no spiders, and a pass may have left it unknown.
        if residual.backend == "multigraph" or not is_plain_zx(residual):
            residual = from_graph(residual)
    g = to_graph(residual, h_boxes=False) if isinstance(residual, PathSum) else residual
    simplify.full_reduce(g)
    return int(simplify.tcount(g))


def contraction_width(residual: PathSum | Graph) -> int:
    """Both kinds become a network in the same way, and the index with the fewest neighbours goes first."""
    import networkx

    ps = residual if isinstance(residual, PathSum) else from_graph(residual)
    tensors = network_of(bra("0" * len(ps.outputs)) @ ps @ ket("0" * len(ps.inputs))).indices
    graph = networkx.Graph(pair for indices in tensors for pair in itertools.combinations(indices, 2))
    return max(0, networkx.approximation.treewidth_min_degree(graph)[0])
