"""Arithmetic and other circuits against what an optimiser makes of them, and against that with a gate dropped."""

import random
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import pyzx
from pyzx.circuit import Circuit
from pyzx.circuit import gates as zx

from benchmarks.cases import families
from benchmarks.cases.folders import Made, Recipe
from benchmarks.cases.pair_families import clifford_t_form, gf_multiplier, reordered

_Maker: TypeAlias = Callable[[random.Random], Circuit]
_Optimiser: TypeAlias = Callable[[Circuit, random.Random], str]


def _circuit(qubits: int, gates: list[Any]) -> Circuit:
    circuit = Circuit(qubits)
    circuit.gates = gates
    return circuit


def _ladder(controls: int) -> list[Any]:
    """Flips the last qubit if the first `controls` are 1, given that the ancillas between them are 0."""
    carries = [0, *range(controls, 2 * controls - 1)]
    steps = [zx.Tofolli(carries[i], i + 1, carries[i + 1]) for i in range(controls - 1)]
    return [*steps, *reversed(steps[:-1])]


def toffoli(controls: int) -> Circuit:
    return _circuit(2 * controls - 1, _ladder(controls))


def grover(bits: int, rounds: int) -> Circuit:
    def on_each(gate: Any) -> list[Any]:
        return [gate(qubit) for qubit in range(bits)]

    diffusion = [*on_each(zx.HAD), *on_each(zx.NOT), *_ladder(bits), *on_each(zx.NOT), *on_each(zx.HAD)]
    start = [zx.NOT(2 * bits - 2), zx.HAD(2 * bits - 2), *on_each(zx.HAD)]
    return _circuit(2 * bits - 1, start + (_ladder(bits) + diffusion) * rounds)


def adder(bits: int) -> Circuit:
    """Ripple carry, in place. The qubits are the carry in, then b and a for each bit, then the carry out."""
    forward, back = [], []
    for carry in range(0, 2 * bits, 2):
        b, a = carry + 1, carry + 2
        forward += [zx.CNOT(a, b), zx.CNOT(a, carry), zx.Tofolli(carry, b, a)]
        back += [zx.CNOT(carry, b), zx.CNOT(a, carry), zx.Tofolli(carry, b, a)]
    return _circuit(2 * bits + 2, [*forward, zx.CNOT(2 * bits, 2 * bits + 1), *reversed(back)])


def fourier(qubits: int, reach: int = 12) -> Circuit:
    """Without the final swaps, and without the rotations between qubits that are over `reach` apart."""
    gates: list[Any] = []
    for a in range(qubits):
        gates.append(zx.HAD(a))
        for b in range(a + 1, min(qubits, a + reach + 1)):
            half = Fraction(1, 2 ** (b - a + 1))
            gates += [
                zx.ZPhase(a, half),
                zx.ZPhase(b, half),
                zx.CNOT(b, a),
                zx.ZPhase(a, -half),
                zx.CNOT(b, a),
            ]
    return _circuit(qubits, gates)


def _teleported(circuit: Circuit, rng: random.Random) -> str:
    """PyZX merges the phases and keeps the circuit's shape."""
    g = pyzx.teleport_reduce(circuit.to_basic_gates().to_graph())
    return _qasm(pyzx.basic_optimization(Circuit.from_graph(g).split_phase_gates()))


def _extracted(circuit: Circuit, rng: random.Random) -> str:
    """PyZX reduces the diagram fully, and extracts a circuit of another shape."""
    g = circuit.to_graph()
    pyzx.full_reduce(g)
    return _qasm(pyzx.basic_optimization(pyzx.extract_circuit(g).to_basic_gates()))


def _transpiled(level: int, circuit: Circuit, rng: random.Random) -> str:
    from qiskit import QuantumCircuit, qasm2, transpile

    source, basis = QuantumCircuit.from_qasm_str(_qasm(circuit)), ["rz", "sx", "x", "cx"]
    result = transpile(
        source, basis_gates=basis, optimization_level=level, seed_transpiler=rng.getrandbits(32)
    )
    return f"{qasm2.dumps(result)}\n"


def _qasm(circuit: Circuit) -> str:
    return str(circuit.to_basic_gates().to_qasm())


def _pair(maker: _Maker, optimiser: _Optimiser, is_equivalent: bool, rng: random.Random) -> Made:
    circuit = reordered(maker(rng), rng)
    lines = optimiser(circuit, rng).splitlines(keepends=True)
    if not is_equivalent:
        del lines[rng.choice([place for place, line in enumerate(lines) if line.startswith("cx ")])]
    return [_qasm(circuit), "".join(lines)], {"qubits": circuit.qubits, "equivalent": is_equivalent}


_MAKERS: dict[str, _Maker] = {
    "toffoli_10": lambda rng: toffoli(10),
    "grover_5": lambda rng: grover(5, 4),
    "adder_8": lambda rng: adder(8),
    "adder_64": lambda rng: adder(64),
    "gf2_8_mult": lambda rng: gf_multiplier(8),
    "gf2_16_mult": lambda rng: gf_multiplier(16),
    "gf2_32_mult": lambda rng: gf_multiplier(32),
    "qft_32": lambda rng: fourier(32),
    "qaoa_20q": lambda rng: Circuit.from_qasm(families.qaoa(rng, 20, 2)[0][0]),
}
_OPTIMISERS: dict[str, _Optimiser] = {
    "teleported": _teleported,
    "extracted": _extracted,
    "qiskit1": partial(_transpiled, 1),
    "qiskit3": partial(_transpiled, 3),
    "reordered": lambda circuit, rng: _qasm(clifford_t_form(circuit, rng)),
}
_EQUIVALENT = [
    ("toffoli_10", "teleported"),
    ("toffoli_10", "extracted"),
    ("grover_5", "teleported"),
    ("adder_8", "teleported"),
    ("adder_8", "extracted"),
    ("adder_8", "qiskit3"),
    ("adder_64", "teleported"),
    ("gf2_8_mult", "teleported"),
    ("gf2_16_mult", "qiskit1"),
    ("gf2_32_mult", "reordered"),
    ("qft_32", "qiskit1"),
    ("qaoa_20q", "qiskit3"),
]
_GATE_DROPPED = [
    ("adder_8", "extracted"),
    ("adder_64", "qiskit1"),
    ("gf2_16_mult", "reordered"),
    ("qft_32", "qiskit1"),
]
PAIRS: dict[str, Recipe] = {
    f"{name}_{form}{suffix}": partial(_pair, _MAKERS[name], _OPTIMISERS[form], not suffix)
    for suffix, listed in (("", _EQUIVALENT), ("_gate_dropped", _GATE_DROPPED))
    for name, form in listed
}
