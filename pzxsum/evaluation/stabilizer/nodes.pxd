# A node of the tree of summands: a closed sum of up to 63 variables over multiples of π/4, and its rewriting.
#
# Once a node is simplified, no term is Clifford, no two T gates are on the same parity, and each variable is by
# itself, or negated, a factor of some term.

from libc.string cimport memcpy

from pzxsum.machine.words cimport Index, Word, bit, check_index, lowest_bit, popcount
from pzxsum.rewriting.clifford.bit_sum cimport (
    CONSTANT, NarrowSum, add_sign, add_turns, first_unpinned, pin, sum_out,
)


cdef struct Term:  # So many eighths of a turn, where its forms are all 1.
    Index start, factors  # Among the forms, which are in the order of the terms.
    Word eighths  # Below 8.


cdef struct Node:  # Its forms and then its terms lie behind it in memory.
    NarrowSum clifford
    Term *terms
    Index term_count
    Index form_room, term_room


cdef inline size_t node_size(Index form_room, Index term_room) noexcept nogil:
    return sizeof(Node) + form_room * sizeof(Word) + term_room * sizeof(Term)


cdef inline void point_behind(Node *node) noexcept nogil:
    node.clifford.forms = <Word *>(node + 1)
    node.terms = <Term *>(node.clifford.forms + node.form_room)


cdef inline void copy_node(const Node *source, Node *target) noexcept nogil:
    memcpy(target, source, sizeof(Node) + source.clifford.form_count * sizeof(Word))
    point_behind(target)
    memcpy(target.terms, source.terms, source.term_count * sizeof(Term))


cdef inline int variable_count(const Node *node) noexcept nogil:
    return popcount(node.clifford.alive[0])


cdef inline Word variables_in(Word form) noexcept nogil:
    return form & ~CONSTANT


cdef inline bint is_one_variable(Word form) noexcept nogil:
    """Or its negation. It is also true of a constant."""
    return variables_in(form) & (variables_in(form) - 1) == 0


cdef inline Word *factors_of(const Node *node, Index term) noexcept nogil:
    check_index(term, node.term_count)
    return <Word *>node.clifford.forms + node.terms[term].start


cdef inline void append_form(Node *node, Word form) noexcept nogil:
    check_index(node.clifford.form_count, node.form_room)
    node.clifford.forms[node.clifford.form_count] = form
    node.clifford.form_count += 1


cdef inline void append_term(Node *node, Index factors, Word eighths) noexcept nogil:
    """On the forms that were appended last."""
    check_index(node.term_count, node.term_room)
    node.terms[node.term_count] = Term(node.clifford.form_count - factors, factors, eighths & 7)
    node.term_count += 1


cdef inline Index _independent_factors(const Word *factors, Index count, Word *kept) noexcept nogil:
    """Copy a product's factors without those that the others imply. Returns how many, or -1 if it is zero."""
    cdef Index i, j, size = 0
    cdef Word factor, earlier
    for i in range(count):
        factor = factors[i]
        for j in range(size):
            earlier = variables_in(kept[j])
            factor ^= (kept[j] ^ CONSTANT) & (0 - <Word>(factor & earlier & (0 - earlier) != 0))
        if factor == 0:
            return -1
        if factor != CONSTANT:
            kept[size] = factor
            size += 1
    return size


cdef inline void _tidy_terms(Node *node) noexcept nogil:
    """Drop the terms that have become constant, and move those that have become Clifford into the matrix."""
    cdef NarrowSum *s = &node.clifford
    cdef Word *forms = s.forms
    cdef Term *terms = node.terms
    cdef Index t, count, form_count = 0, term_count = 0
    cdef Term term
    for t in range(node.term_count):
        term = terms[t]
        if term.factors == 1 and term.eighths & 1 and forms[term.start] > CONSTANT:
            forms[form_count], count = forms[term.start], 1
        else:
            count = _independent_factors(forms + term.start, term.factors, forms + form_count) if term.eighths else -1
            if count == 0:
                s.factor.eighths += term.eighths
            elif count == 1 and term.eighths & 1 == 0:
                add_turns(s, forms + form_count, <int>(term.eighths >> 1))
                continue
            elif count == 2 and term.eighths == 4:
                add_sign(s, forms + form_count, forms + form_count + 1)
                continue
        if count > 0:
            terms[term_count] = Term(form_count, count, term.eighths)
            form_count, term_count = form_count + count, term_count + 1
    s.form_count, node.term_count = form_count, term_count


cdef inline bint _merge_into_earlier(Node *node, Index t) noexcept nogil:
    cdef Word form = factors_of(node, t)[0], eighths = node.terms[t].eighths, difference
    cdef Index earlier
    for earlier in range(t):
        difference = factors_of(node, earlier)[0] ^ form
        if difference <= CONSTANT and node.terms[earlier].factors == 1:
            node.clifford.factor.eighths += eighths * difference
            node.terms[earlier].eighths = (node.terms[earlier].eighths + eighths - 2 * eighths * difference) & 7
            node.terms[t].eighths = 0
            return True
    return False


cdef inline bint _merge_rotations(Node *node) noexcept nogil:
    """Leaves the second of two equal parities with angle 0, and returns whether there were any."""
    cdef Word parity, digest, singles = 0, digests = 0, seen
    cdef bint has_merged = False
    cdef Index t
    for t in range(node.term_count):
        if node.terms[t].factors == 1:
            parity = variables_in(factors_of(node, t)[0])
            if is_one_variable(parity):
                seen, singles = singles & parity, singles | parity
            else:
                digest = bit(parity * 0x9E3779B97F4A7C15ULL >> 58)
                seen, digests = digests & digest, digests | digest
            if seen:
                has_merged |= _merge_into_earlier(node, t)
    return has_merged


cdef inline void _pin_forms(NarrowSum *s) noexcept nogil:
    """Variables that are factors already go first, since they need no change."""
    cdef Word pinned = 0
    cdef const Word *forms = s.forms
    cdef Py_ssize_t r, count = s.form_count
    for r in range(count):
        pinned |= forms[r] & (0 - <Word>is_one_variable(forms[r]))
    s.pinned[0] = variables_in(pinned)
    for r in range(count):
        if variables_in(forms[r]) & ~s.pinned[0]:
            pin(s, <Index>r)


cdef inline void simplify(Node *node) noexcept nogil:
    cdef NarrowSum *s = &node.clifford
    cdef bint has_changed = True
    while has_changed and not s.factor.is_zero:
        _tidy_terms(node)
        if _merge_rotations(node):
            _tidy_terms(node)
        _pin_forms(s)
        has_changed = False
        while first_unpinned(s):
            has_changed |= sum_out(s, first_unpinned(s))


cdef inline Word component(const Node *node, Word among) noexcept nogil:
    """The variables that terms link to the first of `among`, which must be whole components."""
    cdef Word found = among & (0 - among), done = 0, support
    cdef Index t, f
    while found != done:
        while found != done and found != among:
            f = lowest_bit(found & ~done)
            found, done = found | variables_in(node.clifford.edges[f]), done | bit(f)
        if found == among:
            break
        for t in range(node.term_count):
            support = 0
            for f in range(node.terms[t].factors):
                support |= variables_in(factors_of(node, t)[f])
            if support & found:
                found |= support
    return found


cdef inline void keep_only(Node *node, Word variables) noexcept nogil:
    """Cut the sum down to one component, with scalar 1."""
    cdef NarrowSum *s = &node.clifford
    cdef Index t
    s.alive[0], s.pinned[0], s.low[0], s.high[0] = variables, variables, s.low[0] & variables, s.high[0] & variables
    s.factor.power, s.factor.eighths = 0, 0
    for t in range(node.term_count):
        if factors_of(node, t)[0] & variables == 0:
            node.terms[t].eighths = 0
    _tidy_terms(node)
