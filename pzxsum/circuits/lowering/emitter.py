"""Writing primitive operations: which wire a qubit is on, exact angles, and the enclosing condition."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from pyzx.circuit import Circuit
from pyzx.circuit import gates as zx

from pzxsum.algebra.angles import HALF_PI, PI, QUARTER_PI, TURN, Angle, is_exact_phase, to_angle
from pzxsum.circuits.operations import Operations, inverse
from pzxsum.circuits.parameters import Parameters, bound_phase, by_name
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, H, Operation, X, Z
from pzxsum.errors import InputError


class Emitter:
    def __init__(self, circuit: Circuit, parameters: Parameters) -> None:
        self.circuit, self.values = circuit, by_name(parameters)
        self.operations = Operations()
        self.wire_count = circuit.qubits
        self.wires = {qubit: qubit for qubit in range(circuit.qubits)}  # In use, and not just measured.
        self.measured: dict[int, int] = {}
        self.controls: tuple[int, ...] = ()  # The flag of the enclosing condition.
        self.constant: Angle = 0
        self.is_exact = True
        self.obstacle: str | None = None
        self.gate: zx.Gate | None = None
        self._angles: dict[tuple[int, int], Angle] = {}
        self._is_derived = False  # Phases computed from ones already read must not be read again.

    def place(self) -> str:
        position = next(i for i, gate in enumerate(self.circuit.gates) if gate is self.gate)
        return f"Gate {position} ({getattr(self.gate, 'name', type(self.gate).__name__)})"

    def obstruct(self, what: str) -> None:
        self.obstacle = self.obstacle or f"{self.place()} {what}"

    def new_wire(self) -> int:
        self.wire_count += 1
        return self.wire_count - 1

    def wire(self, qubit: int) -> int:
        return self.wires[qubit] if qubit in self.wires else self.reopen(qubit)

    def reopen(self, qubit: int) -> int:
        if qubit not in self.measured:
            raise InputError(f"Qubit {qubit!r} is not in the circuit at this point. Check the gate's qubits.")
        self.obstruct(f"acts on qubit {qubit} after a mid-circuit measurement")
        wire = self.wires[qubit] = self.new_wire()
        self.operations.append((CX, self.measured.pop(qubit), wire))
        return wire

    def distinct(self, *qubits: int) -> tuple[int, ...]:
        if len(set(qubits)) < len(qubits):
            raise InputError(f"The qubits {qubits} are not all different. Give each qubit once.")
        return tuple([self.wire(qubit) for qubit in qubits])

    def read(self, phase: Any) -> Fraction:
        if self._is_derived:
            return Fraction(phase)
        value = bound_phase(phase, self.values)
        self.is_exact &= is_exact_phase(value)
        return value

    def angle(self, phase: Any) -> Angle:
        if type(phase) is not Fraction or self._is_derived:
            return to_angle(self.read(phase)) % TURN
        key = phase.as_integer_ratio()
        if key not in self._angles:
            self._angles[key] = to_angle(self.read(phase)) % TURN
        return self._angles[key]

    def phase(self, wires: tuple[int, ...], angle: Angle) -> None:
        wires += self.controls
        if not wires:
            self.constant += angle
        elif len(wires) == 1:
            self.operations.append((Z, wires[0], 0) if angle == PI else (PHASE, wires[0], angle))
        else:
            self.operations.append(
                (CZ, *wires) if len(wires) == 2 and angle == PI else (PRODUCT, wires, angle)
            )

    def x_phase(self, controls: tuple[int, ...], target: int, angle: Angle = PI) -> None:
        every = controls + self.controls
        if angle == PI and len(every) < 2:
            self.operations.append((CX, every[0], target) if every else (X, target, 0))
            return
        self.operations.append((H, target, 0))
        self.phase((*controls, target), angle)
        self.operations.append((H, target, 0))

    def hadamard(self, wire: int) -> None:
        if not self.controls:
            self.operations.append((H, wire, 0))
            return
        to_x: list[Operation] = [(PHASE, wire, HALF_PI), (H, wire, 0), (PHASE, wire, QUARTER_PI)]
        self.operations += to_x
        self.x_phase((), wire)
        self.operations += inverse(to_x)

    def negate_zeros(self, wires: Sequence[int], values: Sequence[int]) -> None:
        self.operations += [(X, wire, 0) for wire, value in zip(wires, values, strict=True) if not value]

    def swap(self, controls: tuple[int, ...], a: int, b: int) -> None:
        self.operations.append((CX, b, a))
        self.x_phase((*controls, a), b)
        self.operations.append((CX, b, a))
