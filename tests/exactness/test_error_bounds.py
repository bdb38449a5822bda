"""Each evaluator that rounds is within its own bound of the true value, and the bound is of use."""

import itertools
import random
from fractions import Fraction
from functools import partial

import mpmath
import numpy as np
import pytest
from sum_oracle import random_circuit, random_sum

from pzxsum import PathSum, bra, evaluate, from_circuit, ket, reduce, variables
from pzxsum.algebra.scalar import as_stored, log2_error
from pzxsum.budget import Budget
from pzxsum.circuits.lowering.circuits import lower
from pzxsum.evaluation.enumeration.jobs import TableJob
from pzxsum.evaluation.runner import run_job
from pzxsum.evaluation.sweep.jobs import SweepJob
from pzxsum.evaluation.sweep.schedule import graph_of, schedule
from pzxsum.evaluation.tensors import bounded_matrix
from pzxsum.evaluation.trees.contraction import TreeJob
from pzxsum.evaluation.trees.network import network_of
from pzxsum.evaluation.trees.precise import PreciseTreeJob, precise_choice
from pzxsum.evaluation.trees.search import TreeSearch
from pzxsum.evaluation.trees.tracked import TrackedTreeJob
from pzxsum.simulation.state_vector import StateVectorJob

_MP = mpmath.MPContext()
_MP.prec = 200


def _true_entries(ps):
    """The sum over all paths in 200 bits, without the scalar, for each value of the wires."""
    entries, terms = {}, ps.terms
    for bits in itertools.product((0, 1), repeat=len(ps.variables)):
        ones = {x for x, bit in zip(ps.variables, bits, strict=True) if bit}

        def value(polynomial, ones=ones):
            return sum(monomial <= ones for monomial in polynomial) % 2

        phase = sum((term.phase for term in terms if all(map(value, term.factors))), Fraction(0))
        wires = tuple(map(value, ps.outputs + ps.inputs))
        entries[wires] = entries.get(wires, 0) + _MP.expjpi(_MP.mpf(phase.numerator) / phase.denominator)
    return entries


def _float_sum(seed, **shape):
    rng, ps = random.Random(seed), random_sum(seed, 8, 6, kind="any", **shape)
    phases = {term.factors: term.phase + Fraction(rng.random()) * (term.phase != 1) for term in ps.terms}
    return PathSum(ps.variables, phases=phases, outputs=ps.outputs, inputs=ps.inputs)


def _sweep(ps, rng, rank):
    graph = graph_of(ps)
    order = rng.sample(range(len(graph.angles)), len(graph.angles)) if graph else None
    plan = graph and schedule(graph, order, rank, 5)
    return plan and SweepJob(graph, plan)


def _tree(ps, sliced=()):
    return TreeJob(network_of(ps), TreeSearch(network_of(ps), Budget()).improve(0, np.inf).path, sliced)


_JOBS = {
    "table": lambda ps, rng: TableJob(ps, exact=False),
    "sweep": lambda ps, rng: _sweep(ps, rng, 12),
    "sliced sweep": lambda ps, rng: _sweep(ps, rng, 4),
    "tree": lambda ps, rng: _tree(ps),
    "sliced tree": lambda ps, rng: _tree(ps, [0, 3]),
    "tracked tree": lambda ps, rng: TrackedTreeJob(_tree(ps)),
    "sliced tracked tree": lambda ps, rng: TrackedTreeJob(_tree(ps, [2])),
    "precise tree": lambda ps, rng: PreciseTreeJob(_tree(ps), partial(network_of, ps), -70),
    "sliced precise tree": lambda ps, rng: PreciseTreeJob(_tree(ps, [1]), partial(network_of, ps), -70),
}


@pytest.mark.parametrize("name", _JOBS)
def test_a_job_is_within_its_bound(name):
    tried = 0
    for seed in range(20):
        ps = _float_sum(seed, outputs=0, inputs=0)
        if job := _JOBS[name](ps, random.Random(seed)):
            value, tried = run_job(job, Budget()), tried + 1
            assert abs(complex(value) - _true_entries(ps)[()]) <= 2 ** log2_error(value) < 1e-4, seed
    assert tried >= 5


@pytest.mark.parametrize("log2_target", [None, -70])
@pytest.mark.parametrize("seed", range(8))
def test_a_matrix_is_within_its_bound(seed, log2_target):
    ps = _float_sum(seed, outputs=2, inputs=1)
    matrix, error = bounded_matrix(ps, Budget(), log2_target=log2_target)
    true = _true_entries(ps)
    gaps = [
        complex(entry) - true.get(w, 0) * complex(ps.scalar)
        for w, entry in np.ndenumerate(matrix.reshape(2, 2, 2))
    ]
    assert _MP.norm(gaps) <= error < 1e-10


@pytest.mark.parametrize("seed", range(3))
def test_a_deep_circuit_by_each_way_that_stays_sharp(seed):
    circuit = random_circuit(seed, 3, 700, ("HAD", "T", "CNOT"))
    ps = bra("000") @ from_circuit(circuit) @ ket("000")
    exact = evaluate(ps, exact=True)
    program = lower(circuit).linear_map().applied_to("000").projected_on("000")
    by_vector = run_job(StateVectorJob(program), Budget()) * program.scalar
    for value in (by_vector, precise_choice("", reduce(ps, "confluent"), Budget()).run(Budget())):
        assert abs(as_stored(value) - exact) <= 2 ** log2_error(value) < 1e-12
    residual = reduce(ps, "confluent")
    plain, tracked = (
        run_job(job, Budget()) * residual.scalar for job in (_tree(residual), TrackedTreeJob(_tree(residual)))
    )
    assert abs(as_stored(tracked) - exact) <= 2 ** log2_error(tracked) < 0.1 < 2 ** log2_error(plain)


def test_noise_that_is_left_of_a_zero_is_within_the_bound():
    z, *ys = variables(121)
    a = [Fraction(1, 101 + i) for i in range(120)]
    phases = dict(zip(ys, a, strict=True)) | {y * z: a[119 - i] - a[i] for i, y in enumerate(ys)}
    ps = PathSum([z, *ys], sign=z, phases=phases)
    noise, precise = evaluate(ps, "contract"), precise_choice("", ps, Budget()).run(Budget())
    assert noise.log2_abs <= log2_error(noise) < 120
    assert precise.log2_abs <= log2_error(precise) <= -63
