"""OpenQASM's arithmetic, compiled to postfix steps so that a long expression needs no deep recursion."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple, TypeAlias, cast

from pzxsum.errors import InputError
from pzxsum.formats.angles import reals
from pzxsum.formats.angles.functions import FUNCTIONS, SYNONYMS
from pzxsum.formats.angles.names import Names
from pzxsum.formats.angles.reals import Number, Real
from pzxsum.formats.angles.symbols import Algebra, Symbolic, Value, as_integer
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.clock import check_time, timed
from pzxsum.formats.files import shown
from pzxsum.formats.limits import Limits, require_within

# The current value of each gate parameter and loop variable, and the qubit behind each of a gate's operands.
Bindings: TypeAlias = Mapping[str, Value]

_STRENGTHS = {"+": 1, "-": 1, "*": 2, "/": 2, "%": 2, "^": 4, "**": 4}
_SIGN_STRENGTH = 3
_OPERATORS: dict[str, Callable[..., Number]] = {
    "+": reals.add,
    "-": reals.subtract,
    "*": reals.multiply,
    "/": reals.divide,
    "%": reals.remainder,
}


class _Operation(NamedTuple):
    name: str
    operands: int
    function: Callable[..., Number]


_Step: TypeAlias = Value | str | _Operation
_QUOTIENT = _Operation("/", 2, reals.divide)


class Expression:
    """An expression in which the constants have been worked out. `constant` is None if it has variables."""

    def __init__(self, steps: list[_Step], limits: Limits) -> None:
        self._steps = steps
        self._limits = limits
        self.constant: Value | None = None
        if not any(isinstance(step, str) for step in timed(steps)):
            self.constant = self.value({})
        self.length = len(steps) if self.constant is None else 1

    def value(self, bindings: Bindings) -> Value:
        if self.constant is not None:
            return self.constant
        stack: list[Value] = []
        for step in self._steps:
            if isinstance(step, _Operation):
                stack[-step.operands :] = [_result(step, stack[-step.operands :], self._limits)]
            else:
                stack.append(bindings[step] if isinstance(step, str) else step)
        return stack[0]

    def integer(self, bindings: Bindings, meaning: str) -> int:
        whole = as_integer(self.value(bindings))
        if whole is None:
            raise InputError(f"{meaning} must be a whole number.")
        return whole


def _result(operation: _Operation, operands: list[Value], limits: Limits) -> Value:
    check_time()
    try:
        if Symbolic in map(type, operands):
            return Algebra(limits, _FormulaReader(limits)).apply(operation.name, operands)
        return reals.bounded(operation.function(*operands), limits)
    except InputError:
        raise
    except ZeroDivisionError:
        raise InputError("An expression divides by zero.") from None
    except OverflowError:
        raise InputError("The value of an expression is too large for a float.") from None
    except ValueError:
        raise InputError("An expression has no real value, as with sqrt(-1) or ln(0).") from None


def calculate(name: str, operands: list[Value], limits: Limits) -> Value:
    """The value of a function, or of one of the four operations on two real numbers."""
    return _result(_Operation(name, len(operands), _OPERATORS.get(name) or FUNCTIONS[name]), operands, limits)


@dataclass(frozen=True)
class _FormulaReader:
    """Gives the phase of a formula once its inputs have values, by the same arithmetic as for constants."""

    limits: Limits

    def __call__(self, text: str, radians: Mapping[str, Fraction | float]) -> Fraction:
        try:
            expression = _compiled_formula(text, tuple(radians), self.limits)
            return reals.to_phase(
                cast(Number, expression.value({name: Real(radians[name]) for name in radians}))
            )
        except InputError as error:
            given = ", ".join(f"{name} = {value}" for name, value in radians.items())
            raise InputError(f"The angle {shown(text)} has no value at {given}. {error}") from None


@lru_cache(maxsize=1 << 12)
def _compiled_formula(text: str, inputs: tuple[str, ...], limits: Limits) -> Expression:
    names = Names(limits, version=3)
    names.variables = set(inputs)
    return parse_expression(Tokens(text, ""), names)


def _divide_typed(left: Number, right: Number, rounds: bool) -> Number:
    if not (isinstance(left, int) and isinstance(right, int)):
        return reals.divide(left, right)
    if left % right and not (rounds and min(left, right) > 0):
        raise InputError(
            "OpenQASM 3 rounds a quotient of integers, so that 1/2 is 0, but not every tool does. "
            "Write 1.0/2 for the fraction, or else the rounded number."
        )
    return left // right


def parse_expression(
    tokens: Tokens, names: Names, *, is_index: bool = False, is_real: bool = False
) -> Expression:
    """Reads an expression. Only in an index, a size or a range may OpenQASM 3's division round.

    A quotient of numerals is a fraction where the expression `is_real` or has an input, as SymPy means it.

    >>> parse_expression(Tokens("-2^2 + 1", "text"), Names(Limits(), version=2)).constant
    -3
    """
    compiler = _Compiler(tokens, names, is_index)
    compiler.expression(0, 0)
    steps = compiler.steps
    if (is_real or Symbolic in map(type, steps)) and not compiler.names_an_integer:
        steps = [_QUOTIENT if isinstance(step, _Operation) and step.name == "/" else step for step in steps]
    return Expression(steps, names.limits)


def read_angle(text: str, limits: Limits) -> Fraction:
    """The phase of an angle in radians that stands alone, in OpenQASM 2's notation."""
    tokens = Tokens(text, "")
    expression = parse_expression(tokens, Names(limits, version=2))
    if tokens.kind != "end":
        tokens.refuse("the end of the angle")
    return reals.to_phase(cast(Number, expression.value({})))


class _Compiler:
    def __init__(self, tokens: Tokens, names: Names, is_index: bool) -> None:
        self._tokens = tokens
        self._names = names
        self._is_index = is_index
        self.steps: list[_Step] = []
        self.names_an_integer = False  # Or a variable, which may be one.

    def expression(self, weakest: int, depth: int) -> None:
        require_within(self._names.limits, "nesting", depth)
        self._operand(depth)
        while (strength := _STRENGTHS.get(self._tokens.word, -1)) >= weakest:
            symbol = self._tokens.next()
            function = self._operator(symbol)
            if strength > _SIGN_STRENGTH:  # Powers group to the right.
                self.expression(strength, depth + 1)
            else:
                self.expression(strength + 1, depth)
            self.steps.append(_Operation(symbol.replace("^", "**"), 2, function))

    def _operator(self, symbol: str) -> Callable[..., Number]:
        if symbol == "/" and self._names.version == 3:
            return partial(_divide_typed, rounds=self._is_index)
        if symbol in _OPERATORS:
            return _OPERATORS[symbol]
        if symbol == "^" and self._names.version == 3:
            raise InputError("In OpenQASM 3, ^ is exclusive or, which is not supported. Write a power as **.")
        return partial(reals.raise_to, limits=self._names.limits)

    def _operand(self, depth: int) -> None:
        tokens = self._tokens
        if tokens.kind == "number":
            self.steps.append(self._literal(tokens.next()))
        elif tokens.kind == "name":
            self._named(tokens.next(), depth)
        elif tokens.take("("):
            self.expression(0, depth + 1)
            tokens.expect(")")
        elif tokens.word in ("+", "-"):
            sign = tokens.next()
            self.expression(_SIGN_STRENGTH, depth + 1)
            if sign == "-":
                self.steps.append(_Operation("-", 1, reals.negate))
        else:
            tokens.refuse("a number")

    def _literal(self, text: str) -> Number:
        try:
            return reals.literal(text, self._names.limits)
        except InputError:
            raise
        except (ValueError, OverflowError):
            raise InputError(f"The number {shown(text)} is malformed or too large.") from None

    def _named(self, name: str, depth: int) -> None:
        if (function := SYNONYMS.get(name, name)) in FUNCTIONS and self._tokens.take("("):
            self.expression(0, depth + 1)
            self._tokens.expect(")")
            self.steps.append(_Operation(function, 1, FUNCTIONS[function]))
        elif name in self._names.variables:
            self.steps.append(name)
            self._names.used_variables.add(name)
            self.names_an_integer = True
        else:
            self.steps.append(self._names.constant(name))
            self.names_an_integer |= isinstance(self.steps[-1], int)
