"""compare."""

import importlib.util
import io
import os
from pathlib import Path

import pzxsum
from pzxsum.cli import parsing
from pzxsum.cli.files import read_all, require_writable, write
from pzxsum.cli.options import FILE_HELP, READING, Commands, Options, add_command, keywords
from pzxsum.cli.printing import Result, Status
from pzxsum.comparison import STRATEGIES, Comparison
from pzxsum.comparison.reports.records import csv_text, record_of
from pzxsum.comparison.results import content_of
from pzxsum.errors import InputError
from pzxsum.formats.loading import Loaded

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def add_commands(commands: Commands) -> None:
    summary = "simplify the same input with path sums and with PyZX"
    parser = add_command(commands, "compare", _compare, summary, *READING, "--max-memory", "--overwrite")
    parser.epilog = (
        "The first run after installation compiles every kernel, which takes about 40 s. "
        "The exit status is 1 if two values disagree."
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help=FILE_HELP)
    for flag, meaning in (
        ("--input", "close the inputs with this state (default: all 0 with --output, and else left open)"),
        ("--output", "close the outputs too, evaluate what is left, and check the values against each other"),
    ):
        parser.add_argument(flag, type=parsing.bit_string, metavar="BITS", help=meaning)
    parser.add_argument(
        "--strategy",
        action="append",
        choices=STRATEGIES,
        metavar="NAME",
        help=f"one of {', '.join(STRATEGIES)}; may be repeated (default: all)",
    )
    parser.add_argument(
        "--timeout",
        type=parsing.seconds,
        default=30.0,
        metavar="SECONDS",
        help="the time for each strategy (default: %(default)g)",
    )
    parser.add_argument("--csv", action="store_true", help="print the rows as CSV")
    parser.add_argument(
        "--plot",
        metavar="IMAGE",
        help=f"also draw the rows ({', '.join(_PLOT_SUFFIXES)}); {{}} in the name stands for FILE's stem",
    )


def _plot_paths(options: Options) -> list[str]:
    if options.plot is None:
        return []
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("--plot needs matplotlib. Install it with: pip install matplotlib")
    if not options.plot.lower().endswith(_PLOT_SUFFIXES):
        raise InputError(f"--plot is {options.plot!r}. End it in one of {' '.join(_PLOT_SUFFIXES)}.")
    paths = [options.plot.replace("{}", Path(file).stem) for file in options.files]
    if len(set(paths)) < len(paths):
        raise InputError(
            "Two files would share one plot. Put {} in --plot, and give files of distinct stems."
        )
    for path in paths:
        require_writable(path, options)
    return paths


def _save_plot(comparison: Comparison, path: str, options: Options) -> None:
    image = io.BytesIO()
    comparison.plot().savefig(image, format=os.path.splitext(path)[1][1:].lower(), dpi=150)
    write(path, image.getvalue(), options)


def _comparison(file: str, source: Loaded, options: Options) -> Comparison:
    try:
        return pzxsum.compare(
            source,
            options.output,
            strategies=options.strategy,
            progress=None,
            **keywords(options, "input"),
        )
    except InputError as error:
        raise InputError(f"{file}: {error}") from error


def _compare(options: Options) -> Result:
    if options.csv and options.json:
        raise InputError("--csv and --json both want standard output. Drop one of them.")
    plot_paths = _plot_paths(options)
    sources = zip(options.files, read_all(options.files, options), strict=True)
    found = [(file, _comparison(file, source, options)) for file, source in sources]
    for path, (_, comparison) in zip(plot_paths, found, strict=False):
        _save_plot(comparison, path, options)
    if options.csv:
        text = csv_text([{"file": file} | record_of(row) for file, each in found for row in each.rows])
    else:
        text = "\n\n".join(f"{file}\n{each}" if len(found) > 1 else str(each) for file, each in found)
    comparisons = [{"file": file} | content_of(each) for file, each in found]
    status = Status.DIFFERENT if any(each.disagreement for _, each in found) else Status.SUCCESS
    return Result(text, {"comparisons": comparisons}, status)
