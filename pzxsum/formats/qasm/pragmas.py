"""Pragmas, which end with their line. Only Braket's are known."""

import re
from dataclasses import dataclass

from pyzx.circuit.gates import Gate

from pzxsum.errors import InputError
from pzxsum.formats.angles.reals import to_float
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.files import shown
from pzxsum.formats.gates.standard import require_distinct
from pzxsum.formats.qasm.operand_parser import parse_operand
from pzxsum.formats.qasm.operands import Operand, as_register
from pzxsum.formats.qasm.scope import Scope
from pzxsum.formats.qasm.statements import Context, Idle, Statement

_SIGNS = {"+": 1, "-": -1}


@dataclass(frozen=True, slots=True)
class _Unitary:
    rows: list[list[complex]]
    operands: list[Operand]

    @property
    def cost(self) -> int:
        return 1 + len(self.rows) ** 2

    def expand(self, context: Context) -> list[Gate]:
        from pzxsum.formats.gates.synthesis import matrix_gates

        qubits = [
            qubit for operand in self.operands for qubit in as_register(operand.wires(context.bindings))
        ]
        require_distinct(qubits)
        if len(self.rows).bit_length() != len(qubits) + 1:
            raise InputError(f"A matrix of {len(self.rows)} rows cannot act on {len(qubits)} qubit(s).")
        context.allowance.spend(self.cost)
        return matrix_gates(self.rows, qubits, context.controls)


def parse_pragma(tokens: Tokens, scope: Scope, start: int) -> Statement:
    """Reads the line that has `pragma` at `start`."""
    line = Tokens(tokens.line_from(start), tokens.file)
    line.take("#")
    line.expect("pragma")
    if not line.take("braket"):
        raise InputError(
            f"The pragma {shown(line.word)} is not supported. Remove it if it does not change the circuit."
        )
    kind = line.next()
    if kind == "result":
        # It only says what to report, but a physical qubit may be named nowhere else.
        physical = re.findall(r"\$[0-9]+", line.text)
        return Idle([parse_operand(Tokens(name, ""), scope, scope.qubits) for name in physical])
    if kind == "noise":
        raise InputError(
            f"The noise pragma {shown(line.word)} is not supported. Export the circuit without noise."
        )
    if kind not in ("verbatim", "unitary"):
        raise InputError(f"Braket's pragma {shown(kind)} is not supported. Remove it if it changes nothing.")
    statement = _unitary(line, scope) if kind == "unitary" else Idle([])
    line.take(";")
    if line.kind != "end":
        line.refuse("the end of the pragma's line")
    return statement


def _unitary(line: Tokens, scope: Scope) -> _Unitary:
    def row() -> list[complex]:
        line.expect("[")
        entries = line.listed(lambda: _entry(line, scope), "]")
        line.next()
        return entries

    line.expect("(")
    line.expect("[")
    rows = line.listed(row, "]")
    line.next()
    line.expect(")")
    operands = [parse_operand(line, scope, scope.qubits)]
    while line.take(","):
        operands.append(parse_operand(line, scope, scope.qubits))
    return _Unitary(rows, operands)


def _entry(line: Tokens, scope: Scope) -> complex:
    """Reads a sum such as `0.5 - 1e-3im`."""
    total = 0j
    while True:
        sign = _SIGNS[line.next()] if line.word in _SIGNS else 1
        if line.kind != "number":
            line.refuse("a number")
        part = sign * to_float(line.next(), scope.limits)
        total += complex(0, part) if line.take("im") else part
        if line.word not in _SIGNS:
            return total
