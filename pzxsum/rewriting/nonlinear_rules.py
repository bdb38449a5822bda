"""HH and ω where Q has a degree above 1. These can multiply terms, so each bounds its growth first."""

import math
from collections import Counter
from functools import partial

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import HALF_PI, PI
from pzxsum.algebra.expression import BooleanPolynomial
from pzxsum.algebra.phase import lift_size
from pzxsum.rewriting.linear_rules import is_quadratic, sum_out_quarter_turn
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.working import WorkingSum

_WIRE_GROWTH = 64
_COFACTOR_TERMS = 64


def _added_terms(work: WorkingSum, y: int, size: int, nonlinear: int, allowed: int) -> float:
    """A bound on the non-Clifford terms added by putting `size` monomials for y; infinite if over `allowed`."""
    added = len(work.neighbours[y]) * nonlinear
    if added > allowed:
        return math.inf
    if work.linear[y] % PI:
        added += lift_size(size, work.linear[y]) - 1
    for monomial in work.monomials_of[y]:
        added += lift_size(size, work.monomials[monomial]) - 1
        if added > allowed:
            return math.inf
    for product in work.products_of[y]:
        angle = work.products[product]
        added += math.prod(lift_size(len(f) + (size - 1) * (y in f), angle) for f in product) - 1
        if added > allowed:
            return math.inf
    wires = work.wires_of.get(y, ())
    on_wires = sum(y in monomial for position in wires for monomial in work.wires[position])
    # A nonlinear input would hide which paths an input state takes.
    if any(position >= work.output_count for position in wires) or on_wires * size > max(
        allowed, _WIRE_GROWTH
    ):
        return math.inf
    return added if added <= allowed else math.inf


def _match(growth: int, work: WorkingSum, x: int) -> Match | None:
    if x in work.wires_of or work.linear[x] % HALF_PI or is_quadratic(work, x):
        return None
    cofactor = work.cofactor(x, max(growth, _COFACTOR_TERMS))
    if cofactor is None:
        return None
    allowed = growth + len(work.monomials_of[x]) + sum(frozenset((x,)) in p for p in work.products_of[x])
    if work.linear[x] % PI:
        linear = sum(len(monomial) <= 1 for monomial in cofactor)
        added = lift_size(len(cofactor), HALF_PI) - lift_size(linear, HALF_PI)
        return Match((x,), cofactor) if added <= allowed else None
    constraint = cofactor ^ boolean.TRUE if work.linear[x] else frozenset(cofactor)
    occurrences = Counter(y for monomial in constraint for y in monomial)
    solvable = [y for y, count in occurrences.items() if count == 1 and frozenset((y,)) in constraint]
    nonlinear = sum(len(monomial) > 1 for monomial in constraint)
    costs = ((_added_terms(work, y, len(constraint) - 1, nonlinear, allowed), y) for y in solvable)
    added_terms, y = min(costs, default=(math.inf, x))
    return (
        None
        if added_terms == math.inf
        else Match((x, y), BooleanPolynomial(constraint - boolean.variable(y)))
    )


def _apply(work: WorkingSum, match: Match) -> None:
    x, *replaced = match.variables
    if replaced:
        work.drop(x)
        work.substitute(replaced[0], match.data)
    else:
        work.add_polynomials([match.data], sum_out_quarter_turn(work, x))


def nonlinear_rule(growth: int, tier: int) -> Rule:
    """HH and ω for any Q, taken only where a step adds at most `growth` non-Clifford terms."""
    return Rule("nonlinear HH or ω", partial(_match, growth), _apply, tier=tier)


NONLINEAR = nonlinear_rule(growth=1, tier=4)
