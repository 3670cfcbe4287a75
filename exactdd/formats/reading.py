"""Which format a file is in, and the reader for it."""

import re
from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import Reading, rational
from exactdd.errors import InputError
from exactdd.formats import cddlib, tables
from exactdd.formats.json_format import load_json
from exactdd.formats.listing import Listing
from exactdd.formats.named import from_named, read_rows
from exactdd.formats.source import PathLike, Source
from exactdd.formats.tables import TABLES, Table
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp

INPUT_FORMATS = ("ine", "ext", "json", "csv", "npy", "npz", "mat", "vlp")

_MAGIC = {b"\x93NUMPY": "npy", b"PK\x03\x04": "npz", b"PK\x05\x06": "npz", b"MATLAB ": "mat"}


def read(
    path: PathLike, *, numbers: Reading | None = None, format: str | None = None, table: Table | None = None
) -> "Polyhedron | Vlp":
    """The polyhedron or the vector optimization problem in a file. `-` is standard input.

    The format is recognized from the content. `table` says what the rows of a bare table are.
    """
    return read_source(Source.open(path), numbers=numbers, format=format, table=table)


def read_source(
    source: Source, *, numbers: Reading | None = None, format: str | None = None, table: Table | None = None
) -> "Polyhedron | Vlp":
    format = _checked_format(source, numbers, format, table)
    if format == "vlp":
        from exactdd.formats import vlp

        return vlp.parse(source, numbers)
    if format != "json":
        return read_listing(source, numbers=numbers, format=format, table=table).polyhedron()
    value = load_json(source)
    with source.named_in_errors():
        if _is_vlp(value):
            from exactdd.formats import vlp

            return vlp.from_json(value, numbers)
        return _json_listing(value, numbers, True, table).polyhedron()


def read_polyhedron(
    path: PathLike, *, numbers: Reading | None = None, format: str | None = None, table: Table | None = None
) -> Polyhedron:
    return read_listing(Source.open(path), numbers=numbers, format=format, table=table).polyhedron()


def read_listing(
    source: Source,
    *,
    numbers: Reading | None = None,
    format: str | None = None,
    table: Table | None = None,
    finite: bool = True,
    dim_if_empty: int | None = None,
) -> Listing:
    """A file's rows as listed. Without `finite`, NaN and infinities come through as floats."""
    format = _checked_format(source, numbers, format, table)
    if format in ("ine", "ext"):
        return cddlib.parse(source, numbers, finite)
    if format == "csv":
        return tables.parse(source, numbers, finite, table)
    value = load_json(source) if format == "json" else None
    if format == "vlp" or _is_vlp(value):
        raise source.error(
            None, "is a vector optimization problem, not a polyhedron: 'exactdd solve' takes it"
        )
    with source.named_in_errors():
        if format == "json":
            return _json_listing(value, numbers, finite, table)
        from exactdd.formats import arrays

        return arrays.parse(source.data, format, numbers, finite, table, dim_if_empty)


def detect_format(source: Source) -> str:
    for magic, format in _MAGIC.items():
        if source.data.startswith(magic) and (format != "mat" or b"MAT-file" in source.data[:30]):
            return format
    if source.suffix in (".npy", ".npz", ".mat") and b"\0" in source.data:
        return source.suffix[1:]
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[\]])', source.text):
        return "json"
    if re.search(r"(?im)^\s*p\s+vlp\b", source.text):
        return "vlp"
    if cddlib.recognizes(source):
        return "ine"
    return source.suffix[1:] if source.suffix in (".ine", ".ext", ".json", ".vlp") else "csv"


def _checked_format(source: Source, numbers: Reading | None, format: str | None, table: Table | None) -> str:
    rational(0, numbers)  # refuses an unknown reading, even where the file has only integers
    for name, value, choices in (("format", format, INPUT_FORMATS), ("table", table, TABLES)):
        if value is not None and value not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return format or detect_format(source)


def _is_vlp(value: Any) -> bool:
    return isinstance(value, dict) and "C" in value


def _json_listing(value: Any, numbers: Reading | None, finite: bool, table: Table | None) -> Listing:
    if isinstance(value, dict):
        return from_named(value, numbers, finite)
    rows = read_rows(value, "the table", numbers, finite)
    if not rows:
        raise InputError("the list is empty, so it does not show the dimension")
    return tables.from_bare_rows(rows, len(rows[0]), table)
