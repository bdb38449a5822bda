"""Deciding by inner products: on chosen inputs, on random ones, and averaged over all, which is the trace."""

import itertools
import math
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

from pzxsum.algebra.numbers.rounding import power_of_two
from pzxsum.algebra.scalar import Scalar, difference, is_surely_zero, log2_range
from pzxsum.budget import Budget
from pzxsum.equivalence.problem.criterion import ONE, Criterion, Outcome
from pzxsum.equivalence.problem.effort import Effort
from pzxsum.equivalence.witnesses.gram import TRACED, Gram
from pzxsum.errors import BudgetError

# The flag asks for more digits than the quickest evaluation keeps.
Products: TypeAlias = Callable[[str, bool, Budget], Gram]

_FIRST_SAMPLES = 3
_MAX_SAMPLES = 48
# The weights of 0, 1 and +. Gates with many controls act only on inputs that are mostly ones, or zeros.
_MIXTURES = ((1, 1, 0), (1, 1, 0), (1, 1, 0), (1, 7, 0), (2, 2, 1), (7, 1, 0), (1, 1, 0), (1, 1, 2))
_NEARLY = 0.99


def random_inputs(length: int) -> Iterator[str]:
    """Always the same ones."""
    rng = random.Random(0)
    return ("".join(rng.choices("01+", weights, k=length)) for weights in itertools.cycle(_MIXTURES))


class Witnesses:
    """Searches the inputs of two maps u and v, where a is divisor·u, and b is within `error` of factor·v."""

    def __init__(
        self,
        products: Products,
        inputs: int,
        criterion: Criterion,
        factor: Scalar,
        *,
        divisor: Scalar = ONE,
        error: float = 0,
    ) -> None:
        self.products, self.inputs, self.criterion = products, inputs, criterion
        self.factor, self.divisor, self.error = factor, divisor, error
        self.log2_norms = (0.0, 0.0)
        self._known: dict[str, Gram] = {}
        self._random = random_inputs(inputs)
        self._samples = 0
        self._reference: str | None = None

    def _gram(self, pattern: str, budget: Budget) -> Gram:
        if pattern not in self._known:
            budget.check("looking for a counterexample")
            gram = self.products(pattern, False, budget)
            self._known[pattern] = self.products(pattern, True, budget) if gram.is_vague else gram
        return self._known[pattern]

    def _separation(self, pattern: str, budget: Budget) -> float:
        return self._gram(pattern, budget).separation(self.log2_norms)

    def _separates(self, pattern: str, budget: Budget) -> bool:
        return self._separation(pattern, budget) > self.criterion.refuting_distance(self.error)

    def _check(self, state: str, budget: Budget) -> Outcome:
        if not self._separates(state, budget):
            return None
        is_exact = self._known[state].is_exact and not self.error
        return self.criterion.refuted("evaluating both on the counterexample", state, is_exact)

    def _phase_gap(self, first: str, second: str, budget: Budget) -> float:
        """A lower bound on the distance. b is a multiple of a on each input, but not the same one on both."""
        u, v = self._gram(first, budget), self._gram(second, budget)
        (u_low, u_high), (v_low, v_high) = log2_range(u.aa), log2_range(v.aa)
        if -math.inf in (u_low, v_low):
            return 0
        gap = log2_range(difference(u.ab * v.aa, v.ab * u.aa))[0] - u_high - v_high
        return power_of_two(gap - 1 + (min(u_low, v_low) - self.log2_norms[1]) / 2)

    def _by_phases(self, state: str, budget: Budget) -> Outcome:
        """Many phases, each within the tolerance, can add up to more than it. No input need show as much."""
        if self._separation(state, budget) <= replace(self.criterion, tolerance=0).refuting_distance(
            self.error
        ):
            return None
        return self.criterion.refuted("the phases that two basis states pick up", state, is_exact=False)

    def _between(self, first: str, second: str, budget: Budget) -> Outcome:
        """Two basis states with different phases lead to two neighbours with different phases, hence a +."""
        if self._phase_gap(first, second, budget) <= self.criterion.refuting_distance(self.error):
            return None
        while len(places := [i for i in range(self.inputs) if first[i] != second[i]]) > 1:
            cut = places[len(places) // 2]
            middle = first[:cut] + second[cut:]
            if (found := self._check(middle, budget)) is not None:
                return found
            if self._phase_gap(first, middle, budget) >= self._phase_gap(middle, second, budget):
                second = middle
            else:
                first = middle
        state = f"{first[: places[0]]}+{first[places[0] + 1 :]}"
        found = self._check(state, budget)
        return self._by_phases(state, budget) if found is None else found

    def among(self, states: Iterable[str], budget: Budget) -> Outcome:
        for state in states:
            if (found := self._check(state, budget)) is not None:
                return found
            if "+" not in state:
                self._reference = self._reference or state
                if (found := self._between(self._reference, state, budget)) is not None:
                    return found
        return None

    def at_random(self, effort: Effort) -> Outcome:
        while self._samples < _MAX_SAMPLES:
            if self._samples >= _FIRST_SAMPLES * effort.scale:
                raise BudgetError("More inputs are left to try.")
            share = effort.shared_by((self._samples + 1) ** 2)
            if (found := self.among([next(self._random)], share)) is not None:
                return found
            self._samples += 1
        return None

    def _descend(self, budget: Budget) -> str | None:
        """Fix one input after another, keeping the average over the others apart."""
        pattern = TRACED * self.inputs
        for place in range(self.inputs):
            enough, options = _NEARLY * self._separation(pattern, budget), {}
            for character in "01+":
                option = pattern[:place] + character + pattern[place + 1 :]
                options[option] = self._separation(option, budget)
                if options[option] >= enough:
                    break
            pattern = max(options, key=options.__getitem__)
        return pattern if self._separates(pattern, budget) else None

    def by_trace(self, effort: Effort) -> Outcome:
        """By Cauchy and Schwarz, |tr a†b|² = tr a†a · tr b†b exactly when a and b are proportional."""
        everything = TRACED * self.inputs
        gram = self._gram(everything, effort)
        if self._separates(everything, effort):
            try:
                counterexample = self._descend(effort)
            except BudgetError:
                counterexample = None
            return self.criterion.different("the trace", counterexample, gram.is_exact and not self.error)
        # The Frobenius norm bounds the operator norm.
        error = self.error + power_of_two(gram.log2_sine[1] + (self.inputs + 1) / 2)
        is_zero = is_surely_zero(gram.aa)
        top, bottom = (ONE, ONE) if is_zero else (self.factor * gram.ab, self.divisor * gram.aa)
        method = "the exact trace" if gram.is_exact else "the trace"
        verdict = self.criterion.proportional(top, error, method, bottom)
        if verdict is None and not gram.is_exact:
            del self._known[everything]
            raise BudgetError("More effort may give the trace exactly.")
        return verdict
