"""The order in which methods are tried on a pair of unitary circuits."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from pzxsum.budget import Budget
from pzxsum.circuits.program import PRODUCT, H
from pzxsum.equivalence.methods import FEW_ROTATIONS, Methods
from pzxsum.equivalence.numerical.seam import cancel_inputs, cancel_outputs, tight_threshold
from pzxsum.equivalence.problem.criterion import Criterion, Outcome, Unwitnessed
from pzxsum.equivalence.problem.effort import Effort, Method, Portfolio, first_verdict
from pzxsum.equivalence.problem.miter import CircuitPair, Miter
from pzxsum.equivalence.symbolic import residuals
from pzxsum.equivalence.symbolic.windows import cancel_exactly
from pzxsum.equivalence.verdict import Verdict
from pzxsum.equivalence.witnesses.closing import clifford_phase
from pzxsum.equivalence.witnesses.output_qubits import separating_input
from pzxsum.errors import BudgetError

_MERGING = "merging rotations"
_WINDOWS = "cancelling gates window by window"
_COMPACT = "rewriting with phases on parities"
_EASY = "inputs that rewriting alone can follow"
_EXPANDED = "rewriting in expanded form"
_TOGETHER = "rewriting T gates together"
_DENSE = "dense matrices"
_CANCELLING = "cancelling gates numerically"
_EXACT_ROUNDS_FIRST = 2
_WINDOW_ROUNDS = 2
_FEW_WIRES = 5
_MANY_HADAMARDS = 100
_NOISE = 1e-8  # What numerical methods may lose on an exact pair, of which they only ever show a difference.


def _if_scalar(miter: Miter, criterion: Criterion, method: str, budget: Budget) -> Verdict | None:
    if not miter.is_scalar or not criterion.allows(miter.error):
        return None
    phase = clifford_phase(miter.operations, miter.wires, budget)
    return criterion.turned(miter.factor * phase, miter.error, method)


def _merge(whole: Miter, slack: float, criterion: Criterion, method: str, budget: Budget) -> Verdict | Miter:
    """First with snaps that together use at most half of the slack, then with each as large as it."""
    merged = whole.merged(slack / (len(whole.operations) + 1), budget)
    verdict = _if_scalar(merged, criterion, method, budget)
    if verdict is None and criterion.tolerance:
        verdict = _if_scalar(whole.merged(2 * criterion.tolerance, budget), criterion, method, budget)
    return merged if verdict is None else verdict


def _up_to_conjugation(outcome: Outcome) -> Outcome:
    if isinstance(outcome, Verdict) and outcome.counterexample is not None:
        outcome = Unwitnessed(outcome)
    if not isinstance(outcome, Unwitnessed):
        return outcome
    reason = "Proved on the gates that are left when both ends have been cancelled."
    return Unwitnessed(replace(outcome.verdict, counterexample=None, reason=reason))


class _Numerical:
    """Cancels from the outputs, and then works on what is left."""

    def __init__(self, pair: CircuitPair, width: int, criterion: Criterion, budget: Budget) -> None:
        self.pair, self.width, self.criterion, self.budget = pair, width, criterion, budget
        self.slack = criterion.tolerance or _NOISE
        if not criterion.tolerance:
            self.pair = replace(pair, error=_NOISE)
        self.portfolio: Portfolio | None = None

    def __call__(self, effort: Effort) -> Outcome:
        if self.criterion.is_exact and effort.level < _EXACT_ROUNDS_FIRST:
            raise BudgetError("Exact methods come first.")
        if self.portfolio is None:
            if isinstance(started := self._start(), Verdict):
                return started
            self.portfolio = started
        return self.portfolio(effort)

    def _merged(self, pair: CircuitPair) -> Verdict | Miter:
        return _merge(pair.miter(self.budget), self.slack, self.criterion, _CANCELLING, self.budget)

    def _start(self) -> Verdict | Portfolio:
        criterion, budget = self.criterion, self.budget
        threshold = tight_threshold(self.pair, self.slack)
        rest = cancel_outputs(self.pair, threshold, budget)
        if isinstance(merged := self._merged(rest), Verdict):
            return merged
        if (state := separating_input(rest, criterion, budget)) is not None:
            return criterion.refuted("following the counterexample through both", state[: self.width], False)
        if criterion.tolerance:
            loosely = self._merged(cancel_outputs(rest, criterion.tolerance / 2, budget))
            if isinstance(loosely, Verdict):
                return loosely
        left = Methods(merged, self.width, criterion)
        methods: dict[str, Method] = {"matrices": left.matrices}
        if (inside := cancel_inputs(rest, threshold, budget)) is not None:
            if isinstance(core := self._merged(inside), Verdict):
                return core
            middle = Methods(core, self.width, criterion)
            inner = Portfolio({"matrices": middle.matrices, "inputs": middle.random_inputs})
            methods["middle"] = lambda effort: (
                None if effort.is_different else _up_to_conjugation(inner(effort))
            )
        rewriting = partial(left.rewriting, residuals.factored)
        return Portfolio(methods | {"inputs": left.random_inputs, "rewriting": rewriting})


class _InWindows:
    """Cancels an exact pair window by window, and then works on what is left."""

    def __init__(self, pair: CircuitPair, width: int, criterion: Criterion, budget: Budget) -> None:
        self.pair, self.width, self.criterion, self.budget = pair, width, criterion, budget
        self.portfolio: Portfolio | None = None

    def _phase_of(self, window: CircuitPair) -> Fraction | None:
        criterion = replace(self.criterion, tolerance=0, up_to_global_phase=True)
        phase = decide_circuits(
            window, len(window.seam), criterion, self.budget, _WINDOW_ROUNDS, False
        ).global_phase
        return phase if isinstance(phase, Fraction) else None

    def __call__(self, effort: Effort) -> Outcome:
        if self.portfolio is None:
            rest = cancel_exactly(self.pair, self._phase_of, self.budget)
            whole = rest.miter(self.budget)
            if isinstance(merged := _merge(whole, 0, self.criterion, _WINDOWS, self.budget), Verdict):
                return merged
            if len(rest.a) > len(self.pair.a) / 2:
                return None
            self.portfolio = Portfolio(_symbolic_methods(whole, merged, self.width, self.criterion))
        return self.portfolio(effort)


def _symbolic_methods(whole: Miter, merged: Miter, width: int, criterion: Criterion) -> dict[str, Method]:
    # Merging takes Toffoli gates apart, so the expanded form starts from the miter as it was.
    original, left = Methods(whole, width, criterion), Methods(merged, width, criterion)
    return {
        _EASY: left.easy_inputs,
        _COMPACT: partial(left.rewriting, residuals.compact_first),
        _EXPANDED: partial(original.rewriting, residuals.expanded_first),
        "rewriting in factored form": partial(left.rewriting, residuals.factored),
        "random inputs": left.random_inputs,
        "inputs that fire rare gates": left.rare_inputs,
        _TOGETHER: partial(left.rewriting, residuals.by_signatures),
        "the trace": left.trace,
        # Snapping costs accuracy, which is only worth it if wires drop out.
        _DENSE: (original if whole.wires <= max(merged.wires, _FEW_WIRES) else left).matrices,
    }


def decide_circuits(
    pair: CircuitPair,
    width: int,
    criterion: Criterion,
    budget: Budget,
    rounds: int | None,
    may_cut: bool = True,
) -> Verdict:
    whole = pair.miter(budget)
    # What is left of an exact pair stays exact, so that a proof that needs no tolerance uses none.
    merged = _merge(whole, 0 if criterion.is_exact else criterion.tolerance, criterion, _MERGING, budget)
    if isinstance(merged, Verdict):
        return merged
    methods = _symbolic_methods(whole, merged, width, criterion)
    methods[_CANCELLING] = _Numerical(pair, width, criterion, budget)
    first = [_COMPACT] if merged.rotations <= FEW_ROTATIONS else []
    # Multiplying out is quickest where it works, but on many layers of T gates it is slow to fail.
    is_layered = whole.operations.count_of(H) >= _MANY_HADAMARDS and not whole.operations.count_of(PRODUCT)
    layered = [_TOGETHER] if is_layered else []
    if not criterion.is_exact:
        first = [_DENSE, *first, _CANCELLING, *layered]
    elif may_cut:
        methods[_WINDOWS] = _InWindows(pair, width, criterion, budget)
        first += [_EASY, *layered, _EXPANDED, _COMPACT, _TOGETHER, _WINDOWS]
    portfolio = Portfolio({name: methods[name] for name in first} | methods)
    return first_verdict(portfolio, _MERGING, budget, rounds)
