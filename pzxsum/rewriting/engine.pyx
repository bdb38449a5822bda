# cython: boundscheck=True
"""The loop that applies rules. After a step it looks again only at the variables that the step touched.

The rules of the lowest tier look at each touched variable in turn. Every other tier is a *stage*, which gets
the variables that the tiers below have passed over, and takes one step before those have their turn again.
"""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.stdint cimport int64_t

from pzxsum.algebra.packed.phase cimport Variable
from pzxsum.algebra.packed.sets cimport Worklist
from pzxsum.algebra.packed.terms cimport NONE
from pzxsum.machine.memory cimport grown
from pzxsum.machine.words cimport Index, check_index
from pzxsum.rewriting.rules.compiled cimport CompiledRule, Step, compiled
from pzxsum.rewriting.working cimport WorkingSum

import random

cdef enum:
    WORK_PER_LOOK = 8
    NOT_QUEUED = -1


cdef struct Entry:
    double rank
    Index x


cdef inline bint precedes(Entry a, Entry b) noexcept:
    return a.rank < b.rank or (a.rank == b.rank and a.x < b.x)


@cython.final
cdef class Queue:
    """Variables by their rank, lowest first."""

    cdef Entry *heap  # An entry is stale unless its rank is the one in `ranks`.
    cdef Index length, capacity
    cdef double *ranks
    cdef Index rank_count

    def __dealloc__(self):
        PyMem_Free(self.heap)
        PyMem_Free(self.ranks)

    cdef int push(self, Index x, double rank) except -1:
        cdef Index place, known = self.rank_count
        if x >= known:
            self.ranks = <double *>grown(self.ranks, &self.rank_count, <int64_t>x + 64, sizeof(double))
            for place in range(known, self.rank_count):
                self.ranks[place] = NOT_QUEUED
        if self.ranks[x] == rank:
            return 0
        if self.length == self.capacity:
            self.heap = <Entry *>grown(self.heap, &self.capacity, <int64_t>self.length + 64, sizeof(Entry))
        place, self.length, self.ranks[x] = self.length, self.length + 1, rank
        while place and precedes(Entry(rank, x), self.heap[(place - 1) // 2]):
            self.heap[place] = self.heap[(place - 1) // 2]
            place = (place - 1) // 2
        self.heap[place] = Entry(rank, x)
        return 0

    cdef Entry take_first(self) noexcept:
        check_index(0, self.length)
        self.length -= 1
        cdef Entry first = self.heap[0], moved = self.heap[self.length]
        cdef int64_t child, place = 0
        while (child := 2 * place + 1) < self.length:
            child += child + 1 < self.length and precedes(self.heap[child + 1], self.heap[child])
            if not precedes(self.heap[child], moved):
                break
            self.heap[place] = self.heap[child]
            place = child
        self.heap[place] = moved
        return first

    cdef Index pop(self) noexcept:
        cdef Entry entry
        while self.length:
            entry = self.take_first()
            if self.ranks[entry.x] == entry.rank:
                self.ranks[entry.x] = NOT_QUEUED
                return entry.x
        return NONE


cdef class Tier:
    cdef WorkingSum work
    cdef list rules  # Pairs of a `CompiledRule` and the `Rule` that it runs.
    cdef object watcher
    cdef Worklist arrivals
    cdef Worklist passed  # The next stage's arrivals, or None.

    def __cinit__(self, WorkingSum work, list rules, watcher):
        self.work, self.watcher, self.arrivals = work, watcher, Worklist()
        self.rules = [(compiled(rule), rule) for rule in rules]

    cdef bint steps_at(self, Index x) except -1:
        """Take the step of the first rule that applies here, if any does."""
        cdef WorkingSum work = self.work
        cdef list rules = self.rules if work.rng is None else work.rng.sample(self.rules, len(self.rules))
        cdef CompiledRule rule
        cdef Step step
        cdef tuple pair
        work.clock.tick(WORK_PER_LOOK if work.rng is None else 64 * WORK_PER_LOOK)
        for pair in rules:
            rule = <CompiledRule>pair[0]
            step = rule.find(work, x)
            if step is not None:
                match = None if self.watcher is None else rule.as_match(work, step)
                work.dirty.push(x)
                rule.take(work, step)
                if self.watcher is not None:
                    work.clock.tick(64 * WORK_PER_LOOK)
                    self.watcher(pair[1], match)
                return True
        return False

    cdef inline int pass_on(self, Index x) except -1:
        return 0 if self.passed is None else self.passed.push(x)

    cdef bint steps(self) except -1:
        """Whether it took a step."""
        raise NotImplementedError

    cdef bint wake(self) noexcept:
        """Called when no tier has a step to take. Returns whether this one may have after all."""
        return False


@cython.final
cdef class LowestTier(Tier):
    cdef bint steps(self) except -1:
        """Take all that there are, and return False."""
        cdef WorkingSum work = self.work
        cdef Index i, x
        while work.dirty.length and not work.is_zero:
            self.next_batch()
            for i in range(self.arrivals.length):
                x = self.arrivals.items[i]
                if work.at(x).is_summed and not work.is_zero and not self.steps_at(x):
                    self.pass_on(x)
        return False

    cdef int next_batch(self) except -1:
        """The touched variables in order; in a seeded run, some of them in any order."""
        cdef WorkingSum work = self.work
        cdef Index i
        self.arrivals.clear()
        self.arrivals, work.dirty = work.dirty, self.arrivals
        self.arrivals.sort()
        if work.rng is not None:
            batch = [self.arrivals.items[i] for i in range(self.arrivals.length)]
            work.rng.shuffle(batch)
            kept = work.rng.randint(1, len(batch))
            self.arrivals.clear()
            for i in range(len(batch)):
                (self.arrivals if i < kept else work.dirty).push(batch[i])
        return 0


@cython.final
cdef class Stage(Tier):
    """Looks first at the variables with few terms, or else at random."""

    cdef Queue queue

    def __cinit__(self):
        self.queue = Queue()

    cdef int sort_in_arrivals(self) except -1:
        cdef Index i, x
        cdef Variable *v
        for i in range(self.arrivals.length):
            x = self.arrivals.items[i]
            v = self.work.at(x)
            if v.is_summed and self.work.rng is None:
                self.queue.push(x, <double>v.neighbours.size + v.monomials.size + v.products.size)
            elif v.is_summed:
                self.queue.push(x, self.work.rng.random())
        self.work.clock.tick(4 * <int64_t>self.arrivals.length)
        self.arrivals.clear()
        return 0

    cdef bint steps(self) except -1:
        cdef Index x
        self.sort_in_arrivals()
        while (x := self.queue.pop()) != NONE:
            if self.work.at(x).is_summed:
                if self.steps_at(x):
                    return True
                self.pass_on(x)
        return False


@cython.final
cdef class WholeSumStage(Tier):
    """A look costs as much as the sum is large, so after a vain one it sleeps until all else is done."""

    cdef bint is_asleep, has_changes

    cdef bint steps(self) except -1:
        cdef Index i, x = 0
        for i in range(self.arrivals.length):
            self.pass_on(self.arrivals.items[i])
        self.has_changes |= self.arrivals.length > 0
        self.arrivals.clear()
        if self.is_asleep or not (self.has_changes and self.work.variable_count):
            return False
        while not self.work.at(x).is_summed:
            x += 1
        self.work.clock.tick(self.work.slot_count)
        self.has_changes = self.steps_at(x)
        self.is_asleep = not self.has_changes
        return self.has_changes

    cdef bint wake(self) noexcept:
        self.is_asleep = False
        return self.has_changes and self.work.variable_count > 0


cdef list tiers_for(WorkingSum work, object rules, object watcher):
    cdef dict groups = {}
    for rule in rules:
        groups.setdefault((rule.tier, rule.whole_sum), []).append(rule)
    kinds = sorted(groups)
    cdef list tiers = [LowestTier(work, groups[kinds.pop(0)] if kinds and not kinds[0][1] else [], watcher)]
    cdef Tier below, stage
    for kind in kinds:
        below, stage = tiers[len(tiers) - 1], (WholeSumStage if kind[1] else Stage)(work, groups[kind], watcher)
        below.passed = stage.arrivals
        tiers.append(stage)
    return tiers


cdef bint makes_progress(WorkingSum work, list tiers) except -1:
    cdef Tier tier
    cdef bint has_woken = False
    for tier in tiers:
        if tier.steps() or work.is_zero:
            return not work.is_zero
    for tier in tiers:
        has_woken |= tier.wake()
    return has_woken


def rewrite(WorkingSum work not None, rules, seed=None, watcher=None):
    if work.is_zero:
        return work
    work.audit()
    work.clock.look()
    work.rng = None if seed is None else random.Random(seed)
    tiers = tiers_for(work, rules, watcher)
    while makes_progress(work, tiers):
        pass
    return work
