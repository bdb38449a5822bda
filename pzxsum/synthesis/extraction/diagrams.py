"""`to_graph(extractable=True)`: the diagram of a circuit has the flow that PyZX's extraction needs."""

from typing import Any

from pyzx.graph.base import BaseGraph

from pzxsum.budget import Budget
from pzxsum.diagrams.graph_scalar import from_graph_scalar, to_graph_scalar
from pzxsum.errors import NotUnitaryError
from pzxsum.pathsum import PathSum
from pzxsum.synthesis.extraction.circuits import proved_gates
from pzxsum.synthesis.writing import as_circuit


def extractable_graph(ps: PathSum, budget: Budget) -> BaseGraph[Any, Any]:
    """A plain ZX diagram with exactly the matrix of a sum that is a unitary times a number."""
    try:
        gates, factor = proved_gates(ps, budget)
    except NotUnitaryError as error:
        cause = str(error).rpartition(" Use to_graph()")[0]
        raise NotUnitaryError(
            f"{cause} No circuit can be extracted from it; drop extractable=True."
        ) from None
    g: BaseGraph[Any, Any] = as_circuit(gates, len(ps.inputs)).to_basic_gates().to_graph()
    g.scalar = to_graph_scalar(factor * from_graph_scalar(g.scalar, {}))
    return g
