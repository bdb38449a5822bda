"""pytket's exports: each operation type and box under each header, and its classical operations."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
import pytket
import sympy
from pytket import Circuit, OpType, Qubit
from pytket import circuit as tk
from pytket.circuit import logic_exp
from pytket.circuit.clexpr import wired_clexpr_from_logic_exp
from pytket.passes import AutoRebase, DecomposeBoxes
from pytket.pauli import Pauli
from pytket.qasm import circuit_to_qasm_str, qasm
from pytket.tableau import UnitaryTableauBox
from qiskit import qasm2
from qiskit.circuit.library import UnitaryGate

from tools.exporters.cases import Export, Vector
from tools.exporters.collector import ANGLES, BIASES, Collector, bit_string, outcomes, random_unitary
from tools.exporters.second_reader import evolve

_HEADERS = sorted(path.stem for path in Path(qasm.__file__).parent.glob("includes/*.inc"))
_NATIVE = {"Rz": (1, 1), "U1q": (2, 1), "ZZ": (0, 2), "RZZ": (1, 2), "Rxxyyzz": (3, 2)}
_ANY_WIDTH = ("CnX", "CnY", "CnZ", "CnRx", "CnRy", "CnRz", "PhaseGadget", "NPhasedX")


def export() -> Export:
    collector = Collector("pytket", pytket.__version__, _second_reader)
    for label, angles in ANGLES.items():
        half_turns = [angle / np.pi for angle in angles]
        for name, circuit in (*_gates(half_turns), *_boxes(half_turns)):
            _unitary(collector, name + label, circuit)
            if not label:
                for variant, change in _VARIANTS.items():
                    if (
                        changed := collector.attempt(f"{name} {variant}", partial(change, circuit))
                    ) is not None:
                        _unitary(collector, f"{name} {variant}", changed)
    _other_circuits(collector)
    _classical(collector)
    return collector.export


def _second_reader(text: str, parameters: Mapping[str, float], start: Vector) -> Vector:
    """Qiskit's, taught the native gates by pytket. pytket's own reader ignores many of a file's definitions."""

    def native(name: str, *angles: float) -> Any:
        kind = (qasm.PARAM_COMMANDS | qasm.NOPARAM_COMMANDS)[name]
        matrix = tk.Op.create(kind, [angle / np.pi for angle in angles]).get_unitary()
        return UnitaryGate(matrix)  # Those on two qubits are symmetric, so the order of qubits is no matter.

    known = [
        qasm2.CustomInstruction(f"native_{name}", *shape, partial(native, name), builtin=True)
        for name, shape in _NATIVE.items()
    ]
    text = re.sub(rf"\b({'|'.join(_NATIVE)})\b", r"native_\1", re.sub(r"hqslib1\w*", "qelib1", text))
    for name, value in parameters.items():
        text = re.sub(rf"\b{name}\b", f"({value})", text)
    return evolve(qasm2.loads(text, custom_instructions=[*qasm2.LEGACY_CUSTOM_INSTRUCTIONS, *known]), start)


def _holding(operation: Any, width: int) -> Any:
    return Circuit(max(width, 1)).add_gate(operation, list(range(width)))


def _gates(angles: Sequence[Any]) -> Iterator[tuple[str, Any]]:
    """Finds how many angles and qubits each type takes by trying, since pytket does not say."""
    for name, kind in OpType.__members__.items():
        for count in range(4):
            for width in range(1, 7) if name in _ANY_WIDTH else range(name != "Phase", 4):
                try:
                    circuit = Circuit(max(width, 1)).add_gate(kind, angles[:count], list(range(width)))
                except (RuntimeError, ValueError, TypeError, IndexError):
                    continue
                if kind not in (OpType.Measure, OpType.Reset, OpType.Collapse):
                    yield f"{name} on {width}" if name in _ANY_WIDTH else name, circuit


def _boxes(angles: Sequence[float]) -> Iterator[tuple[str, Any]]:
    a, b, c, d, _ = angles
    inner = Circuit(2).H(0).CRz(a, 0, 1)
    symbol = sympy.Symbol("t")
    defined = tk.CustomGateDef.define("mine", Circuit(2).Rx(symbol, 0).CX(0, 1), [symbol])
    ry, u3 = partial(tk.Op.create, OpType.Ry), tk.Op.create(OpType.U3, [a, b, c])
    xy, zz = ([Pauli.X, Pauli.Y], a), ([Pauli.Z, Pauli.Z], b)
    makers: dict[str, Callable[[Any], Any]] = {
        "CircBox": lambda box: box(inner),
        "ConjugationBox": lambda box: box(u3, ry(d)),
        "DiagonalBox": lambda box: box(np.exp(1j * np.array([a, b, c, d]))),
        "ExpBox": lambda box: box(random_unitary(2) + random_unitary(2).conj().T, a),
        "MultiplexedRotationBox": lambda box: box([a, b, c, d], OpType.Ry),
        "MultiplexedTensoredU2Box": lambda box: box([([False], [u3, ry(d)]), ([True], [ry(a), u3])]),
        "MultiplexedU2Box": lambda box: box([([False], u3), ([True], ry(d))]),
        "MultiplexorBox": lambda box: box([([False], u3), ([True], ry(d))]),
        "PauliExpBox": lambda box: box(*xy),
        "PauliExpCommutingSetBox": lambda box: box([xy, zz]),
        "PauliExpPairBox": lambda box: box(*xy, *zz),
        "PhasePolyBox": lambda box: box(Circuit(2).CX(0, 1).Rz(a, 1).CX(0, 1)),
        "QControlBox": lambda box: box(u3, 2, [True, False]),
        "StatePreparationBox": lambda box: box(random_unitary(2)[:, 0]),
        "TermSequenceBox": lambda box: box([xy, zz]),
        "ToffoliBox": lambda box: box(
            [([False, True], [True, True]), ([True, True], [False, True])], tk.ToffoliBoxSynthStrat.Cycle
        ),
        **{f"Unitary{n}qBox": partial(lambda n, box: box(random_unitary(n)), n) for n in (1, 2, 3)},
    }
    no_matrix = ("DummyBox", "ProjectorAssertionBox", "StabiliserAssertionBox")
    boxes = {
        name: makers[name](getattr(tk, name))
        for name in dir(tk)
        if name.endswith("Box") and name not in no_matrix
    }
    boxes["UnitaryTableauBox"] = UnitaryTableauBox(pytket.tableau.UnitaryTableau(Circuit(2).H(0).CX(0, 1)))
    yield from ((name, _holding(box, box.n_qubits)) for name, box in boxes.items())
    yield "CustomGate", Circuit(2).add_custom_gate(defined, [a], [0, 1])


def _rebased(kinds: set[Any], circuit: Any) -> Any:
    copy = circuit.copy()
    DecomposeBoxes().apply(copy)
    AutoRebase(kinds).apply(copy)
    return copy


def _controlled(circuit: Any) -> Any:
    # pytket never finishes controlling some gates, such as NPhasedX, unless they are rebased first.
    plain = partial(_rebased, {OpType.CX, OpType.U3})
    return plain(_holding(tk.QControlBox(tk.CircBox(plain(circuit)), 1, [False]), circuit.n_qubits + 1))


_VARIANTS: dict[str, Callable[[Any], Any]] = {
    "dagger": lambda circuit: circuit.dagger(),
    "control 0": _controlled,
    "in native gates": partial(_rebased, {OpType.ZZPhase, OpType.PhasedX, OpType.Rz}),
}


def _unitary(collector: Collector, name: str, circuit: Any, **values: float) -> None:
    bound = circuit.copy()
    if values:  # Even an empty substitution loses the control state of a box.
        bound.symbol_substitution({sympy.Symbol(symbol): value for symbol, value in values.items()})
    matrix = cache(bound.get_unitary)
    for header in _HEADERS:
        write = partial(circuit_to_qasm_str, circuit, header)
        collector.unitary(f"{name} ({header})", write, matrix, parameters=values)


def _other_circuits(collector: Collector) -> None:
    alpha, beta = sympy.symbols("alpha beta")
    _unitary(
        collector, "symbols", Circuit(2).Rz(2 * alpha, 0).ISWAP(beta / 3 - 0.5, 0, 1), alpha=0.3, beta=1.1
    )
    _unitary(collector, "global phase", Circuit(1).H(0).add_phase(0.3))
    _unitary(collector, "tiny angle", Circuit(1).Rx(1e-7, 0))
    _unitary(collector, "barrier with bits", Circuit(2, 1).H(0).add_barrier([0, 1], [0]))
    for data, qubits in ("sleep(1.5)", [0]), ("order2", [0, 1]), ("group3", [0, 1, 2]):
        _unitary(collector, data, Circuit(3).H(0).add_barrier(qubits, [], data).CX(0, 2))
    swapped = Circuit(2).H(0).SWAP(0, 1)
    swapped.replace_SWAPs()
    _unitary(collector, "implicit swap", swapped)
    registers = Circuit()
    (left,), (right,) = registers.add_q_register("left", 1), registers.add_q_register("right", 1)
    _unitary(collector, "registers", registers.H(right).CX(right, left))


def _classical(collector: Collector) -> None:
    """In each circuit `c` and `d` are two random bits each, and `e`, of three bits, takes the result."""

    def case(name: str, build: Callable[..., object], rule: Callable[[int, int], int] | str) -> None:
        circuit = Circuit(5)
        c, d, e = (circuit.add_c_register(*register) for register in (("c", 2), ("d", 2), ("e", 3)))
        for qubit, bit in enumerate([*c, *d]):
            circuit.Ry(BIASES[qubit] / np.pi, qubit).Measure(Qubit(qubit), bit)
        if collector.attempt(name, lambda: [build(circuit, c, d, e)]) is None:
            return
        for header in _HEADERS:
            write = partial(
                circuit_to_qasm_str, circuit, header, maxwidth=64 if isinstance(rule, str) else 32
            )
            if isinstance(rule, str):
                collector.refused(f"{name} ({header})", write, rule)
                continue
            expected = outcomes(
                4, lambda b: "".join(map(str, b)) + bit_string(rule(b[0] + 2 * b[1], b[2] + 2 * b[3]), 3)
            )
            collector.measured(f"{name} ({header})", write, expected)

    def test(name: str, condition: Callable[[Any, Any], Any], rule: Callable[[int, int], object]) -> None:
        case(
            f"if {name}",
            lambda k, c, d, e: k.X(4, condition=condition(c, d)).Measure(Qubit(4), e[0]),
            lambda c, d: bool(rule(c, d)),
        )

    def assignment(name: str, value: Callable[[Any, Any], Any], rule: Callable[[int, int], int]) -> None:
        case(
            name,
            lambda k, c, d, e: k.add_clexpr(*wired_clexpr_from_logic_exp(value(c, d), e.to_list())),
            rule,
        )

    for name, relation in {"eq": "eq", "neq": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}.items():
        compare, holds = getattr(logic_exp, f"reg_{name}"), getattr(operator, relation)
        test(name, partial(lambda f, c, _: f(c, 2), compare), partial(lambda f, c, _: f(c, 2), holds))
    test("bit", lambda c, _: c[1], lambda c, _: c & 2)
    test("not bit", lambda c, _: logic_exp.if_not_bit(c[1]), lambda c, _: not c & 2)
    test("xor of bits", lambda c, d: c[0] ^ d[1], lambda c, d: c & 1 ^ d >> 1)
    test(
        "formula",
        lambda c, d: logic_exp.BitNot(c[0]) | c[1] & d[0],
        lambda c, d: not c & 1 or c & 2 and d & 1,
    )
    test("xor of registers", lambda c, d: logic_exp.reg_eq(c ^ d, 1), lambda c, d: c ^ d == 1)
    test("sum", lambda c, d: logic_exp.reg_geq(c + d, 2), lambda c, d: (c + d) % 4 >= 2)
    for name in ("and_", "or_", "xor", "add", "sub", "mul", "lshift", "rshift", "pow"):
        assignment(name.rstrip("_"), getattr(operator, name), getattr(operator, name))
    assignment("div", lambda c, _: c // 2, lambda c, _: c // 2)
    assignment("not", lambda c, d: logic_exp.RegNot(c) & d, lambda c, d: ~c & d)

    operations: dict[str, tuple[Callable[..., object], Callable[[int, int], int] | str]] = {
        "condition_bits": (
            lambda k, c, d, e: k.X(4, condition_bits=c.to_list(), condition_value=1).Measure(Qubit(4), e[0]),
            lambda c, _: c == 1,
        ),
        "SetBits": (lambda k, c, d, e: k.add_c_setreg(6, e), lambda *_: 6),
        "conditional SetBits": (
            lambda k, c, d, e: k.add_c_setbits([True], [e[1]], condition=c[0]),
            lambda c, _: c % 2 * 2,
        ),
        "CopyBits": (
            lambda k, c, d, e: k.add_c_copybits([c[1], d[0]], [e[0], e[2]]),
            lambda c, d: c >> 1 | d % 2 * 4,
        ),
        "ExplicitPredicate": (lambda k, c, d, e: k.add_c_and(c[0], d[0], e[0]), lambda c, d: c & d & 1),
        "ExplicitModifier": (lambda k, c, d, e: k.add_c_or(c[0], e[0], e[0]), lambda c, _: c & 1),
        "MultiBit": (lambda k, c, d, e: k.add_c_xor_to_registers(c, d, e), operator.xor),
        "RangePredicate": (
            lambda k, c, d, e: k.add_c_range_predicate(0, 1, c.to_list(), e[0]),
            lambda c, _: c < 2,
        ),
        "conditional RangePredicate": (
            lambda k, c, d, e: k.add_c_range_predicate(0, 1, c.to_list(), e[0], condition=d[0]),
            lambda c, d: c < 2 and d & 1,
        ),
        "ClassicalTransform": (lambda k, c, d, e: k.add_c_transform([1, 0], [e[0]]), lambda *_: 1),
        "conditional Measure": (
            lambda k, c, d, e: k.Measure(Qubit(0), e[0], condition=d[0]),
            lambda c, d: c & d & 1,
        ),
        "conditional Reset": (
            lambda k, c, d, e: k.Reset(0, condition=logic_exp.reg_eq(d, 1)).Measure(Qubit(0), e[0]),
            lambda c, d: d != 1 and c & 1,
        ),
        "conditional Phase": (lambda k, c, d, e: k.Phase(0.3, condition=c[0]), lambda *_: 0),
        "conditional Barrier": (
            lambda k, c, d, e: k.add_conditional_barrier([Qubit(0)], [], [c[0]], 1, ""),
            lambda *_: 0,
        ),
        "Reset": (lambda k, c, d, e: k.Reset(0).CX(1, 0).Measure(Qubit(0), e[0]), lambda c, _: c >> 1),
        "RNGSeed": (lambda k, *_: k.set_rng_seed(k.add_c_register("r", 64)), "RNGseed"),
        "RNGBound": (lambda k, *_: k.set_rng_bound(k.add_c_register("r", 32)), "RNGbound"),
        "RNGIndex": (lambda k, *_: k.set_rng_index(k.add_c_register("r", 32)), "RNGindex"),
        "RNGNum": (lambda k, *_: k.get_rng_num(k.add_c_register("r", 32)), "RNGnum"),
        "JobShotNum": (lambda k, *_: k.get_job_shot_num(k.add_c_register("r", 32)), "JOB_shotnum"),
        "WASM": (lambda k, c, d, e: k._add_wasm("decode", "id", [2], [3], [*c, *e], [0]), "decode"),
    }
    for name, (build, rule) in operations.items():
        case(name, build, rule)
