"""Freeing variables from T gates that, taken together, depend on them only as a Clifford gate would.

Flip some variables, and look at the T gates whose parities flip. If every variable, and every two, are in an even
number of those parities, then the phase changes only by Clifford terms. So the rules can sum along that direction,
although no one term shows it. Circuits whose phase polynomials were written in other ways cancel like this.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from pzxsum.algebra.angles import HALF_PI, QUARTER_PI, Angle
from pzxsum.algebra.bit_masks import Span, members
from pzxsum.algebra.boolean import AFFINE_TRUE, ONE, Affine
from pzxsum.errors import BudgetError
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import AFFINE_RULES
from pzxsum.rewriting.working import WorkingSum

# A bit of a print shows a given matrix with a chance of 1/4 or more.
_BITS_PER_VARIABLE = 3
_SPARE_BITS = 128
_ADDITIONS_PER_STEP = 32
_SHARES_WHILE_GAINING = 8  # Of the steps. A run that has got past its first round usually ends in a proof.


class _Prints:
    """Random linear images of what flipping a variable disturbs. They only suggest directions."""

    def __init__(self, variables: int) -> None:
        self._rng, self._bits = random.Random(0), _BITS_PER_VARIABLE * variables + _SPARE_BITS
        self._left: defaultdict[int, int] = defaultdict(self._fresh)
        self._right: defaultdict[int, int] = defaultdict(self._fresh)
        self._of_t_gates: dict[Affine, int] = {}
        self._of_others: defaultdict[Affine, int] = defaultdict(self._fresh)

    def _fresh(self) -> int:
        return self._rng.getrandbits(self._bits)

    def _of_t_gate(self, form: Affine) -> int:
        if (found := self._of_t_gates.get(form)) is None:
            left = right = 0
            for x in form - AFFINE_TRUE:
                left, right = left ^ self._left[x], right ^ self._right[x]
            found = self._of_t_gates[form] = left & right
        return found

    def by_variable(self, work: WorkingSum) -> dict[int, int]:
        prints = dict.fromkeys([ONE, *work.variable_names()], 0)
        t_gates, others = _terms(work)
        for form, value in [
            *((f, self._of_t_gate(f)) for f in t_gates),
            *((f, self._of_others[f]) for f in others),
        ]:
            for x in form:
                prints[x] ^= value
        del prints[ONE]
        return prints


def _terms(work: WorkingSum) -> tuple[list[Affine], set[Affine]]:
    """The parities with T gates, and the others that must not flip."""
    t_gates, others = list[Affine](), set[Affine]()
    for product, angle in work.all_products().items():
        if len(product) == 1 and angle % HALF_PI == QUARTER_PI:
            t_gates += product
        else:
            others.update(product)
    for x in work.variable_names():
        if (angle := work.angle_on((x,))) % QUARTER_PI:
            others.add(frozenset((x,)))
        elif angle % HALF_PI:
            t_gates.append(frozenset((x,)))
    for polynomial in (work.all_monomials(), *work.wires):
        others.add(frozenset([x for monomial in polynomial if len(monomial) == 1 for x in monomial]))
        others.update(frozenset((x,)) for monomial in polynomial if len(monomial) > 1 for x in monomial)
    return t_gates, others


def _directions(prints: dict[int, int], variables: Iterable[int], work: WorkingSum) -> Iterator[list[int]]:
    """The last variable of each is in no other."""
    span, order = Span(), list(variables)
    for x in order:
        work.budget.check("rewriting")
        if recipe := span.add(prints[x]):
            yield [order[place] for place in members(recipe)]


def _is_clifford_in(rests: Iterable[Affine]) -> bool:
    rows: defaultdict[int, set[int]] = defaultdict(set)
    for rest in rests:
        for y in rest:
            rows[y] ^= rest
    return not any(rows.values())


def _free(work: WorkingSum, x: int) -> bool:
    """By θ·[x + r] = θ·[r] + θ·x·(1 - 2·[r]), where the last parts add up to Clifford terms."""
    products = work.products_with(x)
    if not products or any(len(p) > 1 or angle % HALF_PI != QUARTER_PI for p, angle in products.items()):
        return False
    if not _is_clifford_in(form - {x, ONE} for (form,) in products):
        return False
    totals: Counter[int] = Counter()
    for product in products:
        (form,), angle = product, work.pop_product(product)
        work.add_parity(form - {x}, angle)
        signed: Angle = -angle if ONE in form else angle
        work.add_linear(x, signed)
        totals.update(dict.fromkeys(form - {x, ONE}, signed // QUARTER_PI))
    work.add_sign([x], [y for y, total in totals.items() if total % 4])
    return True


def _free_along(work: WorkingSum, directions: list[list[int]]) -> bool:
    is_freed = False
    for *others, x in directions:
        for other in others:
            work.substitute_form(other, frozenset((x, other)))
        is_freed |= _free(work, x)
    return is_freed


def _steps_of_round(work: WorkingSum, variables: int) -> int:
    return work.variable_count + variables**2 // _ADDITIONS_PER_STEP


def _require_steps(steps: int, limit: int) -> None:
    if steps > limit:
        raise BudgetError("Rewriting has had its share.")


def rewrite_by_signatures(work: WorkingSum) -> None:
    """The affine rules, and this whenever they are stuck."""
    count = rewrite(work, AFFINE_RULES).variable_count
    _require_steps(_steps_of_round(work, count), work.steps_left)
    work.budget.require_memory(count * (count + work.census().non_clifford), "Rewriting T gates together")
    steps, hashes, before = 0, _Prints(count), dict[int, int]()
    while not rewrite(work, AFFINE_RULES).is_zero:
        prints = hashes.by_variable(work)
        # What has just changed is nearly always enough, and is far less than the whole sum.
        changed = [x for x, value in prints.items() if before.get(x) != value]
        steps, before = steps + _steps_of_round(work, len(changed)), prints
        _require_steps(steps, _SHARES_WHILE_GAINING * work.steps_left)
        if _free_along(work, list(_directions(prints, changed, work))):
            continue
        if len(changed) == len(prints):
            return
        before = {}
