"""A plain NumPy simulator of PyZX circuits, which shares no logic with the package. Qubit 0 comes first."""

from collections import defaultdict
from functools import cache

import numpy as np
from pyzx import Circuit
from pyzx.circuit import gates as zx

from pzxsum.circuits.gates import Conditioned, GlobalPhase, MultiControlledPhase, MultiControlledX

_NEGLIGIBLE = 1e-20
_X = np.array([[0, 1], [1, 0]])
_H = np.array([[1, 1], [1, -1]]) / np.sqrt(2)


def unitary(circuit):
    """The matrix of a circuit, global phase included. Final measurements are ignored."""
    size = 2**circuit.qubits
    return _evolve(circuit, np.eye(size, dtype=complex)).reshape(size, size)


def statevector(circuit):
    """The state that a circuit makes from all zeros. Final measurements are ignored."""
    return _evolve(circuit, np.eye(2**circuit.qubits, 1, dtype=complex)).ravel()


def distribution(circuit):
    """{outcome: probability} from all zeros: of the bits if the circuit measures, else of the qubits."""
    start = np.eye(2**circuit.qubits, 1, dtype=complex).reshape((2,) * circuit.qubits)
    measures = _measures(circuit.gates)
    probabilities = defaultdict(float)
    for bits, state in _run(circuit.gates, [((0,) * circuit.bits, start)]):
        weights = np.abs(state.ravel()) ** 2
        if measures:
            probabilities["".join(map(str, bits))] += float(weights.sum())
        else:
            for index in np.flatnonzero(weights > _NEGLIGIBLE):
                probabilities[format(index, f"0{circuit.qubits}b")] += float(weights[index])
    return dict(probabilities)


def _measures(gates):
    return any(
        _measures(gate.gates + gate.otherwise) if type(gate) is Conditioned else type(gate) is zx.Measurement
        for gate in gates
    )


def _evolve(circuit, columns):
    state = columns.reshape((2,) * circuit.qubits + (-1,))
    measured = set()
    for gate in circuit.gates:
        if type(gate) is zx.Measurement:
            measured.add(gate.target)
        else:
            assert measured.isdisjoint(_qubits(gate)), f"{gate} follows a measurement"
            state = _apply(gate, state)
    return state


def _run(gates, branches):
    """Each branch is (classical bits, state), the state's squared norm being its probability."""
    for gate in gates:
        if type(gate) is Conditioned:
            taken, skipped = [], []
            for bits, state in branches:
                holds = tuple(bits[bit] for bit in gate.bits) == gate.values
                (taken if holds else skipped).append((bits, state))
            branches = _run(gate.gates, taken) + _run(gate.otherwise, skipped)
        elif type(gate) in (zx.Measurement, zx.Reset):
            branches = [part for branch in branches for part in _collapse(gate, *branch)]
        else:
            branches = [(bits, _apply(gate, state)) for bits, state in branches]
    return branches


def _collapse(gate, bits, state):
    resets = type(gate) is zx.Reset
    for value in (0, 1):
        projector = np.zeros((2, 2))
        projector[0 if resets else value, value] = 1
        part = _multiply(projector, [gate.target], state)
        if np.vdot(part, part).real > _NEGLIGIBLE:
            yield bits if resets else (*bits[: gate.result_bit], value, *bits[gate.result_bit + 1 :]), part


def _qubits(gate):
    fields = vars(gate)
    several = [qubit for name in ("qubits", "controls", "targets") for qubit in fields.get(name, ())]
    single = [fields[name] for name in ("ctrl1", "ctrl2", "control", "target") if name in fields]
    return list(dict.fromkeys(several + single))


def _turn(phase):
    return np.exp(1j * np.pi * float(phase % 2))


def _where(qubits, values, state):
    chosen = dict(zip(qubits, values, strict=True))
    return tuple(slice(chosen[a], chosen[a] + 1) if a in chosen else slice(None) for a in range(state.ndim))


def _apply(gate, state):
    kind = type(gate)
    if kind is GlobalPhase:
        return state * _turn(gate.phase)
    if kind is MultiControlledPhase:
        result = state.copy()
        result[_where(gate.qubits, gate.values, state)] *= _turn(gate.phase)
        return result
    if kind is MultiControlledX:
        result, where = state.copy(), _where(gate.controls, gate.values, state)
        result[where] = np.flip(state[where], gate.target)
        return result
    return _multiply(_matrix(gate), _qubits(gate), state)


def _multiply(matrix, qubits, state):
    count = len(qubits)
    product = np.tensordot(matrix.reshape((2,) * 2 * count), state, (range(count, 2 * count), qubits))
    return np.moveaxis(product, range(count), qubits)


@cache
def _controlled_x(controls):
    size = 2 ** (controls + 1)
    return np.eye(size)[[*range(size - 2), size - 1, size - 2]]


def _matrix(gate):
    kind = type(gate)
    if isinstance(gate, zx.ZPhase):
        return np.diag([1, _turn(gate.phase)])
    if isinstance(gate, zx.XPhase):
        return _X if kind is zx.NOT else _H @ np.diag([1, _turn(gate.phase)]) @ _H
    if kind is zx.HAD:
        return _H
    if kind in (zx.CNOT, zx.Tofolli):
        return _controlled_x(1 if kind is zx.CNOT else 2)
    if kind in (zx.CZ, zx.CCZ, zx.CPhase):
        return np.diag([1] * (7 if kind is zx.CCZ else 3) + [_turn(gate.phase) if kind is zx.CPhase else -1])
    # Any other gate means what PyZX says that it means.
    qubits = _qubits(gate)
    alone = Circuit(len(qubits))
    alone.add_gate(gate.reposition({qubit: place for place, qubit in enumerate(qubits)}))
    return alone.to_matrix(strategy="naive")
