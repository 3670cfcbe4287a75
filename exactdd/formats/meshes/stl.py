"""STL meshes, in text or binary, as the points whose hull is the set."""

import codecs
import re

from exactdd.formats.cells import read_plain_cells
from exactdd.formats.listing import Listing, Row
from exactdd.formats.meshes.off import mesh_listing
from exactdd.formats.named import read_rows
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import NotTextError, Source
from exactdd.formats.tokens import worded_lines

_HEADER_BYTES, _TRIANGLE_BYTES = 84, 50
_FACET = re.compile(r"(?im)^[ \t]*outer[ \t]+loop\b")


def recognizes(source: Source) -> bool:
    return _is_binary(source.data) or _FACET.search(source.text, 0, 4000) is not None


def parse(source: Source, options: ReadOptions) -> Listing:
    """A point is repeated for each of its triangles, and counts once."""
    try:
        corners = (_binary_corners if _is_binary(source.data) else _text_corners)(source, options)
    except NotTextError:
        raise source.error(
            None, "is not as long as its header says: this STL file is cut short or damaged"
        ) from None
    return mesh_listing(source, list(dict.fromkeys(map(tuple, corners))), (), options)


def _is_binary(data: bytes) -> bool:
    """The header is free text, and may even start with `solid`, so only the length tells."""
    if data.startswith(codecs.BOM_UTF32_LE):  # any of its characters would pass for a small count
        return False
    return len(data) == _HEADER_BYTES + _TRIANGLE_BYTES * int.from_bytes(data[80:_HEADER_BYTES], "little")


def _binary_corners(source: Source, options: ReadOptions) -> list[Row]:
    import numpy as np

    triangle = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
    corners = np.frombuffer(source.data[_HEADER_BYTES:], triangle)["corners"].reshape(-1, 3)
    distinct = {corner.tobytes(): list(corner) for corner in corners}
    with source.named_in_errors():
        return read_rows(list(distinct.values()), "the points", options.numbers, options.finite)


def _text_corners(source: Source, options: ReadOptions) -> list[Row]:
    corners, keyword, in_loop = [], "", 0
    for line, (first, *words) in worded_lines(source):
        keyword = first.lower()
        if keyword == "vertex":
            if len(words) != 3:
                raise source.error(line, f"has {len(words)} numbers, but a vertex of an STL file has 3")
            corners.append((line, words))
            in_loop += 1
        elif keyword == "endloop":
            if in_loop < 3:
                raise source.error(line, f"closes a triangle that has {in_loop} vertices")
            in_loop = 0
        elif "solid" not in keyword and ("vertex" in map(str.lower, words) or (in_loop and words)):
            raise source.error(line, f"expected 'vertex' at the start of this line, not {first[:40]!r}")
    if keyword not in ("endsolid", "end"):
        raise source.error(None, "does not end in 'endsolid': this STL file is cut short or damaged")
    return list(read_plain_cells(source, corners, options))
