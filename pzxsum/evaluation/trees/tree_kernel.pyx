"""Finding a contraction tree: a greedy one by eliminating indices, and a better one by annealing."""

cimport cython
from libc.math cimport INFINITY, pow
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from pzxsum.evaluation.quads cimport StopFlag
from pzxsum.machine.words cimport Index, Word, bit, popcount

import numpy as np

from pzxsum.machine.builds import use_fastest_build

cdef enum:
    HOPELESS_DEGREE = 96
    CROWDED = 64  # An index on more tensors is scored again only when its turn comes.
    THRESHOLDS = 256


cdef inline Word next_random(Word *state) noexcept nogil:
    """Only the high bits are good."""
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return state[0]


@cython.final
cdef class Elimination:
    """Again and again, join all tensors of the index whose removal links the fewest other indices anew."""

    cdef Index[::1] holder_starts, holders  # For each index, the leaves that have it.
    cdef Index[::1] parent  # For each node, itself or a node that it has gone into.
    cdef Index[::1] rank, legs
    cdef int64_t[::1] first_leg  # Where a node's indices start in `legs`.
    cdef int64_t[::1] index_seen, node_seen  # Equal to `stamp` for what the current look has met.
    cdef Index[::1] bucket, neighbours  # The tensors and the other indices that the last look found.
    cdef double[::1] score, noise
    cdef Index[::1] winner  # A tournament over the scores, with the least at 1.
    cdef Index[:, ::1] path
    cdef Index count, leaves, nodes, bucket_size, degree
    cdef int64_t stamp, leg_count

    def __cinit__(self, network, output, double spread, Word seed):
        starts, indices, self.count = network.starts, network.flat_indices, network.index_count
        self.leaves = self.nodes = len(starts) - 1
        self.parent = np.arange(2 * self.leaves, dtype=np.int32)
        self.rank, self.first_leg = np.zeros(2 * self.leaves, np.int32), np.zeros(2 * self.leaves, np.int64)
        self.leg_count = len(indices)
        self.legs = np.empty(len(indices) + self.count * <int64_t>HOPELESS_DEGREE, np.int32)
        np.asarray(self.legs)[: len(indices)] = indices
        self.index_seen, self.node_seen = np.zeros(self.count, np.int64), np.zeros(2 * self.leaves, np.int64)
        self.bucket, self.neighbours = np.empty(self.leaves, np.int32), np.empty(self.count, np.int32)
        self.score, self.noise = np.full(self.count + 1, INFINITY), np.empty(self.count)
        self.winner = np.full(2 * self.count + 2, self.count, np.int32)
        self.path = np.empty((self.leaves - 1, 2), np.int32)
        cdef const Index[::1] bounds = starts
        cdef Index i, leg
        for i in range(self.leaves):
            self.first_leg[i], self.rank[i] = bounds[i], bounds[i + 1] - bounds[i]
        for i in range(self.count):
            self.noise[i] = 1 + spread * (next_random(&seed) >> 40) / <double>bit(24)
        for index in output:
            np.asarray(self.noise)[index] = INFINITY
        self.holder_starts = np.bincount(indices, minlength=self.count + 1).cumsum(dtype=np.int32)
        self.holders = np.empty(len(indices), np.int32)
        for i in range(self.leaves):
            for leg in range(bounds[i], bounds[i + 1]):
                self.holder_starts[self.legs[leg]] -= 1
                self.holders[self.holder_starts[self.legs[leg]]] = i

    cdef inline Index root_of(self, Index node) noexcept nogil:
        while self.parent[node] != node:
            self.parent[node] = self.parent[self.parent[node]]
            node = self.parent[node]
        return node

    cdef double look_at(self, Index index) noexcept nogil:
        """Fill `bucket` and `neighbours`, and return the score: about how many pairs are not yet linked."""
        cdef Index i, node, other
        cdef int64_t leg
        cdef double linked = 0
        self.stamp += 1
        self.bucket_size, self.degree, self.index_seen[index] = 0, 0, self.stamp
        for i in range(self.holder_starts[index], self.holder_starts[index + 1]):
            node = self.root_of(self.holders[i])
            if self.node_seen[node] == self.stamp:
                continue
            self.node_seen[node], self.bucket[self.bucket_size] = self.stamp, node
            self.bucket_size += 1
            linked = max(linked, (self.rank[node] - 1.0) * (self.rank[node] - 2.0))
            for leg in range(self.first_leg[node], self.first_leg[node] + self.rank[node]):
                other = self.legs[leg]
                if self.index_seen[other] != self.stamp:
                    self.index_seen[other], self.neighbours[self.degree] = self.stamp, other
                    self.degree += 1
        return (1 + self.degree * (self.degree - 1.0) - linked) * self.noise[index]

    cdef void set_score(self, Index index, double score) noexcept nogil:
        cdef Index place = self.count + index, left, right
        self.score[index], self.winner[place] = score, index
        while place > 1:
            place >>= 1
            left, right = self.winner[2 * place], self.winner[2 * place + 1]
            self.winner[place] = left if self.score[left] <= self.score[right] else right

    cdef Index join_bucket(self) noexcept nogil:
        """With the largest tensor last, so that it is passed over only once."""
        cdef Index i, node, last = self.bucket_size - 1
        for i in range(last):
            if self.rank[self.bucket[i]] > self.rank[self.bucket[last]]:
                self.bucket[i], self.bucket[last] = self.bucket[last], self.bucket[i]
        node = self.bucket[0]
        for i in range(1, self.bucket_size):
            self.path[self.nodes - self.leaves, 0], self.path[self.nodes - self.leaves, 1] = node, self.bucket[i]
            self.parent[node] = self.parent[self.bucket[i]] = self.nodes
            node, self.nodes = self.nodes, self.nodes + 1
        return node

    cdef void eliminate(self, Index index) noexcept nogil:
        """The index that was last looked at."""
        cdef Index node = self.join_bucket(), other
        cdef int64_t leg, first = self.leg_count
        self.first_leg[node], self.rank[node], self.leg_count = first, self.degree, first + self.degree
        for leg in range(self.degree):
            self.legs[first + leg] = self.neighbours[leg]
        self.set_score(index, INFINITY)
        for leg in range(first, self.leg_count):
            other = self.legs[leg]
            if self.holder_starts[other + 1] - self.holder_starts[other] <= CROWDED:
                self.set_score(other, self.look_at(other))

    def run(self, int64_t[::1] flag):
        cdef StopFlag *stop = <StopFlag *>&flag[0]
        cdef Index index, node
        cdef double score
        with nogil:
            for index in range(self.count):
                if self.holder_starts[index] < self.holder_starts[index + 1]:
                    self.set_score(index, self.look_at(index))
            while self.score[self.winner[1]] < INFINITY and not stop[0]:
                index = self.winner[1]
                score = self.look_at(index)
                if score > self.score[index]:
                    self.set_score(index, score)
                elif self.degree > HOPELESS_DEGREE:
                    break
                else:
                    self.eliminate(index)
            self.bucket_size = 0
            for node in range(self.nodes):
                if self.parent[node] == node:
                    self.bucket[self.bucket_size] = node
                    self.bucket_size += 1
            self.join_bucket()
        return np.asarray(self.path)


@cython.final
cdef class Annealer:
    """Rotations, ((a, b), c) → ((a, c), b), each of which changes the indices of one node alone."""

    cdef Index[:, ::1] children, best  # Row i is node `leaves + i`, and the root is last.
    cdef Word[:, ::1] legs  # The indices of each node, as a bit set.
    cdef double[::1] costs  # Of each step.
    cdef const double[::1] operation_price, entry_price
    cdef Index leaves, words
    cdef Word random
    cdef double least

    def __cinit__(self, network, path, sliced, output, operation_price, entry_price, Word seed):
        self.children, self.best, self.leaves = path.copy(), path.copy(), len(path) + 1
        self.operation_price, self.entry_price = operation_price, entry_price
        if min(len(operation_price), len(entry_price)) <= network.index_count or len(network.starts) != len(path) + 2:
            raise ValueError("The prices or the path do not fit the network")
        self.words, self.random, self.least = network.index_count // 64 + 1, seed, INFINITY
        self.legs, self.costs = np.zeros((2 * self.leaves - 1, self.words), np.uint64), np.empty(len(path))
        self.find_legs(network.starts, network.flat_indices, self.as_bits(sliced), self.as_bits(output))

    cdef Word[::1] as_bits(self, indices):
        mask = sum([(<object>1) << int(index) for index in indices])
        return np.frombuffer(mask.to_bytes(8 * self.words, "little"), "<u8").astype(np.uint64)

    cdef int find_legs(
        self, const Index[::1] starts, const Index[::1] indices, Word[::1] sliced, Word[::1] output
    ) except -1:
        """A node has the indices that occur both below it and elsewhere."""
        cdef Word[:, ::1] legs = self.legs
        cdef Index node, i, w, left, right, root = 2 * self.leaves - 2
        cdef Word shared
        for node in range(self.leaves):
            for i in range(starts[node], starts[node + 1]):
                legs[node, indices[i] // 64] |= bit(indices[i]) & ~sliced[indices[i] // 64]
        for node in range(self.leaves, root + 1):
            left, right = self.children[node - self.leaves, 0], self.children[node - self.leaves, 1]
            if not (0 <= left < node and 0 <= right < node):
                raise ValueError("A step comes before its operands")
            for w in range(self.words):
                legs[node, w] = legs[left, w] | legs[right, w]
        for w in range(self.words):
            legs[root, w] &= output[w]
        for node in range(root, self.leaves - 1, -1):
            left, right = self.children[node - self.leaves, 0], self.children[node - self.leaves, 1]
            for w in range(self.words):
                shared = legs[node, w] | legs[left, w] & legs[right, w]
                legs[left, w], legs[right, w] = legs[left, w] & shared, legs[right, w] & shared
            self.costs[node - self.leaves] = self.step_cost(left, right, node)
        return 0

    cdef double step_cost(self, Index left, Index right, Index result) noexcept nogil:
        cdef Index w, involved = 0, written = 0
        for w in range(self.words):
            involved += popcount(self.legs[left, w] | self.legs[right, w])
            written += popcount(self.legs[result, w])
        return self.operation_price[involved] + self.entry_price[written]

    cdef void sweep(self, const double *thresholds) noexcept nogil:
        """Try one rotation at each step. It is taken if old cost ÷ new cost is above a random threshold."""
        cdef Index *children = &self.children[0, 0]
        cdef Index leaves = self.leaves, words = self.words, step, inner, w, side, inner_side
        cdef Index lower_involved, upper_involved, written, kept
        cdef Word *legs = &self.legs[0, 0]
        cdef Word *a
        cdef Word *b
        cdef Word *c
        cdef Word *result
        cdef Word random = self.random, middle
        cdef double lower, upper
        for step in range(leaves - 1):
            next_random(&random)
            side = 2 * step + (random >> 63)
            side ^= children[side] < leaves
            inner = children[side] - leaves
            if inner < 0:
                continue
            inner_side = 2 * inner + (random >> 62 & 1)
            a, b = legs + children[inner_side] * words, legs + children[inner_side ^ 1] * words
            c, result = legs + children[side ^ 1] * words, legs + (leaves + step) * words
            lower_involved = upper_involved = written = kept = 0
            for w in range(words):
                middle = (a[w] | c[w]) & (b[w] | result[w])
                lower_involved += popcount(a[w] | c[w])
                upper_involved += popcount(middle | b[w])
                written += popcount(middle)
                kept += popcount(result[w])
            lower = self.operation_price[lower_involved] + self.entry_price[written]
            upper = self.operation_price[upper_involved] + self.entry_price[kept]
            if self.costs[step] + self.costs[inner] >= (lower + upper) * thresholds[(random >> 50) % THRESHOLDS]:
                children[side ^ 1], children[inner_side ^ 1] = children[inner_side ^ 1], children[side ^ 1]
                self.costs[step], self.costs[inner] = upper, lower
                for w in range(words):
                    legs[(leaves + inner) * words + w] = (a[w] | c[w]) & (b[w] | result[w])
        self.random = random

    cdef void keep_if_best(self) noexcept nogil:
        cdef double total = 0
        cdef Index step
        for step in range(self.leaves - 1):
            total += self.costs[step]
        if total < self.least:
            self.least = total
            memcpy(&self.best[0, 0], &self.children[0, 0], 2 * (self.leaves - 1) * sizeof(Index))

    def run(self, double coldness, int64_t sweeps, int64_t[::1] flag):
        cdef StopFlag *stop = <StopFlag *>&flag[0]
        cdef double[THRESHOLDS] thresholds
        cdef int64_t i
        if self.leaves < 2:
            return
        with nogil:
            for i in range(THRESHOLDS):
                thresholds[i] = pow((i + 0.5) / <double>THRESHOLDS, 1 / coldness)
            self.keep_if_best()
            for i in range(sweeps):
                if stop[0]:
                    break
                self.sweep(thresholds)
                if i % 4 == 3 or i == sweeps - 1:
                    self.keep_if_best()

    def best_path(self):
        cdef Index[:, ::1] path = np.empty_like(self.best)
        cdef Index[::1] slots = np.empty(self.leaves, np.int32), nodes = np.empty(self.leaves, np.int32)
        cdef Index waiting = self.leaves > 1, step = self.leaves - 1, node, side
        # The steps are numbered anew from the root down. A slot is the place in `path` that awaits a new number.
        slots[0], nodes[0] = -1, 2 * self.leaves - 2
        while waiting:
            waiting, step = waiting - 1, step - 1
            node = nodes[waiting]
            if slots[waiting] >= 0:
                path[slots[waiting] // 2, slots[waiting] % 2] = self.leaves + step
            for side in range(2):
                path[step, side] = self.best[node - self.leaves, side]
                if path[step, side] >= self.leaves:
                    slots[waiting], nodes[waiting], waiting = 2 * step + side, path[step, side], waiting + 1
        return np.asarray(path)


use_fastest_build(globals())
