"""The input of a comparison, which each strategy converts for itself."""

from dataclasses import dataclass
from typing import Any

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Measurement
from pyzx.graph.base import BaseGraph

from pzxsum.algebra.scalar import Scalar, from_polar
from pzxsum.arguments import checked_flag, checked_limit
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.circuits.building.sums import build, reduced_program
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.circuits.parameters import Parameters
from pzxsum.circuits.program import Program
from pzxsum.diagrams.binding import bound_circuit, bound_graph
from pzxsum.diagrams.from_graph import from_graph
from pzxsum.diagrams.to_graph import to_graph
from pzxsum.pathsum import PathSum, bra, checked_bits, ket
from pzxsum.rewriting.reduction import Rules, reduced, resolve_rules
from pzxsum.sources import Source, read_source, resolve

_LEAST_READING_SECONDS = 0.1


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

    def __post_init__(self) -> None:
        object.__setattr__(self, "source", read_source(self.source))
        for role, bits in (("input", self.input), ("output", self.output)):
            if bits is not None:
                checked_bits(bits, role)
        checked_limit("timeout", self.timeout)
        checked_limit("max_memory", self.max_memory)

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
        if self.input is not None:
            program = program.applied_to(checked_bits(self.input, "input", len(program.inputs)))
        if self.output is not None:
            program = program.projected_on(checked_bits(self.output, "output", len(program.outputs)))
        return program

    def to_graph(self, *, zh: bool = False) -> BaseGraph[Any, Any]:
        """A new PyZX diagram with the input and output applied. With `zh`, a CCZ is one H-box."""
        zh = checked_flag("zh", zh)
        if isinstance(self.source, PathSum):
            g = to_graph(self.source, h_boxes=zh)
        else:
            g = self.source.to_graph(zh=zh) if isinstance(self.source, Circuit) else self.source.clone()
        if self.input:
            g.apply_state(checked_bits(self.input, "input", g.num_inputs()))
        if self.output:
            g.apply_effect(checked_bits(self.output, "output", g.num_outputs()))
        return g


def rehearsal() -> Problem:
    """A problem that takes a few milliseconds, and yet leaves a residual."""
    circuit = Circuit(3)
    for qubit in range(3):
        circuit.add_gates("HAD T", qubit)
        circuit.add_gate("CNOT", qubit, (qubit + 1) % 3)
        circuit.add_gates("T HAD T", qubit)
    circuit.add_gate("CCZ", 0, 1, 2)
    return Problem(circuit, "+++", "+++")


def _bare(circuit: Circuit, parameters: Parameters) -> Circuit:
    """Without classical bits, of which PyZX would make wires; final measurements; and symbols."""
    bare = bound_circuit(circuit, parameters)
    bare.gates = [gate for gate in bare.gates if not isinstance(gate, Measurement)]
    bare.bits = 0
    return bare


def reading_budget(timeout: float | None) -> Budget:
    """Reading has as long as one row. A tiny limit is meant for the rows, and must not end the whole call."""
    return Budget(None if timeout is None else max(timeout, _LEAST_READING_SECONDS))


def pose(
    source: Source, input: str | None, output: str | None, parameters: Parameters, timeout: float | None
) -> tuple[Problem, Scalar]:
    """The checked problem, and the typical size of its value. Bad input raises here, not in a row."""
    source = read_source(source, parameters, reading_budget(timeout))
    resolved = resolve(source, parameters)
    if isinstance(resolved, Circuit):
        program = lower(resolved, parameters, UNLIMITED).linear_map()
        inputs, outputs = len(program.inputs), len(program.outputs)
        source, typical = _bare(resolved, parameters), program.scalar * from_polar(-program.wire_count)
    else:
        inputs, outputs = len(resolved.inputs), len(resolved.outputs)
        typical = typical_size(resolved)
        if parameters and isinstance(source, BaseGraph):
            source = bound_graph(source, parameters)
    if output is not None:
        checked_bits(output, "output", outputs)
        input = "0" * inputs if input is None else input
    if input is not None:
        checked_bits(input, "input", inputs)
    return Problem(source, input, output), typical


def typical_size(ps: PathSum) -> Scalar:
    """What an entry of the sum's matrix would come to if its paths had random signs."""
    return ps.scalar * from_polar(len(ps.variables) - len(ps.inputs) - len(ps.outputs))
