"""Changes of variable that let peeling go on, where multiplying out has mixed up the terms of a circuit."""

from collections.abc import Hashable, Iterator, Sequence, Set

from pzxsum.algebra.angles import HALF_PI, PI, QUARTER_PI
from pzxsum.algebra.bit_masks import Span, members, to_mask
from pzxsum.algebra.boolean import Monomial
from pzxsum.rewriting.working import WorkingSum
from pzxsum.synthesis.extraction.peeling.peeler import Peeler
from pzxsum.synthesis.extraction.quota import Quota

_MAX_TERMS_EACH = 4096


def multiply_out(work: WorkingSum) -> None:
    """Expand the signs, and the terms of T and CS gates. Finer angles would only multiply."""
    units = {1: QUARTER_PI, 2: HALF_PI}
    work.multiply_out(
        lambda factors, angle, size: size <= _MAX_TERMS_EACH and not angle % units.get(factors, PI)
    )


def frontier_variables(peeler: Peeler) -> dict[int, int]:
    """After `peel`: change variables until each output is one, and map each of those to its wire."""
    work, holders = peeler.work, dict[int, int]()

    def disturbance(x: int) -> tuple[bool, int, int]:
        counts = work.term_counts(x)
        return peeler.is_on_input(x), counts.monomials + counts.rotations, -x

    for wire in sorted(peeler.qubits, key=work.wire_length):
        form = peeler.form(wire)
        x = min(form - holders.keys(), key=disturbance)
        holders[x] = wire
        if len(form) > 1:
            work.budget.check("extracting a circuit")
            work.substitute_form(x, form)
    multiply_out(work)
    return holders


def _obstacles(work: WorkingSum, x: int, frontier: Set[int], first_fixed: int) -> Iterator[Hashable]:
    """What flipping x changes, but for functions of the frontier. In a sum of flips, equal ones cancel."""
    derivative: set[Monomial] = set()
    alone = frozenset((x,))
    is_fine = bool(work.angle_on([x]) % QUARTER_PI)
    if work.angle_on([x]) % HALF_PI:
        derivative ^= {alone}
    for monomial, angle in work.monomials_with(x).items():
        derivative ^= {monomial - alone, monomial} if len(monomial) == 2 else {monomial - alone}
        is_fine |= angle != (HALF_PI if len(monomial) == 2 else PI)
    yield from (monomial for monomial in derivative if not monomial <= frontier)
    if is_fine:
        yield "variable", x
    yield from (("wire", wire) for wire in work.wires_with(x) if wire >= first_fixed)
    yield from {("factor", factor) for product in work.products_with(x) for factor in product if x in factor}


def free_directions(
    work: WorkingSum, order: Sequence[int], frontier: Set[int], first_fixed: int, quota: Quota
) -> None:
    """Find the directions along which only terms on the frontier change, and make each one a variable.

    A direction flips some of the variables in `order`, and none of the wires from position `first_fixed` on.
    """
    span, numbers, directions = Span(), dict[Hashable, int](), []
    for x in order:
        obstacles = list(_obstacles(work, x, frontier, first_fixed))
        quota.spend(40 + len(obstacles) * (15 + len(numbers) // 2000))
        if recipe := span.add(to_mask(numbers.setdefault(k, len(numbers)) for k in obstacles)):
            directions.append([order[place] for place in members(recipe)])
    for *others, x in directions:
        for other in others:
            work.substitute_form(other, frozenset((x, other)))
            multiply_out(work)


def regroup(peeler: Peeler) -> None:
    work, frontier = peeler.work, frontier_variables(peeler).keys()
    order = sorted(work.variable_names(), key=lambda x: (x in frontier, x))
    free_directions(work, order, frontier, work.output_count, peeler.quota)
