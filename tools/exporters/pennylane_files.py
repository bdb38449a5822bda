"""PennyLane's exports: each qubit operation and template, its options, and mid-circuit measurements."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import pennylane as qp

from tools.exporters.cases import Export, Vector
from tools.exporters.collector import ANGLES, BIASES, Collector, construct, random_unitary
from tools.exporters.second_reader import read_with_qiskit

_CLASSES = {
    kind.__name__: kind
    for _, kind in sorted(vars(qp).items())
    if inspect.isclass(kind) and issubclass(kind, qp.operation.Operator)
    if not issubclass(kind, qp.operation.CV | qp.operation.Channel) and "qutrit" not in kind.__module__
}
# Those that act on light or on qutrits, that are observables, or that need a further package.
_NOT_QUBIT_GATES = {
    *("CVNeuralNetLayers", "DisplacementEmbedding", "Interferometer", "SqueezingEmbedding"),
    *("QutritBasisStatePreparation", "QubitDensityMatrix", "FromBloq"),
    *("Hermitian", "LinearCombination", "Projector", "SparseHamiltonian"),
}
_VARIANTS: dict[str, Callable[[Any], Any]] = {
    "adjoint": qp.adjoint,
    "power 2": partial(qp.pow, z=2),
    "power 0.5": partial(qp.pow, z=0.5),
    "control": lambda op: qp.ctrl(op, "c0"),
    "controls 10": lambda op: qp.ctrl(op, ["c0", "c1"], [1, 0]),
}
_WIDEST_VARIED = 4


def export() -> Export:
    collector = Collector("pennylane", qp.__version__, _second_reader)
    for name, kind in _CLASSES.items():
        for label, angles in () if name in _NOT_QUBIT_GATES else ANGLES.items():
            if (op := collector.attempt(name + label, partial(_instance, kind, angles))) is None:
                continue
            _unitary(collector, name + label, [op])
            if not label and len(op.wires) <= _WIDEST_VARIED:
                _unitary(collector, f"{name}, 4 digits", [op], precision=4, measure_all=False)
                for variant, change in () if _is_preparation(op) else _VARIANTS.items():
                    if (changed := collector.attempt(f"{name} {variant}", partial(change, op))) is not None:
                        _unitary(collector, f"{name} {variant}", [changed])
    _other_circuits(collector)
    _measurements(collector)
    return collector.export


def _second_reader(text: str, parameters: Mapping[str, float], start: Vector) -> Vector:
    """Qiskit's, which knows neither gphase nor an identity on several qubits."""
    angle = sum(map(float, re.findall(r"^gphase\((.*)\)", text, re.MULTILINE)))
    rest = re.sub(r"^(gphase|id)\b.*", "", text, flags=re.MULTILINE)
    return np.array(np.exp(-1j * angle) * read_with_qiskit(rest, parameters, start), np.complex128)


def _is_preparation(op: Any) -> bool:
    return isinstance(op, qp.operation.StatePrepBase) or bool(
        re.search("Preparation|Superposition|[Ss]Prep", op.name)
    )


def _instance(kind: Any, angles: Sequence[float]) -> Any:
    a, b, c, d, _ = angles
    width = kind.num_wires if isinstance(kind.num_wires, int) else 3
    hamiltonian = qp.dot([0.4, -0.9], [qp.X(0) @ qp.Y(1), qp.Z(0) @ qp.Z(1)])
    state, block = random_unitary(3)[:, 0], np.array([[0.1, 0.2], [0.3, -0.4]])
    four, memory = range(4), {"data": ["0", "1", "1", "0"], "control_wires": [0, 1], "target_wires": [2]}

    def weights(*shape: int) -> Any:
        return np.resize(angles, shape)

    def pair(turns: Any, wires: Any, **_: Any) -> None:
        qp.CRY(turns[0], wires)

    arguments = {
        "wires": range(width),
        "phi": a,
        "theta": b,
        "delta": c,
        "omega": c,
        "time": a,
        "weight": a,
        **dict.fromkeys(("state", "state_vector"), state),
        **dict.fromkeys(("A", "input_matrix"), block),
        **dict.fromkeys(("hamiltonian", "lcu"), hamiltonian),
        **dict.fromkeys(("n", "dim", "value", "order", "n_block_wires"), 2),
        "x_wires": [0, 1],
        "y_wires": [2],
        "output_wires": [3, 4],
        "k": 3,
        "n_params_block": 1,
        "features": [a, b, c],
        "pauli_word": "XYZ",
        "permutation": [2, 0, 1],
        "control": [2],
        "block": pair,
        "U": random_unitary(3),
    }
    chosen: dict[str, dict[str, Any]] = {
        "Adder": {"work_wires": [2, 3]},
        "AllSinglesDoubles": {
            "weights": [a, b],
            "wires": four,
            "hf_state": np.array([1, 1, 0, 0]),
            "singles": [[0, 2]],
            "doubles": [[0, 1, 2, 3]],
        },
        "AmplitudeAmplification": {"U": qp.prod(qp.H(0), qp.H(1)), "O": qp.FlipSign(2, [0, 1])},
        "AmplitudeEmbedding": {"features": state},
        "AQFT": {"order": 1},
        "ArbitraryStatePreparation": {"weights": weights(14)},
        "ArbitraryUnitary": {"weights": weights(15), "wires": [0, 1]},
        **dict.fromkeys(("Barrier", "Identity", "WireCut", "GlobalPhase"), {"wires": [0, 1]}),
        "BasicEntanglerLayers": {"weights": weights(1, 3), "wires": range(3)},
        "BasisEmbedding": {"features": [1, 0, 1]},
        "BasisRotation": {"wires": [0, 1], "unitary_matrix": random_unitary(1)},
        "BasisState": {"state": np.array([1, 0, 1])},
        "BBQRAM": {**memory, "data": ["0", "1"], "control_wires": [0], "work_wires": [1, 3, 4, 5]},
        "BlockEncode": {"wires": [0, 1]},
        "ControlledQubitUnitary": {"base": random_unitary(1)},
        "ControlledSequence": {"base": qp.RX(a, 0), "control": [1, 2]},
        "FermionicDoubleExcitation": {"wires1": [0, 1], "wires2": [2, 3]},
        "GateFabric": {"weights": weights(1, 1, 2), "wires": four, "init_state": [1, 1, 0, 0]},
        "GQSP": {"unitary": qp.RX(a, 0), "angles": weights(3, 2), "control": 1},
        **dict.fromkeys(("HilbertSchmidt", "LocalHilbertSchmidt"), {"V": qp.RX(a, 1), "U": qp.H(0)}),
        "HybridQRAM": {**memory, "work_wires": [3, 4, 5, 6, 7], "k": 1},
        "IQP": {"weights": [a, b], "num_wires": 2, "pattern": [[[0]], [[0, 1]]]},
        "kUpCCGSD": {"weights": weights(1, 6), "wires": four, "init_state": np.array([1, 1, 0, 0])},
        **dict.fromkeys(("MERA", "TTN"), {"wires": range(2), "template_weights": weights(1, 1)}),
        "ModExp": {"x_wires": [0], "output_wires": [1, 2], "base": 3, "work_wires": [3, 4]},
        "MPS": {"template_weights": weights(2, 1), "n_params_block": 1},
        "MPSPrep": {"mps": [np.diag([0.6, 0.8]), np.eye(2)], "wires": [0, 1], "work_wires": [2]},
        "MultiControlledX": {"wires": range(5), "control_values": [1, 0, 1, 1]},
        "Multiplier": {"work_wires": [2, 3]},
        "OutPoly": {
            "polynomial_function": lambda x: x * x + 1,
            "input_registers": [[0, 1]],
            "output_wires": [2, 3],
        },
        "ParticleConservingU1": {"weights": weights(1, 2, 2)},
        "ParticleConservingU2": {"weights": weights(1, 5)},
        "QAOAEmbedding": {"weights": weights(1, 6)},
        "QDrift": {"seed": 1, "n": 2},
        "QROM": {**memory, "work_wires": None},
        "QROMStatePreparation": {
            "state_vector": np.array([0.6, 0.8]),
            "wires": [0],
            "precision_wires": [1, 2],
        },
        "QSVT": {"UA": qp.H(0), "projectors": [qp.RZ(a, 0), qp.RZ(b, 0)]},
        "QuantumMonteCarlo": {
            "probs": np.array([0.3, 0.7]),
            "func": lambda i: 0.2 + i / 2,
            "target_wires": [0, 1],
            "estimation_wires": [2],
        },
        "QuantumPhaseEstimation": {"unitary": qp.RX(a, 0), "estimation_wires": [1, 2]},
        "RandomLayers": {"weights": weights(1, 4)},
        "Reflection": {"U": qp.prod(qp.H(0), qp.RY(a, 1)), "alpha": b},
        "Select": {"ops": [qp.X(0), qp.RY(a, 1)]},
        "SelectOnlyQRAM": memory,
        "SelectPauliRot": {"angles": np.array([a, b, c, d]), "control_wires": [0, 1], "target_wire": 2},
        "SemiAdder": {"y_wires": [2, 3], "work_wires": [4]},
        "SimplifiedTwoDesign": {"initial_layer_weights": weights(3), "weights": weights(1, 2, 2)},
        "SpecialUnitary": {"theta": weights(15), "wires": [0, 1]},
        "StronglyEntanglingLayers": {"weights": weights(1, 3, 3)},
        "SumOfSlatersPrep": {"coefficients": np.array([0.6, 0.8]), "indices": (1, 6)},
        "Superposition": {
            "coeffs": np.array([0.6, 0.8]),
            "bases": np.array([[0, 1], [1, 0]]),
            "wires": [0, 1],
            "work_wire": 2,
        },
        "TwoLocalSwapNetwork": {"acquaintances": lambda index, wires, param=None: qp.CNOT(wires)},
        "UCCSD": {
            "weights": [a],
            "wires": four,
            "s_wires": [[0, 1, 2]],
            "init_state": np.array([1, 1, 0, 0]),
        },
    }
    if kind is qp.TrotterizedQfunc:
        return kind(a, qfunc=lambda time, wires: (qp.RX(time, wires[0]), qp.CRY(time, wires)), wires=[0, 1])
    if kind is qp.CosineWindow:
        return kind(wires=range(3))
    if kind is qp.DiagonalQubitUnitary:
        return kind(np.exp(1j * np.array([a, b, c, d])), wires=[0, 1])
    if "params" in inspect.signature(kind.__init__).parameters:
        return kind(*angles[: kind.num_params], wires=range(width))
    return construct(kind, arguments, **chosen.get(kind.__name__, {}))


def _unitary(collector: Collector, name: str, ops: list[Any], observable: Any = None, **options: Any) -> None:
    wires = qp.wires.Wires.all_wires([op.wires for op in ops]) or [0]
    ops = ops if any(op.wires for op in ops) else [*ops, qp.H(0)]
    tape = qp.tape.QuantumScript(ops, [] if observable is None else [qp.expval(observable)])
    whole = qp.tape.QuantumScript(ops + (tape.diagonalizing_gates if options.get("rotations") else []))

    @cache
    def matrix() -> Any:
        if _is_preparation(ops[0]):
            return qp.execute(
                [whole.copy(measurements=[qp.state()])], qp.device("default.qubit", wires=wires)
            )[0]
        return qp.matrix(whole, wire_order=wires)

    tolerance = max(1000 * 0.1 ** options.get("precision", 15), 1e-6) / 10
    collector.unitary(name, partial(qp.to_openqasm, tape, **options), matrix, tolerance=tolerance)


def _other_circuits(collector: Collector) -> None:
    circuits = {
        "GlobalPhase on no wire": [qp.H(0), qp.GlobalPhase(0.3)],
        "Identity on no wire": [qp.H(0), qp.Identity()],
        "named wires": [qp.H("b"), qp.CNOT(["b", "a"])],
        "tiny and whole angles": [qp.RX(1e-7, 0), qp.RY(2, 0)],
        "exp": [qp.exp(qp.X(0) @ qp.Z(1), 0.3j)],
        "evolve": [qp.evolve(qp.Y(0) @ qp.Y(1), 0.3)],
        "prod": [qp.prod(qp.SX(0), qp.CH([1, 0]))],
        "change_op_basis": [qp.change_op_basis(qp.H(0), qp.CRZ(0.3, [0, 1]))],
    }
    for name, ops in circuits.items():
        _unitary(collector, name, ops)
    _unitary(collector, "1 digit", [qp.RX(20.0, 0), qp.RY(3.0, 0)], precision=1)
    hermitian = qp.Hermitian(np.array([[1, 1j], [-1j, 0]]), 1)
    for name, observable in {"X Y": qp.X(0) @ qp.Y(1), "H": qp.H(1), "Hermitian": hermitian}.items():
        for rotations in (True, False):
            for measure_all in (True, False):
                label = f"expval of {name} (rotations={rotations}, measure_all={measure_all})"
                _unitary(
                    collector,
                    label,
                    [qp.H(0), qp.CNOT([0, 1])],
                    observable,
                    rotations=rotations,
                    measure_all=measure_all,
                )


def _measurements(collector: Collector) -> None:
    """The files have the final measurements first, and after them the two that are made midway."""
    bodies: dict[str, Callable[[Any, Any], object]] = {
        "cond": lambda m, _: qp.cond(m, qp.RY)(0.7, 2),
        "two conds": lambda m, n: (qp.cond(m, qp.H)(2), qp.cond(n, qp.CNOT)([2, 0])),
        "cond on a global phase": lambda m, _: qp.cond(m, qp.GlobalPhase)(0.7),
        "cond on a gate with no name": lambda m, _: qp.cond(m, qp.IsingXX)(0.7, [1, 2]),
        "cond with else": lambda m, _: qp.cond(m, qp.RX, qp.RY)(0.7, 2),
        "cond on a formula": lambda m, n: qp.cond(m ^ n, qp.X)(2),
        "reset": lambda *_: qp.measure(2, reset=True),
        "postselection": lambda *_: qp.measure(2, postselect=1),
    }
    for name, body in bodies.items():
        with qp.queuing.AnnotatedQueue() as queue:
            for wire in range(3):
                qp.RY(BIASES[wire], wire)
            bits = qp.measure(0), qp.measure(1)
            body(*bits)
            qp.RX(0.4, 1)
        tape = qp.tape.QuantumScript.from_queue(queue)
        (deferred,), _ = qp.defer_measurements(tape.copy(measurements=[qp.probs(op=list(bits))]))
        wires = [0, 1, 2, *deferred.measurements[0].wires]
        shown = list(dict.fromkeys(wires))
        (weights,) = qp.execute([deferred.copy(measurements=[qp.probs(shown)])], qp.device("default.qubit"))
        outcomes = (format(index, f"0{len(shown)}b") for index in range(len(weights)))
        expected = {
            "".join(bits[shown.index(wire)] for wire in wires): p
            for bits, p in zip(outcomes, weights, strict=True)
        }
        collector.measured(name, partial(qp.to_openqasm, tape), expected)
