import importlib
import re
from pathlib import Path

import pzxsum


def test_every_kernel_is_loaded_before_the_clock_starts():
    """If this fails, a kernel is new or is chosen later than it was: adjust comparison/warm_up.py."""
    root = Path(pzxsum.__file__).parent
    kernels = [
        (".".join(path.relative_to(root.parent).with_suffix("").parts), name)
        for path in root.rglob("*.py")
        for name in re.findall(r"^@kernel\ndef (\w+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]
    assert len(kernels) > 5

    def probe(problem):
        cold = [(m, name) for m, name in kernels if not getattr(importlib.import_module(m), name).signatures]
        if cold:
            raise LookupError(cold)
        return problem.source

    def compiles(problem):
        return importlib.import_module("numba").njit(lambda: True)() and problem.source

    row, late = pzxsum.compare(pzxsum.PathSum.h(), strategies=[probe, compiles]).rows
    assert "on the clock" in late.note
    assert (row.status, row.note) == ("ok", "")
