"""Deciding by inner products: on chosen inputs, on random ones, and averaged over all, which is the trace."""

import itertools
import random
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.equivalence.criterion import Criterion, Outcome
from pzxsum.equivalence.effort import Effort
from pzxsum.equivalence.gram import ONE, TRACED, Gram, power_of_two
from pzxsum.errors import BudgetError

Products: TypeAlias = Callable[[str, Budget], Gram]

_FIRST_SAMPLES = 3
_MAX_SAMPLES = 48
# The weights of 0, 1 and +. Gates with many controls act only on inputs that are mostly ones, or zeros.
_MIXTURES = ((1, 1, 0), (1, 1, 0), (1, 1, 0), (1, 7, 0), (2, 2, 1), (7, 1, 0), (1, 1, 0), (1, 1, 2))
_NEARLY = 0.99
_VISIBLE = 1e-12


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
            self._known[pattern] = self.products(pattern, budget)
        return self._known[pattern]

    def _separation(self, pattern: str, budget: Budget) -> float:
        return self._gram(pattern, budget).separation(self.log2_norms)

    def _separates(self, pattern: str, budget: Budget) -> bool:
        return self._separation(pattern, budget) > self.criterion.tolerance + self.error

    def _check(self, state: str, budget: Budget) -> Outcome:
        if not self._separates(state, budget):
            return None
        is_exact = self._known[state].is_exact and not self.error
        return self.criterion.refuted("evaluating both on the counterexample", state, is_exact)

    def _phase_gap(self, first: str, second: str, budget: Budget) -> float:
        u, v = self._gram(first, budget), self._gram(second, budget)
        scale = u.aa.log2_abs + v.aa.log2_abs + (self.log2_norms[1] - self.log2_norms[0]) / 2
        return power_of_two((u.ab * v.aa - v.ab * u.aa).log2_abs - scale) if u.aa and v.aa else 0

    def _by_phases(self, state: str, budget: Budget) -> Outcome:
        """Many phases, each within the tolerance, can add up to more than it. No input need show as much."""
        if self._separation(state, budget) <= self.error + _VISIBLE:
            return None
        return self.criterion.refuted("the phases that two basis states pick up", state, is_exact=False)

    def _between(self, first: str, second: str, budget: Budget) -> Outcome:
        """Two basis states with different phases lead to two neighbours with different phases, hence a +."""
        ends = self._gram(first, budget), self._gram(second, budget)
        margin = self._phase_gap(first, second, budget) / 2 - self.criterion.tolerance - self.error
        if margin <= 0:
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
        is_proof = margin > _VISIBLE and all(end.is_exact and end.aa == end.bb == 1 for end in ends)
        return self._by_phases(state, budget) if found is None and is_proof else found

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
        log2_sine = gram.log2_sine()
        if log2_sine is None:
            del self._known[everything]
            raise BudgetError("Only an exact trace can show equivalence.")
        # The Frobenius norm bounds the operator norm.
        error = self.error + power_of_two(log2_sine + (self.inputs + 1) / 2)
        top, bottom = (self.factor * gram.ab, self.divisor * gram.aa) if gram.aa else (ONE, ONE)
        return self.criterion.proportional(top, error, "the exact trace", bottom)
