"""PyZX diagrams to sums.

A spider is one variable, seen through a Hadamard on each leg if it is an X spider. Each leg of an H-box or
a W node is one too. Variables joined through an even number of Hadamards are the same, and an odd number
gives the sign (-1)^{xy}.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from pyzx.graph.base import BaseGraph
from pyzx.utils import EdgeType, VertexType

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import PI, Angle, is_exact_phase, to_angle
from pzxsum.algebra.boolean import AFFINE_TRUE, UNIT
from pzxsum.algebra.phase import TermCounts
from pzxsum.algebra.scalar import inexact
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.circuits.parameters import Parameters, bound_phase, by_name
from pzxsum.diagrams.graph_scalar import from_graph_scalar
from pzxsum.diagrams.labels import multiply_by_label, read_number, require_zero
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.rule import Match
from pzxsum.rewriting.rules.linear import AFFINE_HH, ELIM
from pzxsum.rewriting.working import WorkingSum

_W_NODES = (VertexType.W_INPUT, VertexType.W_OUTPUT)
_WITH_SEPARATE_LEGS = frozenset({VertexType.H_BOX, *_W_NODES})
_LEAF = TermCounts(rotations=1, edges=1, monomials=0, products=0)
_MAX_PREFIX_LENGTH = 4
_VERTICES_BETWEEN_CHECKS = 256


class _Wiring:
    """Which legs of a diagram carry the same bit, and which are joined by a Hadamard."""

    def __init__(self, g: BaseGraph[Any, Any], budget: Budget) -> None:
        self.types = {v: g.type(v) for v in g.vertices()}
        self._parents: list[int] = []
        self.legs = {
            v: [] if kind in _WITH_SEPARATE_LEGS else [self._new_leg()] for v, kind in self.types.items()
        }
        self.degrees: Counter[Any] = Counter()
        self.hadamards: list[tuple[int, int]] = []
        for count, edge in enumerate(g.edges()):
            if count % _VERTICES_BETWEEN_CHECKS == 0:
                budget.check("reading the diagram")
            self._add_edge(*g.edge_st(edge), g.edge_type(edge))

    def _new_leg(self) -> int:
        self._parents.append(len(self._parents))
        return self._parents[-1]

    def _attach(self, v: Any) -> int:
        self.degrees[v] += 1
        if self.types[v] in _WITH_SEPARATE_LEGS:
            self.legs[v].append(self._new_leg())
        return self.legs[v][-1]

    def _add_edge(self, s: Any, t: Any, kind: EdgeType) -> None:
        ends = self.types[s], self.types[t]
        if VertexType.DUMMY in ends:
            if ends[0] != ends[1]:
                raise InputError(f"The edge {s}-{t} joins a dummy vertex to the diagram. Remove the edge.")
            return
        if kind not in (EdgeType.SIMPLE, EdgeType.HADAMARD, EdgeType.W_IO):
            raise UnsupportedError(f"The edge {s}-{t} has the unknown type {kind!r}. Make it a plain edge.")
        a, b = self._attach(s), self._attach(t)
        if (ends.count(VertexType.X) + (kind == EdgeType.HADAMARD)) % 2:
            self.hadamards.append((a, b))
        else:
            self._parents[self.bit(a)] = self.bit(b)

    def bit(self, leg: int) -> int:
        """One leg that stands for all that carry the same bit."""
        parents = self._parents
        while parents[leg] != leg:
            parents[leg] = parents[parents[leg]]
            leg = parents[leg]
        return leg


class _Reader:
    def __init__(self, g: BaseGraph[Any, Any], values: Mapping[str, Any], budget: Budget) -> None:
        self.g, self.values = g, values
        self.wiring = _Wiring(g, budget)
        self.work = WorkingSum(budget=budget)
        self._variables: dict[int, int] = {}
        self._angles: dict[object, Angle] = {}

    def variable(self, leg: int) -> int:
        bit = self.wiring.bit(leg)
        if bit not in self._variables:
            self._variables[bit] = self.work.new_variable()
        return self._variables[bit]

    def angle(self, value: object) -> Angle:
        if value not in self._angles:
            phase = bound_phase(value, self.values)
            if not is_exact_phase(phase):
                self.work.factor = inexact(self.work.factor)
            self._angles[value] = to_angle(phase)
        return self._angles[value]

    def add_vertex(self, v: Any) -> None:
        g, work, kind = self.g, self.work, self.wiring.types[v]
        if kind == VertexType.DUMMY:
            return
        if g.is_ground(v):
            raise UnsupportedError("It is a ground vertex, so the diagram is not one linear map. Remove it.")
        bits = [self.variable(leg) for leg in self.wiring.legs[v]]
        if kind in (VertexType.Z, VertexType.X):
            if phase := g.phase(v):
                work.add_linear(bits[0], self.angle(phase))
        elif kind == VertexType.H_BOX and g.vdata(v, "label", None) is None:
            work.add_monomial(frozenset(bits), self.angle(g.phase(v)))
        elif kind != VertexType.H_BOX and g.phase(v) != 0:
            raise InputError(f"It has the phase {g.phase(v)}, but its type takes none. Set the phase to 0.")
        elif kind in (VertexType.H_BOX, VertexType.Z_BOX):
            multiply_by_label(work, frozenset(bits), read_number(g.vdata(v, "label", 1), self.values))
            work.budget.check("reading the diagram")
        elif kind in _W_NODES:
            _require_exactly_one(work, bits)
        elif kind != VertexType.BOUNDARY:
            raise UnsupportedError(f"Its type {kind!r} is unknown. Use Z, X, H-box, Z-box and W vertices.")

    def add_vertices(self) -> None:
        """In time order, which numbers the variables as contraction wants them."""
        for count, v in enumerate(sorted(self.wiring.types, key=self.g.row)):
            try:
                self.add_vertex(v)
            except InputError as error:
                raise type(error)(f"Vertex {v}: {error}") from None
            if count % _VERTICES_BETWEEN_CHECKS == 0:
                self.work.budget.check("reading the diagram")

    def add_edges_and_wires(self) -> None:
        for a, b in self.wiring.hadamards:
            self.work.add_monomial(frozenset((self.variable(a), self.variable(b))), PI)
        self.work.sqrt2_power -= len(self.wiring.hadamards)
        outputs, inputs = (
            [boolean.variable(self.variable(self.wiring.legs[v][0])) for v in side]
            for side in (self.g.outputs(), self.g.inputs())
        )
        self.work.set_wires(outputs, inputs)


def _require_exactly_one(work: WorkingSum, bits: Sequence[int]) -> None:
    """No bit is 1 after an odd number of others, and the total is odd."""
    prefix = UNIT
    for x in bits:
        if len(prefix) >= _MAX_PREFIX_LENGTH:
            name = frozenset((work.new_variable(),))
            require_zero(work, [prefix | name])
            prefix = name
        if prefix:
            require_zero(work, [prefix, frozenset((x,))])
        prefix ^= {x}
    require_zero(work, [prefix | AFFINE_TRUE])


def _check_boundaries(g: BaseGraph[Any, Any], wiring: _Wiring) -> None:
    listed = Counter([*g.inputs(), *g.outputs()])
    for v, count in listed.items():
        if wiring.types.get(v) != VertexType.BOUNDARY:
            raise InputError(f"Vertex {v} is an input or output but not a boundary. List only boundaries.")
        if count > 1:
            raise InputError(f"Vertex {v} is listed {count} times as an input or output. List it once.")
    for v, kind in wiring.types.items():
        if kind == VertexType.BOUNDARY and v not in listed:
            raise InputError(
                f"Vertex {v} is a boundary but neither an input nor an output. "
                "Call set_inputs() and set_outputs(), or auto_detect_io()."
            )
        if kind == VertexType.BOUNDARY and wiring.degrees[v] != 1:
            raise InputError(f"Vertex {v} is a boundary with {wiring.degrees[v]} edges. Give it exactly one.")


def _gadgets_to_parities(work: WorkingSum) -> None:
    """Left to itself, HH might remove a gadget's hub with some other neighbour than its leaf."""
    for leaf in work.variable_names():
        if leaf in work and work.is_internal(leaf) and work.term_counts(leaf) == _LEAF:
            (hub,) = work.neighbours(leaf)
            if AFFINE_HH.match(work, hub) is not None:
                AFFINE_HH.apply(work, Match((hub, leaf)))
                ELIM.apply(work, Match((leaf,)))


def from_graph(g: BaseGraph[Any, Any], parameters: Parameters = None, budget: Budget = UNLIMITED) -> PathSum:
    """The sum with exactly the diagram's matrix, scalar included."""
    reader = _Reader(g, by_name(parameters), budget)
    reader.add_vertices()
    _check_boundaries(g, reader.wiring)
    reader.add_edges_and_wires()
    try:
        reader.work.multiply(from_graph_scalar(g.scalar, reader.values))
    except InputError as error:
        raise type(error)(f"The diagram's scalar: {error}") from None
    _gadgets_to_parities(reader.work)
    reader.work.check_memory()
    return reader.work.frozen()
