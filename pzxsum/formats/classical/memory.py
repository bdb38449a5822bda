"""Where classical values are kept: in a circuit's bits, or in variables."""

from collections import ChainMap
from collections.abc import Sequence
from dataclasses import dataclass

from pyzx.circuit.gates import Gate

from pzxsum.circuits.classical.formulas import FALSE, Bit, Formula, VariableBit
from pzxsum.circuits.classical.gates import HiddenMeasurement, Store
from pzxsum.formats.classical.operators import Calculator, Value
from pzxsum.formats.classical.words import Kind, Word
from pzxsum.formats.clock import timed
from pzxsum.formats.limits import Allowance, require_within, surcharge


@dataclass(slots=True)
class Place:
    """Bits that hold a value of some kind.

    An `int` without a width gains bits as needed. Its sign comes first and is added to the others, so
    that the bits it has yet to gain are 0 whatever its value.
    """

    kind: Kind
    bits: Sequence[Bit]


class Memory:
    """The variables of one circuit. `named` has those in scope, for a reader that finds them by name."""

    def __init__(self, allowance: Allowance) -> None:
        self.named: ChainMap[str, Place] = ChainMap()
        self._allowance = allowance
        self._names: dict[str, int] = {}
        self._bit_count = 0
        # Circuits are read in order, so a bit of a variable that is not here yet is still 0.
        self._written: dict[VariableBit, None] = {}

    def enter_block(self) -> None:
        self.named.maps.insert(0, {})

    def leave_block(self) -> None:
        del self.named.maps[0]

    def _new_bits(self, name: str, places: range) -> list[Bit]:
        self._bit_count += len(places)
        require_within(self._allowance.limits, "qubits", self._bit_count)
        return [VariableBit(name, place) for place in timed(places)]

    def variable(self, name: str, kind: Kind, width: int | None) -> Place:
        """Room for a new variable, whether or not another has its name."""
        while name in self._names:
            self._names[name] += 1
            name = f"{name}_{self._names[name]}"
        self._names[name] = 1
        return Place(kind, self._new_bits(name, range(1 if width is None else width)))

    def read(self, calculator: Calculator, place: Place) -> Word:
        calculator.charge(len(place.bits))
        row = [
            calculator.bit(bit) if type(bit) is int or bit in self._written else FALSE
            for bit in timed(place.bits)
        ]
        if place.kind is not Kind.WHOLE:
            return Word(place.kind, row)
        sign, *digits = row
        return Word(Kind.WHOLE, [*calculator.differences(digits, [sign] * len(digits)), sign])

    def store(self, calculator: Calculator, place: Place, value: Value) -> list[Gate]:
        """The gates that cast a value to the type of a place, and put it there."""
        if place.kind is Kind.WHOLE:
            word, first = calculator.cast(value, Kind.WHOLE), place.bits[0]
            assert isinstance(first, VariableBit)
            place.bits = [*place.bits, *self._new_bits(first.name, range(len(place.bits), len(word.row)))]
            *digits, sign = word.resized(len(place.bits))
            row = [sign, *calculator.differences(digits, [sign] * len(digits))]
        else:
            row = list(calculator.cast(value, place.kind, len(place.bits)).row)
        changes = {
            bit: signal
            for bit, signal in timed(zip(place.bits, row, strict=True))
            if (
                signal != calculator.bit(bit) if type(bit) is int or bit in self._written else signal != FALSE
            )
        }
        self._allowance.spend(1 + surcharge(len(row)))
        self._written.update((bit, None) for bit in timed(changes) if isinstance(bit, VariableBit))
        return [Store(changes, calculator.formula(list(changes.values())))] if changes else []

    def measure(self, qubit: int, bit: VariableBit) -> list[Gate]:
        self._written[bit] = None
        return [HiddenMeasurement(qubit, bit)]

    def with_element(self, calculator: Calculator, place: Place, index: Word, value: Value) -> Word:
        """What a place holds, but for one bit at an index that may vary. Past the end nothing changes."""
        old, truth = self.read(calculator, place).row, calculator.truth(value)
        tests = calculator.places(index, len(old))
        return Word(
            place.kind, [calculator.select(test, truth, kept) for test, kept in zip(tests, old, strict=True)]
        )

    def cleared_before(self, gates: list[Gate]) -> list[Gate]:
        """The gates after one that sets their variables to 0, so that circuits can be joined."""
        if not self._written:
            return gates
        return [Store(self._written, Formula((), (), (FALSE,) * len(self._written))), *gates]
