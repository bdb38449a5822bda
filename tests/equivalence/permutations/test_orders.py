"""Wide pairs whose outputs come in another order."""

import random
from fractions import Fraction

from pair_oracle import circuit, shuffled
from sum_oracle import CLIFFORD, random_circuit

from benchmarks.cases.pair_families import many_controls_pair
from pzxsum import verify
from pzxsum.circuits.gates import MultiControlledPhase


def test_the_order_of_a_scrambling_circuits_outputs():
    a = random_circuit(0, 12, 150, CLIFFORD)
    b = circuit(12, *a.gates, ("CNOT", 0, 7), ("CNOT", 7, 0), ("CNOT", 0, 7), ("SWAP", 7, 9))
    moved = {0: 9, 7: 0, 9: 7}
    assert verify(a, b, up_to_permutation=True).permutation == tuple(moved.get(i, i) for i in range(12))
    b.add_gate("CZ", 1, 2)
    assert verify(a, b, up_to_permutation=True).equivalent is False


def test_many_clean_ancillas_do_not_multiply_the_orders_to_try():
    a, b, _, ancillas = many_controls_pair(14)
    b = shuffled(random.Random(0), b)
    assert verify(a, b, up_to_permutation=True, ancillas=ancillas).equivalent
    lopsided = circuit(3, ("T", 0), ("TOF", 0, 1, 2), ("HAD", 1))
    wide = circuit(16, *lopsided.gates, MultiControlledPhase(range(3), Fraction(1, 2**30)))
    assert verify(lopsided, wide, up_to_permutation=True, ancillas=range(3, 16)).equivalent is False
