"""The tools, where they are installed, and how to install them."""

import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from benchmarks.adapters import Fields
from benchmarks.harness.measurement import OURS
from pzxsum import InputError

# These need versions of Python, PyZX or Qiskit that do not go together.
ENVIRONMENTS = {
    "clifft": ("clifft==0.12.*",),
    "quizx": ("quizx==0.3.*",),
    "tzap": ("tzap==0.8.*",),
    "quprs": ("QuPRS==0.13.*",),
    "qcec": ("mqt.qcec==3.11.*", "qiskit", "qiskit-aer==0.18.*"),
    "quimb": ("quimb==1.16.*", "cotengrust", "kahypar", "optuna"),  # Its best search needs these.
}
_VERSION = "import importlib.metadata as m, sys; print(m.version(sys.argv[1]))"


@dataclass(frozen=True)
class Tool:
    """Without an `environment` it runs in ours. With several `variants` the fastest one counts."""

    name: str
    adapter: str
    package: str
    environment: str | None = None
    variants: tuple[Fields, ...] = field(default_factory=lambda: ({},))

    def python(self, peers: Path) -> Path:
        return Path(sys.executable) if self.environment is None else _python_in(peers / self.environment)

    def version(self, peers: Path) -> str | None:
        """None if it is not installed."""
        return _version(self.python(peers), self.package)


def ours(name: str = OURS, **options: object) -> Tool:
    return Tool(name, "pzxsum", "pzxsum", variants=(options,))


CLIFFT = Tool("Clifft", "clifft", "clifft", "clifft")
QUIZX = Tool("QuiZX", "quizx", "quizx", "quizx", ({"driver": "BssWithCats"}, {"driver": "DynamicT"}))
PYZX = Tool("PyZX", "pyzx", "pyzx")
QUIMB = Tool("quimb", "quimb", "quimb", "quimb")
AER = Tool("Aer", "aer", "qiskit-aer", "qcec")
QCEC = Tool("QCEC", "qcec", "mqt.qcec", "qcec")
QUPRS = Tool("QuPRS", "quprs", "QuPRS", "quprs")
TZAP = Tool("tzap", "tzap", "tzap", "tzap")


def _python_in(environment: Path) -> Path:
    return environment.absolute() / "bin" / "python"


@cache
def _version(python: Path, package: str) -> str | None:
    if not python.exists():
        return None
    found = subprocess.run([python, "-c", _VERSION, package], capture_output=True, text=True)
    return found.stdout.strip() or None


def set_up(peers: Path, python: str) -> list[str]:
    """Installs each peer in an environment of its own, and returns the names of those that failed."""
    if shutil.which(python) is None:
        raise InputError(f"{python} is not a program. Give --python the path of Python 3.12.")
    failed = []
    for name, requirements in ENVIRONMENTS.items():
        print(f"Installing {' '.join(requirements)} in {peers / name}", file=sys.stderr)
        create = [python, "-m", "venv", str(peers / name)]
        install = [str(_python_in(peers / name)), "-m", "pip", "install", "--quiet", *requirements]
        commands = [install] if _python_in(peers / name).exists() else [create, install]
        if any(subprocess.run(command).returncode for command in commands):
            failed.append(name)
    return failed
