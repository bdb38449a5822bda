"""The kernels that find and contract trees, on random networks, against `numpy.einsum`."""

import math
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest

from pzxsum.budget import Budget
from pzxsum.evaluation.job import Stop, StoppedError
from pzxsum.evaluation.trees.contraction import TreeJob
from pzxsum.evaluation.trees.network import Network
from pzxsum.evaluation.trees.search import TreeSearch, annealed
from pzxsum.evaluation.trees.tree_kernel import Elimination


def network_on(indices, seed=0):
    rng = np.random.default_rng(seed)
    entries = [rng.normal(size=2 << len(legs)).view(complex).tolist() for legs in indices]
    return Network([tuple(legs) for legs in indices], entries, [0] * len(indices))


def random_network(seed, count=12, tensors=16):
    rng = random.Random(seed)
    indices = [rng.sample(range(count), rng.randrange(5)) for _ in range(tensors)]
    return network_on([*indices, *([index] for index in range(count))], seed)


def lattice(side):
    across = [(i, i + 1) for i in range(side * side) if (i + 1) % side]
    return network_on(across + [(i, i + side) for i in range(side * side - side)])


def random_path(seed, leaves):
    rng, nodes, path = random.Random(seed), list(range(leaves)), []
    while len(nodes) > 1:
        path.append([nodes.pop(rng.randrange(len(nodes))) for _ in range(2)])
        nodes.append(leaves + len(path) - 1)
    return np.array(path, np.int32).reshape(-1, 2)


def assert_contracts_rightly(job):
    total, network = 0, job.network
    for task in range(job.task_count):
        array, exponent, _ = job.contract(task, Stop())
        total = total + array * 2.0**exponent
    operands = []
    for legs, entries in zip(network.indices, network.entries, strict=True):
        operands += [np.reshape(entries, (2,) * len(legs)), list(legs)]
    expected = np.einsum(*operands, list(job.output), optimize=len(operands) == 4)
    assert np.linalg.norm(total - expected) <= 1e-10 * np.linalg.norm(expected)


@pytest.mark.parametrize("seed", range(30))
def test_any_tree_gives_the_value(seed):
    network, chosen = random_network(seed), random.Random(seed).sample(range(12), 7)
    sliced, output = chosen[: seed % 3], tuple(chosen[2 : 2 + seed % 5])
    job = TreeJob(network, random_path(seed, len(network.indices)), sliced, output)
    assert_contracts_rightly(job)
    assert_contracts_rightly(pickle.loads(pickle.dumps(job)))


@pytest.mark.parametrize(
    ("rows", "columns", "summed", "batch"),
    [(3, 1, 0, 0), (9, 3, 2, 2), (4, 4, 8, 1), (8, 2, 7, 0), (2, 2, 8, 4), (10, 0, 3, 1), (0, 0, 9, 0)],
)
def test_one_step_of_each_shape(rows, columns, summed, batch):
    kept, rng = rows + columns + batch, random.Random(rows)
    shared = list(range(rows + columns, kept + summed))
    sides = [[*range(rows), *shared], [*range(rows, rows + columns), *shared]]
    network = network_on([rng.sample(side, len(side)) for side in sides])
    job = TreeJob(network, random_path(0, 2), (), tuple(rng.sample(range(kept), kept)))
    assert (job.work, job.written) == (2 ** (kept + summed), 2**kept)
    assert_contracts_rightly(job)


@pytest.mark.parametrize("seed", range(10))
def test_greedy_and_annealed_trees_give_the_value(seed):
    network, output = random_network(seed), tuple(range(seed % 3))
    greedy = TreeJob(network, Elimination(network, output, 0.5, seed).run(Stop().flag), (), output)
    bad = TreeJob(network, random_path(seed, len(network.indices)), [5], output)
    better = annealed(bad, 1e-3, seed, Stop())
    assert better.seconds < bad.seconds
    assert_contracts_rightly(greedy)
    assert_contracts_rightly(better)


def test_the_search_comes_near_the_treewidth_of_a_lattice_and_repeats_itself():
    first, second = (TreeSearch(lattice(14), Budget()).improve(0.02, math.inf) for _ in range(2))
    assert 13 <= first.width <= 17
    assert np.array_equal(first.path, second.path)


@pytest.mark.parametrize(("indices", "output"), [([()], ()), ([(), ()], ()), ([(1, 0, 2)], (2, 1))])
def test_networks_with_no_step_or_no_index(indices, output):
    assert_contracts_rightly(TreeSearch(network_on(indices), Budget(), output=output).improve(0.01, math.inf))


def test_a_long_job_is_cut_into_tasks_for_the_cores():
    band = network_on([(i, j) for i in range(40) for j in range(max(0, i - 22), i)])
    assert TreeSearch(band, Budget()).improve(0.01, math.inf).task_count > 1


def test_a_tree_that_no_float_can_count_is_priced_as_endless():
    network = network_on([(i, i + 1) for i in range(6000)])
    assert TreeJob(network, random_path(0, 6000)).seconds == math.inf


@pytest.mark.parametrize(
    "path", [[[0, 0], [1, 3]], [[0, 1], [1, 3]], [[0, 4], [1, 2]], [[0, 1]], [[-1, 1], [2, 3]]]
)
def test_a_path_that_is_no_tree_is_refused(path):
    with pytest.raises(ValueError, match="path"):
        TreeJob(network_on([(0,), (0, 1), (1,)]), np.array(path, np.int32))


def test_a_stopped_contraction_gives_no_value():
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        TreeJob(lattice(3), random_path(0, 12)).run(0, stop)


def test_the_automatic_search_loads_no_library():
    program = """
import sys, pzxsum
xs = pzxsum.variables(60)
ps = pzxsum.PathSum(xs, phases={xs[i - 2] * xs[i - 1] * xs[i]: 0.1234 for i in range(60)})
pzxsum.evaluate(ps, "contract")
pzxsum.to_matrix(ps)
assert "pzxsum.evaluation.trees.search" in sys.modules
assert not {"cotengra", "quimb", "autoray", "numba"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
