"""Any PyZX circuit in the few kinds of gate that the OpenQASM writer knows, with the same matrix."""

import copy
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from pyzx.circuit import Circuit
from pyzx.circuit import gates as zx
from pyzx.circuit.gates import Gate

from pzxsum.algebra.angles import EXACT_NUMERATOR_BITS, is_exact_phase, read_phase
from pzxsum.circuits.classical.formulas import VariableBit
from pzxsum.circuits.classical.gates import HiddenMeasurement, Store
from pzxsum.circuits.gate_text import WRITABLE_GATES, writable_phase
from pzxsum.circuits.gates import (
    PHASE_FIELDS,
    Branching,
    Conditioned,
    GlobalPhase,
    MultiControlledPhase,
    MultiControlledX,
    faithful_parts,
)
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.formats.angles.phases import derived, with_one_global_phase

_BIT_SYMBOL = re.compile(r"(.+)\[([0-9]+)\]")
_ROTATIONS = (zx.ZPhase, zx.XPhase, zx.CPhase)
_PIECE_MASK = (1 << EXACT_NUMERATOR_BITS) - 1


def writable(circuit: Circuit, global_phase: bool = True) -> tuple[list[Gate], tuple[tuple[str, int], ...]]:
    """The gates, and the classical registers. Every phase is a fraction, and every bit has its number."""
    if any(circuit._initialize_qubits or ()) or circuit._postselect_qubits:
        raise UnsupportedError("OpenQASM cannot mark qubits as initialised or postselected. Write a diagram.")
    registers = _classical_registers(circuit)
    bits, count = {}, 0
    for name, size in registers:
        bits[name] = range(count, count + size)
        count += size
    return with_one_global_phase(list(_lowered(circuit.gates, bits, global_phase))), registers


def flattened(gates: Iterable[Gate]) -> Iterator[Gate]:
    """The gates, and those inside their branches."""
    for gate in gates:
        yield gate
        if isinstance(gate, Branching):
            yield from flattened(gate.gates + gate.otherwise)
        elif isinstance(gate, zx.ConditionalGate):
            yield from flattened([gate.inner_gate])


def _named_bit(gate: zx.Measurement) -> tuple[str, int]:
    match = _BIT_SYMBOL.fullmatch(gate.result_symbol or "")
    if match is None:
        raise UnsupportedError(f"The measurement of qubit {gate.target} has no bit. Give it a result_bit.")
    return match[1], int(match[2])


def _classical_registers(circuit: Circuit) -> tuple[tuple[str, int], ...]:
    """Those that the circuit remembers; or else `c` for numbered bits, and then those that gates name."""
    numbered, named = 0, dict[str, int]()
    for gate in flattened(circuit.gates):
        if isinstance(gate, Branching | Store):
            used = gate.targets + gate.formula.bits if isinstance(gate, Store) else gate.test.bits
            numbered = max((numbered, *(bit + 1 for bit in used if not isinstance(bit, VariableBit))))
        elif isinstance(gate, zx.ConditionalGate):
            named[gate.condition_register] = max(named.get(gate.condition_register, 0), gate.register_size)
        elif isinstance(gate, zx.Measurement) and gate.result_bit is not None:
            numbered = max(numbered, gate.result_bit + 1)
        elif isinstance(gate, zx.Measurement):
            name, index = _named_bit(gate)
            named[name] = max(named.get(name, 0), index + 1)
    remembered = dict(getattr(circuit, "classical_registers", ()))
    sizes = remembered or ({"c": numbered} if numbered else {})
    for name, size in named.items():
        sizes[name] = max(sizes.get(name, 0), size)
    last = next(reversed(sizes), "c")
    sizes[last] = sizes.get(last, 0) + max(0, max(circuit.bits, numbered) - sum(sizes.values()))
    return tuple((name, size) for name, size in sizes.items() if size)


def _is_only_a_phase(gate: Gate) -> bool:
    return isinstance(gate, GlobalPhase) or (isinstance(gate, MultiControlledPhase) and not gate.qubits)


def _lowered(gates: Iterable[Gate], bits: dict[str, range], global_phase: bool) -> Iterator[Gate]:
    for gate in gates:
        if not global_phase and _is_only_a_phase(gate):
            continue
        if type(gate) in WRITABLE_GATES or type(gate) in (zx.Reset, Store, HiddenMeasurement):
            yield gate
        elif isinstance(gate, GlobalPhase):
            yield GlobalPhase(writable_phase(gate.phase))
        elif isinstance(gate, MultiControlledPhase | MultiControlledX):
            yield from gate.synthesis()
        elif isinstance(gate, zx.Measurement):
            if gate.result_bit is None:
                name, index = _named_bit(gate)
                gate = zx.Measurement(gate.target, bits[name][index])
            yield gate
        elif isinstance(gate, Branching):
            yield gate.with_branches(
                _lowered(branch, bits, global_phase) for branch in (gate.gates, gate.otherwise)
            )
        elif isinstance(gate, zx.ConditionalGate):
            tested = bits[gate.condition_register][: gate.register_size]
            values = [gate.condition_value >> place & 1 for place in range(len(tested))]
            yield Conditioned(tested, values, _lowered([gate.inner_gate], bits, global_phase))
        else:
            yield from _lowered(_parts(gate), bits, global_phase)


def _parts(gate: Gate) -> list[Gate]:
    if not isinstance(gate, Gate):
        raise InputError(f"The circuit holds {gate!r}, which is not a gate.")
    # PyZX rounds float phases, and halves integer ones by floor division.
    exact = copy.copy(gate)
    phases = {name: read_phase(value) for name, value in vars(gate).items() if name in PHASE_FIELDS}
    vars(exact).update(phases)
    if isinstance(exact, zx.FSim) and isinstance(exact.phi, Fraction):
        ends = exact.control, exact.target
        both = zx.CPhase(*ends, derived(1 - exact.phi, exact.phi))
        parts = [zx.SWAP(*ends), *(zx.S(end, adjoint=True) for end in ends), both]
    else:
        parts = faithful_parts(exact)
    if any(type(part) is type(gate) for part in parts):
        raise UnsupportedError(f"OpenQASM has no form for {gate}. Remove it, or write a diagram.")
    if phases and all(map(is_exact_phase, phases.values())):
        return [piece for part in parts for piece in _exact_pieces(part)]
    return parts


def _exact_pieces(gate: Gate) -> list[Gate]:
    """A rotation as several, where its exact angle has grown a numerator that would pass for a float's."""
    phase = getattr(gate, "phase", None)
    if type(gate) not in _ROTATIONS or not isinstance(phase, Fraction) or is_exact_phase(phase):
        return [gate]
    numerator, denominator = (phase % 2).as_integer_ratio()
    masks = [_PIECE_MASK << start for start in range(0, numerator.bit_length(), _PIECE_MASK.bit_length())]
    pieces = [copy.copy(gate) for mask in masks if numerator & mask]
    for piece, digits in zip(pieces, filter(None, [numerator & mask for mask in masks]), strict=True):
        vars(piece)["phase"] = Fraction(digits, denominator)
    return pieces if all(is_exact_phase(vars(piece)["phase"]) for piece in pieces) else [gate]
