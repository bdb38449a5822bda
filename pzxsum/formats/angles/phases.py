"""Arithmetic on phases that keeps exact ones exact and inexact ones inexact, even where they cancel."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar, cast

from pyzx.circuit.gates import Gate, Measurement, Reset
from pyzx.symbolic import Poly, Term

from pzxsum.algebra.angles import disguised, is_exact_phase, read_phase
from pzxsum.circuits.gates import Branching, GlobalPhase
from pzxsum.formats.clock import timed

# In units of π.
Phase: TypeAlias = Fraction | Poly
_Phase = TypeVar("_Phase", bound=Phase)

# Fine enough for the smallest float in disguise.
_FIXED_POINT_BITS = 1300
ROUNDED_ZERO = disguised(Fraction(0))


def is_exact(phase: Phase) -> bool:
    if isinstance(phase, Poly):
        return all(is_exact_phase(read_phase(coefficient)) for coefficient, _ in phase.terms)
    return is_exact_phase(phase)


def derived(result: _Phase, *sources: Phase) -> _Phase:
    """The result of a calculation, disguised unless all that went into it was exact."""
    if all(map(is_exact, sources)) or not is_exact(result):
        return result
    return cast(_Phase, result + ROUNDED_ZERO if isinstance(result, Poly) else disguised(result))


def merged(phases: Iterable[_Phase]) -> list[_Phase]:
    """The sum of some phases: one term, or several where an exact sum would look like a float.

    >>> merged([Fraction(1, 2), Fraction(1, 4)]), len(merged([Fraction(1, 2), Fraction(1, 2**60)]))
    ([Fraction(3, 4)], 2)
    """
    terms: list[_Phase] = []
    for phase in timed(phases):
        if terms:
            total = derived(cast(Any, terms[-1]) + phase, terms[-1], phase)
            if is_exact(total) or not (is_exact(terms[-1]) and is_exact(phase)):
                terms[-1] = total
                continue
        terms.append(phase)
    return terms


def with_one_global_phase(gates: list[Gate]) -> list[Gate]:
    """The gates with their global phases added up, and put before the first that is not unitary."""
    if GlobalPhase not in map(type, gates):
        return gates
    kept = [gate for gate in timed(gates) if type(gate) is not GlobalPhase]
    total = _total(cast(Phase, gate.phase) for gate in gates if type(gate) is GlobalPhase)
    if total == [ROUNDED_ZERO] and any(map(_is_rounded, timed(kept))):
        total = []  # All that it says is that the circuit is inexact.
    classical = (Measurement, Reset, Branching)
    place = next((place for place, gate in enumerate(timed(kept)) if isinstance(gate, classical)), len(kept))
    kept[place:place] = map(GlobalPhase, total)
    return kept


def _is_rounded(gate: Gate) -> bool:
    phase = getattr(gate, "phase", None)
    return isinstance(phase, Fraction) and not is_exact_phase(phase)


def _total(phases: Iterable[Phase]) -> list[Phase]:
    numbers: list[Fraction] = []
    coefficients: defaultdict[Term, list[Any]] = defaultdict(list)
    for phase in timed(phases):
        if not isinstance(phase, Poly):
            numbers.append(phase)
            continue
        for coefficient, term in phase.terms:
            (coefficients[term] if term.vars else numbers).append(read_phase(coefficient))
    total: list[Phase] = [1 - (1 - number) % 2 for number in _sum(numbers) if number % 2]
    terms = [
        (part, term)
        for term, parts in timed(coefficients.items())
        if (part := derived(sum(parts, Fraction(0)), *parts))
    ]
    if not terms:
        return total
    constant = [(cast(Fraction, total.pop()), Term([]))] if total else []
    return [*total, Poly([*terms, *constant])]


def _sum(phases: list[Fraction]) -> list[Fraction]:
    # Integer sums are several times as fast as sums of fractions, and their denominators cannot grow.
    numerators: defaultdict[int, int] = defaultdict(int)
    inexact, is_rounded = 0, False
    for phase in timed(phases):
        if is_exact_phase(phase):
            numerators[phase.denominator] += phase.numerator
        else:
            # Towards zero, so that opposite phases cancel.
            size = (abs(phase.numerator) << _FIXED_POINT_BITS) // phase.denominator
            inexact, is_rounded = inexact + (size if phase.numerator > 0 else -size), True
    terms = [Fraction(numerator, denominator) for denominator, numerator in sorted(numerators.items())]
    if is_rounded:
        total = sum(merged(terms), Fraction(inexact, 1 << _FIXED_POINT_BITS))
        return [disguised(total) if total % 2 else ROUNDED_ZERO]
    return merged(terms)
