"""One run of a suite: its settings, the cases and tools that they select, and the measuring."""

import sys
from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from pathlib import Path

from benchmarks import agreement, families, warm_ups, zx_side
from benchmarks.cases import Case, read_cases, write_cases
from benchmarks.families import Recipe
from benchmarks.measurement import OK, TIMEOUT, Caps, Measurement, Results
from benchmarks.tool_process import ToolProcess
from benchmarks.tools import PYZX, Tool
from pzxsum import InputError
from pzxsum.budget import duration_text


@dataclass
class Bench:
    caps: Caps
    peers: Path
    out: Path
    seed: int = 0
    folder: Path | None = None
    case_patterns: Sequence[str] = ("*",)
    tool_names: Sequence[str] | None = None
    versions: dict[str, str] = field(default_factory=dict)
    not_installed: list[str] = field(default_factory=list)

    def _wanted(self, names: Iterable[str]) -> list[str]:
        listed = list(names)
        for pattern in self.case_patterns:
            if not any(fnmatch(name, pattern) for name in listed):
                raise InputError(f"No case matches {pattern!r}. The cases are {', '.join(listed)}.")
        return [name for name in listed if any(fnmatch(name, pattern) for pattern in self.case_patterns)]

    def generate(self, recipes: dict[str, Recipe], label: str) -> list[Case]:
        drafts = families.drafts(recipes, self.seed)
        return write_cases(drafts, self.out / "cases" / f"{label}_seed_{self.seed}")

    def cases(self, recipes: dict[str, Recipe], label: str, kind: str = "amplitude") -> list[Case]:
        """The selected cases of the folder, if there is one, and else of these recipes."""
        if self.folder is None:
            return self.generate({name: recipes[name] for name in self._wanted(recipes)}, label)
        found = {case.name: case for case in read_cases(self.folder)}
        if any(case.kind != kind for case in found.values()):
            raise InputError(f"{self.folder} does not hold {kind} cases. Give another folder or suite.")
        return [found[name] for name in self._wanted(found)]

    def tools(self, candidates: Sequence[Tool]) -> list[Tool]:
        """Those that are selected and installed."""
        by_name = {tool.name.lower(): tool for tool in candidates}
        for name in self.tool_names or ():
            if name not in by_name:
                raise InputError(f"This suite has no tool {name!r}. It has {', '.join(by_name)}.")
        chosen = []
        for name, tool in by_name.items():
            if self.tool_names is not None and name not in self.tool_names:
                continue
            if version := tool.version(self.peers):
                self.versions[tool.package] = version
                chosen.append(tool)
            elif self.tool_names is not None:
                raise InputError(f"{tool.name} is not in {self.peers}. Run: python -m benchmarks setup")
            else:
                self.not_installed.append(tool.name)
        return chosen

    def measure(self, tools: Sequence[Tool], cases: Sequence[Case]) -> Results:
        """Runs one tool at a time on all cases, and checks the answers."""
        results: Results = {case.name: {} for case in cases}
        for tool in tools:
            for case, measurement in zip(cases, self.run(tool, cases), strict=True):
                results[case.name][tool.name] = measurement
        for case in cases:
            agreement.check(case, results[case.name])
        return results

    def run(self, tool: Tool, cases: Sequence[Case], *, may_repeat: bool = True) -> list[Measurement]:
        kind = cases[0].kind
        if tool == PYZX and kind == "amplitude":
            return [logged(tool.name, case, zx_side.amplitude(case, self.caps)) for case in cases]
        drafts = families.drafts(warm_ups.BY_KIND[kind], warm_ups.SEED)
        practice = [replace(case, kind=kind) for case in write_cases(drafts, self.out / "cases" / "warm_up")]
        best: dict[str, Measurement] = {}
        for options in tool.variants:
            with closing(ToolProcess(tool.python(self.peers), tool.adapter, options, practice)) as process:
                for case in cases:
                    found = logged(tool.name, case, process.measure(case, self.caps, may_repeat=may_repeat))
                    best[case.name] = min(best.get(case.name, found), found, key=_rank)
        return list(best.values())


def _rank(measurement: Measurement) -> tuple[float, bool]:
    return measurement.seconds, measurement.status != TIMEOUT


def logged(tool: str, case: Case, measurement: Measurement) -> Measurement:
    outcome = duration_text(measurement.seconds) if measurement.status == OK else measurement.status
    print(f"{tool:10} {case.name:30} {outcome} {measurement.note}".rstrip(), file=sys.stderr, flush=True)
    return measurement
