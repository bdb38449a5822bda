"""The scalar of a PyZX graph as ours, and back."""

import math
from collections.abc import Mapping
from typing import Any

from pyzx.graph.scalar import Scalar as GraphScalar

from pzxsum.algebra.angles import PI, Angle, disguised, is_exact_phase, to_angle, to_phase
from pzxsum.algebra.scalar import Scalar, exact_terms, from_polar, inexact
from pzxsum.circuits.parameters import bound_phase
from pzxsum.diagrams.labels import read_number, to_polar
from pzxsum.errors import UnsupportedError

# PyZX adds a sum of phases up in floats, which must neither overflow nor cancel.
_MAX_COEFFICIENT_BITS = 500
_MAX_CANCELLED_BITS = 12


def from_graph_scalar(scalar: GraphScalar, values: Mapping[str, Any]) -> Scalar:
    """Reads the fields, because `to_number` overflows and takes a sum that cancels for 1."""
    if scalar.is_unknown:
        raise UnsupportedError("It is marked is_unknown. Set g.scalar = pyzx.graph.Scalar() to take it as 1.")
    if scalar.is_zero:
        return Scalar(0)

    def turn(value: object) -> Scalar:
        phase = bound_phase(value, values)
        is_exact.append(is_exact_phase(phase))
        return from_polar(0, to_angle(phase))

    is_exact: list[bool] = []
    factors = [turn(scalar.phase), *(1 + turn(node) for node in scalar.phasenodes)]
    if scalar.sum_of_phases:
        terms = (read_number(count, values) * turn(phase) for phase, count in scalar.sum_of_phases.items())
        factors.append(sum(terms, start=Scalar(0)))
    if not all(is_exact):  # Only now, so that no factor loses precision where its terms cancel.
        factors = [inexact(factor) for factor in factors]
    return math.prod(factors, start=from_polar(scalar.power2) * read_number(scalar.floatfactor, values))


def exact_polar(value: Scalar) -> tuple[int, Angle] | None:
    """The power and angle with which a number is exactly √2^power·e^{i·angle}, if there are such."""
    if not (value and value.is_exact):
        return None
    power = round(2 * value.log2_abs)
    terms = exact_terms(value * from_polar(-power))
    if terms is None:
        return None
    guesses = [angle + half_turn for angle in terms[1] for half_turn in (0, PI)] if len(terms[1]) == 1 else []
    # Roots of unity of odd order have relations, so one of them can be written as a sum of others.
    angles = (angle for angle in [*guesses, to_polar(value).angle] if value == from_polar(power, angle))
    return next(((power, angle) for angle in angles), None)


def _as_sum_of_phases(value: Scalar, scalar: GraphScalar) -> bool:
    terms = exact_terms(value)
    if terms is None or terms[0].denominator.bit_count() != 1:
        return False
    scale, roots = terms
    twos = (scale.numerator & -scale.numerator).bit_length() - 1
    odd, exponent = scale.numerator >> twos, twos - (scale.denominator.bit_length() - 1)
    bits = math.log2(abs(odd) * sum(map(abs, roots.values())))
    if bits > min(_MAX_COEFFICIENT_BITS, value.log2_abs - exponent + _MAX_CANCELLED_BITS):
        return False
    scalar.power2 = 2 * exponent
    scalar.sum_of_phases = {to_phase(angle) % 2: odd * count for angle, count in roots.items()}
    return True


def to_graph_scalar(value: Scalar) -> GraphScalar:
    """The number with its size in `power2`. It stays exact where PyZX's fields can hold that."""
    scalar = GraphScalar()
    if not value:
        scalar.is_zero = True
    elif (polar := exact_polar(value)) is not None:
        scalar.power2, scalar.phase = polar[0], to_phase(polar[1]) % 2
    elif not _as_sum_of_phases(value, scalar):
        power, rest, angle, _ = to_polar(value)
        scalar.power2, scalar.phase = power, disguised(to_phase(angle)) % 2
        if rest != 1:  # PyZX's JSON drops a factor that is close to 1.
            scalar.power2, scalar.floatfactor = power - 1, rest * math.sqrt(2)
    return scalar
