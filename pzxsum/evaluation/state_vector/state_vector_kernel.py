"""Gates on a dense state vector."""

import numpy as np
from numpy.typing import NDArray

from pzxsum.algebra.bit_arrays import Words
from pzxsum.algebra.bit_kernels import kernel

PHASE, FLIP, HADAMARD = range(3)


@kernel
def apply_gates(vector: NDArray[np.complex128], gates: Words, factors: NDArray[np.complex128]) -> None:
    """A row is (kind, controls, target), as bit masks. PHASE multiplies where the target is 0 if it has one."""
    for row in range(len(gates)):
        kind, controls, target, factor = gates[row, 0], gates[row, 1], gates[row, 2], factors[row]
        fixed = controls | target
        # Indices come in runs that differ only below the lowest fixed bit.
        run, base = fixed & -fixed, 0
        while base < len(vector):
            low, high = np.uint64(base | controls), np.uint64(base | fixed)
            if kind == PHASE:
                for i in range(np.uint64(run)):
                    vector[low + i] *= factor
            elif kind == FLIP:
                for i in range(np.uint64(run)):
                    vector[low + i], vector[high + i] = vector[high + i], vector[low + i]
            else:
                for i in range(np.uint64(run)):
                    a, b = vector[low + i], vector[high + i]
                    vector[low + i] = complex(
                        (a.real + b.real) * factor.real, (a.imag + b.imag) * factor.real
                    )
                    vector[high + i] = complex(
                        (a.real - b.real) * factor.real, (a.imag - b.imag) * factor.real
                    )
            base = ((base | fixed | (run - 1)) + 1) & ~fixed
