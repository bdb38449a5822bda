"""Cutting a circuit into unitary parts at the gates that must stay, such as measurements."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from pyzx.circuit import gates as zx
from pyzx.circuit.gates import Gate
from pyzx.symbolic import Poly

from pzxsum.budget import Budget
from pzxsum.circuits.classical.gates import HiddenMeasurement, Store
from pzxsum.circuits.gates import (
    PHASE_FIELDS,
    Branching,
    GlobalPhase,
    MultiControlledPhase,
    MultiControlledX,
    faithful_parts,
)
from pzxsum.circuits.lowering.circuits import gadgets_are_unitary

_PLAIN = frozenset({zx.HAD, zx.NOT, zx.Z, zx.S, zx.T, zx.SX, zx.CNOT, zx.CZ, zx.SWAP, zx.CCZ, zx.Tofolli})
_CLASSICAL = (Store, zx.DiscardBit)
_FIXED = (
    *(zx.Measurement, HiddenMeasurement, zx.Reset, zx.InitAncilla, zx.PostSelect),
    *(Branching, zx.ConditionalGate, *_CLASSICAL),
    zx.FSim,  # It has no basic gates to be compared with.
)
_OWN = (MultiControlledPhase, MultiControlledX, GlobalPhase)
_GATES_BETWEEN_CHECKS = 1024


@dataclass
class Segment:
    """Unitary gates with numbers for phases, and the gates after them that stay as they are."""

    gates: list[Gate] = field(default_factory=list)
    fixed: list[Gate] = field(default_factory=list)


def _is_known(gate: Gate) -> bool:
    return type(gate).__module__ == zx.__name__ or isinstance(gate, (*_OWN, *_FIXED))


def _is_fixed(gate: Any) -> bool:
    if type(gate) in (zx.ZPhase, zx.XPhase):
        return isinstance(gate.phase, Poly)
    is_gadget = isinstance(gate, zx.ParityPhase) and gate.as_gadget
    if isinstance(gate, _FIXED) or (is_gadget and not gadgets_are_unitary()):
        return True
    return any(isinstance(getattr(gate, name, None), Poly) for name in PHASE_FIELDS)


def without_global_phases(gates: Iterable[Gate]) -> Iterator[Gate]:
    """The phase of one classical branch cannot be observed either."""
    for gate in gates:
        if isinstance(gate, Branching):
            yield gate.with_branches(map(without_global_phases, (gate.gates, gate.otherwise)))
        elif not isinstance(gate, GlobalPhase):
            yield gate


def _spelt_out(gates: Iterable[Gate]) -> Iterator[Gate]:
    """With the parts of each gate of a user's own class."""
    for gate in gates:
        if type(gate) in _PLAIN or _is_known(gate):
            yield gate
        else:
            yield from _spelt_out(faithful_parts(gate))


def qubits_of(gate: Gate) -> list[int]:
    if isinstance(gate, Branching):
        return [qubit for inner in _spelt_out(gate.gates + gate.otherwise) for qubit in qubits_of(inner)]
    if isinstance(gate, _CLASSICAL):
        return []
    fields = vars(gate)
    single = [fields[name] for name in ("target", "control", "ctrl1", "ctrl2") if name in fields]
    return single + [qubit for name in ("targets", "controls", "qubits") for qubit in fields.get(name, ())]


def is_wide(gate: Gate) -> bool:
    return isinstance(gate, MultiControlledPhase | MultiControlledX) and len(qubits_of(gate)) > 3


def segments_of(gates: Iterable[Gate], budget: Budget) -> list[Segment]:
    """Fixed gates keep their order. Another gate moves ahead of those that share no qubit with it or its past."""
    listed = list(gates)
    if _PLAIN.issuperset(map(type, listed)):
        return [Segment(listed)]
    listed = list(without_global_phases(_spelt_out(listed)))
    if not any(_is_fixed(gate) for gate in listed if type(gate) not in _PLAIN):
        return [Segment(listed)]
    segments, last_fixed = [Segment()], 0
    earliest: dict[int, int] = {}  # The first segment that each qubit's next gate may be in.
    for position, gate in enumerate(listed):
        if position % _GATES_BETWEEN_CHECKS == 0:
            budget.check("finding the unitary parts")
        qubits = qubits_of(gate)
        level = max([earliest.get(qubit, 0) for qubit in qubits], default=0)
        if level == len(segments):
            segments.append(Segment())
        if type(gate) not in _PLAIN and _is_fixed(gate):
            last_fixed = max(level, last_fixed)
            segments[last_fixed].fixed.append(gate)
            level = last_fixed + 1
        else:
            segments[level].gates.append(gate)
        earliest.update(dict.fromkeys(qubits, level))
    return segments
