"""One run of a suite: its settings, the cases and tools that they select, and the measuring."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

from benchmarks.cases.folders import Case, Recipe, generated, read_cases
from benchmarks.harness.measurement import OK, TIMEOUT, Caps, Measurement, Results
from benchmarks.harness.tool_process import run_once
from benchmarks.harness.tools import Tool
from pzxsum import InputError
from pzxsum.budget import duration_text

REPEATED_SECONDS = 1.0  # A slower call is timed in one process only.


@dataclass
class Bench:
    caps: Caps
    peers: Path
    out: Path
    seed: int = 0
    repeats: int = 3
    folder: Path | None = None
    case_patterns: Sequence[str] = ("*",)
    tool_names: Sequence[str] | None = None
    versions: dict[str, str] = field(default_factory=dict)
    not_installed: list[str] = field(default_factory=list)
    selected: list[Case] = field(default_factory=list)

    def _wanted(self, names: Iterable[str]) -> list[str]:
        listed = list(names)
        for pattern in self.case_patterns:
            if not any(fnmatch(name, pattern) for name in listed):
                raise InputError(f"No case matches {pattern!r}. The cases are {', '.join(listed)}.")
        return [name for name in listed if any(fnmatch(name, pattern) for pattern in self.case_patterns)]

    def cases(self, recipes: dict[str, Recipe], kind: str = "amplitude") -> list[Case]:
        """The selected cases of the folder, if there is one, and else of these recipes."""
        if self.folder is None:
            folder = self.out / "cases" / f"seed_{self.seed}"
            self.selected = [
                generated(name, recipes[name], self.seed, folder) for name in self._wanted(recipes)
            ]
            return self.selected
        found = {case.name: case for case in read_cases(self.folder)}
        if any(case.kind != kind for case in found.values()):
            raise InputError(f"{self.folder} does not hold {kind} cases. Give another folder or suite.")
        self.selected = [found[name] for name in self._wanted(found)]
        return self.selected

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
        """Case by case, so that the times in a ratio are taken close together."""
        return {
            case.name: {tool.name: logged(tool.name, case, self.run(tool, case)) for tool in tools}
            for case in cases
        }

    def run(self, tool: Tool, case: Case) -> Measurement:
        run = partial(run_once, tool.python(self.peers), tool.adapter)
        chosen, *others = tool.variants
        best = run(chosen, case, self.caps)
        for options in others:
            found = run(options, case, replace(self.caps, seconds=min(self.caps.seconds, best.seconds)))
            if found.seconds < best.seconds or (found.status == TIMEOUT and not best.is_ok):
                chosen, best = options, found
        while best.seconds < REPEATED_SECONDS and len(best.times) < self.repeats:
            again = run(chosen, case, self.caps)
            if not again.is_ok:
                return again
            best.times += again.times
            best.warm_times += again.warm_times
        return best


def logged(tool: str, case: Case, measurement: Measurement) -> Measurement:
    outcome = duration_text(measurement.seconds) if measurement.status == OK else measurement.status
    print(f"{tool:10} {case.name:30} {outcome} {measurement.note}".rstrip(), file=sys.stderr, flush=True)
    return measurement
