"""Every unitary gate class as primitive operations."""

import copy
from typing import Any

from pyzx.circuit import gates as zx

from pzxsum.algebra.angles import HALF_PI, PI, TURN
from pzxsum.circuits.gates import (
    PHASE_FIELDS,
    GlobalPhase,
    MultiControlledPhase,
    MultiControlledX,
    faithful_parts,
)
from pzxsum.circuits.lowering.emitter import Emitter
from pzxsum.errors import InputError, UnsupportedError

_Z_ROTATIONS = frozenset({zx.ZPhase, zx.Z, zx.S, zx.T})
_X_ROTATIONS = frozenset({zx.XPhase, zx.NOT, zx.SX})


class UnitaryLowering(Emitter):
    def add(self, gate: Any) -> None:
        kind = type(gate)
        if kind is zx.CCZ:
            self.phase(self.distinct(gate.ctrl1, gate.ctrl2, gate.target), PI)
        elif kind in _X_ROTATIONS:
            self.x_phase((), self.wire(gate.target), self.angle(gate.phase))
        elif kind is zx.Tofolli:
            a, b, target = self.distinct(gate.ctrl1, gate.ctrl2, gate.target)
            self.x_phase((a, b), target)
        elif kind in _Z_ROTATIONS:
            self.phase((self.wire(gate.target),), self.angle(gate.phase))
        elif kind is zx.HAD:
            self.hadamard(self.wire(gate.target))
        elif kind is zx.CNOT:
            control, target = self.distinct(gate.control, gate.target)
            self.x_phase((control,), target)
        elif kind in (zx.CZ, zx.CPhase):
            self.phase(
                self.distinct(gate.control, gate.target), PI if kind is zx.CZ else self.angle(gate.phase)
            )
        elif kind in (zx.SWAP, zx.FSim):
            self.add_exchange(gate)
        elif kind is zx.CSWAP:
            control, a, b = self.distinct(gate.ctrl1, gate.ctrl2, gate.target)
            self.swap((control,), a, b)
        elif kind is GlobalPhase:
            self.phase((), self.angle(gate.phase))
        elif kind is MultiControlledPhase:
            wires = self.distinct(*gate.qubits)
            self.negate_zeros(wires, gate.values)
            self.phase(wires, self.angle(gate.phase))
            self.negate_zeros(wires, gate.values)
        elif kind is MultiControlledX:
            wires = self.distinct(*gate.controls, gate.target)
            self.negate_zeros(wires[:-1], gate.values)
            self.x_phase(wires[:-1], wires[-1])
            self.negate_zeros(wires[:-1], gate.values)
        else:
            self.add_other(gate)

    def add_exchange(self, gate: Any) -> None:
        a, b = self.distinct(gate.control, gate.target)
        if type(gate) is zx.FSim:
            self.phase((a,), 3 * HALF_PI)
            self.phase((b,), 3 * HALF_PI)
            self.phase((a, b), (PI - self.angle(gate.phi)) % TURN)
        if self.controls:
            self.swap((), a, b)
        else:
            self.wires[gate.control], self.wires[gate.target] = b, a

    def add_other(self, gate: Any) -> None:
        if not isinstance(gate, zx.Gate):
            raise InputError(f"{gate!r} is not a PyZX gate. Add gates with Circuit.add_gate().")
        # With every phase a Fraction, PyZX's decompositions neither round nor floor.
        numeric = copy.copy(gate)
        is_known = type(gate).__module__ == zx.__name__
        for name in PHASE_FIELDS if is_known else ():
            if hasattr(gate, name):
                setattr(numeric, name, self.read(getattr(gate, name)))
        parts = faithful_parts(numeric)
        if any(type(part) is type(gate) for part in parts):
            raise UnsupportedError(
                f"The gate class {type(gate).__name__} is unknown. Give it a to_basic_gates() method."
            )
        outer, self._is_derived = self._is_derived, is_known
        for part in parts:
            self.add(part)
        self._is_derived = outer
