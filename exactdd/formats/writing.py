"""A polyhedron or a problem as the content of a file."""

import gzip
import os
from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from exactdd.errors import InputError
from exactdd.formats.atomic import write_atomically
from exactdd.formats.json_format import dump_json, listing_json
from exactdd.formats.listing import Listing, Representation, Row, given_side
from exactdd.formats.meshes import obj, off
from exactdd.formats.source import PathLike
from exactdd.formats.tables import plain
from exactdd.formats.tools import cddlib
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp

INCIDENCE_FORMATS = ("ecd", "icd", "ead", "iad")
_MESHES = {"off": off.dump, "obj": obj.dump}
OUTPUT_FORMATS = (
    "ine",
    "ext",
    "json",
    "csv",
    "tsv",
    "txt",
    "npy",
    "npz",
    "mat",
    *_MESHES,
    *INCIDENCE_FORMATS,
)
SIDE_OF_FORMAT: dict[str, Representation] = {"ine": "h", "ext": "v", "off": "v", "obj": "v"}

_DELIMITERS = {"csv": ",", "tsv": "\t", "txt": " "}


def write(
    value: "Polyhedron | Vlp",
    path: PathLike,
    *,
    to: Representation | None = None,
    format: str | None = None,
    floats: bool = False,
) -> None:
    """Save a polyhedron or a vector optimization problem, atomically, in the format of the path's suffix.

    `to` asks for the minimal inequalities (`"h"`), generators (`"v"`) or `"both"`. Without it the
    description is saved as it was given, unless the suffix .ine or .ext names the other one.
    `floats` rounds a minimal description to float64. An .off or .obj mesh is always rounded.

    >>> write(Polyhedron.from_generators([[0, 0], [1, 0], [0, 1]]), "triangle.ine")
    """
    if isinstance(value, Polyhedron):
        format = format or format_of_path(path)
        if to is None and (floats or SIDE_OF_FORMAT.get(format, given_side(value)) != given_side(value)):
            to = SIDE_OF_FORMAT.get(format, given_side(value))
        content = render(value, format, to, floats=floats)
    else:
        content = _render_problem(value, format or _suffix(path))
    save(path, content)


def save(path: PathLike, content: str | bytes) -> None:
    if os.fspath(path).lower().endswith(".gz"):
        content = gzip.compress(content.encode() if isinstance(content, str) else content, 6, mtime=0)
    write_atomically(path, content)


def format_of_path(path: PathLike) -> str:
    format = _suffix(path)
    if format not in (*OUTPUT_FORMATS, "vlp"):
        raise InputError(f"{path}: the suffix names no format; use one of .{', .'.join(OUTPUT_FORMATS)}")
    return format


def _suffix(path: PathLike) -> str:
    return PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix[1:]


def check_format(format: str, to: Representation | None) -> None:
    if format not in OUTPUT_FORMATS:
        raise InputError(f"a polyhedron's format must be one of {', '.join(OUTPUT_FORMATS)}, not {format!r}")
    if to not in (None, "h", "v", "both"):
        raise InputError(f"to must be 'h', 'v' or 'both', not {to!r}")
    if to in ("h", "both") and format in _MESHES:
        raise InputError(f"a .{format} file holds vertices and faces, and no inequalities")
    if to == "both" and format not in ("json", "npz", "mat", *INCIDENCE_FORMATS):
        raise InputError(f"a .{format} file holds one description; for both, use .json, .npz or .mat")


def render(
    polyhedron: Polyhedron,
    format: str,
    to: Representation | None,
    *,
    floats: bool = False,
    file_rows: Sequence[int] | None = None,
) -> str | bytes:
    check_format(format, to)
    if format in INCIDENCE_FORMATS:
        from exactdd.formats.tools import incidence

        return incidence.dump(polyhedron, format, file_rows)
    if format in _MESHES:
        return _MESHES[format](_mesh_points(polyhedron), polyhedron.faces)
    listing = Listing.given(polyhedron) if to is None else Listing.minimal(polyhedron, to, floats=floats)
    if format in SIDE_OF_FORMAT:
        return cddlib.dump(listing)
    if format in _DELIMITERS:
        return plain.dump(listing, _DELIMITERS[format])
    if format == "json":
        summary = {} if to is None else {"empty": polyhedron.is_empty, "dim": polyhedron.dim}
        return dump_json({**summary, **listing_json(listing)}) + "\n"
    from exactdd.formats import arrays

    return arrays.dump(listing, format)


def _mesh_points(polyhedron: Polyhedron) -> list[Row]:
    """A set in the plane gets z = 0."""
    dim = polyhedron.ambient_dim
    if dim not in (2, 3) or polyhedron.is_empty or not polyhedron.is_bounded:
        raise InputError(
            "a mesh holds a bounded set in 2 or 3 dimensions that is not empty: use .ext or .json"
        )
    return [(*vertex, 0)[:3] for vertex in polyhedron.vertices]


def _render_problem(problem: "Vlp", format: str) -> str:
    from exactdd.formats import vlp
    from exactdd.vop import Vlp
    from exactdd.vop.stored import to_json

    if not isinstance(problem, Vlp):
        raise InputError(f"expected a Polyhedron or a Vlp, not {type(problem).__name__}")
    if format not in ("vlp", "json"):
        raise InputError(f"a vector optimization problem is saved as .vlp or .json, not .{format}")
    return vlp.dump(problem) if format == "vlp" else dump_json(to_json(problem)) + "\n"
