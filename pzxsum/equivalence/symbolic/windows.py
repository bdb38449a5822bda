"""Cancelling two exact circuits piece by piece, where floating point only says which pieces to try.

Wherever numerical cancellation leaves one-wire blocks with exact-looking angles, the gates since the last
such place are a small pair of circuits. Each such window is then proved equivalent exactly.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from pzxsum.algebra.angles import PI, Angle, to_angle
from pzxsum.algebra.scalar import from_polar
from pzxsum.budget import Budget
from pzxsum.circuits.operations import inverse, relabelled
from pzxsum.circuits.program import PHASE, H, Operation
from pzxsum.equivalence.numerical.canceller import Canceller
from pzxsum.equivalence.problem.criterion import ONE
from pzxsum.equivalence.problem.miter import CircuitPair

_THRESHOLD = 1e-10
_MAX_DENOMINATOR = 4096


class _Link(NamedTuple):
    """Exact gates on a wire of b, and the wire of a that they lead to."""

    operations: list[Operation]
    wire_of_a: int


@dataclass(eq=False)
class _Window:
    wires: list[int] = field(default_factory=list)
    steps: list[int] = field(default_factory=list)  # From the seam outward.
    has_failed: bool = False


def _simple_angle(phase: float) -> Angle | None:
    steps = round(phase * _MAX_DENOMINATOR)
    if abs(steps / _MAX_DENOMINATOR - phase) <= _THRESHOLD:
        return steps * (PI // _MAX_DENOMINATOR)
    guess = Fraction(phase).limit_denominator(_MAX_DENOMINATOR)
    return to_angle(guess) if abs(guess - phase) <= _THRESHOLD else None


def _recognised(canceller: Canceller, wire: int) -> _Link | None:
    first, middle, last = map(_simple_angle, canceller.euler_phases(wire))
    if first is None or middle is None or last is None:
        return None
    operations = [
        (PHASE, wire, first),
        (H, wire, 0),
        (PHASE, wire, middle),
        (H, wire, 0),
        (PHASE, wire, last),
    ]
    return _Link(operations, canceller.partner(wire))


def _as_pair(
    canceller: Canceller, window: _Window, before: dict[int, _Link], after: dict[int, _Link]
) -> CircuitPair:
    b_name = {wire: place for place, wire in enumerate(window.wires)}
    a_name = {after[wire].wire_of_a: place for wire, place in b_name.items()}
    a, b = canceller.operations_of(reversed(window.steps))
    opening = inverse([operation for wire in b_name for operation in after[wire].operations])
    closing = [operation for wire in b_name for operation in before[wire].operations]
    seam = [a_name[before[wire].wire_of_a] for wire in b_name]
    return CircuitPair(
        relabelled(a, a_name), relabelled(opening + b + closing, b_name), seam, frozenset(), ONE
    )


def cancel_exactly(
    pair: CircuitPair, phase_of: Callable[[CircuitPair], Fraction | None], budget: Budget
) -> CircuitPair:
    """A pair with exactly the same a†·b. `phase_of` gives a small pair's global phase if it is equivalent."""
    canceller = Canceller(pair.a, pair.b, pair.seam, _THRESHOLD, budget)
    links = {wire: _Link([], other) for wire, other in enumerate(pair.seam)}
    latest: dict[int, _Link | None] = dict(links)
    windows: dict[int, _Window] = {}
    proved: set[int] = set()
    angle: Angle = 0
    for steps, wires in canceller.episodes():
        window = _Window([wire for wire in wires if wire not in windows])
        for earlier in dict.fromkeys(windows[wire] for wire in wires if wire in windows):
            window.wires += earlier.wires
            window.steps += earlier.steps
            window.has_failed |= earlier.has_failed
        window.steps += steps
        latest.update((wire, _recognised(canceller, wire)) for wire in wires)
        after = {wire: link for wire in window.wires if (link := latest[wire]) is not None}
        if len(after) == len(window.wires) and not window.has_failed:
            if (phase := phase_of(_as_pair(canceller, window, links, after))) is not None:
                angle += to_angle(phase)
                links |= after
                proved.update(window.steps)
                for wire in window.wires:
                    windows.pop(wire, None)
                continue
            window.has_failed = True
        windows.update(dict.fromkeys(window.wires, window))
    a, b = canceller.operations_except(proved)
    b += [operation for link in links.values() for operation in link.operations]
    seam = [link.wire_of_a for link in links.values()]
    return CircuitPair(a, b, seam, pair.ancillas, pair.factor * from_polar(0, angle))
