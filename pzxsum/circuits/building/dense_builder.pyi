from pzxsum.circuits.program import Program
from pzxsum.rewriting.working import WorkingSum

def form_count(program: Program) -> int:
    """How many affine forms the kernel must keep."""

def build_dense(program: Program, work: WorkingSum) -> None:
    """Fill an empty working sum, leaving no variable that only Clifford terms see."""
