"""The earlier name of `pzxsum.circuits.classical.formulas`."""

from pzxsum.circuits.classical.formulas import *  # noqa: F403
