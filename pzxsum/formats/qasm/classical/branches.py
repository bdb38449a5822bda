"""`if` and `switch`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from pyzx.circuit.gates import Gate, Measurement

from pzxsum.circuits.classical.formulas import TRUE
from pzxsum.errors import InputError
from pzxsum.formats.angles.expressions import Bindings
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.classical.branches import choose, switch
from pzxsum.formats.classical.operators import Calculator, integer
from pzxsum.formats.classical.words import Word, boolean
from pzxsum.formats.files import shown
from pzxsum.formats.qasm.classical.expressions import Computation, parse_computation
from pzxsum.formats.qasm.operands import as_register
from pzxsum.formats.qasm.scope import Scope
from pzxsum.formats.qasm.statements import Block, Context

_PLAIN_TEST = re.compile(r"\(\s*(\w+)(?:\[([0-9]{1,9})\])?\s*(?:==\s*([0-9]{1,9})\s*)?\)")
_PLAIN_NUMBER_BITS = 30


@dataclass(frozen=True, slots=True)
class Branch:
    """`if`, with or without `else`. Without braces, OpenQASM 2 leaves open how often the test is made."""

    condition: Computation
    body: Block
    otherwise: Block
    may_retest: bool

    @property
    def cost(self) -> int:
        return self.body.cost + self.otherwise.cost

    def expand(self, context: Context) -> list[Gate]:
        calculator = Calculator(context.allowance)
        test = calculator.truth(self.condition.value(calculator, context.bindings))
        if (
            test <= TRUE and context.bindings
        ):  # As in `if (i < 3) x q[i + 1];`, the other branch may be invalid.
            return (self.body if test else self.otherwise).expand(context)
        gates, otherwise = self.body.expand(context), self.otherwise.expand(context)
        if not self.cost:
            context.allowance.spend(1)
        measured = {gate.result_bit for gate in gates[:-1] if isinstance(gate, Measurement)}
        if self.may_retest and measured and not measured.isdisjoint(calculator.formula([test]).bits):
            raise InputError(
                "A register is measured into the very bits that are tested, and tools disagree on whether "
                "the test is then repeated. Measure the qubits one by one."
            )
        return choose(calculator, test, gates, otherwise)


@dataclass(frozen=True, slots=True)
class Switch:
    """Each case has its labels, among which None stands for `default`."""

    target: Computation
    cases: list[tuple[list[Computation | None], Block]]

    @property
    def cost(self) -> int:
        return 1 + sum(body.cost for _, body in self.cases)

    def expand(self, context: Context) -> list[Gate]:
        context.allowance.spend(1 + len(self.cases))
        calculator = Calculator(context.allowance)
        target = integer(self.target.value(calculator, context.bindings), "The target of a switch")
        seen: set[int | None] = set()
        cases, default = [], []
        for labels, body in self.cases:
            numbers = [None if label is None else _number(label, calculator, context) for label in labels]
            for number in numbers:
                if number in seen:
                    name = "default" if number is None else shown(number)
                    raise InputError(f"The switch has the label {name} twice. Remove one.")
                seen.add(number)
            if None in numbers:
                default = body.expand(context)
            else:
                cases.append((calculator.is_among(target, cast("list[int]", numbers)), body.expand(context)))
        return switch(calculator, cases, default)


def _number(label: Computation, calculator: Calculator, context: Context) -> int:
    number = integer(label.value(calculator, context.bindings), "The label of a case").constant
    if number is None:
        raise InputError("The label of a case depends on bits. Give a constant, or use if and else.")
    return number


def _bracketed(tokens: Tokens, scope: Scope) -> Computation:
    tokens.expect("(")
    computation = parse_computation(tokens, scope)
    tokens.expect(")")
    return computation


def _plain_test(tokens: Tokens, scope: Scope) -> Computation | None:
    """The fast way through `(c == 3)` and `(c[0])`, which are nearly all tests. It leaves errors to the grammar."""
    match = _PLAIN_TEST.match(tokens.text, tokens.start)
    if match is None or match[1] not in scope.bits.named or match[1] in scope.variables:
        return None
    name, index, digits = match.groups()
    bits, number = as_register(wires := scope.bits.named[name]), int(digits or 1)
    if index:
        if isinstance(wires, int) or int(index) >= len(bits):
            return None
        bits = (bits[int(index)],)
    if number >> len(bits) or not (digits or len(bits) == 1) or scope.limits.number_bits < _PLAIN_NUMBER_BITS:
        return None
    tokens.seek(match.end())

    def value(calculator: Calculator, _: Bindings) -> Word:
        signals = [calculator.bit(bit) ^ 1 ^ (number >> place & 1) for place, bit in enumerate(bits)]
        return boolean(calculator.all(signals))

    return Computation([(0, value)])


def parse_branch(tokens: Tokens, scope: Scope, block: Callable[[], Block]) -> Branch:
    """Reads what follows `if`."""
    condition = _plain_test(tokens, scope) or _bracketed(tokens, scope)
    may_retest = scope.version == 2 and tokens.word != "{"
    body = block()
    has_else = "else" not in scope.gates and tokens.take("else")
    return Branch(condition, body, block() if has_else else Block(tokens, ()), may_retest)


def parse_switch(tokens: Tokens, scope: Scope, block: Callable[[], Block]) -> Switch:
    """Reads what follows `switch`. A case is `case 1, 2 {}`, or in Qiskit's older form `case 1: case 2: {} break;`."""
    target = _bracketed(tokens, scope)
    tokens.expect("{")
    cases = []
    while not tokens.take("}"):
        labels = _labels(tokens, scope)
        has_colon = tokens.word == ":"
        while tokens.take(":") and tokens.word in ("case", "default"):
            labels += _labels(tokens, scope)
        if tokens.word != "{":
            tokens.refuse("'{'")
        cases.append((labels, block()))
        if has_colon and tokens.word != "}":
            if not tokens.take("break"):
                raise InputError("A case that falls through to the next is not supported. End it with break.")
            tokens.expect(";")
    return Switch(target, cases)


def _labels(tokens: Tokens, scope: Scope) -> list[Computation | None]:
    if tokens.take("default"):
        return [None]
    if not tokens.take("case"):
        tokens.refuse("'case', 'default' or '}'")
    labels: list[Computation | None] = [parse_computation(tokens, scope)]
    while tokens.take(",") and tokens.word != "{":
        labels.append(parse_computation(tokens, scope))
    return labels
