"""Compiles every .pyx file. `python setup.py build_ext --inplace` rebuilds what has changed.

PZXSUM_CHECKED=1 makes a build that checks its indices.
"""

import os
import platform
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

IS_CHECKED = os.environ.get("PZXSUM_CHECKED") == "1"
IS_MSVC = sys.platform == "win32"
IS_X86 = platform.machine().lower() in ("x86_64", "amd64") and "arm64" not in os.environ.get("ARCHFLAGS", "")
BUILD = Path("build", "checked" if IS_CHECKED else "fast")
SHARED_MODULE = "pzxsum.machine.cython_runtime"  # One copy of what Cython would put in every module.
KERNEL_MARK = "use_fastest_build(globals())"

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": IS_CHECKED,
    "initializedcheck": IS_CHECKED,
    "wraparound": False,
    "cdivision": True,
    "binding": False,
    "auto_pickle": False,
}


def compiler_flags(is_kernel: bool) -> list[str]:
    if IS_MSVC:
        return []
    return ["-O1" if IS_CHECKED else "-O3" if is_kernel else "-O2", "-g0", "-fno-math-errno"]


def is_kernel(source: Path) -> bool:
    return KERNEL_MARK in source.read_text("utf-8")


def extension(name: str, sources: list[Path], flags: list[str], depends: list[str]) -> Extension:
    return Extension(
        name,
        [source.as_posix() for source in sources],
        define_macros=[("PZXSUM_CHECKED", str(int(IS_CHECKED)))],
        include_dirs=["."],
        extra_compile_args=flags,
        depends=depends,
    )


def avx2_twin(portable: Extension) -> Extension:
    """The same C once more, for processors with AVX2. See pzxsum/machine/builds.py."""
    source = Path(portable.sources[0])
    twin = source.with_name(f"{source.stem}_avx2.c")
    if not twin.exists():
        twin.write_text(f'#include "{source.name}"\n', "utf-8")
    flags = ["/arch:AVX2"] if IS_MSVC else ["-mavx2", "-mfma", "-mbmi", "-mbmi2", "-mpopcnt", "-mlzcnt"]
    depends = [*portable.sources, *portable.depends]
    return extension(
        f"pzxsum.machine.avx2.{source.stem}", [twin], portable.extra_compile_args + flags, depends
    )


def extensions() -> list[Extension]:
    sources = {".".join(path.with_suffix("").parts): path for path in sorted(Path("pzxsum").rglob("*.pyx"))}
    listed = [extension(name, [path], compiler_flags(is_kernel(path)), []) for name, path in sources.items()]
    portable = cythonize(
        [*listed, extension(SHARED_MODULE, [], compiler_flags(False), [])],
        build_dir=BUILD.as_posix(),
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_MODULE,
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,
    )
    kernels = [module for module in portable if module.name in sources and is_kernel(sources[module.name])]
    return [*portable, *map(avx2_twin, kernels if IS_X86 else ())]


if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        options={"build": {"build_base": BUILD.as_posix()}, "build_ext": {"parallel": os.cpu_count()}},
    )
