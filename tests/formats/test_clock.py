"""Readers look at the clock often, and read the same however the text is cut into pieces."""

import inspect
import json
import os
import sys

import numpy as np
import pytest
from pyzx.circuit.gates import CNOT, HAD

import pzxsum
from pzxsum import BudgetError, ParseError, loads
from pzxsum.budget import Budget
from pzxsum.formats import clock, files
from pzxsum.sources import read_source

HEAD = 'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q;'
N = 3000
LONGEST_GAP = 2500  # In calls of functions.


def chain(count):
    vertices = [{"id": index, "t": 1, "pos": [index, 0], "phase": "π/4"} for index in range(count)]
    return json.dumps(
        {"version": 2, "vertices": vertices, "edges": [[i, i + 1, 1] for i in range(count - 1)]}
    )


def in_qiskit(add):
    circuit = pytest.importorskip("qiskit").QuantumCircuit(9)
    add(circuit, sys.modules["qiskit"].circuit.library)
    return circuit


def in_quimb():
    return pytest.importorskip("quimb.tensor").Circuit.from_gates([("H", 0), ("CX", 0, 1)] * 400)


TEXTS = {
    "plain": HEAD + "cx q[0], q[1];\n" * N,
    "comments": HEAD + "// nothing\n" * N,
    "angles": HEAD + "".join(f"rz(0.{index}1) q[0];" for index in range(N // 4)),
    "loop": HEAD + f"for int i in [0:{N}] {{ }}",
    "power": HEAD + f"pow({N}) @ h q[0];",
    "definitions": HEAD
    + "gate g0 a {h a;}"
    + "".join(f"gate g{i + 1} a {{g{i} a; g{i} a;}}" for i in range(9))
    + "g9 q;",
    "long definition": HEAD + "gate g a {" + "h a;" * (N // 4) + "}",
    "registers": HEAD + f"qubit[{N}] r; bit[{N}] c; h r; c = measure r; reset r;",
    "expression": HEAD + "rz(" + "1+" * N + "1) q[0];",
    "arithmetic": HEAD + "bit[16] a; bit[16] b; if (a + b == 3) h q; if (a < b) x q;",
    "qc": ".v a b\nBEGIN\n" + "tof a b\n" * N + "END",
    "qc power": f".v a\nBEGIN\nH^{N} a\nEND",
    "quipper": "Inputs: 0:Qbit\n" + 'QGate["H"](0)\n' * N + "Outputs: 0:Qbit",
    "diagram": chain(N),
}
OBJECTS = {
    "qiskit": lambda: in_qiskit(lambda qc, _: [qc.h(range(9)) for _ in range(100)]),
    "qiskit diagonal": lambda: in_qiskit(
        lambda qc, library: qc.append(library.DiagonalGate([*np.exp(1j * np.arange(256))]), range(8))
    ),
    "quimb": in_quimb,
}


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(clock, "_PIECE_CHARACTERS", 1)
    monkeypatch.setattr(files, "_CHUNK_BYTES", 5)


@pytest.mark.parametrize("name", [*TEXTS, *OBJECTS])
def test_little_happens_between_two_looks_at_the_clock(name, tmp_path, monkeypatch):
    monkeypatch.setattr(clock, "_PIECE_CHARACTERS", 500)
    monkeypatch.setattr("pzxsum.formats.qasm.shortcut._LARGEST_PIECE", 256)
    if name in TEXTS:
        (source := tmp_path / "source").write_text(TEXTS[name], "utf-8")
    else:
        source = OBJECTS[name]()
    read_source(source)  # Imports are not the reader's work.
    gaps = [0]

    def count(frame, event, _):
        gaps[-1] += event in ("call", "c_call")

    sys.setprofile(count)
    try:
        read_source(source, None, Budget(stop=lambda: gaps.append(0)))
    finally:
        sys.setprofile(None)
    assert max(gaps) < LONGEST_GAP < sum(gaps) / 3


def calls_that_read():
    """Every public function with a timeout whose first argument is a source."""
    others = {"output": "00", "outputs": ["00"], "outcome": "00", "pauli": "ZZ", "shots": 1}
    for name in sorted(set(pzxsum.__all__) - {"compare_family"}):
        call = getattr(pzxsum, name)
        if inspect.isfunction(call) and "timeout" in (parameters := inspect.signature(call).parameters):
            needed = [key for key, parameter in parameters.items() if parameter.default is parameter.empty]
            yield pytest.param(call, [others.get(key) for key in needed], id=name)


@pytest.mark.parametrize(("call", "arguments"), [*calls_that_read()])
def test_every_call_stops_before_the_end_of_a_long_file(call, arguments, tmp_path):
    (path := tmp_path / "long.qasm").write_text(HEAD + "for int i in [1:4000000] { h q[0]; } mistake")
    arguments = [argument or path for argument in arguments]
    if call is pzxsum.verify:
        verdict = call(*arguments, timeout=0.01)
        assert verdict.equivalent is None and "reading" in verdict.reason
    else:
        with pytest.raises(BudgetError, match="reading"):
            call(*arguments, timeout=0.01)
    assert len(loads(HEAD + "h q;").gates) == 2  # The clock has stopped.


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="a pipe has no path here")
def test_a_stalled_pipe_is_given_up():
    reader, writer = os.pipe()
    with open(reader), open(writer, "w") as stream, pytest.raises(BudgetError, match="reading"):
        print(HEAD, file=stream, flush=True)
        pzxsum.amplitude(f"/dev/fd/{reader}", "00", timeout=0.05)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_pieces_may_end_anywhere(small_pieces, encoding, end):
    texts = [
        """/* é; x q;\n */ include "stdgates.inc"; // it's; x q;\nqubit[2] q; h q[0]; /*;*/ cx q[0], q[1];//;""",
        "# é\n.v a b\n\nBEGIN\nH a\ntof a b\nEND\n",
        'Inputs: 0:Qbit\n\nQInit0(1)\nQGate["H"](0)\nQGate["not"](1) with controls=[+0]\nOutputs: 0:Qbit, 1:Qbit',
    ]
    for text in texts:
        assert loads(text.replace("\n", end).encode(encoding)).gates == [HAD(0), CNOT(0, 1)]
        with pytest.raises(ParseError) as caught:
            loads(f"{text}\n\n?;".replace("\n", end).encode(encoding))
        assert caught.value.line == text.count("\n") + 3


def test_a_bad_byte_is_placed_in_the_whole_file(small_pieces):
    with pytest.raises(ParseError, match="Byte 22 is"):
        loads("qreg q[1];".encode("utf-16") + b"\x00\xdc;\x00")
