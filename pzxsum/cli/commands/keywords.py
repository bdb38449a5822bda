"""The library's keywords that options stand for."""

from typing import Any

from pzxsum.cli import parsing
from pzxsum.cli.options import Options
from pzxsum.errors import InputError

_CONNECTION_SECONDS = 10
_NO_TIME = 1e-9  # A timeout must be positive.


def parameters(options: Options) -> dict[str, Any] | None:
    return parsing.once_each(options.parameter or (), "The parameter") or None


def limits_left(options: Options) -> dict[str, Any]:
    """One --timeout covers reading and every call after it."""
    timeout = None if options.timeout is None else max(options.budget.remaining(), _NO_TIME)
    return {"timeout": timeout, "max_memory": options.max_memory}


def keywords(options: Options, *names: str) -> dict[str, Any]:
    """The named options, with the parameters and the budget, as the library's keywords."""
    found = {name: getattr(options, name) for name in names}
    found["parameters"] = parameters(options)
    if getattr(options, "scheduler", None) is not None:
        found["executor"] = options.resources.enter_context(_dask_client(options.scheduler))
    return found | limits_left(options)


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install 'dask[distributed]'") from None
    if not address:
        raise InputError("--scheduler is empty. Give an address such as tcp://127.0.0.1:8786.")
    try:
        return Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from error
