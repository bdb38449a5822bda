"""Sums to PyZX diagrams.

The picture is that of a circuit. Each variable is a line of Z spiders, from its first term to its last, and
each term is a column: a Hadamard edge, a phase gadget or an H-box. Few lines cross any one column, and that
is what PyZX's naive contraction needs.
"""

import itertools
from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pyzx.graph import Graph
from pyzx.graph.base import BaseGraph
from pyzx.utils import EdgeType, VertexType

from pzxsum.algebra.angles import PI, Angle
from pzxsum.algebra.boolean import AFFINE_TRUE, ONE, UNIT, Affine, to_affine
from pzxsum.algebra.phase import as_factors, support
from pzxsum.algebra.scalar import from_polar
from pzxsum.diagrams.graph_scalar import to_graph_scalar
from pzxsum.diagrams.plain_terms import (
    add_as_parities,
    make_wires_affine,
    take_products,
    written_phases,
)
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.working import WorkingSum, thaw

_MAX_GADGET_FACTORS = 6  # 63 gadgets.
# Beyond this many lines nobody reads the picture or contracts it naively, so a variable is one spider.
_MAX_LINES = 24


class _Column(NamedTuple):
    variables: list[int]
    factors: Collection[Affine] = ()
    phase: Fraction | None = None  # None for a Hadamard edge, and for a variable on its own.


def _products_to_gadgets(work: WorkingSum, all_of_them: bool) -> None:
    for factors, angle in take_products(work):
        if len(factors) > _MAX_GADGET_FACTORS and not all_of_them:
            work.add_product(factors, angle)
            continue
        is_long = len(factors) > _MAX_GADGET_FACTORS
        while is_long and len(factors) > 2:  # A Toffoli gate puts two factors into one new variable.
            link, both = (frozenset((work.new_variable(),)) for _ in range(2))
            add_as_parities(work, [link, factors.pop(), factors.pop()], PI)
            work.add_sign(link, both)
            work.sqrt2_power -= 2
            factors.append(both)
        add_as_parities(work, factors, angle)


def _columns(ps: PathSum) -> tuple[list[_Column], dict[int, Fraction]]:
    """The terms in time order, and the phase of each variable's first spider."""
    is_exact, edges = ps.scalar.is_exact, ps.phase.edges
    on_wires = {x for wire in ps.outputs + ps.inputs for x in wire.variables}
    terms: list[tuple[Collection[Affine], Angle]] = [
        (as_factors(m), a) for m, a in ps.phase.monomials.items()
    ]
    terms += ps.phase.products.items()
    columns = [
        _Column(sorted(support(factors)), factors, phase)
        for factors, angle in terms
        for phase in written_phases(angle, is_exact)
    ]
    own = {}
    for x in ps.variables:
        own[x], *pieces = list(written_phases(ps.phase.linear.get(x, 0), is_exact)) or [Fraction(0)]
        columns += [_Column([x], as_factors([x]), piece) for piece in pieces]
        columns += [_Column([y, x]) for y in edges.get(x, ()) if y < x]
        if x not in on_wires and x not in edges:
            columns.append(_Column([x]))
    columns.sort(key=lambda column: (column.variables[-1], column.phase is not None, column.variables))
    return columns, own


class _Drawing:
    """Draws from left to right. `uses` has the variables of the inputs, each column and the outputs."""

    def __init__(self, uses: Sequence[Collection[int]], phases: dict[int, Fraction]) -> None:
        self.g: BaseGraph[Any, Any] = Graph()
        self.sqrt2_power = 0
        self.row = 1
        self._phases = phases
        self._spiders: dict[int, Any] = {}
        self._free_lines: list[float] = []
        self._line_count = 0
        first = {x: time for time, used in reversed(list(enumerate(uses))) for x in used}
        self._last = {x: time for time, used in enumerate(uses) for x in used}
        changes = sorted(
            [*((time, 1) for time in first.values()), *((t + 1, -1) for t in self._last.values())]
        )
        self._is_wide = max(itertools.accumulate(change for _, change in changes), default=0) > _MAX_LINES

    def _start_line(self, x: int) -> None:
        if not self._free_lines:
            self._free_lines.append(self._line_count)
            self._line_count += 1
        self._spiders[x] = self.g.add_vertex(VertexType.Z, self._free_lines.pop(), self.row, self._phases[x])

    def advance(self, time: int, variables: Collection[int]) -> None:
        """Give each of these variables a spider in a new column."""
        g = self.g
        old = [x for x in variables if x in self._spiders]
        if old and not self._is_wide:
            self.row += 1
            for x in old:
                previous = self._spiders[x]
                self._spiders[x] = g.add_vertex(VertexType.Z, g.qubit(previous), self.row)
                g.add_edge((previous, self._spiders[x]))
        self._free_lines += [g.qubit(self._spiders[x]) for x in old if self._last[x] == time]
        new = [x for x in variables if x not in self._spiders]
        self.row += bool(new)
        for x in new:
            self._start_line(x)
        self._free_lines += [g.qubit(self._spiders[x]) for x in new if self._last[x] == time]

    def carrier(self, form: Affine, qubit: float, row: float) -> Any:
        """A vertex whose next leg carries the form's value."""
        if len(form) == 1 and ONE not in form:
            return self._spiders[min(form)]
        hub = self.g.add_vertex(VertexType.X, qubit, row, int(ONE in form))
        for x in sorted(form - AFFINE_TRUE):
            self.g.add_edge((self._spiders[x], hub))
        self.sqrt2_power += len(form - AFFINE_TRUE) - 1
        return hub

    def add_term(self, column: _Column) -> None:
        if column.phase is None:
            if len(column.variables) == 2:
                x, y = column.variables
                self.g.add_edge((self._spiders[x], self._spiders[y]), EdgeType.HADAMARD)
                self.sqrt2_power += 1
            return
        self.row += self._is_wide
        factors, count = sorted(column.factors, key=sorted), len(column.factors)
        legs = [self.carrier(form, -1 - place, self.row + 0.25) for place, form in enumerate(factors)]
        kind = VertexType.Z if count == 1 else VertexType.H_BOX
        top = self.g.add_vertex(kind, -1 - count, self.row + 0.5, column.phase)
        for leg in legs:
            self.g.add_edge((leg, top))

    def add_boundaries(self, forms: Sequence[Affine], hub_row: float, row: float) -> tuple[Any, ...]:
        boundaries = tuple(self.g.add_vertex(VertexType.BOUNDARY, qubit, row) for qubit in range(len(forms)))
        for qubit, form in enumerate(forms):
            self.g.add_edge((self.carrier(form, qubit, hub_row), boundaries[qubit]))
        return boundaries


def _variables_in_order(forms: Sequence[Affine]) -> Collection[int]:
    return dict.fromkeys(x for form in forms for x in sorted(form - AFFINE_TRUE))


def to_graph(ps: PathSum, *, h_boxes: bool | None = None) -> BaseGraph[Any, Any]:
    """`h_boxes` is True for every non-Clifford product, False for none, and None for the long ones."""
    work = thaw(ps)
    make_wires_affine(work)
    if not h_boxes:
        _products_to_gadgets(work, all_of_them=h_boxes is False)
    plain = work.frozen()
    outputs, inputs = ([to_affine(wire) or UNIT for wire in side] for side in (plain.outputs, plain.inputs))
    columns, phases = _columns(plain)
    uses = [_variables_in_order(inputs), *(c.variables for c in columns), _variables_in_order(outputs)]
    drawing = _Drawing(uses, phases)
    drawing.advance(0, uses[0])
    drawing.g.set_inputs(drawing.add_boundaries(inputs, 1, 0))
    for time, column in enumerate(columns, 1):
        drawing.advance(time, column.variables)
        drawing.add_term(column)
    drawing.advance(len(uses) - 1, uses[-1])
    drawing.g.set_outputs(drawing.add_boundaries(outputs, drawing.row + 1, drawing.row + 2))
    drawing.g.scalar = to_graph_scalar(plain.scalar * from_polar(drawing.sqrt2_power))
    return drawing.g
