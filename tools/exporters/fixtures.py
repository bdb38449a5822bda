"""Picks the tests' fixtures from a survey: few and short files that between them have every feature."""

import argparse
import re
from dataclasses import replace
from pathlib import Path

from tools.exporters.cases import Case, Export, load_exports

_MOST_CHARACTERS = 1000
_MOST_QUBITS = 5


def _features(case: Case) -> set[tuple[str, ...]]:
    """The words, signs and modifiers that a reader must know, under the file's header."""
    text = re.sub(r"//.*", "", case.text)
    header = " ".join(re.findall(r"OPENQASM \d|include \S+", text))
    own_names = re.findall(r"\w+", " ".join(re.findall(r"^gate[^{]*", text, re.MULTILINE)))
    words = set(re.findall(r"(?<![\w.])[^\W\d]\w*|[^\w\s]+", text)) - set(own_names)
    modifiers = [re.sub(r"\d+", "1", line.rpartition("@")[0]) for line in text.splitlines()]
    features: set[tuple[str, ...]] = {(header, word) for word in (*words, *modifiers)}
    if case.refusal:
        return {(case.refusal,)}
    # A gate is kept in its plain form, and so is each kind of control flow, whatever words they have.
    is_wanted = case.probabilities or re.fullmatch(r"\w+( \(.*\))?", case.name)
    return features | {(case.standing,), (case.name.partition(" (")[0] if is_wanted else "",)}


def selection(export: Export) -> Export:
    kept, seen = set(), set[tuple[str, ...]]()
    for case in sorted(export.cases, key=lambda case: len(case.text)):
        is_small = len(case.text) <= _MOST_CHARACTERS and len(case.state) <= 2 << _MOST_QUBITS
        if is_small and not _features(case) <= seen:
            kept.add(case.name)
            seen |= _features(case)
    return replace(export, cases=[case for case in export.cases if case.name in kept], not_exported={})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("survey", type=Path, help="the folder that the export wrote")
    parser.add_argument("fixtures", type=Path, help="the folder to write")
    options = parser.parse_args()
    for export in load_exports(options.survey):
        selection(export).save(options.fixtures)


if __name__ == "__main__":
    main()
