"""Multiplying out parities and products where that leaves fewer non-Clifford terms.

The expanded form is unique, so cancellations show in it by themselves: the seven T gates of a CCZ become
one term. Elsewhere it only multiplies terms.
"""

import itertools
from collections.abc import Collection, Iterable

from pzxsum.algebra.angles import HALF_PI, PI, TURN
from pzxsum.algebra.phase import Product, Terms, expand_product, expansion_size, support
from pzxsum.algebra.working_phase import WorkingPhase
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.working import WorkingSum

_MAX_TERMS_EACH = 64
_MAX_CLUSTER_VARIABLES = 4


def _expanded_if_fewer(work: WorkingPhase, products: Collection[Product]) -> Terms | None:
    change: Terms = {}
    for product in products:
        for monomial, angle in expand_product(product, work.products[product]).items():
            change[monomial] = change.get(monomial, 0) + angle
    saved = len(products)
    for monomial, angle in change.items():
        if len(monomial) == 1:
            old, period = work.linear[min(monomial)], HALF_PI
        else:
            old, period = work.monomials.get(monomial, 0), PI if len(monomial) == 2 else TURN
        if monomial:
            saved += bool(old % period) - bool((old + angle) % period)
    return change if saved > 0 else None


def _connected_groups(work: WorkingPhase, products: Iterable[Product]) -> Iterable[list[Product]]:
    left, visited = dict.fromkeys(products), set[int]()
    while left:
        group = [left.popitem()[0]]
        for product in group:
            for x in support(product) - visited:
                visited.add(x)
                for other in work.products_of[x]:
                    if other in left:
                        del left[other]
                        group.append(other)
        yield group


def _cluster(work: WorkingPhase, product: Product) -> list[Product]:
    """The parities on subsets of a short parity's variables."""
    variables = support(product)
    if len(product) > 1 or len(variables) > _MAX_CLUSTER_VARIABLES:
        return []
    subsets = (s for size in range(2, len(variables) + 1) for s in itertools.combinations(variables, size))
    return [key for subset in subsets if (key := frozenset({frozenset(subset)})) in work.products]


def _match_expand(work: WorkingSum, _: int) -> Match | None:
    small = [p for p, angle in work.products.items() if expansion_size(p, angle) <= _MAX_TERMS_EACH]
    found: list[tuple[list[Product], Terms]] = []
    for group in _connected_groups(work, small):
        work.budget.check("rewriting")
        change = _expanded_if_fewer(work, group)
        if change is not None:
            found.append((group, change))
            continue
        taken: set[int] = set()
        for product in group:
            cluster = _cluster(work, product) if taken.isdisjoint(support(product)) else []
            if len(cluster) > 1 and (change := _expanded_if_fewer(work, cluster)) is not None:
                found.append((cluster, change))
                taken |= support(product)
    variables = {x for group, _ in found for product in group for x in support(product)}
    return Match(tuple(sorted(variables)), found) if found else None


def _apply_expand(work: WorkingSum, match: Match) -> None:
    for group, change in match.data:
        for product in group:
            work.pop_product(product)
        work.add_terms(change)


def expand_where_it_pays(work: WorkingSum) -> None:
    match = _match_expand(work, 0)
    if match is not None:
        _apply_expand(work, match)


EXPAND = Rule("expand", _match_expand, _apply_expand, tier=2, whole_sum=True)
