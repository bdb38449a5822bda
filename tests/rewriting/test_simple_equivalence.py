"""Simple equivalence against a search through every renaming and negation."""

import cmath
import itertools
import math
import random
from fractions import Fraction

import pytest
from sum_oracle import random_sum

from pzxsum import PathSum, simply_equivalent, variables
from pzxsum.errors import BudgetError, InputError


def table(ps):
    """{path: (weight, wires)}"""
    rows, terms = {}, ps.terms
    for bits in itertools.product((0, 1), repeat=len(ps.variables)):
        ones = set(itertools.compress(ps.variables, bits))

        def value(polynomial, ones=ones):
            return sum(monomial <= ones for monomial in polynomial) % 2

        phase = sum(float(term.phase) for term in terms if all(map(value, term.factors)))
        weight = complex(ps.scalar) * cmath.exp(1j * math.pi * phase)
        rows[bits] = weight, [value(wire) for wire in ps.outputs + ps.inputs]
    return rows


def by_exhaustion(a, b):
    ours, theirs = table(a), table(b)

    def fits(order, flips):
        pairs = ((row, theirs[tuple(bits[i] ^ flips[i] for i in order)]) for bits, row in ours.items())
        return all(cmath.isclose(p[0], q[0]) and p[1] == q[1] for p, q in pairs)

    return any(
        fits(order, flips) for order in itertools.permutations(range(len(a.variables))) for flips in ours
    )


def disguise(ps, seed):
    """The sum under a random renaming, with random negations."""
    rng, count = random.Random(seed), len(ps.variables)
    names = rng.sample(variables(2 * count), count)
    image = {x: name + rng.getrandbits(1) for x, name in zip(ps.variables, names, strict=True)}

    def moved(polynomial):
        return sum(
            (math.prod((image[x] for x in m), start=names[0] * 0 + 1) for m in polynomial), names[0] * 0
        )

    phases = {tuple(map(moved, term.factors)): term.phase for term in ps.terms}
    outputs, inputs = (map(moved, side) for side in (ps.outputs, ps.inputs))
    return PathSum(names, phases=phases, outputs=outputs, inputs=inputs, scalar=ps.scalar)


def graph_sum(count, edges, negated=(), scalar=1):
    xs = variables(count)
    return PathSum(xs, sign=sum(xs[i] * xs[j] for i, j in edges) + sum(xs[i] for i in negated), scalar=scalar)


@pytest.mark.parametrize("kind", ["boolean", "clifford+t", "dyadic", "any"])
def test_a_disguise_is_seen_through(kind):
    for seed in range(40):
        ps = random_sum(seed, 8, 6, kind, outputs=seed % 3, inputs=seed % 2)
        assert simply_equivalent(ps, disguise(ps, seed))


@pytest.mark.parametrize("kind", ["boolean", "clifford+t"])
def test_near_misses_agree_with_exhaustion(kind):
    answers = set()
    for seed in range(150):
        rng, xs = random.Random(seed), variables(4)
        a = random_sum(seed, 4, seed % 4, kind, outputs=seed % 2)
        phases = {term.factors: term.phase for term in a.terms}
        extra = (xs[0] * 0 + 1, *rng.sample(xs, rng.randint(0, 2)))
        phases[extra] = 1 if kind == "boolean" else Fraction(rng.choice([1, 2, 3]), 2)
        b = disguise(PathSum(xs, phases=phases, outputs=a.outputs, scalar=a.scalar), seed)
        answers.add(expected := by_exhaustion(a, b))
        assert simply_equivalent(a, b) == expected, seed
    assert answers == {True, False}


def test_how_a_term_is_written_makes_no_difference():
    x, y, z = xs = variables(3)
    third = Fraction(1, 3)
    expanded = PathSum(xs, phases={y: third, z: third, (y, z): -2 * third})
    assert simply_equivalent(PathSum(xs, phases={x + y: third}), expanded)
    assert simply_equivalent(
        PathSum(xs, phases={(x + y, z): third}), PathSum(xs, phases={(x, y + z + 1): third})
    )
    assert not simply_equivalent(PathSum(xs, phases={x + y: third}), PathSum(xs, phases={x: third}))


def test_the_scalar_and_the_order_of_wires_count():
    x, y = xs = variables(2)
    assert not simply_equivalent(PathSum(xs, sign=x * y), PathSum(xs, sign=x * y, scalar=-1))
    assert simply_equivalent(PathSum(xs, sign=x * y + x + y), PathSum(xs, sign=x * y, scalar=-1))
    assert simply_equivalent(PathSum([x], sign=x), PathSum([x], sign=x, scalar=-1))
    assert not simply_equivalent(PathSum(scalar=1), PathSum(scalar=1 + Fraction(1, 2**80)))
    assert not simply_equivalent(PathSum.identity(2), PathSum.swap())
    assert not simply_equivalent(PathSum([x], outputs=[x]), PathSum([x], inputs=[x]))
    assert simply_equivalent(PathSum.zero(1), PathSum.zero(1))


def test_long_parities_and_products():
    xs = variables(60)
    phases = {sum(xs[:45]): 0.1234, sum(xs[20:]): Fraction(1, 4), tuple(x + 1 for x in xs[10:50]): 1}
    ps = PathSum(xs, phases=phases)
    assert simply_equivalent(ps, disguise(ps, 0))
    with pytest.raises(BudgetError, match="too long"):
        simply_equivalent(ps, PathSum(xs, phases=phases | {xs[0]: 1}))
    parities = [PathSum(xs[:12], phases={sum(xs[:12]): Fraction(1, q)}) for q in (4, 8)]
    assert not simply_equivalent(*parities)


TRIANGLES = [(3 * k + i, 3 * k + (i + 1) % 3) for k in range(10) for i in range(3)]


@pytest.mark.parametrize(
    ("count", "edges", "negated", "other"),
    [
        (17, list(itertools.combinations(range(17), 2)), [], [0]),
        (30, TRIANGLES, [0, 3, 6, 9], [0, 3, 6, 9, 12]),
        (41, [(i, (i + 1) % 41) for i in range(41)], [], [0]),
        (41, [(0, i) for i in range(1, 41)], [1, 2], [1, 2, 3]),
    ],
)
def test_symmetric_sums(count, edges, negated, other):
    ps = graph_sum(count, edges, negated)
    assert simply_equivalent(ps, disguise(ps, 1))
    assert not simply_equivalent(ps, disguise(graph_sum(count, edges, other), 1))


def test_many_copies_of_one_piece():
    pairs = [(2 * k, 2 * k + 1) for k in range(30)]
    assert not simply_equivalent(graph_sum(60, pairs), disguise(graph_sum(60, pairs, scalar=-1), 0))


def test_graphs_that_colours_alone_do_not_tell_apart():
    assert not simply_equivalent(
        graph_sum(6, TRIANGLES[:6]), graph_sum(6, [(i, (i + 1) % 6) for i in range(6)])
    )


def test_only_sources_are_taken():
    with pytest.raises(InputError, match="PathSum"):
        simply_equivalent(PathSum.h(), 3)
