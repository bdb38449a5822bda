"""Compiled rewriting of a small closed sum over multiples of π/4, held in one row of words.

The row has up to 63 variables. An affine form is one word, with the constant in the sign bit. The Clifford
part is a bit matrix (with rubbish on the diagonal) and two planes of quarter turns. Each other term has a
head, `8·factors + eighths`, and its factors lie in order among the forms.
"""

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import lowest_bit, routine

VARIABLES = (1 << 63) - 1
TRUE = -(1 << 63)
# The first 64 words are the bit matrix.
ALIVE, LOW, HIGH, EIGHTHS, POWER, IS_ZERO, TERM_COUNT, FORM_COUNT = range(64, 72)
FORMS = 72  # The heads are stored backwards from the end of the row.


@routine
def head_index(s: Words, term: int) -> int:
    return len(s) - 1 - term


@routine
def copy_row(source: Words, target: Words) -> None:
    for i in range(FORMS + source[FORM_COUNT]):
        target[i] = source[i]
    for i in range(len(source) - source[TERM_COUNT], len(source)):
        target[i] = source[i]


@routine
def add_turns(s: Words, form: int, turns: int) -> None:
    """Multiply by i^{turns·[form]}."""
    if form < 0:
        s[EIGHTHS] += 2 * turns
        form, turns = form & VARIABLES, -turns
    low = form & -(turns & 1)
    s[HIGH] ^= (s[LOW] & low) ^ (form & -((turns >> 1) & 1))
    s[LOW] ^= low
    if low:
        for x in range(64):
            s[x] ^= low & -((low >> x) & 1)


@routine
def add_sign(s: Words, left: int, right: int) -> None:
    """Multiply by (-1)^{[left]·[right]}."""
    s[EIGHTHS] += 4 & ((left & right) >> 63)
    s[HIGH] ^= ((left & right) ^ (left & (right >> 63)) ^ (right & (left >> 63))) & VARIABLES
    left, right = left & VARIABLES, right & VARIABLES
    for x in range(64):
        s[x] ^= (right & -((left >> x) & 1)) ^ (left & -((right >> x) & 1))


@routine
def _detach(s: Words, x: int) -> tuple[int, int]:
    """Remove the Clifford terms with x, and return its neighbours and quarter turns."""
    others = ~(1 << x)
    neighbours, turns = s[x] & others, ((s[LOW] >> x) & 1) + 2 * ((s[HIGH] >> x) & 1)
    for y in range(64):
        s[y] &= others & -int(y != x)
    s[LOW] &= others
    s[HIGH] &= others
    return neighbours, turns


@routine
def _substitute(s: Words, y: int, form: int) -> None:
    neighbours, turns = _detach(s, y)
    add_turns(s, form, turns)
    add_sign(s, form, neighbours)
    change, forms = form ^ (1 << y), s[FORMS:]
    for i in range(s[FORM_COUNT]):
        forms[i] ^= change & -((forms[i] >> y) & 1)


@routine
def constrain(s: Words, form: int, preferred: int) -> None:
    """Keep the paths where the form is 0, solving for one of the `preferred` variables if possible."""
    if form & VARIABLES == 0:
        s[IS_ZERO] |= form
        return
    y = lowest_bit(form & preferred & VARIABLES or form)
    _substitute(s, y, form ^ (1 << y))
    s[ALIVE] ^= 1 << y


@routine
def _independent_factors(s: Words, source: int, count: int, target: int) -> int:
    """Move a product's factors to `target`, dropping those that the others imply. -1 if it is zero."""
    kept = 0
    for i in range(count):
        factor = s[source + i]
        for j in range(kept):
            earlier = s[target + j]
            if factor & earlier & -earlier:
                factor ^= earlier ^ TRUE
        if factor == 0:
            return -1
        if factor != TRUE:
            s[target + kept] = factor
            kept += 1
    return kept


@routine
def _tidy_terms(s: Words) -> None:
    """Move terms that have become Clifford into the matrix, and merge T gates on the same parity."""
    source, target, terms = FORMS, FORMS, 0
    for term in range(s[TERM_COUNT]):
        head = s[head_index(s, term)]
        count, eighths = _independent_factors(s, source, head >> 3, target) if head & 7 else -1, head & 7
        source += head >> 3
        if count == 0:
            s[EIGHTHS] += eighths
        elif count == 1 and eighths & 1 == 0:
            add_turns(s, s[target], eighths >> 1)
        elif count == 2 and eighths == 4:
            add_sign(s, s[target], s[target + 1])
        elif count > 0:
            s[head_index(s, terms)] = 8 * count + eighths
            target, terms = target + count, terms + 1
    s[TERM_COUNT], s[FORM_COUNT] = terms, target - FORMS


@routine
def _merge_rotations(s: Words) -> bool:
    """Leaves the second of two equal parities with angle 0, and returns whether there were any."""
    merged, position, seen = False, FORMS, 0
    for term in range(s[TERM_COUNT]):
        head, form = s[head_index(s, term)], s[position]
        digest = 1 << ((((form & VARIABLES) * 0x1E3779B97F4A7C15) >> 58) & 63)
        if head >> 3 == 1 and seen & digest:
            place = FORMS
            for other in range(term):
                earlier = s[head_index(s, other)]
                if earlier >> 3 == 1 and (s[place] ^ form) & VARIABLES == 0:
                    is_opposite = s[place] != form
                    s[EIGHTHS] += (head & 7) * is_opposite
                    s[head_index(s, other)] = 8 + ((earlier - head if is_opposite else earlier + head) & 7)
                    s[head_index(s, term)], merged = 8, True
                    break
                place += earlier >> 3
        seen |= digest
        position += head >> 3
    return merged


@routine
def simplify(s: Words) -> None:
    """Rewrite until every variable is needed by a non-Clifford term."""
    changed = True
    while changed and not s[IS_ZERO]:
        _tidy_terms(s)
        if _merge_rotations(s):
            _tidy_terms(s)
        pinned, forms, changed = 0, s[FORMS:], False
        for i in range(s[FORM_COUNT]):
            form = forms[i] & VARIABLES
            pinned |= form & -int(form & (form - 1) == 0)
        for i in range(s[FORM_COUNT]):
            form = forms[i] & VARIABLES
            if form & ~pinned:
                x = lowest_bit(form & ~pinned)
                if form != 1 << x:
                    _substitute(s, x, form)
                pinned |= 1 << x
        while s[ALIVE] & ~pinned:
            x = lowest_bit(s[ALIVE] & ~pinned)
            neighbours, turns = _detach(s, x)
            s[ALIVE] ^= 1 << x
            if turns & 1:
                s[POWER] += 1
                s[EIGHTHS] += 2 - turns
                add_turns(s, neighbours, turns - 2)
            else:
                s[POWER] += 2
                changed |= neighbours != 0 and neighbours & ~pinned == 0
                constrain(s, neighbours | (turns << 62), ~pinned)


@routine
def component(s: Words, among: int) -> int:
    """The variables that terms link to the first of `among`."""
    found, done = among & -among, 0
    while found != done and found != among:
        while found != done and found != among:
            x = lowest_bit(found & ~done)
            found, done = found | s[x], done | (1 << x)
        position = FORMS
        for term in range(s[TERM_COUNT]):
            variables = 0
            for _ in range(s[head_index(s, term)] >> 3):
                variables |= s[position] & VARIABLES
                position += 1
            if variables & found:
                found |= variables
    return found


@routine
def keep_only(s: Words, variables: int) -> None:
    """Cut the sum down to one component, with scalar 1."""
    for x in range(64):
        s[x] &= -((variables >> x) & 1)
    s[ALIVE], s[LOW], s[HIGH], s[EIGHTHS], s[POWER] = variables, s[LOW] & variables, s[HIGH] & variables, 0, 0
    position = FORMS
    for term in range(s[TERM_COUNT]):
        head = s[head_index(s, term)]
        if s[position] & variables == 0:
            s[head_index(s, term)] = head & ~7
        position += head >> 3
    _tidy_terms(s)
