"""The one place where input is opened and decoded."""

import codecs
import gzip
import io
import os
import re
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import PurePath

from exactdd.caching import cached_property
from exactdd.errors import InputError
from exactdd.monitor import pulse

PathLike = str | os.PathLike[str]

# The most that a compressed file may unpack to.
MAX_UNPACKED_BYTES = 2**31
_BEST_RATIO = 1032  # of deflate
_KEPT_UNMEASURED = 2**27

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = {
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d"), "-"),
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060")),
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " "),
}

_CODE_FENCE = re.compile(r"(\s*)```\w*(\n.*)```\s*", re.DOTALL)  # copied with the text from Markdown
_PADDED_END = re.compile(r"(?im)^[ \t]*end(ata)?\b")

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


class InputWarning(UserWarning):
    """A file was read, but could be meant in another way. The message says how to settle that."""


@contextmanager
def warnings_sent_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Within the block, and in this thread only, the text of an `InputWarning` goes here instead."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


class NotTextError(InputError):
    """The content cannot be decoded."""


@dataclass(frozen=True)
class Source:
    """A file's name, for messages, and its content."""

    name: str
    data: bytes

    @classmethod
    def open(cls, path: PathLike) -> "Source":
        """Read a file, or standard input for `-`. Gzip is unpacked."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"expected the path of a file, not {type(path).__name__}")
        name = "standard input" if path == "-" else os.fspath(path)
        try:
            if path == "-":
                if sys.stdin is None:
                    raise OSError("it is closed")
                data = sys.stdin.buffer.read()
            else:
                with open(path, "rb") as file:
                    data = file.read()
        except (OSError, ValueError) as error:
            raise InputError(f"{name}: cannot be read: {getattr(error, 'strerror', None) or error}") from None
        return cls(name, _unpacked(name, data) if data.startswith(b"\x1f\x8b") else data)

    @property
    def suffix(self) -> str:
        return PurePath(self.name.lower().removesuffix(".gz")).suffix

    @cached_property
    def text(self) -> str:
        """The content, with plain line ends, spaces and minus signs."""
        text = self._decoded().replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        text = text.rstrip("\x1a")  # the end-of-file mark of DOS
        if "\0" in text and _PADDED_END.search(text, 0, text.index("\0")):
            text = text.replace("\0", "")  # padding, after a keyword that shows that nothing is lost
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise self.error(line, "holds a NUL byte, so it is not text", NotTextError)
        if fenced := _CODE_FENCE.fullmatch(text):
            text = fenced[1] + fenced[2]
        return text if text.isascii() else text.translate(_PLAIN)

    def error(self, line: int | None, message: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{self.name}: {message}" if line is None else f"{self.name}, line {line}: {message}")

    def warn(self, line: int | None, message: str) -> None:
        text = str(self.error(line, message))
        if listener := _listener.get():
            listener(text)
            return
        frame, level, package = sys._getframe(), 1, os.path.dirname(os.path.dirname(__file__)) + os.sep
        while frame.f_back and frame.f_code.co_filename.startswith(package):  # point at the caller's line
            frame, level = frame.f_back, level + 1
        warnings.warn(text, InputWarning, stacklevel=level)

    @contextmanager
    def named_in_errors(self, line: int | None = None) -> Iterator[None]:
        """Put the file's name before any `InputError` from the block."""
        try:
            yield
        except InputError as error:
            raise self.error(line, str(error)) from None

    def _decoded(self) -> str:
        data = self.data
        encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
        start = data[:400].partition(bytes(8))[0].rstrip(b"\0")  # without any padding
        for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
            if encoding is None and 2 * start[offset::2].count(0) > len(start[offset::2]):
                encoding = name
        try:
            return data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                cause = f"is cut short or damaged: it is not valid {encoding.upper()}"
                raise self.error(None, cause, NotTextError) from None
        # Numbers and keywords are ASCII in every legacy code page, so a wrong guess garbles only titles.
        return data.decode("cp1252", errors="replace")


def _unpacked(name: str, data: bytes) -> bytes:
    too_large = f"{name}: unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**30} GiB"
    if len(data) * _BEST_RATIO > MAX_UNPACKED_BYTES < int.from_bytes(data[-4:], "little"):
        raise InputError(f"{too_large} by the size at its end, or else it is cut short")
    # That size wraps at 4 GiB, and is only the last member's. So a large file is measured, then kept.
    kept, size = [], 0
    for part in _gzip_parts(name, data):
        size += len(part)
        if size > MAX_UNPACKED_BYTES:
            raise InputError(too_large)
        if size <= _KEPT_UNMEASURED:
            kept.append(part)
    if size <= _KEPT_UNMEASURED:
        return b"".join(kept)
    pulse(size)
    return b"".join(_gzip_parts(name, data))


def _gzip_parts(name: str, data: bytes) -> Iterator[bytes]:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            while part := file.read1(2**17):
                pulse()
                yield part
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: is a damaged gzip file: {error}") from None
