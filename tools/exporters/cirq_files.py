"""Cirq's exports: each gate class and constant in both versions and several precisions, and classical control."""

import inspect
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import cirq
import numpy as np
import sympy

from tools.exporters.cases import Export
from tools.exporters.collector import ANGLES, BIASES, Collector, construct, random_unitary
from tools.exporters.second_reader import read_with_qiskit

_VERSIONS = ("2.0", "3.0")
_PRECISIONS = (10, 4, 17)
_CLASSES = {
    kind.__name__: kind
    for kind in vars(cirq).values()
    if inspect.isclass(kind) and issubclass(kind, cirq.Gate) and not inspect.isabstract(kind)
    # Measurements and resets come with the classical control, and Pauli has only the constants X, Y and Z.
    if kind not in (cirq.MeasurementGate, cirq.PauliMeasurementGate, cirq.ResetChannel, cirq.Pauli)
}
_VARIANTS: dict[str, Callable[[Any], Any]] = {
    **{f"power {power}": partial(pow, exp=power) for power in (-1, 0.5, -0.5, 0.25, -0.25, 0.37, 2, 3)},
    "control": lambda gate: gate.controlled(),
    "control 0": lambda gate: gate.controlled(control_values=[0]),
    "controls 10": lambda gate: gate.controlled(control_values=[1, 0]),
    "controls 01 or 10": lambda gate: gate.controlled(control_values=cirq.SumOfProducts([[0, 1], [1, 0]])),
}


def export() -> Export:
    collector = Collector("cirq", cirq.__version__, read_with_qiskit)
    gates = {name: gate for name, gate in vars(cirq).items() if isinstance(gate, cirq.Gate)}
    for name, kind in _CLASSES.items():
        for label, angles in ANGLES.items():
            gates[name + label] = collector.attempt(name + label, partial(_instance, kind, angles))
        if "global_shift" in inspect.signature(kind.__init__).parameters:
            gates[f"{name} with a shift"] = construct(kind, {"phase_exponent": 0.2}, global_shift=0.3)
    for name, gate in gates.items():
        if gate is None:
            continue
        _unitary(collector, name, _alone(gate), _PRECISIONS)
        for variant, change in () if name.endswith("pi") else _VARIANTS.items():
            if (changed := collector.attempt(f"{name} {variant}", partial(change, gate))) is not None:
                _unitary(collector, f"{name} {variant}", _alone(changed), _PRECISIONS[:1])
    _operations(collector)
    _classical_control(collector)
    return collector.export


def _instance(kind: Any, angles: Sequence[float]) -> Any:
    if issubclass(kind, cirq.CliffordGate):
        return cirq.CXSWAP if kind is cirq.CliffordGate else kind.all_single_qubit_cliffords[17]
    a, b, c, d, e = angles
    exponents = (
        "exponent",
        "phase_exponent",
        "x_exponent",
        "z_exponent",
        "axis_phase_exponent",
        "exponent_neg",
    )
    optional = {
        **dict(zip(exponents, np.array([*angles, a]) / np.pi, strict=True)),
        "theta": a,
        "phi": b,
        "zeta": c,
        "chi": d,
        "rads": a,
        "num_qubits": 3,
    }
    arguments = {
        **dict.fromkeys(("p", "gamma", "probability"), 0.25),
        "parameter_names": ["a", "b"],
        "boolean_strs": ["a ^ b", "a & b"],
        "sub_gate": cirq.H,
        "num_copies": 2,
        "pauli_mask": "XYZ",
        "dense_pauli_string": cirq.DensePauliString("XYZ"),
        "diag_angles_radians": [a, b, c, d, e, -a, -b, -c][: 4 if kind is cirq.TwoQubitDiagonalGate else 8],
        "coefficient": np.exp(1j * a),
        "matrix": random_unitary(1 if a < 1 else 2),
        "kraus_ops": [np.diag([1, 0]), np.diag([0, 1])],
        "mixture": [(0.5, np.eye(2)), (0.5, np.diag([1, -1]))],
        "pauli0": cirq.X,
        "invert0": True,
        "pauli1": cirq.Y,
        "invert1": False,
        "target_state": np.array([0.6, 0.8]),
        "permutation": [2, 0, 1],
        "duration": cirq.Duration(nanos=3),
        "m_value": 5,
    }
    accepted = inspect.signature(kind.__init__).parameters
    return construct(kind, arguments, **{name: value for name, value in optional.items() if name in accepted})


def _alone(gate: Any) -> Any:
    qubits = cirq.LineQubit.range(cirq.num_qubits(gate))
    return cirq.Circuit(gate.on(*qubits), [] if qubits else cirq.H(cirq.LineQubit(0)))


def _unitary(collector: Collector, name: str, circuit: Any, precisions: Sequence[int]) -> None:
    if not circuit.all_qubits():
        collector.refused(name, circuit.to_qasm, "no qubits")
        return
    matrix = cache(circuit.unitary)
    for version in _VERSIONS:
        for precision in precisions:
            write = partial(circuit.to_qasm, precision=precision, version=version)
            tolerance = max(100 * 0.1**precision, 1e-6)
            collector.unitary(f"{name} ({version}, {precision} digits)", write, matrix, tolerance=tolerance)


def _operations(collector: Collector) -> None:
    a, b, c = cirq.LineQubit.range(3)
    inner = cirq.FrozenCircuit(cirq.H(a), cirq.CZ(a, b) ** 0.3)
    operations = {
        "CircuitOperation": cirq.CircuitOperation(inner, repetitions=-2),
        "ControlledOperation": [
            cirq.ControlledOperation([a], gate(b)) for gate in (cirq.X, cirq.Y, cirq.Z, cirq.H)
        ],
        "PauliString": -1j * cirq.X(a) * cirq.Y(c),
        "PauliStringPhasor": cirq.PauliStringPhasor(cirq.X(a) * cirq.Z(b), exponent_neg=0.3),
        "TaggedOperation": cirq.CCZ(c, a, b).with_tags("tag"),
        "three-qubit MatrixGate": cirq.MatrixGate(random_unitary(3)).on(a, b, c),
        "grid and named qubits": cirq.CNOT(cirq.GridQubit(3, 4), cirq.NamedQubit("ψ; // x")),
        "tiny angle": cirq.rx(1e-7).on(a),
        "symbol": cirq.rx(sympy.Symbol("t")).on(a),
        "final measurements": [cirq.H(a), cirq.CNOT(a, b), cirq.measure(a, b), cirq.measure(c, key="a key")],
    }
    for name, operation in operations.items():
        _unitary(collector, name, cirq.Circuit(operation), _PRECISIONS[:1])


def _classical_control(collector: Collector) -> None:
    """In each circuit, `a` is one bit and `b` is two, and the last qubit is measured last."""
    a, b0, b1, out = qubits = cirq.LineQubit.range(4)
    flip, key_a, key_b = cirq.X(out), sympy.Symbol("a"), sympy.Symbol("b")
    measure_b = cirq.measure(b0, b1, key="b")
    bodies: dict[str, Any] = {
        "one bit": flip.with_classical_controls("a"),
        "any bit": flip.with_classical_controls("b"),
        "two keys": flip.with_classical_controls("a", "b"),
        "equal to 0": flip.with_classical_controls(sympy.Eq(key_a, 0)),
        "equal to 3": flip.with_classical_controls(sympy.Eq(key_b, 3)),
        "equal to 1": flip.with_classical_controls(sympy.Eq(key_b, 1)),
        "greater": flip.with_classical_controls(key_b > key_a),
        "bit mask": flip.with_classical_controls(cirq.BitMaskKeyCondition("b", bitmask=2)),
        "controlled CNOT": cirq.CNOT(b1, out).with_classical_controls("a"),
        "gate of two lines": cirq.IdentityGate(2).on(b0, out).with_classical_controls("a"),
        "gate of three lines": (cirq.H(out) ** 0.5).with_classical_controls("a"),
        "reset": [cirq.reset(a), cirq.CNOT(a, out), cirq.CNOT(b0, out)],
        "inverted measurement": [cirq.measure(b0, b1, key="b", invert_mask=(True,)), cirq.CNOT(b0, out)],
        "Pauli measurement": [
            cirq.H(b1),
            cirq.PauliMeasurementGate(cirq.DensePauliString("X"), key="a").on(b1),
            cirq.H(b1),
        ],
    }
    # What the faulty files say: the integer has its bits reversed, and only a gate's first line is controlled.
    as_written = {
        "equal to 1": flip.with_classical_controls(sympy.Eq(key_b, 2)),
        "gate of three lines": [
            cirq.ry(np.pi / 4).on(out).with_classical_controls("a"),
            cirq.rx(np.pi / 2).on(out),
            cirq.ry(-np.pi / 4).on(out),
        ],
    }

    def around(body: Any) -> Any:
        steps = cirq.measure(a, key="a"), measure_b, body, cirq.measure(out, key="out")
        return cirq.Circuit(steps, strategy=cirq.InsertStrategy.NEW)

    start = cirq.Circuit(cirq.ry(bias).on(qubit) for bias, qubit in zip(BIASES, qubits[:3], strict=False))
    for name, body in bodies.items():
        circuit = start + around(body)
        written = _distribution(start + around(as_written[name])) if name in as_written else None
        for version in _VERSIONS:
            write = partial(circuit.to_qasm, version=version, precision=15)
            collector.measured(f"{name} ({version})", write, _distribution(circuit), written)


def _distribution(circuit: Any) -> dict[str, float]:
    """By Cirq's own simulator, from the last measurement under each key."""
    deferred = cirq.defer_measurements(circuit)
    measured = [op for op in deferred.all_operations() if cirq.is_measurement(op)]
    records = {cirq.measurement_key_name(op): op.qubits for op in measured}
    wires = [qubit for key in ("a", "b", "out") for qubit in records[key]]
    order = [*wires, *(deferred.all_qubits() - set(wires))]
    state = cirq.final_density_matrix(deferred, qubit_order=order, dtype=np.complex128)
    weights = state.diagonal().real.reshape(1 << len(wires), -1).sum(axis=1)
    return {format(index, f"0{len(wires)}b"): weight for index, weight in enumerate(weights)}
