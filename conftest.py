"""Test set-up. Importing the package here keeps doctest collection from importing some modules twice."""

import os
from pathlib import Path

import pzxsum.pictures  # noqa: F401

# Notebooks and scripts that the tests start must import this checkout too, whatever else is installed.
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(Path(__file__).parent), os.getenv("PYTHONPATH")])
)
