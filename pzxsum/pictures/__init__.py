"""Pictures of sums and traces. matplotlib, networkx and quimb are imported on first use."""

from pzxsum.pictures.sums import draw, interaction_graph
from pzxsum.pictures.traces import plot_trace

__all__ = ["draw", "interaction_graph", "plot_trace"]
