"""Qiskit's operations as PyZX gates. Importing this module imports Qiskit."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from pyzx.circuit.gates import Gate, Measurement, Reset
from qiskit import circuit as qk
from qiskit.circuit import library
from qiskit.quantum_info import Clifford

from pzxsum.algebra.angles import is_exact_phase, read_phase
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.formats.angles.reals import Real, rounded
from pzxsum.formats.angles.symbols import Value
from pzxsum.formats.gates.powers import raised
from pzxsum.formats.gates.standard import STANDARD_GATES, Controls, StandardGate, shift
from pzxsum.formats.limits import Allowance, Limits, require_within, surcharge
from pzxsum.formats.qiskit.control import CONTROL_OPERATIONS, ControlFlow
from pzxsum.formats.qiskit.numerical import NUMERICAL_GATES, numerical_gates, read_angle

_QASM_NAMES = {"c3sx": "c3sqrtx", "rcccx": "rc3x", "global_phase": "gphase"}
# By class, because a user's own gate may have any name.
_STANDARD: dict[type, StandardGate] = {
    gate.base_class: STANDARD_GATES[_QASM_NAMES.get(name, name)]
    for name, gate in library.get_standard_gate_name_mapping().items()
    if _QASM_NAMES.get(name, name) in STANDARD_GATES and not isinstance(gate, qk.ControlledGate)
}
_PHASED_U = replace(STANDARD_GATES["cu"], qubits=1, own_controls=0)


@dataclass(frozen=True, slots=True)
class _Place:
    """Where an operation acts, and under which controls."""

    qubits: Sequence[int]
    bits: Sequence[int]
    controls: Controls
    depth: int

    def controlled(self, count: int, state: int) -> "_Place":
        """The place of the base gate, when the first qubits are controls."""
        added = tuple((qubit, state >> index & 1) for index, qubit in enumerate(self.qubits[:count]))
        return _Place(self.qubits[count:], self.bits, self.controls + added, self.depth)


class Translator:
    """Expands circuits, within one set of limits."""

    def __init__(self, limits: Limits) -> None:
        self._allowance = Allowance(limits)

    def whole(self, qc: Any) -> list[Gate]:
        self._control = ControlFlow(qc, self._allowance)
        gates = self._circuit(qc, _Place(range(qc.num_qubits), range(qc.num_clbits), (), 0))
        return self._control.memory.cleared_before(gates)

    def _circuit(self, qc: Any, place: _Place) -> list[Gate]:
        require_within(self._allowance.limits, "nesting", place.depth)
        qubits = dict(zip(qc.qubits, place.qubits, strict=True))
        bits = dict(zip(qc.clbits, place.bits, strict=True))
        gates = shift(place.controls, read_angle(qc.global_phase))
        for instruction in qc.data:
            operation = instruction.operation
            wires = [qubits[qubit] for qubit in instruction.qubits], [bits[bit] for bit in instruction.clbits]
            inner = _Place(*wires, place.controls, place.depth + 1)
            self._allowance.spend(1 + surcharge(len(inner.qubits) + len(inner.controls)))
            if isinstance(operation, CONTROL_OPERATIONS):
                gates += self._control.gates(operation, bits, partial(self._circuit, place=inner))
                continue
            built = self._operation(operation, inner)
            condition = getattr(operation, "_condition", None)  # Qiskit 1 allows one on any gate.
            gates += built if condition is None else self._control.conditioned(condition, bits, built)
        return gates

    def _operation(self, operation: Any, place: _Place) -> list[Gate]:
        standard = _STANDARD.get(getattr(operation, "base_class", object))
        if standard is not None:
            return standard.gates([*map(read_angle, operation.params)], place.qubits, place.controls)
        if isinstance(operation, qk.ControlledGate) and _is_plainly_controlled(operation):
            target = place.controlled(operation.num_ctrl_qubits, operation.ctrl_state)
            if isinstance(operation.base_gate, library.UGate) and len(operation.params) == 4:
                return _PHASED_U.gates([*map(read_angle, operation.params)], target.qubits, target.controls)
            return self._operation(operation.base_gate, target)
        if isinstance(operation, qk.Barrier | qk.Delay):
            return []
        if isinstance(operation, qk.Measure | qk.Reset):
            if place.controls:
                raise UnsupportedError(f"A {operation.name} cannot be controlled by a qubit.")
            return [Measurement(place.qubits[0], place.bits[0]) if place.bits else Reset(place.qubits[0])]
        if isinstance(operation, qk.AnnotatedOperation):
            return self._annotated(operation, place)
        if isinstance(operation, library.PermutationGate):
            return _permutation(operation.pattern, place)
        if isinstance(operation, NUMERICAL_GATES):
            expand = partial(self._circuit, place=place)
            return numerical_gates(operation, place.qubits, place.controls, expand, self._allowance)
        return self._circuit(_definition(operation), place)

    def _annotated(self, operation: Any, place: _Place) -> list[Gate]:
        exponents: list[Value] = []
        for modifier in reversed(operation.modifiers):
            if isinstance(modifier, qk.ControlModifier):
                place = place.controlled(modifier.num_ctrl_qubits, modifier.ctrl_state)
            elif isinstance(modifier, qk.InverseModifier):
                exponents.append(-1)
            elif isinstance(modifier, qk.PowerModifier):
                exponents.append(_exponent(modifier.power))
            else:
                raise UnsupportedError(
                    f"The modifier {modifier} is not supported. Use controls, inverses and powers."
                )

        def build(controls: Controls) -> list[Gate]:
            return self._operation(operation.base_op, replace(place, controls=controls))

        return raised(build, exponents[::-1], place.controls, self._allowance)


def _exponent(power: Any) -> Value:
    """A float that is a simple fraction is taken as that, as it is for a phase."""
    if not isinstance(power, numbers.Real):
        raise InputError(f"The power {power} is not a real number. Bind its parameters.")
    fraction = read_phase(power)
    return Real(fraction) if is_exact_phase(fraction) else rounded(float(power))


def _is_plainly_controlled(gate: Any) -> bool:
    """Whether the base gate tells all. Some have ancillas or more targets, or bind only their definition."""
    base = gate.base_gate
    if base is None or gate.num_qubits != gate.num_ctrl_qubits + base.num_qubits:
        return False
    return base.base_class in _STANDARD or (base.definition is not None and not base.definition.parameters)


def _permutation(pattern: Sequence[int], place: _Place) -> list[Gate]:
    """Swaps that move qubit `pattern[i]` to position i."""
    gates = []
    moved = set()
    for position in range(len(pattern)):
        moved.add(position)
        while (source := int(pattern[position])) not in moved:
            swapped = place.qubits[position], place.qubits[source]
            gates += STANDARD_GATES["swap"].gates([], swapped, place.controls)
            moved.add(position := source)
    return gates


def _definition(operation: Any) -> Any:
    if isinstance(operation, Clifford):
        return operation.to_circuit()
    if isinstance(operation, qk.ControlFlowOp) and operation.name == "box":
        return operation.body
    definition = getattr(operation, "definition", None)
    if definition is None:
        raise UnsupportedError(
            f"The operation {operation.name!r} is not supported, as it has no definition in gates. "
            "Replace it, for instance with qiskit.transpile."
        )
    return definition
