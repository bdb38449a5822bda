"""Each kernel is compiled twice from one source: for any processor, and with AVX2.

A kernel's last line is `use_fastest_build(globals())`, which is also what tells `setup.py` to compile it twice.
Its file name must be unique in the package. PZXSUM_PORTABLE=1 keeps the first build.
"""

import importlib
import os
from typing import Any

from pzxsum.machine.processor import has_avx2

_AVX2_PACKAGE = "pzxsum.machine.avx2"
INSTRUCTIONS = "avx2" if has_avx2() and os.environ.get("PZXSUM_PORTABLE") != "1" else "portable"


def use_fastest_build(namespace: dict[str, Any]) -> None:
    """Replace the public names of a kernel's portable build with those of the build that suits this processor."""
    package, _, name = namespace["__name__"].rpartition(".")
    if INSTRUCTIONS == "avx2" and package != _AVX2_PACKAGE:
        twin = importlib.import_module(f"{_AVX2_PACKAGE}.{name}")
        namespace.update((key, value) for key, value in vars(twin).items() if not key.startswith("_"))
