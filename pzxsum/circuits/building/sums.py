"""Circuits to sums."""

from collections.abc import Sequence

from pzxsum.algebra.phase import COMPACT, Expansion
from pzxsum.budget import Budget
from pzxsum.circuits.building.dense_builder import build_dense, form_count
from pzxsum.circuits.building.sparse_builder import build_sparse
from pzxsum.circuits.program import Program
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.reduction import expansion_for
from pzxsum.rewriting.rule import Rule
from pzxsum.rewriting.rules.elimination import CLIFFORD
from pzxsum.rewriting.rules.expansion import expand_where_it_pays
from pzxsum.rewriting.working import WorkingSum

_MIN_KERNEL_OPERATIONS = 600
_MAX_KERNEL_FORMS = 8192
_DENSE_WORK_PER_GATE = 0.75


def build(program: Program, budget: Budget, expansion: Expansion = COMPACT) -> WorkingSum:
    """The program's sum, before any rule."""
    work = WorkingSum(expansion, budget)
    build_sparse(program, work)
    expand_where_it_pays(work)
    return work


def build_unless_dense(
    program: Program, budget: Budget, work_per_gate: float = _DENSE_WORK_PER_GATE
) -> WorkingSum | None:
    """The sum, or None for a program that the Clifford kernel would take better."""
    if len(program.operations) >= _MIN_KERNEL_OPERATIONS:
        work = WorkingSum(COMPACT, budget)
        if build_sparse(program, work, work_per_gate):
            expand_where_it_pays(work)
            return work
        if form_count(program) <= _MAX_KERNEL_FORMS:
            return None
    return build(program, budget)


def build_in_kernel(program: Program, budget: Budget) -> WorkingSum:
    work = WorkingSum(COMPACT, budget)
    build_dense(program, work)
    return work


def reduced_program(program: Program, rules: Sequence[Rule], budget: Budget) -> WorkingSum:
    """The program's sum after these rules, by the quickest way there."""
    if CLIFFORD in rules:
        return rewrite(build_unless_dense(program, budget) or build_in_kernel(program, budget), rules)
    return rewrite(build(program, budget, expansion_for(rules)), rules)
