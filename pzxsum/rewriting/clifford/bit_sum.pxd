# Clifford elimination on bit matrices.
#
# The sum is √2^power · ω^eighths · Σ_x i^{turns·x} (-1)^{edges(x)} f(forms(x)) for any f. The forms are affine, and
# stand for wires and for the arguments of non-Clifford terms. A form is a row of words, in which bit 0 is the
# constant and bit x is variable x. So variables count from 1.
#
# To eliminate: `unpin_all`, `pin` every form, then `sum_out` the `first_unpinned` variable until there is none.
# Each function is compiled once for each kind of sum. The loops use AVX2 in a kernel's AVX2 build.

from libc.stdint cimport int64_t

from pzxsum.machine.words cimport Index, Word, bit, check_index, lowest_bit


cdef extern from "pzxsum/rewriting/clifford/bit_rows.h" nogil:
    # Of 64 strips, toggle the chosen ones by the strip `by`.
    void toggle_strips "pzx_toggle_strips" (Word *strips, Word chosen, const Word *by)
    # Of 64 words, toggle those in `left` by one word and those in `right` by another.
    void toggle_rows "pzx_toggle_rows" (Word *rows, Word left, Word by_left, Word right, Word by_right)

cdef extern from *:
    const Word CONSTANT "((uint64_t)1)"  # In a form's first word.

cdef enum:
    STRIP = 4  # Words in one vector.
    NO_VARIABLE = 0


cdef struct Factor:
    int64_t power
    Word eighths  # Only its last three bits count.
    bint is_zero


cdef struct NarrowSum:  # Up to 63 variables. Its fields mean what those of a wide sum do.
    Word edges[64]
    Word low[1]
    Word high[1]
    Word alive[1]
    Word pinned[1]
    Word form[1]
    Word neighbours[1]
    Word *forms
    Index form_count
    Factor factor


cdef struct WideSum:
    Index words  # In a row. A whole number of strips.
    Word *edges  # The first strip of every row, then the second. See `edge_word`.
    Word *low  # The two bits of each variable's quarter turns.
    Word *high
    Word *alive  # The variables that are summed over. The others are in no term and in no form.
    Word *pinned
    Word *form  # Scratch for `pin` and `sum_out`.
    Word *neighbours  # Scratch for `substitute`.
    Word *forms  # The first word of every form, then the second. See `form_word`.
    Index form_count, form_room
    Factor factor


ctypedef fused BitSum:
    NarrowSum
    WideSum


cdef inline Index row_words(Index variables) noexcept nogil:
    return STRIP * (variables // (64 * STRIP) + 1)


cdef inline size_t wide_sum_words(Index variables, Index forms) noexcept nogil:
    """The storage that `lay_out` needs."""
    return <size_t>row_words(variables) * (64 * <size_t>row_words(variables) + 6 + <size_t>forms) + STRIP


cdef inline void lay_out(WideSum *s, Word *zeros, Index variables, Index forms) noexcept nogil:
    """The sum 1, with room for at least so many variables, and with so many forms, all 0."""
    cdef size_t words = row_words(variables)
    s.words, s.form_count, s.form_room = row_words(variables), forms, forms
    s.edges = zeros + (0 - <size_t>zeros // sizeof(Word)) % STRIP
    s.low = s.edges + 64 * words * words
    s.high, s.alive, s.pinned = s.low + words, s.low + 2 * words, s.low + 3 * words
    s.form, s.neighbours, s.forms = s.low + 4 * words, s.low + 5 * words, s.low + 6 * words
    s.factor.power, s.factor.eighths, s.factor.is_zero = 0, 0, False


cdef inline Index words_of(BitSum *s) noexcept nogil:
    if BitSum is NarrowSum:
        return 1
    else:
        return s.words


cdef inline Index home_of(BitSum *s, Index x) noexcept nogil:
    """The word of a row that holds this variable."""
    check_index(x, 64 * words_of(s))
    return 0 if BitSum is NarrowSum else x >> 6


cdef inline Word *edge_word(BitSum *s, size_t x, size_t w) noexcept nogil:
    """Word w of row x of the symmetric matrix. Row 0, column 0 and the diagonal hold rubbish."""
    check_index(x, 64 * words_of(s))
    check_index(w, words_of(s))
    if BitSum is NarrowSum:
        return &s.edges[x]
    else:
        return s.edges + (w // STRIP * 64 * s.words + x) * STRIP + w % STRIP


cdef inline Word *form_word(BitSum *s, size_t r, size_t w) noexcept nogil:
    """Word w of form r."""
    check_index(w, words_of(s))
    if BitSum is NarrowSum:
        return s.forms + r
    else:
        check_index(r, s.form_room + (r == 0))
        return s.forms + w * s.form_room + r


cdef inline void read_form(BitSum *s, Index r, Word *into) noexcept nogil:
    cdef Index w
    for w in range(words_of(s)):
        into[w] = form_word(s, r, w)[0]


cdef inline void read_neighbours(BitSum *s, Index x, Word *into) noexcept nogil:
    cdef Index w
    for w in range(words_of(s)):
        into[w] = edge_word(s, x, w)[0]
    into[0] &= ~CONSTANT
    into[home_of(s, x)] &= ~bit(x)


cdef inline int turns_of(BitSum *s, Index x) noexcept nogil:
    return <int>((s.low[home_of(s, x)] >> (x & 63) & 1) + 2 * (s.high[home_of(s, x)] >> (x & 63) & 1))


cdef inline Index first_variable(BitSum *s, const Word *row, const Word *excluded) noexcept nogil:
    """Or NO_VARIABLE. `excluded` may be NULL."""
    cdef Index w
    cdef Word found
    for w in range(words_of(s)):
        found = row[w] & ~(excluded[w] if excluded != NULL else 0) & ~(CONSTANT if w == 0 else 0)
        if found:
            return 64 * w + lowest_bit(found)
    return NO_VARIABLE


cdef inline void _add_outer(WideSum *s, const Word *rows, const Word *columns) noexcept nogil:
    cdef Index strip, block
    cdef const Word *by
    for strip in range(s.words // STRIP):
        by = columns + STRIP * strip
        if by[0] | by[1] | by[2] | by[3]:
            for block in range(s.words):
                toggle_strips(edge_word(s, 64 * block, STRIP * strip), rows[block], by)


cdef inline void _add_linear_turns(BitSum *s, const Word *form, int turns) noexcept nogil:
    """`add_turns` without the edges."""
    cdef Index w
    cdef Word flip = form[0] & CONSTANT
    cdef Word signed_turns = (<Word>turns ^ (0 - flip)) + flip
    cdef Word one = 0 - (signed_turns & 1), two = 0 - (signed_turns >> 1 & 1)
    s.factor.eighths += 2 * flip * <Word>turns
    for w in range(words_of(s)):
        s.high[w] ^= form[w] & ((s.low[w] & one) ^ two)
        s.low[w] ^= form[w] & one
    s.low[0] &= ~CONSTANT
    s.high[0] &= ~CONSTANT


cdef inline void _add_linear_sign(BitSum *s, const Word *left, const Word *right) noexcept nogil:
    """`add_sign` without the edges."""
    cdef Index w
    cdef Word left_flip = 0 - (left[0] & CONSTANT), right_flip = 0 - (right[0] & CONSTANT)
    s.factor.eighths += 4 & left_flip & right_flip
    for w in range(words_of(s)):
        s.high[w] ^= (left[w] & (right[w] ^ right_flip)) ^ (right[w] & left_flip)
    s.high[0] &= ~CONSTANT


cdef inline void add_turns(BitSum *s, const Word *form, int turns) noexcept nogil:
    """Multiply by i^{turns·[form]}."""
    _add_linear_turns(s, form, turns)
    if turns & 1:
        if BitSum is NarrowSum:
            if form[0] >> 1 & ((form[0] >> 1) - 1):  # One variable has no edges.
                toggle_rows(s.edges, form[0], form[0], 0, 0)
        else:
            _add_outer(s, form, form)


cdef inline void add_sign(BitSum *s, const Word *left, const Word *right) noexcept nogil:
    """Multiply by (-1)^{[left]·[right]}."""
    _add_linear_sign(s, left, right)
    if BitSum is NarrowSum:
        toggle_rows(s.edges, left[0], right[0], right[0], left[0])
    else:
        _add_outer(s, left, right)
        _add_outer(s, right, left)


cdef inline void _substitute_in_phase(BitSum *s, Index y, const Word *change) noexcept nogil:
    """With d the change, i^{t·[y+d]} (-1)^{(y+d)·N} is the old terms times i^{t·[d]} (-1)^{d·(N+t·y)}."""
    cdef Index w
    cdef int turns = turns_of(s, y)
    cdef Word odd = 0 - <Word>(turns & 1)
    cdef Word *linked = s.neighbours
    read_neighbours(s, y, linked)
    linked[home_of(s, y)] |= bit(y) & odd
    _add_linear_sign(s, change, linked)
    _add_linear_turns(s, change, turns)
    if BitSum is NarrowSum:
        toggle_rows(s.edges, linked[0], change[0], change[0], linked[0] ^ (change[0] & odd))
    else:
        _add_outer(s, linked, change)
        for w in range(s.words):
            linked[w] ^= change[w] & odd
        _add_outer(s, change, linked)


cdef inline void _toggle_holders(Word *words, const Word *holders, Index count, Word place, Word by) noexcept nogil:
    cdef Py_ssize_t r
    if by:
        for r in range(count):
            words[r] ^= by & (0 - (holders[r] >> place & 1))


cdef inline void substitute(BitSum *s, Index y, const Word *change) noexcept nogil:
    """Put y + change for y. That is a change of variable if `change` lacks y, and else takes y out of every term."""
    cdef Index w, home = home_of(s, y)
    cdef Word *holders = form_word(s, 0, home)
    _substitute_in_phase(s, y, change)
    for w in range(words_of(s)):
        if w != home:
            _toggle_holders(form_word(s, 0, w), holders, s.form_count, y & 63, change[w])
    _toggle_holders(holders, holders, s.form_count, y & 63, change[home])


cdef inline void _drop(BitSum *s, Index x) noexcept nogil:
    s.alive[home_of(s, x)] &= ~bit(x)
    s.pinned[home_of(s, x)] &= ~bit(x)


cdef inline Index constrain(BitSum *s, const Word *form) noexcept nogil:
    """Keep the paths where the form is 0. Returns the variable that it was solved for, if any.

    The form must be a copy, and not one of `s.forms`.
    """
    cdef Index y = first_variable(s, form, s.pinned) or first_variable(s, form, <Word *>NULL)
    if y == NO_VARIABLE:
        s.factor.is_zero |= <bint>(form[0] & CONSTANT)
    else:
        substitute(s, y, form)
        _drop(s, y)
    return y


cdef inline void unpin_all(BitSum *s) noexcept nogil:
    cdef Index w
    for w in range(words_of(s)):
        s.pinned[w] = 0


cdef inline Index pin(BitSum *s, Index r) noexcept nogil:
    """Change variables so that form r holds only pinned ones.

    If it held others, it becomes one of them, plus its constant. That one is pinned and returned.
    """
    read_form(s, r, s.form)
    cdef Index x = first_variable(s, s.form, s.pinned)
    if x != NO_VARIABLE:
        s.form[home_of(s, x)] ^= bit(x)
        s.form[0] &= ~CONSTANT
        if first_variable(s, s.form, <Word *>NULL) != NO_VARIABLE:
            substitute(s, x, s.form)
        s.pinned[home_of(s, x)] |= bit(x)
    return x


cdef inline Index first_unpinned(BitSum *s) noexcept nogil:
    return first_variable(s, s.alive, s.pinned)


cdef inline bint sum_out(BitSum *s, Index x) noexcept nogil:
    """Sum over an unpinned variable, by ω or HH. No form may hold an unpinned one. Returns whether forms changed."""
    cdef int turns = turns_of(s, x)
    read_neighbours(s, x, s.form)
    _drop(s, x)
    if turns & 1:
        # Its terms are i^{t·[x+N]} i^{-t·[N]}, and the first factor sums to 1 + i^t.
        s.form[home_of(s, x)] |= bit(x)
        add_turns(s, s.form, -turns)
        s.factor.power += 1
        s.factor.eighths += <Word>(2 - turns)
        return False
    # Its terms are (-1)^{x·form}, so they vanish with the form.
    s.form[0] |= <Word>(turns >> 1)
    s.factor.power += 2
    cdef Index y = first_variable(s, s.form, s.pinned)
    if y == NO_VARIABLE:
        return constrain(s, s.form) != NO_VARIABLE
    _substitute_in_phase(s, y, s.form)
    _drop(s, y)
    return False
