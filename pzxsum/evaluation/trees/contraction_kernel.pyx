"""Walking a contraction tree depth first, either to count its costs or to contract it.

The tensors that wait for a partner are on a stack. Their entries lie at the two ends of one arena, with a result
at the other end from its operands. So the arena has no gaps, and no step touches fresh memory.
"""

cimport cython
from libc.math cimport fabs, frexp, ldexp
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from pzxsum.evaluation.quads cimport ALIGNMENT, Complex, Quad, StopFlag, aligned
from pzxsum.evaluation.trees.products cimport (
    MIN_ROW_BITS, TILE_QUADS, TILE_ROW_BITS, Axis, Offsets, Step, multiply_by_tiles, multiply_directly,
)
from pzxsum.machine.words cimport Index, Word, bit, check_index

import numpy as np

from pzxsum.machine.builds import use_fastest_build

cdef enum:
    JOIN = -1
    ABSENT = -1
    MAX_LEGS = 1000  # The size of a step with more is no float.
    MAX_RANK = 40  # Of a tensor that is really made.
    ALWAYS_RESCALED_RANK = 6
    STEPS_BETWEEN_RESCALING = 12


cdef struct Visit:
    Index node  # A leaf, or JOIN for a step on the top two tensors.
    bint end  # Of the arena, where its entries go.


cdef struct Tensor:
    Axis *legs  # Leg i is bit i of an offset.
    int rank
    int age  # The steps that have gone into it since it was last scaled.
    Complex *entries


cdef inline double size_of(int rank) noexcept nogil:
    return <double>bit(rank) if rank < 63 else ldexp(1, rank)


cdef int rescale(Tensor *tensor) noexcept nogil:
    """Divide by a power of two, so that the largest part is near 1, and return its exponent."""
    cdef double *parts = <double *>tensor.entries
    cdef double largest = 0, factor
    cdef int exponent
    cdef Word i
    for i in range(bit(tensor.rank + 1)):
        largest = max(largest, fabs(parts[i]))
    frexp(largest, &exponent)
    exponent, tensor.age = max(exponent, -1000), 0
    if not -8 < exponent < 8:
        factor = ldexp(1, -exponent)
        for i in range(bit(tensor.rank + 1)):
            parts[i] *= factor
        return exponent
    return 0


@cython.final
cdef class TreeWalk:
    cdef const Index[::1] starts, indices
    cdef Index[::1] uses  # For each index, the tensors that have it, and one more if it is an output.
    cdef Index[::1] slice_bit  # For each index, its bit in a task's number, or ABSENT.
    cdef Index[::1] place  # For each index, where it is in the smaller operand during a step, or ABSENT.
    cdef list room  # Keeps the arrays below alive.
    cdef Visit *visits
    cdef Tensor *stack
    cdef Axis *legs  # Of the tensors on the stack, which never have more than the leaves do.
    cdef Axis *ordered
    cdef Step step
    cdef Index visit_count, height

    def __cinit__(self, network, const Index[:, ::1] path, sliced, output):
        self.starts, self.indices, self.room = network.starts, network.flat_indices, []
        cdef Index leaves = len(self.starts) - 1, leg_count = len(self.indices), i
        if len(path) != leaves - 1 or path.shape[1] != 2:
            raise ValueError("The path does not have one step for each tensor but one")
        uses = np.bincount(self.indices, minlength=network.index_count).astype(np.int32)
        slice_bit = np.full(len(uses), ABSENT, np.int32)
        self.uses, self.place, self.slice_bit = uses, slice_bit.copy(), slice_bit
        for index in output:
            uses[index] += 1
        for i, index in enumerate(sliced):
            slice_bit[index] = i
        self.visit_count = 2 * leaves - 1
        self.visits = <Visit *>self.reserved(self.visit_count * sizeof(Visit))
        self.stack = <Tensor *>self.reserved(leaves * sizeof(Tensor))
        self.legs = <Axis *>self.reserved(leg_count * sizeof(Axis))
        self.ordered = <Axis *>self.reserved(3 * min(leg_count, MAX_LEGS) * sizeof(Axis))
        self.step.kept = self.ordered + min(leg_count, MAX_LEGS)
        self.step.summed = self.step.kept + min(leg_count, MAX_LEGS)
        self.order_visits(path)

    cdef void *reserved(self, size_t size) except NULL:
        cdef unsigned char[::1] array = np.empty(size + 1, np.uint8)
        self.room.append(array)
        return &array[0]

    cdef int order_visits(self, const Index[:, ::1] path) except -1:
        """Children before their parent, and the larger child first, so that few tensors wait."""
        cdef Index leaves = len(path) + 1, node, left, right, position = self.visit_count, waiting = 1
        cdef Index[::1] sizes = np.ones(self.visit_count, np.int32), is_used = np.zeros(self.visit_count, np.int32)
        cdef Visit visit
        for node in range(leaves, self.visit_count):
            left, right = path[node - leaves, 0], path[node - leaves, 1]
            if not (0 <= left < node and 0 <= right < node) or left == right or is_used[left] or is_used[right]:
                raise ValueError("The path does not use each tensor once")
            sizes[node], is_used[left], is_used[right] = sizes[left] + sizes[right], True, True
        # The visits are written from the back, and the nodes that wait for theirs are kept at the front.
        self.visits[0] = Visit(self.visit_count - 1, False)
        while waiting:
            waiting, position = waiting - 1, position - 1
            visit = self.visits[waiting]
            if visit.node >= leaves:
                left, right = path[visit.node - leaves, 0], path[visit.node - leaves, 1]
                if sizes[left] < sizes[right]:
                    left, right = right, left
                self.visits[waiting], self.visits[waiting + 1] = Visit(left, not visit.end), Visit(right, not visit.end)
                waiting, visit.node = waiting + 2, JOIN
            self.visits[position] = visit
        return 0

    cdef Tensor *push_leaf(self, Index leaf) noexcept nogil:
        """Without its sliced indices. The stride of a leg is where it is in the whole leaf."""
        cdef Tensor *tensor = &self.stack[self.height]
        cdef Index i, index, last = self.starts[leaf + 1] - 1
        tensor.legs = (tensor - 1).legs + (tensor - 1).rank if self.height else self.legs
        tensor.rank, tensor.age, self.height = 0, 0, self.height + 1
        for i in range(last + 1 - self.starts[leaf]):
            index = self.indices[last - i]
            if self.slice_bit[index] == ABSENT:
                tensor.legs[tensor.rank] = Axis(index, 1, Offsets(bit(i), 0))
                tensor.rank += 1
        return tensor

    cdef inline void classify(self, Axis axis) noexcept nogil:
        if axis.uses == self.uses[axis.index]:
            self.step.summed[self.step.summed_count] = axis
            self.step.summed_count += 1
        else:
            self.ordered[self.step.kept_count] = axis
            self.step.kept_count += 1

    cdef void plan_step(self, const Tensor *a, const Tensor *b) noexcept nogil:
        """Sort the indices of two tensors into those that are summed and those that are kept."""
        cdef Axis axis
        cdef int i, place, of_a
        self.step.kept_count = self.step.summed_count = 0
        for i in range(b.rank):
            self.place[b.legs[i].index] = i
        for i in range(a.rank):
            axis = Axis(a.legs[i].index, a.legs[i].uses, Offsets(bit(i), 0))
            place, self.place[axis.index] = self.place[axis.index], ABSENT
            if place != ABSENT:
                axis.uses, axis.stride.b = axis.uses + b.legs[place].uses, bit(place)
            self.classify(axis)
        of_a = self.step.kept_count
        for i in range(b.rank):
            if self.place[b.legs[i].index] != ABSENT:
                self.place[b.legs[i].index] = ABSENT
                self.classify(Axis(b.legs[i].index, b.legs[i].uses, Offsets(0, bit(i))))
        lay_out(&self.step, self.ordered, of_a)

    cdef Tensor *join(self, Tensor *a, Tensor *b) noexcept nogil:
        """Replace the top two tensors by the shape of their result. The larger is copied to a, the other to b."""
        cdef Tensor *result = &self.stack[self.height - 2]
        cdef bint is_swapped = result[0].rank < result[1].rank
        check_index(self.height - 2, self.visit_count // 2)
        a[0], b[0] = result[is_swapped], result[not is_swapped]
        if a.rank + b.rank > MAX_LEGS:
            return NULL
        self.plan_step(a, b)
        memcpy(result.legs, self.step.kept, self.step.kept_count * sizeof(Axis))
        result.rank, result.age, self.height = self.step.kept_count, a.age + b.age + 1, self.height - 1
        return result

    def survey(self):
        cdef Index[:, ::1] steps = np.zeros((2, self.visit_count // 2), np.int32)
        cdef double[:, ::1] shares = np.zeros((2, len(self.uses)))
        cdef double held = 0, peak = 0
        cdef Index position, count = 0, i
        cdef Tensor a, b
        cdef Tensor *top = NULL
        self.height = 0
        with nogil:
            for position in range(self.visit_count):
                if self.visits[position].node != JOIN:
                    top = self.push_leaf(self.visits[position].node)
                    held += size_of(top.rank)
                    peak = max(peak, held)
                    continue
                top = self.join(&a, &b)
                if top == NULL:
                    break
                peak = max(peak, held + size_of(top.rank))
                held += size_of(top.rank) - size_of(a.rank) - size_of(b.rank)
                steps[0, count], steps[1, count], count = top.rank, self.step.summed_count, count + 1
                for i in range(top.rank):
                    shares[0, top.legs[i].index] += size_of(top.rank + self.step.summed_count)
                    shares[1, top.legs[i].index] += size_of(top.rank)
                for i in range(self.step.summed_count):
                    shares[0, self.step.summed[i].index] += size_of(top.rank + self.step.summed_count)
        return None if top == NULL else (*np.asarray(steps), *np.asarray(shares), peak)

    cdef void load_leaf(self, Tensor *tensor, Index leaf, const Complex *whole, Word task) noexcept nogil:
        cdef Index i, place, last = self.starts[leaf + 1] - 1
        cdef Word entry, offset
        for i in range(last + 1 - self.starts[leaf]):
            place = self.slice_bit[self.indices[last - i]]
            if place != ABSENT and place < 64 and task & bit(place):
                whole += bit(i)
        for entry in range(bit(tensor.rank)):
            offset = 0
            for i in range(tensor.rank):
                offset += tensor.legs[i].stride.a * (entry >> i & 1)
            tensor.entries[entry] = whole[offset]

    def contract(self, network, Word task, double complex[::1] arena, int64_t[::1] flag):
        cdef const double complex[::1] entries = network.flat_entries
        cdef const int64_t[::1] firsts = network.first_entries
        cdef Quad *tile = aligned(self.reserved(TILE_QUADS * sizeof(Quad) + ALIGNMENT))
        cdef StopFlag *stop = <StopFlag *>&flag[0]
        cdef Arena free = Arena(<Complex *>&arena[0], <Complex *>&arena[0] + len(arena))
        cdef int64_t exponent = 0
        cdef Index position
        cdef Visit visit
        cdef Tensor a, b
        cdef Tensor *top = NULL
        self.height = 0
        with nogil:
            for position in range(self.visit_count):
                visit = self.visits[position]
                top = self.join(&a, &b) if visit.node == JOIN else self.push_leaf(visit.node)
                if top == NULL or stop[0] or not take(&free, top, visit.end):
                    top = NULL
                    break
                if visit.node != JOIN:
                    self.load_leaf(top, visit.node, <const Complex *>&entries[firsts[visit.node]], task)
                    continue
                if self.step.row_count:
                    multiply_by_tiles(&self.step, a.entries, b.entries, top.entries, tile, stop)
                else:
                    multiply_directly(&self.step, a.entries, b.entries, top.entries, stop)
                give_back(&free, bit(a.rank) + bit(b.rank), not visit.end)
                if not stop[0] and (top.rank <= ALWAYS_RESCALED_RANK or top.age >= STEPS_BETWEEN_RESCALING):
                    exponent += rescale(top)
        if stop[0]:
            return [], 0
        if top == NULL:
            raise MemoryError("The tensors do not fit in the arena")
        return [top.legs[position].index for position in reversed(range(top.rank))], exponent


cdef struct Arena:
    Complex *low  # The free entries are those from `low` up to `high`.
    Complex *high


cdef inline bint take(Arena *free, Tensor *tensor, bint end) noexcept nogil:
    if tensor.rank > MAX_RANK or bit(tensor.rank) > <Word>(free.high - free.low):
        return False
    if end:
        tensor.entries = free.high = free.high - bit(tensor.rank)
    else:
        tensor.entries, free.low = free.low, free.low + bit(tensor.rank)
    return True


cdef inline void give_back(Arena *free, Word size, bint end) noexcept nogil:
    if end:
        free.high += size
    else:
        free.low -= size


cdef void lay_out(Step *step, const Axis *axes, int of_a) noexcept nogil:
    """Order the kept axes, the first `of_a` of which are the larger operand's, as products.pxd wants them."""
    cdef int i, rows = 0, row = 0, rest
    for i in range(of_a):
        rows += not axes[i].stride.b
    step.column_count = step.kept_count - of_a
    step.row_count = min(rows, TILE_ROW_BITS) if rows >= MIN_ROW_BITS and step.column_count else 0
    memcpy(step.kept + step.row_count, axes + of_a, step.column_count * sizeof(Axis))
    rest = step.row_count + step.column_count
    for i in range(of_a):
        if row < step.row_count and not axes[i].stride.b:
            step.kept[row], row = axes[i], row + 1
        else:
            step.kept[rest], rest = axes[i], rest + 1


use_fastest_build(globals())
