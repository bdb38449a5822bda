"""The C compilers: the system's, or else the one in the `ziglang` package."""

import importlib.metadata
import importlib.util
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from tools.building.modules import BUILD, IS_CHECKED, MACROS, Module

ZIG_REQUIREMENT = "ziglang>=0.15.2,<0.18"

_AVX2_FLAGS = ["-mavx2", "-mfma", "-mbmi", "-mbmi2", "-mpopcnt", "-mlzcnt"]
_PROBE = """
import pathlib, setuptools
pathlib.Path("probe.c").write_text('#include <Python.h>\\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\\n')
setuptools.setup(ext_modules=[setuptools.Extension("probe", ["probe.c"])], script_args=["build_ext"])
"""


def has_system_compiler() -> bool:
    """Whether setuptools can compile and link a module as things stand."""
    _require_headers()
    with tempfile.TemporaryDirectory() as folder:
        return not subprocess.run([sys.executable, "-c", _PROBE], cwd=folder, capture_output=True).returncode


def _python_headers() -> list[str]:
    return list(dict.fromkeys(sysconfig.get_path(name) for name in ("include", "platinclude")))


def _require_headers() -> None:
    if not any(Path(folder, "Python.h").exists() for folder in _python_headers()):
        raise SystemExit(
            "pzxsum cannot be compiled, because this Python has no Python.h. Install its headers "
            "(python3-dev on Debian and Ubuntu, python3-devel on Fedora), or use a Python from uv, conda or pyenv."
        )


def _gnu_flags(module: Module) -> list[str]:
    return ["-O1" if IS_CHECKED else "-O3" if module.is_kernel else "-O2", "-g0", "-fno-math-errno"]


def system_flags(module: Module, is_msvc: bool) -> list[str]:
    if is_msvc:
        return ["/utf-8", *["/arch:AVX2"] * module.is_twin]
    # Apple's compiler may build for ARM in the same run.
    prefix = ["-Xarch_x86_64"] if sys.platform == "darwin" else []
    return _gnu_flags(module) + [word for flag in _AVX2_FLAGS * module.is_twin for word in (*prefix, flag)]


class Zig:
    """`zig cc`. It is called directly, because Python's own flags were chosen for another compiler."""

    def __init__(self) -> None:
        package = importlib.util.find_spec("ziglang")
        if package is None or package.origin is None:
            raise SystemExit(
                f'No working C compiler was found. Install one, or: pip install "{ZIG_REQUIREMENT}"'
            )
        self._program = Path(package.origin).with_name("zig.exe" if sys.platform == "win32" else "zig")
        self.version = importlib.metadata.version("ziglang")

    def flags(self, module: Module) -> list[str]:
        return [
            "-mcpu=baseline",  # Left to itself, zig uses every instruction of this machine.
            *("-shared", "-s", "-fwrapv", "-fno-sanitize=undefined", "-DNDEBUG", "-I."),
            *{"win32": [], "darwin": ["-undefined", "dynamic_lookup"]}.get(sys.platform, ["-fPIC"]),
            *(f"-D{name}={value}" for name, value in MACROS),
            *_gnu_flags(module),
            *_AVX2_FLAGS * module.is_twin,
        ]

    def compile(self, module: Module, binary: Path) -> None:
        python = [f"-I{folder}" for folder in _python_headers()]
        if sys.platform == "win32":
            python += [f"-L{Path(sys.base_prefix, 'libs')}", f"-lpython3{sys.version_info.minor}"]
        cache = str((BUILD.parent / "zig").resolve())
        subprocess.run(
            [self._program, "cc", *self.flags(module), module.source, *python, "-o", binary],
            env={"ZIG_GLOBAL_CACHE_DIR": cache, "ZIG_LOCAL_CACHE_DIR": cache, **os.environ},
            check=True,
        )
