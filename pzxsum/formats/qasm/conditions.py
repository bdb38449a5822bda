"""The tests of OpenQASM's `if` statements."""

from collections.abc import Callable
from typing import TypeAlias

from pzxsum.errors import InputError
from pzxsum.formats.bit_tests import BitTest, all_of, any_of, equals
from pzxsum.formats.files import shown
from pzxsum.formats.limits import require_within, surcharge
from pzxsum.formats.qasm.expressions import Bindings, parse_expression
from pzxsum.formats.qasm.operands import as_register, parse_operand
from pzxsum.formats.qasm.scope import Scope
from pzxsum.formats.qasm.tokens import Tokens

Condition: TypeAlias = Callable[[Bindings], BitTest]


def parse_condition(tokens: Tokens, scope: Scope, depth: int = 0) -> Condition:
    """Reads a test in brackets."""
    require_within(scope.limits, "nesting", depth)
    tokens.expect("(")
    alternatives = [[_factor(tokens, scope, depth)]]
    while tokens.word in ("&&", "||"):
        if tokens.next() == "||":
            alternatives.append([])
        alternatives[-1].append(_factor(tokens, scope, depth))
    if tokens.kind == "symbol" and tokens.word in "<>&|^":
        raise InputError(f"The operator {tokens.word} is not supported in a test. Use ==, !=, !, && or ||.")
    tokens.expect(")")
    return lambda bindings: any_of([all_of([test(bindings) for test in tests]) for tests in alternatives])


def _factor(tokens: Tokens, scope: Scope, depth: int) -> Condition:
    if tokens.take("!"):
        # In `!c == 2` the sign belongs to c, so no comparison may follow.
        inner = (
            parse_condition(tokens, scope, depth + 1)
            if tokens.word == "("
            else _comparison(tokens, scope, False)
        )
        return lambda bindings: inner(bindings).opposite()
    return (
        parse_condition(tokens, scope, depth + 1) if tokens.word == "(" else _comparison(tokens, scope, True)
    )


def _comparison(tokens: Tokens, scope: Scope, may_compare: bool) -> Condition:
    operand = parse_operand(tokens, scope, scope.bits)
    relation = tokens.next() if may_compare and tokens.word in ("==", "!=") else None
    value = _compared_value(tokens, scope) if relation else lambda _: 0

    def test(bindings: Bindings) -> BitTest:
        bits = as_register(operand.wires(bindings))
        scope.allowance.spend(surcharge(len(bits) + operand.length))
        number = value(bindings)
        if isinstance(number, bool) and len(bits) != 1:
            raise InputError("A whole register is compared with true or false. Compare it with a number.")
        equal = equals(bits, number)
        return equal if relation == "==" else equal.opposite()

    return test


def _compared_value(tokens: Tokens, scope: Scope) -> Callable[[Bindings], int]:
    if tokens.word in ("true", "false"):
        truth = tokens.next() == "true"
        return lambda _: truth
    if tokens.kind == "string":
        digits = tokens.next()[1:-1].replace("_", "")
        if not digits or digits.strip("01"):
            raise InputError(f"The bit string {shown(digits)} must consist of 0 and 1.")
        return lambda _: int(digits, 2)
    expression = parse_expression(tokens, scope, is_index=True)

    def value(bindings: Bindings) -> int:
        scope.allowance.spend(surcharge(expression.length))
        return expression.integer(bindings, "The value in a test")

    return value
