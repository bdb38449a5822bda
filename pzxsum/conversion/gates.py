"""The earlier name of `pzxsum.circuits.gates`."""

from pzxsum.circuits.gates import *  # noqa: F403
