"""quimb compiles its kernels at its very first call, and keeps them on disk. That belongs to installing it."""

import tempfile
from functools import partial
from pathlib import Path

from benchmarks.cases import families
from benchmarks.cases.folders import Recipe, generated
from benchmarks.harness.bench import logged
from benchmarks.harness.measurement import Caps
from benchmarks.harness.tool_process import run_once
from benchmarks.harness.tools import QUIMB

_CAPS = Caps(seconds=600, memory=4e9)
_RECIPES: dict[str, Recipe] = {
    "pauli_exp": partial(families.pauli_exp, qubits=20, rotations=30),
    "grid": partial(families.grid, side=4, depth=6),
    "zz_qaoa": families.with_zz_on_an_edge(partial(families.qaoa, qubits=20, layers=2)),
}


def fill_disk_caches(peers: Path) -> None:
    """A process that is killed at the cap never writes them, so quimb would lose every time."""
    if QUIMB.version(peers) is None:
        return
    with tempfile.TemporaryDirectory() as folder:
        for name, recipe in _RECIPES.items():
            case = generated(name, recipe, 0, Path(folder))
            logged(QUIMB.name, case, run_once(QUIMB.python(peers), QUIMB.adapter, {}, case, _CAPS))
