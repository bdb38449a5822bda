# The ranks of all cuts of an order, kept up to date as nodes move.
#
# Each node v gives a row with two columns for each node: a bit for v itself, and one for each neighbour of v. (These
# are the stabilizers of the graph state.) In echelon form, with the columns in the order of the nodes, the rank of
# the cut after j nodes is the number of pivots among them, less j. Moving a node disturbs only the pivots that it
# passes, and the two columns of a node tell what every earlier place would cost it, without any elimination.

from pzxsum.machine.words cimport Index, Word, check_index


cdef struct Echelon:
    Index count, words
    Index *order
    Index *ranks  # Of the cut after so many nodes.
    Word *rows  # The first is zero.
    Index *pivots  # For each column, where in `rows` the row starts that it leads. 0 if there is none.


cdef inline Word has(const Echelon *form, Index row, Index column) noexcept nogil:
    check_index(column, 2 * form.count)
    return form.rows[row + (column >> 6)] >> (column & 63) & 1


cdef inline int kinds_at(const Echelon *form, Index leader, Index node) noexcept nogil:
    """The values that the rows led by one node have in the two columns of another, as a set of bits."""
    cdef const Word *word = form.rows + (node >> 5)
    cdef int shift = 2 * node & 63
    return 1 << (word[form.pivots[2 * leader]] >> shift & 3) | 1 << (word[form.pivots[2 * leader + 1]] >> shift & 3)


cdef inline int dimension(int kinds) noexcept nogil:
    kinds &= 14
    return (kinds != 0) + (kinds & (kinds - 1) != 0)


cdef inline void add_row(Echelon *form, Index target, Index source) noexcept nogil:
    cdef Word *changed = form.rows + target
    cdef const Word *added = form.rows + source
    cdef Index w
    for w in range(form.words):
        changed[w] ^= added[w]


cdef inline Index sink(Echelon *form, Index row, Index start, Index end) noexcept nogil:
    """Clears a row at these places. Returns it, or 0 if it has become the pivot of one of them."""
    cdef Index place, column
    for place in range(start, end):
        for column in range(2 * form.order[place], 2 * form.order[place] + 2):
            if not has(form, row, column):
                continue
            if not form.pivots[column]:
                form.pivots[column] = row
                return 0
            add_row(form, row, form.pivots[column])
    return row


cdef inline void lift(Echelon *form, Index moved, Index start, Index end) noexcept nogil:
    """Clears a column in the rows led from these places. If it has no pivot, it takes the last of them."""
    cdef Index row = form.pivots[moved], place, column
    for place in range(end - 1, start - 1, -1):
        for column in range(2 * form.order[place] + 1, 2 * form.order[place] - 1, -1):
            if not has(form, form.pivots[column], moved):
                continue
            if row:
                add_row(form, form.pivots[column], row)
            else:
                row, form.pivots[column] = form.pivots[column], 0
    form.pivots[moved] = row


cdef inline void count_ranks(Echelon *form, Index start, Index end) noexcept nogil:
    cdef Index place
    cdef const Index *pivots
    for place in range(start, end):
        pivots = form.pivots + 2 * form.order[place]
        form.ranks[place + 1] = form.ranks[place] + (pivots[0] != 0) + (pivots[1] != 0) - 1


cdef inline void move(Echelon *form, Index source, Index target) noexcept nogil:
    check_index(source, form.count)
    check_index(target, form.count)
    cdef Index node = form.order[source], place, column
    if target < source:
        for column in range(2 * node, 2 * node + 2):
            lift(form, column, target, source)
        for place in range(source, target, -1):
            form.order[place] = form.order[place - 1]
    else:
        for column in range(2 * node + 1, 2 * node - 1, -1):
            if form.pivots[column]:
                form.pivots[column] = sink(form, form.pivots[column], source + 1, target + 1)
        for place in range(source, target):
            form.order[place] = form.order[place + 1]
    form.order[target] = node
    count_ranks(form, min(source, target), max(source, target))
