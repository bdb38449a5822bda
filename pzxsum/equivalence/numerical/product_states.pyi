from pzxsum.equivalence.numerical.steps import Steps

def output_qubits(steps: Steps, characters: str) -> tuple[list[tuple[float, float, float]], float] | None:
    """⟨X⟩, ⟨Y⟩ and ⟨Z⟩ of each output for an input over `0 1 +`, and a bound on each one's trace distance from the
    true state. None if the wires get too entangled.
    """
