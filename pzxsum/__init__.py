"""Path sums for PyZX: exact simulation and verification by rewriting."""

import importlib
from typing import TYPE_CHECKING, Any

from pzxsum.algebra.expression import BooleanPolynomial, variables
from pzxsum.algebra.scalar import Scalar
from pzxsum.calls.conversions import (
    from_circuit,
    from_graph,
    to_circuit,
    to_graph,
    to_matrix,
    to_qasm,
    to_quimb,
)
from pzxsum.calls.rewrites import reduce, simply_equivalent, trace
from pzxsum.circuits.gates import Conditioned, GlobalPhase, MultiControlledPhase, MultiControlledX
from pzxsum.errors import (
    BudgetError,
    ExtractionError,
    InputError,
    NotUnitaryError,
    ParseError,
    PzxsumError,
    UnsupportedError,
)
from pzxsum.formats import Limits, from_qiskit, load, loads
from pzxsum.generators import HiddenShift, hidden_shift
from pzxsum.pathsum import PathSum, Term, bra, ket
from pzxsum.rewriting.linear_rules import AFFINE_HH, ELIM, HH, OMEGA, Z
from pzxsum.rewriting.reduction import CONFLUENT_RULES, FULL_RULES
from pzxsum.rewriting.rule import Match, Rule
from pzxsum.rewriting.tracing import Step, Trace
from pzxsum.rewriting.working import WorkingSum
from pzxsum.sampling import Simulation, sample, simulate
from pzxsum.simulation.amplitudes import amplitude, amplitudes, evaluate, state
from pzxsum.simulation.observables import expectation, probability
from pzxsum.simulation.planning import Estimate, Plan, plan

if TYPE_CHECKING:
    from pzxsum.comparison import (
        EVALUATORS,
        STRATEGIES,
        Comparison,
        Problem,
        Row,
        Scaling,
        compare,
        compare_evaluators,
        compare_family,
    )
    from pzxsum.equivalence import Verdict, verify
    from pzxsum.pictures import draw, interaction_graph, plot_trace

# Simulation needs none of these packages, so they are imported on first use.
_DEFERRED = {
    "comparison": (
        "EVALUATORS",
        "STRATEGIES",
        "Comparison",
        "Problem",
        "Row",
        "Scaling",
        "compare",
        "compare_evaluators",
        "compare_family",
    ),
    "equivalence": ("Verdict", "verify"),
    "pictures": ("draw", "interaction_graph", "plot_trace"),
}

__version__ = "0.1.0"

__all__ = [
    "AFFINE_HH",
    "BooleanPolynomial",
    "BudgetError",
    "CONFLUENT_RULES",
    "Comparison",
    "Conditioned",
    "ELIM",
    "EVALUATORS",
    "Estimate",
    "ExtractionError",
    "FULL_RULES",
    "GlobalPhase",
    "HH",
    "HiddenShift",
    "InputError",
    "Limits",
    "Match",
    "MultiControlledPhase",
    "MultiControlledX",
    "NotUnitaryError",
    "OMEGA",
    "ParseError",
    "PathSum",
    "Plan",
    "Problem",
    "PzxsumError",
    "Row",
    "Rule",
    "STRATEGIES",
    "Scalar",
    "Scaling",
    "Simulation",
    "Step",
    "Term",
    "Trace",
    "UnsupportedError",
    "Verdict",
    "WorkingSum",
    "Z",
    "amplitude",
    "amplitudes",
    "bra",
    "compare",
    "compare_evaluators",
    "compare_family",
    "draw",
    "evaluate",
    "expectation",
    "from_circuit",
    "from_graph",
    "from_qiskit",
    "hidden_shift",
    "interaction_graph",
    "ket",
    "load",
    "loads",
    "plan",
    "plot_trace",
    "probability",
    "reduce",
    "sample",
    "simply_equivalent",
    "simulate",
    "state",
    "to_circuit",
    "to_graph",
    "to_matrix",
    "to_qasm",
    "to_quimb",
    "trace",
    "variables",
    "verify",
]


if not TYPE_CHECKING:  # A type checker would take any misspelt name for one of these.

    def __getattr__(name: str) -> Any:
        for package, names in _DEFERRED.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"pzxsum.{package}"), name)
                return globals()[name]
        raise AttributeError(f"module 'pzxsum' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
