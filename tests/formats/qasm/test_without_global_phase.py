"""`to_qasm(global_phase=False)`, against Qiskit's matrices and PyZX's T-count."""

from fractions import Fraction

import pytest
import pyzx
from pair_oracle import circuit, factor_between
from qiskit_oracle import qiskit_matrix

from pzxsum import GlobalPhase, MultiControlledPhase, loads, to_qasm

HEADERS = (
    'OPENQASM 2.0; include "qelib1.inc"; qreg q[2];',
    'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q; gphase(0.3);',
)


@pytest.mark.parametrize("header", HEADERS)
@pytest.mark.parametrize(
    ("body", "t_count"),
    [
        ("rz(pi/4) q[0];", 1),
        ("rx(pi/4) q[1];", 1),
        ("ry(-pi/4) q[1];", 1),
        ("rz(0.3) q[1];", 1),
        ("u3(pi/4, 0, pi/2) q[0];", 1),
        ("y q[0]; rz(pi/2) q[1];", 0),
        ("crz(pi/2) q[0], q[1];", 4),
    ],
)
def test_only_the_global_phase_goes(header, body, t_count):
    text = to_qasm(loads(header + body), global_phase=False)
    assert abs(factor_between(qiskit_matrix(header + body), qiskit_matrix(text))) == pytest.approx(1)
    assert pyzx.Circuit.from_qasm(text).to_basic_gates().tcount() == t_count


def test_a_controlled_phase_stays():
    source = HEADERS[1] + "ctrl @ gphase(pi/4) q[1];"
    assert to_qasm(loads(source), global_phase=False).endswith("qreg q[2];\nt q[1];\n")


def test_version_3_has_no_gphase():
    source = loads(
        HEADERS[1]
        + "input float a; bit[2] c; rz(a) q[0]; c[0] = measure q[0]; if (c[0]) { rz(pi/4) q[1]; gphase(a); }"
    )
    kept = [line for line in to_qasm(source).splitlines() if "gphase" not in line]
    assert to_qasm(source).count("gphase") == 2
    assert to_qasm(source, global_phase=False).splitlines() == kept


def test_a_phase_on_no_qubits_is_global():
    phases = circuit(1, GlobalPhase(Fraction(1, 8)), MultiControlledPhase([], Fraction(1, 3)))
    assert to_qasm(phases, global_phase=False) == to_qasm(circuit(1)) != to_qasm(phases)
