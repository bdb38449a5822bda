"""Merging rotations whose wires hold the same Boolean function, which no Clifford gate need relate.

This is state folding (Amy and Lunderville, arXiv:2410.23493). In the circuit's sum each rotation is on a polynomial,
its *probe*. When a rule sums out x and so finds that y = Q, the probes without x may have Q put for y: the step
would go the same way with any phases on them. Two probes that become equal can share one rotation.
"""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from functools import partial

from pzxsum.algebra import boolean
from pzxsum.algebra.angles import QUARTER_PI, Angle
from pzxsum.algebra.boolean import FALSE, TRUE, UNIT, Polynomial
from pzxsum.algebra.phase import COMPACT, Expansion
from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.circuits.building.sparse_builder import build_sparse
from pzxsum.circuits.operations import Operations
from pzxsum.circuits.program import CX, PHASE, Program
from pzxsum.errors import BudgetError
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.rules.linear import AFFINE_HH, ELIM, HH, OMEGA
from pzxsum.rewriting.rules.nonlinear import nonlinear_rule
from pzxsum.rewriting.working import WorkingSum

_RULES = (ELIM, HH, AFFINE_HH, OMEGA, *(nonlinear_rule(8**step, tier=2 + step) for step in range(4)))
_MAX_TERMS = 4096
_ANY_LENGTH = 1 << 30
_MAX_PROBE_TERMS = 512
_STEPS_PER_OPERATION = 200


class _Probes:
    """The rotations by their places. Each probe is kept without its constant, which only negates the angle."""

    def __init__(self, angles: dict[int, Angle]) -> None:
        self.angles = angles
        self._probes: dict[int, tuple[Polynomial, bool]] = {}
        self._owners: dict[Polynomial, int] = {}
        self._holding: defaultdict[int, set[int]] = defaultdict(set)

    def put(self, place: int, probe: Polynomial) -> None:
        probe, is_negated = probe - TRUE, UNIT in probe
        if not probe:
            self.angles[place] = 0
        elif (owner := self._owners.setdefault(probe, place)) != place:
            angle, self.angles[place] = self.angles[place], 0
            self.angles[owner] += angle if self._probes[owner][1] == is_negated else -angle
        else:
            self._probes[place] = probe, is_negated
            for x in boolean.variables_of(probe):
                self._holding[x].add(place)

    def take_those_with(self, x: int) -> dict[int, Polynomial]:
        taken = {}
        for place in sorted(self._holding[x]):
            probe, is_negated = self._probes.pop(place)
            del self._owners[probe]
            for y in boolean.variables_of(probe):
                self._holding[y].remove(place)
            taken[place] = probe | TRUE if is_negated else probe
        return taken

    def follow(self, rule: Rule, work: WorkingSum, match: Match) -> None:
        x, *solved = match.variables
        self.take_those_with(x)
        for y in solved:
            constraint = work.cofactor(x, _ANY_LENGTH)
            assert constraint is not None
            value = frozenset(constraint) ^ boolean.variable(y) ^ (TRUE if work.angle_on([x]) else FALSE)
            for place, probe in self.take_those_with(y).items():
                if len(probe) + len(value) * sum(y in monomial for monomial in probe) <= _MAX_PROBE_TERMS:
                    self.put(place, boolean.substitute(probe, y, value))
        rule.apply(work, match)


def _probed_sum(operations: Operations, wires: int, budget: Budget) -> tuple[WorkingSum, _Probes]:
    """Each probe is read from a wire of its own, to which the rotation's wire is copied."""
    copying, angles = Operations(), dict[int, Angle]()
    rotations = set(operations.non_clifford_places())
    for place, (code, wire, angle) in enumerate(operations):
        copying.append((code, wire, angle))
        if code == PHASE and place in rotations:
            copying.append((CX, wire, wires + len(angles)))
            angles[place] = angle
    every = tuple(range(wires + len(angles)))
    work, probes = (
        WorkingSum(COMPACT, budget, _STEPS_PER_OPERATION * (len(operations) + 100)),
        _Probes(angles),
    )
    build_sparse(Program(len(every), copying, every[:wires], every, Scalar(1)), work)
    ends = work.wires
    for place, probe in zip(angles, ends[wires : len(every)], strict=True):
        probes.put(place, probe)
    work.set_wires(ends[:wires], ends[len(every) :])
    return work, probes


def with_related_rotations_merged(
    operations: Operations, wires: int, seed: int | None, budget: Budget
) -> Operations:
    """The same unitary up to a global phase. A seed picks a random order of steps, which finds other relations."""
    work, probes = _probed_sum(operations, wires, budget)
    with suppress(BudgetError):  # What has been found by then holds.
        work.expansion = Expansion(_MAX_TERMS, _MAX_TERMS)
        work.multiply_out(lambda _factors, angle, size: size <= _MAX_TERMS and not angle % QUARTER_PI)
        rewrite(work, [replace(rule, apply=partial(probes.follow, rule)) for rule in _RULES], seed)
    budget.check("merging related rotations")
    angles = probes.angles
    return Operations((code, a, angles.get(place, b)) for place, (code, a, b) in enumerate(operations))
