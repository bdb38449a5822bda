from pzxsum.circuits.program import Program
from pzxsum.rewriting.working import WorkingSum

def build_sparse(program: Program, work: WorkingSum, dense_work_per_gate: float | None = None) -> bool:
    """Fill an empty working sum. With a limit, give up and return False once the wires prove too long."""
