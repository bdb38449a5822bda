"""An instance of each class in Qiskit's circuit library, and the variants of a gate."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from qiskit import QiskitError, QuantumCircuit
from qiskit.circuit import Instruction, library
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp, Statevector

from tools.exporters.collector import construct, random_unitary

_ABSTRACT = {"BlueprintCircuit", "FunctionalPauliRotations", "NLocal"}
_NOT_UNITARY = {"Measure", "Reset", "PauliProductMeasurement"}
_PREPARATIONS = {"Initialize", "Isometry"}

CLASSES = {
    name: kind
    for name, kind in vars(library).items()
    if inspect.isclass(kind)
    and issubclass(kind, Instruction | QuantumCircuit)
    and name not in _ABSTRACT | _NOT_UNITARY
}
VARIANTS: dict[str, Callable[[Any], Any]] = {
    "inverse": lambda gate: gate.inverse(),
    "control": lambda gate: gate.control(1, annotated=False),
    "controls 10": lambda gate: gate.control(2, ctrl_state=1, annotated=False),
    "power 2": lambda gate: gate.power(2),
    "power 0.5": lambda gate: gate.power(0.5),
    "repeat": lambda gate: gate.repeat(2),
    "annotated control": lambda gate: gate.control(1, ctrl_state=0, annotated=True),
    "annotated inverse": lambda gate: gate.inverse(annotated=True),
    "annotated power": lambda gate: gate.power(-2, annotated=True),
}


def holding(operation: Any) -> Any:
    circuit = QuantumCircuit(max(operation.num_qubits, 1))
    circuit.append(operation, range(operation.num_qubits))
    return circuit


def own_matrix(name: str, circuit: Any) -> Any:
    """The matrix with qubit 0 first, or the state where only that is defined."""
    return (Statevector if name in _PREPARATIONS else Operator)(circuit).reverse_qargs().data


def instance(name: str, angles: Sequence[float]) -> Any:
    """An operation of the class with this name."""
    a, b, c, d, _ = angles
    hamiltonian = SparsePauliOp(["XY", "ZI"], [0.4, -0.9])
    small = QuantumCircuit(1)
    small.u(a, b, c, 0)
    graph = [[0, 1, 1], [1, 0, 0], [1, 0, 0]]
    arguments = {
        **dict.fromkeys(("theta", "phase", "angle", "time", "v_x"), a),
        **dict.fromkeys(("phi", "v_y"), b),
        **dict.fromkeys(("lam", "v_z"), c),
        **dict.fromkeys(("num_state_qubits", "num_variable_qubits", "num_target_qubits"), 2),
        **dict.fromkeys(("feature_dimension", "num_evaluation_qubits", "value", "amount"), 2),
        **dict.fromkeys(("num_qubits", "num_ctrl_qubits"), 3),
        **dict.fromkeys(("num_ancillas_zero", "num_ancillas_dirty"), 0),
        **dict.fromkeys(("unitary", "unitary1", "oracle"), small),
        **dict.fromkeys(("adjacency_matrix", "interactions"), graph),
        **dict.fromkeys(("scaling", "slope", "offset"), 0.25),
        **dict.fromkeys(("domain", "image"), (0, 1)),
        **dict.fromkeys(("f", "g"), [1, -1, -1, -1]),
        "gamma": d,
        "unitary2": small.inverse(),
        "diag": list(np.exp(1j * np.array([a, b, c, d]))),
        "angle_list": [a, b, c, d],
        "rot_axis": "Y",
        "isometry": random_unitary(2)[:, :2],
        "params": random_unitary(2)[:, 0],
        "data": random_unitary(2),
        "gate_list": [random_unitary(1), random_unitary(1).T],
        "gate": library.HGate(),
        "linear": [[1, 1, 0], [0, 1, 0], [1, 0, 1]],
        "pattern": [2, 0, 1],
        "label": "XYZ",
        "pauli": Pauli("XYZ"),
        "operator": SparsePauliOp(["XY", "ZZ"], [0.4, -0.9]),
        "expression": "(x & ~y) ^ z",
        "f_x": np.sin,
    }
    pieces = {"num_state_qubits": 2, "breakpoints": [0, 2]}
    chosen: dict[str, dict[str, Any]] = {
        **dict.fromkeys(("MCXGate", "MCXRecursive"), {"num_ctrl_qubits": 5}),
        **dict.fromkeys(("MCXGrayCode", "MCXVChain"), {"num_ctrl_qubits": 3}),
        **dict.fromkeys(("XXPlusYYGate", "XXMinusYYGate"), {"beta": b}),
        **dict.fromkeys(("QFT", "EfficientSU2", "ExcitationPreserving", "RealAmplitudes"), {"num_qubits": 3}),
        **dict.fromkeys(
            ("PauliTwoDesign", "QuantumVolume", "Permutation", "XOR"), {"num_qubits": 3, "seed": 1}
        ),
        **dict.fromkeys(("LinearPauliRotations", "WeightedAdder"), {"num_state_qubits": 2}),
        **dict.fromkeys(("QuadraticForm", "QuadraticFormGate"), {"num_result_qubits": 2, "linear": [1, 2]}),
        **dict.fromkeys(("PiecewiseChebyshev", "PiecewiseChebyshevGate"), {**pieces, "degree": 1}),
        **dict.fromkeys(
            ("PolynomialPauliRotations", "PolynomialPauliRotationsGate"),
            {"num_state_qubits": 2, "coeffs": [a, b, c]},
        ),
        **dict.fromkeys(
            ("PiecewiseLinearPauliRotations", "PiecewiseLinearPauliRotationsGate"),
            {**pieces, "slopes": [a, b], "offsets": [c, d]},
        ),
        **dict.fromkeys(
            ("PiecewisePolynomialPauliRotations", "PiecewisePolynomialPauliRotationsGate"),
            {**pieces, "coeffs": [[a, b], [c, d]]},
        ),
        "BitwiseXorGate": {"amount": 5},
        "EvolvedOperatorAnsatz": {
            "operators": [SparsePauliOp(["XY", "ZZ"], [0.4, -0.9]), SparsePauliOp("ZI")]
        },
        "GMS": {"theta": [[0, a, b], [0, 0, c], [0, 0, 0]]},
        "HamiltonianGate": {"data": hamiltonian.to_matrix()},
        "HRSCumulativeMultiplier": {"num_state_qubits": 1},
        "IntegerComparator": {"num_state_qubits": 2, "value": 2},
        "MCGupDiag": {"gate": random_unitary(1), "num_controls": 2},
        "PauliFeatureMap": {"feature_dimension": 2},
        "QAOAAnsatz": {"cost_operator": SparsePauliOp(["ZZ", "IZ"], [0.4, -0.9])},
        "TwoLocal": {"num_qubits": 2, "rotation_blocks": "ry", "entanglement_blocks": "crx"},
        "UniformSuperpositionGate": {"num_superpos_states": 5},
    }
    made = construct(CLASSES[name], arguments, **chosen.get(name, {}))
    if isinstance(made, QuantumCircuit):
        bound = made.assign_parameters(np.resize(angles, made.num_parameters))
        try:
            return bound.to_gate()
        except QiskitError:
            return bound.to_instruction()
    return made
