"""The parts of an answer, as Python or JSON gives them."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import Reading, Vector
from exactdd.checking.rule.verdict import Value
from exactdd.errors import InputError
from exactdd.formats.listing import read_number
from exactdd.formats.named import from_named
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.halfspace import point_in_space


def yes_or_no(value: Any) -> bool:
    value = _unwrapped(value)
    if not isinstance(value, bool | int | np.bool_ | np.integer) or value not in (0, 1):
        raise InputError(f"expected True or False, not {_shown(value)}")
    return bool(value)


def number(value: Any, numbers: Reading | None) -> Value:
    value = _unwrapped(value)
    if value is None or isinstance(value, bool | np.bool_):
        raise InputError(f"expected a number, not {value}")
    read = read_number(value, numbers, finite=False)
    return read if isinstance(read, float) else Fraction(read)


def entries(value: Any, dim: int, name: str) -> list[Any]:
    """From a list, a row or a column."""
    flat = np.asarray(value).ravel() if hasattr(value, "shape") else np.array(value, dtype=object).ravel()
    if len(flat) != dim:
        raise InputError(f"{name} has {len(flat)} entries, but the space has {dim} coordinates")
    return list(flat)


def vector(value: Any, dim: int, name: str, numbers: Reading | None) -> list[Value | None]:
    return [None if x is None else number(x, numbers) for x in entries(value, dim, name)]


def finite_vector(value: Any, dim: int, name: str, numbers: Reading | None) -> Vector:
    return tuple(map(Fraction, point_in_space(entries(value, dim, name), dim, name, numbers)))


def pair(value: Any, first: str, second: str) -> tuple[Any, Any]:
    """From a tuple, or from a dict or an object with these names."""
    if isinstance(value, Mapping) and set(value) == {first, second}:
        return value[first], value[second]
    if hasattr(value, first) and hasattr(value, second):
        return getattr(value, first), getattr(value, second)
    if not isinstance(value, tuple | list | np.ndarray) or getattr(value, "ndim", 1) == 0 or len(value) != 2:
        raise InputError(f"expected a pair ({first}, {second})")
    return value[0], value[1]


def other_set(value: Any, dim: int, numbers: Reading | None) -> Polyhedron:
    """From a polyhedron, a pair `(A, b)`, or its JSON."""
    if isinstance(value, Mapping):
        value = from_named({"ambient_dim": dim, **value}, numbers, finite=True).polyhedron()
    elif isinstance(value, tuple) and len(value) == 2:
        value = Polyhedron.from_inequalities(*value, ambient_dim=dim, numbers=numbers)
    if not isinstance(value, Polyhedron):
        raise InputError(f"the second set must be a Polyhedron, not {type(value).__name__}")
    if value.ambient_dim != dim:
        raise InputError(f"the second set has dimension {value.ambient_dim}, but the problem has {dim}")
    return value


def _unwrapped(value: Any) -> Any:
    return np.asarray(value).ravel()[0] if isinstance(value, np.ndarray) and value.size == 1 else value


def _shown(value: Any) -> str:
    return repr(value) if isinstance(value, str | float) and len(repr(value)) < 30 else type(value).__name__
