"""Test set-up. Importing the package here keeps doctest collection from importing some modules twice."""

import os
from pathlib import Path

import pzxsum.pictures  # noqa: F401
from pzxsum.comparison.warm_up import warm_up

# Notebooks and scripts that the tests start must import this checkout too, whatever else is installed.
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(Path(__file__).parent), os.getenv("PYTHONPATH")])
)


def pytest_configure(config):
    """Compile the kernels before any worker starts, or a test with a short timeout could spend it on that."""
    if not hasattr(config, "workerinput"):
        warm_up()
