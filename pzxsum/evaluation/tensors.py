"""A sum as a NumPy matrix, and as a quimb network."""

import math
from collections import Counter
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pzxsum.algebra.angles import unit
from pzxsum.algebra.numbers.rounding import PRODUCT_ROUNDING, ROUNDING, power_of_two
from pzxsum.algebra.scalar import Scalar, from_float, inexact, log2_error, to_float
from pzxsum.budget import Budget
from pzxsum.evaluation.enumeration.jobs import TableJob
from pzxsum.evaluation.enumeration.tables import PhaseTable, boolean_values
from pzxsum.evaluation.job import Stop, two_to
from pzxsum.evaluation.runner import run_stoppable
from pzxsum.evaluation.trees.contraction import TreeJob
from pzxsum.evaluation.trees.network import Array, Network, Unit, network_of
from pzxsum.evaluation.trees.precise import PreciseTreeJob
from pzxsum.evaluation.trees.search import TreeSearch
from pzxsum.evaluation.trees.tracked import TrackedTreeJob
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.reduction import CONFLUENT_RULES, reduced
from pzxsum.rewriting.working import thaw

_TABLE_VARIABLES = 18
_MAX_FOLDED_EXPONENT = 200
_SEARCH_SECONDS = 0.02
_BYTES_PER_ENTRY = 48


def _open_network(ps: PathSum, unit: Unit = unit) -> tuple[Network, tuple[int, ...], Scalar]:
    """A sum's network, an index for each output and then each input, and the factor that is left out."""
    work = thaw(ps)
    for position, wire in enumerate(list(work.wires)):
        if [len(monomial) for monomial in wire] != [1]:
            work.name_wire(position)
    named = work.frozen()
    network = network_of(named, unit)
    number = {x: index for index, x in enumerate(named.variables)}
    ends = tuple(range(network.index_count, network.index_count + len(work.wires)))
    # A zero sum has no variables, and then any tensor will do.
    links = [
        (*map(number.__getitem__, wire.variables), end)
        for wire, end in zip(named.outputs + named.inputs, ends, strict=True)
    ]
    entries = [*network.entries, *((1, 0, 0, 1) if len(link) == 2 else (1, 1) for link in links), (1,)]
    factors = network.factors + [0] * (len(links) + 1)
    return Network([*network.indices, *links, ()], entries, factors), ends, named.scalar


class BoundedMatrix(NamedTuple):
    matrix: Array
    error: float  # In the Frobenius norm.


def _scaled(array: Array, error: float, factor: Scalar) -> BoundedMatrix:
    factor = inexact(factor)
    rounding = power_of_two(log2_error(factor)) + (PRODUCT_ROUNDING + ROUNDING) * abs(factor)
    return BoundedMatrix(
        array * complex(factor), error * abs(factor) + float(np.linalg.norm(array)) * rounding
    )


def _by_enumeration(ps: PathSum, budget: Budget) -> BoundedMatrix:
    table, flat = PhaseTable(ps), np.zeros(1 << (len(ps.outputs) + len(ps.inputs)), np.complex128)
    counts = np.zeros(len(flat))
    for block in range(table.block_count):
        budget.check("evaluating")
        paths = table.paths(block)
        index = np.zeros(len(paths), np.int64)
        for wire in ps.outputs + ps.inputs:
            index = 2 * index + boolean_values(wire, table.positions, paths)
        np.add.at(flat, index, table.values(block))
        np.add.at(counts, index, 1.0)
    error = float(np.linalg.norm(counts)) * (table.value_error + float(counts.max()) * ROUNDING)
    return _scaled(flat, error, ps.scalar)


def _by_contraction(job: TreeJob, factor: Scalar, stop: Stop) -> BoundedMatrix:
    total = np.zeros((2,) * len(job.output), np.complex128)
    error = 0.0
    for task in range(job.task_count):
        array, exponent, lost = job.contract(task, stop)
        part = _scaled(array, power_of_two(lost - exponent), factor * from_float(1, exponent))
        total += part.matrix
        error += part.error + (ROUNDING * float(np.linalg.norm(total)) if task else 0)
    return BoundedMatrix(total, error)


def _network_alone(ps: PathSum, unit: Unit) -> Network:
    return _open_network(ps, unit)[0]


def bounded_matrix(
    ps: PathSum, budget: Budget, *, is_tracked: bool = False, log2_target: float | None = None
) -> BoundedMatrix:
    """Tracking narrows the bound. With a target, the entries are within that before they become floats."""
    wires = len(ps.outputs) + len(ps.inputs)
    budget.require_memory(_BYTES_PER_ENTRY * two_to(wires), f"A matrix over {wires} wires")
    residuals = [ps]
    if len(ps.variables) > _TABLE_VARIABLES:
        residuals = [reduced(ps, budget, CONFLUENT_RULES)]
        residuals.append(reduced(residuals[0], budget))
    smallest = min(residuals, key=lambda residual: len(residual.variables))
    may_enumerate = log2_target is None or not smallest.scalar
    seconds, best = TableJob(smallest, exact=False).seconds if may_enumerate else math.inf, None
    for residual in () if may_enumerate and len(smallest.variables) <= _TABLE_VARIABLES else residuals:
        network, ends, factor = _open_network(residual)
        job = TreeSearch(network, budget, output=ends).improve(_SEARCH_SECONDS, seconds)
        if job is not None and log2_target is not None:
            job = PreciseTreeJob(job, partial(_network_alone, residual), log2_target - factor.log2_abs)
        elif job is not None and is_tracked:
            job = TrackedTreeJob(job)
        if job is not None and job.seconds < seconds and budget.has_memory(job.memory):
            seconds, best = job.seconds, partial(_by_contraction, job, factor)
    budget.require_time(seconds, f"The matrix of a residual of {len(smallest.variables)} variables")
    found = _by_enumeration(smallest, budget) if best is None else run_stoppable(best, seconds, budget)
    return found._replace(matrix=found.matrix.reshape(1 << len(ps.outputs), 1 << len(ps.inputs)))


def to_matrix(ps: PathSum, budget: Budget) -> Array:
    """With a row for each output. Wire 0 is the most significant bit."""
    return bounded_matrix(ps, budget).matrix


def to_quimb(ps: PathSum) -> Any:
    """Output i is the index `k{i}`, and input i is `b{i}`."""
    import quimb.tensor

    network, ends, factor = _open_network(ps)
    labels = [f"k{i}" for i in range(len(ps.outputs))] + [f"b{i}" for i in range(len(ps.inputs))]
    names = dict(zip(ends, labels, strict=True))
    uses = Counter(index for indices in network.indices for index in indices)
    mantissa, exponent = to_float(factor)
    fits = abs(exponent) < _MAX_FOLDED_EXPONENT
    arrays = [*network.arrays[:-1], network.arrays[-1] * (complex(factor) if fits else mantissa)]
    tensors = []
    for indices, array in zip(network.indices, arrays, strict=True):
        # quimb would take an index that occurs once for an open one.
        lone = tuple(axis for axis, index in enumerate(indices) if uses[index] == 1 and index not in names)
        kept = [names.get(index, f"v{index}") for axis, index in enumerate(indices) if axis not in lone]
        tensors.append(quimb.tensor.Tensor(np.array(array.sum(axis=lone)), kept))
    result = quimb.tensor.TensorNetwork(tensors)
    result.exponent = 0.0 if fits else exponent * math.log10(2)
    return result
