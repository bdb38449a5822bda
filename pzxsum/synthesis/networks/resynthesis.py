"""New gates for a unitary, with few two-qubit gates."""

import random

from pzxsum.circuits.operations import Operations, inverse
from pzxsum.synthesis.allowance import Allowance
from pzxsum.synthesis.networks.network import network
from pzxsum.synthesis.networks.sequence import RotationSequence
from pzxsum.synthesis.tidying import size_of, tidied

_MOST_TRIES = 400
# Estimates, in seconds.
_PER_TRY = 2e-4
_PER_OPERATION = 5e-6


def best_network(
    sequence: RotationSequence, is_exact: bool, rng: random.Random, allowance: Allowance
) -> Operations:
    """The best of as many tries as are allowed, but at least one. They start from the two ends in turn."""
    budget, ends, best = allowance.budget, [sequence], None
    for attempt in range(_MOST_TRIES):
        found = tidied(network(ends[attempt % 2], rng.getrandbits(64), budget), is_exact, budget)[0]
        if attempt == 0:
            ends.append(RotationSequence(sequence.wires, inverse(found), budget))
        found = inverse(found) if attempt % 2 else found
        best = found if best is None else min(best, found, key=size_of)
        allowance.spend(_PER_TRY + _PER_OPERATION * len(found) * (1 + sequence.wires / 64))
        if allowance.is_over:
            break
    assert best is not None
    return best
