"""Compiles every .pyx file. `pip install -e .` rebuilds what has changed; see docs/installation.md.

PZXSUM_CHECKED=1 makes a build that checks its indices.
"""

from setuptools import setup

from tools.building.command import BuildModules, declared
from tools.building.modules import BUILD, WHEEL_CONTENT, all_modules

if __name__ == "__main__":
    setup(
        ext_modules=list(map(declared, all_modules())),
        cmdclass={"build_ext": BuildModules},
        options={"build": {"build_base": BUILD.as_posix(), "build_lib": WHEEL_CONTENT.as_posix()}},
    )
