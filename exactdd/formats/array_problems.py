"""Arrays named C, A and b: a vector optimization problem, or a polyhedron beside some other matrix C."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from exactdd.errors import InputError
from exactdd.formats.cells import looks_like_number
from exactdd.formats.listing import Listing
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp

_MATRICES = ("C", "cone", "dual_cone", "bounds")
_VECTORS = ("b_lower", "k", "offset")
_OTHER_READING = "_as_polyhedron"


def problem_of(source: Source, arrays: Mapping[str, Any], listing: Listing, options: ReadOptions) -> "Vlp":
    """`listing` has the rows. The other names mean what they mean in JSON."""
    from exactdd.vop import Vlp

    if listing.A is None:
        raise InputError("there are no rows A and b")
    arguments = {key: arrays[key] for key in _MATRICES if arrays.get(key)}
    arguments |= {key: _flat(arrays[key]) for key in _VECTORS if key in arrays and arrays[key] != []}
    if len(bounds := _flat(arguments.get("bounds", []))) == 2:
        arguments["bounds"] = bounds
    if arrays.get("sense"):
        arguments["sense"] = str(_flat(arrays["sense"])[0])
    A, b, A_eq, b_eq = listing.A, listing.b, listing.A_eq, listing.b_eq
    problem = Vlp(**arguments, A=A, b=b, A_eq=A_eq, b_eq=b_eq, numbers=options.numbers)
    if unread := [name for name in listing.unread if name not in arguments and _may_count(arrays[name])]:
        source.warn(
            None,
            f"is read as a vector optimization problem to {problem.sense}imize C x, without "
            f"{', '.join(repr(name[:40]) for name in unread[:8])}{' and others' * (len(unread) > 8)}: "
            f"beside the rows, only {', '.join((*_MATRICES, *_VECTORS))} and sense count",
        )
    if not arguments.keys() & {"bounds", "b_lower"}:  # which a polyhedron's file may not have
        vars(problem)[_OTHER_READING] = source.name, listing
    return problem


def _may_count(value: Any) -> bool:
    """Tools have many names for a sense, a cone or a constant, so any numbers may be one."""
    while isinstance(value, list) and value:
        value = value[0]
    if isinstance(value, str):
        return bool(re.match(r"(?i)min|max", value)) or looks_like_number(value)
    return value is not None and value != []


def may_be_polyhedron(problem: Any) -> bool:
    """Whether this problem came from arrays whose C may be no objectives."""
    return _OTHER_READING in getattr(problem, "__dict__", ())


def other_reading(problem: "Vlp") -> Polyhedron:
    """The rows of such a problem, without the bounds that a `Vlp` implies."""
    polyhedron: Polyhedron = vars(problem)[_OTHER_READING][1].polyhedron()
    return polyhedron


def as_polyhedron(problem: "Vlp") -> Polyhedron:
    """That reading, taken for good, with a warning."""
    name = vars(problem)[_OTHER_READING][0]
    warn_of_lost_objectives(Source(name, b""), "the claim fits only the polyhedron")
    return other_reading(problem)


def warn_of_lost_objectives(source: Source, cause: str) -> None:
    source.warn(None, f"C is passed over, and is not read as objectives: {cause}")


def _flat(value: Any) -> list[Any]:
    """MATLAB has a matrix for every vector and number."""
    return [x for entry in value for x in _flat(entry)] if isinstance(value, list) else [value]
