"""Constructors for PyZX's fixed one-qubit gates that skip the fraction arithmetic in PyZX's own."""

from collections.abc import Callable
from fractions import Fraction

from pyzx.circuit.gates import NOT, Gate, S, T, XPhase, Z, ZPhase


def _like(model: ZPhase | XPhase) -> Callable[[int], Gate]:
    kind, phase, adjoint = type(model), model.phase, getattr(model, "adjoint", None)

    def build(target: int) -> Gate:
        gate = object.__new__(kind)
        gate.target = target
        gate.phase = phase
        if adjoint is not None:
            gate.adjoint = adjoint  # type: ignore[union-attr]
        return gate

    return build


x, sx, sxdg = _like(NOT(0)), _like(XPhase(0, Fraction(1, 2))), _like(XPhase(0, Fraction(-1, 2)))
z, s, t = _like(Z(0)), _like(S(0)), _like(T(0))
sdg, tdg = _like(S(0, adjoint=True)), _like(T(0, adjoint=True))
