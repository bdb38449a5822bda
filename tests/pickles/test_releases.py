"""The names, pickles and files of each release, against what that release recorded of them."""

import importlib
import inspect
import json
import pickle
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import pzxsum

HERE = Path(__file__).parent
MAKER = runpy.run_path(str(HERE / "make_fixtures.py"))
FACTS = {path.parent: json.loads(path.read_text("utf-8")) for path in sorted(HERE.glob("*/facts.json"))}


def each(pattern):
    paths = [path for folder in FACTS for path in sorted(folder.glob(pattern))]
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parent.name}/{path.name}")


def opened(path):
    return pickle.loads(path.with_suffix(".pickle").read_bytes())


def assert_same_values(source, path):
    assert MAKER["values"](source) == pytest.approx(FACTS[path.parent]["values"][path.stem], abs=1e-12)


@each("*.pickle")
def test_a_pickle_opens_whole(path):
    value, facts = opened(path), FACTS[path.parent]
    for copy in (value, pickle.loads(pickle.dumps(value))):
        assert MAKER["content"](copy) == facts["content"][path.stem] and repr(copy)
    if path.stem in facts["values"]:
        assert_same_values(value, path)


@each("*.qasm")
def test_written_qasm_means_the_same(path):
    assert_same_values(pzxsum.load(path), path)


@each("*s[uy]m*.json")
def test_a_written_diagram_means_the_same(path):
    assert_same_values(pzxsum.load(path), path)


def assert_only_extended(now, then):
    """Each object has the fields that it had, first and with the same values. A new one is null."""
    if isinstance(then, dict):
        assert list(now)[: len(then)] == list(then) and all(
            now[key] is None for key in now.keys() - then.keys()
        )
        now, then = [now[key] for key in then], list(then.values())
    if isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_only_extended(*pair)
    else:
        assert (type(now), now) == (type(then), then)


@each("*.csv")
def test_comparisons_are_still_written_with_the_same_fields(path):
    for now, then in zip(
        opened(path).to_csv().splitlines(), path.read_text("utf-8").splitlines(), strict=True
    ):
        assert f"{now},".startswith(f"{then},")
    assert_only_extended(
        json.loads(opened(path).to_json()), json.loads(path.with_suffix(".json").read_text("utf-8"))
    )


@each("facts.json")
def test_names_import_and_functions_keep_their_parameters(path):
    for module, members in FACTS[path.parent]["names"].items():
        for name, parameters in members.items():
            member = getattr(importlib.import_module(module), name)
            if parameters is not None:
                assert [
                    key for key in inspect.signature(member).parameters if key in parameters
                ] == parameters


def test_the_gates_old_module_needs_no_import_of_its_own():
    program = "import pzxsum; assert pzxsum.conversion.gates.GlobalPhase is pzxsum.GlobalPhase"
    subprocess.run([sys.executable, "-c", program], check=True)
