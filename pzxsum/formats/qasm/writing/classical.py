"""Tests and assignments as OpenQASM 3. Each bit of a variable becomes a `bool` of its own."""

from collections.abc import Callable, Iterator, Mapping

from pzxsum.circuits.classical.formulas import Bit, Formula, VariableBit
from pzxsum.circuits.classical.gates import Store


class FormulaWriter:
    """`bits` spells the circuit's bits, and `free_name` gives an unused, legal name like the one it is given."""

    def __init__(self, bits: Mapping[int, str], free_name: Callable[[str], str]) -> None:
        self._bits = bits
        self._free_name = free_name
        self._variables: dict[VariableBit | int, str] = {}  # A number stands for a temporary.

    def declarations(self) -> Iterator[str]:
        """Those of the variables that have been written so far."""
        return (f"bool {name} = false;" for name in self._variables.values())

    def _variable(self, key: VariableBit | int) -> str:
        if key not in self._variables:
            wanted = f"step_{key}" if isinstance(key, int) else f"{key.name}_{key.place}"
            self._variables[key] = self._free_name(wanted)
        return self._variables[key]

    def name(self, bit: Bit) -> str:
        return self._bits[bit] if isinstance(bit, int) else self._variable(bit)

    def results(self, formula: Formula) -> tuple[list[str], list[str]]:
        """The statements that must come first, and an expression for each result."""
        assignments, results = formula.written(self.name, self._variable)
        return [f"{name} = {value};" for name, value in assignments], results

    def store(self, gate: Store) -> list[str]:
        lines, results = self.results(gate.formula)
        if not set(gate.targets[:-1]).isdisjoint(gate.formula.bits):  # All are read before any is set.
            copies = [self._variable(len(lines) + place) for place in range(len(results))]
            lines += [f"{copy} = {result};" for copy, result in zip(copies, results, strict=True)]
            results = copies
        return lines + [
            f"{self.name(bit)} = {result};" for bit, result in zip(gate.targets, results, strict=True)
        ]
