"""Runs pzxsum and its peers on the same cases, and writes tables, JSON and plots. Needs Linux."""

import argparse
import shlex
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks import tools
from benchmarks.bench import Bench
from benchmarks.measurement import Caps
from benchmarks.report import Report, json_text, markdown
from benchmarks.suites import amplitudes, cluster, duels, imports, methods, pairs, residuals, shift
from benchmarks.tool_process import CHECKOUT
from pzxsum import PzxsumError
from pzxsum.cli import parsing

_PROGRAM = "python -m benchmarks"
_MEMORY = "14GB"


class _Suite(NamedTuple):
    run: Callable[[Bench], Report]
    summary: str
    takes_folder: bool = False
    cap: float = 10


_SUITES = {
    "amplitudes": _Suite(amplitudes.run, "one amplitude of each family, against five simulators", True),
    "pairs": _Suite(pairs.run, "equivalence, against three checkers; by default of multipliers", True),
    "shift": _Suite(shift.run, "hidden shift against full_reduce and QuiZX, and its growth", True),
    "methods": _Suite(methods.run, "auto against each forced method, and plan's estimates", True),
    "residuals": _Suite(residuals.run, "the non-Clifford terms left, against full_reduce", True, 20),
    "sampling": _Suite(duels.sampling, "1,000 shots on 50 qubits with 20 T gates, against Clifft"),
    "expectation": _Suite(duels.expectation, "ZZ on 100-qubit QAOA, against quimb"),
    "narrow": _Suite(duels.narrow, "narrow deep circuits, against Aer's state vector", cap=30),
    "cluster": _Suite(cluster.run, "two Dask workers against one, on loopback", True, 60),
    "imports": _Suite(imports.run, "the time of import pzxsum, against import pyzx"),
}


def _names(text: str) -> list[str]:
    return text.split(",")


def _parser() -> argparse.ArgumentParser:
    parser = parsing.Parser(prog=_PROGRAM, description=__doc__)
    commands = parser.add_subparsers(dest="suite", metavar="SUITE", required=True)
    setup = commands.add_parser("setup", help="install the peers, each in an environment of its own")
    setup.add_argument(
        "--python", default=sys.executable, help="Python 3.12, which Clifft needs (default: this one)"
    )
    for name, suite in _SUITES.items():
        command = commands.add_parser(name, help=suite.summary, description=suite.summary)
        command.set_defaults(folder=None)
        add = command.add_argument
        if suite.takes_folder:
            add(
                "folder",
                nargs="?",
                type=Path,
                help="OpenQASM files and a cases.json (default: generate them)",
            )
        add("--seed", type=int, default=0, help="for the generated cases (default: 0)")
        add("--cases", type=_names, default=["*"], help="only these, as in 'shift_*,iqp_24q'")
        add("--tools", type=lambda text: _names(text.lower()), help="only these, as in pzxsum,clifft")
        add(
            "--cap",
            type=parsing.seconds,
            default=suite.cap,
            help="seconds for one run (default: %(default)g)",
        )
        add("--memory", type=parsing.size, default=_MEMORY, help=f"for one tool (default: {_MEMORY})")
        add("--out", type=Path, default=CHECKOUT / "build" / "benchmarks", help="default: build/benchmarks")
        add("--images", type=Path, help="where the plots go (default: images in --out)")
    for command in commands.choices.values():
        command.add_argument(
            "--peers",
            type=Path,
            default=CHECKOUT / "benchmarks" / ".peers",
            help="default: benchmarks/.peers",
        )
    return parser


def _command(options: argparse.Namespace) -> str:
    """The arguments that bear on the figures, without the places that only this machine has."""
    words = [options.suite, *([str(options.folder)] if options.folder else [])]
    defaults = _parser().parse_args([options.suite])
    for name in ("seed", "cases", "tools", "cap", "memory"):
        if (value := getattr(options, name)) != getattr(defaults, name):
            text = ",".join(value) if isinstance(value, list) else f"{value:.15g}{'B' * (name == 'memory')}"
            words += [f"--{name}", text]
    return f"{_PROGRAM} {shlex.join(words)}"


def _run_suite(options: argparse.Namespace) -> list[str]:
    caps = Caps(options.cap, options.memory)
    bench = Bench(
        caps, options.peers, options.out, options.seed, options.folder, options.cases, options.tools
    )
    images = options.images or options.out / "images"
    for folder in (options.out, images):
        folder.mkdir(parents=True, exist_ok=True)
    report, command = _SUITES[options.suite].run(bench), _command(options)
    text, name = markdown(report, bench, command), next(iter(report.figures), options.suite)
    print(text)
    (options.out / f"{name}.md").write_text(text, encoding="utf-8")
    (options.out / f"{name}.json").write_text(json_text(report, bench, command))
    for title, figure in report.figures.items():
        figure.savefig(images / f"{title}.png", dpi=150)
    print(f"Wrote {name}.md and {name}.json in {options.out}.", file=sys.stderr)
    return report.troubles(report.ours)


def main(arguments: Sequence[str]) -> int:
    """The exit status is 1 if pzxsum was wrong or failed, and 2 for bad arguments. A missed target is 0."""
    try:
        options = _parser().parse_args(arguments)
        if options.suite == "setup":
            faults = [f"{name} was not installed." for name in tools.set_up(options.peers, options.python)]
        else:
            faults = _run_suite(options)
    except (PzxsumError, OSError) as error:
        print(f"benchmarks: {error}", file=sys.stderr)
        return 2
    for fault in faults:
        print(f"benchmarks: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # So that the tools are killed.
    sys.exit(main(sys.argv[1:]))
