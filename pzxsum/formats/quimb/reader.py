"""A quimb circuit as a PyZX circuit with the same matrix, global phase included."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import quimb.tensor
from autoray import to_numpy
from pyzx.circuit import Circuit
from pyzx.circuit.gates import Gate

from pzxsum.algebra.angles import phase_from_radians
from pzxsum.arguments import is_whole
from pzxsum.budget import UNLIMITED
from pzxsum.circuits.building.sums import build
from pzxsum.circuits.loaded import LoadedCircuit
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.circuits.parameters import Parameters, by_name, input_radians
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.evaluation.tensors import to_matrix
from pzxsum.formats.angles.phases import with_one_global_phase
from pzxsum.formats.clock import timed
from pzxsum.formats.gates.standard import require_distinct
from pzxsum.formats.gates.synthesis import matrix_gates
from pzxsum.formats.limits import Allowance, Limits
from pzxsum.formats.quimb.gates import QUIMB_GATES
from pzxsum.formats.quimb.initial_state import preparation

_GATES_PER_ENTRY = 4
_SAME_MATRIX = 1e-12


def read_quimb(circuit: Any, parameters: Parameters) -> LoadedCircuit:
    """Qubit 0 is the most significant in both. With a `psi0` the result is a state, which has no inputs.

    Truncation is no part of the circuit: a `CircuitMPS` means its gates, whatever its `max_bond`.
    """
    if not isinstance(circuit, quimb.tensor.Circuit | quimb.tensor.CircuitMPS):
        raise UnsupportedError(
            f"A {type(circuit).__name__} has sites in place of qubits. "
            "Number them from 0, and pass quimb.tensor.Circuit.from_gates(circuit.gates)."
        )
    for option in ("dagger", "transpose"):
        if circuit.gate_opts.get(option):
            raise UnsupportedError(
                f"The quimb circuit has the gate option {option}. Apply it to each gate's array."
            )
    circuit = _bound(circuit, parameters)
    own = list(_unpermuted(circuit) if isinstance(circuit, quimb.tensor.CircuitPermMPS) else circuit.gates)
    translator, gates = _Translator(circuit.N), []
    for position, gate in enumerate(timed(own)):
        try:
            gates += translator.gates(gate)
        except InputError as error:
            name = "a raw matrix" if _is_raw(gate) else gate.label
            raise type(error)(f"Gate {position} of the quimb circuit ({name}): {error}") from None
    start = preparation(circuit, own)
    read = LoadedCircuit(int(circuit.N))
    read.gates = with_one_global_phase(start + gates)
    if start:
        read.initialize_qubits([True] * read.qubits)
    return read


def _bound(circuit: Any, parameters: Parameters) -> Any:
    """A named parameter may have a value in the circuit already, and is NaN if it has none."""
    values, named = by_name(parameters), getattr(circuit, "named_params", {})
    wanted = [name for name, value in named.items() if name in values or np.isnan(to_numpy(value)).any()]
    radians = {name: float(input_radians(name, values)) for name in wanted}
    if radians:
        circuit = circuit.copy()
        circuit.set_params(radians)
    return circuit


def _unpermuted(circuit: Any) -> Iterator[Any]:
    """A `CircuitPermMPS` records sites, and moves the second of two qubits next to the first."""
    qubit_at = list(range(circuit.N))
    for gate in timed(circuit.gates):
        if gate.controls and (len(gate.qubits) == 2 or any(qubit_at[site] != site for site in gate.controls)):
            raise UnsupportedError(
                f"A CircuitPermMPS misplaces the controls of this {gate.label} gate. Use a CircuitMPS."
            )
        moved = gate.copy()
        moved.qubits = [qubit_at[site] for site in gate.qubits]
        yield moved
        if len(gate.qubits) == 2:
            qubit_at.insert(min(gate.qubits) + 1, qubit_at.pop(max(gate.qubits)))
    if qubit_at != list(getattr(circuit, "qubits", qubit_at)):
        raise UnsupportedError("The CircuitPermMPS has moved its qubits in an unknown way. Use a CircuitMPS.")


def _is_raw(gate: Any) -> bool:
    return isinstance(gate.params, str)


def _matrix(gate: Any) -> Any:
    try:
        array = gate.array
    except ValueError:
        raise UnsupportedError("It has no matrix. Apply it as an array instead.") from None
    array = np.asarray(to_numpy(array.data if isinstance(array, quimb.tensor.array_ops.PArray) else array))
    return array.reshape(1 << len(gate.qubits), -1)


def _has_the_listed_matrix(label: str) -> bool:
    """A program may register its own gate under any label, and quimb may change one."""
    listed = QUIMB_GATES[label]
    radians, qubits = [math.sqrt(index + 2) for index in range(listed.parameters)], range(listed.qubits)
    probe = Circuit(listed.qubits)
    probe.gates = listed.gates(list(map(phase_from_radians, radians)), qubits)
    ours = to_matrix(build(lower(probe).linear_map(), UNLIMITED).frozen(), UNLIMITED)
    try:
        theirs = _matrix(quimb.tensor.Gate(label, radians, qubits))
    except (IndexError, ValueError):  # It takes other numbers of parameters or qubits.
        return False
    return ours.shape == theirs.shape and bool(np.abs(ours - theirs).max() < _SAME_MATRIX)


class _Translator:
    def __init__(self, width: int) -> None:
        self._width = width
        self._allowance = Allowance(Limits())
        self._is_listed: dict[str, bool] = {}

    def gates(self, gate: Any) -> list[Gate]:
        operands = [*gate.qubits, *(gate.controls or ())]
        if not all(is_whole(qubit) and 0 <= qubit < self._width for qubit in operands):
            raise InputError(f"Its qubits are {operands}. Give numbers from 0 to {self._width - 1}.")
        require_distinct(operands)
        qubits, controls = (
            list(map(int, gate.qubits)),
            tuple((int(qubit), 1) for qubit in gate.controls or ()),
        )
        if gate.label in QUIMB_GATES and gate.label not in self._is_listed:
            self._is_listed[gate.label] = _has_the_listed_matrix(gate.label)
        if not self._is_listed.get(gate.label):
            self._allowance.spend(_GATES_PER_ENTRY << 2 * len(qubits))
            return matrix_gates(_matrix(gate), qubits, controls)
        listed, radians = QUIMB_GATES[gate.label], np.ravel(to_numpy(gate.params))
        if (len(radians), len(qubits)) != (listed.parameters, listed.qubits) or np.iscomplex(radians).any():
            raise InputError(f"Give it {listed.parameters} real parameter(s) and {listed.qubits} qubit(s).")
        return listed.gates([phase_from_radians(float(angle.real)) for angle in radians], qubits, controls)
