"""Built-in rules and rules in Python share one sum, and no use of it ends the interpreter."""

import contextlib
import copy
import pickle
import random
import signal
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from numpy.testing import assert_allclose
from sum_oracle import brute_force, random_circuit, random_sum

import pzxsum
from pzxsum import CONFLUENT_RULES, ELIM, FULL_RULES, HH, Match, PathSum, Rule, reduce, trace, variables
from pzxsum.rewriting.working import WorkingSum, thaw


def through_python(rule):
    return replace(rule, match=lambda work, x: rule.match(work, x), apply=lambda work, m: rule.apply(work, m))


@pytest.mark.parametrize("order", [None, 3])
@pytest.mark.parametrize("seed", range(12))
def test_a_rule_takes_the_same_steps_when_python_calls_it(seed, order):
    ps = pzxsum.from_circuit(random_circuit(seed, 4, 40)) @ pzxsum.ket("0+1-")
    for rules in (CONFLUENT_RULES, [rule for rule in FULL_RULES if not rule.whole_sum]):
        direct, wrapped = (trace(ps, each, order) for each in (rules, [*map(through_python, rules)]))
        assert (
            direct and list(map(str, direct)) == list(map(str, wrapped)) and direct.result == wrapped.result
        )


def test_a_built_in_matcher_can_have_an_applier_of_ones_own():
    seen = []

    def counted(work, match):
        seen.append(match.variables)
        HH.apply(work, match)

    result = reduce(PathSum.h() @ PathSum.h(), [ELIM, Rule("counted", HH.match, counted)])
    assert len(seen) == 2 and pzxsum.simply_equivalent(result, PathSum.identity(1))


def test_rules_equal_themselves_after_pickling():
    assert pickle.loads(pickle.dumps(FULL_RULES)) == FULL_RULES


def test_variables_keep_names_of_any_size():
    x, y, z = (pzxsum.BooleanPolynomial({frozenset({name})}) for name in (7, 2**40, 10**25))
    ps = PathSum([z, x, y], sign=x * (y + z), phases={y: Fraction(1, 4)}, outputs=[y])
    steps = trace(ps, "confluent")
    assert list(map(str, steps)) == [f"HH at x7, x{10**25}", f"Elim at x{10**25}"]
    assert steps.result == PathSum([y], phases={y: Fraction(1, 4)}, outputs=[y], scalar=2)


def test_an_error_in_a_rule_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        reduce(PathSum.h(), [Rule("faulty", lambda work, x: 1 / 0, print)])
    with pytest.raises(pzxsum.InputError, match="no variable x9"):
        reduce(PathSum.h(), [Rule("faulty", lambda work, x: work.lone_phase(9), print)])


def test_a_rule_that_never_ends_is_stopped():
    idle = Rule("idle", lambda work, x: Match((x,)), lambda work, match: None)
    with pytest.raises(pzxsum.BudgetError, match="timeout"):
        reduce(PathSum.h(), [idle], timeout=0.05)
    growing = Rule("growing", idle.match, lambda work, match: [work.new_variable() for _ in range(1000)])
    with pytest.raises(pzxsum.BudgetError, match="max_memory"):
        reduce(PathSum.h(), [growing], max_memory=1e7)


@pytest.mark.parametrize("seed", range(40))
def test_appliers_and_methods_survive_any_arguments(seed):
    rng, xs = random.Random(seed), variables(9)
    work = thaw(random_sum(seed, 7, 6, outputs=2, inputs=1))
    odd = [
        None,
        -1,
        2**80,
        "x",
        0.5,
        (),
        frozenset({-1}),
        frozenset({1, 2}),
        xs[1] * xs[2] + xs[3],
        xs[8],
        work,
    ]
    methods = [name for name in dir(WorkingSum) if name[0] != "_" and callable(getattr(WorkingSum, name))]
    for _ in range(150):
        arguments = [rng.choice([*range(8), *odd]) for _ in range(rng.randint(0, 2))]
        with contextlib.suppress(Exception):
            if rng.getrandbits(1):
                getattr(work, rng.choice(methods))(*arguments)
            else:
                rng.choice(FULL_RULES).apply(work, Match(tuple(arguments), rng.choice(odd)))
    # Whatever sum that has left, it is one.
    ps = work.frozen()
    assert_allclose(brute_force(reduce(ps)), brute_force(ps), atol=1e-6 * abs(ps.scalar))


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_stops_one_long_step():
    program = """
import signal, pzxsum
signal.signal(signal.SIGINT, signal.default_int_handler)
y, *xs = pzxsum.variables(61)
def substitute(work, match):
    value = sum(xs) + xs[0] * xs[1]
    print("started", flush=True)
    work.substitute(0, value)
rule = pzxsum.Rule("long", lambda *_: pzxsum.Match(()), substitute)
try:
    pzxsum.reduce(pzxsum.PathSum([y, *xs], phases={y: 0.123}), [rule])
except KeyboardInterrupt:
    print("interrupted")
"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "started\n"
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.1)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[0] == "interrupted\n"


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy])
@pytest.mark.parametrize("seed", range(10))
def test_a_copy_of_a_working_sum_goes_on_alike_and_apart(duplicate, seed):
    ps = pzxsum.from_circuit(random_circuit(seed, 3, 7))
    work = thaw(ps)
    work.drop(work.new_variable())
    other = duplicate(work)
    assert other.frozen() == work.frozen() == ps
    assert other.new_variable() == work.new_variable()
    other.multiply(3)
    assert_allclose(brute_force(other.frozen()), 6 * brute_force(ps), atol=1e-9)
    assert_allclose(brute_force(work.frozen()), 2 * brute_force(ps), atol=1e-9)


@pytest.mark.parametrize("duplicate", [pickled, copy.deepcopy])
def test_a_trace_is_copied_whole_also_once_it_has_been_viewed(duplicate):
    shift = pzxsum.hidden_shift(12, 3, degree=4, seed=1, clifford_t=True).circuit
    starts = [pzxsum.from_circuit(shift) @ pzxsum.ket("0" * 12)]
    starts += [pzxsum.from_circuit(random_circuit(seed, 4, 40)) @ pzxsum.ket("0+1-") for seed in range(10)]
    names = set()
    for run in map(trace, starts):
        middle = len(run) // 2
        later = [step.sum for step in run[middle:]]
        assert run[middle].sum == later[0]
        assert [step.sum for step in duplicate(run)[middle:]] == later
        names |= {step.rule.name for step in run}
    assert "undo Toffolis" in names  # Its match holds a working sum.
