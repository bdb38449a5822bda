"""The rules that substitute only affine forms: the confluent three, and those that remove Clifford parts."""

from collections.abc import Iterable, Iterator
from functools import partial

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import HALF_PI, PI, QUARTER_PI, TURN
from pzxsum.algebra.boolean import AFFINE_TRUE, ONE, UNIT, Affine
from pzxsum.algebra.phase import support
from pzxsum.algebra.scalar import from_roots
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.working import WorkingSum


def is_quadratic(work: WorkingSum, x: int) -> bool:
    """Whether x is internal and, its lone term aside, only in terms π·x·y."""
    return not (work.monomials_of[x] or work.products_of[x] or x in work.wires_of)


def _match_elim(work: WorkingSum, x: int) -> Match | None:
    """Σ_x 1 = 2."""
    if not work.neighbours[x] and not work.linear[x] and is_quadratic(work, x):
        return Match((x,))
    return None


def _apply_elim(work: WorkingSum, match: Match) -> None:
    work.forget(match.variables[0])
    work.sqrt2_power += 2


def _match_z(work: WorkingSum, x: int) -> Match | None:
    """Σ_x (-1)^x = 0."""
    if not work.neighbours[x] and work.linear[x] == PI and is_quadratic(work, x):
        return Match((x,))
    return None


def _apply_z(work: WorkingSum, match: Match) -> None:
    work.is_zero = True


def _substitution_cost(work: WorkingSum, y: int) -> tuple[bool, int, int]:
    """Orders the variables that HH could replace: keep the inputs, and disturb few non-Clifford terms."""
    wires = work.wires_of.get(y, ())
    hard = len(work.monomials_of[y]) + len(work.products_of[y]) + bool(work.linear[y] % HALF_PI)
    return bool(wires) and max(wires) >= work.output_count, hard + len(wires), len(work.neighbours[y])


def _cheapest_neighbour(work: WorkingSum, x: int) -> int:
    others = work.neighbours[x]
    return min(others, key=partial(_substitution_cost, work)) if len(others) > 1 else min(others)


def _match_affine_hh(work: WorkingSum, x: int) -> Match | None:
    """Σ_{x,y} (-1)^{x(y+Q)} f(y) = Σ_y f(Q)."""
    if not work.neighbours[x] or not is_quadratic(work, x) or work.linear[x] % PI:
        return None
    if work.rng:
        return Match((x, work.rng.choice(sorted(work.neighbours[x]))))
    return Match((x, _cheapest_neighbour(work, x)))


def _match_hh(work: WorkingSum, x: int) -> Match | None:
    return _match_affine_hh(work, x) if len(work.neighbours[x]) <= 2 else None


def _solve_for(work: WorkingSum, x: int, y: int) -> None:
    others = work.neighbours[x]
    for other in others:
        work.neighbours[other].remove(x)
    work.dirty |= others
    others.remove(y)
    if work.linear[x]:
        others.add(ONE)
    work.forget(x)
    work.substitute_form(y, frozenset(others))


def _apply_hh(work: WorkingSum, match: Match) -> None:
    _solve_for(work, *match.variables)


def take_confluent_steps(work: WorkingSum, variables: Iterable[int]) -> None:
    """Elim, Z or HH at each of these variables in turn, without the cost of a `Match` for each step."""
    linear, neighbours = work.linear, work.neighbours
    for x in variables:
        others = neighbours.get(x)
        if others is None or len(others) > 2 or not is_quadratic(work, x) or linear[x] not in (0, PI):
            continue
        if others:
            y = _cheapest_neighbour(work, x)
            _solve_for(work, x, y)
            x = y
        work.is_zero |= bool(linear[x])
        work.forget(x)
        work.sqrt2_power += 2


def _match_omega(work: WorkingSum, x: int) -> Match | None:
    """Σ_x i^{±x} (-1)^{xQ} = √2 e^{±iπ/4} i^{∓[Q]}."""
    return Match((x,)) if is_quadratic(work, x) and work.linear[x] % PI == HALF_PI else None


def sum_out_quarter_turn(work: WorkingSum, x: int) -> int:
    """Drop x and add ω's scalar. Returns the angle that [Q] then needs."""
    sign = 1 if work.linear[x] == HALF_PI else -1
    work.drop(x)
    work.sqrt2_power += 1
    work.constant += sign * QUARTER_PI
    return -sign * HALF_PI


def _apply_omega(work: WorkingSum, match: Match) -> None:
    (x,) = match.variables
    form = frozenset(work.neighbours[x])
    work.add_parity(form, sum_out_quarter_turn(work, x))


def _match_lone(work: WorkingSum, x: int) -> Match | None:
    """Σ_x e^{iθx} = 1 + e^{iθ}, and likewise for two variables that meet only each other."""
    others = work.neighbours[x]
    if len(others) > 1 or not is_quadratic(work, x):
        return None
    if all(len(work.neighbours[y]) == 1 and is_quadratic(work, y) for y in others):
        return Match((x, *others))
    return None


def _apply_lone(work: WorkingSum, match: Match) -> None:
    angles = [work.linear[x] for x in match.variables]
    both = [(sum(angles), -1)] if len(angles) == 2 else []
    for x in match.variables:
        work.drop(x)
    work.multiply(from_roots([(0, 1), *((angle, 1) for angle in angles), *both]))


def _is_on_parities_only(work: WorkingSum, x: int) -> bool:
    return not (work.monomials_of[x] or x in work.wires_of) and all(len(p) == 1 for p in work.products_of[x])


def _match_twins(work: WorkingSum, x: int) -> Match | None:
    """If the rest sees only x + y, the two paths with one value of it may cancel: ZX's supplementarity."""
    others, parities = work.neighbours[x], work.products_of[x]
    if not work.linear[x] % HALF_PI or not (others or parities) or not _is_on_parities_only(work, x):
        return None
    if len(parities) == 1:
        # In another basis, x's twin is the parity x + R. The paths cancel for one value of R.
        (product,) = parities
        rest = support(product) - {x}
        if not others or others == rest:
            a, b = work.linear[x], work.products[product]
            for flip, cancels in ((AFFINE_TRUE, a + b + PI), (UNIT, a - b + (0 if others else PI))):
                if not cancels % TURN:
                    return Match((max(rest), x), rest - {max(rest)} | flip)
    if parities:
        candidates = set(support(next(iter(parities))))
    else:
        witness = min(others, key=lambda y: len(work.neighbours[y]))
        candidates = work.neighbours[witness] | {witness}
    for y in candidates - {x}:
        if len(work.neighbours[y]) != len(others) or work.products_of[y] != parities:
            continue
        if others - {y} == work.neighbours[y] - {x} and _is_on_parities_only(work, y):
            if (work.linear[x] - work.linear[y]) % TURN == PI:
                return Match((x, y), frozenset({y}))
            if (work.linear[x] + work.linear[y]) % TURN == (0 if y in others else PI):
                return Match((x, y), frozenset({y, ONE}))
    return None


def _apply_twins(work: WorkingSum, match: Match) -> None:
    work.substitute_form(match.variables[0], match.data)
    work.forget(match.variables[0])


def _forms_with(work: WorkingSum, x: int) -> Iterator[Affine | None]:
    """The affine forms through which x enters wires and products; None for a nonlinear wire."""
    for position in work.wires_of.get(x, ()):
        yield boolean.to_affine(work.wires[position])
    for product in work.products_of[x]:
        yield from (factor for factor in product if x in factor)


def _match_change(work: WorkingSum, x: int) -> Match | None:
    """x ← x + Q turns a form x + Q into x, and so takes the variables of Q out of it.

    Each step adds to the variables that are a form by themselves. At the end these span all forms, and
    every other variable is internal and Clifford.
    """
    if work.monomials_of[x] or work.linear[x] % HALF_PI:
        return None
    alone = boolean.variable(x)
    if any(work.wires[position] == alone for position in work.wires_of.get(x, ())):
        return None
    shortest = None
    for form in _forms_with(work, x):
        if form is None or len(form) - (ONE in form) == 1:
            return None
        if shortest is None or len(form) < len(shortest):
            shortest = form
    return None if shortest is None else Match((x,), shortest - AFFINE_TRUE)


def _apply_change(work: WorkingSum, match: Match) -> None:
    work.substitute_form(match.variables[0], match.data)


ELIM = Rule("Elim", _match_elim, _apply_elim)
Z = Rule("Z", _match_z, _apply_z)
HH = Rule("HH", _match_hh, _apply_hh)
CONFLUENT_RULES: tuple[Rule, ...] = (ELIM, Z, HH)
AFFINE_HH = Rule("affine HH", _match_affine_hh, _apply_hh, tier=1)
OMEGA = Rule("ω", _match_omega, _apply_omega, tier=1)
LONE = Rule("lone", _match_lone, _apply_lone, tier=1)
CHANGE = Rule("change of variable", _match_change, _apply_change, tier=3)
TWINS = Rule("twins", _match_twins, _apply_twins, tier=4)
