"""A PyZX circuit that remembers what its file said besides the gates."""

import copy
from dataclasses import dataclass
from typing import Any, Self

from pyzx.circuit import Circuit
from pyzx.circuit.gates import Gate
from pyzx.graph.base import BaseGraph


@dataclass(frozen=True)
class Layout:
    """Where a transpiler put the qubits of the circuit that it was given.

    Qubit i of that circuit starts on physical qubit `initial[i]` and ends on `final[i]`. Whatever starts on
    physical qubit p, padding included, ends on `routing[p]`.

    >>> Layout(initial=(2, 0), routing=(1, 0, 2)).final
    (2, 1)
    """

    initial: tuple[int, ...]
    routing: tuple[int, ...]

    @property
    def final(self) -> tuple[int, ...]:
        return tuple(self.routing[qubit] for qubit in self.initial)


class LoadedCircuit(Circuit):
    """A `pyzx.Circuit` with its registers, ancillas and layout, none of which alters its matrix.

    Registers are (name, size) pairs in order of declaration. Ancillas are the qubits that are meant to start
    in 0. Classical bits are never wires of its graph or matrix.

    >>> LoadedCircuit(2, bit_amount=1, classical_registers=(("c", 1),)).to_matrix().shape
    (4, 4)
    """

    def __init__(
        self,
        qubit_amount: int,
        name: str = "",
        bit_amount: int | None = None,
        *,
        quantum_registers: tuple[tuple[str, int], ...] = (),
        classical_registers: tuple[tuple[str, int], ...] = (),
        ancillas: tuple[int, ...] = (),
        layout: Layout | None = None,
    ) -> None:
        super().__init__(qubit_amount, name, bit_amount)
        self.quantum_registers = quantum_registers
        self.classical_registers = classical_registers
        self.ancillas = ancillas
        self.layout = layout

    def _with_gates(self, gates: list[Gate]) -> Self:
        changed = copy.copy(self)
        changed.gates = gates
        return changed

    def copy(self) -> Self:
        return self._with_gates(super().copy().gates)

    def to_basic_gates(self, preserve_gadgets: bool = False) -> Self:
        gates: list[Gate] = []
        for gate in self.gates:  # PyZX's own method takes this argument only from 0.10.8 on.
            is_kept = preserve_gadgets and getattr(gate, "as_gadget", False)
            gates += [copy.copy(gate)] if is_kept else gate.to_basic_gates()
        return self._with_gates(gates)

    def split_phase_gates(self) -> Self:
        return self._with_gates(super().split_phase_gates().gates)

    def adjoint(self) -> "LoadedCircuit":
        """The inverse. It has no ancillas, because nothing says that they end in 0."""
        plain = super().adjoint()
        inverse = LoadedCircuit(
            self.qubits,
            plain.name,
            self.bits,
            quantum_registers=self.quantum_registers,
            classical_registers=self.classical_registers,
        )
        inverse.gates = plain.gates
        if self.layout is not None:
            routing = self.layout.routing
            sources = sorted(range(len(routing)), key=routing.__getitem__)
            inverse.layout = Layout(self.layout.final, tuple(sources))
        return inverse

    def add_circuit(
        self, circ: Circuit, mask: list[int] | None = None, bit_mask: list[int] | None = None
    ) -> None:
        """Appends a circuit. The layout is forgotten, because the qubits may now end elsewhere."""
        super().add_circuit(circ, mask, bit_mask)
        self.layout = None

    def to_graph(self, zh: bool = False, *args: Any, **kwargs: Any) -> BaseGraph[Any, Any]:
        """PyZX's `to_graph`, with no wires for the classical bits."""
        quantum_part = self._with_gates(self.gates) if zh else self.to_basic_gates(preserve_gadgets=True)
        quantum_part.bits = 0
        # With `zh` PyZX takes the gates as they stand. Before 0.10.8 it would break up a global phase.
        return Circuit.to_graph(quantum_part, True, *args, **kwargs)
