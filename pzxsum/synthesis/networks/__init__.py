"""A circuit as a row of Pauli rotations and one Clifford gate: reworking that row, and new gates for it."""
