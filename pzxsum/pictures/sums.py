"""A sum as a graph of interactions, as a ZX diagram and as a tensor network."""

import itertools
from typing import TYPE_CHECKING, Any

from pzxsum.algebra import boolean
from pzxsum.algebra.phase import support
from pzxsum.arguments import checked_choice
from pzxsum.budget import UNLIMITED
from pzxsum.circuits.parameters import Parameters
from pzxsum.diagrams.to_graph import to_graph
from pzxsum.errors import InputError
from pzxsum.evaluation.tensors import to_quimb
from pzxsum.pathsum import PathSum
from pzxsum.pictures.canvas import panels, require_matplotlib
from pzxsum.sources import Source, as_sum

if TYPE_CHECKING:
    import networkx
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STYLES = ("interactions", "zx", "quimb")
_SIZE = (5.0, 4.0)
_MAX_DRAWN = 2000  # Variables and terms.
_MAX_LABELLED = 60
_COLOURS = {False: "#9db8d2", True: "#f08a4b"}  # By whether something is non-Clifford.
_ZX_INCHES_PER_ROW = 0.5
_ZX_MAX_INCHES = 12.0


def interaction_graph(ps: Source, *, parameters: Parameters = None) -> "networkx.Graph[int]":
    """A networkx graph with a node for each variable of a source's sum, and an edge where two share a term.

    Nodes and edges have `non_clifford`: whether such a term holds them. Nodes also have `internal`:
    whether they are absent from the outputs and the inputs.

    >>> list(interaction_graph(PathSum.z(1)).edges(data="non_clifford"))
    [(0, 1, False)]
    """
    import networkx

    ps = as_sum(ps, parameters, UNLIMITED)
    on_wires = {x for wire in ps.outputs + ps.inputs for x in boolean.variables_of(wire)}
    graph: networkx.Graph[int] = networkx.Graph()
    graph.add_nodes_from((x, {"internal": x not in on_wires, "non_clifford": False}) for x in ps.variables)
    edges = ((x, y) for x, others in ps.phase.edges.items() for y in others if x < y)
    graph.add_edges_from(sorted(edges), non_clifford=False)
    for factors, _ in ps.phase.non_clifford_terms():
        members = sorted(support(factors))
        graph.add_nodes_from(members, non_clifford=True)
        graph.add_edges_from(itertools.combinations(members, 2), non_clifford=True)
    return graph


def _draw_interactions(ps: PathSum, axes: "Axes") -> None:
    import networkx
    from matplotlib.lines import Line2D

    graph: Any = interaction_graph(ps)
    is_small = len(graph) <= _MAX_LABELLED
    places = networkx.spring_layout(graph, seed=0, iterations=200)
    if len(graph) > 2 and networkx.is_connected(graph):
        places = networkx.kamada_kawai_layout(graph, pos=places)
    colours = [_COLOURS[hard] for _, _, hard in graph.edges(data="non_clifford")]
    networkx.draw_networkx_edges(graph, places, ax=axes, edge_color=colours, width=1 if is_small else 0.5)
    for internal, shape in ((True, "o"), (False, "s")):
        nodes = [x for x in graph if graph.nodes[x]["internal"] == internal]
        colours = [_COLOURS[graph.nodes[x]["non_clifford"]] for x in nodes]
        size = 220 if is_small else 25
        networkx.draw_networkx_nodes(graph, places, nodes, size, colours, shape, ax=axes)
    if is_small:
        networkx.draw_networkx_labels(graph, places, font_size=7, ax=axes)
    keys = {"Clifford": ("o", _COLOURS[False]), "non-Clifford": ("o", _COLOURS[True])}
    keys |= {"on a wire": ("s", "0.7")} if ps.outputs or ps.inputs else {}
    marks = [Line2D([], [], linestyle="", marker=shape, color=colour) for shape, colour in keys.values()]
    axes.legend(marks, list(keys), loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)


def _draw_network(ps: PathSum, axes: "Axes") -> None:
    import quimb.tensor

    network = quimb.tensor.TensorNetwork([tensor for tensor in to_quimb(ps) if tensor.ndim])
    wires = [index for index in network.ind_map if index[0] in "kb"]
    if network.num_tensors:
        # Refining the layout would draw on NumPy's global random state.
        layout = {"layout": "kamada_kawai", "refine_layout": False}
        network.draw(ax=axes, output_inds=wires, **layout, show_tags=False, node_color=_COLOURS[False])


def _draw_diagram(ps: PathSum) -> "Figure":
    from pyzx.drawing import draw_matplotlib

    require_matplotlib()
    g = to_graph(ps)
    spans = [
        2 + max(places.values(), default=0) - min(places.values(), default=0)
        for places in (g.rows(), g.qubits())
    ]
    scale = min(_ZX_INCHES_PER_ROW, _ZX_MAX_INCHES / max(spans))
    figure: Figure = draw_matplotlib(g, figsize=(scale * spans[0], scale * spans[1]))
    return figure


def draw(
    ps: Source, style: str = "interactions", *, ax: "Axes | None" = None, parameters: Parameters = None
) -> "Figure":
    """A matplotlib figure of a source's sum, without its scalar.

    Args:
        style: `"interactions"` draws `interaction_graph(ps)`, `"quimb"` has quimb draw `to_quimb(ps)`, and
            `"zx"` has PyZX draw `to_graph(ps)`. Outside a notebook, PyZX also shows its figure at once.
        ax: Axes to draw on, in place of a new figure. PyZX always makes its own.
        parameters: A value for each symbol, as for `from_circuit`.

    >>> [label.get_text() for label in draw(PathSum.h()).axes[0].texts]
    ['0', '1']
    """
    checked_choice("style", style, _STYLES)
    ps = as_sum(ps, parameters, UNLIMITED)
    if (size := len(ps.variables) + len(ps.phase)) > _MAX_DRAWN:
        raise InputError(
            f"The sum has {size} variables and terms, and a picture can show {_MAX_DRAWN}. "
            "Reduce it first, or draw a part of interaction_graph(), to_graph() or to_quimb()."
        )
    if style == "zx":
        if ax is not None:
            raise InputError("PyZX draws on a figure of its own. Drop ax, or use another style.")
        return _draw_diagram(ps)
    figure, (axes,) = panels(1, _SIZE, ax)
    (_draw_interactions if style == "interactions" else _draw_network)(ps, axes)
    axes.set_axis_off()
    return figure
