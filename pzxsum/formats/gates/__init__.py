"""How every reader makes PyZX gates: from a name, from a matrix, or as a power of others."""
