"""The gates for `if` and `switch`."""

from collections.abc import Sequence
from typing import TypeAlias, cast

from pyzx.circuit.gates import Gate

from pzxsum.circuits.classical.formulas import TRUE, Logic, Signal
from pzxsum.circuits.classical.gates import IfElse
from pzxsum.circuits.gates import Conditioned
from pzxsum.formats.angles.phases import with_one_global_phase
from pzxsum.formats.classical.operators import Calculator
from pzxsum.formats.clock import check_time

Case: TypeAlias = tuple[Signal, list[Gate]]

_LONGEST_CHAIN = 8


def choose(logic: Logic, test: Signal, gates: list[Gate], otherwise: list[Gate]) -> list[Gate]:
    """The gates that run one of two branches. A test that `Conditioned` can make becomes one."""
    if test <= TRUE:
        return gates if test else otherwise
    branches = with_one_global_phase(gates), with_one_global_phase(otherwise)
    for signal, (first, second) in ((test, branches), (test ^ 1, branches[::-1])):
        values = logic.required_values(signal)
        check_time()
        if values is not None and set(map(type, values)) == {int}:
            return [Conditioned(cast("dict[int, int]", values), values.values(), first, second)]
    return [IfElse(logic.formula([test]), *branches)]


def switch(calculator: Calculator, cases: Sequence[Case], default: list[Gate]) -> list[Gate]:
    """The gates that run the one case whose test holds.

    Tests are nested, so that none is made after a case has run and perhaps changed the bits. Many cases are
    split in halves, which keeps the nesting shallow.
    """
    if not cases:
        return default
    first = cases[: 1 if len(cases) <= _LONGEST_CHAIN else len(cases) // 2]
    test = calculator.any(test for test, _ in first)
    calculator.allowance.spend(len(calculator.formula([test]).steps))
    gates, otherwise = (
        switch(calculator, first[:-1], first[-1][1]),
        switch(calculator, cases[len(first) :], default),
    )
    return choose(calculator, test, gates, otherwise)
