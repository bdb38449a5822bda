"""Two sources on the same wires: layouts applied, the narrower one padded, and the ancillas named."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from pzxsum.algebra.numbers.rounding import NO_ERROR, power_of_two
from pzxsum.algebra.scalar import as_stored, log2_error
from pzxsum.arguments import checked_list, is_whole
from pzxsum.budget import Budget
from pzxsum.circuits.loaded import Layout
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.circuits.operations import relabelled
from pzxsum.circuits.parameters import Parameters
from pzxsum.circuits.program import Program
from pzxsum.equivalence.problem.measurements import Readout
from pzxsum.errors import InputError
from pzxsum.pathsum import PathSum, assemble
from pzxsum.sources import Source, resolve

Operand: TypeAlias = Program | PathSum

_ANGLE_ROUNDING = 1e-15  # A unit in the last place of an angle of up to 2π.


@dataclass(frozen=True)
class Operands:
    """Inputs from `width` on are a transpiler's padding: ancillas that the caller never sees.

    Each float stands in a and b as the exact number that it is. `blur` is None if there is none, and else
    how far the rounding that made the floats may have moved the two.
    """

    a: Operand
    b: Operand
    ancillas: frozenset[int]
    width: int
    blur: float | None
    readouts: tuple[Readout, Readout]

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
    blur: float | None = None
    readout: Readout = field(default_factory=dict)

    @property
    def inputs(self) -> int:
        return len(self.operand.inputs) - self.padding

    @property
    def outputs(self) -> int:
        return len(self.operand.outputs) - self.padding

    def widened_readout(self, width: int) -> Readout:
        return {bit: i if i < self.outputs else i + width - self.inputs for bit, i in self.readout.items()}

    def widened(self, width: int, padding: int) -> Operand:
        """With idle wires after its own up to `width`, and after its padding up to `padding`."""
        operand, before, after = self.operand, width - self.inputs, padding - self.padding
        if isinstance(operand, PathSum):
            return operand.tensor(PathSum.identity(before + after)) if before + after else operand
        if not before + after and operand.inputs == tuple(range(operand.wire_count)):
            return operand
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


def _laid_out(program: Program, layout: Layout) -> Program:
    qubits = len(layout.routing)
    if not qubits == len(program.inputs) == len(program.outputs):
        raise InputError(
            f"The layout is for {qubits} qubits, which the circuit no longer has. Set it to None."
        )
    order = [*layout.initial, *sorted(set(range(qubits)).difference(layout.initial))]
    inputs = tuple([program.inputs[qubit] for qubit in order])
    outputs = tuple([program.outputs[layout.routing[qubit]] for qubit in order])
    return replace(program, inputs=inputs, outputs=outputs)


def _sum_side(ps: PathSum) -> _Side:
    if ps.scalar.is_exact:
        return _Side(ps)
    error = log2_error(ps.scalar)
    blur = _ANGLE_ROUNDING * (ps.phase.non_clifford_count() + 1)
    blur += 0 if error == NO_ERROR else 2 * power_of_two(error - ps.scalar.log2_abs)
    return _Side(assemble(as_stored(ps.scalar), ps.variables, ps.phase, ps.outputs, ps.inputs), blur=blur)


def _read(source: Source, parameters: Parameters, budget: Budget) -> _Side:
    resolved = resolve(source, parameters, budget)
    if isinstance(resolved, PathSum):
        return _sum_side(resolved)
    lowered = lower(resolved, parameters, budget)
    program, layout = lowered.linear_map(), getattr(resolved, "layout", None)
    blur = None
    if not program.scalar.is_exact:
        program = replace(program, scalar=lowered.stored_scalar)
        blur = _ANGLE_ROUNDING * (program.operations.non_clifford_count() + 1)
    # A qubit that the circuit itself initialises is no input, and later inputs move up.
    ancillas = set(getattr(resolved, "ancillas", ()))
    declared = [i for i, wire in enumerate(program.inputs) if wire in ancillas and layout is None]
    if layout is not None:
        program = _laid_out(program, layout)
    place = {wire: i for i, wire in enumerate(program.outputs)}
    readout = {bit: place[wire] for bit, wire in lowered.measured_bits.items()}
    return _Side(program, declared, len(layout.routing) - len(layout.initial) if layout else 0, blur, readout)


def _checked_ancillas(ancillas: Iterable[int], width: int) -> set[int]:
    listed = checked_list("ancillas", ancillas, "a list of qubit numbers, such as [3, 4]")
    for qubit in listed:
        if not is_whole(qubit) or not 0 <= qubit < width:
            raise InputError(f"The ancilla {qubit!r} is not a qubit. Give numbers from 0 to {width - 1}.")
    return set(map(int, listed))


def aligned(
    a: Source, b: Source, ancillas: Iterable[int] | None, parameters: Parameters, budget: Budget
) -> Operands:
    sides = first, second = _read(a, parameters, budget), _read(b, parameters, budget)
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
    blurs = [side.blur for side in sides if side.blur is not None]
    return Operands(
        first.widened(width, padding),
        second.widened(width, padding),
        frozenset(zeros),
        width,
        sum(blurs) if blurs else None,
        (first.widened_readout(width), second.widened_readout(width)),
    )
