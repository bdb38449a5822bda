"""The tree of a stabilizer decomposition: its value, a node's summands, and an estimate of its size.

A node is a leaf, a product of components, or a sum of the summands of some move. Each holds its whole scalar.
"""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from pzxsum.evaluation.enumeration.planes cimport aligned
from pzxsum.evaluation.stabilizer.exact cimport Exact, add_scaled, bit_length, multiply, whole
from pzxsum.evaluation.stabilizer.halves cimport prepare_halves
from pzxsum.evaluation.stabilizer.leaves cimport LeafScratch, is_leaf, leaf_steps, leaf_value
from pzxsum.evaluation.stabilizer.moves cimport (
    SPARE_FORMS, Cats, Move, become_summand, best_move, hardness, quick_move, summand_count,
)
from pzxsum.evaluation.stabilizer.nodes cimport (
    Node, append_form, append_term, component, copy_node, factors_of, keep_only, node_size, point_behind, simplify,
    variable_count, variables_in,
)
from pzxsum.machine.words cimport Index, Word, bit, check_index
from pzxsum.rewriting.clifford.bit_sum cimport NarrowSum, turns_of

from pzxsum.evaluation.enumeration.masks import MaskSum
from pzxsum.evaluation.stabilizer.identities import CAT_SUMMANDS
from pzxsum.machine.builds import use_fastest_build

cdef enum:
    LEVELS = 96  # Of nodes that are held at once, which also bounds the recursion.
    MAX_FORMS = 1 << 24
    FEW_FACTORS = 4
    LOOK_AHEAD_FORMS = 160
    STEPS_BETWEEN_CHECKS = 1 << 25

cdef Cats cats
cats.of_four = [summand._asdict() for summand in CAT_SUMMANDS[4]]
cats.of_six = [summand._asdict() for summand in CAT_SUMMANDS[6]]


cdef struct Work:
    double nodes
    double node_steps, leaf_steps


cdef inline int64_t _node_steps(const Node *node) noexcept nogil:
    """What it takes to make a summand. Merging rotations and counting factors are quadratic."""
    cdef int64_t forms = node.clifford.form_count
    return 400 + 30 * forms + forms * forms // 8


cdef inline bint _is_worth_looking_ahead(const Node *node, int least_variables) noexcept nogil:
    """Among T gates alone the moves differ less."""
    cdef Index forms = node.clifford.form_count
    cdef bint has_few_products = forms < node.term_count + FEW_FACTORS
    return forms <= LOOK_AHEAD_FORMS and variable_count(node) >= least_variables + 10 * has_few_products


cdef int _load(Node *node, masks) except -1:
    cdef NarrowSum *s = &node.clifford
    cdef Word mask, eighths
    cdef Index x
    s.alive[0], s.factor.power = variables_in(masks.variables), masks.sqrt2_power
    for x, mask in enumerate(masks.edges):
        if x > 63 or mask & ~s.alive[0] or (mask and not s.alive[0] >> x & 1):
            raise ValueError("An edge has an end that is no variable.")
        s.edges[x] = mask
    for eighths, forms in masks.terms:
        for mask in <tuple?>forms:
            if variables_in(mask) & ~s.alive[0]:
                raise ValueError("A term holds a bit that is no variable.")
            append_form(node, mask)
        append_term(node, len(forms), eighths)
    return 0


cdef object _as_masks(Node *node):
    cdef NarrowSum *s = &node.clifford
    cdef Index x, t, f
    cdef list edges = [0] * 64, terms = [(s.factor.eighths & 7, ())]
    for x in range(64):
        if s.alive[0] >> x & 1:
            edges[x] = variables_in(s.edges[x]) & ~bit(x)
            terms.append((2 * turns_of(s, x), (bit(x),)))
    for t in range(node.term_count):
        terms.append((node.terms[t].eighths, tuple([factors_of(node, t)[f] for f in range(node.terms[t].factors)])))
    return MaskSum(s.alive[0], edges, terms, s.factor.power)


cdef size_t _storage_size(size_t node_bytes) noexcept:
    return 64 + sizeof(LeafScratch) + (LEVELS + 1) * node_bytes


@cython.final
cdef class Tree:
    """The tree of a `MaskSum`, for one thread. Every few milliseconds it calls `check`, which may raise."""

    cdef object check
    cdef int64_t credit  # The steps left before that.
    cdef int look_ahead  # From so many variables on, a move is chosen by trying them all.
    cdef char *storage
    cdef size_t node_bytes
    cdef LeafScratch *scratch
    cdef Node *root  # Simplified, and never changed. The levels lie behind it.
    cdef uint64_t random_state
    cdef Work estimated, spent
    cdef readonly size_t memory

    def __cinit__(self, masks, check, int look_ahead=64):
        forms = sum([len(factors) for _, factors in masks.terms]) + SPARE_FORMS
        if max(forms, len(masks.terms)) > MAX_FORMS:
            raise ValueError("The sum has too many terms.")
        self.check, self.credit, self.look_ahead = check, STEPS_BETWEEN_CHECKS, min(look_ahead, 64)
        self.node_bytes = node_size(forms, len(masks.terms) + 1)
        self.memory = _storage_size(self.node_bytes)
        self.storage = <char *>PyMem_Malloc(self.memory)
        if self.storage == NULL:
            raise MemoryError
        self.scratch = <LeafScratch *>aligned(self.storage)
        self.root = <Node *>(self.scratch + 1)
        memset(self.root, 0, sizeof(Node))
        self.root.form_room, self.root.term_room = forms, len(masks.terms) + 1
        point_behind(self.root)
        _load(self.root, masks)
        simplify(self.root)

    def __dealloc__(self):
        PyMem_Free(self.storage)

    cdef inline Node *_level(self, int level) noexcept nogil:
        check_index(level, LEVELS)
        return <Node *>(<char *>self.root + (level + 1) * self.node_bytes)

    cdef inline int _tick(self, int64_t steps) except -1 nogil:
        self.credit -= steps
        if self.credit < 0:
            self.credit = STEPS_BETWEEN_CHECKS
            with gil:
                self.check()
        return 0

    cdef Index _choose_move(self, int level, Move *move) except -1 nogil:
        """Returns how many summands it made, in trials or to come. It uses the next level."""
        cdef Node *node = self._level(level)
        cdef Index made = 0
        if _is_worth_looking_ahead(node, self.look_ahead):
            made = best_move(node, move, self._level(level + 1), &cats)
        else:
            quick_move(node, move)
        made += summand_count(move)
        self._tick(made * _node_steps(node))
        return made

    cdef Node *_make_summand(self, int level, const Move *move, int which) noexcept nogil:
        """On the next level."""
        copy_node(self._level(level), self._level(level + 1))
        become_summand(self._level(level + 1), move, which, &cats)
        return self._level(level + 1)

    cdef Word _make_component(self, int level, Word among) noexcept nogil:
        """The first of those among some variables, on the next level. Returns the variables that are left."""
        cdef Word variables = component(self._level(level), among)
        copy_node(self._level(level), self._level(level + 1))
        keep_only(self._level(level + 1), variables)
        return among ^ variables

    def value(self):
        """The coefficients of 1, ω, i and iω and a power of two, or None if words or levels do not suffice."""
        cdef Exact total = whole(0)
        cdef bint fits
        with nogil:
            prepare_halves(&self.scratch.halves)
            copy_node(self.root, self._level(0))
            fits = self._add_value(0, &total)
        return (total.parts, total.exponent) if fits else None

    cdef bint _add_value(self, int level, Exact *total) except -1 nogil:
        """It uses the node up: the last summand takes its place. Returns whether the value fits."""
        cdef Node *node = self._level(level)
        cdef Move move
        cdef int which
        while not node.clifford.factor.is_zero:
            if is_leaf(node):
                return self._add_leaf(node, total)
            if level + 1 == LEVELS:
                return False
            if not _is_connected(node):
                return self._add_product(level, total)
            self._choose_move(level, &move)
            for which in range(summand_count(&move) - 1):
                self._make_summand(level, &move, which)
                if not self._add_value(level + 1, total):
                    return False
            become_summand(node, &move, summand_count(&move) - 1, &cats)
        return True

    cdef bint _add_leaf(self, Node *node, Exact *total) except -1 nogil:
        self._tick(leaf_steps(node))
        cdef Exact value = leaf_value(node, self.scratch)
        return add_scaled(total, &value, &node.clifford.factor)

    cdef bint _add_product(self, int level, Exact *total) except -1 nogil:
        cdef Node *node = self._level(level)
        cdef Exact product = whole(1), value
        cdef Word rest = node.clifford.alive[0]
        while rest and bit_length(&product):
            rest, value = self._make_component(level, rest), whole(0)
            if not (self._add_value(level + 1, &value) and multiply(&product, &value)):
                return False
        return add_scaled(total, &product, &node.clifford.factor)

    def summands(self):
        """The sums that add up to this one, but for those that are zero; None if it is a leaf or zero itself."""
        cdef Move move
        cdef Node *summand
        cdef int which
        if self.root.clifford.factor.is_zero or is_leaf(self.root):
            return None
        copy_node(self.root, self._level(0))
        self._choose_move(0, &move)
        found = []
        for which in range(summand_count(&move)):
            summand = self._make_summand(0, &move, which)
            if not summand.clifford.factor.is_zero:
                found.append(_as_masks(summand))
        return found

    def probe(self, uint64_t seed):
        """The work of `value` as one random path down the tree suggests (Knuth's method), and this call's own."""
        self.random_state = seed * 0x9E3779B97F4A7C15ULL
        self.estimated = self.spent = Work(0, 0, 0)
        with nogil:
            copy_node(self.root, self._level(0))
            self._probe(0, 1)
        return self.estimated, self.spent

    cdef int _probe(self, int level, double weight) except -1 nogil:
        """The node stands for `weight` like it. Components shrink, so there are enough levels."""
        cdef Node *node = self._level(level)
        cdef Word rest
        cdef Move move
        cdef Index made
        while not node.clifford.factor.is_zero:
            if is_leaf(node):
                self.estimated.leaf_steps += weight * leaf_steps(node)
                break
            if not _is_connected(node):
                rest = node.clifford.alive[0]
                while rest:
                    rest = self._make_component(level, rest)
                    _count_nodes(&self.estimated, node, weight)
                    self._probe(level + 1, weight)
                break
            made = self._choose_move(level, &move)
            _count_nodes(&self.estimated, node, weight * made)
            _count_nodes(&self.spent, node, made + 1)
            weight /= self._become_random_summand(level, &move)
        return 0

    cdef double _become_random_summand(self, int level, const Move *move) noexcept nogil:
        """Hard summands are likelier, which makes the estimate steadier. Returns the chance of the one taken."""
        cdef double total = 0, chance = 0, own
        cdef int which, taken = 0
        for which in range(summand_count(move)):
            own = hardness(self._make_summand(level, move, which))
            total += own
            self.random_state = self.random_state * 6364136223846793005ULL + 1442695040888963407ULL
            if (self.random_state >> 40) * total < own * (1 << 24):
                taken, chance = which, own
        become_summand(self._level(level), move, taken, &cats)
        return chance / total if total else 1


cdef inline bint _is_connected(const Node *node) noexcept nogil:
    return component(node, node.clifford.alive[0]) == node.clifford.alive[0]


cdef inline void _count_nodes(Work *work, const Node *node, double count) noexcept nogil:
    work.nodes += count
    work.node_steps += count * _node_steps(node)


use_fastest_build(globals())
