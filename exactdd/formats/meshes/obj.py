"""Wavefront's OBJ meshes, as the points whose hull is the set."""

import re
from collections.abc import Sequence
from itertools import islice

from exactdd.formats.cells import NumberedCells, read_plain_cells
from exactdd.formats.listing import Listing, Row
from exactdd.formats.meshes.off import mesh_listing, point_text
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tokens import worded_lines

_POINT = re.compile(r"(?m)^[ \t]*v[ \t]+[-+.\d]")
_OTHER_LINE = re.compile(r"(?m)^[ \t]*((f|l|vn|vt)[ \t]+[-+.\d]|(o|g|mtllib|usemtl)[ \t])")
_INNER_ROW = re.compile(r"(?m)^[ \t]*[VF][ \t]+[-+.\d]")
_UNREAD = ("curv", "surf", "call")
_DAMAGED_POINT = re.compile(r"v[-+.,;:\d]|(?!v[ntpc] )(?i:v\w*|f)( [-+.\d]\S*){2}")
_CORNER = re.compile(r"(-?[0-9]{1,18})(/-?[0-9]*){0,2}")


def recognizes(source: Source) -> bool:
    """A table may have a column of labels, be they letters or all `v`."""
    if len(list(islice(_POINT.finditer(source.text), 2))) < 2 or _INNER_ROW.search(source.text):
        return False
    head = (words for _, words in islice(worded_lines(source), 8))
    return bool(_OTHER_LINE.search(source.text)) or all(words[0] == "v" and len(words) == 4 for words in head)


def parse(source: Source, options: ReadOptions) -> Listing:
    points: list[NumberedCells] = []
    elements: list[tuple[int, str, list[int]]] = []  # the faces, lines and points, with their corners' places
    carried: list[str] = []
    for line, words in worded_lines(source):
        words, carried = carried + words, []
        if words[-1].endswith("\\"):
            carried = words[:-1] + words[-1][:-1].split()
        elif words[0] == "v":
            # A weight or a colour may follow z.
            if len(words) - 1 not in (2, 3, 4, 6, 7) or (points and len(words[1:4]) != len(points[0][1])):
                raise source.error(line, f"has {len(words) - 1} numbers, but a point of an OBJ file has 3")
            points.append((line, words[1:4]))
        elif words[0] in ("f", "l", "p"):
            elements.append((line, words[0], []))
            for word in words[1:]:
                if (corner := _CORNER.fullmatch(word)) is None:
                    raise source.error(line, f"expected a point's number in this face, not {word[:40]!r}")
                index = int(corner[1])
                elements[-1][2].append(index + len(points) if index < 0 else index - 1)
        elif words[0] in _UNREAD:
            raise source.error(line, f"{words[0]!r} is not read: export the shape as one mesh of polygons")
        elif not words[0][0].isalpha() or _DAMAGED_POINT.match(" ".join(words)):
            raise source.error(
                line, f"starts with {words[0][:40]!r}, but OBJ's lines start with v, f or the like"
            )
    if carried:
        raise source.error(None, "ends in a backslash: it is cut short")
    for line, _, corners in elements:
        if not all(0 <= place < len(points) for place in corners):
            raise source.error(line, f"this face names a point that is not among the {len(points):,} listed")
    faces = [corners for _, kind, corners in elements if kind == "f"]
    others = [place for _, kind, corners in elements if kind != "f" for place in corners]
    return mesh_listing(source, read_plain_cells(source, points, options), faces, options, others)


def dump(points: Sequence[Row], faces: Sequence[Sequence[int]]) -> str:
    lines = [f"v {point_text(point)}" for point in points]
    return "\n".join([*lines, *(" ".join(["f", *(str(i + 1) for i in face)]) for face in faces), ""])
