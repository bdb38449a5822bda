"""Powers of gates, with exponents that need not be whole."""

from pzxsum.formats.qasm.powers.principal import principal_power, raised

__all__ = ["principal_power", "raised"]
