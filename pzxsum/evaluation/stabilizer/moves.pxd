# Ways to write a simplified node as two or three simpler ones, and the choice among them.
#
# The choice uses integers only. Tasks on different machines must agree on it, or their parts would not add up.

from libc.stdint cimport uint64_t

from pzxsum.evaluation.stabilizer.nodes cimport (
    Node, Term, append_form, append_term, copy_node, factors_of, is_one_variable, simplify, variable_count,
    variables_in,
)
from pzxsum.machine.words cimport Index, Word, check_index, popcount
from pzxsum.rewriting.clifford.bit_sum cimport CONSTANT, NarrowSum, add_turns, constrain

cdef enum:
    MAX_GATES = 6
    SPARE_FORMS = MAX_GATES + 1  # What a move appends for a while, with one term.
    LONG_PRODUCT = 4


cdef enum MoveKind:
    FIX  # Sets one form to 0 and to 1.
    TERM  # Uses e^{iθ·p} = 1 + (e^{iθ} - 1)·p on a product p, for a multiple of π/2.
    CAT  # Takes 3 to 6 T gates. See identities.py.


cdef struct Move:
    MoveKind kind
    Index target  # The form to fix, or the term.
    int gate_count
    Index gates[MAX_GATES]


cdef struct CatSummand:  # As in identities.py.
    int sqrt2_power, eighths, turns_each, turns_first
    bint must_agree


cdef struct Cats:
    CatSummand of_four[2]
    CatSummand of_six[3]


cdef inline int summand_count(const Move *move) noexcept nogil:
    return 3 if move.kind == CAT and move.gate_count > 4 else 2


cdef inline void _constrain_to_zero(NarrowSum *s, Word form) noexcept nogil:
    constrain(s, &form)


cdef inline Word *_bits_of_even_weight(Node *node, const Move *move) noexcept nogil:
    """Take a plain T gate off each of some bits. They go after the last form, where constraints update them."""
    cdef NarrowSum *s = &node.clifford
    cdef Word total = 0
    cdef int i
    for i in range(move.gate_count):
        total ^= factors_of(node, move.gates[i])[0]
    if move.gate_count & 1:
        append_form(node, total)
        append_term(node, 1, 7)
    cdef Word *bits = s.forms + s.form_count
    for i in range(move.gate_count):
        append_form(node, factors_of(node, move.gates[i])[0])
        node.terms[move.gates[i]].eighths -= 1
    if move.gate_count & 1:
        append_form(node, total)
    elif total:  # ω^y is ω·i^{-z}·ω^z, with z = 1 - y.
        bits[0] ^= CONSTANT
        s.factor.eighths += 1
        add_turns(s, bits, 3)
    return bits


cdef inline void _apply_cat(Node *node, const Move *move, const CatSummand *summand) noexcept nogil:
    cdef NarrowSum *s = &node.clifford
    cdef Word *bits = _bits_of_even_weight(node, move)
    cdef int i, size = move.gate_count + (move.gate_count & 1)
    s.factor.power += summand.sqrt2_power
    s.factor.eighths += summand.eighths
    add_turns(s, bits, summand.turns_first)
    if summand.turns_each:
        for i in range(size):
            add_turns(s, bits + i, summand.turns_each)
    if summand.must_agree:
        for i in range(1, size):
            _constrain_to_zero(s, bits[0] ^ bits[i])
    s.form_count -= size


cdef inline void _apply_term(Node *node, Index t, bint is_on) noexcept nogil:
    cdef Word eighths = node.terms[t].eighths
    cdef Index f
    node.terms[t].eighths = 0
    if is_on:
        node.clifford.factor.power += 2 if eighths == 4 else 1
        node.clifford.factor.eighths += 2 + eighths // 2
        for f in range(node.terms[t].factors):
            _constrain_to_zero(&node.clifford, factors_of(node, t)[f] ^ CONSTANT)


cdef inline void become_summand(Node *node, const Move *move, int which, const Cats *cats) noexcept nogil:
    """The last summand is the one that may keep the most."""
    check_index(which, summand_count(move))
    if move.kind == FIX:
        check_index(move.target, node.clifford.form_count)
        _constrain_to_zero(&node.clifford, node.clifford.forms[move.target] ^ <Word>which)
    elif move.kind == TERM:
        _apply_term(node, move.target, which == 0)
    elif move.gate_count > 4:
        _apply_cat(node, move, &cats.of_six[which])
    else:
        _apply_cat(node, move, &cats.of_four[which])
    simplify(node)


cdef inline bint _five_gates(const Node *node, Move *move) noexcept nogil:
    cdef Index t
    move.kind, move.gate_count = CAT, 0
    for t in range(node.term_count):
        if node.terms[t].factors == 1:
            move.gates[move.gate_count] = t
            move.gate_count += 1
            if move.gate_count == 5:
                return True
    return False


cdef inline int _group_merit(int gates) noexcept nogil:
    """Groups of 4, 6, 5 and 3 pay best, in that order."""
    return 4 if gates == 4 else 3 if gates == 6 else 2 if gates == 5 else 1 if gates == 3 else 0


cdef inline bint _cancelling_gates(const Node *node, Move *move) noexcept nogil:
    """The best group of a T gate on a parity and those on each of its variables."""
    cdef Word singles = 0, best = 0, parity
    cdef Index t
    for t in range(node.term_count):
        if node.terms[t].factors == 1 and is_one_variable(factors_of(node, t)[0]):
            singles |= factors_of(node, t)[0]
    for t in range(node.term_count):
        parity = variables_in(factors_of(node, t)[0])
        if not is_one_variable(parity) and node.terms[t].factors == 1 and parity & ~singles == 0:
            if _group_merit(popcount(parity) + 1) > _group_merit(popcount(best) + 1):
                best = parity
    if best == 0:
        return False
    move.kind, move.gate_count = CAT, 0
    for t in range(node.term_count):
        parity = variables_in(factors_of(node, t)[0])
        if node.terms[t].factors == 1 and (parity == best or (parity & best and is_one_variable(parity))):
            check_index(move.gate_count, MAX_GATES)
            move.gates[move.gate_count] = t
            move.gate_count += 1
    return True


cdef inline Index _commonest_factor(const Node *node) noexcept nogil:
    """Among those of products, or -1 if there is no product."""
    cdef const Word *forms = node.clifford.forms
    cdef Py_ssize_t t, i, j, count, best_count = 0, best = -1
    for t in range(node.term_count):
        if node.terms[t].factors > 1:
            for i in range(node.terms[t].start, node.terms[t].start + node.terms[t].factors):
                count = 0
                for j in range(node.clifford.form_count):
                    count += variables_in(forms[i] ^ forms[j]) == 0
                if count > best_count:
                    best, best_count = i, count
    return <Index>best


cdef inline void quick_move(const Node *node, Move *move) noexcept nogil:
    """A good move, found without trying any. The node must have a term."""
    cdef Index t
    if _cancelling_gates(node, move):
        return
    for t in range(node.term_count):
        if node.terms[t].factors >= LONG_PRODUCT and node.terms[t].eighths & 1 == 0:
            move.kind, move.target = TERM, t
            return
    move.target = _commonest_factor(node)
    if move.target >= 0 or not _five_gates(node, move):
        move.kind, move.target = FIX, max(move.target, 0)


cdef inline uint64_t hardness(const Node *node) noexcept nogil:
    """A guess at the size of a node's tree, on some scale. It is below 2^62."""
    cdef uint64_t twentieths = 0, variables = variable_count(node)  # Of a doubling.
    cdef Index t
    if node.clifford.factor.is_zero:
        return 0
    for t in range(node.term_count):
        twentieths += 7 if node.terms[t].factors == 1 else 16
    twentieths = min(twentieths, 16 * variables) + variables
    cdef uint64_t rest = twentieths % 20
    return (1200 + 40 * rest + rest * rest) // 8 << twentieths // 20


cdef struct Contest:  # Among moves, for the easiest summands.
    const Node *node
    Node *trial
    const Cats *cats
    Move best
    uint64_t least
    Index made  # Summands so far.


cdef inline void _enter(Contest *contest, const Move *move) noexcept nogil:
    cdef uint64_t total = 0
    cdef int which
    for which in reversed(range(summand_count(move))):
        copy_node(contest.node, contest.trial)
        become_summand(contest.trial, move, which, contest.cats)
        total += hardness(contest.trial)
        contest.made += 1
        if total >= contest.least:
            return
    contest.best, contest.least = move[0], total


cdef inline Index best_move(const Node *node, Move *move, Node *trial, const Cats *cats) noexcept nogil:
    """Try moves and keep the one with the easiest summands. Returns how many summands it made."""
    cdef Contest contest
    cdef Index i
    contest.node, contest.trial, contest.cats, contest.least, contest.made = node, trial, cats, ~<uint64_t>0, 0
    quick_move(node, move)
    contest.best = move[0]
    _enter(&contest, move)
    if move.kind != CAT and _five_gates(node, move):
        _enter(&contest, move)
    for i in range(node.clifford.form_count):
        move.kind, move.target = FIX, i
        _enter(&contest, move)
    for i in range(node.term_count):
        if node.terms[i].eighths & 1 == 0:
            move.kind, move.target = TERM, i
            _enter(&contest, move)
    move[0] = contest.best
    return contest.made
