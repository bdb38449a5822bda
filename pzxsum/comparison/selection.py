"""What users pass as `strategies`, `evaluators` or `methods`, as one named entry for each row."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from pzxsum.arguments import checked_list
from pzxsum.errors import InputError


def select(entries: Iterable[Any], built_in: Mapping[str, Any], option: str) -> dict[str, Any]:
    """An entry is a built-in name, a function, or a pair of a name and a value. A mapping is such pairs."""
    wanted = f"a list of the names {', '.join(built_in)}, of functions, or of (name, function) pairs"
    advice = f"Give {wanted}."
    chosen: dict[str, Any] = {}
    for entry in entries.items() if isinstance(entries, Mapping) else checked_list(option, entries, wanted):
        if isinstance(entry, str) and entry in built_in:
            name, value = entry, built_in[entry]
        elif isinstance(entry, tuple) and len(entry) == 2 and isinstance(entry[0], str):
            name, value = entry
            value = built_in.get(value, value) if isinstance(value, str) else value
        elif callable(entry):
            name, value = getattr(entry, "__name__", type(entry).__name__), entry
        else:
            raise InputError(f"{option} has the unknown entry {entry!r}. {advice}")
        if name in chosen:
            raise InputError(f"{option} has {name!r} twice. Name each one, with (name, function) pairs.")
        chosen[name] = value
    if not chosen:
        raise InputError(f"{option} is empty. {advice}")
    return chosen


def names_or_functions(
    entries: Iterable[Any], names: Collection[str], option: str, noun: str
) -> dict[str, Any]:
    """As `select`, where what is built in stays a name, and all else must be a function."""
    chosen = select(entries, {name: name for name in names}, option)
    for name, value in chosen.items():
        if not (callable(value) or (isinstance(value, str) and value in names)):
            raise InputError(f"The {noun} {name!r} is {value!r}. Give a function or a built-in name.")
    return chosen
