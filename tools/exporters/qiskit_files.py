"""Qiskit's exports: its library in each mode of both exporters, and its control flow."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import qiskit
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3, transpile
from qiskit.circuit import Parameter, ParameterVector, library
from qiskit.circuit.classical import expr, types
from qiskit.quantum_info import Pauli, SparsePauliOp
from qiskit.transpiler import CouplingMap

from tools.exporters.cases import Export
from tools.exporters.collector import ANGLES, BIASES, Collector, bit_string, outcomes
from tools.exporters.qiskit_library import CLASSES, VARIANTS, holding, instance, own_matrix
from tools.exporters.second_reader import read_with_qiskit

_STANDARD = library.get_standard_gate_name_mapping()
_NOT_INCLUDED = (
    _STANDARD.keys()
    - {gate.name for gate in qasm3.STDGATES_INC_GATES}
    - {"global_phase", "measure", "reset", "delay"}
)
_VERSIONS: dict[str, Callable[[Any], str]] = {"2": qasm2.dumps, "3": qasm3.dumps}
_MODES: dict[str, Callable[[Any], str]] = {
    **_VERSIONS,
    "3, no include": partial(qasm3.dumps, includes=[]),
    "3, no constants": partial(qasm3.dumps, disable_constants=True),
    "3, experimental": qasm3.dumps_experimental,
    "3, undefined": partial(qasm3.dumps, basis_gates=["U", "mcx", "mcphase", *sorted(_NOT_INCLUDED)]),
}
_BRANCHING_MODES: dict[str, Callable[[Any], str]] = {
    **_VERSIONS,
    "3, aliases": partial(qasm3.dumps, allow_aliasing=True),
    "3, old switch": partial(qasm3.dumps, experimental=qasm3.ExperimentalFeatures.SWITCH_CASE_V1),
    "3, experimental": qasm3.dumps_experimental,
}
_WIDEST_VARIED = 5


def export() -> Export:
    collector = Collector("qiskit", qiskit.__version__, read_with_qiskit)
    for name in CLASSES:
        for label, angles in ANGLES.items():
            gate = collector.attempt(name + label, partial(instance, name, angles))
            if gate is not None:
                _unitary(collector, name + label, holding(gate), _MODES, kind=name)
            if gate is not None and not label and gate.num_qubits <= _WIDEST_VARIED:
                for variant, change in VARIANTS.items():
                    if (changed := collector.attempt(f"{name} {variant}", partial(change, gate))) is not None:
                        _unitary(collector, f"{name} {variant}", holding(changed), _VERSIONS)
    _symbols(collector)
    _other_circuits(collector)
    _tests(collector)
    _statements(collector)
    return collector.export


def _unitary(collector: Collector, name: str, circuit: Any, modes: dict[str, Any], kind: str = "") -> None:
    matrix = cache(partial(own_matrix, kind, circuit))
    for mode, write in modes.items():
        is_experimental = write is qasm3.dumps_experimental
        collector.unitary(f"{name} ({mode})", partial(write, circuit), matrix, may_be_invalid=is_experimental)


def _symbols(collector: Collector) -> None:
    a, v = Parameter("a"), ParameterVector("θ", 2)
    values = {a: 0.5, v[0]: -1.25, v[1]: 7.5}
    gates = {name: gate for name, gate in _STANDARD.items() if gate.params and name != "delay"}
    circuits = {
        name: holding(gate.base_class(*[a, 2 * v[0] - a / 3, v[1] + 0.25, -a][: len(gate.params)]))
        for name, gate in gates.items()
    }
    angles = (
        a * v[0],
        a**2,
        a / v[1],
        a.sin(),
        a.cos(),
        a.tan(),
        a.exp(),
        a.log(),
        a.arcsin(),
        a.arccos(),
        a.arctan(),
    )
    circuits |= {
        f"rz({angle})": holding(library.RZGate(angle)) for angle in (*angles, abs(v[0]), v[0].sign())
    }
    circuits["real_amplitudes"] = library.real_amplitudes(2, reps=0).assign_parameters([a, v[1]])
    for name, circuit in circuits.items():
        bound = circuit.assign_parameters(values, strict=False)
        used = {_exported_name(symbol): values[symbol] for symbol in circuit.parameters}
        for mode in ("2", "3", "3, undefined"):
            write, matrix = partial(_MODES[mode], circuit), partial(own_matrix, "", bound)
            collector.unitary(f"{name} with symbols ({mode})", write, matrix, parameters=used)


def _exported_name(symbol: Any) -> str:
    return f"_{symbol.vector.name}_{symbol.index}_" if hasattr(symbol, "vector") else str(symbol.name)


def _other_circuits(collector: Collector) -> None:
    plain = QuantumCircuit(3)
    plain.h(0)
    plain.cp(0.4, 0, 2)
    plain.ecr(1, 2)
    additions: dict[str, Callable[[Any], object]] = {
        **{
            f"delay in {unit}": partial(QuantumCircuit.delay, duration=3, unit=unit)
            for unit in ("dt", "ps", "ns", "us", "ms", "s")
        },
        "stretch": lambda qc: qc.delay(expr.mul(qc.add_stretch("gap"), 2), 0),
        "barrier": lambda qc: qc.barrier(label="here"),
        "box": lambda qc: qc.box(holding(library.IGate()), [1], [], duration=3, unit="ns"),
        "final measurements": lambda qc: qc.measure_all(),
    }
    for name, add in additions.items():
        circuit = plain.copy()
        add(circuit)
        for mode, write in _MODES.items():
            collector.unitary(f"{name} ({mode})", partial(write, circuit), partial(own_matrix, "", plain))
    evolution = library.PauliEvolutionGate(SparsePauliOp(["X", "Z"]), 0.5)
    _unitary(collector, "evolution by terms that do not commute", holding(evolution), _VERSIONS)
    labelled = QuantumCircuit(3)
    labelled.prepare_state("+r1")
    _unitary(collector, "preparation from a label", labelled, _VERSIONS)
    phased = plain.copy()
    phased.global_phase = 0.7
    _unitary(collector, "global phase", phased, _MODES)
    for basis in (["rz", "sx", "x", "ecr"], ["u", "iswap"], ["r", "cz"], ["rx", "ry", "rxx"]):
        routed = transpile(plain, basis_gates=basis, coupling_map=CouplingMap.from_line(3), seed_transpiler=1)
        _unitary(collector, f"transpiled to {' '.join(basis)}", routed, _MODES)


def _measured() -> Any:
    """Three random bits in `c`, and a fourth qubit for a test to flip."""
    circuit = QuantumCircuit(QuantumRegister(4, "q"), ClassicalRegister(3, "c"), ClassicalRegister(1, "out"))
    for qubit in range(3):
        circuit.ry(BIASES[qubit], qubit)
        circuit.measure(qubit, qubit)
    return circuit


def _flips(collector: Collector, name: str, circuit: Any, rule: Callable[[int], object]) -> None:
    """The circuit flips its last qubit where `rule` holds of the number in `c`."""
    circuit.measure(3, 3)
    numbers = outcomes(3, lambda bits: "".join(map(str, bits)))
    expected = {
        bits + bit_string(bool(rule(int(bits[::-1], 2))), 1): value for bits, value in numbers.items()
    }
    for mode, write in _BRANCHING_MODES.items():
        collector.measured(f"{name} ({mode})", partial(write, circuit), expected)


def _tests(collector: Collector) -> None:
    wide = types.Uint(8)
    tests: dict[str, tuple[Callable[[Any], Any], Callable[[int], object]]] = {
        "register": (lambda c: (c, 5), lambda n: n == 5),
        "bit": (lambda c: (c[1], 1), lambda n: n & 2),
        "clear bit": (lambda c: (c[1], 0), lambda n: not n & 2),
        "xor": (lambda c: expr.bit_xor(c[0], c[1]), lambda n: (n ^ n >> 1) & 1),
        "and": (lambda c: expr.bit_and(c[0], expr.bit_not(c[2])), lambda n: n & 5 == 1),
        "or": (lambda c: expr.bit_or(c[0], c[2]), lambda n: n & 5),
        "logic": (
            lambda c: expr.logic_or(expr.logic_and(c[0], c[1]), expr.logic_not(c)),
            lambda n: n in (0, 3, 7),
        ),
        "unequal bits": (lambda c: expr.not_equal(c[0], c[1]), lambda n: (n ^ n >> 1) & 1),
        "less": (lambda c: expr.less(c, 3), lambda n: n < 3),
        "less_equal": (lambda c: expr.less_equal(c, 3), lambda n: n <= 3),
        "greater": (lambda c: expr.greater(6, c), lambda n: n < 6),
        "greater_equal": (lambda c: expr.greater_equal(c, 6), lambda n: n >= 6),
        "bool": (lambda c: expr.cast(c, types.Bool()), lambda n: n),
        "mask": (lambda c: expr.equal(expr.bit_and(c, 6), 2), lambda n: n & 6 == 2),
        "complement": (lambda c: expr.equal(expr.bit_not(c), 1), lambda n: n == 6),
        "shift_left": (lambda c: expr.less(expr.shift_left(c, 1), 3), lambda n: n << 1 & 7 < 3),
        "shift_right": (lambda c: expr.equal(expr.shift_right(c, 1), 2), lambda n: n >> 1 == 2),
        "index": (lambda c: expr.index(expr.bit_xor(c, 4), 2), lambda n: n < 4),
        "widened": (lambda c: expr.greater(expr.shift_left(expr.cast(c, wide), 2), 20), lambda n: n > 5),
        "narrowed": (lambda c: expr.equal(expr.cast(c, types.Uint(2)), 1), lambda n: n & 3 == 1),
        "add": (lambda c: expr.less(expr.add(c, 3), 2), lambda n: n in (5, 6)),
        "sub": (lambda c: expr.greater(expr.sub(c, 2), 4), lambda n: n in (0, 1, 7)),
        "mul": (lambda c: expr.equal(expr.mul(c, 2), 2), lambda n: n in (1, 5)),
        "div": (lambda c: expr.equal(expr.div(c, 3), 1), lambda n: n // 3 == 1),
    }
    for name, (test, rule) in tests.items():
        circuit = _measured()
        with circuit.if_test(test(circuit.cregs[0])):
            circuit.x(3)
        _flips(collector, f"if {name}", circuit, rule)


def _statements(collector: Collector) -> None:
    qc = _measured()
    with qc.if_test((0, 1)) as otherwise, qc.if_test((1, 0)):
        qc.x(3)
    with otherwise:
        qc.cx(2, 3)
    _flips(collector, "else", qc, lambda n: n & 3 == 1 or n & 5 == 4)

    for name, target, values, rule in (
        ("register", lambda c: c, (1, 6), lambda n: n in (1, 6) or (n > 3)),
        ("bit", lambda c: c[0], (True,), lambda n: n & 1),
        ("expression", lambda c: expr.bit_and(c, 3), (1, 2), lambda n: n & 3 in (1, 2) or n == 7),
    ):
        qc = _measured()
        with qc.switch(target(qc.cregs[0])) as case:
            with case(*values):
                qc.x(3)
            with case(0):
                qc.z(3)
            with case(case.DEFAULT):
                qc.cx(2, 3)
        _flips(collector, f"switch on a {name}", qc, rule)

    qc = _measured()
    parity = qc.add_var("parity", expr.lift(True))
    total = qc.add_var("total", expr.lift(qc.cregs[0]))
    qc.store(parity, expr.bit_xor(parity, qc.clbits[0]))
    qc.store(total, expr.bit_xor(total, 2))
    with qc.if_test(expr.logic_and(parity, expr.less(total, 3))):
        qc.x(3)
    _flips(collector, "variables", qc, lambda n: n in (0, 2))

    qc = _measured()
    qc.store(qc.clbits[3], expr.bit_and(qc.clbits[0], qc.clbits[2]))
    with qc.if_test((3, 0)):
        qc.x(3)
    _flips(collector, "store to a bit", qc, lambda n: n & 5 != 5)

    qc = _measured()
    qc.reset(0)
    qc.cx(0, 3)
    qc.initialize([0, 1], 1)
    qc.ccx(1, 2, 3)
    _flips(collector, "reset", qc, lambda n: n & 4)

    for name, counts in ("range", range(7, 0, -3)), ("set", (2, 4, 6)):
        qc = _measured()
        with qc.for_loop(counts) as count, qc.if_test((0, 1)):
            qc.rx(count * (math.pi / 12), 3)
        _flips(collector, f"for over a {name}", qc, lambda n: n & 1)

    qc = _measured()
    with qc.while_loop((0, 1)):
        qc.h(0)
        qc.measure(0, 0)
    collector.refused("while (3)", partial(qasm3.dumps, qc), "while")
    for word in ("break", "continue"):
        qc = _measured()
        with qc.for_loop(range(3)):
            with qc.if_test((0, 1)):
                getattr(qc, f"{word}_loop")()
            qc.x(3)
        collector.refused(f"{word} (3)", partial(qasm3.dumps, qc), word)

    qc = QuantumCircuit(2, 1)
    qc.ry(BIASES[0], 0)
    qc.h(1)
    qc.append(library.PauliProductMeasurement(Pauli("XZ")), [0, 1], [0])
    for mode, write in _VERSIONS.items():
        collector.measured(
            f"PauliProductMeasurement ({mode})", partial(write, qc), outcomes(1, lambda b: str(b[0]))
        )
