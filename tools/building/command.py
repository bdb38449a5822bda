"""Translates and compiles the modules that have changed, and keeps the results in build/ for the next time."""

import compileall
import os
import shutil
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import Cython
from Cython.Build import cythonize
from Cython.Build.Dependencies import create_dependency_tree
from setuptools import Extension
from setuptools.command.build_ext import build_ext

from tools.building.compilers import Zig, has_system_compiler, system_flags
from tools.building.modules import BUILD, DIRECTIVES, MACROS, PACKAGE, SHARED_MODULE, Module, all_modules
from tools.building.stamps import Stamp, with_headers

_SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")
_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def declared(module: Module) -> Extension:
    return Extension(module.name, [module.pyx.as_posix()] if module.pyx else [], include_dirs=["."])


def _translation_stamp(module: Module) -> Stamp:
    files = create_dependency_tree().all_dependencies(str(module.pyx)) if module.pyx else ()
    ours = {path for file in files if (path := Path(file).resolve()).is_relative_to(PACKAGE.resolve())}
    return Stamp(module.translation, ours, (Cython.__version__, DIRECTIVES))


def _translate(modules: list[Module]) -> None:
    stamps = {module: _translation_stamp(module) for module in modules if not module.is_twin}
    stale = {module: stamp for module, stamp in stamps.items() if not stamp.is_current()}
    for stamp in stale.values():
        stamp.erase()
    if stale:
        cythonize(
            list(map(declared, stale)),
            build_dir=BUILD.as_posix(),
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED_MODULE,
            nthreads=_CORES if sys.platform == "linux" and min(_CORES, len(stale)) > 1 else 0,
        )
    for stamp in stale.values():
        stamp.write()
    # Cython copies headers beside the C only when it translates, and an old copy would hide the new one.
    for header in PACKAGE.rglob("*.h"):
        (BUILD / header).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(header, BUILD / header)
    for module in modules:
        if module.is_twin:
            module.source.write_text(f'#include "{module.translation.name}"\n', "utf-8")


class BuildModules(build_ext):  # type: ignore[misc]
    """setuptools' `build_ext`."""

    def run(self) -> None:
        super().run()
        if self.inplace:
            self._remove_orphans()
            # pip does this for other installations, and the first start would take longer without it.
            compileall.compile_dir(PACKAGE, quiet=2)

    def build_extensions(self) -> None:
        self._zig = None if has_system_compiler() else Zig()
        if self._zig is None and not getattr(self.compiler, "initialized", True):
            self.compiler.initialize()  # MSVC's would otherwise be set up by several threads at once.
        modules = all_modules()
        _translate(modules)
        modules.sort(key=lambda module: module.translation.stat().st_size, reverse=True)
        with ThreadPoolExecutor(_CORES) as pool:
            list(pool.map(self._provide, modules))

    def _provide(self, module: Module) -> None:
        kept, wanted = BUILD / "modules" / f"{module.name}{_SUFFIX}", Path(self.get_ext_fullpath(module.name))
        for binary in (kept, wanted):
            binary.parent.mkdir(parents=True, exist_ok=True)
        stamp = Stamp(kept, with_headers(module.source), (sys.version, self._settings(module)))
        if not stamp.is_current():
            stamp.erase()
            self._compile(module, kept, wanted)
            stamp.write()
        # The copy is newer than the one in the package, so it replaces one from another kind of build.
        shutil.copy(kept, wanted)

    def _flags(self, module: Module) -> list[str]:
        return system_flags(module, self.compiler.compiler_type == "msvc")

    def _settings(self, module: Module) -> object:
        if self._zig:
            return self._zig.version, self._zig.flags(module)
        commands = [getattr(self.compiler, name, None) for name in ("compiler_so", "linker_so")]
        return commands, self.plat_name, self._flags(module)

    def _compile(self, module: Module, kept: Path, wanted: Path) -> None:
        if self._zig:
            self._zig.compile(module, kept)
            return
        extension = self.ext_map[module.name]
        extension.sources, extension.define_macros = [module.source.as_posix()], MACROS
        extension.extra_compile_args = self._flags(module)
        wanted.unlink(missing_ok=True)
        self.build_extension(extension)
        shutil.copy(wanted, kept)

    def _remove_orphans(self) -> None:
        """A binary whose source has gone would still be imported, even before a Python file of its name."""
        for binary in PACKAGE.rglob(f"*{_SUFFIX}"):
            if ".".join(binary.parts).removesuffix(_SUFFIX) not in self.ext_map:
                binary.unlink()
