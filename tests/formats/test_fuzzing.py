"""Mutated files must load or raise a PzxsumError. Set PZXSUM_FUZZ_ROUNDS for a longer run."""

import os
import random
import re

import pytest
import pyzx

from pzxsum.errors import PzxsumError
from pzxsum.formats import Limits, graph_to_json, loads, qc, quipper, to_qasm
from pzxsum.formats.qasm.shortcut import Shortcut

ROUNDS = int(os.environ.get("PZXSUM_FUZZ_ROUNDS", 600))
LIMITS = Limits(gates=2000, qubits=200)
SAMPLES = {
    "qasm2": """OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[3]; // note
        gate g(a, b) v, w { rz(a/2 - sin(b)^2) v; cx v, w; barrier v; } opaque o(a) v;
        gate m u, v, w { t v; cx w, u; ccx v, w, u; } m q[2], q[0], q[1]; m q[1], q[2], q[0];
        h q; g(pi/3, 1e-3) q[0], q[2]; ccx q[0],q[1],q[2]; cx q[1], q[0]; cx q[0], q[1]; /* note */ h q[1];
        u3(0.1234567890123456,-pi,2) q[1]; measure q[0] -> c[0]; if(c==1) y q[1]; if (c[2] == 0) rz(1) q[0];
        if(c==7) id q[0]; if(c==2) x q[0]; else z q[0]; reset q[0]; h q[0];""",
    "qasm3": """
        OPENQASM 3; const int n = 3; const float[64] a = π/2**3; qubit[n] q; bit[2] c; qubit w; gate g(t)
        v { gphase(t); pow(2) @ inv @ rx(t*a) v; } let r = q[0:1] ++ q[{2}]; x w; x w; for int i in
        [0:1:n-2] { ctrl @ negctrl(1) @ g(i) w, r[i], q[i+1]; c[i] = measure q[i]; } if (c[0] && !(c[1] ==
        false)) { delay[2ns] w; } else if (c != "01") box { s q[-1]; } c[0] = measure w; {}""",
    "braket": """OPENQASM 3.0;\ninput float a; input angle b; bit[2] m;\n#pragma braket verbatim\nbox{
        prx(0.1, a) $1; cnot $1, $0; } inv @ pow(1/2) @ ctrl @ xx(2*a + b/3 - 0.5) $0, $1, $2; pow(b) @ v $0;
        #pragma braket unitary([[0, -1.0im], [0.6 + 0.8im, 0]]) $1
        pow(0.3) @ U(1, 2, 3) $2; rx(sin(a)**2*pi/b) $0; mcx $0, $1, $2, $3; gphase(a); m[0] = measure $1;
        measure_ff(3) $0; cc_prx(a, 0.2, 3) $1;
        @note x
        box { ms(0, 0.1234567, 1e-09) $0, $1; }
        #pragma braket result expectation z($4) @ x($0)""",
    "pytket": """OPENQASM 2.0; include "hqslib1.inc"; qreg q[3]; creg c[2]; opaque RZZ(t) a, b;
        U1q(0.5*pi,(2*a)*pi) q[0]; ZZ() q[0],q[1]; RZZ(0.0954929659*pi) q[1],q[2]; barrier q[0],c[0];
        gphase(0.3) q[0],q[1]; id q[0],q[1]; iswap q[0],q[2]; gate e(p) { gphase(p); } e(1) ;
        gate init(p, r) w { reset w; rz(r) w; } init([0.9+0.3j, X], 1) q[2];
        mcx q[0],q[1],q[2]; mcx q[2],q[1]; rz((a)*pi) q[1]; measure q[0] -> c[0];""",
    "classical": """OPENQASM 3.0; include "stdgates.inc"; qubit[3] q; bit[3] c; c = measure q; int n; n = c;
        switch (n) { case 0, 1 { x q[0]; } default { h q[1]; } } bool b = c[0] ^ c[1]; uint[2] u = 1; u += c;
        if (c < 3 && !b || c[0] != c[1]) z q[2]; else c[2] = bool(u & 1); if (popcount(c) >= 2) reset q[0];""",
    "qc": """.v a b c d\n.i a b\n.c 0 1\nBEGIN f(x y)\ntof x y\nEND
        BEGIN\nf^2 a b; Zd a b' c\nRz(3pi/2^2) d\ntof a b\ntof b c\nEND""",
    "quipper": """Inputs: 0:Qbit, 1:Qbit\nQInit1(2)\nQGate["not"](2) with controls=[+0,+1]
        QGate["T"]*(0) with controls=[+1,-2] with nocontrol
        QRot["exp(-i%Z)",3.9e-1](1)\nQRot["R(2pi/%)",4.0](0)\nQTerm1(2)\nQMeas(0)\nOutputs: 0:Cbit, 1:Qbit""",
    "diagram": """
        {"version": 2, "backend": "multigraph", "variable_types": {"a": true}, "inputs": [0], "outputs":
        [3], "scalar": {"power2": 1, "phase": "1/4", "floatfactor": "2j", "phasenodes": ["1/3"],
        "sum_of_phases": {"1/2": 2}}, "edata": {"(0, 1, 1)": {"k": 1}}, "vertices": [{"id": 0, "t": 0,
        "pos": [0, 0]}, {"id": 1, "t": 1, "pos": [1, 0], "phase": "a + 0.5*b^2"}, {"id": 2, "t": 6, "pos":
        [2, 0], "data": {"label": "π/2"}}, {"id": 3, "t": 0, "pos": [3, 0]}], "edges": [[0, 1, 1], [1, 2,
        2], [2, 3, 1]]}""",
    "unversioned": """
        {"wire_vertices": {"a": {"annotation": {"coord": [0, 0], "input": true}}, "b": {"annotation":
        {"coord": [3, 0], "output": 0}}}, "node_vertices": {"h": {"annotation": {"coord": [1, 0]}, "data":
        {"type": "hadamard", "is_edge": "true"}}, "v": {"annotation": {"coord": [2, 0]}, "data": {"type":
        "X", "value": "\\\\pi/2"}}}, "undir_edges": {"e": {"src": "a", "tgt": "h"}, "f": {"src": "h",
        "tgt": "v"}, "g": {"src": "v", "tgt": "b"}}, "scalar": "{\\"power2\\": 1}"}""",
}
SHORT_WORDS = """
    0 -1 2 1e308 1e999 1e-999 0.0 0x 1_ 99999999999999999999 9^9^9 1/0 NaN null true [] {} "" [[]] "h" $0
    ² ٣ _ " ' ( ) [ ] { } , ; : @ # - * / % ^ ** ! = /* // \\ pi measure gate if else for
"""
ODD_WORDS = [*SHORT_WORDS.split(), "9" * 400, "9" * 5000, "\n", ""]


def mutated(text, rng):
    words = re.findall(r'"\w+"|\w+|\s+|.', text)
    for _ in range(rng.choice([1, 1, 2, 4])):
        place, other = rng.randrange(len(words)), rng.randrange(len(words))
        match rng.randrange(6):
            case 0 | 1:
                words[place] = rng.choice(ODD_WORDS)
            case 2:
                words[place] = words[other]
            case 3:
                words[place:place] = words[other : other + rng.randrange(1, 12)]
            case 4:
                del words[place + 1 : place + rng.randrange(2, 12)]
            case 5:
                numbers = [index for index, word in enumerate(words) if word.isdigit()] or [place]
                words[rng.choice(numbers)] = rng.choice(["0", "1", "2", "3", *ODD_WORDS[:20]])
    data = bytearray("".join(words).encode())
    if data and rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


def outcome(data, limits=LIMITS):
    try:
        loaded = loads(data, limits=limits)
    except PzxsumError as error:
        assert "\n" not in str(error) and len(str(error)) < 400
        return str(error)
    if not isinstance(loaded, pyzx.Circuit):
        return graph_to_json(loaded)
    loads(to_qasm(loaded))
    return loaded.qubits, loaded.gates


@pytest.mark.parametrize("name", SAMPLES)
def test_mutated_files(name):
    assert loads(SAMPLES[name]) is not None
    rng = random.Random(name)
    for _ in range(ROUNDS):
        outcome(mutated(SAMPLES[name], rng))


@pytest.mark.parametrize("name", ["qasm2", "qasm3", "braket", "pytket", "classical"])
def test_the_shortcut_changes_no_result_and_no_error(name, monkeypatch):
    rng = random.Random(0)
    inputs = [mutated(SAMPLES[name], rng) for _ in range(ROUNDS // 2)]
    expected = list(map(outcome, inputs))
    monkeypatch.setattr(Shortcut, "run", lambda self, text, position, gates: position)
    for data, result in zip(inputs, expected, strict=True):
        assert outcome(data) == result, data


@pytest.mark.parametrize(("reader", "write"), [(qc, "to_qc"), (quipper, "to_quipper")])
def test_taking_plain_lines_quickly_changes_no_result_and_no_error(reader, write, monkeypatch):
    rng = random.Random(0)
    circuit = pyzx.Circuit(3)
    for name, wires in [("HAD", 1), ("T", 1), ("NOT", 1), ("CNOT", 2), ("CZ", 2), ("TOF", 3), ("CCZ", 3)] * 3:
        circuit.add_gate(name, *rng.sample(range(3), wires))
    text = getattr(circuit, write)()
    inputs = [(mutated(text, rng), LIMITS) for _ in range(ROUNDS)]
    wire_places = [place for place, character in enumerate(text) if character.isdigit()]
    inputs += [(text[:place] + wire + text[place + 1 :], LIMITS) for place in wire_places for wire in "0123"]
    inputs += [(text, Limits(gates=gates)) for gates in range(len(circuit.gates) + 2)]
    expected = [outcome(*given) for given in inputs]
    assert expected[-1] == (3, circuit.gates)
    monkeypatch.setattr(reader._Reader, "unusual_lines", lambda self, text: enumerate(text.split("\n"), 1))
    for given, result in zip(inputs, expected, strict=True):
        assert outcome(*given) == result, given
