"""Dropping the operations of a program that cannot matter to what is asked."""

from collections.abc import Iterable, Sequence

from pzxsum.algebra.angles import PI, TURN
from pzxsum.circuits.program import CX, PRODUCT, PROJECT, H, Operation, X, wires_of

# Flip the last wire where all the others are 1.
Flip = tuple[int, ...]


def light_cone(
    operations: Sequence[Operation], read: Iterable[int], turned: Iterable[int] = ()
) -> list[Operation]:
    """What can affect an observable that is diagonal on the wires `read`, and anything on those `turned`."""
    # The same holds of these two sets for the observable as it is carried back through the gates.
    mixed = set(turned)
    seen = mixed.union(read)
    kept = []
    for operation in reversed(operations):
        code, a, b = operation
        if code in (H, X):
            if a not in seen:
                continue
            if code == H:
                mixed.add(a)
        elif code == CX:
            if b not in seen and a not in mixed:
                continue
            if a in mixed:
                mixed.add(b)
            seen.update((a, b))
        else:
            wires = wires_of(operation)
            if code != PROJECT and mixed.isdisjoint(wires):
                continue
            seen.update(wires)
        kept.append(operation)
    return kept[::-1]


def _toffoli_ending_at(operations: Sequence[Operation], end: int) -> Flip | None:
    if end < 2 or operations[end][0] != H or operations[end - 2] != operations[end]:
        return None
    (code, wires, angle), target = operations[end - 1], operations[end][1]
    if code != PRODUCT or angle % TURN != PI or target not in wires:
        return None
    return (*(wire for wire in wires if wire != target), target)


def split_classical_end(operations: Sequence[Operation]) -> tuple[list[Operation], list[Flip]]:
    """Operations to run, and flips to apply to their samples, that give the same samples as the whole."""
    # Gates that are left touch the wires in `touched`, and do not commute with Z on those in `mixed`.
    touched: set[int] = set()
    mixed: set[int] = set()
    left: list[Operation] = []
    flips: list[Flip] = []
    end = len(operations) - 1
    while end >= 0:
        operation = operations[end]
        code, wires = operation[0], wires_of(operation)
        if mixed.issuperset(wires):
            left.append(operation)
            end -= 1
            continue
        flip = wires if code in (X, CX) else _toffoli_ending_at(operations, end)
        if flip is not None and flip[-1] not in touched and mixed.isdisjoint(flip):
            flips.append(flip)
            end -= 3 if code == H else 1
            continue
        if code in (H, X, CX, PROJECT) or not mixed.isdisjoint(wires):
            left.append(operation)
            touched.update(wires)
            mixed.update(wires[-1:] if code in (H, X, CX) else ())
        end -= 1
    return left[::-1], flips[::-1]
