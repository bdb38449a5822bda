"""Which modules are compiled, and with which settings."""

import os
import platform
import sys
import sysconfig
from dataclasses import dataclass, replace
from pathlib import Path

IS_CHECKED = os.environ.get("PZXSUM_CHECKED") == "1"
PACKAGE = Path("pzxsum")
BUILD = Path("build", "checked" if IS_CHECKED else "fast")
WHEEL_CONTENT = BUILD / "wheel"
SHARED_MODULE = "pzxsum.machine.cython_runtime"  # One copy of what Cython would put in every module.
MACROS = [("PZXSUM_CHECKED", str(int(IS_CHECKED)))]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": IS_CHECKED,
    "initializedcheck": IS_CHECKED,
    "wraparound": False,
    "cdivision": True,
    "binding": False,
    "auto_pickle": False,
} | ({"show_performance_hints": False} if IS_CHECKED else {})  # Each check would get a hint to remove it.

_KERNEL_MARK = "use_fastest_build(globals())"
_AVX2_PACKAGE = "pzxsum.machine.avx2"


@dataclass(frozen=True)
class Module:
    """One extension module. A kernel has a twin, which is the same C compiled for AVX2: see machine/builds.py."""

    name: str
    pyx: Path | None  # The shared module has none.
    is_kernel: bool = False
    is_twin: bool = False

    @property
    def translation(self) -> Path:
        """The C that Cython writes."""
        return BUILD.joinpath(self.pyx or Path(*self.name.split("."))).with_suffix(".c")

    @property
    def source(self) -> Path:
        """The C that the compiler is given. A twin's has a name of its own, for its object file."""
        return self.translation.with_stem(self.translation.stem + "_avx2" * self.is_twin)


def _targets_x86() -> bool:
    if sys.platform == "darwin":  # Its platform may be universal2.
        return "x86_64" in (os.environ.get("ARCHFLAGS") or platform.machine())
    return sysconfig.get_platform().endswith(("x86_64", "amd64"))


def all_modules() -> list[Module]:
    modules = [Module(SHARED_MODULE, None)]
    for pyx in sorted(PACKAGE.rglob("*.pyx")):
        module = Module(".".join(pyx.with_suffix("").parts), pyx, _KERNEL_MARK in pyx.read_text("utf-8"))
        modules.append(module)
        if module.is_kernel and _targets_x86():
            modules.append(replace(module, name=f"{_AVX2_PACKAGE}.{pyx.stem}", is_twin=True))
    if len({module.name for module in modules}) < len(modules):
        raise SystemExit("Two kernels have the same file name, so their twins would too. Rename one.")
    return modules
