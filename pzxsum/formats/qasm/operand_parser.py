"""The grammar of operands, and of the indices, ranges and sizes in square brackets."""

from typing import cast

from pzxsum.errors import InputError
from pzxsum.formats.angles.expressions import Expression, parse_expression
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.files import shown
from pzxsum.formats.qasm.operands import Operand, Selection, Span, selected, terms
from pzxsum.formats.qasm.scope import Registers, Scope


def parse_selection(tokens: Tokens, scope: Scope, *, is_index: bool = True) -> Selection:
    """Reads an index, a range, or a set in braces."""

    def index() -> Expression:
        return parse_expression(tokens, scope, is_index=is_index)

    def part() -> Expression | None:
        return None if tokens.word in (":", "]") else index()

    if tokens.take("{"):
        members = tokens.listed(index, "}")
        tokens.next()
        return members
    first = None if tokens.word == ":" else index()
    if first is not None and tokens.word != ":":
        return first
    tokens.next()
    second = part()
    return Span(first, second, part()) if tokens.take(":") else Span(first, None, second)


def parse_size(tokens: Tokens, scope: Scope) -> int | None:
    """Reads a size in square brackets, if there are any."""
    if not tokens.take("["):
        return None
    size = parse_expression(tokens, scope, is_index=True).constant
    if not isinstance(size, int):
        raise InputError("A size must be a constant integer.")
    tokens.expect("]")
    return size


def parse_operand(tokens: Tokens, scope: Scope, registers: Registers) -> Operand:
    """Reads one operand. Inside a gate's definition, that is one of the gate's own qubits."""
    if tokens.kind == "physical" and registers is scope.qubits and scope.gate_qubits is None:
        # Twenty digits are past any limit, and int() refuses thousands.
        qubit = scope.physical_qubit(int(tokens.next()[1:].lstrip("0")[:20] or 0))
        return Operand(lambda _: qubit)
    name = tokens.name(f"a {registers.noun} register")
    if scope.gate_qubits is not None:
        if name not in scope.gate_qubits or tokens.word == "[":
            raise InputError(f"A gate can act only on its own qubits, with no index. Check {shown(name)}.")
        return Operand(lambda bindings: cast(int, bindings[name]), name_in_gate=name)
    register = registers.lookup(name)
    if not tokens.take("["):
        return Operand(lambda _: register)
    if isinstance(register, int):
        raise InputError(f"{shown(name)} is a single wire, not a register. Remove the index.")
    selection = parse_selection(tokens, scope)
    tokens.expect("]")
    return Operand(
        lambda bindings: selected(register, selection, bindings, scope.version == 3),
        sum(term.length for term in terms(selection)),
    )
