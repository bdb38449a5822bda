"""What a circuit costs, counted as PyZX counts after `to_basic_gates`."""

import copy
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pyzx.circuit import Circuit
from pyzx.circuit import gates as zx
from pyzx.symbolic import Poly

from pzxsum.algebra.angles import read_phase
from pzxsum.circuits.gates import PHASE_FIELDS, Branching, GlobalPhase, MultiControlledPhase, MultiControlledX


class GateCounts(NamedTuple):
    """Of two circuits, the better one has the lesser tuple. Any non-Clifford rotation counts as a T gate."""

    t_count: int = 0
    two_qubit: int = 0
    total: int = 0


_ONE_QUBIT, _ROTATION, _TWO_QUBIT = GateCounts(0, 0, 1), GateCounts(1, 0, 1), GateCounts(0, 1, 1)
_TOFFOLI, _CONTROLLED_PHASE = GateCounts(7, 6, 15), GateCounts(3, 2, 5)
_BY_TYPE: dict[type, GateCounts] = {
    **dict.fromkeys((zx.HAD, zx.NOT, zx.Z, zx.S, zx.SX), _ONE_QUBIT),
    **dict.fromkeys((zx.CNOT, zx.CZ), _TWO_QUBIT),
    zx.T: _ROTATION,
    zx.Tofolli: _TOFFOLI,
    zx.CCZ: GateCounts(7, 6, 13),
    GlobalPhase: GateCounts(),
}


def _total(tally: Iterable[tuple[GateCounts, int]]) -> GateCounts:
    t_count = two_qubit = total = 0
    for counts, times in tally:
        t_count += times * counts.t_count
        two_qubit += times * counts.two_qubit
        total += times * counts.total
    return GateCounts(t_count, two_qubit, total)


def _toffolis(controls: int, spare: int) -> int:
    """The length of `flip_borrowing`, from two controls up."""
    if controls == 2 or spare >= controls - 2:
        return max(1, 4 * (controls - 2))
    first, second = (controls + 1) // 2, controls // 2 + 1
    return 2 * (_toffolis(first, second) + _toffolis(second, first))


def _of_many_controls(gate: MultiControlledPhase | MultiControlledX) -> GateCounts:
    """Without making its gates, whose number is quadratic in its width."""
    is_flip = isinstance(gate, MultiControlledX)
    width, phase = len(gate.values) + is_flip, getattr(gate, "phase", 1)
    if width <= 3 or (not isinstance(phase, Poly) and phase % 2 == 0):
        return counts_of(gate.synthesis())
    toffolis = sum(_toffolis(controls, width - 1 - controls) for controls in range(2, width - 1))
    singles = 2 * (gate.values.count(0) + is_flip)
    return _total(
        [(_TOFFOLI, 2 * toffolis), (_TWO_QUBIT, 2), (_CONTROLLED_PHASE, 2 * width - 3), (_ONE_QUBIT, singles)]
    )


def _with_fractions(gate: Any) -> Any:
    """PyZX rounds a float phase, and may halve an integer one by floor division."""
    loose = [name for name in PHASE_FIELDS if isinstance(getattr(gate, name, None), int | float)]
    if loose and type(gate).__module__ == zx.__name__:
        gate = copy.copy(gate)
        vars(gate).update({name: read_phase(getattr(gate, name)) for name in loose})
    return gate


def _of_gate(gate: Any) -> GateCounts:
    if type(gate) in (zx.ZPhase, zx.XPhase):
        phase = gate.phase
        if type(phase) is not Fraction and not isinstance(phase, Poly):
            phase = read_phase(phase)
        return _ROTATION if isinstance(phase, Poly) or phase.denominator > 2 else _ONE_QUBIT
    if isinstance(gate, MultiControlledPhase | MultiControlledX):
        return _of_many_controls(gate)
    if isinstance(gate, Branching):
        return max(counts_of(gate.gates), counts_of(gate.otherwise))
    if isinstance(gate, zx.ConditionalGate):
        return counts_of([gate.inner_gate])
    parts = _with_fractions(gate).to_basic_gates()
    if any(type(part) is type(gate) for part in parts):
        return _TWO_QUBIT if isinstance(gate, zx.FSim) else _ONE_QUBIT
    return counts_of(parts)


def counts_of(gates: Sequence[zx.Gate]) -> GateCounts:
    kinds = Counter(map(type, gates))
    tally = [(_BY_TYPE[kind], times) for kind, times in kinds.items() if kind in _BY_TYPE]
    if len(tally) < len(kinds):
        tally += Counter([_of_gate(gate) for gate in gates if type(gate) not in _BY_TYPE]).items()
    return _total(tally)


def gate_counts(circuit: Circuit) -> GateCounts:
    """A global phase counts for nothing, a symbolic rotation as a T gate, and a condition as its costlier branch.

    >>> circuit = Circuit(3)
    >>> circuit.add_gate("TOF", 0, 1, 2)
    >>> gate_counts(circuit)
    GateCounts(t_count=7, two_qubit=6, total=15)
    """
    return counts_of(circuit.gates)
