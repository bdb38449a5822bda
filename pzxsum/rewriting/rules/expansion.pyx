"""Multiplying out parities and products where that leaves fewer non-Clifford terms.

The expanded form is unique, so cancellations show in it by themselves: the seven T gates of a CCZ become
one term. Elsewhere it only multiplies terms.
"""

from pzxsum.algebra.packed cimport polynomials
from pzxsum.algebra.packed.angles cimport HALF_PI, PI, Angle, is_multiple
from pzxsum.algebra.packed.sets cimport Cursor, Form, advance, contains, cursor, insert
from pzxsum.algebra.packed.terms cimport NONE, Key, Term, Terms
from pzxsum.machine.words cimport Index
from pzxsum.rewriting.rules.compiled cimport CompiledRule, Step, step_at
from pzxsum.rewriting.working cimport WorkingSum

from pzxsum.rewriting.rule import Match
from pzxsum.rewriting.rules.compiled import built_in

cdef enum:
    MAX_TERMS_EACH = 64
    MAX_CLUSTER_VARIABLES = 4


cdef class Expand(CompiledRule):
    """A step's data lists pairs: the places of some products, and what they multiply out to."""

    cdef Step find(self, WorkingSum work, Index x):
        cdef list found = paying_expansions(work)
        return step_at(x, NONE, found) if found else None

    cdef int take(self, WorkingSum work, Step step) except -1:
        return expand_all(work, step.data)

    cdef object as_match(self, WorkingSum work, Step step):
        cdef Form variables = Form.__new__(Form)
        for places, _ in step.data:
            for place in places:
                mark_variables(work.products.at(place).key, variables)
        return Match(tuple(work.named(&variables.variables)))

    cdef Step as_step(self, WorkingSum work, object match):
        return step_at(NONE, NONE, paying_expansions(work))


cdef int expand_all(WorkingSum work, list expansions) except -1:
    for places, change in expansions:
        for place in places:
            work.remove_product(place)
        work.add_table(change)
    return 0


cdef list paying_expansions(WorkingSum work):
    cdef list found = [], group
    cdef bytearray marks = bytearray(work.products.end)
    cdef char *is_waiting = marks
    cdef Form visited = Form.__new__(Form)
    cdef Index place = NONE
    cdef Term *term
    while (place := work.products.after(place)) != NONE:
        term = work.products.at(place)
        is_waiting[place] = polynomials.size_multiplied_out(term.key, term.angle) <= MAX_TERMS_EACH
    for place in range(work.products.end):
        if is_waiting[place]:
            group = connected_group(work, place, is_waiting, visited)
            change = expanded_if_fewer(work, group)
            found += paying_clusters(work, group) if change is None else [(group, change)]
    return found


cdef list connected_group(WorkingSum work, Index start, char *is_waiting, Form visited):
    cdef list group = [start]
    cdef Index i, place
    cdef Key key
    cdef Cursor c
    is_waiting[start] = False
    for place in group:
        key = work.products.at(place).key
        for i in range(key.length):
            if key.items[i] >= 0 and not contains(&visited.variables, key.items[i]):
                insert(&visited.variables, key.items[i])
                c = cursor(&work.at(key.items[i]).products)
                while advance(&c):
                    if is_waiting[c.at]:
                        is_waiting[c.at] = False
                        group.append(c.at)
    return group


cdef inline bint is_clifford(Index degree, Angle angle) noexcept:
    return degree == 0 or angle == 0 or (degree <= 2 and is_multiple(angle, HALF_PI if degree == 1 else PI))


cdef Terms expanded_if_fewer(WorkingSum work, list places):
    cdef Terms change = work.monomials.empty_like()
    cdef Index place, saved = len(places)
    cdef Term term
    cdef Angle old
    for place in places:
        term = work.products.at(place)[0]
        polynomials.add_multiple(change, polynomials.multiplied_out(term.key, term.angle, change), Key(NULL, 0))
    place = NONE
    while (place := change.after(place)) != NONE:
        term = change.at(place)[0]
        old = work.at(term.key.items[0]).angle if term.key.length == 1 else work.monomials.angle_of(term.key)
        saved += is_clifford(term.key.length, work.angles.add(old, term.angle)) - is_clifford(term.key.length, old)
    return change if saved > 0 else None


cdef int mark_variables(Key product, Form marked) except -1:
    cdef Index i
    for i in range(product.length):
        if product.items[i] >= 0:
            insert(&marked.variables, product.items[i])
    return 0


cdef list paying_clusters(WorkingSum work, list group):
    """Among the parities on subsets of a short parity's variables. No two that are found share a variable."""
    cdef list found = [], cluster
    cdef Form taken = Form.__new__(Form)
    cdef Index place
    cdef Key key
    for place in group:
        key = work.products.at(place).key
        if key.length - 1 > MAX_CLUSTER_VARIABLES or polynomials.factor_count(key) > 1 or meets(key, taken):
            continue
        cluster = parities_within(work, key)
        change = expanded_if_fewer(work, cluster) if len(cluster) > 1 else None
        if change is not None:
            found.append((cluster, change))
            mark_variables(key, taken)
    return found


cdef bint meets(Key parity, Form marked) noexcept:
    cdef Index i
    for i in range(parity.length - 1):
        if contains(&marked.variables, parity.items[i]):
            return True
    return False


cdef list parities_within(WorkingSum work, Key parity):
    cdef list places = []
    cdef Index items[MAX_CLUSTER_VARIABLES + 1]
    cdef Index i, subset, length, place
    for subset in range(1 << (parity.length - 1)):
        length = 0
        for i in range(parity.length - 1):
            items[length] = parity.items[i]
            length += subset >> i & 1
        items[length] = polynomials.PLUS_ZERO
        place = work.products.find(Key(&items[0], length + 1)) if length > 1 else NONE
        if place != NONE:
            places.append(place)
    return places


def expand_where_it_pays(WorkingSum work not None):
    expand_all(work, paying_expansions(work))


EXPAND = built_in("expand", Expand, tier=2, whole_sum=True)
