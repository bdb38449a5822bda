"""Bytes to text and text to disk: the one place that knows about encodings and line ends."""

import codecs
import os
import stat
from pathlib import Path

from pzxsum.errors import InputError
from pzxsum.formats.limits import Limits, require_within

_CHUNK_BYTES = 1 << 20
# UTF-32's marks come first, because one of them starts with a mark of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ESCAPED_BYTES_TO_LATIN_1 = {0xDC00 + byte: byte for byte in range(0x80, 0x100)}


def read_bytes(path: Path, limits: Limits) -> bytes:
    """A file's content. A pipe is read only as far as the limit."""
    chunks: list[bytes] = []
    try:
        with path.open("rb") as file:
            require_within(limits, "file_bytes", os.fstat(file.fileno()).st_size)
            while chunk := file.read(_CHUNK_BYTES):
                require_within(limits, "file_bytes", len(chunks) * _CHUNK_BYTES + len(chunk))
                chunks.append(chunk)
    except OSError as error:
        raise InputError(f"The file cannot be read ({error.strerror}). Check the path.") from error
    except UnicodeError as error:
        raise InputError("The path has a character that no file's name can hold. Check it.") from error
    return b"".join(chunks)


def decode(content: str | bytes) -> str:
    r"""Text with no byte-order mark, in which every line ends in a line feed.

    >>> decode("h q;\r\n".encode("utf-16"))
    'h q;\n'
    """
    text = content if isinstance(content, str) else _decode_bytes(content)
    if "\0" in text:
        raise InputError("This is binary data, not text. Unpack it, or export the circuit as OpenQASM.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _decode_bytes(content: bytes) -> str:
    wide = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    if wide is None and b"\0" in content[:2]:
        # Every format starts with ASCII, so a zero byte gives unmarked UTF-16 away.
        wide = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            raise InputError(f"Byte {error.start} is not valid {wide}. Save the file as UTF-8.") from error
        # Only comments and names can hold such bytes, and there the choice of code page changes nothing.
        return content.decode("utf-8", "surrogateescape").translate(_ESCAPED_BYTES_TO_LATIN_1)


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
