"""Each part of a sweep, against sums and ranks that are worked out here from their definitions."""

import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sum_oracle import numpy_value, random_sum

from pzxsum.algebra.angles import PI
from pzxsum.algebra.scalar import log2_error
from pzxsum.budget import UNLIMITED, Budget
from pzxsum.evaluation.job import Stop, StoppedError
from pzxsum.evaluation.sweep.jobs import SweepJob, sweep_rows
from pzxsum.evaluation.sweep.order_kernel import Annealer, spectral_order
from pzxsum.evaluation.sweep.schedule import Graph, graph_of, induced, schedule
from pzxsum.evaluation.sweep.search import SweepSearch, sweep_job
from pzxsum.evaluation.sweep.slicing import toggled, widest_slice
from pzxsum.evaluation.sweep.steps import EXCHANGE, FOLD, GROW, ROTATE, STEP
from pzxsum.evaluation.sweep.sweep_kernel import Sweeper


def neighbours_of(count, edges):
    neighbours = [[] for _ in range(count)]
    for a, b in edges:
        neighbours[a].append(b)
        neighbours[b].append(a)
    return neighbours


def random_graph(seed, count, density, band=None, unit=PI // 1024):
    rng = random.Random(seed)
    pairs = [(a, b) for a in range(count) for b in range(max(0, a - (band or count)), a)]
    neighbours = neighbours_of(count, [pair for pair in pairs if rng.random() < density])
    angles = [rng.randrange(2 * PI // unit) * unit for _ in range(count + 1)]
    return Graph(neighbours, angles[1:], [rng.random() < 0.3 for _ in range(count)], angles[0], {})


def weights_of(graph):
    roots = np.exp([1j * np.pi * float(angle / PI) for angle in graph.angles])
    return [((1 + r) / 2, (1 - r) / 2) if hub else (1, r) for r, hub in zip(roots, graph.is_hub, strict=True)]


def terms_of(graph, weights):
    """The term of every path. Node 0 is the lowest bit of the index."""
    terms = np.exp([1j * np.pi * float(graph.constant / PI)])
    for node, (zero, one) in enumerate(weights):
        earlier = sum(1 << other for other in graph.neighbours[node] if other < node)
        signs = (-1.0) ** np.bitwise_count(np.arange(len(terms)) & earlier)
        terms = np.concatenate([zero * terms, one * signs * terms])
    return terms


def cut_ranks(neighbours, order):
    ranks = []
    for cut in range(len(order) + 1):
        right, leaders = set(order[cut:]), {}
        for node in order[:cut]:
            row = sum(1 << other for other in neighbours[node] if other in right)
            while row.bit_length() in leaders:
                row ^= leaders[row.bit_length()]
            if row:
                leaders[row.bit_length()] = row
        ranks.append(len(leaders))
    return ranks


def total_of(job):
    return sum(job.run(task, Stop()) for task in range(job.task_count))


def shuffled(seed, count):
    return random.Random(seed).sample(range(count), count)


@pytest.mark.parametrize("seed", range(30))
def test_the_graph_of_a_sum_has_its_value(seed):
    ps = random_sum(seed, 6, 1 + seed % 4, ["clifford+t", "any", "boolean"][seed % 3], edges=seed % 7)
    if graph := graph_of(ps):
        value = total_of(sweep_job(graph, range(len(graph.angles)), UNLIMITED)) * ps.scalar
        assert complex(value) == pytest.approx(numpy_value(ps), abs=1e-10)


@pytest.mark.parametrize("seed", range(60))
def test_whole_sliced_and_exact_sweeps_add_up_all_paths(seed):
    count = seed % 15
    graph, order = (
        random_graph(seed, count, [0.15, 0.3, 0.5, 0.9][seed % 4], unit=PI // 8),
        shuffled(seed, count),
    )
    expected, width = terms_of(graph, weights_of(graph)).sum(), max(cut_ranks(graph.neighbours, order))
    for max_rank in {width, max(0, width - 2)}:
        rounded, exact = (sweep_job(graph, order, UNLIMITED, max_rank, 12, exact=e) for e in (False, True))
        assert rounded.plan.width == max_rank
        assert total_of(exact).is_exact
        for job in (rounded, exact, pickle.loads(pickle.dumps(rounded))):
            assert complex(total_of(job)) == pytest.approx(expected, abs=1e-10)


def test_sliced_boolean_sums_are_exact():
    graph = random_graph(3, 10, 0.5, unit=PI)
    job = sweep_job(graph, range(10), UNLIMITED, 2, 12, exact=True)
    assert job.task_count > 1
    assert complex(total_of(job)) == pytest.approx(terms_of(graph, weights_of(graph)).sum())


def random_steps(rng, width):
    """Up to the width and about it, with every kind of shift: in a block, in a run, and across tiles."""
    steps, rank = [], 0
    while len(steps) < width + 45:
        kind = GROW if len(steps) < width or not rank else rng.choice([GROW, ROTATE, EXCHANGE, FOLD])
        rank += kind == GROW
        if rank > width:
            kind, rank = ROTATE, width
        shift = rng.randrange(
            kind != ROTATE, 1 << min(rank, rng.choice([1, 2, 5, rank - 1 or 1, rank, rank]))
        )
        mask = 0 if kind == FOLD else rng.getrandbits(rank - (kind == GROW))
        steps.append((kind, len(steps), rank, mask, 1 << rank - 1 if kind == GROW else shift))
        rank -= kind == FOLD
    return steps


def stepped(vector, kind, t, mask, shift):
    index = np.arange(len(vector))
    signed = t * (-1.0) ** np.bitwise_count(index & mask)
    if kind == GROW:
        return np.concatenate([vector, signed * vector])
    if kind == ROTATE:
        return vector + (signed * vector)[index ^ shift]
    sums, is_upper = vector + vector[index ^ shift], index > index ^ shift
    if kind == EXCHANGE:
        return np.where(is_upper, signed[index ^ shift] * (vector[index ^ shift] - vector), sums)
    half = len(vector) // 2
    return np.where(is_upper[:half], sums[half:], sums[:half])


@pytest.mark.parametrize("width", [1, 2, 3, 4, 6, 14, 15, 16, 18])
@pytest.mark.parametrize("seed", range(3))
def test_the_kernel_follows_the_formulas_of_the_steps(width, seed):
    rng = random.Random(100 * seed + width)
    steps = random_steps(rng, width)
    weights = np.array([complex(rng.gauss(0, 1), rng.gauss(0, 1)) * 300**seed for _ in steps])
    expected, exponent = np.ones(1, complex), 0
    for kind, node, _, mask, shift in steps:
        expected = stepped(expected, kind, weights[node], mask, shift)
        size = math.frexp(abs(expected).max())[1]
        expected, exponent = expected * 2.0**-size, exponent + size
    sweeper = Sweeper(np.array(steps, STEP), len(steps), 1 + seed)
    _, exponents = sweeper.run(weights.view(float)[None], Stop().flag)
    blocks = sweeper.storage.view(float).reshape(-1, 2, 4)[: 1 + (len(expected) - 1) // 4]
    found = (blocks[:, 0] + 1j * blocks[:, 1]).ravel()[: len(expected)]
    assert_allclose(found * 2.0 ** int(exponents[0] - exponent), expected, atol=1e-9)
    assert math.log2(np.linalg.norm(expected)) + exponent <= sweeper.log2_growth(weights.view(float)) + 1e-9


@pytest.mark.parametrize(
    "step",
    [(GROW, 0, 2, 0, 2), (GROW, 1, 1, 0, 1), (GROW, 0, 1, 0, 0), (ROTATE, 0, 0, 0, 1), (FOLD, 0, 0, 0, 0)],
)
def test_the_kernel_refuses_steps_that_do_not_fit(step):
    with pytest.raises(ValueError, match="does not fit"):
        Sweeper(np.array([step], STEP), 1, 1)


def test_a_stopped_sweep_gives_no_value():
    stop = Stop()
    stop.set()
    with pytest.raises(StoppedError):
        sweep_job(random_graph(0, 40, 0.5, 17), range(40), UNLIMITED).run(0, stop)


def test_a_wide_sweep_agrees_with_its_slices_within_the_bounds():
    graph = random_graph(1, 46, 0.9, 19)
    whole, sliced = (sweep_job(graph, range(46), UNLIMITED, rank, 12) for rank in (30, 14))
    assert whole.is_threaded
    a, b = total_of(whole), total_of(sliced)
    assert abs(complex(a) - complex(b)) <= 2 ** log2_error(a) + 2 ** log2_error(b) < 1e-3 * abs(complex(a))


@pytest.mark.parametrize(
    ("angle", "is_hub"), [(PI // 64, False), (PI - PI // 1024, False), (PI - (PI >> 90), True)]
)
def test_a_long_sweep_neither_overflows_nor_underflows(angle, is_hub):
    count = 5000
    graph = Graph([[] for _ in range(count)], [angle] * count, [is_hub] * count, 0, {})
    expected = 0 if is_hub else count * math.log2(2 * math.cos(math.pi * float(Fraction(angle, 2 * PI))))
    assert total_of(sweep_job(graph, range(count), UNLIMITED)).log2_abs == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_rows_and_the_spectrum_give_the_sum_for_each_value_of_the_last_nodes(seed):
    graph, known = random_graph(seed, 12, 0.1 + 0.1 * seed), 1 + seed % 5
    inner = 12 - known
    graph.is_hub[inner:] = [False] * known
    values = np.arange(1 << known)
    masks = [sum(1 << other - inner for other in graph.neighbours[n] if other >= inner) for n in range(inner)]
    flips = np.array([np.bitwise_count(values & mask) % 2 == 1 for mask in masks])
    part = induced(graph, range(inner))
    expected = [
        terms_of(
            part, [(a, -b if flip else b) for (a, b), flip in zip(weights_of(part), row, strict=True)]
        ).sum()
        for row in flips.T
    ]
    mantissas, exponents = sweep_rows(part, schedule(part, shuffled(seed, inner), 12), flips, UNLIMITED)
    assert_allclose(mantissas * 2.0**exponents, expected, atol=1e-10)
    plan = schedule(graph, range(12), 12, 0, known)
    table, exponent = SweepJob(graph, plan).spectrum(Stop())
    index = sum((np.bitwise_count(values & v) % 2 << bit for bit, v in enumerate(plan.basis)), 0 * values)
    assert_allclose(table[index] * 2.0**exponent, expected, atol=1e-10)


@pytest.mark.parametrize(
    ("count", "density"), [(1, 0), (3, 1), (20, 0.1), (33, 0.5), (70, 0.04), (140, 0.02)]
)
def test_the_ranks_of_the_cuts_stay_true_while_nodes_move(count, density):
    graph = random_graph(count, count, density)
    annealer = Annealer(graph.neighbours, shuffled(0, count), 0, UNLIMITED)
    for temperature in (100, 3, 0.1):
        annealer.anneal(30_000, 1.5, temperature)
        ranks = cut_ranks(graph.neighbours, annealer.order)
        assert sorted(annealer.order) == list(range(count))
        assert annealer.ranks == ranks
        assert annealer.total(2) == pytest.approx(sum(2**rank for rank in ranks[1:]))
        assert schedule(graph, annealer.order, 55).width == max(ranks)


def shuffled_lattice(length, width):
    name = shuffled(0, length * width)
    edges = [(n, n + width) for n in range((length - 1) * width)]
    edges += [(n, n + 1) for n in range(length * width) if (n + 1) % width]
    return neighbours_of(len(name), [(name[a], name[b]) for a, b in edges])


def test_the_search_finds_the_long_way_through_a_lattice():
    neighbours = shuffled_lattice(20, 6)
    assert max(cut_ranks(neighbours, spectral_order(neighbours, UNLIMITED))) <= 8
    search = SweepSearch(Graph(neighbours, [1] * 120, [False] * 120, 0, {}), UNLIMITED)
    assert search.improve(0.01, math.inf).plan.width == 6


@pytest.mark.parametrize("seed", range(10))
def test_a_slice_lowers_the_highest_cut_and_raises_none(seed):
    graph, order = random_graph(seed, 30, 0.08 + 0.05 * seed), shuffled(seed, 30)
    neighbours, before = graph.neighbours, cut_ranks(graph.neighbours, order)
    for _ in range(4):
        neighbours = toggled(neighbours, [widest_slice(neighbours, order, before, UNLIMITED)], UNLIMITED)
        after = cut_ranks(neighbours, order)
        assert all(new <= old for new, old in zip(after, before, strict=True))
        assert after.count(max(before)) < before.count(max(before))
        before = after


def test_a_long_sweep_is_sliced_for_the_cache_at_little_cost():
    search = SweepSearch(random_graph(0, 110, 0.055), UNLIMITED)
    job = search.improve(0.1, math.inf)
    whole = SweepJob(search.graph, schedule(search.graph, search.order, 40))
    assert job.plan.width < whole.plan.width - 3
    assert job.work < 1.5 * whole.work


def test_a_sweep_that_cannot_be_run_is_priced_but_not_sliced():
    search = SweepSearch(random_graph(0, 300, 0.9, 23, PI // 4), Budget(timeout=1), exact=True)
    assert search.improve(0, math.inf) is None
    assert 10 < search.seconds < math.inf


def test_slices_keep_a_sweep_within_its_memory():
    graph = random_graph(2, 22, 0.5)
    job = SweepSearch(graph, Budget(max_memory=1000)).improve(0.01, math.inf)
    assert job.memory <= 1000
    assert job.task_count > 1
    assert complex(total_of(job)) == pytest.approx(terms_of(graph, weights_of(graph)).sum())
