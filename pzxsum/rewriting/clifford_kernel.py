"""Clifford elimination on bit matrices.

The sum is `√2^power · ω^eighths · Σ_x i^{turns·x} (-1)^{edges(x)} f(forms(x))` for any f. The forms are
affine, and stand for wires and for the arguments of non-Clifford terms. Every direction of x that no form
sees is summed out.

Matrices are stored by word: `table[w, r]` is word w of row r, so that an update of many rows is one
vector loop. The diagonal of `edges` holds rubbish, which readers mask.
"""

from typing import NamedTuple

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import kernel, lowest_bit, routine

EIGHTHS, POWER, IS_ZERO = range(3)
LOW, HIGH, ALIVE, PINNED, LEFT, RIGHT, SPARE = range(7)
H, X, TURN, CX, CZ, PROJECT, FRESH = range(7)


class BitSum(NamedTuple):
    edges: Words
    forms: Words
    flips: Words  # The constant of each form.
    sets: Words  # Two bits of quarter turns, the live and the pinned variables, and three scratch rows.
    scalar: Words


@routine
def _add_outer(edges: Words, rows: Words, columns: Words) -> None:
    for block in range(len(rows)):
        chosen = rows[block]
        if chosen:
            for w in range(len(columns)):
                word = columns[w]
                if word:
                    part = edges[w, 64 * block : 64 * block + 64]
                    for i in range(64):
                        part[i] ^= word & -((chosen >> i) & 1)


@routine
def _add_turns(s: BitSum, form: Words, flip: int, turns: int) -> None:
    """Multiply by i^{turns·[form + flip]}."""
    if flip:
        s.scalar[EIGHTHS] += 2 * turns
        turns = -turns
    for w in range(len(form)):
        low = form[w] & -(turns & 1)
        s.sets[HIGH, w] ^= (s.sets[LOW, w] & low) ^ (form[w] & -((turns >> 1) & 1))
        s.sets[LOW, w] ^= low
    if turns & 1:
        _add_outer(s.edges, form, form)


@routine
def _add_sign(s: BitSum, left: Words, left_flip: int, right: Words, right_flip: int) -> None:
    """Multiply by (-1)^{[left + flip]·[right + flip]}."""
    s.scalar[EIGHTHS] += 4 * (left_flip & right_flip)
    for w in range(len(left)):
        s.sets[HIGH, w] ^= (left[w] & right[w]) ^ (left[w] & -right_flip) ^ (right[w] & -left_flip)
    _add_outer(s.edges, left, right)
    _add_outer(s.edges, right, left)


@routine
def _detach(s: BitSum, x: int, neighbours: Words) -> int:
    """Remove the terms with x. Gives its neighbours, and returns its quarter turns."""
    home, bit = x >> 6, 1 << (x & 63)
    for w in range(len(neighbours)):
        neighbours[w] = s.edges[w, x]
        s.edges[w, x] = 0
    neighbours[home] &= ~bit
    for block in range(len(neighbours)):
        if neighbours[block]:
            part = s.edges[home, 64 * block : 64 * block + 64]
            for i in range(64):
                part[i] &= ~bit
    turns = ((s.sets[LOW, home] & bit) != 0) + 2 * ((s.sets[HIGH, home] & bit) != 0)
    s.sets[LOW, home] &= ~bit
    s.sets[HIGH, home] &= ~bit
    return int(turns)


@routine
def _substitute(s: BitSum, y: int, form: Words, flip: int, in_forms: bool) -> None:
    """Put form + flip for y. The form may hold y."""
    neighbours = s.sets[SPARE]
    turns = _detach(s, y, neighbours)
    _add_turns(s, form, flip, turns)
    _add_sign(s, form, flip, neighbours, flip & 0)
    if in_forms:
        home, shift = y >> 6, y & 63
        holders = s.forms[home]
        if flip:
            for r in range(len(holders)):
                s.flips[r] ^= (holders[r] >> shift) & 1
        for w in range(len(form)):
            word = form[w]
            if word and w != home:
                row = s.forms[w]
                for r in range(len(holders)):
                    row[r] ^= word & -((holders[r] >> shift) & 1)
        word = form[home] ^ (1 << shift)
        for r in range(len(holders)):
            holders[r] ^= word & -((holders[r] >> shift) & 1)


@routine
def _first(members: Words, excluded: Words) -> int:
    for w in range(len(members)):
        if members[w] & ~excluded[w]:
            return 64 * w + lowest_bit(members[w] & ~excluded[w])
    return -1


@routine
def _constrain(s: BitSum, form: Words, flip: int, all_in_forms: bool) -> None:
    """Keep only the paths where form + flip is 0. The form is used up."""
    y = _first(form, s.sets[PINNED])
    in_forms = all_in_forms or y < 0
    for w in range(len(form)):
        if y < 0 and form[w]:
            y = 64 * w + lowest_bit(form[w])
    if y < 0:
        s.scalar[IS_ZERO] |= flip
        return
    form[y >> 6] ^= 1 << (y & 63)
    _substitute(s, y, form, flip, in_forms)
    s.sets[ALIVE, y >> 6] ^= 1 << (y & 63)


@routine
def _read_form(s: BitSum, r: int, into: Words) -> None:
    for w in range(len(into)):
        into[w] = s.forms[w, r]


@kernel
def pin(s: BitSum, start: int, stop: int, rank: Words) -> None:
    """Change variables so that these forms hold only pinned ones. `rank[x]` becomes the form that is x."""
    form = s.sets[LEFT]
    for r in range(start, stop):
        _read_form(s, r, form)
        x = _first(form, s.sets[PINNED])
        if x >= 0:
            others = 0
            for w in range(len(form)):
                others |= form[w] ^ ((w == x >> 6) << (x & 63))
            if others:
                _substitute(s, x, form, others & 0, others != 0)
            s.sets[PINNED, x >> 6] |= 1 << (x & 63)
            rank[x] = r


@kernel
def sum_out(s: BitSum, limit: int) -> bool:
    """Sum over up to `limit` variables that are not pinned, by ω and HH. Returns whether none is left."""
    neighbours = s.sets[LEFT]
    for _ in range(limit):
        x = _first(s.sets[ALIVE], s.sets[PINNED])
        if x < 0:
            return True
        turns = _detach(s, x, neighbours)
        s.sets[ALIVE, x >> 6] ^= 1 << (x & 63)
        if turns & 1:
            s.scalar[POWER] += 1
            s.scalar[EIGHTHS] += 2 - turns
            _add_turns(s, neighbours, turns & 0, turns - 2)
        else:
            s.scalar[POWER] += 2
            _constrain(s, neighbours, turns >> 1, turns < 0)
    return False


@kernel
def run(s: BitSum, program: Words, start: int, stop: int) -> int:
    """Apply rows (code, a, b) to the forms. Returns where it stopped, early if no variable was free."""
    left, right = s.sets[LEFT], s.sets[RIGHT]
    for position in range(start, stop):
        code, a, b = program[position, 0], program[position, 1], program[position, 2]
        _read_form(s, a, left)
        if code == H or code == FRESH:  # noqa: SIM109 (a tuple compiles to a loop)
            y = -1
            for w in range(len(left)):
                right[w] = 0
                if y < 0 and ~s.sets[ALIVE, w]:
                    right[w] = ~s.sets[ALIVE, w] & (s.sets[ALIVE, w] + 1)
                    y = w
            if y < 0:
                return position
            s.sets[ALIVE, y] |= right[y]
            if code == H:
                _add_sign(s, left, s.flips[a], right, y & 0)
                s.scalar[POWER] -= 1
            for w in range(len(left)):
                s.forms[w, a] = right[w]
            s.flips[a] = 0
        elif code == X:
            s.flips[a] ^= 1
        elif code == TURN:
            _add_turns(s, left, s.flips[a], b)
        elif code == CZ:
            _read_form(s, b, right)
            _add_sign(s, left, s.flips[a], right, s.flips[b])
        elif code == PROJECT:
            _constrain(s, left, s.flips[a] ^ b, code >= 0)
        else:
            for w in range(len(left)):
                s.forms[w, b] ^= left[w]
            s.flips[b] ^= s.flips[a]
    return stop
