"""The earlier name of `pzxsum.circuits.loaded`."""

from pzxsum.circuits.loaded import *  # noqa: F403
