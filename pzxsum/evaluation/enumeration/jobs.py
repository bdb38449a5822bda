"""Evaluation by visiting every path."""

from collections import Counter
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pzxsum.algebra.angles import QUARTER_PI
from pzxsum.algebra.boolean import ONE
from pzxsum.algebra.phase import add_term, expand_product, expansion_size
from pzxsum.algebra.scalar import Scalar, from_roots
from pzxsum.evaluation import costs
from pzxsum.evaluation.costs import INNER_BITS
from pzxsum.evaluation.enumeration.tables import BLOCK_BITS, PhaseTable, root_order
from pzxsum.evaluation.job import ENUMERATE, Job, Stop, task_count_for, two_to
from pzxsum.pathsum import PathSum

if TYPE_CHECKING:
    from pzxsum.evaluation.enumeration.enumeration_kernel import Terms

MAX_VARIABLES = 62
_TABLE_BYTES = 3 << (INNER_BITS - 3)
_MAX_EXPANSION = 16
_MAX_DISTINCT_PHASES = 1 << 20
_MAX_BLOCKS_PER_CALL = 1 << 40  # With 2^14 paths each, the counts stay far below 2^63.


def has_eighth_turns_only(ps: PathSum) -> bool:
    return not any(angle % QUARTER_PI for angle in ps.phase.angles())


class TableJob(Job):
    """NumPy enumeration, for any angles."""

    method, detail = ENUMERATE, "phase tables"

    def __init__(self, ps: PathSum, exact: bool) -> None:
        self.ps = ps
        order, self.work = root_order(ps.phase.angles()), two_to(len(ps.variables))
        distinct = min(order or self.work, self.work)
        self.is_exact = exact and order is not None and distinct <= _MAX_DISTINCT_PHASES
        factors = sum(map(len, ps.phase.products))
        per_path = costs.TABLE_PATH if self.is_exact else costs.TABLE_FLOAT_PATH
        self.seconds = costs.TABLE_SETUP + self.work * (per_path + factors * costs.TABLE_PRODUCT_FACTOR)
        self.task_count = 1 << min(max(0, len(ps.variables) - BLOCK_BITS), MAX_VARIABLES)
        self.memory = 64 * min(self.work, 1 << BLOCK_BITS)
        if self.is_exact:
            self.seconds += self.task_count * distinct * costs.TABLE_DISTINCT_PHASE
            self.memory += 400 * distinct

    @cached_property
    def _table(self) -> PhaseTable:
        return PhaseTable(self.ps)

    def run(self, task: int, stop: Stop) -> Scalar:
        return self._table.total(task, self.is_exact)


class BitSlicedJob(Job):
    """The enumeration kernel, for multiples of π/4."""

    method, detail = ENUMERATE, "bit-sliced"
    is_exact = needs_kernel = True

    def __init__(self, ps: PathSum) -> None:
        monomials, kept = ps.phase.all_monomials(), {}
        for product, angle in ps.phase.products.items():
            if expansion_size(product, angle) > _MAX_EXPANSION:
                kept[product] = angle
                continue
            for monomial, value in expand_product(product, angle).items():
                add_term(monomials, monomial, value)
        # The first outer variable changes most often, so it should be in few terms of high degree.
        load = Counter(x for monomial in monomials if len(monomial) > 2 for x in monomial)
        ordered = sorted(ps.variables, key=load.__getitem__)
        ordered = ordered[-INNER_BITS:] + ordered[:-INNER_BITS]
        bit = {x: 1 << position for position, x in enumerate(ordered)} | {ONE: 0}
        self.outer_bits = len(ordered) - INNER_BITS

        def halves(variables: frozenset[int]) -> tuple[int, int]:
            return divmod(sum(map(bit.__getitem__, variables)), 1 << INNER_BITS)

        self.monomials = [(*halves(monomial), angle // QUARTER_PI) for monomial, angle in monomials.items()]
        self.factors = [
            (*halves(factor)[::-1], ONE in factor, angle // QUARTER_PI * (position == len(product)))
            for product, angle in kept.items()
            for position, factor in enumerate(product, 1)
        ]
        tables = {outer for outer, inner, _ in self.monomials if inner}
        passes = sum(2.0 ** (1 - outer.bit_count()) / (outer & -outer) for outer in tables if outer)
        passes += len(self.factors) + len(kept)
        self.work = two_to(len(ordered))
        self.seconds = costs.KERNEL_SETUP + self.work * (costs.SLICED_PATH + passes * costs.SLICED_PASS)
        self.memory = (len(tables) + 3) * _TABLE_BYTES
        blocks = 1 << self.outer_bits
        self.task_count = min(blocks, max(task_count_for(4 * self.seconds), blocks // _MAX_BLOCKS_PER_CALL))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_terms"}

    @cached_property
    def _terms(self) -> "Terms":
        from pzxsum.evaluation.enumeration import enumeration_kernel as kernel

        constants = {outer: 0 for outer, _, _ in self.monomials}
        constants |= {outer: eighths for outer, inner, eighths in self.monomials if not inner}
        table_of: dict[int, int] = {}
        rows = [
            (table_of.setdefault(outer, len(table_of)), inner, k)
            for outer, inner, k in self.monomials
            if inner
        ]
        tables = np.zeros((len(table_of), 3, kernel.WORDS), np.int64)
        kernel.fill_tables(tables, np.array(rows, np.int64).reshape(-1, 3), np.zeros(kernel.WORDS, np.int64))
        outer = np.array(list(constants), np.int64)
        variable, members = np.nonzero(outer >> np.arange(self.outer_bits)[:, None] & 1)
        return kernel.Terms(
            outer,
            np.array(list(constants.values()), np.int64),
            np.array([table_of.get(mask, -1) for mask in constants], np.int64),
            tables,
            np.searchsorted(variable, np.arange(self.outer_bits + 1)).astype(np.int64),
            np.array(members, np.int64),
            np.array(self.factors, np.int64).reshape(-1, 4),
        )

    def run(self, task: int, stop: Stop) -> Scalar:
        from pzxsum.evaluation.enumeration import enumeration_kernel as kernel

        first, last = ((t << self.outer_bits) // self.task_count for t in (task, task + 1))
        counts = np.zeros(8, np.int64)
        kernel.count_blocks(self._terms, first, last, np.zeros((7, kernel.WORDS), np.int64), counts)
        return from_roots((k * QUARTER_PI, count) for k, count in enumerate(counts.tolist()))


def bit_sliced_job(ps: PathSum) -> Job | None:
    fits = INNER_BITS <= len(ps.variables) <= MAX_VARIABLES and has_eighth_turns_only(ps)
    return BitSlicedJob(ps) if fits else None
