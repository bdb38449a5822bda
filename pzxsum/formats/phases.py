"""Arithmetic on phases that keeps exact ones exact and inexact ones inexact."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import cast

from pyzx.circuit.gates import Gate, Measurement, Reset

from pzxsum.algebra.angles import disguised, is_exact_phase
from pzxsum.conversion.gates import Conditioned, GlobalPhase

# Fine enough for the smallest float in disguise.
_FIXED_POINT_BITS = 1300


def derived(result: Fraction, *sources: Fraction) -> Fraction:
    """The result of a calculation, disguised unless all that went into it was exact or has cancelled."""
    return result if not result or all(map(is_exact_phase, sources)) else disguised(result)


def merged(phases: Iterable[Fraction]) -> list[Fraction]:
    """The sum of some phases: one term, or several where an exact sum would look like a float.

    >>> merged([Fraction(1, 2), Fraction(1, 4)]), len(merged([Fraction(1, 2), Fraction(1, 2**60)]))
    ([Fraction(3, 4)], 2)
    """
    terms: list[Fraction] = []
    for phase in phases:
        if terms:
            total = derived(terms[-1] + phase, terms[-1], phase)
            if is_exact_phase(total) or not (is_exact_phase(terms[-1]) and is_exact_phase(phase)):
                terms[-1] = total
                continue
        terms.append(phase)
    return terms


def with_one_global_phase(gates: list[Gate]) -> list[Gate]:
    """The gates with their global phases added up, and put before the first that is not unitary."""
    if GlobalPhase not in map(type, gates):
        return gates
    kept = [gate for gate in gates if type(gate) is not GlobalPhase]
    total = _total(cast(Fraction, gate.phase) for gate in gates if type(gate) is GlobalPhase)
    classical = (Measurement, Reset, Conditioned)
    place = next((place for place, gate in enumerate(kept) if type(gate) in classical), len(kept))
    kept[place:place] = [GlobalPhase(1 - (1 - phase) % 2) for phase in total if phase % 2]
    return kept


def _total(phases: Iterable[Fraction]) -> list[Fraction]:
    # Integer sums are several times as fast as sums of fractions, and their denominators cannot grow.
    numerators: defaultdict[int, int] = defaultdict(int)
    inexact = 0
    for phase in phases:
        if is_exact_phase(phase):
            numerators[phase.denominator] += phase.numerator
        else:
            inexact += (phase.numerator << _FIXED_POINT_BITS) // phase.denominator
    terms = [Fraction(numerator, denominator) for denominator, numerator in sorted(numerators.items())]
    if inexact:
        return [disguised(sum(merged(terms), Fraction(inexact, 1 << _FIXED_POINT_BITS)))]
    return merged(terms)
