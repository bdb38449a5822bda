"""Stabilizer decomposition against the definition of a sum."""

import cmath
import itertools
import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from sum_oracle import numpy_value, random_sum

import pzxsum
from pzxsum.budget import Budget
from pzxsum.evaluation.enumeration.jobs import BitSlicedJob
from pzxsum.evaluation.enumeration.masks import MaskSum, masks_of
from pzxsum.evaluation.job import Stop, StoppedError
from pzxsum.evaluation.stabilizer.branching import BranchJob
from pzxsum.evaluation.stabilizer.decomposition import DecompositionJob
from pzxsum.evaluation.stabilizer.decomposition_kernel import Tree
from pzxsum.evaluation.stabilizer.identities import CAT_SUMMANDS

OMEGA = cmath.exp(0.25j * math.pi)


def carry_on():
    pass


def value_of(job, ps):
    return ps.scalar * sum(job.run(task, Stop()) for task in range(job.task_count))


def kernel_value(masks, look_ahead=64):
    parts, exponent = Tree(masks, carry_on, look_ahead).value()
    return sum(n * OMEGA**k for k, n in enumerate(parts)) * 2.0**exponent


def defined_value(masks):
    """The sum over all paths."""
    names = [x for x in range(64) if masks.variables >> x & 1]
    paths = np.ones(1, np.uint64)
    for x in names:
        paths = np.concatenate([paths, paths | np.uint64(1 << x)])
    eighths = np.zeros(len(paths), np.uint8)
    edges = [(4, (1 << x, others % (1 << x))) for x, others in enumerate(masks.edges) if others]
    for angle, forms in [*masks.terms, *edges]:
        value = np.full(len(paths), angle, np.uint8)
        for form in forms:
            value *= np.bitwise_count(paths & np.uint64(form)) & 1
        eighths += value
    return np.bincount(eighths & 7, minlength=8) @ OMEGA ** np.arange(8) * 2 ** (masks.sqrt2_power / 2)


def random_masks(seed, size, gates, parities=(), products=(), angles=range(1, 8)):
    """On scattered variables. The first few have T gates; the weights and lengths of other terms are given."""
    rng = random.Random(seed)
    names, edges = rng.sample(range(1, 64), size), [0] * 64
    for x, y in itertools.combinations(names, 2):
        if rng.random() < 0.5:
            edges[x] |= 1 << y
            edges[y] |= 1 << x

    def form(members):
        return sum(1 << x for x in members) + rng.randrange(2)

    terms = [(rng.randrange(1, 8, 2), (form([x]),)) for x in names[:gates]]
    terms += [(rng.randrange(1, 8, 2), (form(rng.sample(names, weight)),)) for weight in parities]
    terms += [
        (rng.choice(angles), tuple(form(rng.sample(names, rng.choice([1, 1, 3]))) for _ in range(length)))
        for length in products
    ]
    return MaskSum(sum(1 << x for x in names), edges, terms, seed % 5 - 2)


def assert_kernel_is_right(masks):
    expected = pytest.approx(defined_value(masks), abs=1e-6)
    assert kernel_value(masks) == expected
    assert kernel_value(masks, look_ahead=0) == expected


@pytest.mark.parametrize("size", CAT_SUMMANDS)
def test_the_identities(size):
    for bits in itertools.product((0, 1), repeat=size):
        if sum(bits) % 2 == 0:
            total = sum(
                2 ** (s.sqrt2_power / 2)
                * OMEGA ** (s.eighths + 2 * s.turns_each * sum(bits) + 2 * s.turns_first * bits[0])
                for s in CAT_SUMMANDS[size]
                if len(set(bits)) == 1 or not s.must_agree
            )
            assert total == pytest.approx(OMEGA ** sum(bits))


@pytest.mark.parametrize("size", range(1, 13))
def test_clifford_elimination(size):
    for seed in range(20):
        assert_kernel_is_right(random_masks(seed, size + 2, seed % 3, (), [1] * size, angles=[2, 4, 6]))


@pytest.mark.parametrize("angles", [[4], range(1, 8)])
@pytest.mark.parametrize("size", range(3, 19))
def test_products_of_every_length(size, angles):
    for seed in range(4):
        lengths = [3, 2, 3, 4, 3, 5, 3, 7] * (1 + seed % 2)
        assert_kernel_is_right(random_masks(seed, size, 0, (), lengths, angles))


@pytest.mark.parametrize("parities", range(6))
@pytest.mark.parametrize("size", [9, 12, 13, 14, 15, 16, 17, 18, 19, 20])
def test_t_gates_by_halves(size, parities):
    assert_kernel_is_right(random_masks(size + parities, size, size, [7] * parities))


@pytest.mark.parametrize("size", range(20, 30))
@pytest.mark.parametrize("parities", [0, 3])
def test_the_largest_halves_agree_with_enumeration(size, parities):
    rng, xs = random.Random(size), pzxsum.variables(size)
    forms = [*xs, *(sum(rng.sample(xs, 9), 1) for _ in range(parities))]
    sign = pzxsum.BooleanPolynomial(
        frozenset(pair) for pair in itertools.combinations(range(size), 2) if rng.random() < 0.5
    )
    ps = pzxsum.PathSum(xs, sign=sign, phases={f: Fraction(rng.randrange(1, 8, 2), 4) for f in forms})
    assert value_of(DecompositionJob(ps), ps) == value_of(BitSlicedJob(ps), ps)


@pytest.mark.parametrize("weight", [2, 3, 4, 5, 9])
@pytest.mark.parametrize("seed", range(4))
def test_each_group_of_t_gates_splits_into_summands(seed, weight):
    masks = random_masks(seed, 17, 17, [weight, 8, 8, 9, 9, 10])
    summands = Tree(masks, carry_on).summands()
    assert len(summands) == (2 if weight < 4 else 3)
    assert sum(map(defined_value, summands)) == pytest.approx(defined_value(masks), abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_components(seed):
    """Sums on different variables multiply."""
    parts = [masks_of(random_sum(seed + k, 17, 14, "clifford+t", edges=60)) for k in range(3)]
    edges = [0, *(others << 17 * k for k, part in enumerate(parts) for others in part.edges[1:])]
    terms = [
        (angle, tuple(form >> 1 << 17 * k + 1 | form & 1 for form in forms))
        for k, part in enumerate(parts)
        for angle, forms in part.terms
    ]
    whole, expected = MaskSum(2**52 - 2, edges, terms), math.prod(map(defined_value, parts))
    assert kernel_value(whole) == pytest.approx(expected)
    assert sum(map(kernel_value, Tree(whole, carry_on).summands())) == pytest.approx(expected)


@pytest.mark.parametrize("tasks", [1, 2, 3, 7, 40])
def test_tasks_share_the_tree(tasks):
    ps = random_sum(tasks, 19, 30, "clifford+t", edges=80)
    job = DecompositionJob(ps)
    job.task_count = tasks
    assert complex(value_of(pickle.loads(pickle.dumps(job)), ps)) == pytest.approx(numpy_value(ps), abs=1e-6)


def test_known_variables():
    ps = random_sum(5, 12, 25, "clifford+t", edges=0)
    known = list(ps.variables[::4])
    rows = np.array(list(itertools.product((False, True), repeat=len(known))))
    total = sum(DecompositionJob(ps, known).run_rows(rows, Stop())) * ps.scalar
    assert not any(ps.phase.edges.get(x, frozenset()) & set(known) for x in known)
    assert complex(total) == pytest.approx(numpy_value(ps), abs=1e-9)


@pytest.mark.parametrize("eighths", [2, 4])
def test_an_overflow_escapes_to_exact_arithmetic(eighths):
    xs = pzxsum.variables(63)
    ps = pzxsum.PathSum(xs, phases={xs: Fraction(eighths, 4)})
    assert Tree(masks_of(ps), carry_on).value() is None
    value = value_of(DecompositionJob(ps), ps)
    assert value.is_exact and value - (2**63 - 1) == 1j ** (eighths // 2)


def dense_t_gates(size):
    rng, xs = random.Random(size), pzxsum.variables(size)
    pairs = (frozenset(pair) for pair in itertools.combinations(range(size), 2) if rng.random() < 0.5)
    return pzxsum.PathSum(xs, sign=pzxsum.BooleanPolynomial(pairs), phases=dict.fromkeys(xs, Fraction(1, 4)))


def test_a_long_task_sees_the_stop():
    def stop():
        raise StoppedError

    with pytest.raises(StoppedError):
        Tree(masks_of(dense_t_gates(63)), stop).value()


def test_probes_estimate_the_number_of_nodes():
    def count(masks):
        return 1 + sum(map(count, Tree(masks, carry_on).summands() or ()))

    job = DecompositionJob(dense_t_gates(42))
    job.probe(30, Budget())
    assert job.work == pytest.approx(count(job.masks), rel=0.3)


@pytest.mark.parametrize(
    "masks", [MaskSum(0b110, [0, 0b1000], []), MaskSum(0b110, [0] * 65, []), MaskSum(0b110, [], [(1, (8,))])]
)
def test_bits_that_are_no_variables_are_refused(masks):
    with pytest.raises(ValueError, match="no variable"):
        Tree(masks, carry_on)


def test_branches_use_the_five_gate_identity_too():
    ps, sizes = dense_t_gates(16), []

    def finish(part, _):
        sizes.append(part.non_clifford_count)
        return pzxsum.Scalar(numpy_value(part))

    total = sum(BranchJob(ps, 3, 0, [], finish).run(task, Stop()) for task in range(3))
    assert complex(total) == pytest.approx(numpy_value(ps))
    assert len(sizes) == 3 and max(sizes) <= 12


def test_sums_too_wide_for_the_kernel_are_branched_down_to_it():
    """Each of 33 pairs adds a factor, according to the value of the hub."""
    hub, *xs = pzxsum.variables(67)
    sign = sum(hub * x * y for x, y in zip(xs[::2], xs[1::2], strict=True))
    ps = pzxsum.PathSum([hub, *xs], sign=sign, phases=dict.fromkeys(xs, Fraction(1, 4)))
    value = pzxsum.evaluate(ps, "decompose", rules=())
    assert value.is_exact
    assert complex(value) == pytest.approx((1 + OMEGA) ** 66 + (1 + 2 * OMEGA - 1j) ** 33, rel=1e-12)
