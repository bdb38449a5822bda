"""Assignments to bits and variables, and the declarations of variables."""

import re
from dataclasses import dataclass
from typing import ClassVar, cast

from pyzx.circuit.gates import Gate

from pzxsum.circuits.classical.formulas import VariableBit
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.classical.memory import Place
from pzxsum.formats.classical.operators import Calculator, integer
from pzxsum.formats.classical.words import SIZED, Kind, Word, literal
from pzxsum.formats.files import shown
from pzxsum.formats.limits import surcharge
from pzxsum.formats.qasm.classical.expressions import (
    Computation,
    Reference,
    parse_computation,
    parse_reference,
    parse_type,
    place_of,
)
from pzxsum.formats.qasm.operand_parser import parse_operand
from pzxsum.formats.qasm.operands import Operand, Wires, as_register
from pzxsum.formats.qasm.scope import Scope
from pzxsum.formats.qasm.statements import Block, Context, Measure, Statement

VARIABLE_TYPES = ("bool", "int", "uint")

_ASSIGNMENT = re.compile(r"(\*\*|<<|>>|[-+*/%&|^])?=(?!=)")
_ZERO = Computation([(0, lambda *_: literal(0))])


@dataclass(frozen=True, slots=True)
class Assignment:
    """`target = source`, or with an operator `target += source`."""

    scope: Scope
    target: Reference
    source: Computation
    operator: str | None = None
    cost: ClassVar[int] = 1

    def expand(self, context: Context) -> list[Gate]:
        calculator, bindings, memory = Calculator(context.allowance), context.bindings, self.scope.memory
        place, value = self.target.place(self.scope, bindings), self.source.value(calculator, bindings)
        if len(set(place.bits)) < len(place.bits):
            raise InputError("An assignment sets the same bit twice. Name each one once.")
        if self.operator:
            value = calculator.binary(
                self.operator, self.target.value(self.scope, calculator, bindings), value
            )
        elif len(self.source.steps) == 1 and isinstance(value, Word) and place.kind in SIZED:
            _require_fit(value.constant, len(place.bits))
        if self.target.index is not None:
            index = integer(self.target.index.value(calculator, bindings), "An index")
            value = memory.with_element(calculator, place, index, value)
        elif self.scope.version == 2 and place.kind is Kind.BOOL:
            place = Place(Kind.UINT, place.bits)  # pytket keeps the lowest bit, where Qiskit tests for 0.
        return memory.store(calculator, place, value)


@dataclass(frozen=True, slots=True)
class MeasureVariable:
    scope: Scope
    qubits: Operand
    target: Reference
    cost: ClassVar[int] = 1

    def expand(self, context: Context) -> list[Gate]:
        qubits = as_register(self.qubits.wires(context.bindings))
        bits = cast("list[VariableBit]", self.target.place(self.scope, context.bindings).bits)
        if len(qubits) != len(bits):
            raise InputError(f"{len(qubits)} qubits are measured into {len(bits)} bits. Make them as many.")
        context.allowance.spend(len(qubits) + surcharge(self.qubits.length))
        return [gate for pair in zip(qubits, bits, strict=True) for gate in self.scope.memory.measure(*pair)]


def _require_fit(number: int | None, width: int) -> None:
    if number is not None and number.bit_length() > width:
        raise InputError(f"The number {shown(number)} does not fit in {width} bit(s). Give a smaller one.")


def starts_assignment(name: str, tokens: Tokens, scope: Scope) -> bool:
    """Whether a statement that begins with this name, which has been read, sets it."""
    if name not in scope.bits.named and name not in scope.memory.named:
        return False
    return tokens.word == "[" or _ASSIGNMENT.match(tokens.text, tokens.start) is not None


def parse_assignment(tokens: Tokens, scope: Scope) -> Statement:
    if scope.gate_qubits is not None:
        raise InputError(f"A gate can act only on its own qubits, with no index. Check {shown(tokens.word)}.")
    if tokens.word in scope.variables:
        raise UnsupportedError(f"Setting the loop variable {shown(tokens.word)} is not supported. Copy it.")
    target = parse_reference(tokens, scope)
    match = _ASSIGNMENT.match(tokens.text, tokens.start) or tokens.refuse("'='")
    tokens.seek(match.end())
    return _assigned(tokens, scope, target, match[1])


def _assigned(tokens: Tokens, scope: Scope, target: Reference, operator: str | None = None) -> Statement:
    statement: Statement
    if tokens.take("measure"):
        if operator or target.index or target.whole.kind is Kind.WHOLE:
            raise UnsupportedError("A measurement can go only straight into fixed bits. Assign from those.")
        qubits = parse_operand(tokens, scope, scope.qubits)
        if any(isinstance(bit, VariableBit) for bit in target.whole.bits[:1]):
            statement = MeasureVariable(scope, qubits, target)
        else:
            statement = Measure(
                qubits, Operand(lambda bindings: cast(Wires, target.place(scope, bindings).bits))
            )
    else:
        statement = Assignment(scope, target, parse_computation(tokens, scope, is_assigned=True), operator)
    tokens.expect(";")
    return statement


def parse_initial_value(tokens: Tokens, scope: Scope, wires: Wires) -> Statement:
    """Reads what follows the `=` in the declaration of some bits."""
    start = tokens.start
    if tokens.word and tokens.next().strip("\"'0_") in ("", "false") and tokens.take(";"):
        return Block(tokens, ())  # Bits start at 0 in any case.
    tokens.seek(start)
    return _assigned(tokens, scope, Reference(place_of(wires)))


def parse_variable(tokens: Tokens, scope: Scope, type_name: str) -> Statement:
    """Reads the declaration after one of `VARIABLE_TYPES`. A variable without a value starts at 0."""
    kind, width = parse_type(tokens, scope, type_name)
    name = tokens.name("the name of a variable")
    target = Reference(scope.memory.variable(name, kind, width))
    if tokens.take("="):
        statement = _assigned(tokens, scope, target)
    else:
        tokens.expect(";")
        statement = Assignment(scope, target, _ZERO)
    scope.declare_variable(name, target.whole)
    return statement
