"""Geomview's OFF meshes, as the points whose hull is the set."""

import re
from collections.abc import Collection, Sequence
from itertools import islice

from exactdd.formats.cells import NumberedCells, read_plain_cells, whole_number
from exactdd.formats.listing import Listing, Row, from_homogeneous_rows
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tokens import Tokens, worded_lines
from exactdd.polyhedron.descriptions import common_width

_KEYWORD = re.compile(r"((?:ST)?C?N?)(4?)(n?)(?:OFF|off)(\d*)")


def recognizes(source: Source) -> bool:
    if re.match(rb"\w*OFF BINARY", source.data):
        return True
    head = [words for _, words in islice(worded_lines(source), 3)]
    if any(_KEYWORD.fullmatch(words[0]) and all(map(str.isdigit, words[1:])) for words in head):
        return True
    # The keyword is optional. Then three counts show the format, if as many points and faces follow.
    counts = [whole_number(word) for word in head[0]] if head else []
    if len(counts) != 3 or None in counts or not counts[0] or not counts[1]:
        return False
    lines = [words for _, words in worded_lines(source)]
    is_face = len(lines[-1]) > 3 and all(map(str.isdigit, lines[-1][:4]))
    return is_face and len(lines) == 1 + counts[0] + counts[1]


def parse(source: Source, options: ReadOptions) -> Listing:
    if re.match(rb"\w*OFF BINARY", source.data):
        raise source.error(None, "is a binary OFF file: save it as text, or as STL")
    lines = list(worded_lines(source))
    start = next((i for i, (_, words) in enumerate(lines[:3]) if _KEYWORD.fullmatch(words[0])), None)
    dim, is_homogeneous, has_extras = 3, False, False
    if start is not None and (keyword := _KEYWORD.fullmatch(lines[start][1][0])):
        line, words = lines[start]
        lines = [(line, keyword[4].split() + words[1:]), *lines[start + 1 :]]
        lines = lines if lines[0][1] else lines[1:]
        if keyword[3]:
            dim = Tokens(source, lines[:1], options).dimension()
            lines = [(lines[0][0], lines[0][1][1:]), *lines[1:]] if lines[0][1][1:] else lines[1:]
        is_homogeneous, has_extras = bool(keyword[2]), bool(keyword[1])
    points, used = read_body(source, lines, dim + is_homogeneous, options, has_extras)
    if is_homogeneous and points:
        with source.named_in_errors():
            return from_homogeneous_rows([(row[-1], *row[:-1]) for row in points], dim + 1, True)
    return mesh_listing(source, points, used, options)


def read_body(
    source: Source, lines: Sequence[NumberedCells], dim: int, options: ReadOptions, has_extras: bool = False
) -> tuple[list[Row], set[int]]:
    """From the line of counts on: the points, and the places of those that some face uses."""
    counts = Tokens(source, lines[:1], options)
    point_count, face_count = counts.count("the number of points"), counts.count("the number of faces")
    if len(lines) - 1 != point_count + face_count:
        raise counts.error(
            f"declares {point_count:,} points and {face_count:,} faces, but {len(lines) - 1:,} lines follow"
        )
    points, faces = lines[1 : point_count + 1], lines[point_count + 1 :]
    for line, words in points:
        if len(words) < dim or (len(words) > dim and not has_extras):
            raise source.error(line, f"has {len(words)} numbers, but a point has {dim}")
    used: set[int] = set()
    for line, words in faces:
        size = whole_number(words[0]) or 0
        corners = [i for i in map(whole_number, words[1 : size + 1]) if i is not None and i < point_count]
        if not words[0].isdigit() or len(corners) != size:
            raise source.error(line, f"a face is a count and that many point numbers below {point_count:,}")
        used.update(corners)
    return list(read_plain_cells(source, [(line, words[:dim]) for line, words in points], options)), used


def mesh_listing(
    source: Source, points: Sequence[Row], used: Collection[int], options: ReadOptions
) -> Listing:
    """Hull programs list inner points too, so what a mesh claims as vertices are the corners of its faces."""
    if not points:
        raise source.error(None, "is a mesh without points")
    if options.claim_dim is not None and used:
        points = [points[i] for i in sorted(used)]
    with source.named_in_errors():
        return Listing(common_width([("the mesh", len(points[0]))]), vertices=points)
