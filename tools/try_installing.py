"""Installs the last commit in each way that users do, and runs the main jobs from outside the checkout.

    python -m tools.try_installing [TRIAL ...] [--python PYTHON ...] [--scratch FOLDER]

It needs git and a package index. With ccache, each Python compiles the C once for all trials but no-compiler.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
import tomllib
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_SCRIPTS = "Scripts" if sys.platform == "win32" else "bin"
_PROBE = """
from pzxsum.machine.words cimport check_index

def by_view():
    cdef unsigned char[:] view = memoryview(bytearray(8))[:4]
    cdef Py_ssize_t index = 4
    return view[index]

def by_pointer():
    check_index(4, 4)
"""


class Failure(Exception):
    """A trial did not go as it should."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise Failure(complaint)


class Bench:
    """A virtual environment, which keeps its dependencies between trials, and a new clone for each trial."""

    def __init__(self, python: str, scratch: Path) -> None:
        self.version = subprocess.check_output([python, "--version"], text=True).split()[1]
        self.folder = scratch / self.version
        self.clone, self.made = self.folder / "clone", self.folder / "made"
        self.scripts = self.folder / "venv" / _SCRIPTS
        self.python = self.scripts / "python"
        if not self.scripts.exists():
            subprocess.run([python, "-m", "venv", self.scripts.parent], check=True)
        self.environment = {
            name: value for name, value in os.environ.items() if not name.startswith(("PYTHONPATH", "PZXSUM"))
        }
        if shutil.which("ccache") and "CC" not in os.environ:
            self.environment |= {"CC": "ccache cc", "CCACHE_NOHASHDIR": "1"}

    def attempt(self, *command: object, cwd: Path | None = None, **variables: str) -> tuple[int, str]:
        done = subprocess.run(
            list(map(str, command)),
            cwd=cwd or self.folder,
            env=self.environment | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        return done.returncode, done.stdout

    def run(self, *command: object, cwd: Path | None = None, **variables: str) -> str:
        status, output = self.attempt(*command, cwd=cwd, **variables)
        require(status == 0, f"{' '.join(map(str, command))} failed:\n{output[-4000:]}")
        return output

    def pip(self, *arguments: object, **variables: str) -> str:
        return self.run(self.python, "-m", "pip", *arguments, cwd=self.clone, **variables)

    def reset(self) -> None:
        for folder in (self.clone, self.made):
            shutil.rmtree(folder, ignore_errors=True)
        self.run("git", "clone", "--quiet", ROOT, self.clone)
        self.pip("uninstall", "--yes", "pzxsum")

    def run_main_jobs(self) -> None:
        script = self.clone / "tools" / "main_jobs.py"
        for is_portable in "01":
            self.run(self.python, script, PZXSUM_PORTABLE=is_portable)

    def binaries(self) -> dict[Path, float]:
        return {path: path.stat().st_mtime for path in self.clone.glob("build/*/modules/*")}

    def require_clean(self, files: Iterable[tuple[str, bytes]]) -> None:
        for name, content in files:
            require(not name.endswith((".c", ".pyc", ".stamp")), f"{name} is generated, yet packed.")
            if b"\0" not in content:
                places = (self.folder, Path.home() / ".pyenv", ROOT)
                require(not any(bytes(place) in content for place in places), f"{name} names this machine.")


def editable(bench: Bench, **variables: str) -> None:
    bench.pip("install", "-e", ".", **variables)
    bench.run_main_jobs()
    require(any(bench.clone.glob("pzxsum/__pycache__/pathsum.*")), "The build made no bytecode.")
    require(not bench.run("git", "status", "--porcelain", cwd=bench.clone), "git sees what the build made.")
    before = bench.binaries()
    bench.pip("install", "-e", ".", **variables)
    require(before and bench.binaries() == before, "The second installation compiled again.")


def no_compiler(bench: Bench) -> None:
    editable(bench, PATH=str(bench.scripts), CC="cc")
    require((bench.clone / "build" / "zig").exists(), "zig was not used.")
    if shutil.which("objdump"):
        wide = {
            path for path in bench.clone.glob("pzxsum/**/*.so") if "%ymm" in bench.run("objdump", "-d", path)
        }
        require(all(path.parent.name == "avx2" for path in wide), f"Some of {wide} should be portable.")
        require(wide or not any(bench.clone.glob("pzxsum/machine/avx2/*.so")), "No twin uses AVX.")


def wheel(bench: Bench) -> None:
    bench.pip("wheel", "--no-deps", "--wheel-dir", bench.made, ".")
    (made,) = bench.made.iterdir()
    with zipfile.ZipFile(made) as archive:
        bench.require_clean((name, archive.read(name)) for name in archive.namelist())
        require("pzxsum/machine/processor.pyi" in archive.namelist(), "The wheel lacks the stubs.")
    bench.pip("install", made)
    bench.run_main_jobs()


def sdist(bench: Bench) -> None:
    bench.pip("install", "build")
    bench.run(bench.python, "-m", "build", "--sdist", "--outdir", bench.made, bench.clone)
    (made,) = bench.made.iterdir()
    with tarfile.open(made) as archive:
        bench.require_clean(
            (each.name, file.read()) for each in archive if (file := archive.extractfile(each))
        )
    bench.pip("install", "--no-cache-dir", made)
    bench.run_main_jobs()


def git_url(bench: Bench) -> None:
    bench.pip("install", f"git+{bench.clone.as_uri()}")
    bench.run_main_jobs()


def checked(bench: Bench) -> None:
    """Switches back and forth. Only machine/ is kept, with a module that reads past the end of an array."""
    package = bench.clone / "pzxsum"
    for pyx in [*package.rglob("*.pyx")]:
        if pyx.parent.name != "machine":
            pyx.unlink()
    (package / "probe.pyx").write_text(_PROBE)
    (package / "__init__.py").write_text('__version__ = "0"\n')
    for is_checked in "0101":
        bench.pip("install", "--no-deps", "-e", ".", PZXSUM_CHECKED=is_checked)
        for call, sign in (("by_view", "IndexError"), ("by_pointer", "an index is out of bounds")):
            status, output = bench.attempt(bench.python, "-c", f"from pzxsum import probe; probe.{call}()")
            is_right = sign in output if is_checked == "1" else status == 0
            require(is_right, f"With PZXSUM_CHECKED={is_checked}, {call} gave: {output}")


def oldest_tools(bench: Bench) -> None:
    """Builds with Cython and setuptools at their lower bounds."""
    settings = bench.clone / "pyproject.toml"
    text = settings.read_text("utf-8")
    for requirement in tomllib.loads(text)["build-system"]["requires"]:
        text = text.replace(f'"{requirement}"', '"{}"'.format(re.sub(r">=([\d.]+).*", r"==\1", requirement)))
    settings.write_text(text, "utf-8")
    bench.pip("install", ".")
    bench.run_main_jobs()


TRIALS: dict[str, Callable[[Bench], None]] = {
    trial.__name__.replace("_", "-"): trial
    for trial in (editable, no_compiler, wheel, sdist, git_url, checked, oldest_tools)
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("trials", nargs="*", metavar="TRIAL", help=f"{', '.join(TRIALS)} (default: all)")
    parser.add_argument("--python", action="append", help="may be repeated (default: this one)")
    parser.add_argument("--scratch", type=Path, help="keep the virtual environments here, for the next run")
    options = parser.parse_args()
    if unknown := set(options.trials) - set(TRIALS):
        parser.error(f"there is no trial {min(unknown)}")
    failures = 0
    with tempfile.TemporaryDirectory() as temporary:
        for python in options.python or [sys.executable]:
            bench = Bench(python, (options.scratch or Path(temporary)).resolve())
            for name in options.trials or TRIALS:
                start, outcome = time.monotonic(), "passed"
                try:
                    bench.reset()
                    TRIALS[name](bench)
                except Failure as failure:
                    outcome, failures = f"FAILED: {failure}", failures + 1
                print(f"{bench.version:8} {name:13} {time.monotonic() - start:4.0f} s  {outcome}", flush=True)
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
