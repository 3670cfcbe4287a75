"""The table of readers. A new format is a file with `recognizes` and `parse`, and one line here."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from exactdd.formats import cddlib, json_format, off, qhull, tables
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source


class Reader(NamedTuple):
    recognizes: Callable[[Source], object]  # by the content
    parse: Callable[[Source, ReadOptions], Any]  # gives a Listing, or a Vlp
    suffixes: tuple[str, ...] = ()  # these count only if no reader recognizes the content


def _arrays(format: str, magic: bytes) -> Reader:
    """NumPy is loaded only for a file that needs it."""
    return Reader(
        lambda source: re.match(magic, source.data),
        lambda source, options: import_module("exactdd.formats.arrays").parse(source, format, options),
        (f".{format}",),
    )


def _parse_vlp(source: Source, options: ReadOptions) -> Any:
    return import_module("exactdd.formats.vlp").parse(source, options.numbers)


# The first to recognize a file reads it, so the binary formats come first and the vaguest last.
READERS = {
    "npy": _arrays("npy", rb"\x93NUMPY"),
    "npz": _arrays("npz", rb"PK(\x03\x04|\x05\x06)"),
    "mat": _arrays("mat", rb"MATLAB .{0,15}MAT-file"),
    "json": Reader(json_format.recognizes, json_format.parse, (".json",)),
    "vlp": Reader(lambda source: re.search(r"(?im)^\s*p\s+vlp\b", source.text), _parse_vlp, (".vlp",)),
    "ine": Reader(cddlib.recognizes, cddlib.parse, (".ine",)),
    "ext": Reader(cddlib.recognizes, cddlib.parse, (".ext",)),
    "off": Reader(off.recognizes, off.parse, (".off",)),
    "qhull": Reader(qhull.recognizes, qhull.parse),
    "csv": Reader(lambda source: False, tables.parse),
}
