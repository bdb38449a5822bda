"""Each rule fires where it should, not where it should not, and keeps the matrix."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sum_oracle import CLIFFORD as CLIFFORD_GATES
from sum_oracle import PHASES, brute_force, random_circuit, random_sum

from pzxsum import PathSum, bra, from_circuit, ket, reduce, simply_equivalent, trace, variables
from pzxsum.errors import BudgetError, InputError
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.rules.elimination import CLIFFORD
from pzxsum.rewriting.rules.expansion import EXPAND
from pzxsum.rewriting.rules.linear import AFFINE_HH, CHANGE, ELIM, HH, LONE, OMEGA, Z
from pzxsum.rewriting.rules.nonlinear import NONLINEAR

x, a, b, c = XS = variables(4)
T, S = Fraction(1, 4), Fraction(1, 2)
SEVEN_T = {a: T, b: T, c: T, a + b: -T, a + c: -T, b + c: -T, a + b + c: T}


def over(outputs=(a, b, c), **parts):
    return PathSum(XS, outputs=outputs, **parts)


# Rule, a sum on which it fires at x, and near misses.
CASES = [
    (ELIM, over(sign=a), [over(outputs=[x]), over(sign=x), over(sign=x * a * b), over(phases={x + a: T})]),
    (Z, over(sign=x), [over(sign=x, outputs=[x]), over(sign=x + x * a), over(phases={x: S})]),
    (
        HH,
        over(sign=x * (a + b + 1), phases={a: T, b: Fraction(1, 3)}),
        [
            over(sign=x * (a + b + c)),
            over(sign=x * a, outputs=[x]),
            over(sign=x * a, phases={x: T}),
            over(sign=x * (a + b * c)),
        ],
    ),
    (
        AFFINE_HH,
        over(sign=x * (a + b + c + 1), phases={a: T, b: T, c: T}),
        [over(sign=x * (a + b * c)), over(sign=x * (a + b + c), phases={x: S})],
    ),
    (
        OMEGA,
        over(sign=x * (a + b), phases={x: -S}),
        [over(sign=x * a, phases={x: T}), over(phases={x: S}, outputs=[x]), over(phases={x: S, (x, a): S})],
    ),
    (LONE, over(phases={x: Fraction(1, 3)}), [over(sign=x * a, phases={x: T}), over(phases={x + a: T})]),
    (
        CHANGE,
        over(sign=x * c, outputs=[x + a + b]),
        [over(outputs=[x + a, x]), over(outputs=[x + a], phases={x: T}), over(outputs=[x + a * b])],
    ),
    (EXPAND, over(phases=SEVEN_T), [over(phases={a + b + c: T})]),
    (
        NONLINEAR,
        over(sign=x * (a + b * c)),
        [over(sign=x * (a + a * b + b * c + a * c)), over(sign=x * a, phases={(x, b, c): T})],
    ),
    (NONLINEAR, over(sign=x * b * c, phases={x: S}), [over(sign=x * b * c, phases={x: T})]),
]
RULES = list(dict.fromkeys(rule for rule, _, _ in CASES))


@pytest.mark.parametrize(("rule", "hit", "misses"), CASES, ids=[case[0].name for case in CASES])
def test_a_firing_case_and_near_misses(rule, hit, misses):
    assert rule.check(hit, x)
    after = rule(hit, x)
    assert after != hit
    assert_allclose(brute_force(after), brute_force(hit), atol=1e-12)
    for miss in misses:
        assert not rule.check(miss, x)
        with pytest.raises(InputError, match="does not apply"):
            rule(miss, x)


def test_hh_leaves_the_scalar_and_y_for_elim():
    after = HH(over(sign=x * (a + 1), outputs=[a]), x)
    assert after == PathSum([a, b, c], outputs=[1])


def test_seven_t_gates_become_one_ccz():
    assert EXPAND(over(phases=SEVEN_T), x) == over(sign=a * b * c)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_one_step_keeps_the_matrix(rule):
    fired = 0
    for seed in range(600):
        kind = list(PHASES)[seed % len(PHASES)]
        ps = random_sum(seed, 5, seed % 5, kind, outputs=seed % 3, inputs=seed % 2, edges=seed % 7)
        if seed % 6 == 0:  # Random terms hardly ever cancel when multiplied out.
            ps = ps.tensor(PathSum([a, b, c], phases=SEVEN_T | {a + b: PHASES[kind][-1]}, outputs=[a]))
        for variable in [v for v in ps.variables if rule.check(ps, v)][:1]:
            assert_allclose(brute_force(rule(ps, variable)), brute_force(ps), atol=1e-10)
            fired += 1
        if fired == 15:
            break
    assert fired == 15


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.integers(0, 10**6), st.sampled_from(list(PHASES)), st.sampled_from(["confluent", "full"]))
def test_reduction_keeps_the_matrix_and_ends_in_a_normal_form(seed, kind, rules):
    ps = random_sum(seed, 7, seed % 6, kind, outputs=seed % 3, inputs=seed // 3 % 3)
    result = reduce(ps, rules, seed if seed % 2 else None)
    assert_allclose(brute_force(result), brute_force(ps), atol=1e-10)
    assert result.scalar.is_exact == ps.scalar.is_exact
    assert not any(rule.check(result, v) for rule in (ELIM, Z, HH) for v in result.variables)


@pytest.mark.parametrize("seed", range(10))
def test_clifford_sums_lose_every_internal_variable(seed):
    ps = from_circuit(random_circuit(seed, 6, 80, CLIFFORD_GATES))
    result = reduce(ps)
    assert set(result.variables) == {v for wire in result.outputs + result.inputs for v in wire.variables}
    assert not reduce(bra("0+1-00") @ ps @ ket("+00-10")).variables


def test_the_clifford_kernel_agrees_with_the_single_steps():
    circuit = random_circuit(1, 24, 900, CLIFFORD_GATES)
    circuit.gates[450:450] = random_circuit(2, 24, 3, ["T", "CCZ"]).gates
    ps = bra("++" + "0" * 22) @ from_circuit(circuit) @ ket("+" * 24)
    assert not CLIFFORD.check(over(sign=x * a), x)
    variable = next(
        v
        for v in sorted(ps.variables, key=lambda v: -len(ps.phase.edges.get(v, ())))
        if CLIFFORD.check(ps, v)
    )
    expected = brute_force(reduce(ps, [ELIM, Z, HH, AFFINE_HH, OMEGA, CHANGE]))
    assert abs(expected) > 0
    assert_allclose(brute_force(CLIFFORD(ps, variable)), expected, rtol=1e-9)


def match_and(work, variable):
    """Σ_x (-1)^{x(pq + 1)} forces p = q = 1."""
    cofactor = (
        work.cofactor(variable) if work.is_internal(variable) and work.lone_phase(variable) == 1 else None
    )
    return Match((variable, *cofactor.variables)) if cofactor and len(cofactor) == 1 else None


def apply_and(work, match):
    variable, *forced = match.variables
    work.drop(variable)
    work.multiply(2)
    for other in forced:
        work.substitute(other, 1)
        work.drop(other)


def test_a_rule_of_ones_own():
    ps = over(sign=x * a * b + x, phases={(a, c): T})
    assert reduce(ps, "confluent") == ps
    steps = trace(ps, [ELIM, Z, HH, Rule("and", match_and, apply_and)])
    assert [str(step) for step in steps] == ["and at x0, x1, x2"]
    assert steps.result == PathSum([c], phases={c: T}, outputs=[1, 1, c], scalar=2)
    assert_allclose(brute_force(steps.result), brute_force(ps), atol=1e-12)


@pytest.mark.parametrize("rules", ["confluent", "full"])
@pytest.mark.parametrize("order", [None, 5])
@pytest.mark.parametrize("seed", range(5))
def test_trace_is_the_run_of_reduce(rules, order, seed):
    ps = from_circuit(random_circuit(seed, 2, 10)) @ ket("0+")
    steps = trace(ps, rules, order)
    assert steps.start == ps
    assert steps[-1].sum == steps.result == reduce(ps, rules, order)
    for step in list(steps)[::-2]:
        assert len(step.sum.variables) == step.variables_left
        assert_allclose(brute_force(step.sum), brute_force(ps), atol=1e-10)


def test_a_seed_picks_the_order():
    ps = PathSum.h() @ PathSum.h() @ PathSum.h()
    runs = [tuple(map(str, trace(ps, "confluent", seed))) for seed in (0, *range(8))]
    assert runs[0] == runs[1] and len(set(runs)) > 2
    assert simply_equivalent(reduce(ps, "confluent", 3), PathSum.h())


def test_bad_arguments_and_limits():
    with pytest.raises(InputError, match="'confluent', 'full'"):
        reduce(PathSum.h(), "fast")
    with pytest.raises(InputError, match="no variable x9"):
        ELIM.check(PathSum.h(), 9)
    with pytest.raises(BudgetError, match="max_memory"):
        reduce(PathSum.h() @ PathSum.h(), max_memory=10)
