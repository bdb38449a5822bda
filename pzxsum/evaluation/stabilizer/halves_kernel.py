"""A small sum of T gates in about the square root of its paths: the leaf of a stabilizer decomposition.

One half of the variables reaches the other only through the signs that it flips there. So a Walsh transform
sums over the first half for all such signs at once, and each path of the second half looks its sum up.

A *row* is one SIMD vector: the coefficients of 1, ω, i and iω for each value of the two lowest variables.
A *code* stands for a path: bit j says that it flips variable j, and the top three bits are its phase.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import popcount, routine

MAX_NODES = 26  # Variables, and T gates on parities.
MAX_PARITIES = 4
_MAX_ROW_BITS = 11  # Sums over so many variables fit the rows' 16 bits.
_PHASE_SHIFT = 29
_LANES, _KINDS = 16, 32


class Halves(NamedTuple):
    rows: NDArray[np.int16]
    codes: NDArray[np.uint32]
    totals: NDArray[np.int32]  # A row for each kind of path: its phase, and its flips of the lowest two.
    patterns: NDArray[np.int16]  # The row of one path of each kind.


def _aligned(count: int, kind: type[np.integer[Any]]) -> NDArray[Any]:
    storage = np.zeros(count + 64, kind)
    return storage[-storage.ctypes.data % 64 // storage.itemsize :][:count]


def scratch() -> Halves:
    patterns = _aligned(_KINDS * _LANES, np.int16)
    flips, phase, lowest = np.indices((4, 8, 4)).reshape(3, -1)
    signs = np.bitwise_count(flips & lowest) + phase // 4
    patterns.reshape(4, 8, 4, 4)[flips, phase, lowest, phase % 4] = 1 - 2 * (signs % 2)
    rows, totals = _aligned(_LANES << _MAX_ROW_BITS, np.int16), _aligned(_KINDS * _LANES, np.int32)
    return Halves(rows, _aligned(1 << (MAX_NODES - 2 - _MAX_ROW_BITS), np.uint32), totals, patterns)


def _row_instruction(emit: Callable[[Any, Any, Any], None]) -> Any:
    """A step on two rows, each given as an array and an index. numba would not vectorise it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = []
        for i in (0, 2):
            data = context.make_array(signature.args[i])(context, builder, arguments[i]).data
            vector = ir.VectorType(context.get_value_type(signature.args[i].dtype), _LANES)
            places.append(builder.gep(builder.bitcast(data, vector.as_pointer()), [arguments[i + 1]]))
        emit(builder, *places)
        return context.get_dummy_value()

    @intrinsic
    def instruction(_: Any, first: Any, i: Any, second: Any, j: Any) -> Any:
        return types.void(first, types.int64, second, types.int64), generate

    return instruction


@_row_instruction
def _copy(builder: Any, target: Any, source: Any) -> None:
    builder.store(builder.load(source, align=2), target, align=2)


@_row_instruction
def _add(builder: Any, target: Any, source: Any) -> None:
    total = builder.load(target, align=4)
    builder.store(
        builder.add(total, builder.sext(builder.load(source, align=2), total.type)), target, align=4
    )


def _walsh_instruction(levels: int) -> Any:
    """The Walsh transform of 2^levels evenly spaced rows, given the first two."""

    @_row_instruction
    def transform(builder: Any, first: Any, second: Any) -> None:
        start, following = (builder.ptrtoint(place, ir.IntType(64)) for place in (first, second))
        offsets = (builder.mul(builder.sub(following, start), start.type(k)) for k in range(1 << levels))
        raw = builder.bitcast(first, ir.IntType(8).as_pointer())
        places = [builder.bitcast(builder.gep(raw, [offset]), first.type) for offset in offsets]
        rows = [builder.load(place, align=2) for place in places]
        for _ in range(levels):
            pairs = list(zip(rows[::2], rows[1::2], strict=True))
            rows = [builder.add(a, b) for a, b in pairs] + [builder.sub(a, b) for a, b in pairs]
        for row, place in zip(rows, places, strict=True):
            builder.store(row, place, align=2)

    return transform


_walsh_2, _walsh_4, _walsh_8 = map(_walsh_instruction, (1, 2, 3))


@routine
def _fill_codes(codes: NDArray[np.uint32], links: Words, eighths: Words, start: int, stop: int) -> None:
    """The codes of all paths of these variables. The first is given."""
    size = 1
    for x in range(start, stop):
        linked, phase, later = np.uint32(links[x]), np.uint32(eighths[x] << _PHASE_SHIFT), codes[size:]
        bit = np.uint32(1 << x)
        for k in range(size):
            later[k] = (codes[k] ^ linked) + phase + ((1 << 31) if np.uint32(codes[k] & bit) else 0)
        size *= 2


@routine
def _kind(code: np.int64) -> np.int64:
    return (code >> _PHASE_SHIFT) | ((code & 3) << 3)


@routine
def _transform(h: Halves, size: int) -> None:
    rows, stride = h.rows, 1
    for k in range(size):
        _copy(rows, k, h.patterns, _kind(np.int64(h.codes[k])))
    while stride < size:
        count = min(8, size // stride)
        for block in range(0, size, count * stride):
            for k in range(block, block + stride):
                if count == 8:
                    _walsh_8(rows, k, rows, k + stride)
                elif count == 4:
                    _walsh_4(rows, k, rows, k + stride)
                else:
                    _walsh_2(rows, k, rows, k + stride)
        stride *= count


@routine
def _look_up(h: Halves, paths: int, size: int, links: Words, eighths: Words, found: Words) -> None:
    """Sum over the second half, whose codes are in place, and then over the two lowest variables."""
    rows, codes, totals = h.rows, h.codes, h.totals
    for k in range(_KINDS * _LANES):
        totals[k] = 0
    for k in range(paths):
        code = np.int64(codes[k])
        _add(totals, _kind(code), rows, (code >> 2) & (size - 1))
    for k in range(8):
        found[k] = 0
    for lowest in range(4):
        own = eighths[0] * (lowest & 1) + eighths[1] * (lowest >> 1) + 4 * (lowest == 3) * (links[1] & 1)
        one, two = 1 - 2 * (lowest & 1), 1 - (lowest & 2)
        for phase in range(8):
            for part in range(4):
                i = np.uint64(_LANES * phase + 4 * lowest + part)
                total = totals[i] + one * totals[i + np.uint64(128)]
                total += two * (totals[i + np.uint64(256)] + one * totals[i + np.uint64(384)])
                found[(own + phase + part) & 7] += total


@routine
def sum_by_halves(h: Halves, graph: Words, count: int, parities: int, value: Words) -> int:
    """Set `value` to the sum, as in `decomposition_kernel`. Returns the work, in the same unit.

    The first two lines of `graph` are the links and the eighths of each variable, and then the variables and
    the eighths of each parity. The third is scratch.
    """
    links, eighths, found = graph[0], graph[1], graph[2]
    bits = min((count + parities - 2) // 2, _MAX_ROW_BITS, count - 2)
    size, paths, first = 1 << bits, 1 << (count - 2 - bits), 2 + count * 0
    h.codes[0] = 0
    _fill_codes(h.codes, links, eighths, first, first + bits)
    _transform(h, size)
    value[0] = value[1] = value[2] = value[3] = 0
    value[4] = -parities
    # ω^{k·p} = (1 + ω^k)/2 + (-1)^p·(1 - ω^k)/2 for each parity p.
    for negated in range(1 << parities):
        h.codes[0] = 0
        for p in range(parities):
            h.codes[0] ^= links[count + p] * ((negated >> p) & 1)
        _fill_codes(h.codes, links, eighths, first + bits, count)
        _look_up(h, paths, size, links, eighths, found)
        for chosen in range(1 << parities):
            turn = 4 * popcount(chosen & negated)
            for p in range(parities):
                turn += eighths[count + p] * ((chosen >> p) & 1)
            for k in range(4):
                value[k] += found[(k - turn) & 7] - found[(k + 4 - turn) & 7]
    return 10 * size + ((5 * paths + 1024) << parities)
