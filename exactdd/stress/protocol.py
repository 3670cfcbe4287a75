"""How a function is called, and what it may return."""

import random
import re
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from exactdd.cases import Case, Contract
from exactdd.checking.entries import listing_of
from exactdd.errors import InputError
from exactdd.formats.listing import H_KEYS, V_KEYS, Listing
from exactdd.polyhedron import Polyhedron

DECLINED = "declined"
_MOST_DETAIL = 600


@dataclass(frozen=True)
class NoAnswer:
    """Why there is nothing to check. `kind` is fit to be part of a file's name."""

    kind: str
    detail: str


Reply = Listing | NoAnswer


def arguments(case: Case, contract: Contract) -> tuple[dict[str, Any], dict[str, Any]]:
    """What is passed by position, and what by name."""
    named = {name: getattr(case, name) for name in ("interior_point", "rays") if getattr(contract, name)}
    return {name: part for name, part in case.inputs.items() if name != "rays"}, named


def call(function: Callable[..., Any], case: Case, contract: Contract) -> Reply:
    positional, named = arguments(case, contract)
    try:
        with _same_random_numbers():
            value = function(*positional.values(), **named)
            value = list(value) if isinstance(value, Iterator) else value
    except NotImplementedError as error:
        return NoAnswer(DECLINED, printable(str(error)))
    except (Exception, SystemExit) as error:
        return raised(error)
    try:
        return as_listing(value, case, contract)
    except Exception as error:  # the value's own methods may raise anything
        return NoAnswer("garbage", printable(f"what it returned is no answer: {error}"))


def raised(error: BaseException) -> NoAnswer:
    name, frame = type(error).__name__, traceback.extract_tb(error.__traceback__)[-1]
    message = traceback.format_exception_only(error)[0].strip().partition("\n")[0].partition(": ")[2]
    place = f"{frame.filename.rpartition('/')[2]}, line {frame.lineno}"
    detail = f"it raised {name} at {place}" + (f": {message}" if message else "")
    return NoAnswer("raises-" + re.sub(r"\W", "_", name, flags=re.ASCII)[:60], printable(detail))


def as_listing(value: Any, case: Case, contract: Contract) -> Listing:
    keys = H_KEYS if case.task == "facets" else V_KEYS
    if isinstance(value, Polyhedron):
        return Listing.minimal(value, "h" if case.task == "facets" else "v")
    if value is None:
        raise InputError("it is None; for the empty set, return an empty list")
    if isinstance(value, Mapping):
        parts = {key: value.get(key) for key in keys}
    elif hasattr(value, keys[0]) and not isinstance(value, np.ndarray):
        parts = {key: getattr(value, key, None) for key in keys}
    elif case.task == "facets":
        if not isinstance(value, tuple | list) or len(value) not in (2, 4):
            raise InputError("expected (A, b), or (A, b, A_eq, b_eq)")
        parts = dict(zip(keys, value))
    elif isinstance(value, tuple | list) and len(value) in (2, 3) and all(map(_is_table, value)):
        parts = dict(zip(keys, value))
    else:
        parts = {"vertices": list(value) if isinstance(value, set | frozenset) else value}
    if (main_part := parts[keys[0]]) is None:
        raise InputError(f"it has no {keys[0]}")
    # Code that is told the cone, or that takes it to be the ordering cone, need not repeat it.
    if case.task != "facets" and parts.get("rays") is None and len(main_part):
        parts["rays"] = case.rays if contract.rays else np.eye(case.dim) if case.task == "vlp" else None
    return listing_from(parts, case)


def listing_from(parts: Mapping[str, Any], case: Case) -> Listing:
    """From the parts under their usual names. Only the side that the task asks for is taken."""
    read: dict[str, Any] = dict.fromkeys(("facets", "equations", *V_KEYS))
    if case.task != "facets":
        read |= {key: parts.get(key) for key in V_KEYS}
    else:
        read["facets"] = parts["A"], parts["b"]
        read["equations"] = None if parts.get("A_eq") is None else (parts["A_eq"], parts.get("b_eq"))
    return listing_of(case.dim, None, **read)


def printable(text: str) -> str:
    """Someone else's text, short, and with no character that could steer a terminal."""
    text = text if len(text) <= _MOST_DETAIL else text[:_MOST_DETAIL] + "..."
    return "".join(c if c.isprintable() or c == "\n" else " " if c.isspace() else "?" for c in text)


def _is_table(value: Any) -> bool:
    """As opposed to one point."""
    return value is None or (hasattr(value, "__len__") and (not len(value) or np.ndim(next(iter(value))) > 0))


@contextmanager
def _same_random_numbers() -> Iterator[None]:
    """So that the answer of randomized code does not depend on which cases it saw before."""
    states = random.getstate(), np.random.get_state()
    random.seed(0)
    np.random.seed(0)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])
