"""Contraction that carries an error bound along, from the tensors that it really meets.

A step is a linear map of either operand, and enlarges that operand's error by at most its own operator norm.
Pieces of circuits are close to isometries, so this bound stays narrow where the one from all paths does not.
"""

import math
from typing import Any

import numpy as np

from pzxsum.algebra.numbers.rounding import dot_rounding, log2, power_of_two
from pzxsum.evaluation.job import Job, Stop, two_to
from pzxsum.evaluation.trees import costs
from pzxsum.evaluation.trees.contraction import Slice, TreeJob, in_order
from pzxsum.evaluation.trees.network import FACTOR_ROUNDING, Array
from pzxsum.evaluation.trees.numpy_steps import COPIES, as_matrices, product, sliced_tensors

_MAX_GRAM_SIDE = 256
_GIL_FREE_WIDTH = 12
_UNDERFLOW = power_of_two(-1000)


def _batch_norms(matrices: Array) -> tuple[float, float]:
    """The Frobenius norm of all, and the largest of any one."""
    parts = np.ascontiguousarray(matrices).reshape(len(matrices), -1).view(np.float64)
    squares = np.einsum("ni,ni->n", parts, parts) * (1 + dot_rounding(parts.size))
    return math.sqrt(squares.sum()), math.sqrt(squares.max())


def _operator_norm(matrices: Array, frobenius: float) -> float:
    """A bound for each of the matrices, none of whose Frobenius norms is above the given one."""
    _, rows, columns = matrices.shape
    if not 1 < min(rows, columns) <= _MAX_GRAM_SIDE:
        return frobenius
    wide = matrices if rows <= columns else matrices.transpose(0, 2, 1)
    gram = product(wide, wide.conj()).reshape(len(wide), wide.shape[1], -1)
    largest = float(np.linalg.eigvalsh(gram).max())
    return math.sqrt(largest + 2 * dot_rounding(rows * columns) * frobenius**2)


def _summed_error(array: Array, summed: Array, error: float) -> float:
    """After summing over the indices that no other tensor has."""
    count = array.size // summed.size
    return (
        error
        if count == 1
        else math.sqrt(count) * (error + dot_rounding(count) * float(np.linalg.norm(array)))
    )


def _product_error(a: Array, b: Array, a_error: float, b_error: float) -> float:
    (a_norm, a_largest), (_, b_largest) = _batch_norms(a), _batch_norms(b)
    error = dot_rounding(a.shape[2]) * a_norm * b_largest + a_error * b_error
    error += a_error * _operator_norm(b, b_largest)
    # The larger operand's operator norm takes a pass over it, which a small term is not worth.
    return error + b_error * (
        a_largest if 16 * b_error * a_largest <= error else _operator_norm(a, a_largest)
    )


class TrackedTreeJob(TreeJob):
    def __init__(self, job: TreeJob) -> None:
        vars(self).update(vars(job), memory=COPIES * job.memory, holds_gil=job.width < _GIL_FREE_WIDTH)
        steps = two_to(len(job.sliced)) * len(job.path)
        self.seconds = (
            steps * costs.TRACKED_STEP
            + job.work * costs.TRACKED_OPERATION
            + job.written * costs.TRACKED_ENTRY
        )

    def contract(self, task: int, stop: Stop) -> Slice:
        leaves, uses = sliced_tensors(self, self.network.arrays, task)
        tensors: list[Any] = [
            (indices, array, factors * FACTOR_ROUNDING * float(np.linalg.norm(array)))
            for (indices, array), factors in zip(leaves, self.network.factors, strict=True)
        ]
        exponent = 0
        for first, second in self.path.tolist():
            stop.check()
            left, right = sorted((tensors[first], tensors[second]), key=lambda tensor: -len(tensor[0]))
            tensors[first] = tensors[second] = None
            kept, a, b = as_matrices(left[:2], right[:2], uses)
            error = _product_error(
                a, b, _summed_error(left[1], a, left[2]), _summed_error(right[1], b, right[2])
            )
            array = product(a, b).reshape((2,) * len(kept))
            scale = math.frexp(float(np.linalg.norm(array)) + error + _UNDERFLOW)[1]
            tensors.append((kept, array * 2.0**-scale, (error + _UNDERFLOW) * 2.0**-scale))
            exponent += scale
        indices, array, error = tensors[-1]
        result = in_order(indices, array, self.output)
        return Slice(
            result, exponent, min(log2(_summed_error(array, result, error)) + exponent, self.log2_error)
        )


def tracked(job: Job) -> Job:
    """The same job with the narrowest error bound that floating point gives."""
    return TrackedTreeJob(job) if type(job) is TreeJob else job
