"""OpenQASM's quantum statements, each of which expands to gates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import itemgetter
from typing import ClassVar, NamedTuple, Protocol, TypeAlias, cast

from pyzx.circuit.gates import Gate, Measurement, Reset

from pzxsum.errors import InputError
from pzxsum.formats.angles.expressions import Bindings, Expression, calculate
from pzxsum.formats.angles.phases import Phase
from pzxsum.formats.angles.symbols import (
    Symbolic,
    Value,
    as_exact_integer,
    as_integer,
    as_phase,
    as_real,
    term_count,
)
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.clock import timed
from pzxsum.formats.files import shown
from pzxsum.formats.gates.standard import Controls, StandardGate, require_distinct
from pzxsum.formats.limits import Allowance, surcharge
from pzxsum.formats.qasm.operands import Operand, Span, as_register, rounds, terms

_Picker: TypeAlias = Callable[[list[int]], Sequence[int]]


class Context(NamedTuple):
    """What a statement inherits from the loops and gate calls around it."""

    allowance: Allowance
    bindings: Bindings
    controls: Controls = ()


class Statement(Protocol):
    @property
    def cost(self) -> int:
        """The least that expanding it spends, so that a hopeless expansion is refused before it starts."""

    def expand(self, context: Context) -> list[Gate]: ...


class Block:
    """Statements with their positions in the text, which errors are traced back to."""

    def __init__(self, tokens: Tokens, statements: Sequence[tuple[int, Statement]]) -> None:
        self._tokens = tokens
        self.statements = statements
        self.cost = sum(statement.cost for _, statement in statements)

    def expand(self, context: Context) -> list[Gate]:
        gates: list[Gate] = []
        for position, statement in self.statements:
            try:
                gates += statement.expand(context)
            except InputError as error:
                raise self._tokens.located(error, position) from None
        return gates


def _twins(body: Block, qubit_names: list[str]) -> list[tuple[Callable[..., Gate], _Picker]] | None:
    places = {name: place for place, name in enumerate(qubit_names)}
    twins: list[tuple[Callable[..., Gate], _Picker]] = []
    for _, statement in timed(body.statements):
        if not isinstance(statement, PlainCall) or statement.gate.twin is None:
            return None
        first, *others = (places[name] for name in statement.qubit_names)
        pick = itemgetter(first, *others) if others else itemgetter(slice(first, first + 1))
        twins.append((statement.gate.twin, pick))
    return twins


class Definition:
    """A gate that the file declares. An opaque one has no body. `depth` counts the definitions below it.

    If each statement in it is one PyZX gate, `twins` pairs the constructors with what picks their qubits.
    `unused` has the places of the parameters that its body ignores.
    """

    def __init__(
        self, name: str, parameters: list[str], qubits: list[str], body: Block | None, depth: int
    ) -> None:
        self._name = name
        self._names = parameters + qubits
        self._body = body
        self.parameters = len(parameters)
        self.qubits = len(qubits)
        self.depth = depth
        self.cost = 1 + (body.cost if body else 0)
        self.twins = _twins(body, qubits) if body else None
        self.unused: set[int] = set()
        self.resets = False

    def takes(self, qubits: int) -> bool:
        return qubits == self.qubits

    def expand(self, values: Sequence[Value], qubits: Sequence[int], context: Context) -> list[Gate]:
        if self._body is None:
            raise InputError(f"The gate {shown(self._name)} is opaque, so it has no matrix. Define it.")
        bound: list[Value] = [*map(as_real, values), *qubits]
        inner = Context(context.allowance, dict(zip(self._names, bound, strict=True)), context.controls)
        # Not through the block, because the call says more about a bad value than the body does.
        return [gate for _, statement in self._body.statements for gate in statement.expand(inner)]


@dataclass(frozen=True, slots=True)
class PlainCall:
    """A standard gate in a definition, with fixed angles and no modifiers. It has nothing left to check."""

    gate: StandardGate
    phases: list[Phase]
    qubit_names: list[str]
    cost: ClassVar[int] = 1

    def expand(self, context: Context) -> list[Gate]:
        allowance, bindings, controls = context
        allowance.spend(1 + surcharge(len(controls)) if controls else 1)
        qubits = cast("list[int]", [bindings[name] for name in self.qubit_names])
        return self.gate.gates(self.phases, qubits, controls)


class Call:
    """A gate with its modifiers. `control_values` are those of its first operands.

    `exponents` come innermost first. Those in `scaling` multiply the gate's first angle, or else each other.
    """

    def __init__(
        self,
        gate: StandardGate | Definition,
        arguments: list[Expression],
        operands: list[Operand],
        control_values: list[int],
        exponents: list[Expression],
        scaling: slice,
    ) -> None:
        self._gate = gate
        self._arguments = arguments
        self._operands = operands
        self._control_values = control_values
        self._exponents = exponents
        self._scaling = scaling
        parts = sum(expression.length for expression in arguments + exponents)
        self._own_cost = 1 + surcharge(parts + sum(operand.length for operand in operands))
        self.cost = self._own_cost
        if isinstance(gate, Definition):
            repeats = [as_integer(exponent.constant or 1) or 1 for exponent in exponents]
            self.cost += (gate.cost - 1) * max(map(abs, repeats), default=1)

    def expand(self, context: Context) -> list[Gate]:
        allowance, bindings, outer_controls = context
        operands = [operand.wires(bindings) for operand in self._operands]
        count = rounds(operands)
        allowance.require(count * self.cost)
        allowance.spend(max(count, 1) * (self._own_cost + surcharge(len(outer_controls))))
        values = [argument.value(bindings) for argument in self._arguments]
        if Symbolic in map(type, values):
            allowance.spend(count * surcharge(sum(map(term_count, values))))
        exponents = self._scale(values, context) if self._exponents else []
        phases = [as_phase(value) for value in values] if isinstance(self._gate, StandardGate) else []

        def build(targets: list[int], controls: Controls) -> list[Gate]:
            if isinstance(self._gate, StandardGate):
                return self._gate.gates(phases, targets, controls)
            return self._gate.expand(values, targets, Context(allowance, {}, controls))

        gates: list[Gate] = []
        for place in timed(range(count)):
            qubits = [wires if isinstance(wires, int) else wires[place] for wires in operands]
            require_distinct(qubits)
            controls = outer_controls + tuple(zip(qubits, self._control_values, strict=False))
            targets = qubits[len(self._control_values) :]
            if exponents:
                from pzxsum.formats.gates.powers import raised

                gates += raised(partial(build, targets), exponents, controls, allowance)
            else:
                gates += build(targets, controls)
        return gates

    def _scale(self, values: list[Value], context: Context) -> list[Value]:
        """Works the exponents in `scaling` into the values if one is not whole, and returns the rest."""
        exponents = [exponent.value(context.bindings) for exponent in self._exponents]
        factors = exponents[self._scaling]
        if None in map(as_exact_integer, factors):
            limits = context.allowance.limits
            product = reduce(lambda *pair: calculate("*", [*pair], limits), factors + values[:1])
            exponents[self._scaling] = [] if values else [product]
            values[:1] = [product] if values else []
        return exponents


@dataclass(frozen=True, slots=True)
class Measure:
    qubits: Operand
    bits: Operand
    cost: ClassVar[int] = 1

    def expand(self, context: Context) -> list[Gate]:
        qubits, bits = (as_register(side.wires(context.bindings)) for side in (self.qubits, self.bits))
        if len(qubits) != len(bits):
            raise InputError(f"{len(qubits)} qubits are measured into {len(bits)} bits. Make them as many.")
        context.allowance.spend(max(len(qubits), 1) + surcharge(self.qubits.length + self.bits.length))
        return list(map(Measurement, timed(qubits), bits))


@dataclass(frozen=True, slots=True)
class Clear:
    """`reset`."""

    qubits: Operand
    cost: ClassVar[int] = 1

    def expand(self, context: Context) -> list[Gate]:
        qubits = as_register(self.qubits.wires(context.bindings))
        context.allowance.spend(max(len(qubits), 1) + surcharge(self.qubits.length))
        return list(map(Reset, timed(qubits)))


@dataclass(frozen=True, slots=True)
class Idle:
    """A barrier or a delay, which does nothing but must name qubits that exist."""

    operands: list[Operand]
    cost: ClassVar[int] = 1

    def expand(self, context: Context) -> list[Gate]:
        context.allowance.spend(1 + surcharge(sum(operand.length for operand in self.operands)))
        for operand in timed(self.operands):
            operand.wires(context.bindings)
        return []


class Loop:
    """`for`, over a range or a set."""

    def __init__(self, variable: str, values: Span | list[Expression], is_real: bool, body: Block) -> None:
        self._variable = variable
        self._values = values
        self._is_real = is_real
        self._body = body
        self._own_cost = surcharge(sum(term.length for term in terms(values)))
        is_fixed = all(term.constant is not None for term in terms(values))
        self.cost = 1 + (self._cost_of(self._listed({})) if is_fixed else 0)

    def _listed(self, bindings: Bindings) -> Sequence[Value]:
        if isinstance(self._values, Span):
            return self._values.values(bindings)
        if self._is_real:
            return [term.value(bindings) for term in self._values]
        return [term.integer(bindings, "Each value of an integer loop") for term in self._values]

    def _cost_of(self, values: Sequence[Value]) -> int:
        # len() fails on a range of more than 2^63 values.
        count = -((values.start - values.stop) // values.step) if isinstance(values, range) else len(values)
        return max(count, 0) * (1 + self._body.cost)

    def expand(self, context: Context) -> list[Gate]:
        values = self._listed(context.bindings)
        context.allowance.require(self._cost_of(values))
        context.allowance.spend(1 + self._own_cost + len(values))
        bindings = dict(context.bindings)
        inner = context._replace(bindings=bindings)
        gates: list[Gate] = []
        for value in timed(values):
            bindings[self._variable] = as_real(value) if self._is_real else value
            gates += self._body.expand(inner)
        return gates
