"""Qiskit's control flow, classical expressions and variables. Importing this module imports Qiskit."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from pyzx.circuit.gates import Gate
from qiskit import circuit as qk
from qiskit.circuit.classical import expr

from pzxsum.circuits.classical.formulas import TRUE, Signal
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.formats.classical.arithmetic import row_of
from pzxsum.formats.classical.branches import choose, switch
from pzxsum.formats.classical.floats import table_of
from pzxsum.formats.classical.memory import Memory, Place
from pzxsum.formats.classical.operators import Calculator, Value, integer
from pzxsum.formats.classical.words import Kind, Word, literal
from pzxsum.formats.clock import timed
from pzxsum.formats.limits import Allowance, require_within

CONTROL_OPERATIONS = (qk.IfElseOp, qk.SwitchCaseOp, qk.ForLoopOp, qk.WhileLoopOp, qk.Store)

_Bits: TypeAlias = Mapping[Any, int]
_Expand: TypeAlias = Callable[[Any], list[Gate]]

_SYMBOLS = {
    "BIT_NOT": "~",
    "LOGIC_NOT": "!",
    "NEGATE": "-",
    "BIT_AND": "&",
    "BIT_OR": "|",
    "BIT_XOR": "^",
    "LOGIC_AND": "&&",
    "LOGIC_OR": "||",
    "EQUAL": "==",
    "NOT_EQUAL": "!=",
    "LESS": "<",
    "LESS_EQUAL": "<=",
    "GREATER": ">",
    "GREATER_EQUAL": ">=",
    "SHIFT_LEFT": "<<",
    "SHIFT_RIGHT": ">>",
    "ADD": "+",
    "SUB": "-",
    "MUL": "*",
    "DIV": "/",
}
# By name, as here and below, because older versions of Qiskit lack some of the classes.
_KINDS = {"Bool": Kind.BOOL, "Uint": Kind.UINT}
_OPERANDS = {
    "Unary": ("operand",),
    "Cast": ("operand",),
    "Binary": ("left", "right"),
    "Index": ("target", "index"),
}


def _type_name(node: Any) -> str:
    return str(node.type.kind.__name__)


class ControlFlow:
    """Translates the classical part of one circuit. `bits` always numbers those of the enclosing block."""

    def __init__(self, qc: Any, allowance: Allowance) -> None:
        self.memory = Memory(allowance)
        self._allowance = allowance
        self._inputs = {*qc.iter_input_vars(), *qc.iter_captured_vars()}
        self._variables: dict[Any, Place] = {}
        self._counters: dict[Any, Value] = {}

    def gates(self, operation: Any, bits: _Bits, expand: _Expand) -> list[Gate]:
        """The gates of one of `CONTROL_OPERATIONS`, given a way to expand its blocks."""
        if isinstance(operation, qk.ForLoopOp):
            return self._loop(*operation.params, expand=expand)
        if isinstance(operation, qk.WhileLoopOp):
            raise UnsupportedError("A while_loop is not supported. Unroll it, or use for_loop with if_test.")
        calculator = Calculator(self._allowance)
        if isinstance(operation, qk.Store):
            return self._store(calculator, operation.lvalue, operation.rvalue, bits)
        if isinstance(operation, qk.SwitchCaseOp):
            return self._switch(calculator, operation, bits, expand)
        test = self._test(calculator, operation.condition, bits)
        return choose(calculator, test, *([] if body is None else expand(body) for body in operation.params))

    def conditioned(self, condition: Any, bits: _Bits, gates: list[Gate]) -> list[Gate]:
        calculator = Calculator(self._allowance)
        return choose(calculator, self._test(calculator, condition, bits), gates, [])

    def _test(self, calculator: Calculator, condition: Any, bits: _Bits) -> Signal:
        if isinstance(condition, tuple):
            word = self.memory.read(calculator, _place_of_bits(condition[0], bits))
            return calculator.compare("==", word, literal(int(condition[1])))
        return calculator.truth(self._value(calculator, condition, bits))

    def _switch(self, calculator: Calculator, operation: Any, bits: _Bits, expand: _Expand) -> list[Gate]:
        target = integer(self._value(calculator, expr.lift(operation.target), bits), "The target of a switch")
        cases, default = [], []
        for labels, body in operation.cases_specifier():
            if any(label is qk.CASE_DEFAULT for label in labels):
                default = expand(body)
                continue
            cases.append((calculator.is_among(target, [*map(int, labels)]), expand(body)))
        return switch(calculator, cases, default)

    def _loop(self, values: Any, counter: Any, body: Any, *, expand: _Expand) -> list[Gate]:
        self._allowance.require(len(values) * (1 + len(body.data)))
        self._allowance.spend(len(values))
        is_variable = isinstance(counter, expr.Var)
        is_parameter = counter is not None and not is_variable and counter in body.parameters
        gates = []
        for value in timed(values):
            if is_variable:
                self._counters[counter] = self._constant(counter, value)
            gates += expand(body.assign_parameters({counter: value}) if is_parameter else body)
        self._counters.pop(counter, None)
        return gates

    def _store(self, calculator: Calculator, target: Any, source: Any, bits: _Bits) -> list[Gate]:
        if _type_name(target) not in _KINDS:
            return []  # Such a variable can only time a delay: reading it in a test is refused.
        value = self._value(calculator, source, bits)
        if isinstance(target, expr.Var):
            return self.memory.store(calculator, self._place(target, bits), value)
        place = self._place(target.target, bits)
        index = integer(self._value(calculator, target.index, bits), "An index")
        return self.memory.store(calculator, place, self.memory.with_element(calculator, place, index, value))

    def _place(self, variable: Any, bits: _Bits) -> Place:
        if not variable.standalone:
            return _place_of_bits(variable.var, bits)
        if variable in self._inputs:
            raise UnsupportedError(
                f"The run-time input {variable.name!r} is not supported. Give it a value with add_var."
            )
        if variable in self._counters:
            raise UnsupportedError(
                f"A store to the loop variable {variable.name!r} is not supported. Copy it."
            )
        if _type_name(variable) not in _KINDS:
            raise UnsupportedError(
                f"A test of the {_type_name(variable)} variable {variable.name!r} is not supported. "
                "Use a Bool or a Uint."
            )
        if variable not in self._variables:
            kind, width = _KINDS[_type_name(variable)], getattr(variable.type, "width", 1)
            self._variables[variable] = self.memory.variable(variable.name, kind, width)
        return self._variables[variable]

    def _width(self, node: Any) -> int:
        width: int = getattr(node.type, "width", 1)
        require_within(self._allowance.limits, "qubits", width)
        return width

    def _constant(self, node: Any, number: Any) -> Value:
        if _type_name(node) == "Float":
            return {float(number): TRUE}
        return Word(_KINDS[_type_name(node)], row_of(int(number), self._width(node)))

    def _value(self, calculator: Calculator, root: Any, bits: _Bits) -> Value:
        """Without recursion, because the parity of many bits is a tree as deep as they are many."""
        nodes, waiting = [], [root]
        while waiting:
            nodes.append(node := waiting.pop())
            waiting += [getattr(node, field) for field in _OPERANDS.get(type(node).__name__, ())]
        calculator.charge(len(nodes))
        stack: list[Value] = []
        for node in reversed(nodes):
            first = len(stack) - len(_OPERANDS.get(type(node).__name__, ()))
            stack[first:] = [self._result(calculator, node, stack[first:], bits)]
        return stack[0]

    def _result(self, calculator: Calculator, node: Any, operands: list[Value], bits: _Bits) -> Value:
        form, type_name = type(node).__name__, _type_name(node)
        if type_name not in (*_KINDS, "Float"):
            raise UnsupportedError(f"A {type_name} in a classical expression is not supported. Use a number.")
        if form == "Var":
            if node in self._counters:
                return self._counters[node]
            return self.memory.read(calculator, self._place(node, bits))
        if form == "Value":
            return self._constant(node, node.value)
        if form == "Index":
            return calculator.element(
                integer(operands[0], "What is indexed"), integer(operands[1], "An index")
            )
        if form == "Cast":
            if type_name == "Float":
                return table_of(calculator, operands[0])
            return calculator.cast(operands[0], _KINDS[type_name], self._width(node))
        if form not in ("Unary", "Binary") or node.op.name not in _SYMBOLS:
            raise UnsupportedError(f"The classical expression {node} is not supported. Use other operators.")
        symbol = _SYMBOLS[node.op.name]
        return (
            calculator.unary(symbol, *operands) if form == "Unary" else calculator.binary(symbol, *operands)
        )


def _place_of_bits(stored: Any, bits: _Bits) -> Place:
    is_single = isinstance(stored, qk.Clbit)
    try:
        numbers = [bits[bit] for bit in ([stored] if is_single else stored)]
    except KeyError:
        raise InputError(f"{stored} is used in a circuit or block that lacks it. Add it there.") from None
    return Place(Kind.BOOL if is_single else Kind.UINT, numbers)
