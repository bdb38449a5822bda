"""The earlier name of `pzxsum.circuits.classical.gates`."""

from pzxsum.circuits.classical.gates import *  # noqa: F403
