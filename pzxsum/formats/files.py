"""Bytes to text and text to disk: the one place that knows about encodings and line ends."""

import codecs
import io
import os
import re
import select
import stat
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pzxsum.errors import InputError
from pzxsum.formats.clock import check_time, is_timed, timed
from pzxsum.formats.limits import Limits, require_within

_CHUNK_BYTES = 1 << 18
# UTF-32's marks come first, because one of them starts with a mark of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ESCAPED_BYTES_TO_LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_POLL_SECONDS = 0.02


def read_bytes(path: Path, limits: Limits) -> bytearray:
    try:
        with path.open("rb") as file:
            require_within(limits, "file_bytes", os.fstat(file.fileno()).st_size)
            content = read_stream(file, limits)
    except OSError as error:
        raise InputError(f"The file cannot be read ({error.strerror}). Check the path.") from error
    except UnicodeError as error:
        raise InputError("The path has a character that no file's name can hold. Check it.") from error
    require_within(limits, "file_bytes", len(content))
    return content


def read_stream(stream: io.BufferedReader, limits: Limits) -> bytearray:
    """All that the stream holds, or as much as shows that it is past the limit."""
    content = bytearray()
    while len(content) <= limits.file_bytes:
        _wait_for(stream)
        if not (chunk := stream.read1(_CHUNK_BYTES)):
            break
        content += chunk
    return content


def _wait_for(stream: io.BufferedReader) -> None:
    """A pipe's writer may stall."""
    check_time()
    with suppress(OSError, ValueError):  # Windows can wait only for sockets, and a stream need not be a file.
        while is_timed() and not select.select([stream], [], [], _POLL_SECONDS)[0]:
            check_time()


def decode(content: str | bytes | bytearray) -> str:
    r"""Text with no byte-order mark, in which every line ends in a line feed.

    >>> decode("h q;\r\n".encode("utf-16"))
    'h q;\n'
    """
    line_ends, text = io.IncrementalNewlineDecoder(None, translate=True), ""
    for piece in [content] if isinstance(content, str) else _decoded_pieces(content):
        if "\0" in piece:
            raise InputError("This is binary data, not text. Unpack it, or export the circuit as OpenQASM.")
        text += line_ends.decode(piece if text else piece.lstrip("\ufeff"))
    text += line_ends.decode("", final=True)
    return text


def _decoded_pieces(content: bytes | bytearray) -> Iterator[str]:
    wide = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    if wide is None and b"\0" in content[:2]:
        # Every format starts with ASCII, so a zero byte gives unmarked UTF-16 away.
        wide = "utf-16-be" if content[0] == 0 else "utf-16-le"
    decoder = codecs.getincrementaldecoder(wide or "utf-8")("strict" if wide else "surrogateescape")
    for start in timed(range(0, len(content), _CHUNK_BYTES)):
        end = min(start + _CHUNK_BYTES, len(content))
        try:
            piece = decoder.decode(content[start:end], final=end == len(content))
        except UnicodeDecodeError as error:
            place = end - len(error.object) + error.start
            raise InputError(f"Byte {place} is not valid {wide}. Save the file as UTF-8.") from error
        # Only comments and names can hold bytes that are not UTF-8, and there the code page changes nothing.
        is_plain = piece.isascii() or not _ESCAPED_BYTE.search(piece)
        yield piece if is_plain else piece.translate(_ESCAPED_BYTES_TO_LATIN_1)


def shown(text: object) -> str:
    """A piece of input as an error message quotes it: short, and on one line."""
    words = str(text)
    return repr(words if len(words) <= 40 else words[:37] + "...")


def write_whole(path: str | os.PathLike[str], content: bytes, *, overwrite: bool) -> None:
    """Writes a file so that it appears whole or not at all.

    Raises:
        InputError: the file exists and `overwrite` is false, or it cannot be written.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_whole(Path(folder, "a.qasm"), b"qreg q[1];", overwrite=False)
    ...     Path(folder, "a.qasm").read_text()
    'qreg q[1];'
    """
    try:
        _replace(Path(os.path.realpath(path)), content, overwrite)
    except FileExistsError as error:
        raise InputError(f"{path} exists already. Choose another name, or ask to overwrite it.") from error
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path} cannot be written ({reason}). Choose another path.") from error


def _replace(target: Path, content: bytes, overwrite: bool) -> None:
    if target.exists() and not target.is_file():
        raise ValueError("it is not a regular file")
    draft = target.with_name(f".pzxsum-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if not overwrite:
            _publish_new(draft, target)
            return
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _publish_new(draft: Path, target: Path) -> None:
    try:
        os.link(draft, target)  # Unlike a rename, this fails if another process got there first.
    except OSError:
        if target.exists():
            raise FileExistsError from None
        draft.replace(target)  # The file system has no hard links.
