# Simplified nodes that are small enough to sum in one step: by halves if all terms are T gates, else path by path.

from libc.stdint cimport int64_t, uint32_t

from pzxsum.evaluation.enumeration.planes cimport (
    MAX_TABLE_VARIABLES, VECTOR_VARIABLES, Bits, Phases, add_product, both, differing, everywhere_if, extract_bits,
    phases_on, plus, sum_of_phases, sum_of_signs, toggle_signs, vectors_for, where_odd,
)
from pzxsum.evaluation.stabilizer.exact cimport Exact, whole
from pzxsum.evaluation.stabilizer.halves cimport (
    LANE_VARIABLES, MAX_HALVED_GATES, MAX_PARITIES, MIN_HALVED_VARIABLES, PHASE_SHIFT, Halves, TGraph, row_bits,
    sum_by_halves,
)
from pzxsum.evaluation.stabilizer.nodes cimport Node, factors_of, is_one_variable, variable_count, variables_in
from pzxsum.machine.words cimport Index, Word, bit, check_index, lowest_bit
from pzxsum.rewriting.clifford.bit_sum cimport CONSTANT, NarrowSum, turns_of

cdef enum:
    LEAF_VARIABLES = 14  # One more where all values are real.


cdef struct LeafScratch:
    Halves halves
    Phases table[1 << (MAX_TABLE_VARIABLES - VECTOR_VARIABLES)]
    Bits where[1 << (MAX_TABLE_VARIABLES - VECTOR_VARIABLES)]


cdef inline bint _is_halved(const Node *node) noexcept nogil:
    cdef int variables = variable_count(node)
    return (
        node.term_count == node.clifford.form_count
        and variables >= MIN_HALVED_VARIABLES
        and node.term_count <= min(<int>MAX_HALVED_GATES, variables + MAX_PARITIES)
    )


cdef inline bint _is_real(const Node *node) noexcept nogil:
    """Whether every path has the value 1 or -1, but for the node's factor."""
    cdef Word others = node.clifford.low[0]
    cdef Index t
    for t in range(node.term_count):
        others |= node.terms[t].eighths & 3
    return others == 0


cdef inline bint is_leaf(const Node *node) noexcept nogil:
    cdef int variables = variable_count(node)
    return variables <= LEAF_VARIABLES or (variables == LEAF_VARIABLES + 1 and _is_real(node)) or _is_halved(node)


cdef inline int64_t leaf_steps(const Node *node) noexcept nogil:
    """What `leaf_value` takes, in steps of about one operation on a vector."""
    cdef int variables = variable_count(node), parities, bits
    if _is_halved(node):
        parities = node.term_count - variables
        bits = row_bits(variables, parities)
        return 800 + (5 << bits) + ((200 + (2 << (variables - LANE_VARIABLES - bits))) << parities)
    return (<int64_t>vectors_for(variables) + 32) * (node.term_count + 2) * (2 if _is_real(node) else 5)


cdef inline Word _renumbered(const Node *node, Word form) noexcept nogil:
    """With the node's variables numbered 1 to n."""
    return extract_bits(form, node.clifford.alive[0] | CONSTANT)


cdef inline void _read_variables(Node *node, Word *links, Word *eighths) noexcept nogil:
    """Renumbered, with the T gates on single variables. Their constants go to the node's factor."""
    cdef NarrowSum *s = &node.clifford
    cdef Word rest = s.alive[0], form
    cdef Index t, x, place = 0
    while rest:
        x, rest, place = lowest_bit(rest), rest & (rest - 1), place + 1
        links[place], eighths[place] = variables_in(_renumbered(node, s.edges[x] & ~bit(x))), 2 * turns_of(s, x)
    for t in range(node.term_count):
        form = factors_of(node, t)[0]
        if node.terms[t].factors == 1 and is_one_variable(form):
            eighths[lowest_bit(variables_in(_renumbered(node, form)))] += _without_constant(node, t)


cdef inline Word _without_constant(Node *node, Index t) noexcept nogil:
    """The eighths of a T gate on the variables of its form. What the constant adds goes to the node's factor."""
    cdef Word eighths = node.terms[t].eighths, flip = factors_of(node, t)[0] & CONSTANT
    node.clifford.factor.eighths += eighths * flip
    return eighths - 2 * eighths * flip


cdef inline Exact _by_halves(Node *node, Halves *halves, const Word *links, const Word *eighths) noexcept nogil:
    cdef TGraph graph
    cdef int x, first = PHASE_SHIFT - variable_count(node)
    cdef Index t
    graph.variables, graph.parities = variable_count(node), 0
    for x in range(graph.variables):
        graph.links[first + x], graph.eighths[first + x] = <uint32_t>(links[x + 1] >> 1 << first), eighths[x + 1] & 7
    for t in range(node.term_count):
        if not is_one_variable(factors_of(node, t)[0]):
            check_index(graph.parities, MAX_PARITIES)
            graph.parity_masks[graph.parities] = <uint32_t>(_renumbered(node, factors_of(node, t)[0]) >> 1 << first)
            graph.parity_eighths[graph.parities] = _without_constant(node, t) & 7
            graph.parities += 1
    return sum_by_halves(halves, &graph)


cdef inline Phases _first_vector(int variables, const Word *links, const Word *eighths) noexcept nogil:
    cdef Phases phases = phases_on(everywhere_if(0), 0)
    cdef Bits where
    cdef int x
    for x in range(1, min(variables, <int>VECTOR_VARIABLES) + 1):
        where = where_odd(bit(x))
        phases = plus(phases, phases_on(where, eighths[x]))
        phases.high = differing(phases.high, both(where, where_odd(links[x] & (bit(x) - 1))))
    return phases


cdef inline void _double(Phases *table, Index vectors, Word linked, Word eighths, bint is_real) noexcept nogil:
    """The paths on which one more variable is 1 are the earlier ones plus its terms."""
    cdef Phases own = phases_on(everywhere_if(1), eighths)
    cdef Index v
    if is_real:
        for v in range(vectors):
            table[vectors + v].high = differing(table[v].high, own.high)
    else:
        for v in range(vectors):
            table[vectors + v] = plus(table[v], own)
    toggle_signs(table + vectors, vectors, &linked, 1)


cdef inline Exact _by_paths(Node *node, LeafScratch *scratch, const Word *links, const Word *eighths) noexcept nogil:
    cdef int x, variables = variable_count(node)
    cdef Index t, f, vectors = vectors_for(variables)
    cdef bint is_real = _is_real(node)
    cdef Word *forms
    cdef Exact value = whole(0)
    scratch.table[0] = _first_vector(variables, links, eighths)
    for x in range(VECTOR_VARIABLES + 1, variables + 1):
        _double(scratch.table, vectors_for(x - 1), links[x] & (bit(x) - 1), eighths[x], is_real)
    for t in range(node.term_count):
        forms = factors_of(node, t)
        if node.terms[t].factors > 1 or not is_one_variable(forms[0]):
            for f in range(node.terms[t].factors):
                forms[f] = _renumbered(node, forms[f])
            add_product(scratch.table, vectors, forms, node.terms[t].factors, node.terms[t].eighths, scratch.where)
    if is_real:
        value.parts[0] = sum_of_signs(scratch.table, vectors)
    else:
        sum_of_phases(scratch.table, vectors, value.parts)
    value.exponent = min(0, variables - VECTOR_VARIABLES)
    return value


cdef inline Exact leaf_value(Node *node, LeafScratch *scratch) noexcept nogil:
    """What the node's factor is to be multiplied by. It changes that factor, and uses the rest up."""
    cdef Word[PHASE_SHIFT + 1] links, eighths
    if node.term_count == 0:
        return whole(1)
    check_index(variable_count(node), PHASE_SHIFT + 1)
    _read_variables(node, links, eighths)
    if _is_halved(node):
        return _by_halves(node, &scratch.halves, links, eighths)
    return _by_paths(node, scratch, links, eighths)
