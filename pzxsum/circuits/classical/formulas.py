"""Boolean functions of classical bits, kept factored as steps of "and" and "exclusive or".

Multiplied out, the "or" of 40 bits is a polynomial of 2^40 terms. Factored, it is one step.

A *signal* is twice the number of a node, plus 1 if it is negated. Node 0 is the constant 0.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self, TypeAlias

Signal: TypeAlias = int
FALSE, TRUE = 0, 1

_DEEPEST_BRACKETS = 8


class VariableBit(NamedTuple):
    """A bit of a classical variable. It starts at 0, and is no part of an outcome."""

    name: str
    place: int

    def __repr__(self) -> str:
        return f"{self.name}[{self.place}]"


Bit: TypeAlias = int | VariableBit


class Step(NamedTuple):
    operator: Literal["and", "xor"]
    operands: tuple[Signal, ...]


def bit_name(bit: Bit) -> str:
    return f"c[{bit}]" if isinstance(bit, int) else repr(bit)


@dataclass(frozen=True)
class Formula:
    """Some functions of `bits`. Nodes count from 1: first the bits, then the steps.

    >>> logic = Logic()
    >>> a, b, c = map(logic.bit, range(3))
    >>> print(logic.formula([logic.any([logic.parity([a, b]), c ^ 1])]))
    (c[0] ^ c[1]) || !c[2]
    """

    bits: tuple[Bit, ...]
    steps: tuple[Step, ...]
    results: tuple[Signal, ...]

    def repositioned(self, bit_mask: Sequence[int] | None) -> Self:
        return replace(self, bits=repositioned(self.bits, bit_mask))

    def applied(self, logic: "Logic", inputs: Iterable[Signal]) -> list[Signal]:
        """The results as signals of `logic`, given one for each bit."""
        nodes = [FALSE, *inputs]
        for operator, operands in self.steps:
            signals = [nodes[signal >> 1] ^ signal & 1 for signal in operands]
            nodes.append(logic.all(signals) if operator == "and" else logic.parity(signals))
        return [nodes[signal >> 1] ^ signal & 1 for signal in self.results]

    def written(
        self, name: Callable[[Bit], str], temporary: Callable[[int], str]
    ) -> tuple[list[tuple[str, str]], list[str]]:
        """OpenQASM for the results, after assignments to temporaries for steps that are shared or deep."""
        uses = Counter(signal >> 1 for step in self.steps for signal in step.operands)
        uses.update(signal >> 1 for signal in self.results)
        names = {node: name(bit) for node, bit in enumerate(self.bits, 1)}
        steps = dict(enumerate(self.steps, len(self.bits) + 1))

        def text(signal: Signal, is_operand: bool = True) -> str:
            node, is_negated = divmod(signal, 2)
            if not node:
                return "true" if is_negated else "false"
            if node in names:
                return "!" * is_negated + names[node]
            operator, operands = steps[node]
            if operator == "and":
                joined = (" || " if is_negated else " && ").join(text(part ^ is_negated) for part in operands)
            else:
                joined = " ^ ".join(map(text, operands))
                if is_negated:
                    return f"!({joined})"
            return f"({joined})" if is_operand else joined

        assignments: list[tuple[str, str]] = []
        depths: dict[int, int] = {}
        for node, step in steps.items():
            depths[node] = 1 + max(depths.get(signal >> 1, 0) for signal in step.operands)
            if uses[node] > 1 or depths[node] > _DEEPEST_BRACKETS:
                assignments.append((temporary(len(assignments)), text(2 * node, False)))
                names[node], depths[node] = assignments[-1][0], 0
        return assignments, [text(signal, False) for signal in self.results]

    def __repr__(self) -> str:
        assignments, results = self.written(bit_name, "t{}".format)
        return "".join(f"{name} = {value}; " for name, value in assignments) + ", ".join(results)


def conjunction(bits: Sequence[Bit], values: Sequence[int]) -> Formula:
    """Whether distinct bits have these values."""
    signals = tuple([2 * node + 1 - value for node, value in enumerate(values, 1)])
    if len(signals) < 2:
        return Formula(tuple(bits), (), signals or (TRUE,))
    return Formula(tuple(bits), (Step("and", signals),), (2 * len(bits) + 2,))


def repositioned(bits: tuple[Bit, ...], bit_mask: Sequence[int] | None) -> tuple[Bit, ...]:
    if bit_mask is None:
        return bits
    return tuple(bit_mask[bit] if isinstance(bit, int) else bit for bit in bits)


class Logic:
    """Builds formulas. Constants are folded, and a step that is asked for twice is made once."""

    def __init__(self) -> None:
        self._bits: dict[int, Bit] = {}
        self._steps: dict[int, Step] = {}
        self._signals: dict[Bit | tuple[str, frozenset[Signal]], Signal] = {}

    def bit(self, bit: Bit) -> Signal:
        signal = self._signals.get(bit)
        if signal is None:
            signal = self._signals[bit] = 2 * len(self._signals) + 2
            self._bits[signal >> 1] = bit
        return signal

    def _step(self, step: Step) -> Signal:
        key = step.operator, frozenset(step.operands)
        signal = self._signals.get(key)
        if signal is None:
            signal = self._signals[key] = 2 * len(self._signals) + 2
            self._steps[signal >> 1] = step
        return signal

    def all(self, signals: Iterable[Signal]) -> Signal:
        operands = dict.fromkeys(signals)
        operands.pop(TRUE, None)
        if len(operands) < 2:
            return next(iter(operands), TRUE)
        if FALSE in operands or not operands.keys().isdisjoint([signal ^ 1 for signal in operands]):
            return FALSE
        return self._step(Step("and", tuple(operands)))

    def any(self, signals: Iterable[Signal]) -> Signal:
        return self.all([signal ^ 1 for signal in signals]) ^ 1

    def parity(self, signals: Iterable[Signal]) -> Signal:
        operands: dict[Signal, bool] = {}
        constant = FALSE
        for signal in signals:
            constant ^= signal & 1
            if signal > TRUE and not operands.pop(signal & ~1, False):
                operands[signal & ~1] = True
        if len(operands) < 2:
            return next(iter(operands), FALSE) ^ constant
        return self._step(Step("xor", tuple(operands))) ^ constant

    def select(self, test: Signal, chosen: Signal, otherwise: Signal) -> Signal:
        if test <= TRUE or chosen == otherwise:
            return chosen if test else otherwise
        if min(chosen, otherwise) <= TRUE:
            return self.any([self.all([test, chosen]), self.all([test ^ 1, otherwise])])
        return self.parity([otherwise, self.all([test, self.parity([chosen, otherwise])])])

    def required_values(self, signal: Signal) -> dict[Bit, int] | None:
        """If the signal says only that some bits have some values, those."""
        values: dict[Bit, int] = {}
        waiting, seen = [signal], set()
        while waiting:
            node, is_negated = divmod(signal := waiting.pop(), 2)
            if node in self._bits:
                if values.setdefault(self._bits[node], 1 - is_negated) == is_negated:
                    return None
            elif is_negated or not node or self._steps[node].operator != "and":
                return None
            elif signal not in seen:
                seen.add(signal)
                waiting += self._steps[node].operands[::-1]
        return values

    def formula(self, results: Sequence[Signal]) -> Formula:
        """Only the steps that the results need, with each chain of one operator as a single step."""
        uses: dict[int, int] = {}
        waiting = list(results)
        while waiting:
            node = waiting.pop() >> 1
            uses[node] = uses.get(node, 0) + 1
            if uses[node] == 1 and node in self._steps:
                waiting += self._steps[node].operands
        nodes = sorted(uses)
        joined: dict[int, Step] = {}
        absorbed = set()
        for node in reversed(nodes):
            if node in absorbed or node not in self._steps:
                continue
            operator, operands = self._steps[node].operator, []
            waiting = list(self._steps[node].operands[::-1])
            while waiting:
                signal = waiting.pop()
                inner = self._steps.get(signal >> 1)
                if inner and inner.operator == operator and not signal & 1 and uses[signal >> 1] == 1:
                    absorbed.add(signal >> 1)
                    waiting += inner.operands[::-1]
                else:
                    operands.append(signal)
            joined[node] = Step(operator, tuple(operands))
        read = [node for node in nodes if node in self._bits]
        numbers = {node: 2 * number for number, node in enumerate((0, *read, *reversed(joined)))}

        def renumbered(signals: Iterable[Signal]) -> tuple[Signal, ...]:
            return tuple([numbers[signal >> 1] | signal & 1 for signal in signals])

        steps = tuple(Step(step.operator, renumbered(step.operands)) for step in reversed(joined.values()))
        return Formula(tuple([self._bits[node] for node in read]), steps, renumbered(results))
