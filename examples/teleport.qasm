// Teleports T|+> from qubit 0 to qubit 2 and undoes it there, so the last bit is always 0.
OPENQASM 3.0;
include "stdgates.inc";
qubit[3] q;
bit[3] c;
h q[0]; t q[0];
h q[1]; cx q[1], q[2];
cx q[0], q[1]; h q[0];
c[0] = measure q[0];
c[1] = measure q[1];
if (c[1]) x q[2];
if (c[0]) z q[2];
tdg q[2]; h q[2];
c[2] = measure q[2];
