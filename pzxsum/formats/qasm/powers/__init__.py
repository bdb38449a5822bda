"""Powers of gates, with exponents that need not be whole."""

from pzxsum.formats.qasm.powers.principal import raised

__all__ = ["raised"]
