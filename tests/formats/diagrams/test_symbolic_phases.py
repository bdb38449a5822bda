"""A diagram's symbolic phases mean the same whichever PyZX is installed."""

import cmath
import itertools
import json
import math

import pytest

from pzxsum import ParseError, amplitude, loads

PHASES = {
    "a/2": lambda a, b, c: a / 2,
    "-1/2⋅a + 1/4": lambda a, b, c: -a / 2 + 1 / 4,
    "a*-2 - -b/4": lambda a, b, c: -2 * a + b / 4,
    "3π/4+a^2": lambda a, b, c: 3 / 4 + a * a,
    "2a(1/3)pi": lambda a, b, c: 2 * a / 3,
    "1/2a": lambda a, b, c: a / 2,
    "-a^2": lambda a, b, c: -(a * a),
    "(1/2)*(b+b)": lambda a, b, c: b,
    "(b+c[0])*(b+c[0])/4": lambda a, b, c: (b + c) ** 2 / 4,
    "0.123456789a - 1e-3*b": lambda a, b, c: 0.123456789 * a - 1e-3 * b,
    "a - a + 2*3/4": lambda a, b, c: 1.5,
    "θ_0/2": lambda a, b, c: a / 2,
}


def spider(phase):
    vertices = [{"id": 0, "t": 1, "pos": [0, 0], "phase": phase}, {"id": 1, "t": 0, "pos": [1, 0]}]
    types = {"b": True, "c[0]": True}
    document = {"vertices": vertices, "edges": [[0, 1, 1]], "outputs": [1], "variable_types": types}
    return loads(json.dumps({"version": 2, **document}))


@pytest.mark.parametrize("text", PHASES)
def test_values(text):
    for b, c in itertools.product((0, 1), repeat=2):
        found = amplitude(spider(text), "1", parameters={"a": 0.37, "θ_0": 0.37, "b": b, "c[0]": c})
        assert complex(found) == pytest.approx(cmath.exp(1j * math.pi * PHASES[text](0.37, b, c)), abs=1e-14)


@pytest.mark.parametrize(
    "text",
    ["a+", "a)", "(a", "a/b", "a/pi", "a/(1-1)", "a^b", "a^-1", "a^", "*a", "a$", "()", "a.b", "a 1.2.3"],
)
def test_malformed_phases(text):
    with pytest.raises(ParseError, match="cannot be read"):
        spider(text)
