"""The depth-first search of a stabilizer decomposition, in exact integer arithmetic.

A value is five words (a, b, c, d, e), for (a + bω + ci + diω)·2^e. The search keeps its own stack, because
numba cannot cache recursive functions.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import kernel, leading_zeros, lowest_bit, popcount, routine
from pzxsum.evaluation.enumeration.enumeration_kernel import (
    PATTERNS,
    add_phase,
    count_phases,
    restrict,
    word_pattern,
)
from pzxsum.evaluation.stabilizer.halves_kernel import MAX_NODES, MAX_PARITIES, Halves, sum_by_halves
from pzxsum.evaluation.stabilizer.moves import best_move, child_count, make_child, quick_move
from pzxsum.evaluation.stabilizer.state import (
    ALIVE,
    EIGHTHS,
    FORM_COUNT,
    FORMS,
    HIGH,
    IS_ZERO,
    LOW,
    POWER,
    TERM_COUNT,
    component,
    copy_row,
    head_index,
    keep_only,
    simplify,
)

LEAF_VARIABLES = 14
_LOOK_AHEAD_VARIABLES = (30, 48)  # With many products, and with few.
_FEW_FACTORS = 4
_LOOK_AHEAD_FORMS = 160
DONE, STOPPED, OVERFLOW = range(3)
NEXT, END, UNSPLIT = range(3)


class Stack(NamedTuple):
    """One row for each depth."""

    sums: Words
    moves: Words
    frames: Words  # The next child and the last; or, for a product, the variables not yet split off.
    values: Words
    weights: NDArray[np.float64]  # In a probe, how many nodes this one stands for.
    planes: Words
    leaf: Words
    halves: Halves


@routine
def _bits(value: Words) -> int:
    return 64 - leading_zeros(abs(value[0]) | abs(value[1]) | abs(value[2]) | abs(value[3]))


@routine
def _normalise(value: Words) -> None:
    shift = lowest_bit(value[0] | value[1] | value[2] | value[3]) & 63
    for k in range(4):
        value[k] >>= shift
    value[4] += shift


@routine
def _add(total: Words, value: Words) -> bool:
    """These three return False, with the result lost, rather than overflow."""
    if _bits(value) == 0:
        return True
    if _bits(total) == 0:
        total[4] = value[4]
    exponent = min(total[4], value[4])
    left, right = total[4] - exponent, value[4] - exponent
    if max(_bits(total) + left, _bits(value) + right) > 61:
        return False
    for k in range(4):
        total[k] = (total[k] << left) + (value[k] << right)
    total[4] = exponent
    _normalise(total)
    return True


@routine
def _multiply(total: Words, value: Words) -> bool:
    a, b, c, d = total[0], total[1], total[2], total[3]
    p, q, r, s = value[0], value[1], value[2], value[3]
    fits = _bits(total) + _bits(value) <= 60
    total[0], total[1] = a * p - b * s - c * r - d * q, a * q + b * p - c * s - d * r
    total[2], total[3] = a * r + b * q + c * p - d * s, a * s + b * r + c * q + d * p
    total[4] += value[4]
    _normalise(total)
    return fits


@routine
def _scale(value: Words, eighths: int, power: int) -> bool:
    a, b, c, d = value[0], value[1], value[2], value[3]
    fits = _bits(value) <= 61
    if power & 1:
        a, b, c, d = b - d, a + c, b + d, c - a
    for _ in range(eighths & 7):
        a, b, c, d = -d, a, b, c
    value[0], value[1], value[2], value[3] = a, b, c, d
    value[4] += power >> 1
    return fits


@routine
def _gathered(word: int, variables: Words, count: int) -> int:
    mask = 0
    for i in range(count):
        mask |= ((word >> variables[i]) & 1) << i
    return mask


@routine
def _enumerate(s: Words, planes: Words, leaf: Words, value: Words) -> int:
    """Sum over every path. Returns the work done, in passes over one word."""
    variables, eighths, count, rest = leaf[0], leaf[1], popcount(s[ALIVE]), s[ALIVE]
    for i in range(count):
        x = variables[i] = lowest_bit(rest)
        eighths[x], rest = 2 * ((s[LOW] >> x) & 1) + 4 * ((s[HIGH] >> x) & 1), rest & (rest - 1)
    position = FORMS
    for term in range(s[TERM_COUNT]):
        head = s[head_index(s, term)]
        if head >> 3 == 1 and popcount(s[position] << 1) == 1:
            eighths[lowest_bit(s[position])] += -head if s[position] < 0 else head
            s[EIGHTHS] += head * (s[position] < 0)
        position += head >> 3
    low, middle, high, where = planes[0], planes[1], planes[2], planes[3]
    low[0] = middle[0] = high[0] = 0
    words = min(count, 0) + 1
    for i in range(count):
        linked, own = _gathered(s[variables[i]], variables, i), eighths[variables[i]]
        pattern = word_pattern(linked, linked & 0)
        if i < 6:
            where[0] = PATTERNS[i]
            add_phase(planes, words, where, own)
            high[0] ^= PATTERNS[i] & pattern
            continue
        # The paths with this variable set are the earlier ones plus its terms.
        one, two, pattern = -(own & 1), -((own >> 1) & 1), pattern ^ -((own >> 2) & 1)
        new_low, new_middle, new_high = low[words:], middle[words:], high[words:]
        for w in range(words):
            carry, sign = low[w] & one, pattern ^ -(popcount(w & (linked >> 6)) & 1)
            new_high[w] = high[w] ^ sign ^ (middle[w] & two) ^ (carry & (middle[w] ^ two))
            new_middle[w], new_low[w] = middle[w] ^ two ^ carry, low[w] ^ one
        words *= 2
    position, passes = FORMS, 3
    for term in range(s[TERM_COUNT]):
        head = s[head_index(s, term)]
        if head >> 3 > 1 or popcount(s[position] << 1) > 1:
            for i in range(head >> 3):
                form = s[position + i]
                restrict(where, words, _gathered(form, variables, count), (form >> 63) & 1, i == 0)
            add_phase(planes, words, where, head)
            passes += 1 + (head >> 3)
        position += head >> 3
    value[0], value[1], value[2], value[3] = count_phases(planes, words)
    value[4] = min(count - 6, 0)
    _normalise(value)
    return int(words * passes)


@routine
def _by_halves(s: Words, halves: Halves, leaf: Words, value: Words) -> int:
    """As `_enumerate`, for a sum whose terms are all T gates."""
    links, eighths, variables, count, rest = leaf[0], leaf[1], leaf[2], popcount(s[ALIVE]), s[ALIVE]
    for i in range(count):
        x = variables[i] = lowest_bit(rest)
        eighths[i], rest = 2 * ((s[LOW] >> x) & 1) + 4 * ((s[HIGH] >> x) & 1), rest & (rest - 1)
    for i in range(count):
        links[i] = _gathered(s[variables[i]], variables, count) & ~(1 << i)
    parities = min(count, 0)
    for term in range(s[TERM_COUNT]):
        head, form = s[head_index(s, term)], s[FORMS + term]
        s[EIGHTHS] += head * (form < 0)
        own = -head if form < 0 else head
        if popcount(form << 1) == 1:
            eighths[popcount(s[ALIVE] & ((1 << lowest_bit(form)) - 1))] += own
        else:
            links[count + parities], eighths[count + parities] = _gathered(form, variables, count), own
            parities += 1
    work = sum_by_halves(halves, leaf, count, parities, value)
    _normalise(value)
    return work


@kernel
def search(stack: Stack, shares: Words, seed: int, stop: Words, work: NDArray[np.float64]) -> int:
    """Evaluate `sums[0]` into `values[0]`, and add the nodes and the leaf words visited to `work`.

    Each row (i, n) of `shares` narrows the tree to the i-th of n disjoint parts, and is used up. With a seed,
    only one random child of each node is followed, which estimates `work` and gives no value.
    """
    sums, moves, frames, values, weights = stack.sums, stack.moves, stack.frames, stack.values, stack.weights
    simplify(sums[0])
    depth, share, is_new, weights[0] = 0, 0, True, 1.0
    while not stop[0]:
        s, frame, value = sums[depth], frames[depth], values[depth]
        if is_new:
            while share < len(shares) and shares[share, 1] == 1:
                share += 1
            value[0] = value[1] = value[2] = value[3] = value[4] = 0
            frame[NEXT] = frame[END] = frame[UNSPLIT] = 0
            size, nodes = popcount(s[ALIVE]), 1
            is_all_t = s[TERM_COUNT] == s[FORM_COUNT]
            if s[IS_ZERO]:
                pass
            elif size <= LEAF_VARIABLES or (
                is_all_t and s[TERM_COUNT] <= min(MAX_NODES, size + MAX_PARITIES)
            ):
                owner = 0
                for later in range(share, len(shares)):
                    owner |= shares[later, 0]
                if owner == 0 and size <= LEAF_VARIABLES:
                    work[1] += weights[depth] * _enumerate(s, stack.planes, stack.leaf, value)
                elif owner == 0:
                    work[1] += weights[depth] * _by_halves(s, stack.halves, stack.leaf, value)
            elif share == len(shares) and component(s, s[ALIVE]) != s[ALIVE]:
                frame[UNSPLIT], frame[END], value[0] = s[ALIVE], -1, 1
            else:
                if (
                    size >= _LOOK_AHEAD_VARIABLES[int(s[FORM_COUNT] < s[TERM_COUNT] + _FEW_FACTORS)]
                    and s[FORM_COUNT] <= _LOOK_AHEAD_FORMS
                ):
                    nodes += best_move(s, moves[depth], sums[depth + 1], moves[depth + 1])
                else:
                    quick_move(s, moves[depth])
                children = frame[END] = child_count(moves[depth])
                weights[depth + 1] = weights[depth] * (children if seed else 1)
                owner = 0
                while share < len(shares) and shares[share, 1] < children:
                    owner, share = owner | shares[share, 0], share + 1
                if owner:
                    frame[END] = 0  # Too few parts to go round: the first of them takes all.
                elif share < len(shares):
                    shares[share, 0], frame[NEXT] = divmod(shares[share, 0], children)
                    shares[share, 1] = (shares[share, 1] - frame[NEXT] - 1) // children + 1
                    frame[END] = frame[NEXT] + 1
                elif seed:
                    seed = seed * 6364136223846793005 + 1442695040888963407
                    frame[NEXT] = (((seed >> 33) & 0xFFFFFF) * children) >> 24
                    frame[END], seed = frame[NEXT] + 1, seed | 1
            work[0] += weights[depth] * nodes
        is_new = True
        if frame[UNSPLIT] and (seed or _bits(value)):
            part = component(s, frame[UNSPLIT])
            frame[UNSPLIT] ^= part
            copy_row(s, sums[depth + 1])
            keep_only(sums[depth + 1], part)
            weights[depth + 1] = weights[depth]
            depth += 1
        elif frame[NEXT] < frame[END]:
            make_child(s, sums[depth + 1], moves[depth], frame[NEXT])
            frame[NEXT] += 1
            depth += 1
        else:
            fits = _scale(value, s[EIGHTHS], s[POWER])
            if depth:
                parent = values[depth - 1]
                fits &= _multiply(parent, value) if frames[depth - 1, END] < 0 else _add(parent, value)
            if not (fits or seed):
                return OVERFLOW
            if not depth:
                return DONE
            depth, is_new = depth - 1, False
    return STOPPED
