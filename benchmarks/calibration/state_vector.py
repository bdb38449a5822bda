"""The constants of `pzxsum/evaluation/state_vector/costs.py`."""

import random
from collections.abc import Iterator

from pzxsum import Scalar
from pzxsum.algebra.angles import QUARTER_PI
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import CX, CZ, PHASE, H, Program
from pzxsum.evaluation.job import Job
from pzxsum.simulation.state_vector import StateVectorJob


def _job(wires: int, gates: int) -> Job:
    rng, operations = random.Random(wires), Operations((H, wire, 0) for wire in range(wires))
    for _ in range(gates):
        a, b = rng.sample(range(wires), 2)
        operations.append(rng.choice([(H, a, 0), (PHASE, a, QUARTER_PI), (CX, a, b), (CZ, a, b)]))
    return StateVectorJob(Program(wires, operations, (), (), Scalar(1)))


def cases() -> Iterator[tuple[str, Job]]:
    yield "GATE", _job(6, 50_000)
    yield "GATE_ENTRY", _job(17, 4000)
    yield "FRESH_ENTRY", _job(23, 0)
