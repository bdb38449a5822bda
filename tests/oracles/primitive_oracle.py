"""The matrix of a list of primitive operations, in plain NumPy; and random such lists. Wire 0 comes first."""

import cmath
import math
from fractions import Fraction

import numpy as np

from pzxsum.algebra.angles import PI
from pzxsum.circuits.program import CX, CZ, PHASE, PRODUCT, PROJECT, H, X, Z

ANGLES = {
    "eighths": lambda rng: rng.randrange(8) * PI // 4,
    "fine": lambda rng: rng.randrange(8) * PI // 4 + rng.choice((-1, 1)) * (PI >> rng.randrange(33, 37)),
    "thirds": lambda rng: Fraction(rng.randrange(24) * PI, 12),
    "floats": lambda rng: rng.randrange(2 * PI),
}


def turn(angle):
    return cmath.exp(1j * math.pi * float(Fraction(angle) / PI % 2))


def matrix(operations, wires):
    rows = np.arange(1 << wires)
    bits = [rows >> (wires - 1 - wire) & 1 for wire in range(wires)]
    result = np.eye(1 << wires, dtype=complex)
    for code, a, b in operations:
        if code == H:
            flipped = result[rows ^ 1 << (wires - 1 - a)]
            result = (flipped + (1 - 2 * bits[a])[:, None] * result) / math.sqrt(2)
        elif code == X:
            result = result[rows ^ 1 << (wires - 1 - a)]
        elif code == CX:
            result = result[rows ^ bits[a] << (wires - 1 - b)]
        elif code == PROJECT:
            result = (bits[a] == b)[:, None] * result
        else:
            controls = a if code == PRODUCT else (a, b) if code == CZ else (a,)
            factor = -1 if code in (Z, CZ) else turn(b)
            result = np.where(np.all([bits[wire] for wire in controls], 0), factor, 1)[:, None] * result
    return result


def random_operations(rng, wires, length, angles="eighths", widest=3):
    result = []
    for code in rng.choices((H, X, Z, CX, CZ, PHASE, PRODUCT), (2, 1, 1, 4, 1, 6, 1), k=length):
        chosen = rng.sample(range(wires), wires)
        if code == PRODUCT:
            result.append((code, tuple(chosen[: rng.randint(1, widest)]), ANGLES[angles](rng)))
        elif code == PHASE:
            result.append((code, chosen[0], ANGLES[angles](rng)))
        elif code in (H, X, Z):
            result.append((code, chosen[0], 0))
        elif wires > 1:
            result.append((code, chosen[0], chosen[1]))
    return result


def undone(operations):
    return [(code, a, -b if code in (PHASE, PRODUCT) else b) for code, a, b in reversed(operations)]


def moved(operations, names):
    """With wire w on `names[w]`."""
    return [
        (
            code,
            tuple(names[w] for w in a) if code == PRODUCT else names[a],
            names[b] if code in (CX, CZ) else b,
        )
        for code, a, b in operations
    ]
