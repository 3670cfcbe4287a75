"""The table of answers, by the keywords of `check`."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from exactdd.arithmetic import Reading
from exactdd.checking.claims.adjacency import Edges, Faces, Incidence
from exactdd.checking.claims.answer import Answer
from exactdd.checking.claims.ball import ChebyshevBall
from exactdd.checking.claims.dimension import Dimension
from exactdd.checking.claims.extremes import Box, Maximum, Minimum
from exactdd.checking.claims.measures import Centroid, Volume
from exactdd.checking.claims.pieces.partition import Pieces
from exactdd.checking.claims.programs import POINTS, read_points
from exactdd.checking.claims.two_sets import DisjointFrom, SubsetOf
from exactdd.checking.claims.yes_or_no import Bounded, Contains, Empty
from exactdd.errors import InputError

_KINDS = (
    Empty,
    Bounded,
    Dimension,
    Contains,
    SubsetOf,
    DisjointFrom,
    Maximum,
    Minimum,
    Box,
    ChebyshevBall,
    Volume,
    Centroid,
    Incidence,
    Edges,
    Faces,
    Pieces,
)
ANSWERS: dict[str, type[Answer]] = {kind.name: kind for kind in _KINDS}


def read_answers(given: Any, dim: int, numbers: Reading | None) -> list[Answer]:
    """From a mapping of the keywords of `check`, or None."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError('answers: expected an object, such as {"empty": false, "volume": 0.5}')
    answers = []
    for name, raw in (given or {}).items():
        if name in POINTS:
            continue
        if name not in ANSWERS:
            known = get_close_matches(name, [*ANSWERS, *POINTS], 1) or [*ANSWERS, *POINTS]
            raise InputError(f"answers: {name[:40]!r} is not known; use {', '.join(known)}")
        try:
            answers.append(ANSWERS[name](raw, dim, numbers))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return [*answers, *read_points(given or {}, answers, dim, numbers)]
