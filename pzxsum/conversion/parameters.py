"""The earlier name of `pzxsum.circuits.parameters`."""

from pzxsum.circuits.parameters import *  # noqa: F403
