"""Running the steps of a sweep in floating point, on all cores."""

cimport cython
from cpython.pythread cimport (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
    PyThread_start_new_thread,
    PyThread_type_lock,
)
from libc.math cimport fabs, frexp, hypot, ldexp, log2
from libc.stdint cimport int64_t

from pzxsum.evaluation.quads cimport ALIGNMENT, Complex, Lanes, Quad, StopFlag, lanes_all, lanes_largest, lanes_store
from pzxsum.evaluation.sweep.lanes cimport LANE_BITS, lanes_of, load, parity, quad_count, quad_of, scaled, store
from pzxsum.evaluation.sweep.mixing cimport RUN_BITS, RUN_QUADS, Tile, take_step
from pzxsum.evaluation.sweep.passes cimport MAX_DRIFT, TILE_BITS, Pass, plan_pass, runs_at, tile_start
from pzxsum.evaluation.sweep.steps cimport EXCHANGE, FOLD, GROW, MAX_RANK, ROTATE, Step, rank_after, rank_before
from pzxsum.machine.words cimport Word, bit

import numpy as np

from pzxsum.evaluation.sweep.steps import STEP
from pzxsum.machine.builds import use_fastest_build

cdef enum:
    MAX_THREADS = 64
    TILES_PER_THREAD = 4  # Fewer do not pay for starting it.
    HUGE_PAGE = 1 << 21

THREADED_RANK = TILE_BITS + 3


cdef struct Share:  # The tiles that a thread has yet to do.
    Word start, end


cdef struct Shared:  # What the threads of one pass have in common.
    Pass plan
    Quad *vector
    Word capacity  # In quads.
    const Complex *weights
    double scale  # A power of two for the entries, before the steps.
    bint wants_peak
    int threads
    Share[MAX_THREADS] shares  # Guarded by the lock.
    PyThread_type_lock lock
    StopFlag *stop


cdef struct Worker:
    Shared *shared
    int number
    double peak  # The largest part of an entry that it has left.
    PyThread_type_lock running  # Held while a helper's thread runs.


cdef double peak_of(const Quad *quads, Word count) noexcept nogil:
    cdef Lanes real = lanes_all(0), imag = lanes_all(0)
    cdef double[4] peaks
    cdef Word i
    for i in range(count):
        real, imag = lanes_largest(real, quads[i].real), lanes_largest(imag, quads[i].imag)
    lanes_store(&peaks[0], lanes_largest(real, imag))
    return max(peaks[0], peaks[1], peaks[2], peaks[3])


cdef void scale(Quad *quads, Word count, double factor) noexcept nogil:
    cdef Word i
    for i in range(count):
        store(quads + i, scaled(load(quads + i), lanes_all(factor)))


cdef void run_tile(Worker *worker, Word number, Word following) noexcept nogil:
    cdef Shared *shared = worker.shared
    cdef const Pass *plan = &shared.plan
    cdef Tile tile = Tile(shared.vector, shared.capacity, tile_start(plan, number), &plan.offsets[0], 0, 0, 0, 0)
    cdef int rank = rank_before(plan.steps), i
    cdef Word run
    if following < plan.tile_count:
        tile.next_start, tile.to_fetch = tile_start(plan, following), runs_at(plan, rank) * RUN_QUADS
        tile.fetch_rate = tile.to_fetch // plan.batches + 1
    for run in range(runs_at(plan, rank) if shared.scale != 1 else 0):
        scale(tile.vector + (tile.start ^ tile.offsets[run]), quad_count(min(rank, RUN_BITS)), shared.scale)
    for i in range(plan.length):
        take_step(&tile, plan.steps[i], &plan.pairings[i], shared.weights[plan.steps[i].node])
    rank = rank_after(plan.steps + plan.length - 1)
    for run in range(runs_at(plan, rank) if shared.wants_peak else 0):
        worker.peak = max(
            worker.peak, peak_of(tile.vector + (tile.start ^ tile.offsets[run]), quad_count(min(rank, RUN_BITS)))
        )


cdef Word claim_tile(Worker *worker) noexcept nogil:
    """The next of its own tiles, or else the last of another's. `tile_count` if none is left.

    Neighbouring tiles stay with one core, whose prefetcher would otherwise take lines away from the others.
    """
    cdef Shared *shared = worker.shared
    cdef Share *share = &shared.shares[worker.number]
    cdef Word number = shared.plan.tile_count
    cdef int i
    PyThread_acquire_lock(shared.lock, WAIT_LOCK)
    if share.start < share.end:
        number, share.start = share.start, share.start + 1
    else:
        for i in range(shared.threads):
            if shared.shares[i].end - shared.shares[i].start > share.end - share.start:
                share = &shared.shares[i]
        if share.start < share.end:
            number = share.end = share.end - 1
    PyThread_release_lock(shared.lock)
    return number


cdef void run_tiles(Worker *worker) noexcept nogil:
    cdef Word following = claim_tile(worker), number
    while following < worker.shared.plan.tile_count and not worker.shared.stop[0]:
        number, following = following, claim_tile(worker)
        run_tile(worker, number, following)


cdef void help_with_tiles(void *worker) noexcept nogil:
    run_tiles(<Worker *>worker)
    PyThread_release_lock((<Worker *>worker).running)


cdef PyThread_type_lock new_lock() except NULL:
    cdef PyThread_type_lock lock = PyThread_allocate_lock()
    if lock == NULL:
        raise MemoryError
    return lock


cdef object aligned_bytes(Word size):
    """NumPy asks for huge pages from 4 MB on. They spare most page faults, but only where a whole one fits."""
    cdef Word boundary = <int>HUGE_PAGE if size >= HUGE_PAGE // 2 else <int>ALIGNMENT
    cdef Word padded = (size + boundary - 1) // boundary * boundary
    storage = np.empty(padded + boundary, np.uint8)
    cdef unsigned char[::1] view = storage
    cdef Word skipped = (0 - <size_t>&view[0]) & (boundary - 1)
    return storage[skipped : skipped + size]


cdef int checked_width(const Step *steps, Py_ssize_t count, Py_ssize_t nodes) except -1:
    cdef int rank = 0, width = 0
    cdef const Step *step
    cdef Py_ssize_t i
    for i in range(count):
        step = steps + i
        if (
            not (GROW <= step.kind <= FOLD and 0 <= step.node < nodes and 0 <= step.rank <= MAX_RANK)
            or rank_before(step) != rank
            or (step.mask | step.shift) >> step.rank
            or (step.shift != bit(rank) if step.kind == GROW else step.kind != ROTATE and not step.shift)
        ):
            raise ValueError(f"Step {i} does not fit the sweep.")
        rank, width = rank_after(step), max(width, step.rank)
    return width


cdef double norm_of(const Step *step, Complex t) noexcept nogil:
    if step.kind == GROW:
        return hypot(1, hypot(t.real, t.imag))
    if step.kind == FOLD:
        return hypot(1, 1)
    if step.kind == EXCHANGE:
        return hypot(1, 1) * max(1.0, hypot(t.real, t.imag))
    if parity(step.mask & step.shift):  # 1 + t·P for a signed permutation P, whose square is then -1.
        return hypot(1 + fabs(t.imag), t.real)
    return hypot(1 + fabs(t.real), t.imag)


@cython.final
cdef class Sweeper:
    """The memory for a list of steps, which can be run for one set of weights after another."""

    cdef const unsigned char[::1] table
    cdef const Step *steps
    cdef Py_ssize_t count, nodes
    cdef readonly object storage  # The vector, in quads of four real and four imaginary parts.
    cdef readonly int log2_peak  # About the size of the vector's largest entry, after a run.
    cdef Shared shared
    cdef Worker[MAX_THREADS] workers
    cdef int threads

    def __cinit__(self, steps, Py_ssize_t nodes, int threads):
        if steps.dtype != STEP:
            raise ValueError("These are no steps.")
        self.table, self.count, self.nodes = steps.view(np.uint8), len(steps), nodes
        self.steps = <const Step *>&self.table[0] if self.count else NULL
        cdef int width = checked_width(self.steps, self.count, nodes), i
        self.threads = max(1, min(threads, MAX_THREADS, <int64_t>(bit(width) >> TILE_BITS) // TILES_PER_THREAD))
        self.shared.capacity = quad_count(width)
        self.storage = aligned_bytes(self.shared.capacity * sizeof(Quad))
        cdef unsigned char[::1] view = self.storage
        self.shared.vector, self.shared.lock = <Quad *>&view[0], new_lock()
        for i in range(self.threads):
            self.workers[i] = Worker(&self.shared, i, 0, new_lock())

    def __dealloc__(self):
        cdef int i
        if self.shared.lock != NULL:
            PyThread_free_lock(self.shared.lock)
        for i in range(self.threads):
            if self.workers[i].running != NULL:
                PyThread_free_lock(self.workers[i].running)

    cdef void start_helper(self, Worker *worker) noexcept with gil:
        """If the system refuses a thread, the others do its part."""
        PyThread_acquire_lock(worker.running, WAIT_LOCK)
        if <int64_t><long>PyThread_start_new_thread(help_with_tiles, worker) == -1:
            PyThread_release_lock(worker.running)

    cdef double run_pass(self) noexcept nogil:
        """Returns the peak, if that is wanted."""
        cdef Word tiles = self.shared.plan.tile_count
        cdef int threads = max(1, <int>min(<Word>self.threads, tiles // TILES_PER_THREAD)), i
        cdef Worker *own = &self.workers[0]
        own.peak, self.shared.threads = 0, threads
        if not self.shared.plan.outside:
            run_tile(own, 0, 1)
            return own.peak
        for i in range(threads):
            self.shared.shares[i] = Share(tiles * i // threads, tiles * (i + 1) // threads)
        for i in range(1, threads):
            self.workers[i].peak = 0
            self.start_helper(&self.workers[i])
        run_tiles(own)
        for i in range(1, threads):
            PyThread_acquire_lock(self.workers[i].running, WAIT_LOCK)
            PyThread_release_lock(self.workers[i].running)
            own.peak = max(own.peak, self.workers[i].peak)
        return own.peak

    cdef int64_t sweep(self) noexcept nogil:
        """Leaves the vector in the storage, and returns its power of two."""
        cdef Shared *shared = &self.shared
        cdef Py_ssize_t done = 0
        cdef int64_t exponent = 0
        cdef int drift = 0, size = 0
        store(shared.vector, quad_of(lanes_of(1, 0, 0, 0), lanes_all(0)))
        while done < self.count and not shared.stop[0]:
            plan_pass(&shared.plan, self.steps + done, self.count - done, shared.weights)
            done, drift, exponent = done + shared.plan.length, drift + shared.plan.drift, exponent + size
            shared.scale, shared.wants_peak = ldexp(1, -size), drift >= MAX_DRIFT or done == self.count
            frexp(self.run_pass(), &size)
            size, drift = max(size, -1000), 0 if shared.wants_peak else drift
        self.log2_peak = size
        return exponent

    def run(self, const double[:, ::1] weights, int64_t[::1] stop):
        """The first entry and its power of two for each row, which has the real and imaginary part of each t."""
        if weights.shape[1] != 2 * self.nodes or not self.nodes or not stop.shape[0]:
            raise ValueError("A sweep needs a weight for each node, and a flag.")
        values, exponents = np.empty(weights.shape[0], np.complex128), np.empty(weights.shape[0], np.int64)
        cdef double[::1] parts = values.view(np.float64)
        cdef int64_t[::1] powers = exponents
        cdef const double *first = <const double *>self.shared.vector
        cdef Py_ssize_t row
        self.shared.stop = <StopFlag *>&stop[0]
        with nogil:
            for row in range(weights.shape[0]):
                self.shared.weights = <const Complex *>&weights[row, 0]
                powers[row] = self.sweep()
                parts[2 * row], parts[2 * row + 1] = first[0], first[1 << LANE_BITS]
        return values, exponents

    def log2_growth(self, const double[::1] weights):
        """How much the steps can lengthen a vector, and with it an error."""
        if weights.shape[0] != 2 * self.nodes:
            raise ValueError("A sweep needs a weight for each node.")
        cdef double total = 0
        cdef Py_ssize_t i
        for i in range(self.count):
            total += log2(norm_of(self.steps + i, (<const Complex *>&weights[0])[self.steps[i].node]))
        return total


use_fastest_build(globals())
