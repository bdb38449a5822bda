"""A rewriting run, step by step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import overload

from pzxsum.budget import UNLIMITED, Budget
from pzxsum.pathsum import PathSum, fitted_latex
from pzxsum.rewriting import engine
from pzxsum.rewriting.reduction import start, with_origin
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.working import WorkingSum

_SHOWN_STEPS = 20
_SHOWN_VARIABLES = 6


class _Replay:
    """Rebuilds the sum after any step, because keeping them all would take quadratic memory."""

    def __init__(self, ps: PathSum, rules: Sequence[Rule]) -> None:
        self.initial, self.rules = ps, rules
        self.moves: list[tuple[Rule, Match]] = []
        self._work: WorkingSum | None = None
        self._done = 0

    def after(self, count: int) -> PathSum:
        if self._work is None or count < self._done:
            self._work, self._done = start(self.initial, self.rules, UNLIMITED), 0
        for rule, match in self.moves[self._done : count]:
            rule.apply(self._work, match)
        self._done = count
        return self._work.frozen()


@dataclass(frozen=True)
class Step:
    """One use of a rule: at which `variables`, and how many variables were left after it."""

    rule: Rule
    variables: tuple[int, ...]
    variables_left: int
    _replay: _Replay = field(repr=False, compare=False)
    _count: int = field(repr=False)

    @property
    def sum(self) -> PathSum:
        """The sum after this step."""
        return self._replay.after(self._count)

    def __str__(self) -> str:
        names = [f"x{x}" for x in self.variables[:_SHOWN_VARIABLES]]
        return f"{self.rule.name} at {', '.join(names + ['…'] * (len(self.variables) > _SHOWN_VARIABLES))}"


@dataclass(frozen=True, repr=False)
class Trace(Sequence[Step]):
    """The steps that lead from the sum `start` to the sum `result`."""

    start: PathSum
    result: PathSum
    _steps: tuple[Step, ...]

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | Sequence[Step]:
        return self._steps[index]

    def __len__(self) -> int:
        return len(self._steps)

    def __iter__(self) -> Iterator[Step]:
        return iter(self._steps)

    def __repr__(self) -> str:
        before, after = len(self.start.variables), len(self.result.variables)
        return f"<Trace of {len(self)} steps from {before} to {after} variables>"

    def __str__(self) -> str:
        return "\n".join([str(self.start), *(f"= {step.sum}    [{step}]" for step in self)])

    def _repr_latex_(self) -> str:
        def row(ps: PathSum, remark: str, relation: str = "=") -> str:
            return rf"\text{{{_latex_text(remark)}}} \quad & {relation} {fitted_latex(ps)}"

        rows = [row(self.start, "", ""), *(row(step.sum, str(step)) for step in self[:_SHOWN_STEPS])]
        if len(self) > _SHOWN_STEPS:
            rows.append(row(self.result, f"{len(self) - _SHOWN_STEPS} more steps"))
        return "$$\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}$$"


def _latex_text(text: str) -> str:
    """A rule's name inside \\text, where MathJax has no escapes: special characters go in mathematics."""
    special = {c: rf"\{c}" for c in "#$%&_{}"} | {"\\": r"\backslash", "^": r"\hat{}", "~": r"\sim"}
    special |= {"<": r"\lt", ">": r"\gt", "ω": r"\omega", "…": r"\ldots"}
    return "".join(rf"}}{special[c]}\text{{" if c in special else c for c in " ".join(text.split()))


def traced(ps: PathSum, budget: Budget, rules: Sequence[Rule], seed: int | None) -> Trace:
    """The run of `reduced` with the same arguments."""
    replay, work = _Replay(ps, rules), start(ps, rules, budget)
    found = []

    def record(rule: Rule, match: Match) -> None:
        replay.moves.append((rule, match))
        left = 0 if work.is_zero else work.variable_count
        found.append(Step(rule, match.variables, left, replay, len(replay.moves)))

    engine.rewrite(work, rules, seed, record)
    return Trace(ps, with_origin(work.frozen(), ps, rules), tuple(found))
