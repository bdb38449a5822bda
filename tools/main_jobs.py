"""Checks an installed pzxsum: every compiled module loads, and the main jobs give their known answers.

Run it as a script, so that the checkout is not on the path. It needs nothing but the package.
"""

import cmath
import importlib
import subprocess
import sysconfig
from pathlib import Path

import pyzx

import pzxsum
from pzxsum.evaluation.job import METHODS
from pzxsum.machine.builds import INSTRUCTIONS

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")


def command(*arguments: str | Path) -> str:
    return subprocess.check_output([Path(sysconfig.get_path("scripts"), "pzxsum"), *arguments], text=True)


def main() -> None:
    package = Path(pzxsum.__path__[0])
    for binary in package.rglob(f"*{SUFFIX}"):
        if binary.parent.name != "avx2" or INSTRUCTIONS == "avx2":
            importlib.import_module(".".join(binary.relative_to(package.parent).parts).removesuffix(SUFFIX))

    shift = command("simulate", EXAMPLES / "hidden_shift.qasm").strip()
    assert f"hidden shift is {shift}." in (EXAMPLES / "hidden_shift.qasm").read_text("utf-8"), shift
    command("verify", EXAMPLES / "toffoli.qasm", EXAMPLES / "toffoli_clifford_t.qasm")

    circuit = pyzx.generate.CNOT_HAD_PHASE_circuit(6, 120, p_had=0.3, p_t=0.3, seed=1)
    expected = circuit.to_matrix()[0, 0]
    for method in METHODS:
        value = complex(pzxsum.amplitude(circuit, "0" * 6, method=method))
        assert cmath.isclose(value, expected, abs_tol=1e-9), (method, value)
    assert pzxsum.optimize(circuit, "thorough").tcount() < circuit.tcount()
    print(f"pzxsum works in {package}, with the {INSTRUCTIONS} kernels.")


if __name__ == "__main__":
    main()
