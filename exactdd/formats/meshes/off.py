"""Geomview's OFF meshes, as the points whose hull is the set."""

import math
import re
from collections.abc import Sequence
from itertools import islice

from exactdd.arithmetic import to_float
from exactdd.errors import InputError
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
    dim, is_homogeneous, has_extras, is_of_any_dimension = 3, False, False, False
    if start is not None and (keyword := _KEYWORD.fullmatch(lines[start][1][0])):
        line, words = lines[start]
        lines = [(line, keyword[4].split() + words[1:]), *lines[start + 1 :]]
        lines = lines if lines[0][1] else lines[1:]
        if is_of_any_dimension := bool(keyword[3]):
            dim = Tokens(source, lines[:1], options).dimension()
            lines = [(lines[0][0], lines[0][1][1:]), *lines[1:]] if lines[0][1][1:] else lines[1:]
        is_homogeneous, has_extras = bool(keyword[2]), bool(keyword[1])
    points, faces = read_body(source, lines, dim + is_homogeneous, options, has_extras)
    if is_homogeneous and points:
        rows = _divisors_first(source, points, may_be_first=is_of_any_dimension)
        with source.named_in_errors():
            listing = from_homogeneous_rows(rows, dim + 1, True)
        if listing.rays or not listing.vertices:
            return listing
        points = list(listing.vertices)
    return mesh_listing(source, points, faces, options)


def dump(points: Sequence[Row], faces: Sequence[Sequence[int]]) -> str:
    lines = ["OFF", f"{len(points)} {len(faces)} 0", *map(point_text, points)]
    return "\n".join([*lines, *(" ".join(map(str, [len(face), *face])) for face in faces), ""])


def point_text(point: Row) -> str:
    """The programs that read meshes know no fractions, so these are the nearest floats."""
    floats = [to_float(x) + 0.0 for x in point]
    if not all(map(math.isfinite, floats)):
        raise InputError("a coordinate is beyond the range of the floats in a mesh: use .ext or .json")
    return " ".join(repr(x).removesuffix(".0") for x in floats)


def _divisors_first(source: Source, points: list[Row], may_be_first: bool) -> list[Row]:
    """4OFF has the divisor last. For 4nOFF programs differ, and the numbers may show which is meant."""
    first, last = ({point[place] for point in points} for place in (0, -1))
    if may_be_first and last != {1} and (0 in last or 0 not in first):
        if first == {1}:
            return points
        source.warn(None, "a point's last number is read as its divisor, but in 4nOFF that may be the first")
    return [[-x if point[-1] < 0 else x for x in (point[-1], *point[:-1])] for point in points]


def read_body(
    source: Source, lines: Sequence[NumberedCells], dim: int, options: ReadOptions, has_extras: bool = False
) -> tuple[list[Row], list[list[int]]]:
    """From the line of counts on: the points, and each face as a list of their places."""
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
    rings = []
    for line, words in faces:
        size = whole_number(words[0]) or 0
        corners = [i for i in map(whole_number, words[1 : size + 1]) if i is not None and i < point_count]
        if not words[0].isdigit() or len(corners) != size:
            raise source.error(line, f"a face is a count and that many point numbers below {point_count:,}")
        rings.append(corners)
    return list(read_plain_cells(source, [(line, words[:dim]) for line, words in points], options)), rings


def mesh_listing(
    source: Source,
    points: Sequence[Row],
    faces: Sequence[Sequence[int]],
    options: ReadOptions,
    also_used: Sequence[int] = (),
) -> Listing:
    """Hull programs list inner points too, so what a mesh claims as vertices are the corners of its faces."""
    if not points:
        raise source.error(None, "is a mesh without points")
    if options.claim_dim is not None and any(faces):
        places = {old: new for new, old in enumerate(sorted({*also_used}.union(*faces)))}
        points, faces = [points[i] for i in places], [[places[i] for i in face] for face in faces]
    if options.claim_dim == 2 and all(len(point) == 3 and point[2] == 0 for point in points):
        points = [point[:2] for point in points]
    with source.named_in_errors():
        return Listing(common_width([("the mesh", len(points[0]))]), vertices=points, faces=faces or None)
