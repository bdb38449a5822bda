import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
from circuit_oracle import distribution, statevector, unitary
from numpy.testing import assert_allclose
from pyzx.circuit.gates import HAD, NOT, T
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, transpile
from qiskit.circuit import Gate, Parameter, ParameterVector, library
from qiskit.circuit.classical import expr
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import SparsePauliOp, random_clifford, random_unitary
from qiskit.transpiler import CouplingMap
from qiskit_oracle import qiskit_distribution, qiskit_matrix
from versions import needs

from pzxsum.circuits.gates import Conditioned, GlobalPhase, MultiControlledX
from pzxsum.errors import InputError
from pzxsum.formats import Limits, from_qiskit, is_qiskit_circuit

pytestmark = pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")

STANDARD = [gate for gate in library.get_standard_gate_name_mapping().values() if isinstance(gate, Gate)]


def holding(operation):
    qc = QuantumCircuit(max(operation.num_qubits, 1))
    qc.append(operation, range(operation.num_qubits)[::-1])
    return qc


def custom_gate(angle=0.7, name="turn"):
    qc = QuantumCircuit(2, name=name, global_phase=angle)
    qc.ry(angle, 0)
    qc.cx(0, 1)
    return qc.to_gate()


def assert_same_matrix(qc, **options):
    expected = qiskit_matrix(qc.assign_parameters(options.get("parameters", {})))
    assert_allclose(unitary(from_qiskit(qc, **options)), expected, atol=1e-10)


@pytest.mark.parametrize("model", STANDARD, ids=lambda gate: gate.name)
def test_standard_gates_alone_and_controlled(model):
    gate = model.base_class(*[0.3, 7.1, -1.2, 2.2][: len(model.params)])
    assert_same_matrix(holding(gate))
    for state in (0, 1):
        assert_same_matrix(holding(gate.control(1, ctrl_state=state, annotated=False)))


def composite_operations():
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        with_ancillas = library.MCXVChain(3)
    return [
        custom_gate(name="swap"),
        custom_gate().control(2, ctrl_state=2, annotated=False),
        custom_gate()
        .inverse(annotated=True)
        .control(1, ctrl_state=0, annotated=True)
        .control(2, annotated=True),
        custom_gate().power(-3, annotated=True),
        library.CUGate(1, 2, 3, 4, ctrl_state=0),
        library.MCXGate(4, ctrl_state=3),
        library.MCPhaseGate(0.3, 3),
        *([library.MCMTGate(library.HGate(), 2, 2)] if hasattr(library, "MCMTGate") else []),
        with_ancillas,
        library.PermutationGate([2, 0, 3, 1, 5, 4]),
        library.QFTGate(3) if hasattr(library, "QFTGate") else library.QFT(3).to_gate(),
        library.DiagonalGate([1, 1j, -1, 1]),
        library.UnitaryGate(random_unitary(4, seed=1)),
        library.UnitaryGate(random_unitary(2, seed=1)).control(2, ctrl_state=1, annotated=False),
        library.PauliEvolutionGate(SparsePauliOp(["XX", "ZZ", "II"], [1, 2, 3]), 0.3),
        random_clifford(2, seed=1),
    ]


@pytest.mark.parametrize("operation", composite_operations(), ids=lambda operation: operation.name)
def test_composite_operations(operation):
    assert_same_matrix(holding(operation))


def test_exact_angles_and_many_controls():
    qc = QuantumCircuit(60, global_phase=math.pi / 3)
    qc.p(math.pi / 4, 0)
    qc.barrier()
    qc.mcx(list(range(59)), 59)
    assert from_qiskit(qc).gates == [T(0), MultiControlledX(range(59), 59), GlobalPhase(Fraction(1, 3))]


def test_parameters():
    angle, vector = Parameter("a"), ParameterVector("v", 2)
    qc = QuantumCircuit(3, global_phase=angle)
    qc.rx(2 * angle + vector[1], 0)
    qc.append(custom_gate(vector[0]).control(1, annotated=False), [0, 1, 2])
    assert_same_matrix(qc, parameters={angle: 0.2, vector: [1, 2]})
    assert_same_matrix(qc, parameters={"a": 0.2, "v[0]": 1, "v[1]": 2})
    assert qc.num_parameters == 3
    with pytest.raises(InputError, match=r"unbound parameters: v\[0\], v\[1\]"):
        from_qiskit(qc, parameters={"a": 1, "other": 2})
    with pytest.raises(InputError, match="parameter a is 1j"):
        from_qiskit(qc, parameters={"a": 1j, "v": np.ones(2)})


@pytest.mark.parametrize(
    "parameters",
    [3, 0, [], [0.5], "a", {3: 4}]
    + [
        {"a": value}
        for value in (None, "0.5", b"1", math.nan, math.inf, 10**400, [1], {}, np.eye(2), Parameter("b"))
    ],
    ids=lambda parameters: repr(parameters)[:20],
)
def test_bad_parameters(parameters):
    with pytest.raises(InputError, match="parameter"):
        from_qiskit(holding(library.RXGate(Parameter("a"))), parameters=parameters)
    if not isinstance(parameters, dict):
        with pytest.raises(InputError, match="parameters"):
            from_qiskit(QuantumCircuit(1), parameters=parameters)


def test_measurements_and_conditions():
    first, second = ClassicalRegister(2, "a"), ClassicalRegister(2, "b")
    qc = QuantumCircuit(QuantumRegister(3, "r"), first, second)
    qc.ry(1, [0, 1])
    qc.measure([0, 1], second)
    with qc.if_test((second, 1)) as otherwise:
        qc.h(2)
        qc.measure(2, first[1])
        with qc.if_test((first[1], False)):
            qc.reset(0)
    with otherwise:
        qc.x(0)
    qc.measure(0, first[0])
    circuit = from_qiskit(qc)
    assert distribution(circuit) == pytest.approx(qiskit_distribution(qc))
    assert (circuit.quantum_registers, circuit.classical_registers) == ((("r", 3),), (("a", 2), ("b", 2)))


def test_conditions_given_as_expressions():
    qc = QuantumCircuit(1, 3)
    register = qc.cregs[0]
    with qc.if_test(expr.logic_and(register[2], expr.logic_not(expr.index(register, 0)))):
        qc.x(0)
    with qc.if_test(expr.not_equal(register, 1)):
        qc.h(0)
    expected = [Conditioned([2, 0], [1, 0], [NOT(0)]), Conditioned([0, 1, 2], [1, 0, 0], [], [HAD(0)])]
    assert from_qiskit(qc).gates == expected


@needs("qiskit", "2.0")
def test_loops_boxes_and_initialisation():
    qc = QuantumCircuit(2)
    with qc.for_loop(range(1, 4)) as counter, qc.box():
        qc.ry(counter * 0.1, 1)
    assert_allclose(statevector(from_qiskit(qc)), [math.cos(0.3), math.sin(0.3), 0, 0], atol=1e-12)
    qc.initialize([0.6, 0.8], 1)
    assert distribution(from_qiskit(qc)) == pytest.approx({"00": 0.36, "01": 0.64})


@pytest.mark.parametrize("seed", range(4))
def test_the_layout_says_where_qubits_start_and_end(seed):
    original = random_circuit(3, 6, max_operands=2, seed=seed)
    original.swap(0, 2)
    options = {"coupling_map": CouplingMap.from_line(4), "basis_gates": ["u", "cx"], "seed_transpiler": seed}
    routed = transpile(
        original, optimization_level=seed, initial_layout=[3, 0, 2] if seed < 2 else None, **options
    )
    circuit = from_qiskit(routed)
    layout = circuit.layout
    assert list(layout.final) == routed.layout.final_index_layout() and from_qiskit(original).layout is None
    starts = [*layout.initial, *set(range(4)).difference(layout.initial)]
    axes = [layout.routing[qubit] for qubit in starts] + [4 + qubit for qubit in starts]
    found = unitary(circuit).reshape((2,) * 8).transpose(axes).reshape(16, 16)
    assert_allclose(found, np.kron(qiskit_matrix(original), np.eye(2)), atol=1e-7)


def test_refusals():
    looping = QuantumCircuit(1, 1)
    with looping.while_loop((looping.clbits[0], False)):
        looping.measure(0, 0)
    for qc, cause in [
        (looping, "while_loop"),
        (holding(Gate("x", 1, [])), "'x' is not supported"),
        (holding(library.PauliEvolutionGate(SparsePauliOp(["X", "Z"]), 1)), "only approximates"),
        (holding(library.RXGate(math.inf)), "not finite"),
        ("a.qasm", "not a Qiskit"),
    ]:
        with pytest.raises(InputError, match=cause):
            from_qiskit(qc)
    with pytest.raises(InputError, match="gates"):
        from_qiskit(holding(custom_gate()), limits=Limits(gates=2))
    assert is_qiskit_circuit(looping) and not is_qiskit_circuit(from_qiskit(QuantumCircuit(1)))
