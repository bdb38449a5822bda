"""What a verdict must say, worked out from dense matrices; and small pairs of circuits to try."""

import cmath
import itertools
import random
from collections import defaultdict
from fractions import Fraction
from functools import reduce

import numpy as np
import pyzx as zx
from sum_oracle import CLIFFORD, CLIFFORD_T, EVERYDAY, random_circuit

from pzxsum.circuits.gates import GlobalPhase, MultiControlledPhase, MultiControlledX

_KETS = {"0": np.array([1, 0]), "1": np.array([0, 1]), "+": np.array([1, 1]) / np.sqrt(2)}
_CLOSE = 1e-9


def circuit(qubits, *gates):
    result = zx.Circuit(qubits)
    for gate in gates:
        result.add_gate(*gate) if isinstance(gate, tuple) else result.add_gate(gate)
    return result


def product_state(characters):
    return reduce(np.kron, [_KETS[character] for character in characters], np.ones(1))


def are_different_states(u, v):
    lengths = np.linalg.norm(u), np.linalg.norm(v)
    if min(lengths) < _CLOSE:
        return max(lengths) > _CLOSE
    u, v = u / lengths[0], v / lengths[1]
    return np.linalg.norm(v - np.vdot(u, v) * u) > _CLOSE


def restricted(matrix, ancillas):
    """The columns in which the ancillas are 0."""
    qubits = matrix.shape[1].bit_length() - 1
    mask = sum(1 << (qubits - 1 - qubit) for qubit in ancillas)
    return matrix[:, [column for column in range(2**qubits) if not column & mask]]


def factor_between(a, b):
    """The c with b = c·a, or None."""
    if np.linalg.norm(a) < _CLOSE or np.linalg.norm(b) < _CLOSE:
        return 1 if np.linalg.norm(a) + np.linalg.norm(b) < _CLOSE else None
    factor = np.vdot(a, b) / np.vdot(a, a)
    return factor if np.linalg.norm(b - factor * a) < _CLOSE * np.linalg.norm(b) else None


def check_verdict(verdict, a, b, ancillas=(), up_to_global_phase=True, needs_counterexample=True):
    factor = factor_between(restricted(a, ancillas), restricted(b, ancillas))
    is_phase = factor is not None and abs(abs(factor) - 1) < _CLOSE
    assert verdict.equivalent is bool(is_phase and (up_to_global_phase or abs(factor - 1) < _CLOSE)), verdict
    if is_phase:
        assert abs(np.exp(1j * np.pi * float(verdict.global_phase)) - factor) < 1e-8, verdict
    else:
        assert verdict.global_phase is None
    if factor is not None:
        assert verdict.counterexample is None
    elif needs_counterexample or verdict.counterexample is not None:
        assert all(verdict.counterexample[qubit] == "0" for qubit in ancillas)
        state = product_state(verdict.counterexample)
        assert are_different_states(a @ state, b @ state), verdict


def _spider_nest(rng, qubits):
    """T on each of the 15 parities of four qubits: the identity, although no two of the gates merge."""
    wires = rng.sample(range(qubits), 4)
    subsets = ([wire for bit, wire in enumerate(wires) if subset >> bit & 1] for subset in range(1, 16))
    return [zx.gates.ParityPhase(Fraction(1, 4), *subset) for subset in subsets]


def _toffoli_relation(rng, qubits):
    a, b, c, d = rng.sample(range(qubits), 4)
    first, second = zx.gates.Tofolli(a, b, c), zx.gates.CNOT(c, d)
    return [first, second, first.copy(), second.copy(), zx.gates.Tofolli(a, b, d)]


def _three_swaps_of_axes(rng, qubits):
    wire = rng.randrange(qubits)
    return [gate for _ in range(3) for gate in (zx.gates.HAD(wire), zx.gates.S(wire))]


def _inverse_pair(rng, qubits):
    part = random_circuit(rng.random(), qubits, 4, CLIFFORD_T)
    return part.gates + part.adjoint().gates


def rewritten(rng, original):
    """An equivalent circuit."""
    result = original.to_basic_gates() if rng.random() < 0.5 else original.copy()
    identities = [_three_swaps_of_axes, _inverse_pair]
    identities += [_spider_nest, _toffoli_relation] * (original.qubits >= 4)
    for _ in range(rng.randrange(3)):
        place = rng.randint(0, len(result.gates))
        result.gates[place:place] = rng.choice(identities)(rng, original.qubits)
    if rng.random() < 0.2:
        result.add_gate(GlobalPhase(Fraction(rng.randrange(1, 14), 7)))
    return result


def mutated(rng, original):
    """Most likely a different circuit: a gate dropped, added, turned round or moved."""
    result = original.copy()
    gates, place = result.gates, rng.randrange(len(original.gates))
    match rng.randrange(4):
        case 0:
            del gates[place]
        case 1:
            gates.insert(place, random_circuit(rng.random(), result.qubits, 1).gates[0])
        case 2:
            gates[place] = gates[place].reposition(rng.sample(range(result.qubits), result.qubits))
        case 3:
            gates.insert(rng.randrange(len(gates)), gates.pop(place))
    return result


def random_pair(seed):
    rng = random.Random(seed)
    names = rng.choice(
        [CLIFFORD, CLIFFORD_T, EVERYDAY, EVERYDAY, ("HAD", "NOT", "CNOT", "TOF", "CCZ", "CSWAP")]
    )
    a = random_circuit(seed, rng.randint(1, 5), rng.randint(1, 20), names, rng.choice(["dyadic", "any"]))
    b = rewritten(rng, a)
    return a, mutated(rng, b) if rng.random() < 0.5 else b


def with_outputs_in_order(matrix, permutation):
    """Output `permutation[i]` in place i."""
    tensor = matrix.reshape((2,) * len(permutation) + (-1,))
    return tensor.transpose(*permutation, len(permutation)).reshape(matrix.shape)


def shuffled(rng, original):
    """With swaps at the end, as gates or as CNOTs."""
    result = original.copy()
    for _ in range(rng.randrange(original.qubits)):
        swap = zx.gates.SWAP(*rng.sample(range(original.qubits), 2))
        result.gates += swap.to_basic_gates() if rng.random() < 0.5 else [swap]
    return result


def check_permuted_verdict(verdict, a, b, ancillas=()):
    orders = list(itertools.permutations(range(len(a).bit_length() - 1)))
    if verdict.permutation is not None:
        check_verdict(verdict, a, with_outputs_in_order(b, verdict.permutation), ancillas)
    if not verdict.equivalent:
        for order in orders:
            reordered = with_outputs_in_order(b, order)
            assert factor_between(restricted(a, ancillas), restricted(reordered, ancillas)) is None
            if verdict.permutation is None:
                check_verdict(verdict, a, reordered, ancillas)


def _sparse_gate(gate, basis):
    """What a gate makes of a basis state, which is a tuple of bits."""
    if isinstance(gate, MultiControlledPhase):
        fires = tuple(basis[qubit] for qubit in gate.qubits) == gate.values
        return [(basis, _turn(gate.phase) if fires else 1)]
    if isinstance(gate, GlobalPhase):
        return [(basis, _turn(gate.phase))]
    controls = [getattr(gate, name) for name in ("ctrl1", "ctrl2", "control") if hasattr(gate, name)]
    if not all(basis[qubit] for qubit in getattr(gate, "controls", controls)):
        return [(basis, 1)]
    bit = basis[gate.target]
    flipped = (*basis[: gate.target], 1 - bit, *basis[gate.target + 1 :])
    if type(gate) is zx.gates.HAD:
        return [(basis, (-1) ** bit * 0.5**0.5), (flipped, 0.5**0.5)]
    if type(gate) in (zx.gates.NOT, zx.gates.CNOT, zx.gates.Tofolli, MultiControlledX):
        return [(flipped, 1)]
    if type(gate) in (zx.gates.CZ, zx.gates.CCZ):
        return [(basis, (-1) ** bit)]
    assert isinstance(gate, zx.gates.ZPhase)
    return [(basis, _turn(gate.phase) if bit else 1)]


def _turn(phase):
    return cmath.exp(1j * cmath.pi * float(phase))


def sparse_output(wide_circuit, characters):
    """{bits: amplitude}, for circuits of any width that keep few basis states in superposition."""
    bases = list(itertools.product(*[(0, 1) if c == "+" else (int(c),) for c in characters]))
    state = dict.fromkeys(bases, len(bases) ** -0.5)
    for gate in wide_circuit.gates:
        after = defaultdict(complex)
        for basis, amplitude in state.items():
            for result, factor in _sparse_gate(gate, basis):
                after[result] += amplitude * factor
        state = {basis: amplitude for basis, amplitude in after.items() if abs(amplitude) > _CLOSE}
    return state


def check_wide_counterexample(verdict, a, b):
    assert verdict.equivalent is False, verdict
    u, v = (sparse_output(side, verdict.counterexample) for side in (a, b))
    bases = list(u.keys() | v.keys())
    assert are_different_states(*(np.array([state.get(basis, 0) for basis in bases]) for state in (u, v)))
