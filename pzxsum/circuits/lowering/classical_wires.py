"""Classical bits as wires of a program. Each step of a formula is computed onto a helper wire.

Such a wire never changes once it has its value, so bits may share one, and nothing is uncomputed.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias, cast

from pyzx.circuit import Circuit

from pzxsum.circuits.classical.formulas import FALSE, TRUE, Bit, Formula, Logic, Signal, VariableBit
from pzxsum.circuits.lowering.unitary_gates import UnitaryLowering
from pzxsum.circuits.parameters import Parameters
from pzxsum.circuits.program import CX, X
from pzxsum.errors import InputError

# A string is the name of a bit whose register the circuit does not declare.
BitKey: TypeAlias = Bit | str


class ClassicalWires(UnitaryLowering):
    def __init__(self, circuit: Circuit, parameters: Parameters) -> None:
        super().__init__(circuit, parameters)
        self.bit_wires: dict[BitKey, int] = {}
        self._constants: dict[int, Signal] = {}  # The wires whose value is known.
        self._variable_constants: dict[Signal, int] = {}  # One wire for each value serves all variables.

    def _constant_wire(self, bit: BitKey, value: Signal) -> int:
        is_variable = isinstance(bit, VariableBit)
        if is_variable and value in self._variable_constants:
            return self._variable_constants[value]
        wire = self.new_wire()
        self._constants[wire] = value
        if value:
            self.operations.append((X, wire, 0))
        if is_variable:
            self._variable_constants[value] = wire
        return wire

    def bit_wire(self, bit: BitKey) -> int:
        if isinstance(bit, int) and bit < 0:
            raise InputError(f"The classical bit {bit} is negative. Number bits from 0.")
        if bit not in self.bit_wires:
            self.bit_wires[bit] = self._constant_wire(bit, FALSE)
        return self.bit_wires[bit]

    def varying_bits(self) -> dict[int | str, int]:
        """The wires of the bits that are not constants, nor part of a variable."""
        return {
            bit: wire
            for bit, wire in self.bit_wires.items()
            if wire not in self._constants and not isinstance(bit, VariableBit)
        }

    def _signals(self, logic: Logic, bits: Iterable[BitKey]) -> list[Signal]:
        """The bits as signals of a logic whose own bits are wires."""
        wires = [self.bit_wire(bit) for bit in bits]
        read = set(wires)
        for qubit in [qubit for qubit, wire in self.measured.items() if wire in read]:
            self.reopen(qubit)  # Its measurement is no longer a final one, which some calls ignore.
        return [self._constants[wire] if wire in self._constants else logic.bit(wire) for wire in wires]

    def _flip_if_all(self, signals: Sequence[Signal], wires: Sequence[int], target: int) -> None:
        values = {wires[signal >> 1]: 1 - signal % 2 for signal in signals}
        if len(values) == len(set(signals)):  # Or else one wire must be both 0 and 1.
            self.negate_zeros(list(values), list(values.values()))
            self.x_phase(tuple(values), target)
            self.negate_zeros(list(values), list(values.values()))

    def _computed(self, formula: Formula) -> list[int]:
        """The wire of each node of a formula over wires. The enclosing condition plays no part."""
        outer, self.controls = self.controls, ()
        wires = [-1, *cast("tuple[int, ...]", formula.bits)]
        for operator, operands in formula.steps:
            wires.append(target := self.new_wire())
            if operator == "and":
                self._flip_if_all(operands, wires, target)
            else:
                self.operations += [(CX, wires[signal >> 1], target) for signal in operands]
        self.controls = outer
        return wires

    def flag(self, test: Formula, bits: Iterable[BitKey]) -> int:
        """A new wire that is 1 where the enclosing condition holds, and the test does on these bits."""
        logic = Logic()
        holds = logic.all([*test.applied(logic, self._signals(logic, bits)), *map(logic.bit, self.controls)])
        formula = logic.formula([holds])
        wires = self._computed(formula)
        node, is_negated = divmod(formula.results[0], 2)
        # A flag changes between the branches, so it cannot be the wire of a bit.
        flag = wires[node] if formula.steps else self._copy(wires[node] if node else None)
        if is_negated:
            self.operations.append((X, flag, 0))
        return flag

    def _copy(self, wire: int | None) -> int:
        copy = self.new_wire()
        if wire is not None:
            self.operations.append((CX, wire, copy))
        return copy

    def store(self, targets: Sequence[Bit], formula: Formula) -> None:
        logic = Logic()
        values = formula.applied(logic, self._signals(logic, formula.bits))
        if self.controls:
            flag, kept = logic.all(map(logic.bit, self.controls)), self._signals(logic, targets)
            values = [logic.select(flag, new, old) for new, old in zip(values, kept, strict=True)]
        on_wires = logic.formula(values)
        wires = self._computed(on_wires)
        for target, signal in zip(targets, on_wires.results, strict=True):
            if signal <= TRUE:
                self.bit_wires[target] = self._constant_wire(target, signal)
                continue
            wire = wires[signal >> 1]
            if signal & 1 or wire in self.controls:
                wire = self._copy(wire)
                self.operations += [(X, wire, 0)] * (signal & 1)
            self.bit_wires[target] = wire
