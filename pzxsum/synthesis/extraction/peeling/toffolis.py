"""Undoing the nonlinear HH steps that absorbed Toffoli gates, by a greedy search for those gates."""

from collections import Counter
from collections.abc import Callable, Mapping, Set
from functools import cache

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import HALF_PI, PI, TURN, Angle
from pzxsum.algebra.boolean import Monomial
from pzxsum.algebra.phase import Terms, add_term
from pzxsum.circuits.gate_synthesis import SMALL_FLIPS
from pzxsum.circuits.gates import MultiControlledX
from pzxsum.rewriting.working import WorkingSum
from pzxsum.synthesis.extraction.peeling.peeler import Peeler
from pzxsum.synthesis.extraction.peeling.regrouping import frontier_variables

_MAX_CANDIDATES = 24
_MAX_FLIPS = 64


def _weight(monomial: Monomial, angle: Angle) -> int:
    clifford_step = {1: HALF_PI, 2: PI}.get(len(monomial), TURN)
    return len(monomial) ** 2 if angle % clifford_step else 0


def _cofactors(work: WorkingSum, x: int, frontier: Set[int]) -> Terms:
    """The terms with x that reach off the frontier, less x."""
    monomials = [*work.monomials_with(x), *(frozenset((x, y)) for y in work.neighbours(x))]
    return {m - {x}: work.angle_on(m) for m in monomials if not m <= frontier}


def _saving(work: WorkingSum, x: int, cofactors: Terms, controls: Monomial) -> int:
    """How much lighter the phase gets if x + controls is put for x."""
    change: Terms = {}
    for rest, angle in cofactors.items():
        add_term(change, rest | controls, angle)
        if angle != PI:
            add_term(change, rest | controls | {x}, -2 * angle)
    saving = 0
    for monomial, angle in change.items():
        old = work.angle_on(monomial)
        saving += _weight(monomial, old) - _weight(monomial, old + angle)
    return saving


def _candidates(
    monomials_with: Callable[[int], Terms], x: int, cofactors: Terms, frontier: Set[int]
) -> list[Monomial]:
    """The products g of frontier variables for which terms x·r often come with g·r."""
    votes: Counter[Monomial] = Counter()
    for rest in cofactors:
        rarest = min(rest - frontier, key=lambda y: len(monomials_with(y)))
        for monomial in monomials_with(rarest):
            if x not in monomial and rest <= monomial and (controls := monomial - rest) <= frontier:
                votes[controls] += len(monomial) ** 2
    return sorted(votes, key=lambda controls: (-votes[controls], sorted(controls)))[:_MAX_CANDIDATES]


def _peel_flip(peeler: Peeler, holders: Mapping[int, int], controls: Monomial, x: int) -> None:
    peeler.work.budget.check("extracting a circuit")
    gate = MultiControlledX([holders[y] for y in sorted(controls)], holders[x])
    peeler.gates += gate.synthesis() if len(controls) < len(SMALL_FLIPS) else [gate]
    peeler.work.substitute_polynomial(x, boolean.variable(x) | {controls})


def peel_toffolis(peeler: Peeler) -> bool:
    """After `peel`: take off the controlled X gates that shorten the phase. False if there are none."""
    work, holders = peeler.work, frontier_variables(peeler)
    frontier = frozenset(holders)
    moves, monomials_with = [], cache(work.monomials_with)
    for x in holders:
        if peeler.is_on_input(x) or work.term_counts(x).products:
            continue
        cofactors = _cofactors(work, x, frontier)
        peeler.quota.spend(400 * len(cofactors))
        for controls in _candidates(monomials_with, x, cofactors, frontier):
            if (saving := _saving(work, x, cofactors, controls)) > 0:
                moves.append((saving, x, controls))
    for saving, x, controls in sorted(moves, key=lambda move: (-move[0], move[1], sorted(move[2]))):
        if _saving(work, x, _cofactors(work, x, frontier), controls) < saving:
            break
        _peel_flip(peeler, holders, controls, x)
    return bool(moves)


def straighten_one_variable(peeler: Peeler) -> None:
    """Where a variable meets only x + g(frontier), take off that g. The other end can then remove it."""
    work, holders = peeler.work, frontier_variables(peeler)
    options = []
    for y in set(work.variable_names()).difference(holders):
        cofactor = None if work.angle_on([y]) % HALF_PI else work.cofactor(y, _MAX_FLIPS)
        flips = [monomial for monomial in cofactor or () if len(monomial) > 1]
        if flips and (controls := boolean.variables_of(flips)) <= holders.keys():
            targets = set(work.neighbours(y)).intersection(holders) - controls
            targets = {x for x in targets if not (peeler.is_on_input(x) or work.term_counts(x).products)}
            options += [(len(flips) * work.term_counts(x).monomials, x, y, flips) for x in targets]
    if options:
        _, x, _, flips = min(options)
        for controls in flips:
            _peel_flip(peeler, holders, controls, x)
    peeler.peel()
