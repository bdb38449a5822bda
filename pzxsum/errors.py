"""Every error that pzxsum raises on purpose."""


class PzxsumError(Exception):
    """The base of all pzxsum errors."""


class InputError(PzxsumError, ValueError):
    """An argument, a circuit, a diagram or a file is malformed."""


class UnsupportedError(InputError):
    """The input is well formed, but holds an operation that this call cannot represent."""


class ParseError(InputError):
    """A file cannot be read. `line` counts from 1, and is None if no one line is at fault."""

    def __init__(self, cause: str, file: str, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.cause}"


class BudgetError(PzxsumError):
    """A job needs more time or memory than it may use. `seconds` and `memory` are estimates, if known."""

    def __init__(self, message: str, seconds: float | None = None, memory: float | None = None) -> None:
        super().__init__(message)
        self.seconds = seconds
        self.memory = memory


class ExtractionError(PzxsumError):
    """No circuit was found for a sum, although it may be unitary."""


class NotUnitaryError(ExtractionError):
    """A sum has no circuit, because it is provably not unitary."""
