"""What is imported, and when."""

import ast
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

import pzxsum

ROOT = Path(__file__).parents[2]
FIRST_CALLS = """
import random, sys
import {}

def random_circuit(qubits, gates, seed):
    rng, circuit = random.Random(seed), pyzx.Circuit(qubits)
    for _ in range(gates):
        a, b = rng.sample(range(qubits), 2)
        circuit.add_gate(*rng.choice([("HAD", a), ("CNOT", a, b), ("CZ", a, b), ("HAD", b), ("T", a)]))
    return circuit

wide, deep, other = random_circuit(30, 600, 1), random_circuit(8, 800, 2), random_circuit(8, 800, 3)
before = set(sys.modules)
for circuit in (wide, deep, random_circuit(50, 300, 4)):
    pzxsum.amplitude(circuit, "0" * circuit.qubits)
for method in ("enumerate", "decompose", "contract"):
    pzxsum.amplitude(random_circuit(8, 220, 5), "+" * 8, method=method)
assert not pzxsum.verify(deep, other).equivalent
assert pzxsum.verify("examples/toffoli.qasm", "examples/toffoli_clifford_t.qasm").equivalent
assert not (late := set(sys.modules) - before), late

pzxsum.sample(deep, 10), pzxsum.probability(deep, "0" * 8), pzxsum.plan(wide), pzxsum.to_matrix(deep)
pzxsum.to_circuit(pzxsum.reduce("examples/bell.qasm"))
assert not (heavy := {{"numba", "quimb", "cotengra", "networkx", "matplotlib"}} & set(sys.modules)), heavy
"""


@pytest.mark.parametrize("order", ["pyzx, pzxsum", "pzxsum, pyzx"])
def test_first_calls_import_nothing_and_no_call_imports_numba(order):
    done = subprocess.run(
        [sys.executable, "-c", FIRST_CALLS.format(order)], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def test_type_checkers_see_the_names_that_are_there():
    tree = ast.parse(Path(pzxsum.__file__).read_text("utf-8"))
    (block,) = (
        node for node in tree.body if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    )
    declared = {alias.name: node.module for node in block.body for alias in node.names}
    assert sorted(declared) == sorted(pzxsum.__all__)
    for name, module in declared.items():
        assert getattr(pzxsum, name) is getattr(importlib.import_module(module), name)


def missing(owner, statements):
    for node in statements:
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_"):
            if not hasattr(owner, node.name):
                yield node.name
            elif isinstance(node, ast.ClassDef):
                yield from missing(getattr(owner, node.name), node.body)


def test_stubs_declare_only_what_exists():
    """mypy's stubtest would also compare signatures, but compiled functions carry none."""
    stubs = sorted((ROOT / "pzxsum").rglob("*.pyi"))
    assert stubs
    for stub in stubs:
        module = importlib.import_module(".".join(stub.relative_to(ROOT).with_suffix("").parts))
        assert not [*missing(module, ast.parse(stub.read_text("utf-8")).body)], stub
