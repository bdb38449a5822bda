"""Peeling a sum from its two ends in turn, with stronger means whenever both are stuck."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pyzx.circuit.gates import Gate

from pzxsum.algebra.angles import PI
from pzxsum.diagrams.plain_terms import add_as_parities, make_wires_affine, take_products
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import CONFLUENT_RULES
from pzxsum.rewriting.rules.nonlinear import nonlinear_rule
from pzxsum.rewriting.working import thaw
from pzxsum.synthesis.extraction.peeling.peeler import Peeler
from pzxsum.synthesis.extraction.peeling.regrouping import multiply_out, regroup
from pzxsum.synthesis.extraction.peeling.toffolis import peel_toffolis, straighten_one_variable
from pzxsum.synthesis.extraction.quota import Quota

_MAX_PARITY_FACTORS = 4


class Peeled(NamedTuple):
    """A sum as the gates `first`, then `core`, then the gates `last`."""

    first: list[Gate]
    core: PathSum
    last: list[Gate]
    is_complete: bool  # All that is left of the core is its scalar.


def _regroup(peeler: Peeler) -> None:
    regroup(peeler)
    peeler.peel()


def _use_parities(peeler: Peeler) -> None:
    """Rotations by fine angles are separate terms only when written on parities."""
    for factors, angle in take_products(peeler.work):
        if angle != PI and len(factors) <= _MAX_PARITY_FACTORS:
            add_as_parities(peeler.work, factors, angle)
        else:
            peeler.work.add_product(factors, angle)
    peeler.peel()


def _undo_toffolis(peeler: Peeler) -> None:
    _regroup(peeler)
    before = peeler.work.variable_count
    while peeler.work.variable_count == before and peel_toffolis(peeler):
        peeler.peel()


def _substitute(growth: int, peeler: Peeler) -> None:
    """Gates that cancel across a distance can leave variables that no order of the terms accounts for."""
    multiply_out(peeler.work)
    peeler.work.touch_every_variable()
    rewrite(peeler.work, (*CONFLUENT_RULES, nonlinear_rule(growth, tier=1)))
    make_wires_affine(peeler.work)
    peeler.peel()
    _undo_toffolis(peeler)


# Each is tried from both ends. The later ones make longer circuits, which are harder to check.
_GENTLE_MEANS: list[Callable[[Peeler], None]] = [Peeler.peel, _regroup, _undo_toffolis]
_FORCEFUL_MEANS: list[Callable[[Peeler], None]] = [
    *(partial(_substitute, growth) for growth in (1, 8, 64, 512)),
    straighten_one_variable,
    _use_parities,
    _undo_toffolis,
]


def peel_both_ends(ps: PathSum, quota: Quota, side: int, is_forceful: bool) -> Peeled:
    """Side 0 starts at the outputs, and side 1 at the inputs. Raises NotUnitaryError where peeling shows that."""
    budget, means = quota.budget, _GENTLE_MEANS + _FORCEFUL_MEANS * is_forceful
    work = thaw(ps.adjoint() if side else ps, budget=budget)
    make_wires_affine(work)
    ends: tuple[list[Gate], list[Gate]] = ([], [])
    fewest, failures = work.variable_count, 0
    while True:
        quota.spend(30 * work.census().terms)
        peeler = Peeler(work, quota)
        peeler.peel()
        if not (is_complete := peeler.finish()):
            means[failures // 2](peeler)
            is_complete = peeler.finish()
        failures = 0 if work.variable_count < fewest else failures + 1
        fewest = min(fewest, work.variable_count)
        ends[side].extend(peeler.gates)
        core = work.frozen()
        if is_complete or failures == 2 * len(means):
            first = [gate.to_adjoint() for gate in ends[1]]
            return Peeled(first, core.adjoint() if side else core, ends[0][::-1], is_complete)
        side, work = 1 - side, thaw(core.adjoint(), budget=budget)
