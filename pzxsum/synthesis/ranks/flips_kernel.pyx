"""Fewer products of three parities with the same sum, by a random walk on the flip graph.

Two products with a factor in common have another form, a *flip*: a·b·c + a·d·e = a·(b + d)·c + a·d·(c + e). Where b
is d, that leaves one product. The walk is that of Kauers and Moosbauer (arXiv:2212.01175). When it has been long
without a gain, it *splits* two products into three, as Arai, Ichikawa and Hukushima do (arXiv:2312.16960).
"""

cimport cython
from libc.stdint cimport int64_t

from pzxsum.machine.chance cimport random_below, random_half
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, Word

import numpy as np

from pzxsum.machine.builds import use_fastest_build

cdef enum:
    MOST_EXTRA = 2  # Products above the fewest so far.


cdef struct Match:  # Two products with the same factor in one slot.
    short slot, first, second


@cython.final
cdef class Walk:
    cdef Word[:, ::1] factors  # By slot and product.
    cdef Index count
    cdef bytearray room
    cdef Match *matches
    cdef Index match_count
    cdef Word random_state
    cdef readonly list best

    def __cinit__(self, list products, Word seed):
        if not 2 <= len(products) <= 4096:
            raise ValueError("A walk needs from 2 to 4,096 products.")
        self.count, self.random_state, self.best = len(products), seed, products
        self.factors = np.array([*products, *[(0, 0, 0)] * (MOST_EXTRA + 1)], np.uint64).T.copy()
        self.room = bytearray(3 * (self.count + MOST_EXTRA + 1) ** 2 // 2 * sizeof(Match))
        self.matches = <Match *><char *>self.room
        self.settle()

    cdef void settle(self) noexcept:
        """Drop the products that are zero, and find all matches anew."""
        cdef Index slot, i, j, kept = 0
        for i in range(self.count):
            if self.factors[0, i] and self.factors[1, i] and self.factors[2, i]:
                for slot in range(3):
                    self.factors[slot, kept] = self.factors[slot, i]
                kept += 1
        self.count, self.match_count = kept, 0
        for slot in range(3):
            for i in range(kept):
                for j in range(i):
                    if self.factors[slot, i] == self.factors[slot, j]:
                        self.matches[self.match_count] = Match(slot, i, j)
                        self.match_count += 1

    cdef inline Index times_in(self, Index slot, Word factor) noexcept:
        cdef const Word *factors = &self.factors[slot, 0]
        cdef Word times = 0
        cdef Index i
        for i in range(self.count):
            times += factors[i] == factor
        return times

    cdef inline void change(self, Index slot, Index product, Word factor) noexcept:
        cdef Index i = 0
        cdef Match match
        while i < self.match_count:
            match = self.matches[i]
            if match.slot == slot and (match.first == product or match.second == product):
                self.match_count -= 1
                self.matches[i] = self.matches[self.match_count]
            else:
                i += 1
        self.factors[slot, product] = 0
        if self.times_in(slot, factor):
            for i in range(self.count):
                if self.factors[slot, i] == factor:
                    self.matches[self.match_count] = Match(slot, product, i)
                    self.match_count += 1
        self.factors[slot, product] = factor

    cdef inline bint flip(self) noexcept:
        """Whether a product has gone."""
        cdef Match match = self.matches[random_below(&self.random_state, self.match_count)]
        cdef Word coins = random_half(&self.random_state) >> 30
        cdef Index p = match.first if coins & 1 else match.second, q = match.first + match.second - p
        cdef Index b = (match.slot + 1 + (coins >> 1)) % 3, c = 3 - match.slot - b
        cdef Word new_b = self.factors[b, p] ^ self.factors[b, q], new_c = self.factors[c, p] ^ self.factors[c, q]
        if new_b and new_c:
            self.change(b, p, new_b)
            self.change(c, q, new_c)
            return False
        self.factors[b, p], self.factors[c, q] = new_b, new_c
        self.settle()
        return True

    cdef void split(self) noexcept:
        """a·b·c + d·e·f = a·(b + e)·c + a·e·(c + f) + (a + d)·e·f."""
        cdef Index p = random_below(&self.random_state, self.count), new = self.count
        cdef Index q = (p + 1 + random_below(&self.random_state, self.count - 1)) % self.count
        cdef Index a = random_below(&self.random_state, 3), b = (a + 1 + random_below(&self.random_state, 2)) % 3
        cdef Index c = 3 - a - b
        self.factors[a, new], self.factors[b, new] = self.factors[a, p], self.factors[b, q]
        self.factors[c, new] = self.factors[c, p] ^ self.factors[c, q]
        self.factors[b, p] ^= self.factors[b, q]
        self.factors[a, q] ^= self.factors[a, p]
        self.count += 1
        self.settle()

    def products(self):
        return list(zip(*np.asarray(self.factors[:, : self.count]).tolist()))

    def run(self, int64_t flips, int64_t patience, budget):
        cdef Clock clock = Clock(budget, "lowering the T-count")
        cdef int64_t waited = 0, work = 0
        cdef Index fewest = len(self.best)
        for _ in range(flips):
            if self.count < 2:
                break
            clock.tick(8 + self.match_count)
            work += 8 + self.match_count + self.count // 4
            waited += 1
            if self.match_count and self.flip():
                if self.count <= fewest:
                    self.best, fewest, waited = self.products(), self.count, 0
            elif waited > patience or not self.match_count:
                waited = 0
                if self.count < fewest + MOST_EXTRA:
                    self.split()
                elif not self.match_count:
                    self.restart()
        return work

    cdef int restart(self) except -1:
        self.count = len(self.best)
        np.asarray(self.factors)[:, : self.count] = np.array(self.best, np.uint64).T
        self.settle()
        return 0


use_fastest_build(globals())
