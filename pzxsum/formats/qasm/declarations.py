"""The statements that give names a meaning: registers, aliases, constants, inputs and gate definitions."""

from fractions import Fraction

from pzxsum.errors import InputError
from pzxsum.formats.angles.expressions import parse_expression
from pzxsum.formats.angles.symbols import Value, as_phase, as_real
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.files import shown
from pzxsum.formats.limits import require_within, surcharge
from pzxsum.formats.qasm.operand_parser import parse_operand, parse_size
from pzxsum.formats.qasm.operands import as_register
from pzxsum.formats.qasm.parser import Parser, number_type
from pzxsum.formats.qasm.scope import Scope
from pzxsum.formats.qasm.statements import Definition, Statement

_KEYWORDS_OF_BOTH_VERSIONS = frozenset(
    {"OPENQASM", "include", "qreg", "creg", "gate", "opaque", "barrier", "measure", "reset", "if"}
)


def declare(keyword: str, tokens: Tokens, scope: Scope) -> Statement | None:
    """Reads the declaration after a keyword. Returns the statement that sets a new register, if any."""
    if keyword in ("gate", "opaque"):
        _gate(tokens, scope, is_opaque=keyword == "opaque")
    elif keyword == "const":
        _constant(tokens, scope)
    elif keyword == "input":
        _input(tokens, scope)
    elif keyword == "let":
        _alias(tokens, scope)
    elif keyword in ("duration", "stretch"):
        tokens.skip_duration(";")
    elif keyword == "output" and not tokens.take("bit"):
        raise InputError("An output that is not a bit register is not supported. Remove it.")
    else:
        return _register(keyword, tokens, scope)
    return None


def _register(keyword: str, tokens: Tokens, scope: Scope) -> Statement | None:
    registers = scope.qubits if keyword in ("qreg", "qubit") else scope.bits
    size = None if keyword.endswith("reg") else parse_size(tokens, scope)
    name = tokens.name("the name of a register")
    if keyword.endswith("reg"):
        size = parse_size(tokens, scope)
    wires = scope.declare_register(registers, name, size)
    if registers is scope.bits and tokens.take("="):
        from pzxsum.formats.qasm.classical.assignments import parse_initial_value

        return parse_initial_value(tokens, scope, wires)
    tokens.expect(";")
    return None


def _alias(tokens: Tokens, scope: Scope) -> None:
    name = tokens.name("the name of an alias")
    tokens.expect("=")
    registers = scope.bits if tokens.word in scope.bits.named else scope.qubits
    wires = parse_operand(tokens, scope, registers).wires({})
    if not isinstance(wires, int) or tokens.word == "++":
        joined = list(as_register(wires))
        while tokens.take("++") and len(joined) <= registers.count:
            joined += as_register(parse_operand(tokens, scope, registers).wires({}))
        scope.allowance.spend(surcharge(len(joined)))
        if len(set(joined)) < len(joined):
            raise InputError(f"The alias {shown(name)} holds the same wire twice. Name each one once.")
        wires = joined
    tokens.expect(";")
    scope.declare_alias(registers, name, wires)


def _constant(tokens: Tokens, scope: Scope) -> None:
    kind = tokens.name("a type")
    if kind == "duration":
        tokens.skip_duration(";")
        return
    width = number_type(tokens, scope, kind)
    name = tokens.name("the name of a constant")
    tokens.expect("=")
    expression = parse_expression(tokens, scope, is_index=kind.endswith("int"))
    tokens.expect(";")
    value: Value
    if kind.endswith("int"):
        value = expression.integer({}, "An integer constant")
        length = max(value, ~value).bit_length() + (kind == "int")
        fits = (width is None or length <= width) and (kind == "int" or value >= 0)
    else:
        value = as_real(expression.value({}))
        fits = kind == "float" or (isinstance(phase := as_phase(value), Fraction) and 0 <= phase < 2)
    if not fits:
        raise InputError(f"The constant {shown(name)} would wrap around in its type. Use plain int or float.")
    scope.declare_constant(name, value)


def _input(tokens: Tokens, scope: Scope) -> None:
    """As in Qiskit, the value is used as it is given: no width rounds it, and an angle does not wrap."""
    kind = tokens.name("a type")
    if kind not in ("float", "angle"):
        raise InputError(f"An input of type {shown(kind)} is not supported. Use float, or declare it const.")
    parse_size(tokens, scope)
    scope.declare_input(tokens.name("the name of an input"))
    tokens.expect(";")


def _gate(tokens: Tokens, scope: Scope, is_opaque: bool) -> None:
    name = tokens.name("the name of a gate")
    if name in _KEYWORDS_OF_BOTH_VERSIONS:
        raise InputError(f"{name!r} is a keyword. Give the gate another name.")
    parameters = []
    if tokens.take("("):
        parameters = tokens.listed(lambda: tokens.name("the name of a parameter"), ")")
        tokens.next()
    qubits = tokens.listed(lambda: tokens.name("the name of a qubit"), ";" if is_opaque else "{")
    if len({*parameters, *qubits}) < len(parameters) + len(qubits):
        raise InputError(f"The gate {shown(name)} needs a distinct name for each argument.")
    if is_opaque:
        tokens.next()
        known = scope.dialect.opaque(name, len(parameters), len(qubits))
        scope.declare_gate(name, known or Definition(name, parameters, qubits, None, 1))
        return
    parser = Parser(tokens, scope)
    scope.gate_qubits, scope.used_variables = set(qubits), set()
    with scope.with_variables(parameters):
        body = parser.block()
    scope.gate_qubits = None
    require_within(scope.limits, "nesting", parser.deepest_call + 1)
    definition = Definition(name, parameters, qubits, body, parser.deepest_call + 1)
    definition.unused = {
        place for place, parameter in enumerate(parameters) if parameter not in scope.used_variables
    }
    definition.resets = parser.has_reset
    scope.declare_gate(name, definition)
