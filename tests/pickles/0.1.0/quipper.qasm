OPENQASM 2.0;
include "qelib1.inc";
qreg q[3];
x q[2];
h q[0];
x q[0];
ccx q[0], q[2], q[1];
x q[0];
u1(0.6) q[1];
