"""Problems and answers in JSON. A number means the decimal as typed, and is written as a string."""

import json
import re
from collections import Counter
from typing import Any

from exactdd.errors import InputError
from exactdd.formats.json_claims import claim_from_json
from exactdd.formats.listing import Listing, Representation, Row, keys_of, row_text
from exactdd.formats.named import doubt_unread, from_named, read_rows
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tables.plain import from_bare_rows
from exactdd.polyhedron import Polyhedron


def recognizes(source: Source) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*[\[\]])', source.text) is not None


def parse(source: Source, options: ReadOptions) -> Any:
    """A listing, or a vector optimization problem."""
    value = load_json(source)
    with source.named_in_errors():
        if isinstance(value, dict) and "C" in value:
            from exactdd.vop.stored import from_json

            return from_json(value, options.numbers)
        if isinstance(value, dict) and options.claim_dim:
            return claim_from_json(value, options.claim_dim, options.numbers)
        if isinstance(value, dict):
            listing = from_named(value, options.numbers, options.finite)
            doubt_unread(source, value, listing)
            return listing
        if rows := read_rows(value, "the table", options.numbers, options.finite):
            return from_bare_rows(rows, len(rows[0]), options)
        if options.claim_dim is None:
            raise InputError("the list is empty, so it does not show the dimension")
        return Listing(options.claim_dim, vertices=[])


def load_json(source: Source) -> Any:
    """The file's value. Numbers other than short integers stay text, so that no digit is lost."""
    try:
        return json.loads(
            source.text,
            parse_float=str,
            parse_constant=str,
            parse_int=lambda text: int(text) if len(text) < 600 else text,
            object_pairs_hook=_without_repeats,
        )
    except json.JSONDecodeError as error:
        if not source.text.strip():
            raise source.error(None, "is empty") from None
        cause = (
            "it is cut short"
            if error.pos >= len(source.text.rstrip())
            else f"{error.msg} (column {error.colno})"
        )
        raise source.error(error.lineno, f"not valid JSON: {cause}") from None
    except RecursionError:
        raise source.error(None, "its lists are nested too deeply") from None
    except InputError as error:
        raise source.error(None, str(error)) from None


def description_json(polyhedron: Polyhedron, side: Representation | None = None) -> dict[str, Any]:
    """The minimal description of that side, or without a side the description as given."""
    return listing_json(Listing.given(polyhedron) if side is None else Listing.minimal(polyhedron, side))


def listing_json(listing: Listing) -> dict[str, Any]:
    value: dict[str, Any] = {"ambient_dim": listing.ambient_dim}
    for key in keys_of(listing.side):
        part = getattr(listing, key)
        value[key] = _row_json(part) if key in ("b", "b_eq") else [_row_json(row) for row in part]
    return value


def dump_json(value: Any, indent: str = "") -> str:
    """JSON with one row of numbers to a line."""
    inner = indent + " "
    if isinstance(value, dict) and value:
        entries = (f"{inner}{json.dumps(key)}: {dump_json(entry, inner)}" for key, entry in value.items())
        return "{\n" + ",\n".join(entries) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple | dict):
        return "[\n" + ",\n".join(inner + dump_json(entry, inner) for entry in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)


def _row_json(row: Row) -> list[Any]:
    return list(row) if row and isinstance(row[0], float) else row_text(row)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    value = dict(pairs)
    if len(value) < len(pairs):
        raise InputError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} is given twice")
    return value
