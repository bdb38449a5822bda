"""Compiled ways to write a sum as two or three simpler ones, and the choice among them.

A move is a row (kind, size, terms...).

- FIX sets one form to 0 and to 1.
- TERM uses e^{iθ·p} = 1 + (e^{iθ} - 1)·p on a product p.
- CAT takes 3 to 6 T gates. On bits y of even weight, ω^{|y|} is a sum of two Clifford functions for four
  bits, and of three for six. Gates whose parities add up to a constant have even weight already. Any others
  get their sum as one more bit, at the price of one new T gate: five gates become three terms with one each.
"""

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import popcount, routine
from pzxsum.evaluation.stabilizer.state import (
    ALIVE,
    EIGHTHS,
    FORM_COUNT,
    FORMS,
    IS_ZERO,
    POWER,
    TERM_COUNT,
    TRUE,
    VARIABLES,
    add_turns,
    constrain,
    copy_row,
    head_index,
    simplify,
)

FIX, TERM, CAT = range(3)
MOVE_WORDS = 8


@routine
def child_count(move: Words) -> int:
    return 3 if move[0] == CAT and move[1] > 4 else 2


@routine
def _position(s: Words, term: int) -> int:
    position = FORMS
    for earlier in range(term):
        position += s[head_index(s, earlier)] >> 3
    return position


@routine
def _apply_cat(s: Words, move: Words, child: int) -> None:
    count, total = move[1], 0
    size = count + (count & 1)
    # The bits go after the last form, where constraints keep them up to date.
    bits = FORMS + s[FORM_COUNT] + 1
    for i in range(count):
        form, head = s[_position(s, move[2 + i])], head_index(s, move[2 + i])
        add_turns(s, form, (s[head] & 7) >> 1)
        s[head], s[bits + i], total = 8, form, total ^ form
    if size > count:
        s[bits + count] = total
    elif total:
        s[bits] ^= TRUE
        s[EIGHTHS] += 1
        add_turns(s, s[bits], total >> 63)
    s[bits - 1], s[head_index(s, s[TERM_COUNT])] = total, 15 if size > count else 8
    s[TERM_COUNT] += 1
    s[FORM_COUNT] += 1 + size
    if child == child_count(move) - 1:
        s[POWER] += size // 2 - 1
        s[EIGHTHS] += 7 if size == 4 else 0
        add_turns(s, s[bits], size // size + 2)
        for i in range(1, size):
            constrain(s, s[bits] ^ s[bits + i], s[ALIVE])
    elif size == 4:
        s[EIGHTHS] += 2
    else:
        s[POWER] -= 1
        s[EIGHTHS] += 3 + 2 * child
        for i in range(size * child):
            add_turns(s, s[bits + i], child)
    s[FORM_COUNT] -= size


@routine
def make_child(parent: Words, s: Words, move: Words, child: int) -> None:
    """Write one summand into `s`, simplified, with a scalar relative to the parent's."""
    copy_row(parent, s)
    s[EIGHTHS] = s[POWER] = 0
    if move[0] == FIX:
        constrain(s, s[FORMS + move[2]] ^ (child << 63), s[ALIVE])
    elif move[0] == CAT:
        _apply_cat(s, move, child)
    else:
        position, head = _position(s, move[2]), s[head_index(s, move[2])]
        s[head_index(s, move[2])] = head & ~7
        if child:
            s[POWER] += 2 if head & 7 == 4 else 1
            s[EIGHTHS] += 2 + (head & 7) // 2
            for i in range(head >> 3):
                constrain(s, s[position + i] ^ TRUE, s[ALIVE])
    simplify(s)


@routine
def _cat_move(s: Words, move: Words) -> int:
    """The best group of T gates. Returns 2 if their parities cancel, 1 for any five, 0 if there is none."""
    singles, position, count = 0, FORMS, 0
    for term in range(s[TERM_COUNT]):
        form, factors = s[position] & VARIABLES, s[head_index(s, term)] >> 3
        if factors == 1:
            singles |= form & -int(form & (form - 1) == 0)
            if count < 5:
                move[2 + count], count = term, count + 1
        position += factors
    best, best_rank, position = 0, 0, FORMS
    for term in range(s[TERM_COUNT]):
        form, factors = s[position] & VARIABLES, s[head_index(s, term)] >> 3
        if factors == 1 and form & ~singles == 0 and popcount(form) <= 5:
            rank = (0x324100 >> (4 * popcount(form))) & 15  # Groups of 4, 6, 5 and 3 pay best, in that order.
            if rank > best_rank:
                best, best_rank = form, rank
        position += factors
    move[0], move[1] = CAT, count
    if not best:
        return int(count == 5)
    position, count = FORMS, 0
    for term in range(s[TERM_COUNT]):
        form, factors = s[position] & VARIABLES, s[head_index(s, term)] >> 3
        is_member = form == best or (form & best and form & (form - 1) == 0)
        if factors == 1 and is_member and count <= popcount(best):
            move[2 + count], count = term, count + 1
        position += factors
    move[1] = count
    return 2


@routine
def quick_move(s: Words, move: Words) -> None:
    """A good move, found without trying any."""
    if _cat_move(s, move) == 2:
        return
    best, best_count, position, forms = -1, 0, 0, s[FORMS:]
    for term in range(s[TERM_COUNT]):
        head = s[head_index(s, term)]
        if head >> 3 > 3 and head & 1 == 0:
            move[0], move[2] = TERM, term
            return
        for i in range(position, position + (head >> 3) * (head >> 3 > 1)):
            count = 0
            for j in range(s[FORM_COUNT]):
                count += (forms[i] ^ forms[j]) & VARIABLES == 0
            if count > best_count:
                best, best_count = i, count
        position += head >> 3
    if best >= 0 or move[1] < 5:
        move[0], move[2] = FIX, max(best, 0)


@routine
def _hardness(s: Words) -> float:
    """A guess at the size of a sum's tree."""
    if s[IS_ZERO]:
        return 0.0
    exponent = 0.0
    for term in range(s[TERM_COUNT]):
        exponent += 0.35 if s[head_index(s, term)] >> 3 == 1 else 0.8
    variables = popcount(s[ALIVE])
    return float(2.0 ** (min(exponent, 0.8 * variables) + 0.05 * variables))


@routine
def best_move(s: Words, move: Words, trial: Words, trial_move: Words) -> int:
    """Try moves and keep the one with the easiest summands. Returns how many summands it made."""
    best, made = 1e300, 0
    for candidate in range(-2, s[FORM_COUNT] + s[TERM_COUNT]):
        term = candidate - s[FORM_COUNT]
        if candidate == -2:
            quick_move(s, trial_move)
        elif candidate == -1:
            if not _cat_move(s, trial_move):
                continue
        elif term < 0:
            trial_move[0], trial_move[2] = FIX, candidate
        elif s[head_index(s, term)] & 1 == 0:
            trial_move[0], trial_move[2] = TERM, term
        else:
            continue
        total, children = 0.0, child_count(trial_move)
        for child in range(children):
            make_child(s, trial, trial_move, child)
            total, made = total + _hardness(trial), made + 1
            if total >= best:
                break
        if total < best:
            best = total
            for i in range(MOVE_WORDS):
                move[i] = trial_move[i]
    return made
