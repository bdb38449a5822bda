OPENQASM 3.0;
include "stdgates.inc";
qubit[3] q;
qubit[1] r;
bit[2] c;
bit[2] d;
h q[0];
sdg q[1];
h q[1];
p(0.3) q[1];
h q[1];
s q[1];
gphase(-0.15);
c[0] = measure q[0];
c[1] = measure q[1];
if (c == 1) {
  x q[2];
  gphase(0.5);
} else {
  h q[2];
}
x q[1];
ccx q[0], q[1], r[0];
x q[1];
cp(pi/16) q[1], q[2];
cx q[0], q[1];
cp(-pi/16) q[1], q[2];
cx q[0], q[1];
cp(pi/16) q[0], q[2];
d[0] = measure q[2];
d[1] = measure r[0];
