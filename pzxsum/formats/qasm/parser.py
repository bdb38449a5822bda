"""The grammar of OpenQASM's quantum statements. Versions 2 and 3 share it.

What few files need is imported on first use, which keeps the first reading short.
"""

import re
from collections.abc import Callable, Container
from functools import partial
from itertools import count
from typing import NoReturn

from pzxsum.errors import InputError
from pzxsum.formats.angles.expressions import Expression, parse_expression
from pzxsum.formats.angles.symbols import as_phase
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.files import shown
from pzxsum.formats.gates.standard import require_distinct
from pzxsum.formats.limits import require_within
from pzxsum.formats.qasm.operand_parser import parse_operand, parse_selection, parse_size
from pzxsum.formats.qasm.operands import Operand, Span
from pzxsum.formats.qasm.scope import Scope
from pzxsum.formats.qasm.statements import (
    Block,
    Call,
    Clear,
    Definition,
    Idle,
    Loop,
    Measure,
    PlainCall,
    Statement,
)

_CLASSICAL = "A classical variable of this type", "Use bits or integers, or declare it const"
_UNROLL = "Unroll the loop, or use for over a constant range"
_PULSES = "Pulse-level code", "Export the circuit without calibrations"
_REFUSED = {
    "while": ("A while loop", _UNROLL),
    "break": ("Leaving a loop early", _UNROLL),
    "continue": ("Leaving a loop early", _UNROLL),
    "end": ("Ending a program early", "Remove it and all that follows"),
    **dict.fromkeys(("def", "extern", "return"), ("A subroutine", "Inline it, or write it as a gate")),
    **dict.fromkeys(("cal", "defcal", "defcalgrammar"), _PULSES),
    **dict.fromkeys(("float", "angle", "complex", "array"), _CLASSICAL),
}
DECLARATIONS = frozenset(
    {"OPENQASM", "include", "qreg", "creg", "qubit", "bit", "output", "gate", "opaque", "const", "let"}
    | {"input", "duration", "stretch"}
)
_MODIFIERS = ("ctrl", "negctrl", "inv", "pow")
_FREE_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*+(?!\()")


class Parser:
    """Reads statements at a cursor. `deepest_call` is the depth of the deepest definition called so far,
    and `has_reset` says whether anything so far resets a qubit.
    """

    def __init__(self, tokens: Tokens, scope: Scope) -> None:
        self._tokens = tokens
        self._scope = scope
        self._depth = 0
        self.deepest_call = 0
        self.has_reset = False
        self._anywhere: dict[str, Callable[[], Statement]] = {
            "barrier": self._idle,
            "delay": self._delay,
            "for": self._loop,
            "reset": self._reset,  # Qiskit's initialize has one in its definition.
        }
        self._outside_gates: dict[str, Callable[[], Statement]] = {
            "measure": self._measure,
            **{word: partial(self._classical, word) for word in ("if", "switch", "bool", "int", "uint")},
            "box": self._box,
        }

    def statement(self) -> Statement:
        tokens, scope = self._tokens, self._scope
        if tokens.take(";"):
            return Block(tokens, ())
        if tokens.word == "{":
            return self.block()
        if tokens.word == "@":
            self._skip_annotations()
        start = tokens.start
        tokens.take("#")  # As in #pragma.
        word = tokens.name("a statement")
        if word in scope.bits.named or scope.is_stored(word):
            from pzxsum.formats.qasm.classical.assignments import parse_assignment, starts_assignment

            if starts_assignment(word, tokens, scope):
                tokens.seek(start)
                return parse_assignment(tokens, scope)
        if tokens.text[start] == "#" and word != "pragma":
            raise InputError("Expected a statement, but found '#'. Comments start with //.")
        if word == "pragma" and (tokens.text[start] == "#" or word not in scope.gates):
            from pzxsum.formats.qasm.pragmas import parse_pragma

            return parse_pragma(tokens, scope, start)
        if word not in scope.gates:  # OpenQASM 2 may give a gate the name of a later keyword.
            if word in self._anywhere:
                return self._anywhere[word]()
            if word in self._outside_gates and scope.gate_qubits is None:
                return self._outside_gates[word]()
            if word in ("measure_ff", "cc_prx") and scope.dialect.is_braket and scope.gate_qubits is None:
                from pzxsum.formats.qasm.classical.feed_forward import feed_forward

                return feed_forward(word, self._arguments(), self._operands(), tokens, scope, start)
            self._refuse_keyword(word)
        return self._call(word)

    def _classical(self, word: str) -> Statement:
        from pzxsum.formats.qasm.classical import assignments, branches

        if word in assignments.VARIABLE_TYPES:
            return assignments.parse_variable(self._tokens, self._scope, word)
        parse = branches.parse_branch if word == "if" else branches.parse_switch
        return parse(self._tokens, self._scope, self.block)

    def _skip_annotations(self) -> None:
        """Qiskit annotates boxes, which changes no matrix. Elsewhere an annotation may mean anything."""
        first = self._tokens.line_from(self._tokens.start)
        while self._tokens.word == "@":
            self._tokens.line_from(self._tokens.start)
        if self._tokens.word != "box" or ";" in first:
            raise InputError(
                f"The annotation {shown(first.split()[0])} is not supported. Remove it if it changes nothing."
            )

    def _refuse_keyword(self, word: str) -> None:
        if word in _REFUSED:
            feature, remedy = _REFUSED[word]
            raise InputError(f"{feature} ({word!r}) is not supported. {remedy}.")
        if word in self._outside_gates or word in DECLARATIONS:
            raise InputError(
                f"{word!r} cannot stand inside this block. Move it outside, or check the braces."
            )

    def block(self) -> Block:
        """Reads statements in braces, or else a single statement."""
        tokens = self._tokens
        self._depth += 1
        require_within(self._scope.limits, "nesting", self._depth)
        has_variables = self._scope.gate_qubits is None
        if has_variables:
            self._scope.memory.enter_block()
        statements = []
        if tokens.take("{"):
            while not tokens.take("}"):
                if tokens.kind == "end":
                    tokens.refuse("'}'")
                statements.append(self._located_statement())
        else:
            statements.append(self._located_statement())
        if has_variables:
            self._scope.memory.leave_block()
        self._depth -= 1
        return Block(tokens, statements)

    def _located_statement(self) -> tuple[int, Statement]:
        start = self._tokens.start
        try:
            return start, self.statement()
        except InputError as error:
            raise self._tokens.located(error, start) from None

    def _qubits(self) -> Operand:
        return parse_operand(self._tokens, self._scope, self._scope.qubits)

    def _operands(self) -> list[Operand]:
        operands = self._tokens.listed(self._qubits, ";")
        self._tokens.next()
        return operands

    def _arguments(self, *, is_real: bool = False, unused: Container[int] = ()) -> list[Expression]:
        """Reads expressions in brackets, if there are brackets.

        Those in the `unused` places are skipped: there Qiskit writes labels, complex numbers and matrices.
        """
        tokens, places = self._tokens, count()

        def argument() -> Expression:
            if next(places) not in unused:
                return parse_expression(tokens, self._scope, is_real=is_real)
            tokens.skip_argument()
            return Expression([0], self._scope.limits)

        if not tokens.take("("):
            return []
        arguments = tokens.listed(argument, ")")
        tokens.next()
        return arguments

    def _call(self, name: str) -> Call | PlainCall:
        control_values: list[int] = []
        exponents: list[Expression] = []
        modifiers = []
        while name in _MODIFIERS and (name not in self._scope.gates or self._tokens.word == "@"):
            self._modifier(name, control_values, exponents)
            modifiers.append(name)
            name = self._tokens.name("a gate")
        gate = self._scope.gate(name)
        self._declare_free_symbols()
        arguments = self._arguments(unused=gate.unused if isinstance(gate, Definition) else ())
        operands = self._operands()
        if name == "gphase" and not isinstance(gate, Definition):
            del operands[len(control_values) :]  # It may list the qubits that it is thought to act on.
        if len(arguments) != gate.parameters:
            _refuse_count(name, "parameter", gate.parameters, len(arguments))
        if not gate.takes(len(operands) - len(control_values)):
            _refuse_count(name, "qubit", gate.qubits + len(control_values), len(operands))
        if isinstance(gate, Definition):
            self.deepest_call = max(self.deepest_call, gate.depth)
            self.has_reset |= gate.resets
            if gate.resets and modifiers:
                raise InputError(f"The gate {shown(name)} resets a qubit, so it cannot take {modifiers[-1]}.")
        if self._scope.gate_qubits is not None:
            names = [operand.name_in_gate for operand in operands]
            require_distinct(names)
            phases = [as_phase(argument.constant) for argument in arguments if argument.constant is not None]
            is_plain = len(phases) == len(arguments) and not (control_values or exponents)
            if is_plain and not isinstance(gate, Definition):
                return PlainCall(gate, phases, names)
        scaling = slice(0)
        if exponents and not isinstance(gate, Definition):
            scaling = self._scope.dialect.scaling(name, modifiers, len(control_values))
        return Call(gate, arguments, operands, control_values, exponents[::-1], scaling)

    def _declare_free_symbols(self) -> None:
        """pytket writes `rz((2*a)*pi)` in version 2, which has no way to declare a."""
        tokens, scope = self._tokens, self._scope
        if scope.version == 2 and scope.gate_qubits is None and tokens.word == "(":
            text = tokens.text[tokens.start : max(tokens.text.find(";", tokens.start), 0)].rpartition(")")[0]
            for angle in text[1:].split(","):
                if angle.startswith("(") and angle.endswith(")*pi"):
                    for name in _FREE_NAME.findall(angle):
                        if not scope.is_value(name):
                            scope.declare_input(name)

    def _modifier(self, name: str, control_values: list[int], exponents: list[Expression]) -> None:
        arguments = self._arguments(is_real=name == "pow" and self._scope.dialect.is_braket)
        self._tokens.expect("@")
        if len(arguments) not in {"inv": (0,), "pow": (1,)}.get(name, (0, 1)):
            raise InputError(f"The modifier {name} cannot take {len(arguments)} argument(s).")
        if name in ("inv", "pow"):
            exponents += arguments or [Expression([-1], self._scope.limits)]
            return
        number = arguments[0].constant if arguments else 1
        if not isinstance(number, int) or number < 1:
            raise InputError(f"The argument of {name} must be a constant integer, 1 or more.")
        require_within(self._scope.limits, "qubits", len(control_values) + number)
        control_values += [int(name == "ctrl")] * number

    def _idle(self) -> Idle:
        def operand() -> Operand:  # pytket's barriers also list bits.
            is_bit = tokens.word in scope.bits.named and scope.gate_qubits is None
            return parse_operand(tokens, scope, scope.bits if is_bit else scope.qubits)

        tokens, scope = self._tokens, self._scope
        operands = tokens.listed(operand, ";")
        tokens.next()
        return Idle(operands)

    def _skip_duration(self) -> None:
        self._tokens.expect("[")
        self._tokens.skip_duration("]")

    def _delay(self) -> Idle:
        self._skip_duration()
        return self._idle()

    def _box(self) -> Block:
        if self._tokens.word == "[":
            self._skip_duration()
        if self._tokens.word != "{":
            self._tokens.refuse("'{'")
        return self.block()

    def _measure(self) -> Measure:
        qubits = self._qubits()
        if self._tokens.word == ";":
            raise InputError("A measurement that keeps no result is not supported. Store it in a bit.")
        self._tokens.expect("->")
        bits = parse_operand(self._tokens, self._scope, self._scope.bits)
        self._tokens.expect(";")
        return Measure(qubits, bits)

    def _reset(self) -> Clear:
        self.has_reset = True
        qubits = self._qubits()
        self._tokens.expect(";")
        return Clear(qubits)

    def _loop(self) -> Loop:
        tokens = self._tokens
        kind, width, variable = "int", None, tokens.name("a loop variable")
        if tokens.word != "in":
            kind = variable
            width = number_type(tokens, self._scope, kind)
            variable = tokens.name("a loop variable")
        tokens.expect("in")
        if variable in (self._scope.gate_qubits or ()) or kind == "angle":
            raise InputError(
                f"The loop variable {shown(variable)} must be an int or a float with a new name."
            )
        is_range = tokens.take("[")
        if not is_range and tokens.word != "{":
            raise InputError("Only a loop over a constant range [a:b] or a set {a, b} is supported.")
        values = parse_selection(tokens, self._scope, is_index=kind != "float")
        if isinstance(values, Expression) or isinstance(values, Span) != is_range:
            tokens.refuse("':'")
        if is_range:
            tokens.expect("]")
        with self._scope.with_counter(variable, width if kind == "uint" else None):
            return Loop(variable, values, kind == "float", self.block())


def _refuse_count(gate: str, noun: str, needed: int, given: int) -> NoReturn:
    raise InputError(f"The gate {shown(gate)} takes {needed} {noun}(s) here, but is given {given}.")


def number_type(tokens: Tokens, scope: Scope, kind: str) -> int | None:
    """Reads the width that may follow a type's name, and refuses types that would round their values."""
    width = parse_size(tokens, scope)
    if kind not in ("int", "uint") and (kind, width) not in (("float", None), ("float", 64), ("angle", None)):
        name = kind if width is None else f"{kind}[{width}]"
        raise InputError(f"The type {shown(name)} is not supported. Use int or float.")
    return width
