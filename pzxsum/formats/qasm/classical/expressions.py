"""Expressions whose values depend on bits, compiled to postfix steps so that long ones need no recursion."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from pzxsum.circuits.classical.formulas import FALSE, TRUE
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.formats.angles.expressions import Bindings, Expression, parse_expression
from pzxsum.formats.angles.symbols import Symbolic
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.classical.arithmetic import row_of
from pzxsum.formats.classical.floats import table_of
from pzxsum.formats.classical.memory import Place
from pzxsum.formats.classical.operators import Calculator, Value, integer
from pzxsum.formats.classical.words import SIZED, Kind, Word, boolean, literal
from pzxsum.formats.clock import timed
from pzxsum.formats.files import shown
from pzxsum.formats.limits import require_within, surcharge
from pzxsum.formats.qasm.operand_parser import parse_selection, parse_size
from pzxsum.formats.qasm.operands import Selection, Wires, selected, terms
from pzxsum.formats.qasm.scope import Scope

_LEVELS = ("||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %", "", "**")
_STRENGTHS = {symbol: strength for strength, level in enumerate(_LEVELS) for symbol in level.split()}
_UNARY_STRENGTH = _LEVELS.index("")
_OPERATOR = re.compile(r"\*\*|<<|>>|[<>=!]=|&&|\|\||\+(?!\+)|[-*/%<>&|^]")
_CASTS = ("bool", "bit", "int", "uint", "float")
_FUNCTIONS = ("popcount", "rotl", "rotr")
# The width of `uint`, and of the arithmetic in the assignments that pytket adds to version 2.
_MACHINE_WIDTH = 64

# How many operands it takes from the stack, and what gives its value from a calculator, bindings and those.
_Step: TypeAlias = tuple[int, Callable[..., Value]]


class Computation(NamedTuple):
    steps: list[_Step]

    def value(self, calculator: Calculator, bindings: Bindings) -> Value:
        calculator.charge(len(self.steps))
        stack: list[Value] = []
        for count, function in timed(self.steps):
            first = len(stack) - count
            stack[first:] = [function(calculator, bindings, *stack[first:])]
        return stack[0]


@dataclass(frozen=True, slots=True)
class Reference:
    """Bits or a variable, with a selection that is known while reading, or else an index that is not."""

    whole: Place
    selection: Selection | None = None
    index: Computation | None = None

    def place(self, scope: Scope, bindings: Bindings) -> Place:
        if self.selection is None:
            return self.whole
        bits = self.whole.bits
        kind, places = _chosen(scope, len(bits), self.selection, bindings)
        return Place(kind, [bits[place] for place in places])

    def value(self, scope: Scope, calculator: Calculator, bindings: Bindings) -> Word:
        word = scope.memory.read(calculator, self.place(scope, bindings))
        if self.index is None:
            return word
        return calculator.element(word, integer(self.index.value(calculator, bindings), "An index"))


def _chosen(scope: Scope, size: int, selection: Selection, bindings: Bindings) -> tuple[Kind, Sequence[int]]:
    scope.allowance.spend(surcharge(sum(term.length for term in terms(selection))))
    places = selected(range(size), selection, bindings, scope.version == 3)
    return (Kind.BOOL, [places]) if isinstance(places, int) else (Kind.UINT, places)


def place_of(wires: Wires) -> Place:
    return Place(Kind.BOOL, [wires]) if isinstance(wires, int) else Place(Kind.UINT, wires)


def parse_type(tokens: Tokens, scope: Scope, name: str) -> tuple[Kind, int | None]:
    """Reads the width that may follow `bool`, `bit`, `int` or `uint`."""
    width = None if name == "bool" else parse_size(tokens, scope)
    if width is None:
        return {"int": (Kind.WHOLE, None), "uint": (Kind.UINT, _MACHINE_WIDTH)}.get(name, (Kind.BOOL, 1))
    if width < 1:
        raise InputError(f"The width of a {name} is {shown(width)}. Give 1 or more.")
    require_within(scope.limits, "qubits", width)
    return Kind.INT if name == "int" else Kind.UINT, width


def parse_computation(tokens: Tokens, scope: Scope, *, is_assigned: bool = False) -> Computation:
    compiler = _Compiler(tokens, scope, is_pytkets=is_assigned and scope.version == 2)
    compiler.expression(0, 0)
    return Computation(compiler.steps)


def parse_reference(tokens: Tokens, scope: Scope, depth: int = 0) -> Reference:
    name = tokens.name("a classical register")
    whole = scope.memory.named.get(name) or place_of(scope.bits.lookup(name))
    if tokens.word != "[":
        return Reference(whole)
    if whole.kind is Kind.BOOL:
        raise InputError(f"{shown(name)} is a single wire, not a register. Remove the index.")
    if whole.kind is Kind.WHOLE:
        raise InputError(f"{shown(name)} is an int without a width, so it has no places. Give it a width.")
    index = _parse_index(tokens, scope, depth)
    return Reference(whole, index=index) if isinstance(index, Computation) else Reference(whole, index)


def _parse_index(tokens: Tokens, scope: Scope, depth: int) -> Selection | Computation:
    tokens.expect("[")
    start = tokens.start
    try:
        selection = parse_selection(tokens, scope)
        may_wrap = isinstance(selection, Expression) and selection.length > 1 and scope.counter_widths
        if not may_wrap and tokens.take("]"):
            return selection
    except InputError:
        if tokens.text.startswith("{", start):
            raise
    tokens.seek(start)
    compiler = _Compiler(tokens, scope, is_pytkets=False)
    compiler.expression(0, depth + 1)
    if tokens.word == ":":
        raise InputError("The ends of a slice must be constants. Shift and mask the register instead.")
    tokens.expect("]")
    return Computation(compiler.steps)


def _known(expression: Expression, calculator: Calculator, bindings: Bindings) -> Value:
    calculator.charge(expression.length)
    value = expression.value(bindings)
    if isinstance(value, Symbolic):
        raise UnsupportedError("A test on a run-time input is not supported. Declare it const.")
    try:
        return literal(value) if isinstance(value, int) else {float(value): TRUE}
    except OverflowError:
        raise InputError("The value of an expression is too large for a float.") from None


class _Compiler:
    def __init__(self, tokens: Tokens, scope: Scope, is_pytkets: bool) -> None:
        self._tokens = tokens
        self._scope = scope
        self._is_pytkets = is_pytkets
        self.steps: list[_Step] = []

    def expression(self, weakest: int, depth: int) -> None:
        tokens = self._tokens
        require_within(self._scope.limits, "nesting", depth)
        self._operand(depth)
        while (match := _OPERATOR.match(tokens.text, tokens.start)) and _STRENGTHS[match[0]] >= weakest:
            symbol = match[0]
            tokens.seek(match.end())
            is_truth = tokens.word in ("true", "false")
            if symbol == "**":  # Powers group to the right.
                self.expression(_UNARY_STRENGTH, depth + 1)
            elif symbol not in ("==", "!=") or not self._compared_constant():
                self.expression(_STRENGTHS[symbol] + 1, depth)
            self.steps.append((2, partial(_binary, symbol, is_truth and symbol in ("==", "!="))))

    def _is_stored(self, name: str) -> bool:
        scope = self._scope
        return name not in scope.variables and (name in scope.bits.named or name in scope.memory.named)

    def _compared_constant(self) -> bool:
        """A test may compare with any constant expression, where version 2's ^ is a power."""
        tokens, start = self._tokens, self._tokens.start
        if self._is_pytkets or self._scope.counter_widths or self._is_stored(tokens.word):
            return False
        with suppress(InputError):
            expression = parse_expression(tokens, self._scope, is_index=True)
            if tokens.word in (")", "&&", "||"):
                self.steps.append((0, partial(_known, expression)))
                return True
        tokens.seek(start)
        return False

    def _operand(self, depth: int) -> None:
        tokens = self._tokens
        if tokens.word in ("!", "~", "-", "+"):
            symbol = tokens.next()
            self.expression(_UNARY_STRENGTH, depth + 1)
            self.steps.append((1, lambda calculator, _, value: calculator.unary(symbol, value)))
            return
        if tokens.take("("):
            self.expression(0, depth + 1)
            tokens.expect(")")
        elif self._is_stored(tokens.word):
            self._stored(depth)
        elif tokens.kind == "string" or tokens.word in ("true", "false"):
            word = _spelt(tokens.next())
            self.steps.append((0, lambda *_: word))
        elif tokens.kind == "number" or self._scope.is_value(tokens.word):
            self._number(tokens.next())
        elif tokens.kind == "name":
            self._call(tokens.next(), depth)
        else:
            tokens.refuse("a classical register or a number")
        while tokens.word == "[":
            self.steps.append((1, partial(_indexed, self._scope, _parse_index(tokens, self._scope, depth))))

    def _stored(self, depth: int) -> None:
        self.steps.append((0, partial(parse_reference(self._tokens, self._scope, depth).value, self._scope)))
        if self._is_pytkets:
            self.steps.append((1, lambda _, __, word: _widened(word)))

    def _number(self, text: str) -> None:
        self.steps.append((0, partial(_known, parse_expression(Tokens(text, ""), self._scope))))
        if width := self._scope.counter_widths.get(text):
            self.steps.append((1, lambda calculator, _, value: calculator.cast(value, Kind.UINT, width)))

    def _call(self, name: str, depth: int) -> None:
        tokens = self._tokens
        if name not in _CASTS and name not in _FUNCTIONS:
            if tokens.word == "(":
                raise UnsupportedError(
                    f"The function {shown(name)} is not supported on classical bits. Use operators and casts."
                )
            self._scope.bits.lookup(name)
        function: Callable[..., Value]
        if name in _FUNCTIONS:
            function = partial(_function, name)
        elif name == "float":
            if parse_size(tokens, self._scope) not in (None, 64):
                raise UnsupportedError("A float of other than 64 bits is not supported. Use float[64].")
            function = _to_float
        else:
            is_open = name == "uint" and tokens.word != "["
            function = partial(_cast, *parse_type(tokens, self._scope, name), is_open)
        count = 2 if name in ("rotl", "rotr") else 1
        for opener in "(,"[:count]:
            tokens.expect(opener)
            self.expression(0, depth + 1)
        tokens.expect(")")
        self.steps.append((count, function))


def _widened(word: Word) -> Word:
    """A register as pytket computes with it."""
    return (
        Word(Kind.UINT, word.resized(max(len(word.row), _MACHINE_WIDTH))) if word.kind is Kind.UINT else word
    )


def _spelt(text: str) -> Word:
    if text in ("true", "false"):
        return boolean(TRUE if text == "true" else FALSE)
    digits = text[1:-1].replace("_", "")
    if not digits or digits.strip("01"):
        raise InputError(f"The bit string {shown(digits)} must consist of 0 and 1.")
    return Word(Kind.UINT, row_of(int(digits, 2), len(digits)))


def _binary(
    symbol: str, is_truth: bool, calculator: Calculator, _: Bindings, left: Value, right: Value
) -> Value:
    if is_truth and isinstance(left, Word) and left.kind is Kind.UINT and len(left.row) != 1:
        raise InputError("A whole register is compared with true or false. Compare it with a number.")
    return calculator.binary(symbol, left, right)


def _indexed(
    scope: Scope, index: Selection | Computation, calculator: Calculator, bindings: Bindings, value: Value
) -> Word:
    word = integer(value, "What is indexed")
    if isinstance(index, Computation):
        return calculator.element(word, integer(index.value(calculator, bindings), "An index"))
    if word.kind not in SIZED:
        if not isinstance(index, Expression):
            raise InputError("Only a value with a width can be sliced. Cast it to uint[n].")
        return calculator.element(word, literal(index.integer(bindings, "An index")))
    kind, places = _chosen(scope, len(word.row), index, bindings)
    return Word(kind, [word.row[place] for place in places])


def _cast(
    kind: Kind, width: int | None, is_open: bool, calculator: Calculator, _: Bindings, value: Value
) -> Word:
    if is_open and isinstance(value, Word):  # `uint` without a width cuts nothing off.
        width = max(_MACHINE_WIDTH, len(value.row))
    return calculator.cast(value, kind, width)


def _to_float(calculator: Calculator, _: Bindings, value: Value) -> Value:
    return table_of(calculator, value)


def _function(name: str, calculator: Calculator, _: Bindings, *operands: Value) -> Word:
    word, *others = (integer(operand, f"An argument of {name}") for operand in operands)
    return calculator.rotated(word, others[0], name == "rotl") if others else calculator.popcount(word)
