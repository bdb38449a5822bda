"""The gates that a sum's origin gives."""

from collections.abc import Callable, Iterator

from pyzx.circuit.gates import Gate

from pzxsum.algebra.scalar import Scalar
from pzxsum.budget import Budget
from pzxsum.circuits.program import Program
from pzxsum.origins import Adjoint, Sequel, Stack
from pzxsum.pathsum import PathSum
from pzxsum.synthesis.extraction.factoring.gathering import affine_gates
from pzxsum.synthesis.extraction.synthesis import Found
from pzxsum.synthesis.writing import gates_of

_Piece = Program | PathSum


def _pieces(origin: object) -> Iterator[tuple[_Piece, int, bool]]:
    """In time order, each with its first qubit and whether it is undone. A long product nests too deep to recurse."""
    waiting = [(origin, 0, False)]
    while waiting:
        node, offset, is_adjoint = waiting.pop()
        if isinstance(node, Adjoint):
            waiting.append((node.of, offset, not is_adjoint))
        elif isinstance(node, Stack):
            waiting += [(node.bottom, offset + node.top_wires, is_adjoint), (node.top, offset, is_adjoint)]
        elif isinstance(node, Sequel):
            parts = (node.first, node.then) if is_adjoint else (node.then, node.first)
            waiting += [(part, offset, is_adjoint) for part in parts]
        elif isinstance(node, Program | PathSum):
            yield node, offset, is_adjoint


def _written(program: Program, budget: Budget) -> Found:
    gates = gates_of(program.operations, program.scalar.is_exact, budget)
    swaps = affine_gates([1 << wire for wire in program.outputs], [False] * program.wire_count) or []
    return Found([*gates, *swaps], program.scalar)


def remembered(origin: object, find: Callable[[PathSum], Found | None], budget: Budget) -> Found | None:
    """`find` gives proved gates for each sum that the origin holds. None if it has none for one of them."""
    gates, factor, known = list[Gate](), Scalar(1), dict[int, Found | None]()
    for piece, offset, is_adjoint in _pieces(origin):
        budget.check("extracting a circuit")
        if id(piece) not in known:
            known[id(piece)] = _written(piece, budget) if isinstance(piece, Program) else find(piece)
        if (found := known[id(piece)]) is None:
            return None
        part = [gate.to_adjoint() for gate in reversed(found.gates)] if is_adjoint else found.gates
        if offset:
            qubits = list(range(offset, offset + len(piece.inputs)))
            part = [gate.reposition(qubits) for gate in part]
        gates += part
        factor *= found.factor.conjugate() if is_adjoint else found.factor
    return Found(gates, factor)
