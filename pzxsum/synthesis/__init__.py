"""Finding circuits: for a sum, and better ones for a circuit."""
