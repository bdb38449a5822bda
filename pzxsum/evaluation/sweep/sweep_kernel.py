"""The one step of a sweep, ψ'(u) = a[s]·ψ(u) + b[s]·ψ(u + d) with s the parity of u & m, in SIMD.

numba cannot vectorise a load from index u + d, so the step on a run of blocks is written in LLVM IR.
"""

import itertools
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import kernel, leading_zeros, popcount

BLOCK = 4  # Complex numbers in one vector.
_DOUBLES = 2 * BLOCK
_FAST = ("contract",)


def _emit_run(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data, table = (context.make_array(signature.args[i])(context, builder, arguments[i]).data for i in (0, 1))
    start, count, above, mask, shift, keeps_own = arguments[2:]
    word, vector = start.type, ir.VectorType(ir.DoubleType(), _DOUBLES)
    far, block_mask = builder.udiv(shift, word(BLOCK)), builder.udiv(mask, word(BLOCK))

    def at(base: Any, index: Any) -> Any:
        return builder.gep(builder.bitcast(base, vector.as_pointer()), [index])

    def shuffled(value: Any, flips: int) -> Any:
        order = ir.Constant(ir.VectorType(ir.IntType(32), _DOUBLES), [i ^ flips for i in range(_DOUBLES)])
        return builder.shuffle_vector(value, value, order)

    def mixed(block: Any, own: Any, other: Any, lanes: int, is_kept: int) -> Any:
        sign = builder.and_(builder.ctpop(builder.and_(block, block_mask)), word(1))
        weights, total = at(table, builder.mul(sign, word(4))), own if is_kept else None
        for row, (value, flips) in enumerate(((own, 0), (own, 1), (other, lanes), (other, lanes + 1))):
            if row >= 2 * is_kept:
                weight = builder.load(at(weights, word(row)), align=8)
                product = builder.fmul(shuffled(value, flips), weight, flags=_FAST)
                total = product if total is None else builder.fadd(total, product, flags=_FAST)
        return total

    # One loop for each way to permute a block, because a shuffle needs a constant order.
    variant = builder.add(builder.urem(shift, word(BLOCK)), builder.mul(keeps_own, word(BLOCK)))
    for is_kept, lanes in itertools.product(range(2), range(BLOCK)):
        is_this = builder.icmp_unsigned("==", variant, word(lanes + is_kept * BLOCK))
        with builder.if_then(is_this), cgutils.for_range(builder, count) as loop:
            first = builder.xor(start, builder.add(loop.index, builder.and_(loop.index, above)))
            second = builder.xor(first, far)
            x, y = (builder.load(at(data, block), align=8) for block in (first, second))
            results = mixed(first, x, y, 2 * lanes, is_kept), mixed(second, y, x, 2 * lanes, is_kept)
            for block, value in zip((first, second), results, strict=True):
                builder.store(value, at(data, block), align=8)
    return context.get_dummy_value()


@intrinsic
def _mix_run(
    _: Any, vector: Any, table: Any, start: Any, count: Any, above: Any, mask: Any, shift: Any, keeps_own: Any
) -> Any:
    """Step `count` blocks from `start`, and their partners. Blocks with the lowest bit of `above` are skipped.

    `keeps_own` says that a is 1, as it mostly is, which halves the arithmetic.
    """
    return types.void(vector, table, *[types.int64] * 6), _emit_run


@kernel
def mix(
    vector: NDArray[np.float64],
    weights: NDArray[np.complex128],
    steps: Words,
    tile: Words,
    start: int,
    stop: int,
) -> None:
    """Take several steps on each tile from `start` to `stop`, while it is in the cache.

    A row of `weights` is a[0], a[1], b[0], b[1]. A row of `steps` is m, d, and d as an index into the tile.
    `tile` is the bits of a run's length in blocks, the bits that the tile spans, and then its runs' offsets.
    """
    storage = np.empty((8 * len(steps) + 1) * _DOUBLES)
    aligned = -np.int64(storage.ctypes.data) % 64 // 8
    tables = storage[aligned : aligned + 8 * len(steps) * _DOUBLES].reshape(len(steps), 2, 4, _DOUBLES)
    for step, sign, side, lane in np.ndindex(len(steps), 2, 2, BLOCK):
        weight = weights[step, 2 * side + ((sign + popcount(lane & steps[step, 0])) & 1)]
        table = tables[step, sign]
        table[2 * side, 2 * lane] = table[2 * side, 2 * lane + 1] = weight.real
        table[2 * side + 1, 2 * lane], table[2 * side + 1, 2 * lane + 1] = -weight.imag, weight.imag
    run_bits, offsets = tile[0], tile[2:]
    for number in range(start, stop):
        base, spanned = number, tile[1]
        while spanned:
            base, spanned = base + (base & -(spanned & -spanned)), spanned & (spanned - 1)
        for step in range(len(steps)):
            weighing, local = tables[step], steps[step, 2]
            # Of two partners only the one without this bit is visited.
            top = 1 << (63 - leading_zeros(local)) if local else 0
            count = (1 << run_bits) >> (0 < top < 1 << run_bits)
            mask, shift = steps[step, 0], steps[step, 1]
            keeps_own = int(weights[step, 0] == 1 and weights[step, 1] == 1)
            for run in range(len(offsets)):
                if not (run << run_bits) & top:
                    _mix_run(vector, weighing, base ^ offsets[run], count, -top, mask, shift, keeps_own)
