"""Cancelling operations against their inverses where nothing stands between them."""

from collections.abc import Iterable

from pzxsum.algebra.angles import TURN
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, Operation


def cancelled(wires: int, operations: Iterable[Operation]) -> tuple[Operations, list[int]]:
    """Fewer unitary operations with the same matrix, global phase included; and the wires that they touch."""
    kept: list[Operation | None] = [None]
    stacks = [[0] for _ in range(wires)]  # The places in `kept` of each wire's operations.
    for operation in operations:
        code, a, b = operation
        if code == PRODUCT:
            touched = [stacks[wire] for wire in a]
            place = touched[0][-1]
            last = kept[place]
            if (
                last
                and last[0] == PRODUCT
                and len(last[1]) == len(a)
                and all(s[-1] == place for s in touched)
            ):
                angle = (last[2] + b) % TURN
                kept[place] = (PRODUCT, a, angle) if angle else None
                for stack in () if angle else touched:
                    stack.pop()
                continue
            for stack in touched:
                stack.append(len(kept))
        elif code == CX or code == CZ:  # noqa: SIM109 - a tuple would be built for every gate
            first, second = stacks[a], stacks[b]
            place = first[-1]
            if place == second[-1] and (kept[place] == operation or code == CZ and kept[place] == (CZ, b, a)):
                kept[first.pop()] = None
                second.pop()
                continue
            place = len(kept)
            first.append(place)
            second.append(place)
        else:
            stack = stacks[a]
            last = kept[stack[-1]]
            if last and last[0] == code:
                if code == PHASE and (angle := (last[2] + b) % TURN):
                    kept[stack[-1]] = PHASE, a, angle
                else:
                    kept[stack.pop()] = None
                continue
            stack.append(len(kept))
        kept.append(operation)
    return Operations(filter(None, kept)), [wire for wire, stack in enumerate(stacks) if stack[-1]]
