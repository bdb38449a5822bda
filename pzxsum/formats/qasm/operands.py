"""The qubits and bits that a statement names: registers, elements, slices and sets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias, cast

from pzxsum.errors import InputError
from pzxsum.formats.files import shown
from pzxsum.formats.qasm.expressions import Bindings, Expression, parse_expression
from pzxsum.formats.qasm.scope import Registers, Scope, Wires
from pzxsum.formats.qasm.tokens import Tokens


@dataclass(frozen=True, slots=True)
class Operand:
    """Gives wires for the current bindings. `length` counts the terms that this takes to work out."""

    wires: Callable[[Bindings], Wires]
    length: int = 1
    name_in_gate: str = ""


@dataclass(frozen=True, slots=True)
class Span:
    """`first:last` or `first:step:last`, with the last value included. Any part may be missing."""

    first: Expression | None
    step: Expression | None
    last: Expression | None

    @property
    def parts(self) -> list[Expression]:
        return [part for part in (self.first, self.step, self.last) if part is not None]

    def values(self, bindings: Bindings, size: int | None = None) -> range:
        """The values in a loop, or with a `size` the positions in a register."""
        first, step, last = (
            None if part is None else part.integer(bindings, "Each part of a range")
            for part in (self.first, self.step, self.last)
        )
        if step == 0:
            raise InputError("The step of a range is 0. Give another step.")
        step = step or 1
        if size is not None:
            ends = (0, size - 1) if step > 0 else (size - 1, 0)
            first = ends[0] if first is None else _position(first, size, counts_back=True)
            last = ends[1] if last is None else _position(last, size, counts_back=True)
        if first is None or last is None:
            raise InputError("The range of a loop lacks an end. Give both, as in [0:3].")
        return range(first, last + (1 if step > 0 else -1), step)


Selection: TypeAlias = Expression | Span | list[Expression]


def _position(index: int, size: int, counts_back: bool) -> int:
    if not (-size if counts_back else 0) <= index < size:
        raise InputError(
            f"The index {shown(index)[1:-1]} is outside a register of size {size}. Indices count from 0."
        )
    return index % size


def terms(selection: Selection) -> list[Expression]:
    if isinstance(selection, Expression):
        return [selection]
    return selection.parts if isinstance(selection, Span) else selection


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


def selected(register: Sequence[int], selection: Selection, bindings: Bindings, counts_back: bool) -> Wires:
    def element(index: Expression) -> int:
        return register[_position(index.integer(bindings, "An index"), len(register), counts_back)]

    if isinstance(selection, Expression):
        return element(selection)
    if isinstance(selection, list):
        return [element(index) for index in selection]
    span = selection.values(bindings, len(register))
    if not span:
        raise InputError("A slice of a register is empty. Its range includes both ends, as in q[0:2].")
    return register[span.start : span.stop if span.stop >= 0 else None : span.step]


def as_register(wires: Wires) -> Sequence[int]:
    return (wires,) if isinstance(wires, int) else wires


def rounds(operands: Sequence[Wires]) -> int:
    """How often a gate is applied: once for each place in its registers, which must be equally long."""
    sizes = {len(wires) for wires in operands if not isinstance(wires, int)}
    if len(sizes) > 1:
        raise InputError(f"The registers have different sizes, {sorted(sizes)}. Index them one by one.")
    return sizes.pop() if sizes else 1
