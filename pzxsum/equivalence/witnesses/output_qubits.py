"""Comparing the outputs qubit by qubit, on inputs that stay nearly unentangled.

This suits arithmetic and Fourier transforms in any gate set. It also sees far smaller differences than an
overlap does, in which a distance d shows only as d².
"""

import itertools
import math

from pzxsum.budget import Budget
from pzxsum.equivalence.numerical.product_states import output_qubits
from pzxsum.equivalence.numerical.steps import Steps
from pzxsum.equivalence.problem.criterion import Criterion
from pzxsum.equivalence.problem.miter import CircuitPair
from pzxsum.equivalence.witnesses.search import random_inputs

_INPUTS = 5


def separating_input(pair: CircuitPair, criterion: Criterion, budget: Budget) -> str | None:
    """An input on which one output qubit alone is further apart than the tolerance."""
    a, b = (Steps(operations, len(pair.seam), budget) for operations in (pair.a, pair.b))
    for drawn in itertools.islice(random_inputs(len(pair.seam)), _INPUTS):
        state = "".join(["0" if wire in pair.ancillas else c for wire, c in enumerate(drawn)])
        if (first := output_qubits(a, state)) is None or (second := output_qubits(b, state)) is None:
            return None
        (u, u_error), (v, v_error) = first, second
        # The trace distance is half that of the Bloch vectors.
        gap = max((math.dist(u[other], v[wire]) for wire, other in enumerate(pair.seam)), default=0) / 2
        if gap > criterion.refuting_distance(pair.error + u_error + v_error):
            return state
    return None
