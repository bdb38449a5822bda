"""The one step of a sweep, ψ'(u) = a[s]·ψ(u) + b[s]·ψ(u + d) with s the parity of u & m, on all cores.

A step is given as (a[0], a[1], b[0], b[1]), m and d.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pzxsum.budget import core_count
from pzxsum.evaluation.job import Stop

THREADED_RANK = 16
_MIN_KERNEL_ENTRIES = 8
_RUN_BITS = 8  # In blocks: a run is 16 kB.
_STEPS_PER_PASS = 4  # A tile is then at most 256 kB.
_ENTRIES_PER_CALL = 1 << 22


def mix_in_numpy(vector: NDArray[Any], weights: list[Any], mask: int, shift: int) -> None:
    """The vector may have a second axis for a batch, and then so may the weights."""
    if mask == shift and shift.bit_count() == 1 and vector.ndim == 1:  # Partners are two slices.
        halves = vector.reshape(-1, 2, shift)
        low, high = halves[:, 0], halves[:, 1]
        halves[:, 0], halves[:, 1] = (
            weights[0] * low + weights[2] * high,
            weights[1] * high + weights[3] * low,
        )
        return
    index = np.arange(len(vector))
    sign, table = np.bitwise_count(index & mask) & 1, np.empty((4, *vector.shape[1:]), vector.dtype)
    table[0], table[1], table[2], table[3] = weights
    partners = vector.take(index ^ shift, 0)
    vector *= table.take(sign, 0)
    vector += table[2:].take(sign, 0) * partners


def _tiling(shifts: list[int], run_bits: int) -> tuple[list[int], list[int]]:
    """The smallest set of runs that these shifts of blocks keep together, and each shift as an index in it."""
    offsets, spanned, inside = [0], (1 << run_bits) - 1, []
    for shift in shifts:
        far = shift >> run_bits << run_bits
        if far not in offsets:
            spanned |= 1 << (min(far ^ offset for offset in offsets).bit_length() - 1)
            offsets += [far ^ offset for offset in offsets]
        inside.append(offsets.index(far) << run_bits | shift ^ far)
    return [run_bits, spanned, *offsets], inside


class Mixer:
    """Collects steps on one vector, so that the kernel can take several in one pass over memory."""

    def __init__(self, pool: ThreadPoolExecutor, stop: Stop, use_kernel: bool) -> None:
        self._pool, self._stop, self._use_kernel = pool, stop, use_kernel
        self._waiting: list[tuple[list[Any], int, int]] = []

    def mix(self, vector: NDArray[np.complex128], weights: list[Any], mask: int, shift: int) -> None:
        """The step may be put off: call `flush` before reading or resizing the vector."""
        self._stop.check()
        if not self._use_kernel or len(vector) < _MIN_KERNEL_ENTRIES:
            mix_in_numpy(vector, weights, mask, shift)
            return
        self._waiting.append((weights, mask, shift))
        if len(self._waiting) == _STEPS_PER_PASS:
            self.flush(vector)

    def flush(self, vector: NDArray[np.complex128]) -> None:
        if not self._waiting:
            return
        from pzxsum.evaluation.sweep.sweep_kernel import BLOCK, mix

        weights, masks, shifts = zip(*self._waiting, strict=True)
        self._waiting = []
        run_bits = min(_RUN_BITS, (len(vector) // BLOCK).bit_length() - 1)
        tile, inside = _tiling([shift // BLOCK for shift in shifts], run_bits)
        steps = np.column_stack([masks, shifts, inside]).astype(np.int64)
        arguments = vector.view(np.float64), np.array(weights, np.complex128), steps, np.array(tile, np.int64)
        tile_entries = BLOCK << tile[1].bit_count()
        tiles, per_call = len(vector) // tile_entries, _ENTRIES_PER_CALL // tile_entries
        threads = min(core_count(), max(1, len(vector) >> THREADED_RANK))

        def mix_part(part: int) -> None:
            end = (part + 1) * tiles // threads
            for start in range(part * tiles // threads, end, per_call):
                self._stop.check()
                mix(*arguments, start, min(end, start + per_call))

        others = [self._pool.submit(mix_part, part) for part in range(1, threads)]
        mix_part(0)
        for future in others:
            future.result()
