"""Work that belongs before the clock starts: imports, and loading or compiling the kernels."""

import itertools
import random
from fractions import Fraction
from functools import cache

import numpy as np
from pyzx.circuit import Circuit

from pzxsum.algebra.expression import variables
from pzxsum.budget import UNLIMITED
from pzxsum.circuits.building.sums import build_in_kernel
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.comparison.problem import Problem
from pzxsum.evaluation.enumeration.jobs import bit_sliced_job
from pzxsum.evaluation.job import CONTRACT, DECOMPOSE, Stop
from pzxsum.evaluation.trees.network import network_of
from pzxsum.evaluation.trees.search import TreeSearch
from pzxsum.pathsum import PathSum
from pzxsum.simulation.amplitudes import evaluate
from pzxsum.simulation.state_vector import state_vector_job

# A method, and the variables of a sum that is just hard enough for it to use its kernels.
_EXERCISES = ((DECOMPOSE, 20), (CONTRACT, 44))


def _small_circuit() -> Circuit:
    circuit = Circuit(3)
    for qubit in range(3):
        circuit.add_gates("HAD T", qubit)
        circuit.add_gate("CNOT", qubit, (qubit + 1) % 3)
        circuit.add_gates("T HAD T", qubit)
    circuit.add_gate("CCZ", 0, 1, 2)
    return circuit


def rehearsal() -> Problem:
    """A problem that takes a few milliseconds, and yet leaves a residual."""
    return Problem(_small_circuit(), "+++", "+++")


def _random_sum(count: int) -> PathSum:
    rng, bits = random.Random(0), variables(count)
    edges = [pair for pair in itertools.combinations(bits, 2) if rng.getrandbits(1)]
    return PathSum(bits, phases={**dict.fromkeys(edges, 1), **dict.fromkeys(bits, Fraction(1, 4))})


def start_matrix_threads() -> None:
    """The threads of NumPy's matrix product do not survive a fork."""
    square = np.ones((128, 128), np.complex128)
    np.matmul(square, square)


@cache
def warm_up() -> None:
    import networkx  # noqa: F401

    program = lower(_small_circuit(), None, UNLIMITED).linear_map().applied_to("000").projected_on("000")
    build_in_kernel(program, UNLIMITED)
    for job in filter(None, (state_vector_job(program, UNLIMITED), bit_sliced_job(_random_sum(20)))):
        job.run(0, Stop())
    TreeSearch(network_of(_random_sum(40)), UNLIMITED).improve(effort=0, to_beat=0)
    for method, count in _EXERCISES:
        evaluate(_random_sum(count), method, rules=(), progress=False)
