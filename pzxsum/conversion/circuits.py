"""Circuits to sums."""

from collections.abc import Sequence

from pyzx.circuit import Circuit

from pzxsum.algebra.working_phase import COMPACT, Expansion
from pzxsum.budget import Budget
from pzxsum.conversion.dense_builder import build_dense, form_count
from pzxsum.conversion.lowering import lower
from pzxsum.conversion.parameters import Parameters
from pzxsum.conversion.program import Program
from pzxsum.conversion.sparse_builder import build_sparse
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.dense import CLIFFORD
from pzxsum.rewriting.engine import rewrite
from pzxsum.rewriting.expansion import expand_where_it_pays
from pzxsum.rewriting.reduction import expansion_for
from pzxsum.rewriting.rule import Rule
from pzxsum.rewriting.working import WorkingSum

_MIN_KERNEL_OPERATIONS = 600
_MAX_KERNEL_FORMS = 8192
_DENSE_WORK_PER_GATE = 0.75


def build(
    program: Program, budget: Budget, expansion: Expansion = COMPACT, *, takes_hh: bool = False
) -> WorkingSum:
    """The program's sum, before any rule unless it `takes_hh`."""
    work = WorkingSum(expansion, budget)
    build_sparse(program, work, takes_hh=takes_hh)
    expand_where_it_pays(work)
    return work


def build_unless_dense(
    program: Program, budget: Budget, work_per_gate: float = _DENSE_WORK_PER_GATE
) -> WorkingSum | None:
    """The sum after some confluent steps, or None for a program that the Clifford kernel would take better."""
    if len(program.operations) >= _MIN_KERNEL_OPERATIONS:
        work = WorkingSum(COMPACT, budget)
        if build_sparse(program, work, work_per_gate, takes_hh=True):
            expand_where_it_pays(work)
            return work
        if form_count(program) <= _MAX_KERNEL_FORMS:
            return None
    return build(program, budget, takes_hh=True)


def build_in_kernel(program: Program, budget: Budget) -> WorkingSum:
    work = WorkingSum(COMPACT, budget)
    build_dense(program, work)
    return work


def reduced_program(program: Program, rules: Sequence[Rule], budget: Budget) -> WorkingSum:
    """The program's sum after these rules, by the quickest way there."""
    if CLIFFORD in rules:
        return rewrite(build_unless_dense(program, budget) or build_in_kernel(program, budget), rules)
    return rewrite(build(program, budget, expansion_for(rules)), rules)


def from_circuit(
    circuit: Circuit,
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> PathSum:
    """The sum with exactly the circuit's matrix, global phase included. Final measurements are ignored.

    Args:
        parameters: A value, in units of π, for each symbol in the circuit's phases.

    Raises:
        UnsupportedError: The circuit measures midway, resets, has a condition or an unbound symbol.

    >>> circuit = Circuit(2)
    >>> circuit.add_gate("HAD", 0)
    >>> circuit.add_gate("CNOT", 0, 1)
    >>> print(from_circuit(circuit))
    1/√2 · Σ_{x0,x1,x2} (-1)^(x0·x2) |x2, x1 + x2⟩⟨x0, x1|
    """
    budget = Budget(timeout, max_memory)
    return build(lower(circuit, parameters, budget).linear_map(), budget).frozen()
