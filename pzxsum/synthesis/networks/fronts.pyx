"""Reworking the T gates of a sequence, one commuting set after another.

The rotations pass through a *front*, in which all commute. One that anticommutes with a newcomer has to leave. Just
before that, the front is a diagonal gate in some basis of Paulis, and each T gate is on a parity of that basis: a
*column*. Any other columns with the same signature (ranks/todd_kernel.pyx) give that gate but for a Clifford one.
"""

cimport cython
from libc.string cimport memcpy

from pzxsum.algebra.packed.angles cimport QUARTER_PI, is_multiple
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, Word, bit, lowest_bit, popcount
from pzxsum.synthesis.networks.sequence cimport ANGLE, BITS, TURNS, RotationSequence, Rows, anticommute, multiply_row

cdef enum:
    MOST_BITS = 56  # Of a column. What does not fit in so many stays as it is.
    EIGHTH_SHIFT = 61


@cython.final
cdef class Basis:
    """Commuting Paulis in reduced echelon form, so that a product of them shows its factors at the pivots."""

    cdef Rows rows
    cdef Index pivots[MOST_BITS]
    cdef Rows scratch

    def __cinit__(self, Index words):
        self.rows, self.scratch = Rows(words), Rows(words)
        self.scratch.append_identity()

    cdef Word column_of(self, const Word *row) noexcept:
        cdef Word column = 0
        cdef Index i
        for i in range(self.rows.count):
            column |= (row[BITS + (self.pivots[i] >> 6)] >> (self.pivots[i] & 63) & 1) << i
        return column

    cdef void multiply(self, Word *row, Word column) noexcept:
        while column:
            multiply_row(row, self.rows.at(lowest_bit(column)), self.rows.words)
            column &= column - 1

    cdef Word *rest_of(self, const Word *row) noexcept:
        """The row with its factors from the basis taken out."""
        cdef Word *rest = <Word *>memcpy(self.scratch.at(0), row, (BITS + 2 * self.rows.words) * sizeof(Word))
        self.multiply(rest, self.column_of(row))
        return rest

    cdef bint spans(self, const Word *row) except -1:
        """It grows to do so, while it has room."""
        cdef Word *rest = self.rest_of(row)
        cdef Index i, pivot, word = 0, length = 2 * self.rows.words
        while word < length and not rest[BITS + word]:
            word += 1
        if word == length or self.rows.count == MOST_BITS:
            return word == length
        pivot = 64 * word + lowest_bit(rest[BITS + word])
        for i in range(self.rows.count):
            if self.rows.at(i)[BITS + word] & bit(pivot):
                multiply_row(self.rows.at(i), rest, self.rows.words)
        i = self.rows.count
        self.rows.append(rest)
        while i and self.pivots[i - 1] > pivot:  # In order, so that one span always gets the same basis.
            memcpy(self.rows.at(i), self.rows.at(i - 1), (BITS + length) * sizeof(Word))
            self.pivots[i] = self.pivots[i - 1]
            i -= 1
        memcpy(self.rows.at(i), rest, (BITS + length) * sizeof(Word))
        self.pivots[i] = pivot
        return True


@cython.final
cdef class Difference:
    """Some T gates less some others, as a polynomial in the bits of a basis."""

    cdef int singles[MOST_BITS]  # Eighths of a turn on each bit.
    cdef Word pairs_low[MOST_BITS]  # The two bits of how many eighths there are on the columns that have both bits.
    cdef Word pairs_high[MOST_BITS]
    cdef Word triples[MOST_BITS][MOST_BITS]  # The same modulo 2, for three bits.

    cdef void add(self, Word column, int eighths) noexcept:
        """For an odd number of eighths."""
        cdef Word others, rest = column
        cdef int a
        while rest:
            a, rest = lowest_bit(rest), rest & (rest - 1)
            self.singles[a] += eighths
            self.pairs_high[a] ^= (self.pairs_low[a] & column) ^ (column if eighths & 2 else 0)
            self.pairs_low[a] ^= column
            others = column
            while others:
                self.triples[a][lowest_bit(others)] ^= column
                others &= others - 1

    cdef bint is_clifford(self) noexcept:
        cdef int a, b
        for a in range(MOST_BITS):
            for b in range(MOST_BITS):
                if self.triples[a][b]:
                    return False
        return True

    cdef void pass_through(self, Word *row, Basis basis) noexcept:
        """Move the Clifford gate D = i^g from before a row to after it, which makes its Pauli D†·P·D.

        P flips some bits v, and g(x + v) = g(x) + g(v) + 2·x·M·v. `pairs_high` is that matrix M.
        """
        cdef Word rest, flips = 0, factors = 0
        cdef int a, quarters = 0
        for a in range(basis.rows.count):
            flips |= <Word>anticommute(row, basis.rows.at(a), basis.rows.words) << a
        rest = flips
        while rest:
            a, rest = lowest_bit(rest), rest & (rest - 1)
            factors ^= self.pairs_high[a]
            quarters += (self.singles[a] >> 1 & 3) + 2 * popcount(self.pairs_high[a] & rest)
        basis.multiply(row, factors)
        row[TURNS] = (row[TURNS] - quarters) & 3


@cython.final
cdef class Sweep:
    cdef RotationSequence result
    cdef Rows front, coming
    cdef Index next_place  # Among those that are coming.
    cdef bint has_grown
    cdef object rework
    cdef Clock clock

    cdef int run(self) except -1:
        cdef Word *row
        cdef Index place
        for place in range(self.coming.count):
            self.next_place, row = place, self.coming.at(place)
            self.make_way(row)
            if is_multiple(row[ANGLE], QUARTER_PI):
                self.front.append(row)
                self.has_grown = True
            else:
                self.result.rotations.append(row)
        self.next_place = self.coming.count
        if self.has_grown:
            self.rework_from(0)
        for place in range(self.front.count):
            self.result.rotations.append(self.front.at(place))
        return 0

    cdef int make_way(self, const Word *newcomer) except -1:
        cdef Index place = 0, words = self.front.words
        self.clock.tick(self.front.count * words)
        while place < self.front.count and not anticommute(self.front.at(place), newcomer, words):
            place += 1
        if place == self.front.count:
            return 0
        if self.has_grown:
            self.rework_from(place)
        cdef Rows staying = Rows(words)
        for place in range(self.front.count):
            if anticommute(self.front.at(place), newcomer, words):
                self.result.rotations.append(self.front.at(place))
            else:
                staying.append(self.front.at(place))
        self.front = staying
        return 0

    cdef int rework_from(self, Index first) except -1:
        """The basis is filled from this place in the front on."""
        cdef Basis basis = Basis(self.front.words)
        cdef Rows chosen = Rows(self.front.words), others = Rows(self.front.words)
        cdef Word *row
        cdef Index i
        for i in range(self.front.count):
            row = self.front.at((first + i) % self.front.count)
            (chosen if basis.spans(row) else others).append(row)
        self.clock.tick(<long long>self.front.count * MOST_BITS * self.front.words)
        self.has_grown = False
        columns = self.rework([basis.column_of(chosen.at(i)) for i in range(chosen.count)], basis.rows.count)
        if columns is not None:
            self.replace(chosen, columns, basis, others)
            self.front = others
        return 0

    cdef int replace(self, Rows old, object columns, Basis basis, Rows target) except -1:
        cdef Difference difference = Difference()
        cdef dict known = {}  # A column that stays keeps its angle, and so needs no correction.
        cdef Word column
        cdef Word *row
        cdef Index i
        cdef int eighths
        for i in range(old.count):
            column, eighths = basis.column_of(old.at(i)), old.at(i)[ANGLE] >> EIGHTH_SHIFT
            known[column] = eighths = 8 - eighths if basis.rest_of(old.at(i))[TURNS] else eighths
            difference.add(column, eighths)
        for column in columns:
            if not column or column >> basis.rows.count:
                raise ValueError(f"{column} is not a parity of {basis.rows.count} bits")
            eighths, row = known.get(column, 1), target.append_identity()
            row[ANGLE] = <Word>eighths << EIGHTH_SHIFT
            basis.multiply(row, column)
            difference.add(column, 8 - eighths)
        if not difference.is_clifford():
            raise ValueError("The new columns have another signature")
        for i in range(self.next_place, self.coming.count):
            difference.pass_through(self.coming.at(i), basis)
        for i in range(self.result.frame.count):
            difference.pass_through(self.result.frame.at(i), basis)
        i = self.coming.count - self.next_place + self.result.frame.count
        return self.clock.tick(<long long>i * basis.rows.count * basis.rows.words)


def swept(RotationSequence sequence not None, rework, Word seed, budget):
    cdef Sweep sweep = Sweep()
    cdef Index words = sequence.rotations.words
    sweep.rework, sweep.clock = rework, Clock(budget, "lowering the T-count")
    sweep.result, sweep.front = sequence.with_rows(Rows(words)), Rows(words)
    sweep.coming = sequence.in_order_of_start(&seed, True, sweep.clock)
    sweep.run()
    return sweep.result
