"""Seeded families of pairs of circuits to verify, equivalent and not.

Run it to time `verify` on all of them: `python -m benchmarks.cases.pair_families`.
"""

import random
import time
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from pyzx.circuit import Circuit
from pyzx.circuit import gates as zx

import pzxsum
from pzxsum.circuits.gates import MultiControlledPhase

# The exponents, below the leading one, of an irreducible polynomial of each degree.
_MODULI = {
    2: (1, 0),
    3: (1, 0),
    4: (1, 0),
    8: (4, 3, 1, 0),
    16: (5, 3, 1, 0),
    32: (7, 3, 2, 0),
    64: (4, 3, 1, 0),
}
_SHUFFLES_PER_GATE = 8


class Pair(NamedTuple):
    a: Circuit
    b: Circuit
    equivalent: bool
    ancillas: tuple[int, ...] = ()


def _circuit(qubits: int, gates: Iterable[Any]) -> Circuit:
    circuit = Circuit(qubits)
    circuit.gates = list(gates)
    return circuit


def gf_multiplier(n: int) -> Circuit:
    """|a, b, 0⟩ to |a, b, a·b⟩ in GF(2^n) with n² Toffoli gates, by Horner's rule. Bit 0 is the constant."""
    product = [2 * n + bit for bit in range(n)]
    product = product[n - 1 :] + product[: n - 1]  # The n - 1 shifts below undo this.
    gates: list[Any] = []
    for j in reversed(range(n)):
        gates += [zx.Tofolli(i, n + j, product[i]) for i in range(n)]
        if j:
            product = [product[-1], *product[:-1]]
            gates += [zx.CNOT(product[0], product[exponent]) for exponent in _MODULI[n][:-1]]
    return _circuit(3 * n, gates)


def _bases(gate: Any) -> dict[int, str]:
    """The basis in which a gate is diagonal on each of its qubits, if there is one."""
    controls = [getattr(gate, name) for name in ("ctrl1", "ctrl2", "control") if hasattr(gate, name)]
    kinds = {zx.HAD: "H", zx.NOT: "X", zx.CNOT: "X", zx.Tofolli: "X"}
    return dict.fromkeys(controls, "Z") | {gate.target: kinds.get(type(gate), "Z")}


def reordered(circuit: Circuit, rng: random.Random) -> Circuit:
    """With many neighbouring gates that commute exchanged. For Clifford+T, Z rotations and Toffoli gates."""
    gates = [(gate, _bases(gate)) for gate in circuit.gates]
    for _ in range(_SHUFFLES_PER_GATE * (len(gates) - 1)):
        place = rng.randrange(len(gates) - 1)
        first, second = gates[place], gates[place + 1]
        if all(second[1].get(qubit, basis) == basis for qubit, basis in first[1].items()):
            gates[place], gates[place + 1] = second, first
    return _circuit(circuit.qubits, (gate for gate, _ in gates))


def clifford_t_form(circuit: Circuit, rng: random.Random) -> Circuit:
    """Reordered, broken into Clifford+T with the controls in either order, and reordered again."""
    gates = [
        zx.Tofolli(gate.ctrl2, gate.ctrl1, gate.target)
        if isinstance(gate, zx.Tofolli) and rng.random() < 0.5
        else gate
        for gate in reordered(circuit, rng).gates
    ]
    return reordered(_circuit(circuit.qubits, gates).to_basic_gates(), rng)


def gf_pair(n: int, seed: int = 0) -> Pair:
    multiplier = gf_multiplier(n)
    return Pair(multiplier, clifford_t_form(multiplier, random.Random(seed)), True)


def with_gate_dropped(pair: Pair, seed: int = 0) -> Pair:
    """For an equivalent pair without ancillas, in which no gate is the identity."""
    gates = list(pair.b.gates)
    del gates[random.Random(seed).randrange(len(gates))]
    return Pair(pair.a, _circuit(pair.b.qubits, gates), False)


def _random_circuit(qubits: int, gates: int, kinds: dict[Any, int], rng: random.Random) -> Circuit:
    chosen = rng.choices(list(kinds), k=gates)
    return _circuit(qubits, (kind(*rng.sample(range(qubits), kinds[kind])) for kind in chosen))


def random_clifford_t_pair(qubits: int, gates: int, seed: int = 0) -> Pair:
    rng = random.Random(seed)
    circuit = _random_circuit(qubits, gates, {zx.HAD: 1, zx.S: 1, zx.T: 1, zx.CNOT: 2, zx.CZ: 2}, rng)
    return Pair(circuit, reordered(circuit, rng), True)


def rare_sign_pair(qubits: int, gates: int, seed: int = 0) -> Pair:
    """A random reversible circuit, and the same with a sign on one basis state halfway through."""
    rng = random.Random(seed)
    circuit = _random_circuit(qubits, gates, {zx.NOT: 1, zx.CNOT: 2, zx.Tofolli: 3}, rng)
    sign = MultiControlledPhase(range(qubits), Fraction(1), rng.choices((0, 1), k=qubits))
    halves = circuit.gates[: gates // 2], circuit.gates[gates // 2 :]
    return Pair(circuit, _circuit(qubits, [*halves[0], sign, *halves[1]]), False)


def many_controls_pair(qubits: int, seed: int = 0) -> Pair:
    """Z controlled by all other qubits, against a ladder of Toffoli gates on ancillas in Clifford+T."""
    rng = random.Random(seed)
    order, ancillas = rng.sample(range(qubits), qubits), range(qubits, 2 * qubits - 2)
    carries = [order[0], *ancillas]
    ladder = [zx.Tofolli(carries[i], order[i + 1], carries[i + 1]) for i in range(len(ancillas))]
    wide = _circuit(ancillas.stop, [*ladder, zx.CZ(carries[-1], order[-1]), *reversed(ladder)])
    direct = _circuit(qubits, [MultiControlledPhase(range(qubits), Fraction(1))])
    return Pair(direct, clifford_t_form(wide, rng), True, tuple(ancillas))


FAMILIES: dict[str, Callable[[int], Pair]] = {
    "gf2_32_mult": lambda seed: gf_pair(32, seed),
    "gf2_64_mult": lambda seed: gf_pair(64, seed),
    "gf2_32_mult_gate_dropped": lambda seed: with_gate_dropped(gf_pair(32, seed), seed),
    "gf2_64_mult_gate_dropped": lambda seed: with_gate_dropped(gf_pair(64, seed), seed),
    "clifford_t_100q": lambda seed: random_clifford_t_pair(100, 10_000, seed),
    "clifford_t_100q_gate_dropped": lambda seed: with_gate_dropped(
        random_clifford_t_pair(100, 2000, seed), seed
    ),
    "rare_sign_60q": lambda seed: rare_sign_pair(60, 400, seed),
    "many_controls_60q": lambda seed: many_controls_pair(60, seed),
}


def main() -> None:
    for name, family in FAMILIES.items():
        pair = family(0)
        start = time.perf_counter()
        verdict = pzxsum.verify(pair.a, pair.b, ancillas=pair.ancillas)
        seconds, gates = time.perf_counter() - start, len(pair.a.gates) + len(pair.b.gates)
        mark = "right" if verdict.equivalent is pair.equivalent else "NOT RIGHT"
        print(f"{name:30} {gates:7} gates {seconds:7.2f} s  {mark}  {verdict.reason}", flush=True)


if __name__ == "__main__":
    main()
