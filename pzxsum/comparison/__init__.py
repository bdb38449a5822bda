"""The same input through pzxsum and through PyZX, with tables and plots of the results."""

from pzxsum.comparison.evaluators import EVALUATORS, compare_evaluators
from pzxsum.comparison.problem import Problem
from pzxsum.comparison.results import Comparison, Scaling
from pzxsum.comparison.row import Row
from pzxsum.comparison.simplifiers import compare, compare_family
from pzxsum.comparison.strategies import STRATEGIES

__all__ = [
    "EVALUATORS",
    "STRATEGIES",
    "Comparison",
    "Problem",
    "Row",
    "Scaling",
    "compare",
    "compare_evaluators",
    "compare_family",
]
