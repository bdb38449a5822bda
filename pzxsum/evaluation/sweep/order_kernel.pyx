"""Annealing the order of a graph's nodes, so that every cut of it has low rank over F2.

One move prices the places around a node, and draws one of those that cost little more than the best.
"""

cimport cython
from libc.math cimport log, sqrt
from libc.stdint cimport int64_t

from pzxsum.evaluation.sweep.echelon cimport Echelon, count_ranks, dimension, kinds_at, move, sink
from pzxsum.machine.chance cimport random_below, random_share
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, Word, bit, check_index

import numpy as np

from pzxsum.machine.builds import use_fastest_build

cdef enum:
    MAX_NODES = 1 << 14
    # Work is counted in places priced.
    WORK_PER_DRAW = 16
    WORK_PER_PLACE_PASSED = 8
    SMOOTHING_ROUNDS = 6
    SMOOTHING_DEGREE = 16

cdef double MAX_PRICE = 1e290


@cython.final
cdef class Annealer:
    """Moves to the left are priced by the echelon form of the order, and moves to the right by that of its reverse."""

    cdef Echelon[2] forms
    cdef Index count
    cdef Word[:, :, ::1] rows
    cdef Index[:, ::1] orders, cut_ranks, pivots
    cdef double[::1] prices  # Of a cut, by its rank.
    cdef double[::1] changes  # In the total price, by the place that the node would move to.
    cdef Index[::1] choices
    cdef Word random_state

    def __cinit__(self, list neighbours, order, Word seed, budget):
        if not 0 < len(neighbours) <= MAX_NODES or sorted(order) != list(range(len(neighbours))):
            raise ValueError("An order needs each node once, and there must not be too many.")
        self.count, self.random_state = len(neighbours), seed
        cdef Index words = (self.count + 127) // 128 * 4, side
        self.rows = np.zeros((2, self.count + 1, words), np.uint64)
        self.orders = np.array([order, order[::-1]], np.int32)
        self.cut_ranks, self.pivots = np.zeros((2, 2, 2 * self.count), np.int32)
        self.prices, self.changes = np.zeros((2, self.count + 2))
        self.choices = np.zeros(self.count + 1, np.int32)
        self.fill_rows(neighbours)
        for side in range(2):
            self.forms[side] = Echelon(
                self.count,
                words,
                &self.orders[side, 0],
                &self.cut_ranks[side, 0],
                &self.rows[side, 0, 0],
                &self.pivots[side, 0],
            )
            self.eliminate(&self.forms[side], Clock(budget, "planning"))

    cdef int fill_rows(self, list neighbours) except -1:
        cdef Index node, other
        for node in range(self.count):
            self.rows[0, node + 1, node >> 5] = bit(2 * node)
            for other in neighbours[node]:
                if not 0 <= other < self.count:
                    raise ValueError(f"There is no node {other}.")
                self.rows[0, node + 1, other >> 5] ^= bit(2 * other + 1)
        self.rows[1] = self.rows[0]
        return 0

    cdef int eliminate(self, Echelon *form, Clock clock) except -1:
        cdef Index place
        for place in range(self.count):
            sink(form, (form.order[place] + 1) * form.words, 0, self.count)
            clock.tick(self.count * form.words // 4)
        count_ranks(form, 0, self.count)
        return 0

    @property
    def order(self):
        return [self.orders[0, place] for place in range(self.count)]

    @property
    def ranks(self):
        """Of the cut after each number of nodes, from none to all."""
        return [self.cut_ranks[0, place] for place in range(self.count + 1)]

    cdef inline Index price_places(self, int side, Index source, double slack, double *least) noexcept nogil:
        """Fills in `changes` on one side of a node until they can only be too high. Returns for how many places."""
        cdef const Echelon *form = &self.forms[side]
        cdef Index place = self.count - 1 - source if side else source, node = form.order[place], priced = 0
        cdef const double *prices = &self.prices[0]
        cdef double *changes = &self.changes[source]
        cdef int kinds = kinds_at(form, node, node), seen
        cdef double change = 0, lowest = least[0]
        while place > 0:
            place -= 1
            kinds |= kinds_at(form, form.order[place], node)
            seen = dimension(kinds)
            check_index(form.ranks[place] - 1 + seen, self.count + 2)
            change += prices[form.ranks[place] - 1 + seen] - prices[form.ranks[place + 1]]
            if seen == 2 and change > lowest + slack:
                break
            priced += 1
            changes[priced if side else -priced], lowest = change, min(lowest, change)
        least[0] = lowest
        return priced

    cdef inline int64_t try_move(self, Index source, double slack, double *total) noexcept nogil:
        """Returns the work done."""
        cdef double least = 0
        cdef Index first = source - self.price_places(0, source, slack, &least)
        cdef Index last = source + self.price_places(1, source, slack, &least)
        cdef Index found = 0, place
        self.changes[source] = 0
        for place in range(first, last + 1):
            self.choices[found] = place
            found += self.changes[place] <= least + slack
        place = self.choices[random_below(&self.random_state, found)] if found else source
        if place != source:
            move(&self.forms[0], source, place)
            move(&self.forms[1], self.count - 1 - source, self.count - 1 - place)
            total[0] += self.changes[place]
        cdef int64_t passed = place - source if place > source else source - place
        return WORK_PER_DRAW + last - first + passed * (WORK_PER_PLACE_PASSED + self.forms[0].words // 4)

    def total(self, double base):
        """The sum of base^rank over the cuts."""
        cdef double total = 0
        cdef Index i
        self.prices[0] = 1
        for i in range(self.count + 1):
            self.prices[i + 1] = min(base * self.prices[i], MAX_PRICE)
        for i in range(self.count):
            total += self.prices[self.cut_ranks[0, i + 1]]
        return total

    def anneal(self, int64_t work, double base, double temperature):
        """Lowers the sum of base^rank over the cuts. The temperature is in units of the mean price of a cut."""
        cdef double total = self.total(base), slack
        with nogil:
            while work > 0:
                slack = -log(random_share(&self.random_state)) * temperature * total / self.count
                work -= self.try_move(random_below(&self.random_state, self.count), slack, &total)


@cython.final
cdef class Walk:
    """A random walk on a graph. An edge weighs less the more edges its ends have, since a clique has a low rank."""

    cdef Index count
    cdef int64_t[::1] starts
    cdef Index[::1] targets
    cdef double[::1] shares, totals, shared  # A node's factor in its edges' weights, their sum, and room to work.

    def __cinit__(self, list neighbours):
        cdef Index node, other
        cdef int64_t edge = 0
        cdef list row
        self.count = len(neighbours)
        self.starts = np.zeros(self.count + 1, np.int64)
        self.targets = np.empty(sum(map(len, neighbours)) + 1, np.int32)
        self.shares, self.totals, self.shared = np.zeros((3, self.count))
        for node in range(self.count):
            row = neighbours[node]
            self.shares[node] = 1.0 / max(len(row), 1)
            for other in row:
                if not 0 <= other < self.count:
                    raise ValueError(f"There is no node {other}.")
                self.targets[edge] = other
                edge += 1
            self.starts[node + 1] = edge
        for node in range(self.count):
            self.totals[node] = max(self.around(node, &self.shares[0]), 1e-300)

    cdef inline double around(self, Index node, const double *values) noexcept nogil:
        cdef double total = 0
        cdef int64_t edge
        for edge in range(self.starts[node], self.starts[node + 1]):
            total += values[self.targets[edge]]
        return total

    cdef void average(self, const double *values, double *means) noexcept nogil:
        cdef Index node
        for node in range(self.count):
            self.shared[node] = self.shares[node] * values[node]
        for node in range(self.count):
            means[node] = self.around(node, &self.shared[0]) / self.totals[node]

    cdef double dot(self, const double *a, const double *b) noexcept nogil:
        cdef double total = 1e-300
        cdef Index node
        for node in range(self.count):
            total += self.shares[node] * self.totals[node] * a[node] * b[node]
        return total

    cdef void smooth(self, double[:, ::1] rows) noexcept nogil:
        """Damps what the walk evens out faster than it does the first row, by a Chebyshev polynomial. The last is 1."""
        cdef double *values = &rows[0, 0]
        cdef double *earlier = &rows[1, 0]
        cdef double *means = &rows[2, 0]
        cdef double *ones = &rows[3, 0]
        cdef double mean = self.dot(values, ones) / self.dot(ones, ones), size = sqrt(self.dot(values, values))
        cdef Index node, degree
        for node in range(self.count):
            values[node] = (values[node] - mean) / size
        self.average(values, means)
        cdef double limit = max(0.0, self.dot(values, means) / self.dot(values, values)), mapped
        for degree in range(SMOOTHING_DEGREE):
            if degree:
                self.average(values, means)
            for node in range(self.count):
                mapped = (2 * means[node] + (1 - limit) * values[node]) / (1 + limit)
                values[node], earlier[node] = 2 * mapped - earlier[node] if degree else mapped, values[node]


def spectral_order(list neighbours, budget):
    """The nodes along the direction in which the graph is longest: by its Fiedler vector, roughly."""
    cdef Walk walk = Walk(neighbours)
    cdef Clock clock = Clock(budget, "planning")
    rows = np.ones((4, walk.count))
    cdef double[:, ::1] view = rows
    cdef Index node
    for node in range(walk.count):  # Any start will do that has no symmetry.
        view[0, node] = node * 0.6180339887498949 % 1
    for _ in range(SMOOTHING_ROUNDS if walk.count else 0):
        walk.smooth(view)
        clock.tick(SMOOTHING_DEGREE * walk.targets.shape[0])
    return sorted(range(walk.count), key=rows[0].tolist().__getitem__)


use_fastest_build(globals())
