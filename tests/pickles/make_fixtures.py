"""Writes pickles and files of whichever pzxsum is installed into a folder named for its version.

Run it once at each release. 0.1.0/ was made by commit c5c14a1. `facts.json` is what that release said of each.
"""

import importlib
import inspect
import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pyzx
from pyzx.symbolic import new_var

import pzxsum
import pzxsum.conversion.gates as our_gates
from pzxsum.formats import graph_to_json

CIRCUIT = """OPENQASM 3.0; include "stdgates.inc"; qubit[3] q; qubit[1] r; bit[2] c; bit[2] d;
h q[0]; ry(0.3) q[1]; c[0] = measure q[0]; c[1] = measure q[1];
if (c == 1) { x q[2]; gphase(0.5); } else { h q[2]; }
ctrl @ negctrl @ x q[0], q[1], r[0]; ctrl(2) @ p(pi/8) q[0], q[1], q[2];
d[0] = measure q[2]; d[1] = measure r[0];
"""
TEXTS = {
    "version_2": """OPENQASM 2.0; include "qelib1.inc"; qreg a[2]; qreg b[2]; creg c[4];
        gate g(x) p, q { crz(x) p, q; sx q; } h a; g(pi/3) a[0], b[1]; u3(0.1, 0.2, 0.3) b[0]; y a[1];
        c3x a[0], a[1], b[0], b[1]; tdg a[0]; swap a[0], b[0]; measure a[0] -> c[0];""",
    "resets": """OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[2];
        h q; measure q[0] -> c[0]; reset q[0]; if (c == 1) rx(0.7) q[0]; measure q[0] -> c[1];""",
    "qc": ".v a b c d\n.i a b c\nBEGIN\nH a\nT* b\ntof a b' c d\nZ a b c d\nEND",
    "quipper": """Inputs: 0:Qbit, 1:Qbit\nQInit1(2)\nQGate["H"](0)\nQGate["not"](1) with controls=[-0,+2]
        QRot["exp(-i%Z)",0.3](1)\nOutputs: 0:Qbit, 1:Qbit, 2:Qbit""",
}
PARAMETERS = {"a": Fraction(1, 3)}
# What the documentation of 0.1.0 takes from submodules.
SUBMODULES = {
    "pzxsum.conversion.gates": ["Conditioned", "GlobalPhase", "MultiControlledPhase", "MultiControlledX"],
    "pzxsum.errors": [name for name in pzxsum.__all__ if name.endswith("Error")],
    "pzxsum.formats": pzxsum.formats.__all__,
    "pzxsum.algebra.angles": ["to_angle"],
}


def transpiled():
    import qiskit

    circuit = qiskit.QuantumCircuit(3, name="routed")
    circuit.h(0), circuit.cx(0, 1), circuit.cx(1, 2), circuit.t(2), circuit.cx(2, 0)
    return pzxsum.from_qiskit(
        qiskit.transpile(circuit, coupling_map=[[0, 1], [1, 2], [2, 3]], seed_transpiler=1)
    )


def symbolic():
    circuit, a = pyzx.Circuit(3), new_var("a", False)
    circuit.gates = [
        *map(pyzx.gates.HAD, range(3)),
        our_gates.GlobalPhase(a),
        our_gates.MultiControlledPhase([0, 1, 2], 2 * a + Fraction(1, 4), [1, 0, 1]),
        our_gates.MultiControlledX([0, 2], 1, [0, 1]),
    ]
    return circuit


def results():
    circuit, instance = pzxsum.loads(TEXTS["qc"]), pzxsum.hidden_shift(6, 1, seed=1)
    x, y = pzxsum.variables(2)
    return {
        "polynomial": x * y + y + 1,
        "limits": pzxsum.Limits(gates=5),
        "hidden_shift": instance,
        "simulation": pzxsum.simulate(instance.circuit),
        "verdict": pzxsum.verify(pzxsum.PathSum.z(phase=Fraction(1, 4)), pzxsum.PathSum.x()),
        "plan": pzxsum.plan(circuit),
        "comparison": pzxsum.compare(circuit, "0000", strategies=["full", "full_reduce"]),
        "scaling": pzxsum.compare_family(pzxsum.PathSum.z, [1, 2], strategies=["full"]),
        "error": pzxsum.ParseError("A cause.", "a.qasm", 3),
    }


def objects():
    x, y, z = pzxsum.variables(3)
    phases = {x + y: Fraction(1, 4), (x, z): Fraction(1, 3), (x + z, y): Fraction(1, 8)}
    bits = pzxsum.variables(12)
    long_product = pzxsum.PathSum(bits, phases={bit: Fraction(1, 2 ** (i + 2)) for i, bit in enumerate(bits)})
    return {
        "sum": pzxsum.PathSum(
            [x, y, z], sign=x * y * z, phases=phases, outputs=[y + z], inputs=[x], scalar=3
        ),
        "inexact_sum": pzxsum.PathSum.z(phase=0.3141),
        "exact_scalar": pzxsum.evaluate(pzxsum.PathSum([x], phases={x: Fraction(1, 5)})) / 7,
        "factored_scalar": pzxsum.evaluate(long_product),
        "inexact_scalar": pzxsum.Scalar(0.3 - 0.4j) * pzxsum.Scalar(Fraction(1, 2)) ** 5000,
        "circuit": pzxsum.loads(CIRCUIT, name="branches.qasm"),
        **{name: pzxsum.loads(text, name=name) for name, text in TEXTS.items()},
        "transpiled": transpiled(),
        "symbolic": symbolic(),
        "reduced_sum": pzxsum.reduce(pzxsum.from_circuit(pzxsum.loads(TEXTS["version_2"]))),
        "zero_sum": pzxsum.reduce(pzxsum.bra("0") @ pzxsum.ket("1")),
        **results(),
    }


def files(made):
    return {
        **{f"{name}.qasm": pzxsum.to_qasm(made[name]) for name in (*TEXTS, "circuit", "transpiled")},
        **{f"{name}.json": graph_to_json(pzxsum.to_graph(made[name])) for name in ("sum", "inexact_sum")},
        "symbolic.json": graph_to_json(made["symbolic"].to_graph()),
        **{f"{name}.json": made[name].to_json() for name in ("comparison", "scaling")},
        **{f"{name}.csv": made[name].to_csv() for name in ("comparison", "scaling")},
    }


def values(source):
    """The probabilities of a circuit that branches, and else the real and imaginary parts of the matrix."""
    if any(isinstance(gate, our_gates.Conditioned) for gate in getattr(source, "gates", ())):
        outcomes = (format(number, f"0{source.bits}b") for number in range(1 << source.bits))
        return [float(pzxsum.probability(source, outcome)) for outcome in outcomes]
    if not isinstance(source, pzxsum.PathSum):
        convert = pzxsum.from_circuit if isinstance(source, pyzx.Circuit) else pzxsum.from_graph
        source = convert(source, parameters=PARAMETERS)
    matrix = pzxsum.to_matrix(source)
    # A product with a generic vector stands for the matrix, which would make a long file.
    return (matrix @ np.exp(1j * np.arange(matrix.shape[1]) ** 2)).view(float).tolist()


def content(value):
    """All that an object holds, as JSON."""
    if isinstance(value, list | tuple):
        return list(map(content, value))
    if isinstance(value, dict):
        return {str(key): content(entry) for key, entry in value.items()}
    if isinstance(value, pzxsum.PathSum | pzxsum.Scalar | pzxsum.BooleanPolynomial):
        return str(value)
    if hasattr(value, "__dict__") and not isinstance(value, pyzx.symbolic.Poly):
        return {"class": type(value).__name__, **content(vars(value))}
    return value if isinstance(value, str | int | float | None) else str(value)


def names():
    """The public names by module, with the parameters of those that are functions."""
    found = {}
    for module, listed in {"pzxsum": pzxsum.__all__, **SUBMODULES}.items():
        members = {name: getattr(importlib.import_module(module), name) for name in listed}
        found[module] = {
            name: list(inspect.signature(member).parameters) if inspect.isfunction(member) else None
            for name, member in members.items()
        }
    return found


if __name__ == "__main__":
    (folder := Path(__file__).parent / pzxsum.__version__).mkdir(exist_ok=True)
    made = objects()
    for name, value in made.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))
    for name, text in files(made).items():
        (folder / name).write_text(text, "utf-8")
    sources = {name: each for name, each in made.items() if isinstance(each, pyzx.Circuit | pzxsum.PathSum)}
    facts = {
        "names": names(),
        "content": content(made),
        "values": {name: values(source) for name, source in sources.items()},
    }
    lines = (f"{json.dumps(key)}: {json.dumps(part, ensure_ascii=False)}" for key, part in facts.items())
    (folder / "facts.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
