"""The gates that PyZX lacks. Phases are in units of π."""

import copy
import numbers
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Self

import numpy as np
from pyzx.circuit import gates as pyzx_gates
from pyzx.circuit.gates import HAD, NOT, Gate, ParityPhase, TargetMapper
from pyzx.graph.base import BaseGraph
from pyzx.symbolic import Poly
from pyzx.utils import VertexType

from pzxsum.algebra.angles import read_phase
from pzxsum.arguments import checked_list, checked_whole, is_whole, refusal
from pzxsum.circuits.classical.formulas import Formula, conjunction
from pzxsum.circuits.gate_synthesis import Phase, flip_on_ones, phase_on_ones, with_values
from pzxsum.circuits.gate_text import qasm_statements
from pzxsum.errors import InputError, UnsupportedError

PHASE_FIELDS = ("phase", "angle", "theta", "phi", "rho", "gamma")  # Where gates keep their phases.
_PAULI_EXPONENTIAL: Any = getattr(pyzx_gates, "PauliExponential", ())  # From PyZX 0.10.9 on.


def _drawable(phase: Phase | float) -> Phase:
    return phase if isinstance(phase, Poly) else read_phase(phase)


def _checked_phase(phase: Phase | float) -> Phase | float:
    if type(phase) is not Fraction:  # The readers make many.
        _drawable(phase)
    return phase


def _indices(indices: Iterable[int], noun: str) -> tuple[int, ...]:
    wanted = "a list of whole numbers from 0 up"
    listed = checked_list(noun, indices.keys() if isinstance(indices, Mapping) else indices, wanted)
    if set(map(type, listed)) - {int} and not all(map(is_whole, listed)):
        raise refusal(noun, listed, wanted)
    return tuple(map(int, listed))


def checked_branch(gates: Iterable[Gate], noun: str) -> tuple[Gate, ...]:
    listed = checked_list(noun, gates, "a list of PyZX gates")
    if not all(isinstance(gate, Gate) for gate in listed):
        raise refusal(noun, listed, "a list of PyZX gates")
    return tuple(listed)


def _distinct(indices: Iterable[int], noun: str) -> tuple[int, ...]:
    listed = _indices(indices, noun)
    if len(set(listed)) != len(listed) or min(listed, default=0) < 0:
        raise InputError(f"The {noun} {listed} repeat or are negative. Name each one once, counting from 0.")
    return listed


def _values(values: Iterable[int] | None, count: int) -> tuple[int, ...]:
    if values is None:
        return (1,) * count
    listed = tuple(checked_list("values", values, "a list of 0s and 1s"))
    are_numbers = all(issubclass(kind, numbers.Real | np.bool_) for kind in set(map(type, listed)))
    if len(listed) != count or not are_numbers or not set(listed) <= {0, 1}:
        raise InputError(f"The values {listed} do not fit. Give {count} of them, each 0 or 1.")
    return tuple(map(int, listed))


class ComparedByFields(Gate):
    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and vars(self) == vars(other)

    def __str__(self) -> str:
        return f"{self.name}({', '.join(f'{field}={value}' for field, value in vars(self).items())})"


class _Synthesised(ComparedByFields):
    """A unitary gate that PyZX understands through an exact circuit of its own gates."""

    def synthesis(self) -> list[Gate]:
        """An equal circuit on the same qubits, global phase included, of gates on at most three qubits."""
        raise NotImplementedError

    def to_basic_gates(self) -> list[Gate]:
        return [basic for gate in self.synthesis() for basic in gate.to_basic_gates()]

    def to_qasm(self) -> str:
        read_phase(getattr(self, "phase", 0))  # Refuses a symbol, which PyZX's header would not declare.
        return "\n".join(line for gate in self.synthesis() for line in qasm_statements(gate, "q[{}]".format))

    def tcount(self) -> int:
        return sum(gate.tcount() for gate in self.to_basic_gates())


class GlobalPhase(_Synthesised):
    """Multiplies the whole circuit by e^{iπ·phase}. Its basic gates act on qubit 0.

    >>> GlobalPhase(Fraction(1, 4)).to_adjoint()
    GlobalPhase(phase=-1/4)
    """

    name = "GlobalPhase"
    # Tells Circuit.to_graph not to break this gate up, so that the phase lands in the graph's scalar.
    as_gadget = True

    def __init__(self, phase: Phase | float) -> None:
        self.phase = _checked_phase(phase)

    def synthesis(self) -> list[Gate]:
        return phase_on_ones((), _drawable(self.phase))

    def tcount(self) -> int:
        return 0

    def to_graph(
        self, g: BaseGraph[Any, Any], q_mapper: TargetMapper[Any], c_mapper: TargetMapper[Any]
    ) -> None:
        g.scalar.add_phase(_drawable(self.phase))

    def _max_target(self) -> int:
        return 0


class MultiControlledPhase(_Synthesised):
    """Multiplies by e^{iπ·phase} where `qubits` have `values` (by default, all 1).

    >>> MultiControlledPhase([0, 1], values=[1, 0]).synthesis()
    [NOT(1), CZ(0,1), NOT(1)]
    """

    name = "MultiControlledPhase"

    def __init__(
        self, qubits: Iterable[int], phase: Phase | float = 1, values: Iterable[int] | None = None
    ) -> None:
        self.qubits = _distinct(qubits, "qubits")
        self.phase = _checked_phase(phase)
        self.values = _values(values, len(self.qubits))

    def synthesis(self) -> list[Gate]:
        return with_values(self.qubits, self.values, phase_on_ones(self.qubits, _drawable(self.phase)))

    def reposition(self, mask: list[int], bit_mask: list[int] | None = None) -> Self:
        return type(self)([mask[qubit] for qubit in self.qubits], self.phase, self.values)

    def to_graph(
        self, g: BaseGraph[Any, Any], q_mapper: TargetMapper[Any], c_mapper: TargetMapper[Any]
    ) -> None:
        if not self.qubits:
            GlobalPhase(self.phase).to_graph(g, q_mapper, c_mapper)
            return
        flips = [NOT(qubit) for qubit, value in zip(self.qubits, self.values, strict=True) if not value]
        for flip in flips:
            flip.to_graph(g, q_mapper, c_mapper)
        row = max(map(q_mapper.next_row, self.qubits))
        box = g.add_vertex(VertexType.H_BOX, min(self.qubits) + 0.5, row + 0.5)
        g.set_phase(box, _drawable(self.phase))
        for qubit in self.qubits:
            g.add_edge((self.graph_add_node(g, q_mapper, VertexType.Z, qubit, row), box))
            q_mapper.set_next_row(qubit, row + 1)
        for flip in flips:
            flip.to_graph(g, q_mapper, c_mapper)

    def _max_target(self) -> int:
        return max(self.qubits, default=0)


class MultiControlledX(_Synthesised):
    """Flips `target` where `controls` have `values` (by default, all 1).

    >>> MultiControlledX([0, 1, 2], 3).reposition([3, 2, 1, 0])
    MultiControlledX(controls=(3, 2, 1), target=0, values=(1, 1, 1))
    """

    name = "MultiControlledX"

    def __init__(self, controls: Iterable[int], target: int, values: Iterable[int] | None = None) -> None:
        self.controls = _distinct(
            (*_indices(controls, "controls"), checked_whole("target", target)), "qubits"
        )[:-1]
        self.target = int(target)
        self.values = _values(values, len(self.controls))

    def synthesis(self) -> list[Gate]:
        return with_values(self.controls, self.values, flip_on_ones(self.controls, self.target))

    def reposition(self, mask: list[int], bit_mask: list[int] | None = None) -> Self:
        return type(self)([mask[qubit] for qubit in self.controls], mask[self.target], self.values)

    def to_graph(
        self, g: BaseGraph[Any, Any], q_mapper: TargetMapper[Any], c_mapper: TargetMapper[Any]
    ) -> None:
        sign = MultiControlledPhase((*self.controls, self.target), Fraction(1), (*self.values, 1))
        for gate in (HAD(self.target), sign, HAD(self.target)):
            gate.to_graph(g, q_mapper, c_mapper)

    def _max_target(self) -> int:
        return max((*self.controls, self.target))


def faithful_parts(gate: Any) -> list[Gate]:
    """Simpler gates with the same matrix, global phase included.

    PyZX's matrix comes from `to_basic_gates`, unless the gate is kept `as_gadget`. The two may then differ.
    """
    parts: list[Gate] = gate.to_basic_gates()
    if isinstance(gate, _PAULI_EXPONENTIAL):
        return [*parts, GlobalPhase(Fraction(-1, 2) * gate.angle)]
    if getattr(gate, "as_gadget", False) and not isinstance(gate, ParityPhase):
        raise UnsupportedError(
            f"The gadget class {type(gate).__name__} is unknown, and its basic gates may have another matrix. "
            "Pass the circuit's to_graph(), or its to_basic_gates()."
        )
    return parts


def _copied(gate: Gate) -> Gate:
    # Before PyZX 0.10.8, copy() fails on the subclasses of ParityPhase.
    return copy.copy(gate) if isinstance(gate, ParityPhase) else gate.copy()


class Branching(ComparedByFields):
    """A gate that makes a `test` of classical bits, then runs `gates` if it holds and else `otherwise`."""

    gates: tuple[Gate, ...]
    otherwise: tuple[Gate, ...]
    test: Formula

    def with_branches(
        self, branches: Iterable[Iterable[Gate]], bit_mask: Sequence[int] | None = None
    ) -> Self:
        """The same test with other branches, and with its bits moved if there is a mask."""
        raise NotImplementedError

    @property
    def _branches(self) -> tuple[tuple[Gate, ...], ...]:
        return self.gates, self.otherwise

    def copy(self) -> Self:
        return self.with_branches([_copied(gate) for gate in branch] for branch in self._branches)

    def to_adjoint(self) -> Self:
        return self.with_branches([gate.to_adjoint() for gate in branch[::-1]] for branch in self._branches)

    def to_basic_gates(self) -> list[Gate]:
        basic = ([part for gate in branch for part in gate.to_basic_gates()] for branch in self._branches)
        return [self.with_branches(basic)]

    def reposition(self, mask: list[int], bit_mask: list[int] | None = None) -> Self:
        branches = ([gate.reposition(mask, bit_mask) for gate in branch] for branch in self._branches)
        return self.with_branches(branches, bit_mask)

    def tcount(self) -> int:
        return max(sum(gate.tcount() for gate in branch) for branch in self._branches)

    def to_qasm(self) -> str:
        raise UnsupportedError("PyZX cannot write a gate conditioned on bits. Use pzxsum.to_qasm.")

    def to_graph(
        self, g: BaseGraph[Any, Any], q_mapper: TargetMapper[Any], c_mapper: TargetMapper[Any]
    ) -> None:
        raise UnsupportedError("A gate conditioned on bits has no diagram. Use sample() or probability().")

    def _max_target(self) -> int:
        return max((gate._max_target() for gate in self.gates + self.otherwise), default=0)


class Conditioned(Branching):
    """Tests once whether the classical `bits` have `values`, then runs `gates` if so and else `otherwise`.

    Bits are numbered across all registers. Either branch may hold any gate, even a measurement.

    >>> Conditioned([0], [1], [NOT(2)])
    Conditioned(bits=(0,), values=(1,), gates=(NOT(2),), otherwise=())
    """

    name = "Conditioned"

    def __init__(
        self,
        bits: Iterable[int],
        values: Iterable[int],
        gates: Iterable[Gate],
        otherwise: Iterable[Gate] = (),
    ) -> None:
        self.bits = _distinct(bits, "bits")
        self.values = _values(values, len(self.bits))
        self.gates = checked_branch(gates, "gates")
        self.otherwise = checked_branch(otherwise, "otherwise")

    @property
    def test(self) -> Formula:  # type: ignore[override]
        return conjunction(self.bits, self.values)

    def with_branches(
        self, branches: Iterable[Iterable[Gate]], bit_mask: Sequence[int] | None = None
    ) -> Self:
        bits = self.bits if bit_mask is None else [bit_mask[bit] for bit in self.bits]
        return type(self)(bits, self.values, *branches)
