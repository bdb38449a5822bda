"""Equivalence up to the order of the outputs: guess the order, and else rule out every other."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations, inverse
from pzxsum.circuits.passes.folding import fold
from pzxsum.circuits.program import Program
from pzxsum.equivalence.decision import circuit_pair, decide
from pzxsum.equivalence.numerical.seam import cancel_outputs
from pzxsum.equivalence.permutations.signatures import alike_outputs, is_impossible
from pzxsum.equivalence.problem.criterion import ONE, SCALAR_ADVICE, Criterion
from pzxsum.equivalence.problem.effort import effort_at
from pzxsum.equivalence.problem.miter import CircuitPair, inverted
from pzxsum.equivalence.problem.operands import Operands, is_unitary
from pzxsum.equivalence.verdict import Verdict
from pzxsum.equivalence.witnesses.search import random_inputs
from pzxsum.errors import BudgetError

_GUESS_ROUNDS = 2
_GUESS_THRESHOLD = 1e-7
_SIGNATURE_LEVEL = 3
_FRUITLESS_INPUTS = 8
_DEFAULT_MAX_CANDIDATES = 720
_DEFAULT_MAX_PLACEMENTS = 10**6


def _sources(pair: CircuitPair, budget: Budget) -> Iterator[Sequence[int]]:
    """Guesses at which wire of a ends as each wire of b, from b·a†."""
    wires = len(pair.seam)
    if (sources := fold(wires, inverse(pair.a) + pair.b, 0, budget).sources) is not None:
        yield sources
    mirrored = CircuitPair(inverse(pair.a), inverse(pair.b), list(range(wires)), frozenset(), ONE)
    yield cancel_outputs(mirrored, _GUESS_THRESHOLD, budget).seam


def _guesses(operands: Operands, budget: Budget) -> Iterator[tuple[int, ...]]:
    a, b, pair, visible = operands.a, operands.b, circuit_pair(operands), operands.visible_outputs
    if pair is not None and isinstance(a, Program) and isinstance(b, Program):
        place = inverted(b.outputs)
        for sources in _sources(pair, budget):
            wire_in_b = inverted(sources)
            guess = tuple([place[wire_in_b[wire]] for wire in a.outputs[:visible]])
            if max(guess, default=-1) < visible:
                yield guess
    yield tuple(range(visible))


def _easiest_view(operands: Operands) -> Operands:
    """For unitaries the identity against b·a†, in which most gates cancel."""
    a, b = operands.a, operands.b
    if operands.ancillas or circuit_pair(operands) is None:
        return operands
    assert isinstance(a, Program) and isinstance(b, Program)
    undone = replace(b, operations=inverse(a.operations) + b.operations, inputs=a.outputs)
    return replace(operands, a=replace(a, operations=Operations(), outputs=a.inputs), b=undone)


class _Search:
    def __init__(
        self, operands: Operands, criterion: Criterion, budget: Budget, fixed: Collection[int]
    ) -> None:
        self.operands, self.criterion, self.budget = operands, criterion, budget
        self.size = operands.visible_outputs
        is_free = np.array([output not in fixed for output in range(self.size)], bool)
        self.permitted = np.outer(is_free, is_free) | np.eye(self.size, dtype=bool)
        self.allowed = self.permitted.copy()
        self.twin: dict[int, int] = {}  # The last earlier output of a that is interchangeable with each.
        self.verdicts: dict[tuple[int, ...], Verdict] = {}

    def under(self, permutation: tuple[int, ...], rounds: int | None = None) -> Verdict:
        if permutation not in self.verdicts or (self.verdicts[permutation].equivalent is None and not rounds):
            verdict = decide(self.operands.permuted(permutation), self.criterion, self.budget, rounds)
            self.verdicts[permutation] = replace(verdict, permutation=permutation)
        return self.verdicts[permutation]

    def is_final(self, verdict: Verdict) -> bool:
        """Whether no other order can do better. None changes the size of a map."""
        differs_in_size = self.criterion.up_to_global_phase and SCALAR_ADVICE in verdict.reason
        return bool(verdict.equivalent) or differs_in_size

    def _inputs(self) -> Iterator[str]:
        for drawn in random_inputs(len(self.operands.a.inputs)):
            yield "".join(["0" if wire in self.operands.ancillas else c for wire, c in enumerate(drawn)])

    def _alike(self, view: Operands, states: Iterator[str]) -> Iterator[tuple[str, NDArray[np.bool_]]]:
        """For as long as the states are easy. A tolerance needs a unitary side to set its scale."""
        if self.criterion.refuting_distance(0) and not (is_unitary(view.a) or is_unitary(view.b)):
            return
        effort = effort_at(_SIGNATURE_LEVEL, self.budget)
        try:
            for state in states:
                yield state, self.permitted & alike_outputs(view, state, self.criterion, effort)
        except BudgetError:
            self.budget.check("verifying")

    def narrow(self) -> None:
        fruitless = 0
        for _, alike in self._alike(_easiest_view(self.operands), self._inputs()):
            fruitless = 0 if (self.allowed & ~alike).any() else fruitless + 1
            self.allowed &= alike
            is_settled = self.allowed.sum() <= self.size or is_impossible(self.allowed)
            if is_settled or fruitless == _FRUITLESS_INPUTS:
                return

    def find_twins(self) -> None:
        """Of the orders that a symmetry of a relates, one is enough."""
        itself, groups = replace(self.operands, b=self.operands.a), list[list[int]]()
        strict = replace(self.criterion, tolerance=0)
        for output in range(self.size):
            for group in groups:
                order = list(range(self.size))
                order[output], order[group[0]] = group[0], output
                is_alike = (self.allowed[output] == self.allowed[group[0]]).all()
                if is_alike and decide(itself.permuted(order), strict, self.budget, 1).equivalent:
                    self.twin[output] = group[-1]
                    group.append(output)
                    break
            else:
                groups.append([output])

    def candidates(self) -> Iterator[tuple[int, ...]]:
        followers = [0] * self.size
        for output, twin in sorted(self.twin.items(), reverse=True):
            followers[twin] = followers[output] + 1
        pending: list[tuple[int, ...]] = [] if is_impossible(self.allowed) else [()]
        for placements in itertools.count():
            if not pending:
                return
            self.budget.check("verifying")
            is_long = placements > _DEFAULT_MAX_PLACEMENTS or len(self.verdicts) > _DEFAULT_MAX_CANDIDATES
            if is_long and self.budget.timeout is None:
                raise BudgetError("Too many orders of the outputs are left. Set a timeout to try more.")
            start = pending.pop()
            if (output := len(start)) == self.size:
                yield start
                continue
            lowest = start[self.twin[output]] if output in self.twin else 0
            free = sorted(
                {j for j in np.flatnonzero(self.allowed[output]).tolist() if j >= lowest} - {*start}
            )
            pending += [(*start, j) for j in reversed(free[: max(0, len(free) - followers[output])])]

    def refutation(self) -> Verdict:
        """With a counterexample that holds under every order, if one is found."""
        found = [verdict for verdict in self.verdicts.values() if verdict.equivalent is False]
        is_exact = self.criterion.is_exact and all(verdict.is_exact for verdict in found)
        for verdict in found:
            if verdict.global_phase is not None or SCALAR_ADVICE in verdict.reason:
                return replace(verdict, is_exact=is_exact)
        width, padding = self.operands.width, len(self.operands.a.inputs) - self.operands.width
        known = [v.counterexample + "0" * padding for v in found[:1] if v.counterexample is not None]
        states = itertools.chain(known, itertools.islice(self._inputs(), _FRUITLESS_INPUTS))
        for state, alike in self._alike(self.operands, states):
            if is_impossible(alike):
                method = "the states of the output qubits on the counterexample, which match in no order"
                return self.criterion.refuted(method, state[:width], is_exact=True)
        verdict = found[0] if found else self.under(next(iter(self.verdicts)))
        if verdict.equivalent is None:
            reason = "No order of the outputs fits their states. No counterexample could be confirmed."
            return Verdict(equivalent=False, is_exact=self.criterion.is_exact, reason=reason)
        reason = f"{verdict.reason} No other order of the outputs fits either."
        return replace(verdict, is_exact=is_exact and verdict.is_exact, reason=reason)


def decide_up_to_permutation(
    operands: Operands,
    criterion: Criterion,
    budget: Budget,
    fixed: Collection[int] = (),
    hints: Sequence[tuple[int, ...]] = (),
) -> Verdict:
    """The outputs that are `fixed` keep their places. The orders in `hints` are tried first."""
    search = _Search(operands, criterion, budget, fixed)
    for guess in itertools.chain(hints, _guesses(operands, budget)):
        is_permitted = all(search.permitted[pair] for pair in enumerate(guess))
        if is_permitted and search.is_final(verdict := search.under(guess, _GUESS_ROUNDS)):
            return verdict
    search.narrow()
    search.find_twins()
    open_question = None
    for candidate in search.candidates():
        if search.is_final(verdict := search.under(candidate)):
            return verdict
        open_question = verdict if verdict.equivalent is None else open_question
    return search.refutation() if open_question is None else replace(open_question, permutation=None)
