import random
import sys
from fractions import Fraction

import matplotlib
import numpy as np
import pytest

import pzxsum
from pzxsum import InputError, PathSum, PzxsumError, draw, interaction_graph, plot_trace

matplotlib.use("agg")
pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")

a, b, c, d, e = pzxsum.variables(5)
MIXED = PathSum([a, b, c, d, e], sign=a * b, phases={b + c + d: Fraction(1, 4)}, outputs=[a + d])


def test_the_interaction_graph():
    graph = interaction_graph(MIXED)
    assert sorted(graph.edges(data="non_clifford")) == [
        (0, 1, False),
        (1, 2, True),
        (1, 3, True),
        (2, 3, True),
    ]
    assert [x for x, internal in graph.nodes(data="internal") if internal] == [1, 2, 4]
    assert [x for x, hard in graph.nodes(data="non_clifford") if hard] == [1, 2, 3]


@pytest.mark.parametrize("style", ["interactions", "zx", "quimb"])
@pytest.mark.parametrize("ps", [MIXED, PathSum(), PathSum.zero(1, 1), PathSum.x(2)], ids=range(4))
def test_drawing_gives_a_figure_and_changes_no_global_state(ps, style):
    import matplotlib.pyplot as plt

    before = random.getstate(), np.random.get_state()[1].tolist(), plt.get_fignums()
    figure = draw(ps, style)
    assert style == "zx" or before == (
        random.getstate(),
        np.random.get_state()[1].tolist(),
        plt.get_fignums(),
    )
    (axes,) = figure.axes
    assert axes.patches or axes.collections or not ps.variables
    plt.close(figure if style == "zx" else "all")


def test_a_large_sum_is_shortened_to_a_line():
    bits = pzxsum.variables(40)
    ps = PathSum(
        bits, phases={(bits[i - 1], bits[i]): Fraction(1 + i % 2, 2) for i in range(40)}, outputs=bits
    )
    assert len(ps._repr_latex_()) < 550 and "more" in ps._repr_latex_()
    assert "more" not in pzxsum.ket("0" * 12)._repr_latex_()


def test_the_curve_of_a_trace():
    run = pzxsum.trace(pzxsum.bra("1") @ PathSum.h() @ PathSum.h() @ pzxsum.ket("0"), "confluent")
    axes = draw(MIXED).axes[0]
    axes.clear()
    assert plot_trace(run, ax=axes) is axes.figure
    line, *dots = axes.lines
    assert line.get_ydata().tolist() == [len(run.start.variables), *(len(s.sum.variables) for s in run)]
    assert sum(len(dot.get_xdata()) for dot in dots) == len(run)
    assert axes.get_legend().texts[-1].get_text() == "Z (1)"
    assert len(plot_trace(pzxsum.trace(PathSum.h())).axes[0].lines) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: draw(MIXED, "tikz"), "style is 'tikz'"),
        (lambda: draw(3), "is not a source"),
        (lambda: draw(MIXED, ax=3), "ax is a int"),
        (lambda: draw(MIXED, "zx", ax=3), "figure of its own"),
        (lambda: draw(PathSum.identity(3000)), "3000 variables and terms"),
        (lambda: plot_trace(MIXED), "Expected a Trace"),
    ],
)
def test_bad_arguments_raise(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("style", ["interactions", "zx"])
def test_the_missing_extra_is_named(monkeypatch, style):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(PzxsumError, match="'matplotlib' extra"):
        draw(MIXED, style)
