"""Checking values, and showing rows. No process is started here."""

import csv
import io
import json
import math
import pickle
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from pzxsum import Comparison, InputError, Row, Scalar, Scaling
from pzxsum.comparison.row import cross_checked, values_agree

HALF = Scalar(Fraction(1, 2))
TINY = HALF**3000
HOSTILE = '=cmd|"<script>$\\x$\x1b[2J\nend'


@pytest.mark.parametrize(
    ("a", "b", "typical", "expected"),
    [
        (HALF, Scalar(0.5 + 1e-12), HALF, True),
        (HALF, Scalar(0.5 + 1e-6), HALF, False),
        (HALF, Scalar(0.5j), HALF, False),
        (HALF, HALF + TINY, HALF, False),
        (Scalar(0), Scalar(1e-16), HALF, True),
        (Scalar(0), Scalar(0.0), Scalar(0), True),
        (Scalar(0), Scalar(1e-16), Scalar(1e-15), False),
        (TINY, TINY * 1.0, TINY, True),
        (TINY, TINY * 2.0, TINY, False),
        (TINY, Scalar(0.0), TINY, False),
    ],
)
def test_agreement(a, b, typical, expected):
    assert values_agree(a, b, typical) == values_agree(b, a, typical) == expected


@pytest.mark.parametrize(
    ("values", "reference", "agreement"),
    [
        ([0.25, 0.25, HALF], "2", [False, False, True]),
        ([0.5, 0.25, 0.25], "1", [False, True, True]),
        ([None, 0.5], "1", [None, None]),
        ([None], None, [None]),
    ],
)
def test_the_reference_is_exact_or_else_the_most_shared(values, reference, agreement):
    rows = [Row(str(i), "ok", value=value and Scalar(value)) for i, value in enumerate(values)]
    checked, chosen = cross_checked(rows, HALF)
    assert (chosen, [row.agrees for row in checked]) == (reference, agreement)


@pytest.fixture
def result():
    sizes = {"kind": "sum", "variables": 5, "non_clifford": 2}
    rows = (
        Row("full", "ok", seconds=0.002, value=TINY, agrees=True, **sizes),
        Row(HOSTILE, "ok", seconds=3.0, value=Scalar(-0.25), agrees=False, note=" @sum(1)"),
        Row("late", "timeout", predicted_seconds=math.inf, note="<b>over</b>"),
    )
    return Comparison(rows, "full", "0", "+", 30.0, 1e9)


def test_text_has_one_line_for_each_row_and_no_control_characters(result):
    lines = str(result).split("\n")
    assert len(lines) == 1 + 3 + 2 + 1 and all(line.isprintable() for line in lines)
    assert lines[2].endswith("NO") and lines[-1].startswith("DISAGREEMENT")


def test_html_keeps_users_text_as_text(result):
    for shown in (result, Scaling("<i>", {1: result})):
        root = ElementTree.fromstring(shown._repr_html_())
        assert not {"script", "b", "i"} & {element.tag for element in root.iter()}
        assert "<script>" in "".join(root.itertext())


def test_json(result):
    data = json.loads(result.to_json(), parse_constant=pytest.fail)
    assert (data["version"], data["disagreement"], data["reference"], data["output"]) == (
        1,
        True,
        "full",
        "+",
    )
    tiny, hostile, late = data["rows"]
    assert (tiny["value_log2_abs"], tiny["value_is_exact"], tiny["value"]) == (-3000, True, str(TINY))
    assert (hostile["strategy"], hostile["value_real"]) == (HOSTILE, -0.25)
    assert late["value"] is late["seconds"] is late["predicted_seconds"] is None
    family = json.loads(Scaling("qubits", {4: result}).to_json())
    assert (family["version"], family["disagreement"], family["comparisons"][0]["size"]) == (1, True, 4)


FIRST_FIELDS = [
    *("strategy", "status", "seconds", "simplify_seconds", "search_seconds", "evaluate_seconds"),
    *("peak_memory", "kind", "variables", "terms", "non_clifford", "width", "predicted_seconds"),
    *("predicted_memory", "work", "evaluator", "value", "agrees", "note"),
]
VALUE_FIELDS = ["value_real", "value_imag", "value_log2_abs", "value_is_exact"]


def test_new_fields_come_after_those_of_version_1(result):
    expected = [*FIRST_FIELDS, *VALUE_FIELDS, "t_count", "two_qubit", "gates", "proof"]
    assert next(csv.reader(io.StringIO(result.to_csv()))) == expected
    assert list(json.loads(result.to_json())["rows"][0]) == expected
    assert [getattr(Row(*FIRST_FIELDS), name) for name in FIRST_FIELDS] == FIRST_FIELDS


def test_a_row_that_was_pickled_without_the_new_fields(result):
    old = object.__new__(Row)
    vars(old).update({name: getattr(result.rows[0], name) for name in FIRST_FIELDS})
    restored, current = pickle.loads(pickle.dumps(Comparison((old,)))), Comparison(result.rows[:1])
    assert (restored, str(restored), restored.to_csv()) == (current, str(current), current.to_csv())
    assert str(Comparison((old, Row("new", "ok", t_count=3)))).count("T-count") == 1


def test_the_t_count_is_shown():
    shown = Comparison((Row("full", "ok", seconds=1.0, kind="sum", variables=3, non_clifford=1, t_count=7),))
    assert [line.split()[-1] for line in str(shown).splitlines()] == ["T-count", "7"]
    assert [axes.patches[0].get_width() for axes in shown.plot().axes[1:]] == [3, 1, 7]
    assert list(Scaling("n", {2: shown}).plot("t_count").axes[0].lines[0].get_ydata()) == [7]


def test_a_value_too_large_for_a_float_is_kept():
    result = Comparison((Row("huge", "ok", value=1 / TINY * 1.0),))
    assert json.loads(result.to_json())["rows"][0]["value_log2_abs"] == 3000
    assert "2^3001" in str(result)


def test_csv_defuses_formulas_and_leaves_numbers(result):
    _, hostile, _ = csv.DictReader(io.StringIO(result.to_csv()))
    assert (hostile["strategy"], hostile["note"]) == ("'" + HOSTILE, "' @sum(1)")
    assert hostile["value_real"] == "-0.25"
    assert [row["size"] for row in csv.DictReader(io.StringIO(Scaling("n", {4: result}).to_csv()))] == [
        "4"
    ] * 3


def test_a_missing_row_raises(result):
    with pytest.raises(InputError, match="No row is named 'ful'"):
        result["ful"]


@pytest.mark.filterwarnings("ignore:Glyph")
def test_the_bars_show_the_rows(result):
    figure = result.plot()
    times, variables, _ = figure.axes
    assert [bar.get_width() for bar in times.patches][:2] == [0.002, 3.0]
    assert [label.get_text() for label in times.texts] == ["2 ms", "3 s", "timeout"]
    assert [label.get_text() for label in variables.texts] == ["5", "", ""]
    assert times.get_yticklabels()[1].get_text().endswith("(disagrees)")
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_the_bars_of_evaluators_pair_prediction_and_measurement():
    row = Row("contract", "ok", search_seconds=1.0, evaluate_seconds=2.0, predicted_seconds=3.0)
    (axes,) = Comparison((row,)).plot().axes
    bars = {container.get_label(): container[0].get_width() for container in axes.containers}
    assert bars == {"search": 1.0, "measured": 2.0, "predicted": 3.0}


def test_a_scaling_plot_marks_where_a_line_ends():
    rows = {2: Row("_mine", "ok", seconds=0.5), 4: Row("_mine", "timeout"), 8: Row("_mine", "skipped")}
    scaling = Scaling("qubits", {size: Comparison((row,)) for size, row in rows.items()})
    (axes,) = scaling.plot("seconds").axes
    assert axes.lines[0].get_ydata()[0] == 0.5
    assert [x for line in axes.lines if line.get_marker() == "x" for x in line.get_xdata()] == [4]
    assert [text.get_text() for text in axes.get_legend().texts] == ["_mine", "over a limit"]
    with pytest.raises(InputError, match="measure to plot"):
        scaling.plot("value")
    with pytest.raises(InputError, match="one panel"):
        scaling.plot("seconds", "width", ax=axes)
