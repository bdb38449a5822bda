import codecs
import gc
import gzip
import subprocess
import sys

import pytest
from pyzx.circuit.gates import HAD, NOT

from pzxsum.errors import InputError, ParseError
from pzxsum.formats import Limits, load, loads, write_whole

QASM = """OPENQASM 2.0;
include "qelib1.inc";
qreg q[2];
h q[0];
u1(pi/8) q[1];
cx q[0],q[1];
u1(0.0000001) q[0];
"""
QC = ".v a b\n.i a\nBEGIN\nH a\ntof a b\nEND\n"
QUIPPER = (
    'Inputs: 0:Qbit, 1:Qbit\nQGate["H"](0)\nQGate["not"](1) with controls=[+0]\nOutputs: 0:Qbit, 1:Qbit\n'
)
DIAGRAM = '{"version": 2,\n"vertices": [{"id": 0, "t": 1, "pos": [0, 0], "phase": "π/4"}],\n"edges": []}'


def content(loaded):
    return loaded.gates if hasattr(loaded, "gates") else dict(loaded.phases())


@pytest.mark.parametrize("text", [QASM, QC, QUIPPER, DIAGRAM], ids=["qasm", "qc", "quipper", "diagram"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \t\n\n  "])
def test_encodings_and_line_ends(text, line_end):
    respelt = "\n" + text.replace("\n", line_end)
    encoded = [
        respelt.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    ]
    for variant in ("\ufeff" + respelt, codecs.BOM_UTF16_BE + encoded[4], *encoded):
        assert content(loads(variant)) == content(loads(text))


@pytest.mark.parametrize(
    "variant",
    [
        QASM.replace(" ", "\t"),
        QASM.replace(" ", "\u00a0"),
        QASM.replace("\n", ""),
        QASM.replace(" ", "\n").replace(",", "\n,\n").replace("[", " [ ").replace(";", " ;"),
        QASM.replace("u1(", "u1 ( ").replace("pi", "π").replace("0.0000001", "1e-7"),
        QASM.replace(") ", ")").replace(";", ";;"),
        QASM.replace(" ", "/* x q[0]; // \n*/"),
        QASM.replace("\n", " // it's x q[0]; /* \"\n"),
        "// A comment above the header\n\n" + QASM.rstrip(),
        QASM.replace('"', "'").replace("2.0", "2"),
        QASM.split("\n", 2)[2],
        b"// Schr\xf6dinger\x85 x q[0];\n" + QASM.replace("pi", "π").encode(),
    ],
)
def test_spellings_of_qasm(variant):
    assert loads(variant).gates == loads(QASM).gates


@pytest.mark.parametrize("name", ["a b.QASM", "no suffix", "misleading.qc", "é.txt"])
def test_the_content_decides_the_format(tmp_path, name):
    (tmp_path / name).write_text(QASM)
    circuit = load(str(tmp_path / name))
    assert (circuit.gates, circuit.name) == (loads(QASM).gates, name)


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        (b"", "a.qasm", "empty"),
        (b"2\n0 h 0\n", "a.qsim", "format is unknown"),
        (b"hello", "A.QC", "line 1: Expected a header"),
        (gzip.compress(QASM.encode(), mtime=0), "a.qasm", "binary"),
        (QASM.encode("utf-16")[:-1], "a.qasm", "not valid utf-16"),
        (QASM.replace("pi", "π").encode("gbk"), "a.qasm", "line 5: .*UTF-8"),
        (b"OPENQASM 4.0;", "a.qasm", "line 1: Expected the version"),
        (b"OPENQASM 2.0;", "a.qasm", "no qubits"),
    ],
)
def test_what_is_no_circuit(data, name, cause):
    with pytest.raises(ParseError, match=f"^{name}.*{cause}"):
        loads(data, name=name)


def test_what_is_no_file(tmp_path):
    for path in (tmp_path / "absent.qasm", tmp_path, None, "a\0b"):
        with pytest.raises(InputError):
            load(path)
    with pytest.raises(InputError, match="use load"):
        loads(tmp_path)


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.parametrize("options", [{"limits": 3}, {"limits": 0}, {"name": 3}])
def test_bad_options(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} is "):
        loads("qreg q[1];", **options)


def test_a_path_that_cannot_be_encoded():
    with pytest.raises(ParseError, match="no file's name"):
        load("\ud800")


def test_includes(tmp_path):
    write_files(
        tmp_path,
        {
            "main.qasm": 'OPENQASM 2.0; include "lib//outer.inc"; qreg q[1]; outer q[0];',
            "lib/outer.inc": 'include "inner.inc"; include "top.inc"; gate outer a { inner a; top a; }',
            "lib/inner.inc": "gate inner a { h a; }",
            "top.inc": 'OPENQASM 2.0; include "qelib1.inc"; gate top a { x a; }',
        },
    )
    assert load(tmp_path / "main.qasm").gates == [HAD(0), NOT(0)]


@pytest.mark.parametrize(
    ("included", "cause"),
    [
        ("../outside.inc", "main.qasm, line 2: .*outside the circuit's folder"),
        ("link.inc", "outside the circuit's folder"),
        ("absent.inc", "main.qasm, line 2: .*does not exist"),
        ("loop.inc", "loop.inc, line 1: .*includes itself"),
        ("broken.inc", "broken.inc, line 3: .*unknown"),
        ("0.inc", "file_bytes"),
    ],
)
def test_bad_includes(tmp_path, included, cause):
    folder = tmp_path / "circuit"
    doubling = {f"{level}.inc": f'include "{level + 1}.inc";' * 2 for level in range(60)} | {"60.inc": ""}
    files = {"../outside.inc": "", "loop.inc": 'include "main.qasm";', "broken.inc": "\n\nfoo q;"}
    write_files(folder, {"main.qasm": f'qreg q[1];\ninclude "{included}";', **files, **doubling})
    (folder / "link.inc").symlink_to(tmp_path / "outside.inc")
    with pytest.raises(ParseError, match=cause):
        load(folder / "main.qasm")


def test_text_includes_no_files():
    with pytest.raises(ParseError, match="Load it by its path"):
        loads('include "pyproject.toml";')


def definitions(count, body):
    return "gate g0 a { }" + "".join(f"gate g{n + 1} a {{ {body.format(n)} }}" for n in range(count))


@pytest.mark.parametrize(
    ("body", "limit"),
    [
        (definitions(60, "g{0} a; g{0} a;") + "g60 q[0];", "gates"),
        (definitions(60, "x a; pow(2) @ g{0} a;") + "g60 q[0];", "gates"),
        (definitions(1000, "g{0} a;"), "nesting"),
        ("qreg r[1000000000000];", "qubits"),
        ("creg r[1000000000000];", "qubits"),
        ("qreg r[900000];" + definitions(8, "g{0} a; g{0} a;") + "g8 r;", "gates"),
        ("rz(" + "(" * 100_000 + "1" + ")" * 100_000 + ") q;", "nesting"),
        ("rz(" + "-" * 100_000 + "1) q;", "nesting"),
        ("{" * 100_000, "nesting"),
        ("creg c[1]; if " + "(" * 100_000, "nesting"),
        ("rz(9^9^9^9) q;", "number_bits"),
        ("rz(1e999999999) q;", "number_bits"),
        ("rz(" + "7" * 100_000 + ") q;", "number_bits"),
        ("for i in [0:10^30] { }", "gates"),
        ("for i in [0:9999] for j in [0:9999] x q;", "gates"),
        ("pow(10^12) @ h q;", "gates"),
        ("ctrl(10^12) @ h q;", "qubits"),
    ],
    ids=lambda value: value[-24:],
)
def test_refusals_name_their_limit(body, limit):
    with pytest.raises(ParseError, match=rf"line 1: .*Limits\({limit}=") as caught:
        loads("OPENQASM 2.0; qreg q[1];" + body)
    assert len(str(caught.value)) < 200


@pytest.mark.parametrize(
    ("text", "limit", "needed"),
    [
        (QASM, "file_bytes", len(QASM)),
        *((text, "qubits", 2) for text in (QASM, QC, QUIPPER)),
        *((text, "gates", 2) for text in (QC, QUIPPER)),
        (QASM, "gates", 4),
        (DIAGRAM, "gates", 1),
        ("qreg q[1]; gate g a { h a; h a; }" + "g q[0];" * 100, "gates", 300),
        ("qreg q[1]; rz(((1))) q;", "nesting", 2),
        ("qreg q[1]; rz(pi/2^100) q;", "number_bits", 101),
    ],
    ids=lambda value: str(value)[:11],
)
def test_limits_are_sharp_and_adjustable(tmp_path, text, limit, needed):
    path = tmp_path / "input"
    path.write_bytes(text.encode())
    assert content(load(path, limits=Limits(**{limit: needed}))) == content(load(path))
    with pytest.raises(ParseError, match=limit):
        load(path, limits=Limits(**{limit: needed - 1}))


def test_a_raised_nesting_limit_cannot_overflow_the_stack():
    with pytest.raises(ParseError, match="stack"):
        loads("qreg q[1]; rz(" + "(" * 9000 + "1" + ")" * 9000 + ") q;", limits=Limits(nesting=10_000))


def test_bad_limits():
    with pytest.raises(InputError, match="gates"):
        Limits(gates=-1)


def test_large_and_long_inputs_pass():
    circuit = loads("qreg q[100000]; h q; u1(" + "+".join(["pi/4096"] * 4097) + ") q[99999];")
    assert (len(circuit.gates), circuit.gates[-1].phase * 4096) == (100_001, 4097)


def test_write_whole(tmp_path):
    path = tmp_path / "out.qasm"
    write_whole(path, "π\n".encode(), overwrite=False)
    with pytest.raises(InputError, match="exists already"):
        write_whole(path, b"second", overwrite=False)
    assert path.read_bytes() == "π\n".encode()
    path.chmod(0o600)
    write_whole(str(path), b"third", overwrite=True)
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("third", 0o600)
    for bad in (tmp_path / "absent" / "out.qasm", tmp_path):
        with pytest.raises(InputError, match="cannot be written"):
            write_whole(bad, b"", overwrite=True)
    assert list(tmp_path.iterdir()) == [path]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out.qasm"
    path.write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        write_whole(path, b"new", overwrite=True)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_importing_loads_neither_qiskit_nor_the_rarer_readers():
    script = "import sys, pzxsum.formats as f; f.is_qiskit_circuit(1); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert not {"qiskit", "pzxsum.formats.quipper", "pzxsum.formats.qc"} & set(modules.split())


@pytest.mark.parametrize("is_enabled", [True, False])
def test_the_garbage_collector_is_left_as_it_was_found(is_enabled):
    try:
        (gc.enable if is_enabled else gc.disable)()
        loads(QASM)
        assert gc.isenabled() == is_enabled
        with pytest.raises(ParseError):
            loads(QASM + "h q[2];")
        assert gc.isenabled() == is_enabled
    finally:
        gc.enable()
