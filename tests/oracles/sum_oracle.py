"""The value of a path sum by its definition, and random sums and circuits to try."""

import cmath
import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pyzx as zx

import pzxsum


def brute_force(ps):
    """The matrix of a sum, read from its public fields one path at a time."""
    matrix = np.zeros((2 ** len(ps.outputs), 2 ** len(ps.inputs)), complex)
    terms = ps.terms
    for bits in itertools.product((0, 1), repeat=len(ps.variables)):
        ones = {x for x, bit in zip(ps.variables, bits, strict=True) if bit}

        def value(polynomial, ones=ones):
            return sum(monomial <= ones for monomial in polynomial) % 2

        phase = sum(float(term.phase) for term in terms if all(map(value, term.factors)))
        row, column = (int("0" + "".join(str(value(w)) for w in side), 2) for side in (ps.outputs, ps.inputs))
        matrix[row, column] += cmath.exp(1j * math.pi * phase)
    return complex(ps.scalar) * matrix


PHASES = {
    "boolean": [1],
    "clifford+t": [Fraction(k, 4) for k in range(1, 8)] + [1, 1, Fraction(1, 2)],
    "dyadic": [1, 1, Fraction(1, 2), Fraction(1, 4), Fraction(3, 8), Fraction(5, 32)],
    "any": [1, 1, Fraction(1, 2), Fraction(1, 4), Fraction(1, 3), Fraction(2, 7), 0.123456789],
}


def random_sum(seed, size=7, terms=5, kind="any", outputs=0, inputs=0, edges=None):
    """Edges, and terms of every shape: monomials, parities and products of affine forms."""
    rng = random.Random(seed)
    xs = pzxsum.variables(size)

    def form():
        return sum(rng.sample(xs, min(size, rng.choice([1, 1, 1, 2, 3]))), rng.choice([0, 0, 1]))

    def wire():
        return form() + (form() * form() if rng.random() < 0.15 else 0)

    sign = sum(rng.choice(xs) * rng.choice(xs) for _ in range(size if edges is None else edges))
    phases = {
        tuple(form() for _ in range(rng.choice([1, 1, 1, 2, 3, 3, 4]))): rng.choice(PHASES[kind])
        for _ in range(terms)
    }
    kets, bras = ([wire() for _ in range(count)] for count in (outputs, inputs))
    return pzxsum.PathSum(xs, sign=sign + xs[0] * 0, phases=phases, outputs=kets, inputs=bras)


CLIFFORD = ("HAD", "HAD", "S", "Z", "NOT", "CNOT", "CNOT", "CZ")
CLIFFORD_T = (*CLIFFORD, "T", "T")
EVERYDAY = (*CLIFFORD_T, "CCZ", "TOF", "SWAP", "ZPhase", "XPhase", "CPhase")
_ARITY = {"CNOT": 2, "CZ": 2, "SWAP": 2, "CPhase": 2, "CCZ": 3, "TOF": 3, "CSWAP": 3}


def random_circuit(seed, qubits=4, gates=30, names=EVERYDAY, kind="any"):
    rng = random.Random(seed)
    circuit = zx.Circuit(qubits)
    for _ in range(gates):
        name = rng.choice([name for name in names if _ARITY.get(name, 1) <= qubits])
        phase = [Fraction(rng.choice(PHASES[kind]))] if name.endswith("Phase") else []
        circuit.add_gate(name, *rng.sample(range(qubits), _ARITY.get(name, 1)), *phase)
    return circuit


def random_measuring_circuit(seed, qubits=3, bits=3):
    """Gates, measurements, resets and nested conditions in any order."""
    rng = random.Random(seed)

    def block(length, depth):
        found = []
        for _ in range(length):
            roll, qubit = rng.random(), rng.randrange(qubits)
            if roll < 0.15:
                found.append(zx.gates.Measurement(qubit, rng.randrange(bits)))
            elif roll < 0.2:
                found.append(zx.gates.Reset(qubit))
            elif roll < 0.35 and depth:
                read = rng.sample(range(bits), rng.randint(1, 2))
                values = [rng.randrange(2) for _ in read]
                found.append(
                    pzxsum.Conditioned(read, values, block(2, depth - 1), block(seed % 3, depth - 1))
                )
            else:
                found += random_circuit(rng.random(), qubits, 1).gates
        return found

    circuit = zx.Circuit(qubits, bit_amount=bits)
    circuit.gates = [*map(zx.gates.HAD, range(qubits)), *block(14, 2), zx.gates.Measurement(0, 0)]
    return circuit


def numpy_value(ps):
    """The value of a closed sum, like `brute_force` but with all paths at once."""
    paths = np.arange(2 ** len(ps.variables))
    bits = {x: (paths >> i & 1).astype(bool) for i, x in enumerate(ps.variables)}
    phase = np.zeros(len(paths))
    for term in ps.terms:
        values = [np.logical_xor.reduce([bits[min(m)] if m else paths >= 0 for m in f]) for f in term.factors]
        phase += float(term.phase) * np.logical_and.reduce(values)
    return complex(ps.scalar) * np.exp(1j * np.pi * phase).sum()
