"""Unitary gates to primitive operations, and those back to PyZX's basic gates."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from pyzx.circuit import Circuit
from pyzx.circuit import gates as zx
from pyzx.circuit.gates import Gate

from pzxsum.algebra.angles import QUARTER_PI, Angle
from pzxsum.budget import Budget
from pzxsum.circuits.gates import MultiControlledPhase
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import CX, CZ, PHASE, H, Program, X, Z
from pzxsum.diagrams.plain_terms import written_phases
from pzxsum.formats.gates import quick

_Maker = Callable[[int], Gate]
_NAMED: list[list[_Maker]] = [
    *([], [quick.t], [quick.s], [quick.s, quick.t]),
    *([quick.z], [quick.z, quick.t], [quick.sdg], [quick.tdg]),
]
_GATES_BETWEEN_CHECKS = 4096


def as_circuit(gates: list[Gate], qubits: int) -> Circuit:
    circuit = Circuit(qubits)
    circuit.gates = gates
    return circuit


def _unswapped(gate: Gate) -> list[Gate]:
    if type(gate) is not zx.SWAP:
        return [gate]
    a, b = sorted((gate.control, gate.target))
    return [zx.CNOT(a, b), zx.CNOT(b, a), zx.CNOT(a, b)]


def program_of(gates: list[Gate], qubits: int, budget: Budget) -> Program:
    """With a SWAP as its three CNOTs, so that every qubit stays on its wire."""
    if zx.SWAP in map(type, gates):
        gates = [part for gate in gates for part in _unswapped(gate)]
    return lower(as_circuit(gates, qubits), None, budget).linear_map()


def _rotation_makers(angle: Angle, is_exact: bool) -> list[_Maker]:
    if angle % QUARTER_PI == 0:
        return _NAMED[angle // QUARTER_PI]
    return [partial(zx.ZPhase, phase=phase) for phase in written_phases(angle, is_exact)]


def gates_of(operations: Operations, is_exact: bool, budget: Budget) -> list[Gate]:
    """A multiple of π/4 becomes the gates that have names: Z, S and T."""
    gates: list[Gate] = []
    makers: dict[Angle, list[_Maker]] = {}
    single: dict[int, _Maker] = {H: zx.HAD, X: quick.x, Z: quick.z}
    for start in range(0, len(operations), _GATES_BETWEEN_CHECKS):
        budget.check("writing the gates")
        for code, a, b in operations[start : start + _GATES_BETWEEN_CHECKS]:
            if code == CX:
                gates.append(zx.CNOT(a, b))
            elif code == PHASE:
                if (found := makers.get(b)) is None:
                    found = makers[b] = _rotation_makers(b, is_exact)
                for make in found:
                    gates.append(make(a))
            elif code == CZ:
                gates.append(zx.CZ(a, b))
            elif code in single:
                gates.append(single[code](a))
            else:
                gates += [MultiControlledPhase(a, phase) for phase in written_phases(b, is_exact)]
    return gates


def rotates_about_x(gates: Sequence[Gate]) -> bool:
    """Whether a circuit uses more than the Clifford+T names and rotations about Z."""
    return not {zx.XPhase, zx.SX, zx.YPhase, zx.U2, zx.U3}.isdisjoint(map(type, gates))


def with_x_rotations(gates: Sequence[Gate]) -> list[Gate]:
    """With one `XPhase` for each rotation about Z that stands between two H gates."""
    written: list[Gate | None] = []
    runs: dict[int, list[int]] = {}  # For each qubit: the place of an H, and of the rotations since.
    for gate in gates:
        if isinstance(gate, zx.ZPhase):
            runs.get(gate.target, []).append(len(written))
        elif not isinstance(gate, zx.HAD):
            for field in ("control", "target"):
                runs.pop(getattr(gate, field, -1), None)
            for qubit in getattr(gate, "qubits", ()):
                runs.pop(qubit, None)
        elif run := runs.pop(gate.target, None):
            phases = [vars(written[place])["phase"] for place in run[1:]]
            for place in run:
                written[place] = None
            if all(phase.denominator <= 4 for phase in phases):
                phases = [sum(phases, Fraction(0))]
            written += [zx.XPhase(gate.target, phase) for phase in phases]
            continue
        else:
            runs[gate.target] = [len(written)]
        written.append(gate)
    return [gate for gate in written if gate is not None]
