"""The imports of every module, compiled ones included, which import-linter cannot see."""

import ast
import graphlib
import re
import textwrap
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAYERS, _, FORBIDDEN = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"][
    "contracts"
]
HEIGHT = {name: -row for row, layer in enumerate(LAYERS["layers"]) for name in layer.split(" | ")}
CYTHON_IMPORT = re.compile(
    r"^ *(from [\w.]+ c?import (\([^)]*\)|.*)|c?import [\w.]+( as \w+)?(?= *(#|$|,)).*)", re.M
)


def imported_names(text, is_cython):
    """Dotted names, such as `a.b.c` for `from a.b import c`, wherever the statement stands."""
    if is_cython:
        text = "\n".join(textwrap.dedent(match[0]) for match in CYTHON_IMPORT.finditer(text))
        text = text.replace("cimport ", "import ")
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "Name the module in full."
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.fixture(scope="module")
def imports():
    """What each module imports: our modules in full, and others by their top package. A .pxd joins its .pyx."""
    names = defaultdict(set)
    for path in (ROOT / "pzxsum").rglob("*"):
        if path.suffix in (".py", ".pyx", ".pxd"):
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
            names[module].update(imported_names(path.read_text("utf-8"), path.suffix != ".py"))

    def home(name):
        return name if name in names or "." not in name else home(name.rpartition(".")[0])

    return {module: set(map(home, found)) - {module} for module, found in names.items()}


def layer_of(module):
    return module.split(".")[1] if module.startswith("pzxsum.") else None


def test_imports_point_down(imports):
    pairs = [(module, other) for module in imports for other in imports[module]]
    wrong = [
        (module, other)
        for module, other in pairs
        if (top := layer_of(module)) in HEIGHT
        and (bottom := layer_of(other)) not in (None, top)
        and HEIGHT[bottom] >= HEIGHT[top]
    ]
    assert not wrong
    # The package itself holds every layer.
    assert {layer_of(module) for module, other in pairs if other == "pzxsum"} == {"cli"}


def test_the_mathematics_knows_nothing_of_pyzx(imports):
    for module, others in imports.items():
        if f"pzxsum.{layer_of(module)}" in FORBIDDEN["source_modules"]:
            assert others.isdisjoint(FORBIDDEN["forbidden_modules"]), module


def test_no_modules_import_one_another_in_a_circle(imports):
    graphlib.TopologicalSorter(imports).prepare()


def test_cythons_forms_of_import_are_all_seen():
    text = "cimport a.b as c\nfrom d cimport (\n    e,\n    f,\n)\ndef g():\n    from h.i import j  # k\n    import l"
    assert set(imported_names(text, is_cython=True)) == {"a.b", "d.e", "d.f", "h.i.j", "l"}
