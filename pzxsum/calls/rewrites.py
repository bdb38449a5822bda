"""Rewriting any source, and comparing what is left."""

from pzxsum.arguments import checked_seed
from pzxsum.budget import Budget
from pzxsum.circuits.parameters import Parameters
from pzxsum.pathsum import PathSum
from pzxsum.rewriting.reduction import Rules, reduced, resolve_rules, with_origin
from pzxsum.rewriting.renaming.search import renaming_exists
from pzxsum.rewriting.tracing import Trace, traced
from pzxsum.sources import Source, as_sum


def reduce(
    ps: Source,
    rules: Rules = "full",
    seed: int | None = None,
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> PathSum:
    """Rewrite a source's sum until no rule applies. The value stays the same, scalar included.

    Args:
        ps: Any source; see `from_circuit`, also for `parameters`.
        rules: `"confluent"` for Elim, Z and simple HH; `"full"`; or a sequence of `Rule` objects.
        seed: Picks a random order of steps. Without it the cheapest step comes first.
        timeout, max_memory: Limits in seconds and bytes; past one, `BudgetError` is raised.

    >>> print(reduce(PathSum.h() @ PathSum.h(), "confluent"))
    Σ_{x0} |x0⟩⟨x0|
    """
    budget, chosen, seed = Budget(timeout, max_memory), resolve_rules(rules), checked_seed(seed)
    start = as_sum(ps, parameters, budget)
    return with_origin(reduced(start, budget, chosen, seed), start, chosen)


def trace(
    ps: Source,
    rules: Rules = "full",
    seed: int | None = None,
    *,
    parameters: Parameters = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> Trace:
    """The run of `reduce` with the same arguments, as a sequence of steps.

    >>> [step.rule.name for step in trace(PathSum.h() @ PathSum.h(), "confluent")]
    ['HH', 'HH', 'Elim', 'Elim']
    """
    budget, chosen, seed = Budget(timeout, max_memory), resolve_rules(rules), checked_seed(seed)
    return traced(as_sum(ps, parameters, budget), budget, chosen, seed)


def simply_equivalent(
    a: Source, b: Source, *, parameters: Parameters = None, timeout: float | None = None
) -> bool:
    """Whether renaming the variables of `a`, and negating some of them, gives `b`.

    The scalar counts, to 12 digits if it is inexact. Phases are compared as functions of the bits, so it
    makes no difference whether a parity or a product is multiplied out. A source that is not a sum stands
    for its unreduced sum; to compare linear maps, use `verify`.

    Raises:
        BudgetError: The time ran out, or the answer depends on terms too long to multiply out.

    >>> from pzxsum import variables
    >>> x, y = variables(2)
    >>> a = PathSum([x, y], sign=x * y, outputs=[x])
    >>> simply_equivalent(a, PathSum([x, y], sign=x * y + x, outputs=[y + 1]))
    True
    """
    budget = Budget(timeout)
    return renaming_exists(as_sum(a, parameters, budget), as_sum(b, parameters, budget), budget)
