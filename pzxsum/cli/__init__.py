"""The command line: arguments and printing, nothing else."""

from pzxsum.cli.process import main, run

__all__ = ["main", "run"]
