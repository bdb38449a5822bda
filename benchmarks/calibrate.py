"""Measures each evaluator against the cost model: `python -m benchmarks.calibrate`.

A ratio far from 1 means that the named constants of `pzxsum/evaluation/costs.py` should be scaled by it.
Times are processor seconds, the least of three runs.
"""

import math
import random
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import pzxsum
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import CX, PHASE, H, Program
from pzxsum.evaluation.enumeration.jobs import BitSlicedJob, TableJob
from pzxsum.evaluation.job import Job, Search, Stop
from pzxsum.evaluation.stabilizer.decomposition import DecompositionJob
from pzxsum.evaluation.sweep.schedule import Graph, graph_of
from pzxsum.evaluation.sweep.search import SweepSearch, sweep_job
from pzxsum.evaluation.trees.network import network_of
from pzxsum.evaluation.trees.precise import precise_choice
from pzxsum.evaluation.trees.search import TreeSearch
from pzxsum.simulation.state_vector import StateVectorJob

_SEARCH_EFFORT = 0.1
_LIMITS = Budget(timeout=120, max_memory=2e9)


def random_sum(
    size: int, density: float, phase: Fraction | float, band: int | None = None, cubic: int = 0
) -> pzxsum.PathSum:
    """A phase on each variable, random edges no longer than `band`, and some CCZs."""
    rng, xs = random.Random(size), pzxsum.variables(size)
    pairs = [
        (i, j) for i in range(size) for j in range(max(0, i - (band or size)), i) if rng.random() < density
    ]
    triples = [range(3 * k, 3 * k + 3) for k in range(cubic)]
    sign = pzxsum.BooleanPolynomial(map(frozenset, [*pairs, *triples]))
    return pzxsum.PathSum(xs, sign=sign, phases=dict.fromkeys(xs, phase))


def banded_graph(size: int, band: int) -> Graph:
    graph = graph_of(random_sum(size, 0.9, Fraction(1, 4), band))
    assert graph is not None
    return graph


def probed(ps: pzxsum.PathSum) -> Job:
    job = DecompositionJob(ps)
    job.probe(200, UNLIMITED)
    return job


def jobs() -> Iterator[tuple[str, Job | None]]:
    t = Fraction(1, 4)
    yield "TABLE_PATH", TableJob(random_sum(22, 0.5, t), exact=True)
    yield "TABLE_FLOAT_PATH", TableJob(random_sum(22, 0.5, 0.1234567), exact=False)
    yield "SLICED_PATH, SLICED_PASS", BitSlicedJob(random_sum(34, 0.5, t))
    yield "DECOMPOSITION_NODE (T)", probed(random_sum(54, 0.5, t))
    yield "DECOMPOSITION_NODE (CCZ)", probed(random_sum(60, 0.5, 0, cubic=20))
    for name, size, band in (("NUMPY", 100, 12), ("CACHED", 400, 19), ("UNCACHED", 70, 24)):
        yield f"SWEEP_{name}_ENTRY", sweep_job(banded_graph(size, band), range(size), UNLIMITED)
    yield (
        "SWEEP_EXACT_ENTRY, SWEEP_EXACT_BIT",
        sweep_job(banded_graph(200, 9), range(200), UNLIMITED, exact=True),
    )
    for name, size, band, density in (
        ("TREE_STEP", 1000, 2, 0.9),
        ("TREE_OPERATION, TREE_ENTRY", 60, 16, 0.9),
    ):
        network = network_of(random_sum(size, density, t, band))
        yield name, TreeSearch(network, UNLIMITED).improve(0.2, math.inf)
    for name, size, band in (("PRECISE_STEP", 300, 2), ("PRECISE_OPERATION", 40, 12)):
        yield name, precise_choice("", random_sum(size, 0.9, t, band), UNLIMITED).jobs[0]
    operations = [op for q in range(20) for op in ((H, q, 0), (CX, q, (q + 7) % 20), (PHASE, q, 12345))] * 5
    yield "STATE_VECTOR_ENTRY", StateVectorJob(Program(20, Operations(operations), (), (), pzxsum.Scalar(1)))


def searches() -> Iterator[tuple[str, Search]]:
    yield "ORDER_SEARCH_WORD", SweepSearch(banded_graph(120, 20), UNLIMITED)
    yield "TREE_ANNEALING_WORD", TreeSearch(network_of(random_sum(200, 0.02, 0.3)), UNLIMITED)


def least_seconds(run: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        run()
        times.append(time.process_time() - start)
    return min(times)


def run_whole(job: Job) -> None:
    for task in range(job.task_count):
        job.run(task, Stop())


def report(name: str, modelled: float, run: Callable[[], object]) -> None:
    measured = least_seconds(run)
    print(f"| {name} | {modelled:.3g} | {measured:.3g} | {measured / modelled:.2f} |", flush=True)


def main() -> None:
    print("| Constants | Model (s) | Measured (s) | Ratio |\n|---|---|---|---|")
    for name, job in jobs():
        assert job is not None
        _LIMITS.require_memory(job.memory, name)
        _LIMITS.require_time(job.seconds, name)
        report(name, job.seconds, partial(run_whole, job))
    for name, search in searches():
        report(name, _SEARCH_EFFORT, partial(search.improve, _SEARCH_EFFORT, 0))


if __name__ == "__main__":
    main()
