"""A circuit as a program: ancillas, post-selection and conditions, with measurements deferred.

A measured wire is never touched again: a later gate on that qubit acts on a copy. So the squared
amplitudes over all wires are the joint distribution of the classical bits and the qubits.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from pyzx.circuit import Circuit
from pyzx.circuit import gates as zx

from pzxsum.algebra.scalar import Scalar, from_polar, inexact
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.circuits.classical.formulas import FALSE, Formula, conjunction
from pzxsum.circuits.classical.gates import HiddenMeasurement, IfElse, Store
from pzxsum.circuits.gates import Conditioned
from pzxsum.circuits.lowering.classical_wires import BitKey, ClassicalWires
from pzxsum.circuits.lowering.common_gates import GateReader
from pzxsum.circuits.lowering.malformed import naming_malformed_gates
from pzxsum.circuits.lowering.unitary_gates import UnitaryLowering
from pzxsum.circuits.operations import inverse
from pzxsum.circuits.parameters import Parameters
from pzxsum.circuits.program import CX, PROJECT, H, Program, preparation
from pzxsum.errors import InputError, UnsupportedError


@dataclass(frozen=True)
class Lowered:
    """A circuit's program, and what its measurements mean."""

    program: Program
    outcome_wires: tuple[int, ...]  # The wire that holds each position of an outcome.
    traced_wires: tuple[int, ...]  # Neither outputs nor post-selected: garbage, and classical bits.
    obstacle: str | None  # Names the first gate that keeps the circuit from being one linear map.
    is_isometry: bool
    stored_scalar: Scalar  # The program's scalar, before it is marked as inexact.
    measured_bits: Mapping[int | str, int]  # The wire of each bit that depends on a measurement.

    def linear_map(self) -> Program:
        if self.obstacle is not None:
            raise UnsupportedError(
                f"{self.obstacle}, so the circuit is not one linear map. "
                "Use sample, probability, expectation or simulate, or remove that gate."
            )
        return self.program


@cache
def gadgets_are_unitary() -> bool:
    """Before PyZX 0.10.8 a phase gadget is too small by √2 for each target after the first."""
    circuit = Circuit(2)
    circuit.add_gate(zx.PhaseGadget(1, 0, 1))
    return circuit.to_graph().scalar.power2 == 1


class _Lowering(ClassicalWires):
    def __init__(self, circuit: Circuit, parameters: Parameters) -> None:
        super().__init__(circuit, parameters)
        self.labels = set(range(circuit.qubits))  # PyZX orders the outputs as it iterates such a set.
        self.projected: set[int] = set()
        self.sqrt2_power = 0
        self.measures = False

    def add_other(self, gate: Any) -> None:
        _NON_UNITARY.get(type(gate), UnitaryLowering.add_other)(self, gate)

    def add_parity_phase(self, gate: Any) -> None:
        UnitaryLowering.add_other(self, zx.ParityPhase(gate.phase, *gate.targets))
        if gate.as_gadget and not self.controls and not gadgets_are_unitary():
            for wire in [self.new_wire() for _ in gate.targets[1:]]:
                self.operations += [(H, wire, 0), (PROJECT, wire, 0)]
                self.projected.add(wire)

    def add_ancilla(self, gate: Any) -> None:
        self.require_unconditioned()
        if gate.label in self.labels:
            raise InputError(f"Qubit {gate.label} is already in use. Give the ancilla a new label.")
        self.labels.add(gate.label)
        wire = self.wires[gate.label] = self.new_wire()
        self.operations += preparation([wire], gate.state)
        self.sqrt2_power += 1

    def add_postselection(self, gate: Any) -> None:
        self.require_unconditioned()
        self.postselect(gate.label, gate.state)

    def postselect(self, qubit: int, state: str) -> None:
        wire = self.wire(qubit)
        self.operations += [*inverse(preparation([wire], state)), (PROJECT, wire, 0)]
        self.sqrt2_power += 1
        self.projected.add(wire)
        self.labels.remove(qubit)
        del self.wires[qubit]

    def require_unconditioned(self) -> None:
        if self.controls:
            raise UnsupportedError("A qubit cannot come or go under a condition. Move the gate out of it.")

    def bit_key(self, register: str, index: int) -> int | str:
        """The number of a classical bit, or its name if the circuit does not declare its register."""
        offset = 0
        for name, size in getattr(self.circuit, "classical_registers", ()):
            if name == register:
                return offset + index
            offset += size
        return index if register == "c" and not offset else f"{register}[{index}]"

    def add_measurement(self, gate: Any) -> None:
        self.measures = True
        bit = gate.result_bit
        if bit is None:
            register, bracket, index = (gate.result_symbol or f"m{gate.target}").partition("[")
            bit = self.bit_key(register, int(index[:-1])) if bracket and index[:-1].isdigit() else register
        if self.controls:
            self.copy_to_bit(gate.target, bit)
            return
        if gate.target not in self.measured:
            self.measured[gate.target] = self.wire(gate.target)
            del self.wires[gate.target]
        self.bit_wires[bit] = self.measured[gate.target]

    def add_hidden_measurement(self, gate: Any) -> None:
        self.obstruct(f"measures qubit {gate.target} into a variable")
        self.copy_to_bit(gate.target, gate.bit)

    def copy_to_bit(self, qubit: int, bit: BitKey) -> None:
        source, old, new = self.wire(qubit), self.bit_wire(bit), self.new_wire()
        if self.controls:  # Where the condition fails, the bit keeps its value.
            self.operations.append((CX, old, new))
            self.x_phase((old,), new)
        self.x_phase((source,), new)
        self.bit_wires[bit] = new

    def add_reset(self, gate: Any) -> None:
        self.obstruct(f"resets qubit {gate.target}")
        if self.controls:
            self.swap((), self.wire(gate.target), self.new_wire())
            return
        if self.measured.pop(gate.target, None) is None:
            self.distinct(gate.target)
        self.wires[gate.target] = self.new_wire()

    def add_discard(self, gate: Any) -> None:
        self.obstruct(f"discards the classical bit {gate.target}")
        self.require_unconditioned()
        self.store([gate.target], Formula((), (), (FALSE,)))

    def add_conditioned(self, gate: Any) -> None:
        self.obstruct("is classically controlled")
        bits: Sequence[BitKey]
        if type(gate) is zx.ConditionalGate:
            places = range(gate.register_size)
            bits = [self.bit_key(gate.condition_register, place) for place in places]
            test = conjunction(places, [gate.condition_value >> place & 1 for place in places])
            branches = [[gate.inner_gate], []]
        else:
            test, branches = gate.test, [gate.gates, gate.otherwise]
            bits = test.bits
        outer, flag = self.controls, self.flag(test, bits)
        for is_otherwise, branch in enumerate(branches):
            if branch and is_otherwise:
                self.x_phase((), flag)
            self.controls = (flag,)
            for inner in branch:
                self.add(inner)
            self.controls = outer

    def add_store(self, gate: Any) -> None:
        if not gate.touches_only_variables:
            self.obstruct("computes with classical bits")
        self.store(gate.targets, gate.formula)

    def apply_requested_postselection(self, outcomes: Sequence[int]) -> None:
        """What `Circuit.postselect_qubits` asked for."""
        qubits = [qubit for qubit in self.labels if qubit in self.measured]
        if self.obstacle is not None or len(qubits) != len(outcomes):
            raise UnsupportedError(
                "postselect_qubits() works only on final measurements, one for each qubit. Use PostSelect gates."
            )
        self.measures = False
        for qubit, outcome in zip(qubits, outcomes, strict=True):
            self.wires[qubit] = self.measured.pop(qubit)
            self.postselect(qubit, "1" if outcome else "0")

    def finish(self) -> Lowered:
        circuit = self.circuit
        if circuit._postselect_qubits:
            self.apply_requested_postselection(circuit._postselect_qubits)
        ends = self.measured | self.wires
        outputs = outcome_wires = tuple([ends[qubit] for qubit in self.labels])
        if self.measures:
            numbered = max((bit + 1 for bit in self.bit_wires if isinstance(bit, int)), default=0)
            named = sorted((bit for bit in self.bit_wires if isinstance(bit, str)), key=self.name_order)
            declared = range(max(numbered, 0 if named else circuit.bits))
            outcome_wires = tuple([self.bit_wire(bit) for bit in (*declared, *named)])
        starts_in_zero = circuit._initialize_qubits or [False] * circuit.qubits
        inputs = tuple(qubit for qubit in range(circuit.qubits) if not starts_in_zero[qubit])
        scalar = from_polar(self.sqrt2_power, self.constant)
        program = Program(
            self.wire_count, self.operations, inputs, outputs, scalar if self.is_exact else inexact(scalar)
        )
        traced = sorted(set(range(self.wire_count)).difference(outputs, self.projected))
        is_isometry = not (self.sqrt2_power or self.projected)
        measured_bits = self.varying_bits() if self.measures else {}
        return Lowered(
            program, outcome_wires, tuple(traced), self.obstacle, is_isometry, scalar, measured_bits
        )

    def name_order(self, bit: str) -> tuple[int, int, str]:
        """Undeclared registers come in order of first use, each with its bits in order."""
        registers = [name.partition("[")[0] for name in self.bit_wires if isinstance(name, str)]
        return registers.index(bit.partition("[")[0]), len(bit), bit


_NON_UNITARY: dict[type, Any] = {
    zx.PhaseGadget: _Lowering.add_parity_phase,
    zx.ParityPhase: _Lowering.add_parity_phase,
    zx.InitAncilla: _Lowering.add_ancilla,
    zx.PostSelect: _Lowering.add_postselection,
    zx.Measurement: _Lowering.add_measurement,
    zx.Reset: _Lowering.add_reset,
    zx.DiscardBit: _Lowering.add_discard,
    zx.ConditionalGate: _Lowering.add_conditioned,
    Conditioned: _Lowering.add_conditioned,
    IfElse: _Lowering.add_conditioned,
    HiddenMeasurement: _Lowering.add_hidden_measurement,
    Store: _Lowering.add_store,
}


def lower(circuit: Circuit, parameters: Parameters = None, budget: Budget = UNLIMITED) -> Lowered:
    lowering = _Lowering(circuit, parameters)
    with naming_malformed_gates(circuit):
        try:
            GateReader(lowering, budget).read(circuit.gates)
        except InputError as error:
            raise type(error)(f"{lowering.place()}: {error}") from None
        return lowering.finish()
