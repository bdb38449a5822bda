"""Tells what is out of date by content, since pip's new environment for each build makes times useless."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

_INCLUDE = re.compile(rb'^[ \t]*#[ \t]*include "([^"\n]+)"', re.M)


class Stamp:
    """A digest of all that a product is made from, kept beside it."""

    def __init__(self, product: Path, inputs: Iterable[Path], settings: object) -> None:
        self._product = product
        self._file = product.with_name(f"{product.name}.stamp")
        digest = hashlib.sha256(repr(settings).encode())
        for path in sorted(inputs):
            digest.update(hashlib.sha256(path.read_bytes()).digest())
        self._digest = digest.hexdigest()

    def is_current(self) -> bool:
        return self._product.exists() and self._file.exists() and self._file.read_text() == self._digest

    def erase(self) -> None:
        """Call this before remaking the product, which may be interrupted."""
        self._file.unlink(missing_ok=True)
        self._product.unlink(missing_ok=True)

    def write(self) -> None:
        self._file.write_text(self._digest)


def with_headers(source: Path) -> set[Path]:
    """A C file, and those of the project that it includes, directly or not."""
    found, waiting = set(), [source]
    while waiting:
        if (path := waiting.pop().resolve()) not in found and path.is_file():
            found.add(path)
            names = map(bytes.decode, _INCLUDE.findall(path.read_bytes()))
            waiting += [folder / name for name in names for folder in (path.parent, Path())]
    return found
