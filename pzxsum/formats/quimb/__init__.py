"""quimb's circuits as sources. Importing this package does not import quimb."""

import sys


def is_quimb_circuit(obj: object) -> bool:
    """Whether this is one of quimb's circuits. There can be none unless quimb has been imported.

    >>> is_quimb_circuit("bell.qasm")
    False
    """
    module = sys.modules.get("quimb.tensor")
    # In older releases `Circuit` is itself the base of the others.
    kind = getattr(module, "CircuitBase", None) or getattr(module, "Circuit", None)
    return kind is not None and isinstance(obj, kind)
