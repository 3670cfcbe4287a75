"""The table of readers. A new format is a file with `recognizes` and `parse`, and one line here."""

import re
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from exactdd.formats import json_format
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tables import pasted, plain
from exactdd.formats.tools import cddlib, latte, normaliz_input, normaliz_output, qhull


class Reader(NamedTuple):
    recognizes: Callable[[Source], object]  # by the content
    parse: Callable[[Source, ReadOptions], Any]  # gives a Listing, a LinearProgram or a Vlp
    suffixes: tuple[str, ...] = ()  # these count only if no reader recognizes the content


def _in_file(name: str, *suffixes: str) -> Reader:
    module = import_module(f"exactdd.formats.{name}")
    return Reader(module.recognizes, module.parse, suffixes)


def _arrays(format: str, magic: bytes) -> Reader:
    """NumPy is loaded only for a file that needs it."""
    return Reader(
        lambda source: re.match(magic, source.data),
        lambda source, options: import_module("exactdd.formats.arrays").parse(source, format, options),
        (f".{format}",),
    )


def _parse_vlp(source: Source, options: ReadOptions) -> Any:
    return import_module("exactdd.formats.vlp").parse(source, options.numbers)


def _only_by_name(source: Source) -> bool:
    return False


def _is_json(source: Source) -> bool:
    return json_format.recognizes(source) and not pasted.recognizes(source)


def _is_from_normaliz(source: Source) -> bool:
    return normaliz_input.recognizes(source) or normaliz_output.recognizes(source)


def _parse_normaliz(source: Source, options: ReadOptions) -> Any:
    return (normaliz_output if normaliz_output.recognizes(source) else normaliz_input).parse(source, options)


# The first to recognize a file reads it, so the binary formats come first and the vaguest last.
READERS = {
    "npy": _arrays("npy", rb"\x93NUMPY"),
    "npz": _arrays("npz", rb"PK(\x03\x04|\x05\x06)"),
    "mat": _arrays("mat", rb"MATLAB .{0,15}MAT-file"),
    "stl": _in_file("meshes.stl", ".stl"),
    "polymake": _in_file("tools.polymake"),
    "json": Reader(_is_json, json_format.parse, (".json",)),
    "vlp": Reader(lambda source: re.search(r"(?im)^[ \t]*p\s+vlp\b", source.text), _parse_vlp, (".vlp",)),
    "ine": _in_file("tools.cddlib", ".ine"),
    "ext": Reader(_only_by_name, cddlib.parse, (".ext",)),
    "normaliz": Reader(_is_from_normaliz, _parse_normaliz),
    "normaliz-cone": Reader(_only_by_name, partial(normaliz_output.parse, meant="cone")),
    "normaliz-polytope": Reader(_only_by_name, partial(normaliz_output.parse, meant="polytope")),
    "porta": _in_file("tools.porta"),
    "mps": _in_file("programs.mps", ".mps", ".mop"),
    "lp": _in_file("programs.lp", ".lp"),
    "latte": _in_file("tools.latte"),
    "latte-vrep": Reader(_only_by_name, partial(latte.parse, is_vrep=True)),
    "off": _in_file("meshes.off", ".off"),
    "obj": _in_file("meshes.obj", ".obj"),
    "matrix": _in_file("tables.pasted"),
    "qhull": _in_file("tools.qhull"),
    "qhull-points": Reader(_only_by_name, partial(qhull.parse, meant="points")),
    "qhull-halfspaces": Reader(_only_by_name, partial(qhull.parse, meant="halfspaces")),
    "csv": Reader(_only_by_name, plain.parse),
}
