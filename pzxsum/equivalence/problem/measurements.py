"""What final measurements say about which output of b is which output of a."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

# For each classical bit that is written, the output that is measured into it.
Readout: TypeAlias = Mapping[int | str, int]


@dataclass(frozen=True)
class Matching:
    """Output i of a is output `order[i]` of b. The bits say so for the outputs `measured` of a."""

    order: tuple[int, ...]
    measured: frozenset[int]

    @property
    def is_identity(self) -> bool:
        return self.order == tuple(range(len(self.order)))


def _completed(partner: Mapping[int, int], outputs: int) -> tuple[int, ...]:
    """An unmeasured output stays where it is, or else takes the place that the one in its own place left."""
    source = {b: a for a, b in partner.items()}
    order = []
    for output in range(outputs):
        place = partner.get(output, output)
        while output not in partner and place in source:
            place = source[place]
        order.append(place)
    return tuple(order)


def matched(a: Readout, b: Readout, outputs: int) -> Matching | str | None:
    """The matching by bit; else why the measurements are ignored; None if there are none."""
    if not (a and b):
        return f"only {'a' if a else 'b'} has any" if a or b else None
    if a.keys() != b.keys():
        return "the two do not measure into the same bits"
    pairs = {(a[bit], b[bit]) for bit in a}
    partner = dict(pairs)
    if not len(pairs) == len(partner) == len(set(partner.values())):
        return "their bits do not pair each measured qubit with one other"
    return Matching(_completed(partner, outputs), frozenset(partner))
