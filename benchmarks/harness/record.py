"""The results of a suite as they are saved, with all that its report needs."""

import json
import platform
import re
from copy import deepcopy
from dataclasses import asdict, dataclass, field
from pathlib import Path

import psutil

from benchmarks.adapters import Fields
from benchmarks.cases.folders import Case
from benchmarks.harness import agreement
from benchmarks.harness.bench import Bench
from benchmarks.harness.measurement import Caps, Measurement, Results
from pzxsum import InputError
from pzxsum.budget import core_count, size_text


def _machine() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"{processor[1] if processor else platform.machine()}, {core_count()} cores, "
        f"{size_text(psutil.virtual_memory().total)}, Python {platform.python_version()}"
    )


@dataclass
class Record:
    """`results` are as the tools gave them. They are checked for each report, since a later run may add a witness."""

    machine: str
    source: str  # Of the cases: a folder or a seed.
    caps: Caps
    commands: list[str] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    not_installed: list[str] = field(default_factory=list)
    cases: dict[str, Fields] = field(default_factory=dict)
    results: Results = field(default_factory=dict)

    @classmethod
    def empty(cls, bench: Bench) -> "Record":
        return cls(_machine(), str(bench.folder or f"seed {bench.seed}"), bench.caps)

    @classmethod
    def load(cls, path: Path) -> "Record":
        try:
            saved = json.loads(path.read_text("utf-8"))
            results = {
                case: {tool: Measurement(**fields) for tool, fields in by_tool.items()}
                for case, by_tool in saved["results"].items()
            }
            return cls(**saved | {"caps": Caps(**saved["caps"]), "results": results})
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path} does not hold results ({error!r}). Run its suite again.") from error

    def save(self, path: Path) -> None:
        # Strict JSON has neither infinity nor NaN.
        strict = json.loads(json.dumps(asdict(self)), parse_constant=lambda _: None)
        path.write_text(json.dumps(strict, indent=1) + "\n", "utf-8")

    def require_fit(self, bench: Bench) -> None:
        new = Record.empty(bench)
        if (new.machine, new.source, new.caps) != (self.machine, self.source, self.caps):
            raise InputError("The saved results are of other cases, caps or hardware. Drop --keep.")

    def add(self, command: str, bench: Bench, results: Results) -> None:
        self.commands = list(dict.fromkeys([*self.commands, command]))
        self.versions |= bench.versions
        self.not_installed = bench.not_installed
        self.cases |= {case.name: case.fields | {"kind": case.kind} for case in bench.selected}
        for case, by_tool in results.items():
            self.results.setdefault(case, {}).update(by_tool)

    def case(self, name: str) -> Case:
        return Case(name, self.cases[name]["kind"], (), self.cases[name])

    def checked(self) -> "Record":
        record = deepcopy(self)
        for name in record.cases.keys() & record.results.keys():
            agreement.check(record.case(name), record.results[name])
        return record
