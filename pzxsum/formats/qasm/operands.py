"""The qubits and bits that a statement names: registers, elements, slices and sets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from pzxsum.errors import InputError
from pzxsum.formats.angles.expressions import Bindings, Expression
from pzxsum.formats.files import shown

# One qubit or bit, or a register of them.
Wires: TypeAlias = int | Sequence[int]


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
