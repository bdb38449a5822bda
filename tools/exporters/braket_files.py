"""Braket's exports: each gate under each modifier, verbatim boxes, result types, noise and feed-forward."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from braket import _sdk
from braket.circuits import Circuit, FreeParameter, Gate, Instruction, Noise, Observable, ResultType
from braket.circuits.serialization import IRType, OpenQASMSerializationProperties, QubitReferenceType
from braket.experimental_capabilities import EnableExperimentalCapability
from braket.pulse import Frame, Port, PulseSequence
from scipy.linalg import fractional_matrix_power

from tools.exporters.cases import Export, Vector
from tools.exporters.collector import ANGLES, BIASES, Collector, construct, outcomes, random_unitary

# Each gives the control values and the power.
_VARIANTS: dict[str, tuple[tuple[int, ...], float]] = {
    **{f"power {power}": ((), power) for power in (-1, 0, 2, -3.0, 0.5, -0.25, 1.37)},
    "control": ((1,), 1),
    "control 0": ((0,), 1),
    "controls 110": ((1, 1, 0), 1),
    "controls 01, power -0.5": ((0, 1), -0.5),
}


def export() -> Export:
    collector = Collector("braket", _sdk.__version__, _second_reader)
    for name, kind in _classes(Gate).items():
        if kind is Gate.PulseGate:
            continue
        for label, angles in ANGLES.items():
            gate = _instance(kind, angles)
            plain = _holding(gate)
            _unitary(collector, name + label, plain)
            _unitary(collector, f"{name}{label} adjoint", plain.adjoint())
            _unitary(
                collector, f"{name}{label} verbatim", Circuit().add_verbatim_box(plain), is_physical=True
            )
            for variant, (values, power) in _VARIANTS.items():
                _unitary(collector, f"{name}{label} {variant}", _holding(gate, values, power))
        a, b = FreeParameter("alpha"), FreeParameter("beta")
        if (free := _holding(_instance(kind, [a, 2 * a - b / 3, b + 0.5]))).parameters:
            _unitary(collector, f"{name} with symbols", free)
    _other_circuits(collector)
    _measurements(collector)
    _channels(collector)
    return collector.export


def _classes(base: Any) -> dict[str, Any]:
    return {
        name: kind for name, kind in vars(base).items() if inspect.isclass(kind) and issubclass(kind, base)
    }


def _instance(kind: Any, angles: Sequence[Any]) -> Any:
    if kind is Gate.Unitary:
        return kind(random_unitary(1 if angles[0] is ANGLES[""][0] else 2))
    return kind(*angles[: sum(name.startswith("angle") for name in inspect.signature(kind).parameters)])


def _holding(gate: Any, values: Sequence[int] = (), power: float = 1) -> Any:
    """The controls are the last qubits and the targets are reversed, to test the order of operands."""
    targets, controls = range(gate.qubit_count)[::-1], range(gate.qubit_count, gate.qubit_count + len(values))
    step = Instruction(gate, targets, control=controls, control_state=values or None, power=power)
    return Circuit(step) if targets else Circuit(step).h(range(len(values) or 1))


def _write(circuit: Any, is_physical: bool = False) -> str:
    style = QubitReferenceType.PHYSICAL if is_physical else QubitReferenceType.VIRTUAL
    return str(circuit.to_ir(IRType.OPENQASM, OpenQASMSerializationProperties(style)).source)


def _matrix(circuit: Any) -> Any:
    """Braket's own, with the idle qubits that the file declares.

    A control on 0 becomes one between X gates, because `to_unitary` takes the control values in reverse,
    unlike Braket's documentation, exporter and simulator.
    """
    whole = Circuit().i(range(max(circuit.qubits) + 1))
    for step in circuit.instructions:
        zeros = [qubit for qubit, value in zip(step.control, step.control_state, strict=True) if not value]
        flips = [Instruction(Gate.X(), qubit) for qubit in zeros]
        plain = Instruction(step.operator, step.target, control=step.control, power=step.power)
        whole.add([*flips, plain, *flips])
    return whole.to_unitary()


def _second_reader(text: str, parameters: Mapping[str, float], start: Vector) -> Vector:
    """Braket's own, for the two statements whose files differ from its matrices.

    Elsewhere it errs, ignoring a power of gphase.
    """
    if "braket unitary" not in text and "@ gpi(" not in text:
        raise NotImplementedError
    circuit = Circuit.from_ir(text, dict(parameters))
    steps = (
        _on_the_principal_branch(step) for step in circuit.instructions if isinstance(step.operator, Gate)
    )
    return np.array(_matrix(Circuit(steps).i(len(start).bit_length() - 2)) @ start, np.complex128)


def _on_the_principal_branch(step: Any) -> Any:
    """Rounding decides whether Braket gives the eigenvalue -1 the angle π or -π. OpenQASM says π."""
    if step.power % 1 == 0:
        return step
    matrix = fractional_matrix_power(np.exp(-1e-12j) * step.operator.to_matrix(), step.power)
    return Instruction(
        Gate.Unitary(matrix), step.target, control=step.control, control_state=step.control_state
    )


def _unitary(collector: Collector, name: str, circuit: Any, is_physical: bool = False) -> None:
    values = {symbol.name: {"alpha": 0.5, "beta": -7.25}[symbol.name] for symbol in circuit.parameters}
    values = dict(sorted(values.items()))
    matrix = partial(_matrix, circuit.make_bound_circuit(values) if values else circuit)
    collector.unitary(name, partial(_write, circuit, is_physical), matrix, parameters=values)


def _other_circuits(collector: Collector) -> None:
    a, b = FreeParameter("alpha"), FreeParameter("beta")
    circuits = {
        "idle qubits": Circuit().h(1).cnot(1, 3),
        "barriers": Circuit().h(0).barrier([0, 1]).cnot(0, 1).barrier(),
        "tiny angle": Circuit().rx(0, 1e-7),
        "controlled global phase": Circuit().gphase(0.3, control=[0, 1], control_state="10"),
        "nonlinear symbols": Circuit().rx(0, a**2).ry(0, a * b).rz(0, a / b),
        "permutation matrix": Circuit().unitary(
            matrix=np.diag([1, 1j, -1, -1j])[[2, 0, 1, 3]], targets=[1, 0]
        ),
        "three-qubit matrix": Circuit().unitary(matrix=random_unitary(3), targets=[1, 2, 0]),
    }
    hermitian = Observable.Hermitian(np.array([[1, 1j], [-1j, 0]]))
    arguments = {"state": ["00", "11"], "observable": hermitian @ Observable.Z()}
    for name, kind in _classes(ResultType).items():
        targets = {"target": [1, 0]} if "target" in inspect.signature(kind).parameters else {}
        circuits[name] = Circuit().rx(0, a).cnot(0, 1).add_result_type(construct(kind, arguments, **targets))
    circuits["results on all qubits"] = Circuit().h(0).cnot(0, 1).probability().sample(Observable.X())
    for name, circuit in circuits.items():
        _unitary(collector, name, circuit)
        _unitary(collector, f"{name}, physical", circuit, is_physical=True)


def _measurements(collector: Collector) -> None:
    def start() -> Any:
        return Circuit().ry(0, BIASES[0]).ry(2, BIASES[1])

    with EnableExperimentalCapability():
        circuits: dict[str, tuple[Any, Callable[[tuple[int, ...]], str]]] = {
            "measurement of the used qubits": (start(), lambda b: f"{b[0]}{b[1]}"),
            "measurements in another order": (
                start().cnot(0, 2).measure([2, 0]),
                lambda b: f"{b[0] ^ b[1]}{b[0]}",
            ),
            "feed-forward": (
                start().measure_ff(0, 3).cc_prx(2, np.pi, 0.2, 3),
                lambda b: f"{b[0]}{b[0] ^ b[1]}",
            ),
        }
        for name, (circuit, rule) in circuits.items():
            collector.measured(name, partial(_write, circuit), outcomes(2, rule))


def _channels(collector: Collector) -> None:
    arguments = {
        **dict.fromkeys(("probability", "gamma", "probX", "probY", "probZ"), 0.125),
        "probabilities": {"XZ": 0.125},
        "matrices": [np.diag([1, 0]), np.diag([0, 1])],
    }
    for name, kind in _classes(Noise).items():
        noise = construct(kind, arguments)
        circuit = Circuit().h(0).add_instruction(Instruction(noise, range(noise.qubit_count)))
        collector.refused(name, partial(_write, circuit), "noise")
    frame = Frame("drive", Port("channel", 1e-9), 5e9, is_predefined=True)
    pulse = Circuit().pulse_gate(0, PulseSequence().shift_phase(frame, 0.1).delay(frame, 1e-8))
    collector.refused("PulseGate", partial(_write, pulse, is_physical=True), "cal")
