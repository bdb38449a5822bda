"""OpenQASM's expressions: their grammar, their functions, and values that depend on a program's inputs."""

from pzxsum.formats.qasm.expressions.compiler import (
    Bindings,
    Expression,
    calculate,
    parse_expression,
    read_angle,
)

__all__ = ["Bindings", "Expression", "calculate", "parse_expression", "read_angle"]
