"""A sum as a graph with weighted nodes, and the steps that sweep across it.

The value is `Σ_x Π weight_v(x_v) · (-1)^edges(x)`. The nodes swept so far reach the rest only through
which neighbours they flip, and these flips span a space of the cut's rank over F2. So a vector of 2^rank
numbers is enough, however many edges cross the cut.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pzxsum.algebra.angles import Angle
from pzxsum.algebra.bit_masks import Span
from pzxsum.algebra.phase import PhasePolynomial, as_parities
from pzxsum.algebra.working_phase import WorkingPhase
from pzxsum.pathsum import PathSum

_MAX_FACTORS = 5


@dataclass(frozen=True)
class Graph:
    """A variable has weights (1, e^{iθ}). A hub stands for a parity, with weights (1 ± e^{iθ})/2."""

    neighbours: list[list[int]]
    angles: list[Angle]
    is_hub: list[bool]
    constant: Angle
    nodes: dict[int, int]  # The node of each variable.


def graph_of(ps: PathSum) -> Graph | None:
    """Nodes come in the order of the variables, which is that of the gates. None if a product is too long."""
    if any(len(term) > _MAX_FACTORS for term in (*ps.phase.monomials, *ps.phase.products)):
        return None
    work = WorkingPhase()
    for x in ps.variables:
        work.declare(x)
    work.load(PhasePolynomial(ps.phase.linear, ps.phase.edges))
    for factors, angle in ps.phase.non_clifford_terms():
        if len(factors) > 1 or len(next(iter(factors))) > 1:
            for form, value in as_parities(factors, angle):
                work.add_parity(form, value)
    phase = work.frozen_phase()
    hubs = [(form, angle) for (form,), angle in phase.products.items()]
    places = [(x, -1) for x in ps.variables] + [(max(form), index) for index, (form, _) in enumerate(hubs)]
    places.sort()
    nodes = {x: node for node, (x, hub) in enumerate(places) if hub < 0}
    neighbours = [
        [nodes[y] for y in (phase.edges.get(x, ()) if hub < 0 else hubs[hub][0])] for x, hub in places
    ]
    for node, (_, hub) in enumerate(places):
        for other in neighbours[node] if hub >= 0 else ():
            neighbours[other].append(node)
    angles = [phase.linear.get(x, 0) if hub < 0 else hubs[hub][1] for x, hub in places]
    return Graph(neighbours, angles, [hub >= 0 for _, hub in places], work.constant, nodes)


def induced(graph: Graph, kept: Sequence[int]) -> Graph:
    """The graph on these nodes alone, renumbered in this order."""
    place = {node: position for position, node in enumerate(kept)}
    neighbours = [[place[other] for other in graph.neighbours[node] if other in place] for node in kept]
    return Graph(
        neighbours, [graph.angles[n] for n in kept], [graph.is_hub[n] for n in kept], graph.constant, {}
    )


class Step(NamedTuple):
    """Summing over one node. Bit i of an index stands for the i-th vector of a basis of the flips."""

    node: int
    rank: int  # While the step runs. If it has grown, the new half of the vector starts as zeros.
    mask: int  # The basis vectors that flip this node.
    shift: int  # The partner of index u is u ^ shift.
    is_exchange: bool  # A direction that only this node could see gives way to the node's own flips.
    fold: int  # If not 0, u and u ^ fold now mean the same, and are added.


class Schedule(NamedTuple):
    steps: list[Step]
    sliced: list[int]  # Nodes that each task fixes, because they would have raised the rank too far.
    basis: list[int]  # At the end. Bit j is a flip of the j-th node left unswept.

    @property
    def width(self) -> int:
        return max((step.rank for step in self.steps), default=0)


def _solve(basis: list[int], row: int) -> tuple[int, int | None]:
    """A combination of the basis that is zero, if any; and one that equals the row, or None."""
    span = Span()
    dependency = max(map(span.add, basis), default=0)
    rest, combination = span.split(row)
    return dependency, None if rest else combination


def schedule(
    graph: Graph, order: Sequence[int], max_rank: int, max_sliced: int = 0, unswept: int = 0
) -> Schedule | None:
    """Sweep all but the last `unswept` nodes; None if that takes more than `max_sliced` sliced nodes."""
    place = {node: position for position, node in enumerate(order)}
    steps: list[Step] = []
    basis: list[int] = []
    fixed: list[int] = []
    for position, node in enumerate(order[: len(order) - unswept]):
        row = sum(1 << (place[n] - position - 1) for n in graph.neighbours[node] if place[n] > position)
        mask = sum(1 << index for index, vector in enumerate(basis) if vector & 1)
        basis = [vector >> 1 for vector in basis]
        dependency, combination = _solve(basis, row)
        if dependency:
            basis = [vector ^ row if mask >> index & 1 else vector for index, vector in enumerate(basis)]
            fold = 0
            if combination is not None:
                fold = combination if (combination & mask).bit_count() % 2 else combination ^ dependency
            steps.append(Step(node, len(basis), mask, dependency, True, fold))
            if fold:
                basis[fold.bit_length() - 1] = basis[-1]
                basis.pop()
            continue
        if combination is None and len(basis) >= max_rank:
            if len(fixed) == max_sliced:
                return None
            fixed.append(node)
            combination = 0
        elif combination is None:
            combination = 1 << len(basis)
            basis.append(row)
        steps.append(Step(node, len(basis), mask, combination, False, 0))
    return Schedule(steps, fixed, basis)
