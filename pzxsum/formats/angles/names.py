"""The names that an expression may use."""

import math
from fractions import Fraction

from pzxsum.errors import InputError
from pzxsum.formats.angles import reals
from pzxsum.formats.angles.reals import Real
from pzxsum.formats.angles.symbols import Value
from pzxsum.formats.files import shown
from pzxsum.formats.limits import Limits

_TAU = Real(Fraction(0), Fraction(2))
_EULER = reals.rounded(math.e)
_CONSTANTS = {"pi": reals.PI, "π": reals.PI, "tau": _TAU, "τ": _TAU, "euler": _EULER, "ℇ": _EULER}


class Names:
    """Constants, and `variables`, which get their values later. `version` is that of OpenQASM's notation."""

    def __init__(self, limits: Limits, version: int) -> None:
        self.limits = limits
        self.version = version
        self.variables: set[str] = set()
        self.used_variables: set[str] = set()
        self._constants: dict[str, Value] = {}

    def is_value(self, name: str) -> bool:
        return name in self.variables or name in self._constants or name in _CONSTANTS

    def constant(self, name: str) -> Value:
        value = self._constants.get(name, _CONSTANTS.get(name))
        if value is None:
            raise unknown_name(name)
        return value


def unknown_name(name: str) -> InputError:
    return InputError(f"{shown(name)} is not a constant or a parameter. Give a number, or declare an input.")
