"""Drawing outcomes."""

from pzxsum.sampling.shots import Simulation, sample, simulate

__all__ = ["Simulation", "sample", "simulate"]
