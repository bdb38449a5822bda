"""Writes the pickles of whichever pzxsum is installed into a folder named for its version."""

import pickle
from fractions import Fraction
from pathlib import Path

import pzxsum

CIRCUIT = """OPENQASM 3.0; include "stdgates.inc"; qubit[3] q; qubit[1] r; bit[2] c; bit[2] d;
h q[0]; ry(0.3) q[1]; c[0] = measure q[0]; c[1] = measure q[1];
if (c == 1) { x q[2]; gphase(0.5); } else { h q[2]; }
ctrl @ negctrl @ x q[0], q[1], r[0]; ctrl(2) @ p(pi/8) q[0], q[1], q[2];
d[0] = measure q[2]; d[1] = measure r[0];
"""


def objects():
    x, y, z = pzxsum.variables(3)
    phases = {x + y: Fraction(1, 4), (x, z): Fraction(1, 3), (x + z, y): Fraction(1, 8)}
    bits = pzxsum.variables(12)
    long_product = pzxsum.PathSum(bits, phases={bit: Fraction(1, 2 ** (i + 2)) for i, bit in enumerate(bits)})
    return {
        "sum": pzxsum.PathSum(
            [x, y, z], sign=x * y * z, phases=phases, outputs=[y + z], inputs=[x], scalar=3
        ),
        "inexact_sum": pzxsum.PathSum.z(phase=0.3141),
        "exact_scalar": pzxsum.evaluate(pzxsum.PathSum([x], phases={x: Fraction(1, 5)})) / 7,
        "factored_scalar": pzxsum.evaluate(long_product),
        "inexact_scalar": pzxsum.Scalar(0.3 - 0.4j) * pzxsum.Scalar(Fraction(1, 2)) ** 5000,
        "circuit": pzxsum.loads(CIRCUIT, name="branches.qasm"),
    }


if __name__ == "__main__":
    (folder := Path(__file__).parent / pzxsum.__version__).mkdir(exist_ok=True)
    for name, value in objects().items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
