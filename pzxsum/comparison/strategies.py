"""The built-in ways to simplify a problem."""

from collections.abc import Callable
from typing import Any, TypeAlias

from pyzx import hsimplify, simplify
from pyzx.circuit import Circuit
from pyzx.graph.base import BaseGraph
from pyzx.utils import VertexType

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import UNLIMITED
from pzxsum.comparison.problem import Problem
from pzxsum.diagrams.from_graph import from_graph
from pzxsum.diagrams.to_graph import to_graph
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.reduction import reduced
from pzxsum.simulation.amplitudes import amplitude

Graph: TypeAlias = BaseGraph[Any, Any]
Strategy: TypeAlias = Callable[[Problem], PathSum | Graph | Scalar | complex]

_SPIDERS_AND_BOUNDARIES = (VertexType.Z, VertexType.X, VertexType.BOUNDARY)


class NotApplicableError(Exception):
    """A strategy has nothing to say about this problem."""


def is_plain_zx(g: Graph) -> bool:
    return all(g.type(v) in _SPIDERS_AND_BOUNDARIES for v in g.vertices())


def _zx_diagram(problem: Problem) -> Graph:
    g = problem.to_graph()
    if not isinstance(problem.source, Circuit) and not is_plain_zx(g):
        hsimplify.from_hypergraph_form(g)
        if not is_plain_zx(g):
            raise NotApplicableError("the diagram has vertices other than spiders")
    return g


def _clifford_simp(problem: Problem) -> Graph:
    g = _zx_diagram(problem)
    simplify.clifford_simp(g)
    return g


def fully_reduced(problem: Problem) -> Graph:
    g = _zx_diagram(problem)
    simplify.full_reduce(g)
    return g


def _zh_simp(problem: Problem) -> Graph:
    g = problem.to_graph(zh=True)
    if not any(g.type(v) == VertexType.H_BOX for v in g.vertices()):
        raise NotApplicableError("the diagram has no H-box")
    hsimplify.zh_simp(g)
    return g


def _sum_then_zx(problem: Problem) -> Graph:
    g = to_graph(problem.to_sum("full"), h_boxes=False)
    simplify.full_reduce(g)
    return g


def _amplitude(problem: Problem) -> Scalar:
    if problem.output is None:
        raise NotApplicableError("it needs an output")
    return amplitude(
        problem.source,
        problem.output,
        problem.input,
        timeout=problem.timeout,
        max_memory=problem.max_memory,
        progress=False,
    )


BUILT_IN: dict[str, Strategy] = {
    "confluent": lambda problem: problem.to_sum("confluent"),
    "full": lambda problem: problem.to_sum("full"),
    "clifford_simp": _clifford_simp,
    "full_reduce": fully_reduced,
    "zh_simp": _zh_simp,
    "zx_then_sum": lambda problem: reduced(from_graph(fully_reduced(problem)), UNLIMITED),
    "sum_then_zx": _sum_then_zx,
    "amplitude": _amplitude,
}
STRATEGIES = tuple(BUILT_IN)
