"""Rewriting a sum into the simpler pieces that diagrams and circuits are made of."""

from collections.abc import Collection, Iterator
from fractions import Fraction

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import Angle, is_exact_phase, to_phase
from pzxsum.algebra.boolean import Affine
from pzxsum.algebra.phase import as_factors, as_parities
from pzxsum.rewriting.working import WorkingSum

_PIECE_NUMERATOR = 1 << 43


def written_phases(angle: Angle, is_exact: bool) -> Iterator[Fraction]:
    """Phases that add up to the angle. An exact one is split if its numerator would pass for a float's.

    >>> from pzxsum.algebra.angles import to_angle
    >>> list(written_phases(to_angle(Fraction(1, 4) + Fraction(1, 2**50)), True))
    [Fraction(1, 4), Fraction(1, 1125899906842624)]
    """
    phase = to_phase(angle)
    while is_exact and not is_exact_phase(phase):
        piece = 1 / (1 / phase).limit_denominator(_PIECE_NUMERATOR)
        yield piece
        phase -= piece
    if phase:
        yield phase


def make_wires_affine(work: WorkingSum) -> None:
    for position, wire in enumerate(work.wires):
        if boolean.to_affine(wire) is None:
            work.name_wire(position)


def add_as_parities(work: WorkingSum, factors: Collection[Affine], angle: Angle) -> None:
    for form, value in as_parities(factors, angle):
        work.add_parity(form, value)


def take_products(work: WorkingSum) -> list[tuple[list[Affine], Angle]]:
    """Remove and return the non-Clifford terms with several factors."""
    terms = [(as_factors(m), work.pop_monomial(m)) for m in work.all_monomials()]
    return terms + [(list(p), work.pop_product(p)) for p in work.all_products() if len(p) > 1]
