"""The job that applies gates to a dense vector. Wire w is bit w of an index."""

import math
from abc import abstractmethod
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.scalar import Scalar, from_float
from pzxsum.budget import core_count
from pzxsum.evaluation.job import CONTRACT, Job, Stop, two_to
from pzxsum.evaluation.state_vector import costs
from pzxsum.evaluation.state_vector.state_vector_kernel import Passes

Vector: TypeAlias = NDArray[np.complex128]

_MIN_LENGTH = 8  # Of the kernel's vectors.
_THREADED_WIRES, _BLOCKS_PER_THREAD = 18, 8
_TINY = 2.0**-64
_BYTES_PER_ENTRY, _BYTES_PER_GATE = 16, 89


class Gates(NamedTuple):
    """One row for each gate, as gates.pxd explains."""

    masks: NDArray[np.uint64]
    factors: NDArray[np.complex128]


def apply_gates(gates: Gates, vector: Vector, stop: Stop, *, starts_in_zero: bool = False) -> int:
    """In place. The result is the vector times 2 to the returned power, which only projections make other than 0."""
    if len(vector) < _MIN_LENGTH:
        padded = np.concatenate([vector, np.zeros(_MIN_LENGTH - len(vector), np.complex128)])
        exponent = apply_gates(gates, padded, stop)
        vector[:] = padded[: len(vector)]
        return exponent
    cores = core_count() if len(vector) >> _THREADED_WIRES else 1
    passes, exponent = Passes(*gates, vector, starts_in_zero, cores), 0
    with ThreadPoolExecutor(cores, "pzxsum") as pool:
        while blocks := passes.advance():
            threads = min(cores, blocks // _BLOCKS_PER_THREAD) or 1
            others = [pool.submit(passes.run, thread, threads, stop.flag) for thread in range(1, threads)]
            largest = passes.run(0, threads, stop.flag)
            for other in others:
                largest = max(largest, other.result())
            stop.check()
            if 0 < largest < _TINY:
                scale = max(math.frexp(largest)[1], -1000)
                vector *= 2.0**-scale
                exponent += scale
    return exponent


def vector_seconds(wires: int, gate_count: int) -> float:
    entries = two_to(wires)
    return (
        costs.SETUP + gate_count * costs.GATE + entries * (gate_count * costs.GATE_ENTRY + costs.FRESH_ENTRY)
    )


class VectorJob(Job):
    """The first entry of the vector that some gates make of |0…0⟩."""

    method, detail, is_exact = CONTRACT, "state vector", False

    def __init__(self, wires: int, gate_count: int) -> None:
        self.wires, self.is_threaded = wires, wires >= _THREADED_WIRES
        self.work, self.seconds = two_to(wires) * gate_count, vector_seconds(wires, gate_count)
        self.memory = _BYTES_PER_ENTRY * two_to(wires) + _BYTES_PER_GATE * gate_count

    @abstractmethod
    def gates(self, stop: Stop) -> Gates:
        """Made only when the job runs, since most of these jobs are merely priced."""

    @property
    @abstractmethod
    def log2_error(self) -> float:
        """Of the whole vector, in the 2-norm."""

    def final_vector(self, stop: Stop) -> tuple[Vector, int]:
        """The state, and its power of two."""
        vector = np.zeros(1 << self.wires, np.complex128)
        vector[0] = 1
        return vector, apply_gates(self.gates(stop), vector, stop, starts_in_zero=True)

    def run(self, task: int, stop: Stop) -> Scalar:
        vector, exponent = self.final_vector(stop)
        return from_float(complex(vector[0]), exponent, self.log2_error)
