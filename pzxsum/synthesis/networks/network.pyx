"""Gates for a sequence, by a greedy search for few two-qubit gates.

A gate that is written down changes the Paulis of all that is still to do. Each two-qubit gate takes one wire out of
the lightest rotation that is free to come next, and among such gates is the one that most lightens those to follow.
A rotation on one wire is then a single gate. At the end the frame is brought to the identity, one wire at a time.
"""

cimport cython
from libc.math cimport INFINITY, pow
from libc.stdint cimport int64_t, uint8_t

from pzxsum.algebra.packed.angles cimport HALF_PI, Angle
from pzxsum.circuits.operations cimport CX, CZ, PHASE, Code, H, Operations, X, Z
from pzxsum.machine.chance cimport random_below, random_share
from pzxsum.machine.clock cimport Clock
from pzxsum.machine.words cimport Index, Word
from pzxsum.synthesis.networks.sequence cimport ANGLE, BITS, TURNS, RotationSequence, Rows, anticommute

import numpy as np

cdef enum:
    NONE = -1
    LETTER_X = 1
    LETTER_Z = 2
    LETTER_Y = 3
    LOOKAHEAD = 384
    MOST_PAIRS = 48  # Of wires, that are tried for one gate.
    MOST_RIVALS = 6  # Equally light rotations, that are tried for one gate.


cdef struct Move:  # The gate that applies the letter `on_b` where wire a has the eigenvalue -1 for `on_a`.
    Index a, b
    int on_a, on_b
    double cost


cdef inline int clash(int p, int q) noexcept:
    return p != 0 and q != 0 and p != q


cdef inline int moved(int own, int own_axis, int other, int other_axis) noexcept:
    """What a move leaves of the letter on one of its wires."""
    return own ^ own_axis if clash(other, other_axis) else own


cdef inline int weight_change(int p, int q, int on_a, int on_b) noexcept:
    return (moved(p, on_a, q, on_b) != 0) + (moved(q, on_b, p, on_a) != 0) - (p != 0) - (q != 0)


cdef inline int half_gates(int x_letter, int z_letter, bint is_home) noexcept:
    """A wire's share, doubled, of the gates that bring an X and a Z of the frame onto their home wire."""
    if clash(x_letter, z_letter):
        return 0 if is_home else 3
    if x_letter or z_letter:
        return 1 if is_home else 2
    return 3 if is_home else 0


@cython.final
cdef class Tableau:
    """What is still to do, with a letter for each wire and row. The rows are the rotations, and then the frame."""

    cdef uint8_t[:, ::1] letters
    cdef uint8_t[::1] signs
    cdef Index[::1] weights
    cdef Index first, count  # The rows before the first are done.
    cdef Operations operations

    def __cinit__(self, Index wires, Rows rotations, Rows frame):
        self.count, self.operations = rotations.count + frame.count, Operations()
        self.letters = np.zeros((wires, self.count + 1), np.uint8)
        self.signs, self.weights = np.zeros(self.count + 1, np.uint8), np.zeros(self.count + 1, np.int32)
        cdef const Word *row
        cdef Index place, wire, word, turns
        cdef int letter
        for place in range(self.count):
            row = rotations.at(place) if place < rotations.count else frame.at(place - rotations.count)
            turns = row[TURNS]
            for wire in range(wires):
                word = BITS + (wire >> 6)
                letter = (row[word] >> (wire & 63) & 1) + 2 * (row[word + frame.words] >> (wire & 63) & 1)
                self.letters[wire, place] = letter
                self.weights[place] += letter != 0
                turns -= letter == LETTER_Y
            self.signs[place] = turns >> 1 & 1

    cdef int single(self, Code code, Index wire) except -1:
        """H, X, Z, or S for PHASE."""
        cdef uint8_t *letters = &self.letters[wire, 0]
        cdef uint8_t *signs = &self.signs[0]
        cdef uint8_t x, z
        cdef Index place
        for place in range(self.first, self.count):
            x, z = letters[place] & 1, letters[place] >> 1
            signs[place] ^= z if code == X else x if code == Z else x & z
            letters[place] = z + 2 * x if code == H else x + 2 * (x ^ z) if code == PHASE else letters[place]
        return self.operations.push(code, wire, HALF_PI if code == PHASE else 0)

    cdef int entangle(self, Code code, Index a, Index b) except -1:
        cdef uint8_t *on_a = &self.letters[a, 0]
        cdef uint8_t *on_b = &self.letters[b, 0]
        cdef uint8_t *signs = &self.signs[0]
        cdef Index *weights = &self.weights[0]
        cdef uint8_t p, q
        cdef Index place
        for place in range(self.first, self.count):
            p, q = on_a[place], on_b[place]
            if code == CX:
                signs[place] ^= p & q >> 1 & ~(q ^ p >> 1) & 1
                on_a[place], on_b[place] = p ^ (q & 2), q ^ (p & 1)
            else:
                signs[place] ^= p & q & (p ^ q) >> 1 & 1
                on_a[place], on_b[place] = p ^ 2 * (q & 1), q ^ 2 * (p & 1)
            weights[place] += (on_a[place] != 0) + (on_b[place] != 0) - (p != 0) - (q != 0)
        return self.operations.push(code, a, b)

    cdef int apply(self, Move move) except -1:
        """The move, but for gates on one wire, which change no weight."""
        if move.on_a == LETTER_Y:
            self.single(PHASE, move.a)
        if move.on_b == LETTER_Y:
            self.single(PHASE, move.b)
        if move.on_b == LETTER_Z:
            return self.entangle(CZ if move.on_a == LETTER_Z else CX, move.b, move.a)
        if move.on_a != LETTER_Z:
            self.single(H, move.a)
        return self.entangle(CX, move.a, move.b)

    cdef int turn_to_z(self, Index wire, Index place) except -1:
        if self.letters[wire, place] == LETTER_Y:
            self.single(PHASE, wire)
        return self.single(H, wire) if self.letters[wire, place] == LETTER_X else 0


@cython.final
cdef class Search:
    cdef Tableau tableau
    cdef Rows rotations
    cdef Index wires
    cdef Index[::1] blockers  # For each rotation: the latest one before it that may still be in its way.
    cdef uint8_t[::1] is_done
    cdef Index[::1] support
    cdef Index support_size
    # The rows that count, and what each loses if it gains a wire and gains if it loses one.
    cdef Index[::1] watched
    cdef double[::1] losses, gains
    cdef Index watched_count
    cdef double[::1] prices  # Of a row, by its weight.
    cdef double decay, behind_share, frame_share
    cdef Word random_state
    cdef Clock clock

    def __cinit__(self, RotationSequence sequence, Word seed, budget):
        cdef Index rows = len(sequence) + sequence.frame.count
        budget.require_memory(<double>sequence.wires * rows, "Finding gates for the rotations")
        self.wires, self.random_state = sequence.wires, seed
        self.clock = Clock(budget, "finding gates for the rotations")
        self.rotations = sequence.in_order_of_start(&self.random_state, False, self.clock)
        self.tableau = Tableau(self.wires, self.rotations, sequence.frame)
        self.tableau.operations.angles = sequence.angles
        self.blockers, self.is_done = np.arange(-1, rows, dtype=np.int32), np.zeros(rows + 1, np.uint8)
        self.support, self.watched = np.zeros(self.wires + 1, np.int32), np.zeros(rows + 1, np.int32)
        self.losses, self.gains = np.zeros((2, rows + 1))
        # No one choice of these suits all circuits, so each seed has its own.
        self.decay = 1 - pow(10, -0.7 - 1.8 * random_share(&self.random_state))
        self.behind_share = 0.3 + 0.7 * random_share(&self.random_state)
        self.frame_share = pow(10, -1.5 * random_share(&self.random_state))
        power = 0.25 - 1.5 * random_share(&self.random_state)
        self.prices = np.cumsum(np.r_[0, 1, np.arange(1, self.wires + 1, dtype=float) ** (power - 0.25)])

    cdef inline void watch(self, Index place, double share) noexcept:
        cdef Index weight = self.tableau.weights[place]
        self.watched[self.watched_count] = place
        self.losses[self.watched_count] = share * (self.prices[weight + 1] - self.prices[weight])
        self.gains[self.watched_count] = share * (self.prices[weight] - self.prices[weight - 1])
        self.watched_count += 1

    cdef void watch_frame(self, double share) noexcept:
        cdef Index place
        for place in range(self.rotations.count, self.tableau.count):
            if not self.is_done[place]:
                self.watch(place, share)

    cdef bint is_free(self, Index place) noexcept:
        cdef Index earlier = self.blockers[place]
        while earlier >= self.tableau.first and (
            self.is_done[earlier]
            or not anticommute(self.rotations.at(place), self.rotations.at(earlier), self.rotations.words)
        ):
            earlier -= 1
        self.blockers[place] = earlier
        return earlier < self.tableau.first

    cdef void find_support(self, Index place, Index other) noexcept:
        cdef Index wire
        self.support_size = 0
        for wire in range(self.wires):
            self.support[self.support_size] = wire
            self.support_size += (self.tableau.letters[wire, place] | self.tableau.letters[wire, other]) != 0

    cdef bint helps(self, Move move, Index place, Index home) noexcept:
        """Whether it lightens this rotation; or, with a home, the two rows of the frame that start here."""
        cdef const uint8_t *p = &self.tableau.letters[move.a, place]
        cdef const uint8_t *q = &self.tableau.letters[move.b, place]
        if home == NONE:
            return weight_change(p[0], q[0], move.on_a, move.on_b) < 0
        cdef int after = half_gates(
            moved(p[0], move.on_a, q[0], move.on_b), moved(p[1], move.on_a, q[1], move.on_b), move.a == home
        ) + half_gates(
            moved(q[0], move.on_b, p[0], move.on_a), moved(q[1], move.on_b, p[1], move.on_a), move.b == home
        )
        return after < half_gates(p[0], p[1], move.a == home) + half_gates(q[0], q[1], move.b == home)

    cdef int try_pair(self, Index a, Index b, Index place, Index home, Move *best) except -1:
        cdef const uint8_t *on_a = &self.tableau.letters[a, 0]
        cdef const uint8_t *on_b = &self.tableau.letters[b, 0]
        cdef double[16] losses = [0] * 16, gains = [0] * 16
        cdef Index i, letters
        cdef int axes, change
        cdef Move move
        for i in range(self.watched_count):
            letters = 4 * on_a[self.watched[i]] + on_b[self.watched[i]]
            losses[letters] += self.losses[i]
            gains[letters] += self.gains[i]
        for axes in range(9):
            move = Move(a, b, 1 + axes // 3, 1 + axes % 3, 1e-3 * random_share(&self.random_state))
            if self.helps(move, place, home):
                for letters in range(1, 16):
                    change = weight_change(letters >> 2, letters & 3, move.on_a, move.on_b)
                    move.cost += losses[letters] if change > 0 else -gains[letters] if change < 0 else 0
                if move.cost < best.cost:
                    best[0] = move
        return self.clock.tick(self.watched_count + 200)

    cdef int try_support(self, Index place, Index home, Move *best) except -1:
        cdef Index i, j, tried = 0, size = self.support_size
        if <int64_t>size * (size - 1) <= 2 * MOST_PAIRS:
            for i in range(size):
                for j in range(i):
                    self.try_pair(self.support[i], self.support[j], place, home, best)
            return 0
        while tried < MOST_PAIRS or best.cost == INFINITY:
            i, j = random_below(&self.random_state, size), random_below(&self.random_state, size - 1)
            self.try_pair(self.support[i], self.support[j + (j >= i)], place, home, best)
            tried += 1
        return 0

    cdef int write_rotation(self, Index place) except -1:
        cdef Tableau tableau = self.tableau
        cdef Angle angle = self.rotations.at(place)[ANGLE]
        self.find_support(place, place)
        tableau.turn_to_z(self.support[0], place)
        angle = tableau.operations.angles.negated(angle) if tableau.signs[place] else angle
        self.is_done[place] = True
        return tableau.operations.push(PHASE, self.support[0], angle)

    cdef int step(self) except -1:
        """Write the rotations that are on one wire, and then one move."""
        cdef Tableau tableau = self.tableau
        cdef Index rivals[MOST_RIVALS]
        cdef Index place, rival_count = 0, least = self.wires + 1
        cdef double share = self.behind_share
        self.watched_count = 0
        for place in range(tableau.first, self.rotations.count):
            if self.is_done[place]:
                tableau.first += place == tableau.first
            elif not self.is_free(place):
                self.watch(place, share)
                share *= self.decay
            elif tableau.weights[place] == 1:
                self.write_rotation(place)
            else:
                self.watch(place, 1)
                if tableau.weights[place] < least:
                    least, rival_count = tableau.weights[place], 0
                if tableau.weights[place] == least and rival_count < MOST_RIVALS:
                    rivals[rival_count] = place
                    rival_count += 1
            if self.watched_count == LOOKAHEAD:
                break
        self.watch_frame(self.frame_share * share)
        cdef Move best = Move(0, 0, 0, 0, INFINITY)
        for place in range(rival_count):
            self.find_support(rivals[place], rivals[place])
            self.try_support(rivals[place], NONE, &best)
        self.clock.tick(tableau.count - tableau.first)
        return tableau.apply(best) if rival_count else 0

    cdef int distance_home(self, Index wire) noexcept:
        cdef Index other, place = self.rotations.count + 2 * wire
        cdef const uint8_t *letters
        cdef int total = 0
        for other in range(self.wires):
            letters = &self.tableau.letters[other, place]
            total += half_gates(letters[0], letters[1], other == wire)
        return total

    cdef int bring_home(self, Index wire) except -1:
        cdef Tableau tableau = self.tableau
        cdef Index place = self.rotations.count + 2 * wire
        cdef Move best
        while self.distance_home(wire):
            self.find_support(place, place + 1)
            if not tableau.letters[wire, place] | tableau.letters[wire, place + 1]:
                self.support[self.support_size] = wire
                self.support_size += 1
            self.watched_count, best.cost = 0, INFINITY
            self.watch_frame(1)
            self.try_support(place, wire, &best)
            tableau.apply(best)
        tableau.turn_to_z(wire, place + 1)
        if tableau.letters[wire, place] == LETTER_Y:
            tableau.single(PHASE, wire)
        if tableau.signs[place]:
            tableau.single(Z, wire)
        self.is_done[place] = self.is_done[place + 1] = True
        return tableau.single(X, wire) if tableau.signs[place + 1] else 0

    cdef Operations run(self):
        while self.tableau.first < self.rotations.count:
            self.step()
        left = set(range(self.wires))
        while left:
            self.clock.tick(<int64_t>len(left) * self.wires)
            _, wire = min([(self.distance_home(wire), wire) for wire in left])
            self.bring_home(wire)
            left.remove(wire)
        return self.tableau.operations


def network(RotationSequence sequence not None, Word seed, budget):
    return Search(sequence, seed, budget).run()
