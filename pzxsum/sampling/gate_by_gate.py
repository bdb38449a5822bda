"""Sampling from amplitudes alone, by putting the non-Clifford gates in one at a time.

Moved past the Clifford gates after it, such a gate mixes an output only with the few that its Paulis flip it
to. So a sample of the circuit without the gate needs only to be drawn again among those. This is the
gate-by-gate method of Bravyi, Gosset and Liu; unlike marginals, it does not double the sum.
"""

import bisect
import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pzxsum.algebra.angles import HALF_PI, PI
from pzxsum.budget import Budget
from pzxsum.circuits.building.sums import reduced_program
from pzxsum.circuits.operations import joined
from pzxsum.circuits.program import CX, CZ, PHASE, PROJECT, H, Program, is_non_clifford, wires_of
from pzxsum.evaluation.batches.output_form import Bits
from pzxsum.evaluation.planning.request import Request
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.reduction import FULL_RULES
from pzxsum.rewriting.rule import Rule
from pzxsum.sampling.resampling import choose_by_amplitude
from pzxsum.sampling.tables import TableSampler
from pzxsum.simulation.routes import planner_for

_MAX_GATE_WIRES = 4
_MAX_GATES_PER_WIRE = 2
_TABLE_SECONDS, _TABLE_SECONDS_PER_SHOT = 0.05, 0.001


def suits_gate_by_gate(program: Program) -> bool:
    """With many more such gates than wires, a circuit that can be sampled at all has easy marginals."""
    operations = program.operations
    if (
        operations.count_of(PROJECT)
        or operations.non_clifford_count() >= _MAX_GATES_PER_WIRE * program.wire_count
    ):
        return False
    return all(
        len(wires_of(operations[place])) <= _MAX_GATE_WIRES for place in operations.non_clifford_places()
    )


def _flips(program: Program, budget: Budget) -> list[list[Bits]]:
    """For each wire of each non-Clifford gate, the outputs that a Z there flips, were later gates Clifford."""
    # Bit k of these is the k-th Pauli's X or Z part on the wire.
    xs, zs, count = [0] * program.wire_count, [0] * program.wire_count, 0
    gates = []
    for operation in program.operations:
        budget.check("sampling")
        code, a, b = operation
        if is_non_clifford(operation):
            gates.append(range(count, count + len(wires_of(operation))))
            for wire in wires_of(operation):
                zs[wire], count = zs[wire] | 1 << count, count + 1
        elif code == H:
            xs[a], zs[a] = zs[a], xs[a]
        elif code == CX:
            xs[b], zs[a] = xs[b] ^ xs[a], zs[a] ^ zs[b]
        elif code == CZ:
            zs[a], zs[b] = zs[a] ^ xs[b], zs[b] ^ xs[a]
        elif code == PHASE and b % PI == HALF_PI:
            zs[a] ^= xs[a]
    return [
        [np.array([xs[wire] >> k & 1 for wire in program.outputs], np.bool_) for k in gate] for gate in gates
    ]


def draw_gate_by_gate(program: Program, shots: int, rng: np.random.Generator, budget: Budget) -> Bits:
    """One line for each output of a unitary program whose wires are all outputs."""
    closed = program.projected_on("0" * len(program.outputs))
    last = planner_for(closed, "auto", budget).choose(Request(wants_exact=False))
    budget.require_time(2 * shots * last.seconds(budget), f"Evaluating the amplitudes for {shots} shots")
    places = program.operations.non_clifford_places()

    def state_with(gates: int, rules: Sequence[Rule] = FULL_RULES) -> PathSum:
        ends = itertools.pairwise([-1, *places[gates:], len(program.operations)])
        operations = joined(*(program.operations[left_out + 1 : stop] for left_out, stop in ends))
        return reduced_program(replace(program, operations=operations), rules, budget).frozen()

    def is_too_many(gates: int) -> bool:
        return (
            TableSampler(state_with(gates), budget).seconds > _TABLE_SECONDS + _TABLE_SECONDS_PER_SHOT * shots
        )

    start = bisect.bisect_left(range(1, len(places) + 1), True, key=is_too_many)
    bits = TableSampler(state_with(start), budget).draw(shots, rng)
    with budget.meter(len(places) - start, "sampling") as report:
        for gate, flips in list(enumerate(_flips(program, budget)))[start:]:
            span = np.zeros((1, len(bits)), np.bool_)
            for flip in flips:
                span = np.unique(np.vstack([span, span ^ flip]), axis=0)
            if len(span) > 1:
                options = [bits ^ flip[:, None] for flip in span]
                bits = choose_by_amplitude(state_with(gate + 1, last.rule_set), options, 2, rng, budget, 1)
            report(1)
    return bits
