"""Qiskit's named gates, under any controls, as PyZX's simplest gates with exactly the same matrix.

Each builder takes the controls, then the phases in units of π, then the qubits. A gate of the form A·B·A⁻¹
needs its controls on B alone.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from pyzx.circuit.gates import CCZ, CNOT, CZ, HAD, SWAP, CPhase, Gate, Tofolli, XPhase, ZPhase
from pyzx.symbolic import Poly

from pzxsum.algebra.angles import read_phase
from pzxsum.circuits.gate_synthesis import SMALL_FLIPS
from pzxsum.circuits.gates import GlobalPhase, MultiControlledPhase, MultiControlledX
from pzxsum.errors import InputError
from pzxsum.formats.angles.phases import Phase, merged
from pzxsum.formats.gates.quick import s, sdg, sx, sxdg, t, tdg, x, z

# Pairs of a qubit and the value that it must have.
Controls: TypeAlias = tuple[tuple[int, int], ...]

_ONE, _HALF, _QUARTER = Fraction(1), Fraction(1, 2), Fraction(1, 4)
_NAMED_PHASES = {(1, 1): z, (1, 2): s, (3, 2): sdg, (1, 4): t, (7, 4): tdg}


def require_distinct(qubits: Sequence[object]) -> None:
    if len(set(qubits)) < len(qubits):
        raise InputError("A gate names the same qubit twice. Give it distinct qubits.")


def shift(controls: Controls, phase: Phase, *targets: int) -> list[Gate]:
    """Multiplies by e^{iπ·phase} where the controls hold and all targets are 1.

    >>> shift(((0, 1),), Fraction(3), 1), shift((), Fraction(1, 3))
    ([CZ(0,1)], [GlobalPhase(phase=1/3)])
    """
    if isinstance(phase, Poly):
        if not phase.free_vars():
            return shift(controls, read_phase(sum(constant for constant, _ in phase.terms)), *targets)
        denominator, reduced = 0, (0, 0)
    else:
        denominator = phase.denominator
        reduced = (phase.numerator % (2 * denominator), denominator)
        if not reduced[0]:
            return []
    qubits = targets
    if controls:
        qubits, values = zip(*controls, *((target, 1) for target in targets), strict=True)
        if not all(values):
            return [MultiControlledPhase(qubits, phase, values)]
    if not qubits:
        return [GlobalPhase(phase)]
    if len(qubits) == 1:
        return [_NAMED_PHASES[reduced](*qubits) if reduced in _NAMED_PHASES else ZPhase(qubits[0], phase)]
    if len(qubits) == 2:
        return [CZ(*qubits) if denominator == 1 else CPhase(qubits[0], qubits[1], phase)]
    return [CCZ(*qubits) if len(qubits) == 3 and denominator == 1 else MultiControlledPhase(qubits, phase)]


def flip(controls: Controls, *qubits: int) -> list[Gate]:
    """Flips the last qubit where the controls hold and the other qubits are 1."""
    if not controls and len(qubits) <= len(SMALL_FLIPS):
        return [SMALL_FLIPS[len(qubits) - 1](*qubits)]
    wires = [qubit for qubit, _ in controls] + list(qubits)
    values = [value for _, value in controls] + [1] * (len(qubits) - 1)
    if len(wires) <= len(SMALL_FLIPS) and all(values):
        return [SMALL_FLIPS[len(values)](*wires)]
    return [MultiControlledX(wires[:-1], wires[-1], values)]


def _shifts(controls: Controls, qubit: int, *phases: Phase) -> list[Gate]:
    return [gate for phase in merged(phases) for gate in shift(controls, phase, qubit)]


def _fixed_shift(phase: Phase) -> Callable[..., list[Gate]]:
    return lambda controls, *qubits: shift(controls, phase, *qubits)


def _nothing(*_: object) -> list[Gate]:
    return []


def _h(controls: Controls, qubit: int) -> list[Gate]:
    if not controls:
        return [HAD(qubit)]
    return [s(qubit), HAD(qubit), t(qubit), *flip(controls, qubit), tdg(qubit), HAD(qubit), sdg(qubit)]


def _y(controls: Controls, qubit: int) -> list[Gate]:
    if not controls:
        return [z(qubit), x(qubit), GlobalPhase(_HALF)]
    return [sdg(qubit), *flip(controls, qubit), s(qubit)]


def x_phase(controls: Controls, phase: Phase, qubit: int) -> list[Gate]:
    """The phase gate between two Hadamards."""
    if not isinstance(phase, Poly) and phase.denominator == 1:
        return flip(controls, qubit) if phase.numerator % 2 else []
    return [HAD(qubit), *shift(controls, phase, qubit), HAD(qubit)] if controls else [XPhase(qubit, phase)]


def _centring(controls: Controls, phase: Phase) -> list[Gate]:
    """The factor e^{-iθ/2} by which a rotation differs from a phase gate."""
    if isinstance(phase, Poly):
        return shift(controls, phase * -_HALF)
    return shift(controls, Fraction(-phase.numerator, 2 * phase.denominator))


def _rz(controls: Controls, phase: Phase, qubit: int) -> list[Gate]:
    return shift(controls, phase, qubit) + _centring(controls, phase)


def _rx(controls: Controls, phase: Phase, qubit: int) -> list[Gate]:
    return x_phase(controls, phase, qubit) + _centring(controls, phase)


def _ry(controls: Controls, phase: Phase, qubit: int) -> list[Gate]:
    return [sdg(qubit), *_rx(controls, phase, qubit), s(qubit)]


def _u2(controls: Controls, phi: Phase, lam: Phase, qubit: int) -> list[Gate]:
    return _shifts(controls, qubit, lam, _ONE) + _h(controls, qubit) + shift(controls, phi, qubit)


def _u3(controls: Controls, theta: Phase, phi: Phase, lam: Phase, qubit: int) -> list[Gate]:
    if not theta:
        return _shifts(controls, qubit, lam, phi)
    if theta == _HALF:
        return _u2(controls, phi, lam, qubit)
    if controls:
        return shift(controls, lam, qubit) + _ry(controls, theta, qubit) + shift(controls, phi, qubit)
    return _shifts((), qubit, lam, -_HALF) + _rx((), theta, qubit) + _shifts((), qubit, phi, _HALF)


def _phased_u3(
    controls: Controls, theta: Phase, phi: Phase, lam: Phase, gamma: Phase, qubit: int
) -> list[Gate]:
    return _u3(controls, theta, phi, lam, qubit) + shift(controls, gamma)


def _swap(controls: Controls, first: int, second: int) -> list[Gate]:
    if not controls:
        return [SWAP(first, second)]
    return [CNOT(second, first), *flip(controls, first, second), CNOT(second, first)]


def _rzz(controls: Controls, phase: Phase, first: int, second: int) -> list[Gate]:
    return [CNOT(first, second), *_rz(controls, phase, second), CNOT(first, second)]


def _rxx(controls: Controls, phase: Phase, first: int, second: int) -> list[Gate]:
    return [CNOT(first, second), *_rx(controls, phase, first), CNOT(first, second)]


def _rccx(controls: Controls, a: int, b: int, c: int) -> list[Gate]:
    return shift(controls, _ONE, a, c) + flip(controls, a, b, c) + shift(controls, _HALF, a, b)


def _rc3x(controls: Controls, a: int, b: int, c: int, d: int) -> list[Gate]:
    phases = shift(controls, _HALF, a, b) + shift(controls, _HALF, a, b, c)
    return shift(controls, _ONE, a, b, d) + flip(controls, a, b, c, d) + phases


@dataclass(frozen=True, slots=True)
class StandardGate:
    """A named gate. Its first `own_controls` qubits control what `builder` does to the others.

    `twin`, if any, builds the single PyZX gate that this is without controls. A gate that
    `is_variadic` takes any number of qubits from `qubits` up.
    """

    parameters: int
    qubits: int
    builder: Callable[..., list[Gate]]
    own_controls: int = 0
    twin: Callable[..., Gate] | None = None
    is_variadic: bool = False

    def takes(self, qubits: int) -> bool:
        return qubits == self.qubits or (self.is_variadic and qubits > self.qubits)

    def gates(self, phases: Sequence[Phase], qubits: Sequence[int], controls: Controls = ()) -> list[Gate]:
        if self.twin is not None and not controls:
            return [self.twin(*qubits)]
        if self.own_controls:
            controls += tuple((qubit, 1) for qubit in qubits[: self.own_controls])
        return self.builder(controls, *phases, *qubits[self.own_controls :])


def _sx(controls: Controls, qubit: int) -> list[Gate]:
    return x_phase(controls, _HALF, qubit)


STANDARD_GATES = {
    name: gate
    for names, gate in {
        "gphase": StandardGate(1, 0, shift),
        "id": StandardGate(0, 1, _nothing),
        "u0": StandardGate(1, 1, _nothing),
        "x": StandardGate(0, 1, flip, twin=x),
        "y": StandardGate(0, 1, _y),
        "z": StandardGate(0, 1, _fixed_shift(_ONE), twin=z),
        "h": StandardGate(0, 1, _h, twin=HAD),
        "s": StandardGate(0, 1, _fixed_shift(_HALF), twin=s),
        "sdg": StandardGate(0, 1, _fixed_shift(-_HALF), twin=sdg),
        "t": StandardGate(0, 1, _fixed_shift(_QUARTER), twin=t),
        "tdg": StandardGate(0, 1, _fixed_shift(-_QUARTER), twin=tdg),
        "sx": StandardGate(0, 1, _sx, twin=sx),
        "sxdg": StandardGate(0, 1, lambda controls, qubit: x_phase(controls, -_HALF, qubit), twin=sxdg),
        "p u1 phase": StandardGate(1, 1, shift),
        "rx": StandardGate(1, 1, _rx),
        "ry": StandardGate(1, 1, _ry),
        "rz": StandardGate(1, 1, _rz),
        "u2": StandardGate(2, 1, _u2),
        "U u u3": StandardGate(3, 1, _u3),
        "CX cx": StandardGate(0, 2, flip, twin=CNOT),
        "cy": StandardGate(0, 2, _y, 1),
        "cz": StandardGate(0, 2, _fixed_shift(_ONE), twin=CZ),
        "ch": StandardGate(0, 2, _h, 1),
        "csx": StandardGate(0, 2, _sx, 1),
        "cp cu1 cphase": StandardGate(1, 2, shift),
        "crx": StandardGate(1, 2, _rx, 1),
        "cry": StandardGate(1, 2, _ry, 1),
        "crz": StandardGate(1, 2, _rz, 1),
        "cu3": StandardGate(3, 2, _u3, 1),
        "cu": StandardGate(4, 2, _phased_u3, 1),
        "swap": StandardGate(0, 2, _swap, twin=SWAP),
        "rxx": StandardGate(1, 2, _rxx),
        "rzz": StandardGate(1, 2, _rzz),
        "ccx": StandardGate(0, 3, flip, twin=Tofolli),
        "ccz": StandardGate(0, 3, _fixed_shift(_ONE), twin=CCZ),
        "cswap": StandardGate(0, 3, _swap, 1),
        "rccx": StandardGate(0, 3, _rccx),
        "c3x": StandardGate(0, 4, flip),
        "rc3x": StandardGate(0, 4, _rc3x),
        "c3sqrtx": StandardGate(0, 4, _sx, 3),
        "c4x": StandardGate(0, 5, flip),
    }.items()
    for name in names.split()
}
_CONTROLLED_TWINS: dict[tuple[object, int], Callable[..., Gate]] = {
    (x, 1): CNOT,
    (x, 2): Tofolli,
    (z, 1): CZ,
    (z, 2): CCZ,
}


def controlled_twin(gate: StandardGate, controls: int) -> Callable[..., Gate] | None:
    """What builds the single PyZX gate, if there is one, that this is under so many positive controls."""
    return _CONTROLLED_TWINS.get((gate.twin, controls)) if controls else gate.twin
