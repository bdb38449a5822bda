"""Picks the tests' fixtures from a survey: the shortest files that still use each word and operator."""

import argparse
import re
from dataclasses import replace
from pathlib import Path

from tools.exporters.cases import Case, Export, load_exports

_MOST_CHARACTERS = 900
_MOST_QUBITS = 5
_COMMENT = re.compile(r"//.*")
_HEADER = re.compile(r'OPENQASM [\d.]+;\s*(include "[a-z]*)?')
_DEFINED = re.compile(r"\bgate (\w+)")
_WORD = re.compile(r"\b[A-Za-z]\w*|[-+*/%^&|<>=!~@$#]+")


def _features(case: Case) -> set[tuple[str, ...]]:
    """A word can mean something else under another header. A name that the file defines means nothing."""
    text = _COMMENT.sub("", case.text)
    header = match[0] if (match := _HEADER.search(text)) else ""
    words = set(_WORD.findall(text)) - set(_DEFINED.findall(text))
    return {(header, word, str(bool(case.probabilities))) for word in words} | {(case.standing, case.refusal)}


def sampled(export: Export) -> Export:
    small = [
        case
        for case in export.cases
        if len(case.text) <= _MOST_CHARACTERS and len(case.vector) <= 1 << _MOST_QUBITS
    ]
    seen: set[tuple[str, ...]] = set()
    kept = set()
    # Angles in general position come first, because a multiple of π can hide a wrong sign.
    for case in sorted(small, key=lambda case: ("multiples of pi" in case.name, len(case.text))):
        if new := _features(case) - seen:
            seen |= new
            kept.add(case.name)
    return replace(export, cases=[case for case in small if case.name in kept], not_exported={})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("survey", type=Path, help="the folder that the export wrote")
    parser.add_argument("fixtures", type=Path, help="where to write the files picked")
    options = parser.parse_args()
    for export in map(sampled, load_exports(options.survey)):
        export.save(options.fixtures)
        print(f"{export.tool}: {len(export.cases)} files")


if __name__ == "__main__":
    main()
