"""Prints the requirements of the package and its tests, each at the lower bound that pyproject.toml gives it."""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
extras = [names for extra, names in project["optional-dependencies"].items() if extra != "lint"]
for requirement in [*project["dependencies"], *(name for names in extras for name in names)]:
    if not requirement.startswith(project["name"]):
        print(requirement.replace(">=", "=="))
