"""Names that have moved."""

from pzxsum.evaluation.planning.choice import Choice as Choice
from pzxsum.evaluation.planning.planner import choose as choose
from pzxsum.evaluation.planning.planner import evaluate_closed as evaluate_closed
from pzxsum.evaluation.planning.residuals import Residual as Residual
from pzxsum.evaluation.planning.residuals import require_closed as require_closed
from pzxsum.evaluation.planning.residuals import residuals_of as residuals_of
