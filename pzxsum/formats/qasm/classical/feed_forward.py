"""Braket's `measure_ff(key)` and `cc_prx(θ, φ, key)`, which share a bit that is no part of the outcome."""

from functools import partial

from pzxsum.errors import InputError
from pzxsum.formats.angles.expressions import Expression
from pzxsum.formats.angles.tokens import Tokens
from pzxsum.formats.classical.words import Kind
from pzxsum.formats.qasm.classical.assignments import MeasureVariable
from pzxsum.formats.qasm.classical.branches import Branch
from pzxsum.formats.qasm.classical.expressions import Computation, Reference
from pzxsum.formats.qasm.dialects.braket import BRAKET_GATES
from pzxsum.formats.qasm.operands import Operand
from pzxsum.formats.qasm.scope import Scope
from pzxsum.formats.qasm.statements import Block, Call, Statement


def feed_forward(
    name: str, arguments: list[Expression], operands: list[Operand], tokens: Tokens, scope: Scope, start: int
) -> Statement:
    """One of the two statements, which begins at `start`."""
    angles = 0 if name == "measure_ff" else 2
    key = arguments[-1].constant if arguments else None
    if len(arguments) != angles + 1 or len(operands) != 1 or not isinstance(key, int) or key < 0:
        raise InputError(f"{name} takes {angles} angles, a whole number as its feedback key, and one qubit.")
    if not angles:
        if key not in scope.feedback:
            scope.feedback[key] = scope.memory.variable(f"feedback_{key}", Kind.BOOL, 1)
        return MeasureVariable(scope, operands[0], Reference(scope.feedback[key]))
    if key not in scope.feedback:
        raise InputError("Nothing is measured under this feedback key. Put a measure_ff before this line.")
    test = Computation([(0, partial(Reference(scope.feedback[key]).value, scope))])
    call = Call(BRAKET_GATES["prx"], arguments[:angles], operands, [], [], slice(0))
    return Branch(test, Block(tokens, [(start, call)]), Block(tokens, ()), may_retest=False)
