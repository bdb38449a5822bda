"""Gates that test or store any function of classical bits, or measure into a variable."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

from pyzx.circuit.gates import Gate, TargetMapper
from pyzx.graph.base import BaseGraph

from pzxsum.circuits.classical.formulas import Bit, Formula, VariableBit, bit_name, repositioned
from pzxsum.circuits.gates import Branching, ComparedByFields, checked_branch
from pzxsum.errors import InputError, UnsupportedError


class IfElse(Branching):
    """Works out `test` once, then runs `gates` if it holds and else `otherwise`.

    >>> from pzxsum.circuits.classical.formulas import Step
    >>> IfElse(Formula((0, 1), (Step("xor", (2, 4)),), (6,)), [])
    IfElse(test=c[0] ^ c[1], gates=(), otherwise=())
    """

    name = "IfElse"

    def __init__(self, test: Formula, gates: Iterable[Gate], otherwise: Iterable[Gate] = ()) -> None:
        if not isinstance(test, Formula) or len(test.results) != 1:
            raise InputError(f"The test is {test!r}. Give a Formula with one result.")
        self.test = test
        self.gates = checked_branch(gates, "gates")
        self.otherwise = checked_branch(otherwise, "otherwise")

    def with_branches(
        self, branches: Iterable[Iterable[Gate]], bit_mask: Sequence[int] | None = None
    ) -> Self:
        return type(self)(self.test.repositioned(bit_mask), *branches)


class Store(ComparedByFields):
    """Works out all the results of `formula`, then puts them in the bits `targets`.

    >>> Store([0, 1], Formula((0,), (), (0, 2)))
    Store(c[0], c[1] := false, c[0])
    """

    name = "Store"

    def __init__(self, targets: Iterable[Bit], formula: Formula) -> None:
        self.targets = tuple(targets)
        self.formula = formula
        if not isinstance(formula, Formula) or not (
            len(set(self.targets)) == len(self.targets) == len(formula.results)
        ):
            raise InputError(
                f"The bits {self.targets} need a Formula with one result each, and must not repeat."
            )

    def __str__(self) -> str:
        return f"Store({', '.join(map(bit_name, self.targets))} := {self.formula})"

    @property
    def touches_only_variables(self) -> bool:
        return all(isinstance(bit, VariableBit) for bit in self.targets + self.formula.bits)

    def reposition(self, mask: list[int], bit_mask: list[int] | None = None) -> Self:
        return type(self)(repositioned(self.targets, bit_mask), self.formula.repositioned(bit_mask))

    def to_adjoint(self) -> Self:
        raise UnsupportedError("An assignment to classical bits has no adjoint. Remove it first.")

    def to_qasm(self) -> str:
        raise UnsupportedError("PyZX cannot write an assignment to classical bits. Use pzxsum.to_qasm.")

    def to_graph(
        self, g: BaseGraph[Any, Any], q_mapper: TargetMapper[Any], c_mapper: TargetMapper[Any]
    ) -> None:
        if not self.touches_only_variables:
            raise UnsupportedError("An assignment to bits has no diagram. Use sample() or probability().")

    def _max_target(self) -> int:
        return 0


class HiddenMeasurement(ComparedByFields):
    """Measures the qubit `target` into the bit of a variable, so that the result is no part of an outcome."""

    name = "HiddenMeasurement"

    def __init__(self, target: int, bit: VariableBit) -> None:
        self.target = target
        self.bit = bit

    def to_adjoint(self) -> Self:
        raise UnsupportedError("A measurement into a variable has no adjoint. Remove it first.")

    def to_qasm(self) -> str:
        raise UnsupportedError("PyZX cannot write a measurement into a variable. Use pzxsum.to_qasm.")

    def to_graph(
        self, g: BaseGraph[Any, Any], q_mapper: TargetMapper[Any], c_mapper: TargetMapper[Any]
    ) -> None:
        raise UnsupportedError("A measurement into a variable has no diagram. Use sample() or probability().")
