"""A short sequence of gates as a change of basis and a phase for each basis state, exactly where possible."""

import cmath
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from pyzx.circuit import gates as zx
from pyzx.circuit.gates import Gate
from pyzx.symbolic import Poly

from pzxsum.algebra.angles import disguised, read_phase
from pzxsum.circuits.gates import GlobalPhase, MultiControlledPhase, MultiControlledX
from pzxsum.errors import InputError
from pzxsum.formats.angles.phases import Phase, derived
from pzxsum.formats.clock import timed
from pzxsum.formats.gates.standard import Controls, shift
from pzxsum.formats.limits import Allowance

_ONE = Fraction(1)
_MOST_QUBITS = 10
_MOST_QUBITS_AS_MATRIX = 6


class _Step(NamedTuple):
    """A phase where these qubits have these values, or with no phase a Hadamard on one qubit."""

    where: Controls
    phase: Phase | None

    @property
    def qubits(self) -> set[int]:
        return {qubit for qubit, _ in self.where}

    def undoes(self, other: "_Step") -> bool:
        if self.phase is None or other.phase is None:
            return self == other
        return self.where == other.where and (self.phase + other.phase) % 2 == 0


class Eigenbasis(NamedTuple):
    """The gates are `change`, then each phase on its basis state, then the inverse of `change`."""

    change: list[Gate]
    phases: list[tuple[Controls, Phase]]


def eigenbasis(gates: list[Gate], held: int, allowance: Allowance) -> Eigenbasis:
    """Diagonalises what the gates do where the qubit `held`, which they use only as a control, is 1.

    Under a control, each standard gate is spelt as a phase between a change of basis and its inverse.

    >>> from pzxsum.formats import Limits
    >>> eigenbasis([zx.CNOT(9, 0)], 9, Allowance(Limits()))
    Eigenbasis(change=[HAD(0)], phases=[(((0, 0),), Fraction(0, 1)), (((0, 1),), Fraction(1, 1))])
    """
    steps = [
        _Step(tuple(sorted(pair for pair in where if pair[0] != held)), phase)
        for gate in timed(gates)
        for where, phase in _steps(gate)
    ]
    overall = [step for step in steps if not step.where]
    core = [step for step in steps if step.where]
    outer = _peel(core, allowance)
    change = [gate for step in timed(outer) for gate in _gates(step)]
    qubits = sorted({qubit for step in core for qubit in step.qubits})
    is_diagonal = all(step.phase is not None for step in core)
    if len(qubits) > (most := _MOST_QUBITS if is_diagonal else _MOST_QUBITS_AS_MATRIX):
        raise InputError(
            f"A fractional power of this gate is supported on at most {most} qubits. Write its controls with ctrl."
        )
    states = [tuple(zip(qubits, values, strict=True)) for values in product((0, 1), repeat=len(qubits))]
    allowance.spend(len(states) * (1 if is_diagonal else 2 * len(states)) + len(states) * len(core) // 16)
    if is_diagonal:
        return Eigenbasis(change, [(state, _phase_at(state, core + overall)) for state in timed(states)])
    rotation, phases = _by_matrix(core + overall, qubits, states)
    return Eigenbasis(change + rotation, list(zip(states, phases, strict=True)))


def _steps(gate: Gate) -> Iterator[_Step]:
    if isinstance(gate, zx.HAD):
        yield _Step(((gate.target, 1),), None)
    elif isinstance(gate, zx.SWAP):
        for ends in [(gate.control, gate.target), (gate.target, gate.control), (gate.control, gate.target)]:
            yield from _steps(zx.CNOT(*ends))
    elif isinstance(gate, zx.XPhase | zx.CNOT | zx.Tofolli | MultiControlledX):
        hadamard = _Step(((gate.target, 1),), None)
        yield from (hadamard, _diagonal_step(gate), hadamard)
    else:
        assert isinstance(gate, zx.ZPhase | zx.CZ | zx.CCZ | zx.CPhase | MultiControlledPhase | GlobalPhase)
        yield _diagonal_step(gate)


def _diagonal_step(gate: Gate) -> _Step:
    fields = vars(gate)
    qubits = [fields[role] for role in ("ctrl1", "ctrl2", "control", "target") if role in fields]
    listed = zip(fields.get("controls") or fields.get("qubits", ()), fields.get("values", ()), strict=True)
    phase = fields.get("phase", _ONE)
    return _Step(
        (*listed, *((qubit, 1) for qubit in qubits)), phase if isinstance(phase, Poly) else read_phase(phase)
    )


def _gates(step: _Step) -> list[Gate]:
    return [zx.HAD(*step.qubits)] if step.phase is None else shift(step.where, step.phase)


def _peel(steps: list[_Step], allowance: Allowance) -> list[_Step]:
    """Removes first steps that the last on their qubits undo, and returns the first of each pair."""
    outer = []
    while any(step.phase is None for step in steps):
        allowance.spend(1 + len(steps) // 16)
        first = steps[0]
        last = max(place for place, step in enumerate(steps) if step.qubits & first.qubits)
        if not (last and steps[last].undoes(first)):
            break
        del steps[last], steps[0]
        outer.append(first)
    return outer


def _phase_at(state: Controls, steps: list[_Step]) -> Phase:
    phases = [cast(Phase, step.phase) for step in timed(steps) if set(step.where) <= set(state)]
    return derived(sum(phases, Fraction(0)), *phases)


def _by_matrix(
    steps: list[_Step], qubits: list[int], states: Sequence[Controls]
) -> tuple[list[Gate], list[Phase]]:
    from pzxsum.formats.gates.synthesis import matrix_gates

    size = len(states)
    matrix = np.eye(size, dtype=np.complex128)
    for where, phase in timed(steps):
        if isinstance(phase, Poly):
            raise InputError(
                "A fractional power of this gate needs numbers as its angles. Bind the inputs first."
            )
        if phase is None:
            zeros, ones = matrix.reshape(1 << qubits.index(where[0][0]), 2, -1).swapaxes(0, 1)
            matrix = np.stack([zeros + ones, zeros - ones], axis=1).reshape(size, size) / math.sqrt(2)
        else:
            matrix[[set(where) <= set(state) for state in states]] *= cmath.exp(1j * math.pi * (phase % 2))
    vectors = _orthonormal_eigenvectors(matrix)
    values = (vectors.conj().T @ matrix @ vectors).diagonal()
    phases: list[Phase] = [disguised(Fraction(cmath.phase(value) / math.pi)) for value in values]
    return matrix_gates(vectors.conj().T, qubits), phases


def _orthonormal_eigenvectors(unitary: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Those of its Cayley transform, which is Hermitian. The pole is put in the spectrum's widest gap."""
    angles = np.sort(np.angle(np.linalg.eigvals(unitary)))
    gaps = np.diff(angles, append=angles[0] + 2 * math.pi)
    pole = np.exp(1j * (angles + gaps / 2)[gaps.argmax()]) * np.eye(len(unitary))
    return np.asarray(np.linalg.eigh(1j * np.linalg.solve(pole - unitary, pole + unitary))[1])
