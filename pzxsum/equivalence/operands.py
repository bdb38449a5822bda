"""Two sources on the same wires: layouts applied, the narrower one padded, and the ancillas named."""

import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from pzxsum.conversion.loaded import Layout
from pzxsum.conversion.lowering import lower
from pzxsum.conversion.parameters import Parameters
from pzxsum.conversion.program import Program, relabelled
from pzxsum.errors import InputError
from pzxsum.pathsum import PathSum, assemble
from pzxsum.sources import Source, resolve

Operand: TypeAlias = Program | PathSum


@dataclass(frozen=True)
class Operands:
    """Inputs from `width` on are a transpiler's padding: ancillas that the caller never sees."""

    a: Operand
    b: Operand
    ancillas: frozenset[int]
    width: int

    @property
    def free(self) -> list[int]:
        return [wire for wire in range(len(self.a.inputs)) if wire not in self.ancillas]

    @property
    def visible_outputs(self) -> int:
        return len(self.a.outputs) - (len(self.a.inputs) - self.width)

    def permuted(self, permutation: Sequence[int]) -> "Operands":
        """With output `permutation[i]` of b in place i."""
        b = self.b
        order = [*permutation, *range(len(permutation), len(b.outputs))]
        if isinstance(b, Program):
            return replace(self, b=replace(b, outputs=tuple([b.outputs[i] for i in order])))
        return replace(
            self, b=assemble(b.scalar, b.variables, b.phase, [b.outputs[i] for i in order], b.inputs)
        )


def is_unitary(operand: Operand) -> bool:
    """Whether it is a circuit in which no qubit comes or goes. Input i of such a circuit is on wire i."""
    return isinstance(operand, Program) and operand.wire_count == len(operand.inputs) == len(operand.outputs)


@dataclass(frozen=True)
class _Side:
    operand: Operand
    declared: Sequence[int] = ()
    padding: int = 0

    @property
    def inputs(self) -> int:
        return len(self.operand.inputs) - self.padding

    @property
    def outputs(self) -> int:
        return len(self.operand.outputs) - self.padding

    def widened(self, width: int, padding: int) -> Operand:
        """With idle wires after its own up to `width`, and after its padding up to `padding`."""
        operand, before, after = self.operand, width - self.inputs, padding - self.padding
        if isinstance(operand, PathSum):
            return operand.tensor(PathSum.identity(before + after)) if before + after else operand
        new = range(operand.wire_count, operand.wire_count + before + after)
        inputs, outputs = (
            (*wires[:own], *new[:before], *wires[own:], *new[before:])
            for wires, own in ((operand.inputs, self.inputs), (operand.outputs, self.outputs))
        )
        program = replace(operand, wire_count=new.stop, inputs=inputs, outputs=outputs)
        wires = tuple(range(new.stop))
        if inputs == wires or not is_unitary(program):
            return program
        name = dict(zip(inputs, wires, strict=True))
        operations = relabelled(program.operations, name)
        return replace(
            program, operations=operations, inputs=wires, outputs=tuple([name[w] for w in outputs])
        )


def _laid_out(program: Program, layout: Layout) -> _Side:
    qubits = len(layout.routing)
    if not qubits == len(program.inputs) == len(program.outputs):
        raise InputError(
            f"The layout is for {qubits} qubits, which the circuit no longer has. Set it to None."
        )
    order = [*layout.initial, *sorted(set(range(qubits)).difference(layout.initial))]
    inputs = tuple([program.inputs[qubit] for qubit in order])
    outputs = tuple([program.outputs[layout.routing[qubit]] for qubit in order])
    return _Side(replace(program, inputs=inputs, outputs=outputs), padding=qubits - len(layout.initial))


def _read(source: Source, parameters: Parameters) -> _Side:
    resolved = resolve(source, parameters)
    if isinstance(resolved, PathSum):
        return _Side(resolved)
    # Cancelling one circuit against the other relies on their gates coming in much the same order.
    program = lower(resolved, parameters, in_order=True).linear_map()
    layout = getattr(resolved, "layout", None)
    if layout is not None:
        return _laid_out(program, layout)
    # A qubit that the circuit itself initialises is no input, and later inputs move up.
    declared = set(getattr(resolved, "ancillas", ()))
    return _Side(program, [i for i, wire in enumerate(program.inputs) if wire in declared])


def _checked_ancillas(ancillas: Iterable[int], width: int) -> set[int]:
    if not isinstance(ancillas, Iterable) or isinstance(ancillas, str | bytes):
        raise InputError(f"ancillas is {ancillas!r}. Give a list of qubit numbers, such as [3, 4].")
    checked = set[int]()
    for qubit in ancillas:
        if not isinstance(qubit, numbers.Integral) or isinstance(qubit, bool) or not 0 <= int(qubit) < width:
            raise InputError(f"The ancilla {qubit!r} is not a qubit. Give numbers from 0 to {width - 1}.")
        checked.add(int(qubit))
    return checked


def aligned(a: Source, b: Source, ancillas: Iterable[int] | None, parameters: Parameters) -> Operands:
    first, second = _read(a, parameters), _read(b, parameters)
    narrow, width = sorted((first.inputs, second.inputs))
    zeros = _checked_ancillas([*first.declared, *second.declared] if ancillas is None else ancillas, width)
    if first.inputs - first.outputs != second.inputs - second.outputs:
        raise InputError(
            f"a has {first.inputs} inputs and {first.outputs} outputs, but b has {second.inputs} and "
            f"{second.outputs}. Compare maps of the same shape."
        )
    if not zeros.issuperset(range(narrow, width)):
        raise InputError(
            f"a has {first.inputs} qubits and b has {second.inputs}. If the extra ones start and end in 0, "
            f"pass ancillas=range({narrow}, {width})."
        )
    padding = max(first.padding, second.padding)
    zeros.update(range(width, width + padding))
    return Operands(first.widened(width, padding), second.widened(width, padding), frozenset(zeros), width)
