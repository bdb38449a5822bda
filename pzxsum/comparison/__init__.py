"""The same input through pzxsum and through PyZX, with tables and plots of the results."""

from pzxsum.comparison.circuits.comparing import compare_circuits
from pzxsum.comparison.circuits.methods import CIRCUIT_METHODS
from pzxsum.comparison.evaluators import EVALUATORS, compare_evaluators
from pzxsum.comparison.problem import Problem
from pzxsum.comparison.results import Comparison, Scaling
from pzxsum.comparison.row import Row
from pzxsum.comparison.simplifiers import compare, compare_family
from pzxsum.comparison.strategies import STRATEGIES

__all__ = [
    "CIRCUIT_METHODS",
    "EVALUATORS",
    "STRATEGIES",
    "Comparison",
    "Problem",
    "Row",
    "Scaling",
    "compare",
    "compare_circuits",
    "compare_evaluators",
    "compare_family",
]
