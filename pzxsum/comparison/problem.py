"""The input of a comparison, which each strategy converts for itself."""

import copy
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Gate, Measurement
from pyzx.graph.base import BaseGraph
from pyzx.symbolic import Poly

from pzxsum.algebra.angles import read_phase
from pzxsum.algebra.scalar import Scalar, from_polar
from pzxsum.budget import UNLIMITED
from pzxsum.conversion.circuits import build, reduced_program
from pzxsum.conversion.from_graph import from_graph
from pzxsum.conversion.lowering import lower
from pzxsum.conversion.parameters import Parameters, bound_phase, by_name
from pzxsum.conversion.program import Program
from pzxsum.conversion.to_graph import to_graph
from pzxsum.formats import load
from pzxsum.pathsum import PathSum, bra, checked_bits, ket
from pzxsum.rewriting.reduction import Rules, reduced, resolve_rules
from pzxsum.sources import Source, resolve


@dataclass(frozen=True)
class Problem:
    """What a strategy is given: a `source`, and the `input` and `output` to close it with, or None.

    `timeout` and `max_memory` are the limits past which the strategy is stopped, for it to plan by.

    >>> print(Problem(PathSum.h(), "1", "1").to_sum("full"))
    -1/√2
    """

    source: Circuit | BaseGraph[Any, Any] | PathSum
    input: str | None = None
    output: str | None = None
    timeout: float | None = None
    max_memory: float | None = None

    def to_sum(self, rules: Rules = ()) -> PathSum:
        """The path sum with the input and output applied, after these rules."""
        chosen = resolve_rules(rules)
        if isinstance(self.source, Circuit):
            program = self._program(self.source)
            work = reduced_program(program, chosen, UNLIMITED) if chosen else build(program, UNLIMITED)
            return work.frozen()
        ps = self.source if isinstance(self.source, PathSum) else from_graph(self.source)
        ps = ps @ ket(self.input) if self.input else ps
        ps = bra(self.output) @ ps if self.output else ps
        return reduced(ps, UNLIMITED, chosen) if chosen else ps

    def _program(self, circuit: Circuit) -> Program:
        program = lower(circuit, None, UNLIMITED).linear_map()
        program = program if self.input is None else program.applied_to(self.input)
        return program if self.output is None else program.projected_on(self.output)

    def to_graph(self, *, zh: bool = False) -> BaseGraph[Any, Any]:
        """A new PyZX diagram with the input and output applied. With `zh`, a CCZ is one H-box."""
        if isinstance(self.source, PathSum):
            g = to_graph(self.source, h_boxes=zh)
        else:
            g = self.source.to_graph(zh=zh) if isinstance(self.source, Circuit) else self.source.clone()
        if self.input:
            g.apply_state(self.input)
        if self.output:
            g.apply_effect(self.output)
        return g


def _bound(gate: Gate, values: Mapping[str, Any]) -> Gate:
    phases = {
        name: bound_phase(value, values) for name, value in vars(gate).items() if isinstance(value, Poly)
    }
    if phases:
        gate = copy.copy(gate)
        vars(gate).update(phases)
    return gate


def _bare(circuit: Circuit, values: Mapping[str, Any]) -> Circuit:
    """Without classical bits, of which PyZX would make wires; final measurements; and symbols."""
    bare = copy.copy(circuit)
    bare.gates = [_bound(gate, values) for gate in circuit.gates if not isinstance(gate, Measurement)]
    bare.bits = 0
    return bare


def pose(
    source: Source, input: str | None, output: str | None, parameters: Parameters
) -> tuple[Problem, Scalar]:
    """The checked problem, and the typical size of its value. Bad input raises here, not in a row."""
    source = load(source) if isinstance(source, str | os.PathLike) else source
    resolved, values = resolve(source, parameters), by_name(parameters)
    if isinstance(resolved, Circuit):
        program = lower(resolved, parameters, UNLIMITED).linear_map()
        inputs, outputs = len(program.inputs), len(program.outputs)
        source, typical = _bare(resolved, values), program.scalar * from_polar(-program.wire_count)
    else:
        inputs, outputs = len(resolved.inputs), len(resolved.outputs)
        typical = typical_size(resolved)
        if values and isinstance(source, BaseGraph):
            source = source.substitute_variables(
                {name: read_phase(v) if isinstance(v, float) else v for name, v in values.items()}
            )
    if output is not None:
        checked_bits(output, "output", outputs)
        input = "0" * inputs if input is None else input
    if input is not None:
        checked_bits(input, "input", inputs)
    return Problem(source, input, output), typical


def typical_size(ps: PathSum) -> Scalar:
    """What an entry of the sum's matrix would come to if its paths had random signs."""
    return ps.scalar * from_polar(len(ps.variables) - len(ps.inputs) - len(ps.outputs))
