import cmath
import itertools
import math
from fractions import Fraction

import pytest

import pzxsum
from pzxsum import InputError, PathSum, compare_evaluators


def rings(*sizes):
    """Separate rings of CZ edges, with T on every variable; and the value, by brute force."""
    bits = iter(pzxsum.variables(sum(sizes)))
    groups = [list(itertools.islice(bits, size)) for size in sizes]
    phases = {(x,): Fraction(1, 4) for group in groups for x in group}
    phases |= {(group[i - 1], group[i]): 1 for group in groups for i in range(len(group))}
    value = math.prod(
        sum(
            cmath.exp(1j * math.pi * (sum(path) / 4 + sum(path[i - 1] * path[i] for i in range(size))))
            for path in itertools.product((0, 1), repeat=size)
        )
        for size in sizes
    )
    return PathSum(sum(groups, []), phases=phases), value


def test_every_evaluator_gives_the_value():
    import cotengra

    ps, value = rings(5, 8)
    own = [pzxsum.evaluate, ("preset", "optimal"), ("object", cotengra.GreedyOptimizer()), ("typo", "gredy")]
    *rows, typo = compare_evaluators(ps, [*pzxsum.EVALUATORS, *own]).rows
    assert abs(value) > 1
    assert [(row.status, row.note, row.agrees) for row in rows] == [("ok", "", True)] * len(rows)
    assert [complex(row.value) for row in rows] == pytest.approx([value] * len(rows))
    estimate = pzxsum.plan(ps, method="enumerate", rules=())
    assert (rows[0].work, rows[0].predicted_seconds) == (estimate.work, estimate.seconds)
    assert typo.status == "failed" and "gredy" in typo.note


def test_a_hopeless_job_is_refused_with_its_estimate():
    bits = pzxsum.variables(80)
    ps = PathSum(bits, phases={(bits[i - 1], bits[i]): 0.123 for i in range(80)})
    enumeration, contraction = compare_evaluators(ps, ["enumerate", "contract"]).rows
    assert enumeration.status == "refused" and enumeration.predicted_seconds > 3600
    assert contraction.status == "ok" and contraction.agrees is None


@pytest.mark.parametrize("ps", [PathSum(scalar=3), PathSum([0], sign=pzxsum.variables(1)[0])])
def test_trivial_sums(ps):
    rows = compare_evaluators(ps, ["enumerate", "greedy", "quimb"]).rows
    assert [complex(row.value) for row in rows] == pytest.approx([complex(pzxsum.evaluate(ps))] * 3)
    assert all(row.agrees for row in rows)


def test_bad_arguments_raise():
    with pytest.raises(InputError, match="not a number"):
        compare_evaluators(PathSum.h())
    with pytest.raises(InputError, match="evaluator 'mine' is 3"):
        compare_evaluators(PathSum(), [("mine", 3)])
