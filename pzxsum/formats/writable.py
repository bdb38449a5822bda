"""Any PyZX circuit in the few kinds of gate that the OpenQASM writer knows, with the same matrix."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from pyzx.circuit import Circuit
from pyzx.circuit import gates as zx
from pyzx.circuit.gates import Gate

from pzxsum.algebra.angles import read_phase
from pzxsum.conversion.gate_text import WRITABLE_GATES
from pzxsum.conversion.gates import (
    PHASE_FIELDS,
    Conditioned,
    GlobalPhase,
    MultiControlledPhase,
    MultiControlledX,
)
from pzxsum.errors import InputError, UnsupportedError
from pzxsum.formats.bit_tests import equals
from pzxsum.formats.phases import derived, with_one_global_phase

_BIT_SYMBOL = re.compile(r"(.+)\[([0-9]+)\]")


def writable(circuit: Circuit) -> tuple[list[Gate], tuple[tuple[str, int], ...]]:
    """The gates, and the classical registers. Every phase is a fraction, and every bit has its number."""
    if any(circuit._initialize_qubits or ()) or circuit._postselect_qubits:
        raise UnsupportedError("OpenQASM cannot mark qubits as initialised or postselected. Write a diagram.")
    registers = _classical_registers(circuit)
    bits, count = {}, 0
    for name, size in registers:
        bits[name] = range(count, count + size)
        count += size
    return with_one_global_phase(list(_lowered(circuit.gates, bits))), registers


def _flattened(gates: Iterable[Gate]) -> Iterator[Gate]:
    for gate in gates:
        yield gate
        if isinstance(gate, Conditioned):
            yield from _flattened(gate.gates + gate.otherwise)
        elif isinstance(gate, zx.ConditionalGate):
            yield from _flattened([gate.inner_gate])


def _named_bit(gate: zx.Measurement) -> tuple[str, int]:
    match = _BIT_SYMBOL.fullmatch(gate.result_symbol or "")
    if match is None:
        raise UnsupportedError(f"The measurement of qubit {gate.target} has no bit. Give it a result_bit.")
    return match[1], int(match[2])


def _classical_registers(circuit: Circuit) -> tuple[tuple[str, int], ...]:
    """Those that the circuit remembers; or else `c` for numbered bits, and then those that gates name."""
    numbered, named = 0, dict[str, int]()
    for gate in _flattened(circuit.gates):
        if isinstance(gate, Conditioned):
            numbered = max((numbered, *(bit + 1 for bit in gate.bits)))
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


def _lowered(gates: Iterable[Gate], bits: dict[str, range]) -> Iterator[Gate]:
    for gate in gates:
        if type(gate) in WRITABLE_GATES or type(gate) is zx.Reset:
            yield gate
        elif isinstance(gate, GlobalPhase):
            yield GlobalPhase(read_phase(gate.phase))
        elif isinstance(gate, MultiControlledPhase | MultiControlledX):
            yield from gate.synthesis()
        elif isinstance(gate, zx.Measurement):
            if gate.result_bit is None:
                name, index = _named_bit(gate)
                gate = zx.Measurement(gate.target, bits[name][index])
            yield gate
        elif isinstance(gate, Conditioned):
            branches = (_lowered(branch, bits) for branch in (gate.gates, gate.otherwise))
            yield Conditioned(gate.bits, gate.values, *branches)
        elif isinstance(gate, zx.ConditionalGate):
            test = equals(bits[gate.condition_register][: gate.register_size], gate.condition_value)
            yield from test.choose(list(_lowered([gate.inner_gate], bits)), [])
        else:
            yield from _lowered(_parts(gate), bits)


def _parts(gate: Gate) -> list[Gate]:
    if not isinstance(gate, Gate):
        raise InputError(f"The circuit holds {gate!r}, which is not a gate.")
    # PyZX rounds float phases, and halves integer ones by floor division.
    exact = gate.copy()
    vars(exact).update(
        {name: read_phase(value) for name, value in vars(gate).items() if name in PHASE_FIELDS}
    )
    if isinstance(exact, zx.FSim) and isinstance(exact.phi, Fraction):
        ends = exact.control, exact.target
        both = zx.CPhase(*ends, derived(1 - exact.phi, exact.phi))
        return [zx.SWAP(*ends), *(zx.S(end, adjoint=True) for end in ends), both]
    parts = exact.to_basic_gates()
    if any(type(part) is type(gate) for part in parts):
        raise UnsupportedError(f"OpenQASM has no form for {gate}. Remove it, or write a diagram.")
    return parts
