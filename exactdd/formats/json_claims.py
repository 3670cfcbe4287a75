"""What a claim in JSON may state besides a set: answers, solutions, nondominated points, or a trace."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from exactdd.arithmetic import Reading
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
from exactdd.formats.named import from_named, lists_a_side, read_rows

_OWN_RESULT = "exactdd-solution"
_IMAGE = " (those of an MPS or LP file count only with --image)"


def claim_from_json(value: Mapping[str, Any], dim: int, numbers: Reading | None) -> Listing:
    """A claim about a set of this dimension. It may list neither side, if it states something else."""
    rest = {key: entry for key, entry in value.items() if entry is not None}
    stated: dict[str, Any] = {}
    if "answers" in rest:
        stated["answers"] = rest.pop("answers")
    for key in ("solutions", "nondominated"):
        if isinstance(rest.get(key), list):  # a number under this key may be a count
            stated[key] = read_rows(rest.pop(key), key, numbers, finite=False)
    if any(len(point) != dim for point in stated.get("nondominated", ())):
        raise InputError(f"nondominated: a point must have {dim} entries, one for each objective{_IMAGE}")
    if rest.get("format") == _OWN_RESULT:
        if rest.get("version", 1) != 1:
            raise InputError("version: only version 1 of a result can be read")
        stated["is_stopped"] = rest.pop("complete", True) is False
        if isinstance(rest.get("inner"), dict):
            stated["inner"] = from_named(rest.pop("inner"), numbers, False, dim)
    has_side = lists_a_side(rest)
    if isinstance(rest.get("steps"), list) and not has_side:
        stated["steps"] = rest.pop("steps")
        if not stated["steps"] or not all(isinstance(step, dict) for step in stated["steps"]):
            raise InputError("steps: expected a list of objects, one for each step")
    states_more = stated.get("answers") or stated.keys() & {"solutions", "nondominated", "steps"}
    lists_nothing = states_more and not has_side
    listing = Listing(dim, unread=tuple(rest)) if lists_nothing else from_named(rest, numbers, False, dim)
    unread = tuple(key for key in listing.unread if key not in ("format", "version", "ambient_dim"))
    return replace(listing, **stated, unread=unread)
