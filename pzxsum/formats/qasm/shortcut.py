"""The fast way through plain statements such as `cx q[0], q[1];`, which are nearly all of a large file.

It splits text instead of tokenising it, and remembers what each gate and operand came to. It raises only when
the time is up: at anything unusual or wrong it stops, and the parser reads that statement.
"""

import re
from collections.abc import Callable
from typing import TypeAlias

from pyzx.circuit.gates import Gate, Measurement, Reset

from pzxsum.circuits.gates import Conditioned
from pzxsum.formats.angles import reals
from pzxsum.formats.angles.expressions import parse_expression
from pzxsum.formats.angles.phases import Phase, with_one_global_phase
from pzxsum.formats.angles.symbols import Value, as_phase, term_count
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.clock import check_time, timed
from pzxsum.formats.gates.standard import StandardGate
from pzxsum.formats.limits import surcharge
from pzxsum.formats.qasm.operands import as_register
from pzxsum.formats.qasm.scope import Registers, Scope
from pzxsum.formats.qasm.statements import Context, Definition

# What builds a statement's only gate, and from how many qubits.
_Twin: TypeAlias = tuple[Callable[..., Gate], int]
_Head: TypeAlias = tuple[StandardGate | Definition, list[Value], list[Phase]]

# Text is split in growing pieces, so that little is wasted where runs are short.
_FIRST_PIECE = 1 << 8
_LARGEST_PIECE = 1 << 14
_MOST_HEADS = 1 << 12
_NO_TWIN: _Twin = (Gate, 0)
_RESET: dict[str, _Twin] = {"reset": (Reset, 1)}

_ELEMENT = re.compile(r"\s*(?:(\w+)(?:\s*\[\s*([0-9]{1,9})\s*\])?|\$([0-9]{1,9}))\s*")
_HEAD = re.compile(r"(\w+)\s*(?:\((.*)\))?", re.S)
_NUMERAL = r"-?[0-9]{1,9}(?:\.[0-9]{0,24})?(?:e-[0-9]{1,2})?"
_MULTIPLE_OF_PI = re.compile(rf"\s*(?:({_NUMERAL})\*pi|pi\*({_NUMERAL})|pi)(?:/([1-9][0-9]{{0,17}}))?\s*")
_LONGEST = 512  # No number that this pattern admits has more bits.
_BRANCH = re.compile(r"\s*if\s*\(\s*(\w+(?:\[[0-9]{1,9}\])?)\s*==\s*([0-9]{1,9})\s*\)\s*((\w+)\b.*)", re.S)
_ASSIGNMENT = re.compile(r"([^=]+)=\s*measure\s(.+)", re.S)


class _Elements(dict[str, int]):
    """The wire for each spelling of an operand such as `q[3]`. Any other text is a LookupError."""

    def __init__(self, scope: Scope, registers: Registers) -> None:
        self._scope = scope
        self._registers = registers

    def __missing__(self, text: str) -> int:
        match = _ELEMENT.fullmatch(text)
        if match is None:
            raise KeyError(text)
        name, index, physical = match.groups()
        if physical and self._registers is self._scope.qubits:
            wire = self._scope.physical_qubit(int(physical))
        else:
            wires = self._registers.named[name]
            if isinstance(wires, int) != (index is None):
                raise KeyError(text)
            wire = wires if isinstance(wires, int) else wires[int(index)]
        self[text] = wire
        return wire


class Shortcut:
    """Reads runs of plain statements in one scope."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._twins = dict(_RESET)
        self._heads: dict[str, _Head] = {}
        self._arguments: dict[str, Value] = {}
        self._qubits = _Elements(scope, scope.qubits)
        self._bits = _Elements(scope, scope.bits)

    def forget(self) -> None:
        """Drops what a declaration may have made untrue."""
        self._twins = dict(_RESET)
        self._heads.clear()
        self._arguments.clear()

    def run(self, text: str, position: int, gates: list[Gate]) -> int:
        """Appends the gates of the plain statements from `position` on, and returns where they end."""
        allowance = self._scope.allowance
        size = _FIRST_PIECE
        while statements := text[position : position + size].split(";")[:-1][: allowance.left]:
            check_time()
            allowance.left -= len(statements)
            done = self._read(statements, gates)
            allowance.left += len(statements) - done
            position += sum(map(len, statements[:done])) + done
            if done < len(statements):
                break
            size = min(2 * size, _LARGEST_PIECE)
        return position

    def _read(self, statements: list[str], gates: list[Gate]) -> int:
        """Returns how many statements were plain. The commonest are spelt out, which doubles the speed."""
        twin_of, qubit, append = self._twins.get, self._qubits, gates.append
        for done, statement in enumerate(statements):
            try:
                name, _, operands = statement.lstrip().partition(" ")
                twin, count = twin_of(name, _NO_TWIN)
                if count == 1:
                    append(twin(qubit[operands]))
                elif count == 2:
                    first, second = operands.split(",")
                    a, b = qubit[first], qubit[second]
                    if a == b:
                        return done
                    append(twin(a, b))
                elif count == 3:
                    first, second, third = operands.split(",")
                    a, b, c = qubit[first], qubit[second], qubit[third]
                    if a in (b, c) or b == c:
                        return done
                    append(twin(a, b, c))
                elif name == "measure":
                    first, second = operands.split("->")
                    append(Measurement(qubit[first], self._bits[second]))
                elif name[:2] == "if" and (match := _BRANCH.fullmatch(statement)):
                    if statements[done + 1].lstrip().startswith("else"):
                        return done
                    append(self._branch(*match.groups()))
                else:
                    gates += self._other(statement)
            except (LookupError, ValueError, RecursionError):
                return done
        return len(statements)

    def _branch(self, operand: str, numeral: str, body: str, gate: str) -> Gate:
        """`if(c==1) x q[0];`, where the body is a standard gate."""
        scope, number = self._scope, int(numeral)
        bits = [self._bits[operand]] if "[" in operand else as_register(scope.bits.named[operand])
        is_standard = isinstance(scope.gates[gate], StandardGate) and "=" not in body
        if number >> len(bits) or not (bits and is_standard and scope.limits.nesting):
            raise LookupError(operand)
        gates = with_one_global_phase(self._other(body))
        scope.allowance.spend(surcharge(len(bits)))
        values = {bit: number >> place & 1 for place, bit in enumerate(timed(bits))}
        return Conditioned(values, values.values(), gates)

    def _other(self, statement: str) -> list[Gate]:
        head, bracket, operands = statement.rpartition(")")
        if bracket:
            head = head.lstrip() + bracket
        elif "=" in statement and (match := _ASSIGNMENT.fullmatch(statement)):
            return [Measurement(self._qubits[match[2]], self._bits[match[1]])]
        else:
            head, operands = statement.split(None, 1)
        gate, values, phases = self._heads.get(head) or self._read_head(head)
        qubits = list(map(self._qubits.__getitem__, operands.split(",")))
        if len(qubits) != len(set(qubits)) or not (len(qubits) == gate.qubits or gate.takes(len(qubits))):
            raise LookupError(statement)
        if isinstance(gate, StandardGate):
            return gate.gates(phases, qubits)
        allowance = self._scope.allowance
        if gate.twins is not None:
            allowance.spend(gate.cost - 1)
            return [twin(*pick(qubits)) for twin, pick in gate.twins]
        allowance.require(gate.cost - 1)
        left = allowance.left
        try:
            return gate.expand(values, qubits, Context(allowance, {}))
        except (ValueError, RecursionError):
            allowance.left = left
            raise

    def _read_head(self, head: str) -> _Head:
        match = _HEAD.fullmatch(head)
        if match is None:
            raise LookupError(head)
        gate = self._scope.gates[match[1]]
        values = list(map(self._value, match[2].split(","))) if match[2] else []
        if len(values) != gate.parameters or surcharge(sum(map(term_count, values))):
            raise LookupError(head)
        phases = []
        if isinstance(gate, StandardGate):
            phases = [as_phase(value) for value in values]
            if gate.twin is not None:
                self._twins[match[1]] = (gate.twin, gate.qubits)
        if len(self._heads) >= _MOST_HEADS:
            self._heads.clear()
            self._arguments.clear()
        self._heads[head] = (gate, values, phases)
        return gate, values, phases

    def _value(self, text: str) -> Value:
        if reals.FLOAT.fullmatch(text):
            return reals.Real(float(text))
        if text not in self._arguments:
            self._arguments[text] = self._evaluated(text)
        return self._arguments[text]

    def _evaluated(self, text: str) -> Value:
        limits = self._scope.limits
        match = _MULTIPLE_OF_PI.fullmatch(text)
        if (
            match
            and self._scope.constant("pi") is reals.PI
            and limits.nesting
            and limits.number_bits >= _LONGEST
        ):
            factor, divisor = match[1] or match[2], match[3]
            value = reals.multiply(reals.PI, reals.signed_literal(factor, limits)) if factor else reals.PI
            return reals.divide(value, int(divisor)) if divisor else value
        tokens = Tokens(text, "")
        expression = parse_expression(tokens, self._scope)
        if tokens.kind != "end":
            raise LookupError(text)
        return expression.value({})
