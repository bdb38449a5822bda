"""Gate counts, against PyZX's own."""

from fractions import Fraction

import pytest
import pyzx as zx
from sum_oracle import EVERYDAY, random_circuit

from pzxsum import Conditioned, GlobalPhase, MultiControlledPhase, MultiControlledX
from pzxsum.synthesis.counting import counts_of, gate_counts


def assert_counted_as_by_pyzx(circuit):
    basic = circuit.to_basic_gates()
    assert gate_counts(circuit) == (basic.tcount(), basic.twoqubitcount(), len(basic.gates))


@pytest.mark.parametrize("seed", range(5))
def test_pyzx_s_gates(seed):
    assert_counted_as_by_pyzx(random_circuit(seed, 4, 60, (*EVERYDAY, "CSWAP"), "clifford+t"))


@pytest.mark.parametrize("width", range(1, 16))
def test_many_controls_are_counted_without_being_made(width):
    values = [place % 3 > 0 for place in range(width)]
    for gate in (
        MultiControlledX(range(width - 1), width - 1, values[1:]),
        *(
            MultiControlledPhase(range(width), phase, values)
            for phase in (Fraction(1), Fraction(2, 3), Fraction(2))
        ),
    ):
        circuit = zx.Circuit(width)
        circuit.add_gate(gate)
        assert_counted_as_by_pyzx(circuit)


def test_what_pyzx_cannot_count():
    branching = Conditioned([0], [1], [zx.gates.HAD(0)], [zx.gates.CPhase(0, 1, 0.3)])
    assert counts_of([GlobalPhase(0.1), zx.gates.ZPhase(0, 0.5), branching]) == (3, 2, 6)
