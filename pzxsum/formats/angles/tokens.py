"""OpenQASM's words, read one at a time."""

import re
from collections.abc import Callable
from typing import NoReturn, TypeVar

from pzxsum.errors import InputError, ParseError
from pzxsum.formats.clock import check_time, spans
from pzxsum.formats.files import shown

_Item = TypeVar("_Item")

_STRING = r""" "[^"\n]*" | '[^'\n]*' """
_STRING_OR_COMMENT = re.compile(_STRING + r"| //[^\n]* | /\*.*?\*/", re.S | re.X)
_OPENER = re.compile(r"""["']|//|/\*""")
# What the bytes of another code page are read as.
_LATIN_1 = re.compile("[\xa1-\xff]")
_TOKEN = re.compile(
    rf"""\s*(?:
      (?P<name>[^\W\d]\w*)
    | (?P<number>0[xX][0-9a-fA-F_]+ | 0[oObB][0-7_]+
        | (?:[0-9][0-9_]*(?:\.[0-9_]*)? | \.[0-9][0-9_]*) (?:[eE][-+]?[0-9]+)?)
    | (?P<physical>\$[0-9]+)
    | (?P<string>{_STRING})
    | (?P<symbol>-> | == | != | \*\* | && | \|\| | \+\+ | \S)
    | (?P<end>))""",
    re.X,
)


def without_comments(text: str, file: str) -> str:
    """The text with each comment blanked out, and every line where it was."""

    if not any(text.find(sign, *span) >= 0 for span in spans(text, ";") for sign in ("//", "/*")):
        return text
    kept, position = "", 0
    for _, end in spans(text, ";"):
        parts: list[str] = []
        while opener := _OPENER.search(text, position, end):
            check_time()
            start = opener.start()
            match = _STRING_OR_COMMENT.match(text, start)
            if opener[0] == "/*" and not match:
                line = text.count("\n", 0, start) + 1
                raise ParseError("This comment never ends. Close it with */.", file, line)
            found = (match or opener)[0]
            parts += text[position:start], " " + "\n" * found.count("\n") if found[0] == "/" else found
            position = start + len(found)
        kept += "".join([*parts, text[position:end]])
        position = max(position, end)
    return kept


class Tokens:
    """A cursor in text without comments. It rests on `word`, which is of `kind` and begins at `start`."""

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        self.seek(0)

    def seek(self, position: int) -> None:
        check_time()
        match = _TOKEN.match(self.text, position)
        assert match is not None and match.lastgroup is not None
        self.kind: str = match.lastgroup
        self.word: str = match[self.kind]
        self._end: int = match.end()
        self.start: int = self._end - len(self.word)

    def next(self) -> str:
        """Moves on, and returns the word that was passed."""
        word = self.word
        self.seek(self._end)
        return word

    def take(self, word: str) -> bool:
        """Moves on if the word is this one."""
        if self.word != word:
            return False
        self.seek(self._end)
        return True

    def expect(self, word: str) -> None:
        if not self.take(word):
            self.refuse(repr(word))

    def name(self, meaning: str) -> str:
        if self.kind != "name":
            self.refuse(meaning)
        return self.next()

    def listed(self, item: Callable[[], _Item], closer: str) -> list[_Item]:
        """Items between commas, up to but not including `closer`. The last may be followed by a comma."""
        items = []
        while self.word != closer:
            items.append(item())
            if not self.take(",") and self.word != closer:
                self.refuse(f"',' or {closer!r}")
        return items

    def line_from(self, position: int) -> str:
        """Moves past the line that `position` is in, and returns it from there on."""
        end = self.text.find("\n", position)
        self.seek(end := len(self.text) if end < 0 else end)
        return self.text[position:end]

    def skip_argument(self) -> None:
        """Moves to the comma or the bracket that ends an argument, whatever that holds."""
        depth, start = 0, self.start
        while depth or self.word not in (",", ")") or self.start == start:
            depth += (self.word in ("(", "[")) - (self.word in (")", "]"))
            if (
                depth < 0
                or self.kind == "end"
                or self.word in (";", "{", "}")
                or (self.word, depth) == (",", 0)
            ):
                self.refuse("an argument that ends with ',' or ')'")
            self.next()

    def skip_duration(self, closer: str) -> None:
        """Moves past a length of time, which means nothing here, and past the `closer` after it."""
        while not self.take(closer):
            if self.kind == "end" or self.word in (";", "{", "}", "["):
                self.refuse(repr(closer))
            self.next()

    def refuse(self, expected: str) -> NoReturn:
        found = "the end of the file" if self.kind == "end" else shown(self.word)
        raise InputError(f"Expected {expected}, but found {found}.")

    def located(self, error: InputError, position: int) -> ParseError:
        """The error with a place: its own if it has one, and else the line of `position`."""
        if isinstance(error, ParseError):
            return error
        hint = " If the file is not in UTF-8, save it so." if _LATIN_1.search(str(error)) else ""
        return ParseError(f"{error}{hint}", self.file, self.text.count("\n", 0, position) + 1)
