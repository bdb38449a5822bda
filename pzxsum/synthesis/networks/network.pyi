from pzxsum.budget import Budget
from pzxsum.circuits.operations import Operations
from pzxsum.synthesis.networks.sequence import RotationSequence

def network(sequence: RotationSequence, seed: int, budget: Budget) -> Operations:
    """The same unitary up to a global phase, with one gate for each rotation."""
