"""What the names in an OpenQASM program stand for."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pyzx.circuit.gates import Gate

from pzxsum.errors import InputError
from pzxsum.formats.angles.names import Names, unknown_name
from pzxsum.formats.angles.symbols import Value, named_input
from pzxsum.formats.files import shown
from pzxsum.formats.gates.standard import StandardGate
from pzxsum.formats.limits import Allowance, Limits, require_within
from pzxsum.formats.qasm.dialects.choice import Dialect, foreign_gate_hint
from pzxsum.formats.qasm.operands import Wires
from pzxsum.formats.qasm.statements import Definition

if TYPE_CHECKING:
    from pzxsum.formats.classical.memory import Memory, Place


class Registers:
    """The qubits, or the classical bits, numbered in order of declaration."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.count = 0
        self.declared: list[tuple[str, int]] = []
        self.named: dict[str, Wires] = {}

    def lookup(self, name: str) -> Wires:
        if name not in self.named:
            raise InputError(f"There is no {self.noun} register {shown(name)}. Declare it before this line.")
        return self.named[name]


class Scope(Names):
    """The declarations so far. `variables` and `gate_qubits` are those of the blocks now being read."""

    def __init__(self, limits: Limits, version: int, has_header: bool = True) -> None:
        super().__init__(limits, version)
        self.allowance = Allowance(limits)
        self.qubits = Registers("quantum")
        self.bits = Registers("classical")
        self.dialect = Dialect(version, has_header)
        self.gates: dict[str, StandardGate | Definition] = dict(self.dialect.gates)
        self._memory: Memory | None = None
        self.feedback: dict[int, Place] = {}  # The bit behind each of Braket's feedback keys.
        self.counter_widths: dict[str, int] = {}  # Of the loop variables that are a uint[n].
        self.gate_qubits: set[str] | None = None
        self._defined_gates: set[str] = set()

    @property
    def memory(self) -> "Memory":
        """Made on first use, so that a program without classical control imports none of it."""
        if self._memory is None:
            from pzxsum.formats.classical.memory import Memory

            self._memory = Memory(self.allowance)
        return self._memory

    def is_stored(self, name: str) -> bool:
        """Whether this is a classical variable."""
        return self._memory is not None and name in self._memory.named

    def initialised(self, gates: list[Gate]) -> list[Gate]:
        """The program's gates, after those that clear its variables."""
        return gates if self._memory is None else self._memory.cleared_before(gates)

    def _require_new(self, name: str) -> None:
        in_block = self._memory.named.maps[0] if self._memory else ()
        if any(name in names for names in (self.qubits.named, self.bits.named, self._constants, in_block)):
            raise InputError(f"The name {shown(name)} is declared twice. Rename one of the two.")

    def declare_register(self, registers: Registers, name: str, size: int | None) -> Wires:
        """Adds a register, or with no size a single wire."""
        if size is not None and size < 0:
            raise InputError(f"The register {shown(name)} has a negative size.")
        if registers is self.qubits and registers.count and not registers.declared:
            raise InputError("Physical qubits and declared ones are mixed. Use only one kind.")
        first = registers.count
        registers.count += 1 if size is None else size
        require_within(self.limits, "qubits", registers.count)
        wires = first if size is None else range(first, registers.count)
        self.declare_alias(registers, name, wires)
        registers.declared.append((name, registers.count - first))
        return wires

    def declare_alias(self, registers: Registers, name: str, wires: Wires) -> None:
        self._require_new(name)
        registers.named[name] = wires

    def declare_constant(self, name: str, value: Value) -> None:
        self._require_new(name)
        self._constants[name] = value

    def declare_variable(self, name: str, place: "Place") -> None:
        self._require_new(name)
        if name in self.variables:
            raise InputError(f"{shown(name)} is already a loop variable. Rename one of the two.")
        self.memory.named[name] = place

    def declare_input(self, name: str) -> None:
        if name == "pi":
            raise InputError("An input cannot be called pi. Give it another name.")
        self.declare_constant(name, named_input(name))

    def declare_gate(self, name: str, gate: StandardGate | Definition) -> None:
        if name in self._defined_gates:
            raise InputError(f"The gate {shown(name)} is defined twice. Rename or remove one of the two.")
        self._defined_gates.add(name)
        self.gates[name] = gate

    def include(self, name: str) -> bool:
        """Brings in the gates of a built-in include, if this is one. The file's own definitions still win."""
        if not self.dialect.include(name):
            return False
        self.gates = {**self.dialect.gates, **{name: self.gates[name] for name in self._defined_gates}}
        return True

    def physical_qubit(self, index: int) -> int:
        if self.qubits.declared:
            raise InputError("Physical qubits and declared ones are mixed. Use only one kind.")
        require_within(self.limits, "qubits", index + 1)
        self.qubits.count = max(self.qubits.count, index + 1)
        return index

    def constant(self, name: str) -> Value:
        if self.is_stored(name):
            raise InputError(
                f"The variable {shown(name)} can be used only in tests and assignments. Declare it const."
            )
        if name in self.bits.named:
            raise unknown_name(name)
        return super().constant(name)

    def gate(self, name: str) -> StandardGate | Definition:
        if name not in self.gates:
            hint = f" Did you mean {name.lower()!r}?" if name.lower() in self.gates else ""
            hint = foreign_gate_hint(name) or hint
            raise InputError(f"The gate {shown(name)} is unknown. Define it before this line.{hint}")
        return self.gates[name]

    @contextmanager
    def with_variables(self, names: Iterable[str]) -> Iterator[None]:
        outer = self.variables
        self.variables = outer | set(names)
        try:
            yield
        finally:
            self.variables = outer

    @contextmanager
    def with_counter(self, name: str, width: int | None) -> Iterator[None]:
        outer = self.counter_widths
        self.counter_widths = {other: size for other, size in {**outer, name: width}.items() if size}
        try:
            with self.with_variables([name]):
                yield
        finally:
            self.counter_widths = outer
