"""A PyZX circuit to OpenQASM that means the same matrix, global phase included, to pzxsum and to Qiskit."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import TypeAlias

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Gate, Measurement, Reset
from pyzx.symbolic import Poly

from pzxsum.circuits.classical.gates import HiddenMeasurement, Store
from pzxsum.circuits.gate_text import angle_text, qasm_statements, writable_phase
from pzxsum.circuits.gates import Branching, Conditioned, GlobalPhase
from pzxsum.circuits.parameters import input_names
from pzxsum.errors import InputError
from pzxsum.formats.gates.standard import STANDARD_GATES
from pzxsum.formats.qasm.writing.classical import FormulaWriter
from pzxsum.formats.qasm.writing.writable import flattened, writable

_Registers: TypeAlias = tuple[tuple[str, int], ...]

_CLASSICAL = (Branching, Store, HiddenMeasurement)
_IDENTIFIER = re.compile(r"[a-z][A-Za-z0-9_]*")
_KEYWORDS = """
    acos angle array asin atan barrier bit bool box break cal case complex const continue cos creg ctrl def
    default defcal delay duration else end euler exp extern false float for gate if im in include input int
    inv let ln measure mutable negctrl opaque output pi pow pragma qreg qubit readonly reset return sin sqrt
    stretch switch tan tau true uint void while
"""
_RESERVED = frozenset({*STANDARD_GATES, *_KEYWORDS.split()})


def to_qasm(circuit: Circuit, *, global_phase: bool = True) -> str:
    """OpenQASM 2 for a circuit, or OpenQASM 3 if it has inputs or classical control that version 2 lacks."""
    if not isinstance(circuit, Circuit) or circuit.qubits < 1:
        raise InputError("Only a pyzx.Circuit with at least one qubit can be written as OpenQASM.")
    gates, classical = writable(circuit, global_phase)
    inputs = sorted({name for gate in flattened(gates) for name in _inputs(gate)})
    taken = set(inputs)
    quantum = tuple(register for register in getattr(circuit, "quantum_registers", ()) if register[1])
    if sum(size for _, size in quantum) != circuit.qubits or not all(_is_legal(name) for name, _ in quantum):
        quantum = (("q", circuit.qubits),)
    quantum, classical = (
        tuple((_free_name(taken, name, f"c{index}"), size) for index, (name, size) in enumerate(registers))
        for registers in (quantum, classical)
    )
    writer = _Writer(quantum, classical, inputs, gates, taken)
    body = list(writer.statements(gates))
    return "\n".join(chain(writer.header(), body, [""]))


def _inputs(gate: Gate) -> list[str]:
    phase = getattr(gate, "phase", None)
    return (
        [name for symbol in phase.free_vars() for name in input_names(symbol)] if type(phase) is Poly else []
    )


def _is_legal(name: str) -> bool:
    return name not in _RESERVED and _IDENTIFIER.fullmatch(name) is not None


def _free_name(taken: set[str], wanted: str, fallback: str = "") -> str:
    name = wanted if _is_legal(wanted) else fallback or f"variable_{len(taken)}"
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def _elements(registers: _Registers) -> dict[int, str]:
    return dict(enumerate(f"{name}[{index}]" for name, size in registers for index in range(size)))


class _Writer:
    def __init__(
        self,
        quantum: _Registers,
        classical: _Registers,
        inputs: list[str],
        gates: list[Gate],
        taken: set[str],
    ) -> None:
        self._quantum, self._classical, self._inputs = quantum, classical, inputs
        self._qubits, self._bits = _elements(quantum), _elements(classical)
        self._formulas = FormulaWriter(self._bits, partial(_free_name, taken))
        self._register_of: dict[frozenset[int], str] = {}
        first = 0
        for name, size in classical:
            self._register_of[frozenset(range(first, first + size))] = name
            first += size
        self._is_version_2 = not inputs and all(
            self._suits_version_2(gate) for gate in gates if isinstance(gate, _CLASSICAL)
        )

    def _suits_version_2(self, gate: Gate) -> bool:
        """Version 2 tests one whole register, again for each gate, and has no `else`."""
        if not isinstance(gate, Conditioned):
            return False
        inner = gate.gates + gate.otherwise
        return (
            frozenset(gate.bits) in self._register_of
            and (not gate.otherwise or len(gate.bits) == 1)
            and not any(isinstance(part, _CLASSICAL) for part in inner)
            and not any(isinstance(part, Measurement) and part.result_bit in gate.bits for part in inner[:-1])
        )

    def header(self) -> Iterator[str]:
        if self._is_version_2:
            yield 'OPENQASM 2.0;\ninclude "qelib1.inc";'
            yield from (f"qreg {name}[{size}];" for name, size in self._quantum)
            yield from (f"creg {name}[{size}];" for name, size in self._classical)
        else:
            yield 'OPENQASM 3.0;\ninclude "stdgates.inc";'
            yield from (f"input float[64] {name};" for name in self._inputs)
            yield from (f"qubit[{size}] {name};" for name, size in self._quantum)
            yield from (f"bit[{size}] {name};" for name, size in self._classical)
            yield from self._formulas.declarations()

    def statements(self, gates: Iterable[Gate]) -> Iterator[str]:
        for gate in gates:
            try:
                yield from self._statements(gate)
            except KeyError:
                raise InputError(f"The gate {gate} is outside the circuit's qubits or bits.") from None

    def _statements(self, gate: Gate) -> Iterable[str]:
        if isinstance(gate, Conditioned) and self._is_version_2:
            return self._if_each(gate)
        if isinstance(gate, Branching):
            return self._if_block(gate)
        if isinstance(gate, Store):
            return self._formulas.store(gate)
        if isinstance(gate, HiddenMeasurement):
            return [f"{self._formulas.name(gate.bit)} = measure {self._qubits[gate.target]};"]
        if isinstance(gate, Measurement):
            qubit, bit = self._qubits[gate.target], self._bits[gate.result_bit or 0]
            return [f"measure {qubit} -> {bit};" if self._is_version_2 else f"{bit} = measure {qubit};"]
        if isinstance(gate, Reset):
            return [f"reset {self._qubits[gate.target]};"]
        if isinstance(gate, GlobalPhase):
            if self._is_version_2:
                return self.statements(gate.synthesis())
            return [f"gphase({angle_text(writable_phase(gate.phase))});"]
        return qasm_statements(gate, self._qubits.__getitem__, "u1" if self._is_version_2 else "p")

    def _register_test(self, gate: Conditioned) -> tuple[str, int]:
        first = min(gate.bits)
        number = sum(value << (bit - first) for bit, value in zip(gate.bits, gate.values, strict=True))
        return self._register_of[frozenset(gate.bits)], number

    def _if_each(self, gate: Conditioned) -> Iterator[str]:
        name, number = self._register_test(gate)
        for value, branch in ((number, gate.gates), (1 - number, gate.otherwise)):
            # The phase of one classical branch cannot be observed, and its gates would touch qubit 0.
            visible = (part for part in branch if not isinstance(part, GlobalPhase))
            yield from (f"if({name}=={value}) {line}" for line in self.statements(visible))

    def _if_block(self, gate: Branching) -> Iterator[str]:
        if isinstance(gate, Conditioned) and not gate.bits:
            yield from self.statements(gate.gates)
            return
        if isinstance(gate, Conditioned) and frozenset(gate.bits) in self._register_of:
            test = "{} == {}".format(*self._register_test(gate))
        else:
            steps, (test,) = self._formulas.results(gate.test)
            yield from steps
        yield f"if ({test}) {{"
        yield from ("  " + line for line in self.statements(gate.gates))
        if gate.otherwise:
            yield "} else {"
            yield from ("  " + line for line in self.statements(gate.otherwise))
        yield "}"
