"""Answers that are sets: lists of generators, or of inequalities."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.checking.claims.entries import listing_of
from exactdd.errors import InputError
from exactdd.formats.claims import read_claim
from exactdd.formats.json_format import load_json
from exactdd.formats.listing import H_KEYS, V_KEYS, Listing, keys_of
from exactdd.formats.reading import detect_format
from exactdd.formats.source import Source
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.task import Answer


def read_generators(value: Any, dim: int, cone: Any = None) -> Answer:
    """Code that is told the `cone` need not repeat it."""
    parts = _named(value, V_KEYS)
    if parts is None:
        is_split = isinstance(value, tuple | list) and len(value) in (2, 3) and all(map(_is_table, value))
        parts = dict(
            zip(V_KEYS, value if is_split else [[*value] if isinstance(value, set | frozenset) else value])
        )
    rays = cone if parts.get("rays") is None and len(parts["vertices"]) else parts.get("rays")
    return _answer(dim, V_KEYS, vertices=parts["vertices"], rays=rays, lines=parts.get("lines"))


def read_inequalities(value: Any, dim: int) -> Answer:
    parts = _named(value, H_KEYS)
    if parts is None:
        if not isinstance(value, tuple | list) or len(value) not in (2, 4):
            raise InputError("expected (A, b), or (A, b, A_eq, b_eq)")
        parts = dict(zip(H_KEYS, value))
    equations = None if parts.get("A_eq") is None else (parts["A_eq"], parts["b_eq"])
    return _answer(dim, H_KEYS, facets=(parts["A"], parts["b"]), equations=equations)


def read_set(value: Any, dim: int) -> Answer:
    """In either form. Of a value that has both, the inequalities count."""
    if isinstance(value, Polyhedron):
        value = Listing.given(value)
    A = value.get("A") if isinstance(value, Mapping) else getattr(value, "A", None)
    has_rows = _is_pair_of_rows(value, dim) or (A is not None and not isinstance(value, np.ndarray))
    return read_inequalities(value, dim) if has_rows else read_generators(value, dim)


def read_set_file(path: Path, dim: int, *, as_rows: bool = False) -> Answer:
    """A bare table holds inequalities if `as_rows`, and otherwise vertices."""
    source = Source.open(path)
    format, text = detect_format(source), source.text.strip()
    if format in ("csv", "json") and text in ("", "[]"):
        return read_set({"A": [], "b": []} if as_rows else [], dim)
    is_list = format == "json" and text.startswith("[")
    if is_list and _is_pair_of_rows(value := load_json(source), dim):
        return read_inequalities(value, dim)
    is_bare = is_list or format in ("csv", "npy", "matrix")
    listing = read_claim(path, dim, table="inequalities" if as_rows and is_bare else None, first_row="data")
    return {key: getattr(listing, key) for key in keys_of(listing.side)}


def is_two_columns(value: Any) -> bool:
    return _is_pair_of_rows(value, 1) and len(value) == 2 and len(value[1]) > 0 and _is_table(value[1])


def _is_pair_of_rows(value: Any, dim: int) -> bool:
    """`(A, b)` or `(A, b, A_eq, b_eq)`, as opposed to `(vertices, rays)` or a list of points."""
    if not isinstance(value, tuple | list) or len(value) not in (2, 4) or not _is_table(value[0]):
        return False
    A, b = value[:2]
    if len(value) == 4 or A is None or b is None:
        return len(value) == 4
    if not len(b):
        return not len(A) and np.shape(b)[1:] != (dim,)
    return not _is_table(b) or (len(next(iter(b))) == 1 and (dim > 1 or len(A) == len(b)))


def _named(value: Any, keys: tuple[str, ...]) -> dict[str, Any] | None:
    """The parts of a dict or an object, or None if the value is neither."""
    if value is None:
        raise InputError("it is None; for the empty set, return an empty list")
    if isinstance(value, Polyhedron):
        value = Listing.minimal(value, "h" if keys == H_KEYS else "v")
    if not isinstance(value, Mapping) and (isinstance(value, np.ndarray) or not hasattr(value, keys[0])):
        return None
    parts = {key: value.get(key) if isinstance(value, Mapping) else getattr(value, key, None) for key in keys}
    if parts[keys[0]] is None:
        raise InputError(f"it has no {'inequalities A, b' if keys == H_KEYS else keys[0]}")
    return parts


def _answer(dim: int, keys: tuple[str, ...], **parts: Any) -> Answer:
    listing = listing_of(dim, None, **dict.fromkeys(("facets", "equations", *V_KEYS)) | parts)
    return {key: getattr(listing, key) for key in keys}


def _is_table(value: Any) -> bool:
    """As opposed to one point."""
    return value is None or (hasattr(value, "__len__") and (not len(value) or np.ndim(next(iter(value))) > 0))
