"""The loop that applies rules. After a step it looks again only at the variables that the step touched."""

import heapq
import random
from collections.abc import Iterator, Sequence

from pzxsum.rewriting.linear_rules import CONFLUENT_RULES, take_confluent_steps
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.working import WorkingSum

_STEPS_BETWEEN_MEMORY_CHECKS = 16
_BULK_STEPS = 32
_BYTES_PER_VARIABLE = 1000
_BYTES_PER_TERM = 600
_BYTES_PER_EDGE_END = 70


class _Queue:
    """The variables that one tier has yet to look at: those with few terms first, or at random."""

    def __init__(self, work: WorkingSum, rng: random.Random | None) -> None:
        self._work, self._rng = work, rng
        self._heap: list[tuple[float, int]] = []
        self._keys: dict[int, float] = {}
        self.arrivals: set[int] = set()  # Sorted in only when the tier's turn comes.

    def pop(self) -> int | None:
        work = self._work
        for x in self.arrivals:
            if x in work.linear:
                size = len(work.neighbours[x]) + len(work.monomials_of[x]) + len(work.products_of[x])
                key = self._rng.random() if self._rng else size
                if self._keys.get(x) != key:
                    self._keys[x] = key
                    heapq.heappush(self._heap, (key, x))
        self.arrivals = set()
        while self._heap:
            key, x = heapq.heappop(self._heap)
            if self._keys.get(x) == key:
                del self._keys[x]
                if x in work.linear:
                    return x
        return None


def check_memory(work: WorkingSum) -> None:
    """Raise if the sum has outgrown the budget. Takes time in proportion to the variables."""
    size = (
        len(work.linear) * _BYTES_PER_VARIABLE
        + (len(work.monomials) + len(work.products)) * _BYTES_PER_TERM
        + sum(map(len, work.neighbours.values())) * _BYTES_PER_EDGE_END
        + sum(map(len, work.products_of.values())) * 2 * _BYTES_PER_EDGE_END
    )
    work.budget.require_memory(size, "Rewriting this sum")


def _next_batch(work: WorkingSum, rng: random.Random | None) -> list[int]:
    batch = sorted(work.dirty)
    work.dirty = set()
    if rng:
        rng.shuffle(batch)
        kept = rng.randint(1, len(batch))
        work.dirty.update(batch[kept:])
        del batch[kept:]
    return batch


def _first_match(
    work: WorkingSum, rules: list[Rule], x: int, rng: random.Random | None
) -> tuple[Rule, Match] | None:
    for rule in rng.sample(rules, len(rules)) if rng else rules:
        match = rule.match(work, x)
        if match is not None:
            return rule, match
    return None


class _Stage:
    """The rules of one tier, and the variables that they have yet to look at."""

    def __init__(self, work: WorkingSum, rules: list[Rule], rng: random.Random | None) -> None:
        self.work, self.rules, self.rng = work, rules, rng
        self.queue = _Queue(work, rng)

    def look(self) -> tuple[tuple[Rule, Match] | None, set[int]]:
        """A step, if there is one, and the variables that this stage is done with."""
        passed: set[int] = set()
        while (x := self.queue.pop()) is not None:
            self.work.budget.check("rewriting")
            if found := _first_match(self.work, self.rules, x, self.rng):
                self.work.dirty.add(x)
                return found, passed
            passed.add(x)
        return None, passed

    def wake(self) -> bool:
        return False


class _WholeSumStage(_Stage):
    """A look costs as much as the sum is large, so after a vain one it sleeps until all else is done."""

    is_asleep = has_changes = False

    def look(self) -> tuple[tuple[Rule, Match] | None, set[int]]:
        passed, self.queue.arrivals = self.queue.arrivals, set()
        self.has_changes |= bool(passed)
        if self.is_asleep or not (self.has_changes and self.work.linear):
            return None, passed
        found = _first_match(self.work, self.rules, next(iter(self.work.linear)), self.rng)
        self.is_asleep, self.has_changes = found is None, found is not None
        return found, passed

    def wake(self) -> bool:
        self.is_asleep = False
        return self.has_changes and bool(self.work.linear)


def _in_bulk(work: WorkingSum, batch: list[int]) -> None:
    for start in range(0, len(batch), _BULK_STEPS):
        take_confluent_steps(work, batch[start : start + _BULK_STEPS])
        work.budget.check("rewriting")
        # These steps add terms only where a negation multiplies monomials out.
        work.budget.require_memory(len(work.monomials) * _BYTES_PER_TERM, "Rewriting this sum")


def _matches(work: WorkingSum, rules: Sequence[Rule], is_watched: bool) -> Iterator[tuple[Rule, Match]]:
    """Yields each step to take. The caller takes it before asking for the next.

    If nobody watches, the confluent steps are taken here instead, in the same order.
    """
    rng = work.rng
    kinds = sorted({(rule.tier, rule.whole_sum) for rule in rules})
    groups = [[rule for rule in rules if (rule.tier, rule.whole_sum) == kind] for kind in kinds]
    first = groups.pop(0) if kinds and not kinds[0][1] else []
    stages = [(_WholeSumStage if group[0].whole_sum else _Stage)(work, group, rng) for group in groups]
    is_bulk = not (is_watched or rng) and tuple(first) == CONFLUENT_RULES
    while True:
        passed: set[int] = set()
        while work.dirty and not work.is_zero:
            batch = _next_batch(work, rng)
            passed.update(batch)
            if is_bulk:
                _in_bulk(work, batch)
                continue
            for x in batch:
                if x in work.linear and (found := _first_match(work, first, x, rng)):
                    work.dirty.add(x)
                    yield found
        if work.is_zero:
            return
        found = None
        for stage in stages:
            stage.queue.arrivals |= passed
            if found:
                break
            found, passed = stage.look()
        if found:
            yield found
        elif not sum(stage.wake() for stage in stages):
            return


def steps(
    work: WorkingSum, rules: Sequence[Rule], seed: int | None, *, is_watched: bool = True
) -> Iterator[tuple[Rule, Match]]:
    """Rewrites in place until no rule applies to a dirty variable, and yields each step once it is taken."""
    if work.is_zero:
        return
    check_time = work.budget.check if work.budget.timeout is not None else None
    check_memory(work)
    until_memory_check = 0
    work.rng = None if seed is None else random.Random(seed)
    for rule, match in _matches(work, rules, is_watched):
        rule.apply(work, match)
        yield rule, match
        if work.is_zero:
            return
        if check_time:
            check_time("rewriting")
        # A step that touches many variables can add their square in edges.
        until_memory_check -= len(work.dirty) if rule.tier else 1
        if until_memory_check < 0:
            check_memory(work)
            until_memory_check = _STEPS_BETWEEN_MEMORY_CHECKS * (len(work.linear) + 1)


def rewrite(work: WorkingSum, rules: Sequence[Rule], seed: int | None = None) -> WorkingSum:
    """Rewrites in place, and returns the same object."""
    for _ in steps(work, rules, seed, is_watched=False):
        pass
    return work
