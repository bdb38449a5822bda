"""Bit-sliced enumeration, for phases that are multiples of π/4.

The *inner* variables index one table of planes.pxd, a block, which stays in the first-level cache. The
*outer* ones run in Gray-code order, so each block differs from the last by the terms of one variable.

In Clifford+T circuits only linear terms have odd angles, so a path's phase is odd just where one parity is. Taking
that parity for the top inner variable makes the low plane 0 in one half of a block and 1 in the other, and it need
not be kept. Such blocks are *sorted*.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from pzxsum.evaluation.enumeration.monomials cimport (
    INNER_VARIABLES, are_odd_terms_linear, choose_places, inner_part, monomials_and_products, moved, outer_part,
    put_odd_variable_on_top,
)
from pzxsum.evaluation.enumeration.planes cimport (
    VECTOR_VARIABLES, Bits, Phases, add_product, add_quarters, add_table, aligned, sum_of_phases, sum_of_quarters,
    vectors_for,
)
from pzxsum.machine.words cimport Index, Word, bit, check_index, lowest_bit, popcount

import threading

from pzxsum.machine.builds import use_fastest_build


cdef struct Group:  # The monomials with the same outer variables.
    Word outer
    Word constant  # The phase of the one with no inner variable.
    Phases *table  # The phases of the others, or NULL.


cdef struct Factor:
    Word form
    Word eighths  # The phase of its product if it is the last factor, and else 0.


@cython.final
cdef class Blocks:
    """A `MaskSum` on the variables 1 to n, sorted for enumeration. Its tables are filled when first needed."""

    cdef readonly int outer_variables
    cdef readonly double passes, visits  # For each block: over a table, and of groups.
    cdef readonly size_t memory, monomial_count
    cdef readonly bint is_sorted
    cdef Word odd_parity  # That the top inner variable stands for in sorted blocks, if any.
    cdef int variables
    cdef Index vectors, table_count, group_count, factor_count
    cdef dict grouped  # For the outer variables of each group, its monomials' inner variables and eighths.
    cdef bytearray factor_storage, group_storage, member_storage, table_storage
    cdef object filling  # A lock, since tasks share the tables.
    cdef Factor *factors
    cdef Group *groups
    cdef Index *members  # The groups with outer variable j are members[starts[j] : starts[j + 1]].
    cdef Py_ssize_t starts[64]

    def __cinit__(self, masks):
        cdef int[64] places
        cdef Word monomial, eighths
        self.variables = popcount(masks.variables)
        if masks.variables != (2 << <object>self.variables) - 2 or len(masks.edges) > 64:
            raise ValueError("The variables must be 1 to n, for n up to 63.")
        self.outer_variables = max(0, self.variables - INNER_VARIABLES)
        self.vectors = vectors_for(self.variables - self.outer_variables)
        monomials, products = monomials_and_products(masks)
        choose_places(monomials, self.variables, places)
        self.is_sorted = self.variables >= INNER_VARIABLES and are_odd_terms_linear(monomials, products)
        if self.is_sorted:
            self.odd_parity = put_odd_variable_on_top(monomials, places)
        self.grouped, self.filling = {}, threading.Lock()
        for monomial, eighths in (<dict>monomials).items():
            if eighths:
                monomial = moved(monomial, places)
                (<dict>self.grouped.setdefault(outer_part(monomial), {}))[inner_part(monomial)] = eighths
        self._list_factors(products, places)
        self._count_work(len(products))

    cdef inline Word _substituted(self, Word form) noexcept:
        return form ^ self.odd_parity & ~bit(INNER_VARIABLES) if form & bit(INNER_VARIABLES) else form

    cdef int _list_factors(self, list products, const int *places) except -1:
        self.factor_storage = bytearray(sizeof(Factor) * sum([len(forms) for _, forms in products]))
        self.factors = <Factor *><char *>self.factor_storage
        for eighths, forms in products:
            for form in forms:
                self.factors[self.factor_count].form = self._substituted(moved(form, places))
                self.factor_count += 1
            self.factors[self.factor_count - 1].eighths = eighths
        return 0

    cdef int _count_work(self, Index products) except -1:
        cdef Word outer
        cdef double changes  # How often one of a group's outer variables changes.
        self.passes = products * 2 + self.factor_count / 6.0 + (products > 0)
        for outer, inner in self.grouped.items():
            changes = _changes_per_block(outer)
            self.visits += changes
            self.monomial_count += len(inner)
            if any(inner):
                self.table_count += 1
                self.passes += 2 * changes / bit(popcount(outer))
        self.memory = (self.table_count + 3) * self.vectors * sizeof(Phases) + 100 * self.monomial_count
        return 0

    cdef int _fill_groups(self) except -1:
        cdef Word inner, eighths
        self.table_storage = bytearray(64 + (<size_t>self.table_count + 1) * self.vectors * sizeof(Phases))
        self.group_storage = bytearray(len(self.grouped) * sizeof(Group))
        cdef Phases *scratch = <Phases *>aligned(self.table_storage)
        cdef Phases *table = scratch
        cdef Group *group = <Group *><char *>self.group_storage
        self.groups, self.group_count = group, len(self.grouped)
        for outer, monomials in self.grouped.items():
            group.outer = outer
            for inner, eighths in (<dict>monomials).items():
                if inner == 0:
                    group.constant = eighths
                    continue
                if group.table == NULL:
                    table += self.vectors
                    group.table = table
                self._add_monomial(group.table, inner, eighths, <Bits *>scratch)
            group += 1
        return self._list_members()

    cdef void _add_monomial(self, Phases *table, Word inner, Word eighths, Bits *scratch) noexcept:
        cdef Word[INNER_VARIABLES + 1] forms
        cdef Index count = 0
        while inner:
            forms[count], inner = self._substituted(bit(lowest_bit(inner))), inner & (inner - 1)
            count += 1
        add_product(table, self.vectors, forms, count, eighths, scratch)

    cdef int _list_members(self) except -1:
        cdef Py_ssize_t count = 0
        cdef Index g
        cdef int j
        for g in range(self.group_count):
            count += popcount(self.groups[g].outer)
        self.member_storage = bytearray(count * sizeof(Index))
        self.members, count = <Index *><char *>self.member_storage, 0
        for j in range(self.outer_variables):
            for g in range(self.group_count):
                if self.groups[g].outer >> j & 1:
                    self.members[count] = g
                    count += 1
            self.starts[j + 1] = count
        return 0

    def count(self, Word start, Word stop):
        """The coefficients of ω^0 to ω^7 in the sum over the blocks with these Gray-code ranks."""
        cdef int64_t[8] counts
        if not start < stop <= min(bit(self.outer_variables), start + bit(62 - INNER_VARIABLES)):
            raise ValueError("These are no ranks of blocks, or too many to count in a word.")
        with self.filling:
            if self.member_storage is None:
                self._fill_groups()
        storage = bytearray(64 + 3 * self.vectors * sizeof(Phases) + self.factor_count * sizeof(Word))
        cdef Phases *block = <Phases *>aligned(storage)
        memset(counts, 0, sizeof(counts))
        with nogil:
            self._count(block, start, stop, counts)
        cdef int64_t repeats = 1 << max(0, VECTOR_VARIABLES - self.variables)
        return [counts[k] // repeats for k in range(8)]

    cdef void _count(self, Phases *block, Word start, Word stop, int64_t *counts) noexcept nogil:
        cdef Word rank, outer = start ^ start >> 1, constant = 0
        cdef int64_t[4] parts
        cdef Index g
        cdef int k
        for g in range(self.group_count):
            if self.groups[g].outer & ~outer == 0:
                constant += self.groups[g].constant
                self._add_table(block, self.groups[g].table, False)
        for rank in range(start, stop):
            if rank > start:
                constant += self._toggle(block, outer, lowest_bit(rank))
                outer ^= bit(lowest_bit(rank))
            self._sum(self._with_products(block, outer) if self.factor_count else block, parts)
            for k in range(4):
                counts[(constant + k) & 7] += parts[k]

    cdef inline void _add_table(self, Phases *block, const Phases *table, bint subtracts) noexcept nogil:
        if table != NULL and self.is_sorted:
            add_quarters(block, table, self.vectors, subtracts)
        elif table != NULL:
            add_table(block, table, self.vectors, subtracts)

    cdef inline void _sum(self, const Phases *block, int64_t *parts) noexcept nogil:
        cdef Index even = self.vectors // 2 if self.odd_parity else self.vectors
        if self.is_sorted:
            sum_of_quarters(block, even, &parts[0], &parts[2])
            sum_of_quarters(block + even, self.vectors - even, &parts[1], &parts[3])
        else:
            sum_of_phases(block, self.vectors, parts)

    cdef inline Word _toggle(self, Phases *block, Word outer, int j) noexcept nogil:
        """Change the value of one outer variable. Returns the change in the constant."""
        cdef Word constant = 0, absent = ~(outer | bit(j)), is_active
        cdef bint is_leaving = outer >> j & 1
        cdef Py_ssize_t member
        cdef Group *group
        check_index(j, self.outer_variables)
        for member in range(self.starts[j], self.starts[j + 1]):
            group = &self.groups[self.members[member]]
            is_active = group.outer & absent == 0
            constant += group.constant * is_active
            if group.table != NULL and is_active:
                self._add_table(block, group.table, is_leaving)
        return 0 - constant if is_leaving else constant

    cdef Phases *_with_products(self, Phases *block, Word outer) noexcept nogil:
        """A copy of the block with the products added. It and some scratch lie behind the block."""
        cdef Phases *copy = block + self.vectors
        cdef Word *forms = <Word *>(block + 3 * self.vectors)
        cdef Index f, count = 0
        cdef Word form
        memcpy(copy, block, self.vectors * sizeof(Phases))
        for f in range(self.factor_count):
            form = self.factors[f].form
            forms[count] = inner_part(form) ^ (popcount(outer_part(form) & outer) & 1)
            count += 1
            if self.factors[f].eighths:
                add_product(copy, self.vectors, forms, count, self.factors[f].eighths, <Bits *>(copy + self.vectors))
                count = 0
        return copy


cdef double _changes_per_block(Word outer) noexcept:
    cdef double changes = 0
    while outer:
        changes, outer = changes + 0.5 / bit(lowest_bit(outer)), outer & (outer - 1)
    return changes


use_fastest_build(globals())
