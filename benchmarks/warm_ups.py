"""What every tool runs before its clock starts: small and middling circuits, never a measured one."""

import random

from benchmarks import families
from benchmarks.families import Made, Recipe

SEED = -1

_AMPLITUDES: dict[str, Recipe] = {
    "shift": lambda rng: families.shift(rng, 6, 2, 2),
    "clifford": lambda rng: families.clifford(rng, 8, 40),
    "clifford_t": lambda rng: families.random_gates(rng, 14, 80, 20),
    "toffoli_h": lambda rng: families.toffoli_h(rng, 8, 30, 2),
    "pauli_exp": lambda rng: families.pauli_exp(rng, 12, 8),
    "iqp": lambda rng: families.iqp(rng, 6),
    "qaoa": lambda rng: families.qaoa(rng, 6, 2),
    "grid": lambda rng: families.grid(rng, 4, 3),
}


def _pair(recipe: Recipe, ending: str, equivalent: bool) -> Recipe:
    def paired(rng: random.Random) -> Made:
        (text,), fields = recipe(rng)
        return [text, text + ending], {"qubits": fields["qubits"], "equivalent": equivalent}

    return paired


_SMALL = ("shift", "toffoli_h", "qaoa")
BY_KIND: dict[str, dict[str, Recipe]] = {
    "amplitude": _AMPLITUDES,
    "plan": _AMPLITUDES,
    "sample": {
        name: families.with_shots(_AMPLITUDES[name], 100) for name in ("clifford", "clifford_t", "grid")
    },
    "expectation": {"qaoa": families.with_zz_on_an_edge(lambda rng: families.qaoa(rng, 8, 2))},
    "verify": {f"{name}_same": _pair(_AMPLITUDES[name], "h q[0];\nh q[0];\n", True) for name in _SMALL}
    | {f"{name}_changed": _pair(_AMPLITUDES[name], "t q[0];\n", False) for name in _SMALL},
}
