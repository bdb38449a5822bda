"""Many-controlled gates as exact circuits of small ones: quadratic in size, and with no extra qubit.

The constructions are Lemmas 7.2, 7.3 and 7.5 of Barenco et al., "Elementary gates for quantum computation".
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

from pyzx.circuit.gates import CCZ, CNOT, CZ, HAD, NOT, CPhase, Gate, S, Tofolli, ZPhase
from pyzx.symbolic import Poly

from pzxsum.algebra.angles import is_exact_phase

Phase: TypeAlias = Fraction | int | Poly

# The X gate by its number of controls.
SMALL_FLIPS: tuple[Callable[..., Gate], ...] = (NOT, CNOT, Tofolli)

_HALF = Fraction(1, 2)


def with_values(qubits: Sequence[int], values: Sequence[int], gates: list[Gate]) -> list[Gate]:
    """Gates that fire on all ones, changed to fire where `qubits` have `values`."""
    zeros = [qubit for qubit, value in zip(qubits, values, strict=True) if not value]
    return [*map(NOT, zeros), *gates, *map(NOT, zeros)]


def flip_on_ones(controls: Sequence[int], target: int) -> list[Gate]:
    """Flips the target where all controls are 1.

    >>> flip_on_ones([0], 1)
    [CNOT(0,1)]
    """
    if len(controls) <= 2:
        return flip_borrowing(controls, target, ())
    return [HAD(target), *phase_on_ones((*controls, target), Fraction(1)), HAD(target)]


def phase_on_ones(qubits: Sequence[int], phase: Phase) -> list[Gate]:
    """Multiplies by e^{iπ·phase} where all qubits are 1. With no qubits, it acts on qubit 0.

    >>> phase_on_ones([0, 1, 2], 1)
    [CCZ(c1=0,c2=1,t=2)]
    """
    if not isinstance(phase, Poly):
        if phase % 2 == 0:
            return []
        if phase % 2 == 1 and len(qubits) in (2, 3):
            return [CZ(*qubits) if len(qubits) == 2 else CCZ(*qubits)]
    if not qubits:
        return _global_phase(phase)
    if len(qubits) == 1:
        return [ZPhase(qubits[0], phase)]
    *controls, target = qubits
    if (
        isinstance(phase, Fraction)
        and is_exact_phase(phase)
        and not is_exact_phase(phase / 2 ** len(controls))
    ):
        phase = 1 - (1 - phase) % 2  # Or its halves would have long numerators, and pass for floats.
    spare = [target]
    gates: list[Gate] = []
    while len(controls) > 1:
        # With r the product of the other controls, 2·r·last = last − (last ⊕ r) + r.
        last = controls.pop()
        phase = phase * _HALF
        gates += [CPhase(last, target, phase), *flip_borrowing(controls, last, spare)]
        gates += [CPhase(last, target, -phase), *flip_borrowing(controls, last, spare)]
        spare.append(last)
    return [*gates, CPhase(controls[0], target, phase)]


def _global_phase(phase: Phase) -> list[Gate]:
    if isinstance(phase, Fraction) and phase.denominator == 4:
        # (SH)³ = e^{iπ/4}, which keeps a Clifford circuit free of T gates.
        eighth_turn = [gate for _ in range(3) for gate in (HAD(0), S(0))]
        return eighth_turn + phase_on_ones((), phase - Fraction(1, 4))
    return [ZPhase(0, phase), NOT(0), ZPhase(0, phase), NOT(0)]


def flip_borrowing(controls: Sequence[int], target: int, spare: Sequence[int]) -> list[Gate]:
    """A many-controlled X of linear size. The spare qubits may be in any state, and return to it."""
    count = len(controls)
    if count <= 2:
        return [SMALL_FLIPS[count](*controls, target)]
    if len(spare) < count - 2:
        first, second = controls[: (count + 1) // 2], controls[(count + 1) // 2 :]
        halves = [(first, spare[0], (*second, target)), ((*second, spare[0]), target, first)]
        return [gate for half in halves * 2 for gate in flip_borrowing(*half)]
    chain = [*spare[: count - 2], target]
    rungs = [(controls[step + 2], chain[step], chain[step + 1]) for step in range(count - 2)]
    sweep = [*rungs[::-1], (controls[0], controls[1], chain[0]), *rungs[:-1]]
    return [Tofolli(*qubits) for qubits in sweep * 2]
