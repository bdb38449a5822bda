"""Circuits with known answers."""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pyzx.circuit import Circuit
from pyzx.circuit.gates import CCZ, CZ, HAD, NOT, SWAP, Gate, Z

from pzxsum.arguments import checked_flag, checked_seed, checked_whole
from pzxsum.circuits.gate_synthesis import flip_borrowing
from pzxsum.circuits.gates import MultiControlledPhase
from pzxsum.errors import InputError

_Qubits = tuple[int, ...]
_SMALL_SIGNS = (Z, CZ, CCZ)
_MAX_QUBITS = 1 << 30  # Python draws no more random bits at once.


@dataclass(frozen=True)
class HiddenShift:
    """A `circuit` that takes |0…0⟩ to exactly |`shift`⟩, with amplitude 1."""

    circuit: Circuit
    shift: str


def _random_monomials(rng: random.Random, bits: int, degree: int, count: int) -> list[_Qubits]:
    if 2 * count > math.comb(bits, degree):
        return rng.sample(list(itertools.combinations(range(bits), degree)), count)
    chosen: dict[_Qubits, None] = {}
    while len(chosen) < count:
        chosen[tuple(sorted(rng.sample(range(bits), degree)))] = None
    return list(chosen)


def _sign(qubits: Sequence[int], width: int, clifford_t: bool) -> list[Gate]:
    """Negates the basis states on which all these qubits are 1."""
    if len(qubits) <= len(_SMALL_SIGNS):
        return [_SMALL_SIGNS[len(qubits) - 1](*qubits)]
    if not clifford_t:
        return [MultiControlledPhase(qubits)]
    # A term has at most half of the qubits, so there are always enough idle ones to borrow.
    idle = list(itertools.islice((q for q in range(width) if q not in qubits), len(qubits)))
    *controls, target = qubits
    return [HAD(target), *flip_borrowing(controls, target, idle), HAD(target)]


def _oracle(monomials: Sequence[_Qubits], width: int, clifford_t: bool) -> Iterator[Gate]:
    for monomial in monomials:
        yield from _sign(monomial, width, clifford_t)


def _scrambled_oracle(
    monomials: Sequence[_Qubits], width: int, clifford_t: bool, rng: random.Random
) -> Iterator[Gate]:
    wire = list(range(width))

    def exchange(a: int, b: int) -> Gate:
        wire[a], wire[b] = wire[b], wire[a]
        return SWAP(wire[a], wire[b])

    for monomial in rng.sample(monomials, len(monomials)):
        yield exchange(*rng.sample(range(width), 2))
        first, *rest = rng.sample([wire[qubit] for qubit in monomial], len(monomial))
        gates = _sign([first, *rest], width, clifford_t)
        if rest and rng.getrandbits(1):  # x·r = (x + 1)·r + r
            gates = [NOT(first), *gates, *_sign(rest, width, clifford_t), NOT(first)]
        yield from gates
    for qubit in range(width):
        while wire[qubit] != qubit:
            yield exchange(qubit, wire[qubit])


def _check_sizes(qubits: int, terms: int, degree: int) -> None:
    if qubits % 2:
        raise InputError(f"qubits is {qubits}, but the circuit has two equal halves. Give an even number.")
    if terms > (available := math.comb(qubits // 2, degree)):
        raise InputError(
            f"terms is {terms}, but half of {qubits} qubits have only {available} terms of degree {degree}. "
            "Ask for fewer terms, more qubits or another degree."
        )


def hidden_shift(
    qubits: int,
    terms: int,
    degree: int = 3,
    seed: int | None = None,
    clifford_t: bool = False,
    *,
    scramble: bool = False,
) -> HiddenShift:
    """A random hidden shift circuit for the bent function f(x, y) = ⟨x, π(y)⟩ + f0(y).

    Args:
        qubits: The width, an even number; x and y have half each.
        terms: How many distinct terms of top degree f0 has. It has up to as many of each lower degree.
        clifford_t: Use only Clifford and T gates. Terms above degree 3 borrow idle qubits; none is added.
        scramble: Write the two oracles in random order, with extra X and SWAP gates.

    >>> instance = hidden_shift(8, terms=2, seed=1, clifford_t=True)
    >>> len(instance.shift), instance.circuit.tcount()
    (8, 28)
    """
    width, terms = checked_whole("qubits", qubits, 2, _MAX_QUBITS), checked_whole("terms", terms)
    degree, rng = checked_whole("degree", degree, 1), random.Random(checked_seed(seed))
    clifford_t, scramble = checked_flag("clifford_t", clifford_t), checked_flag("scramble", scramble)
    _check_sizes(width, terms, degree)
    half = width // 2
    shift = format(rng.getrandbits(width), f"0{width}b")
    partner = rng.sample(range(half), half)  # The bit of x that each bit of y is paired with.
    f0 = _random_monomials(rng, half, degree, terms)
    for lower in range(min(degree - 1, half), 0, -1):
        f0 += _random_monomials(rng, half, lower, min(terms, (math.comb(half, lower) + 1) // 2))
    pairs = [(x, half + y) for y, x in enumerate(partner)]

    def oracle(place: Sequence[int]) -> Iterator[Gate]:
        monomials = [*pairs, *(tuple(place[bit] for bit in monomial) for monomial in f0)]
        if scramble:
            return _scrambled_oracle(monomials, width, clifford_t, rng)
        return _oracle(monomials, width, clifford_t)

    every, ones = range(width), [qubit for qubit, bit in enumerate(shift) if bit == "1"]
    circuit = Circuit(width)
    circuit.gates = [*map(HAD, every), *map(NOT, ones), *oracle(every[half:]), *map(NOT, ones)]
    circuit.gates += [*map(HAD, every), *oracle(partner), *map(HAD, every)]
    return HiddenShift(circuit.to_basic_gates() if clifford_t else circuit, shift)
