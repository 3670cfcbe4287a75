"""The feasible set of a linear program, as LP and MPS files state it."""

import math
import re
from typing import Any

from exactdd.errors import InputError
from exactdd.formats.homogeneous import from_sides
from exactdd.formats.linear import Constraint, constraint_rows
from exactdd.formats.listing import Listing
from exactdd.formats.source import Source
from exactdd.polyhedron import MAX_DIMENSION

# Many solvers take a bound from here on for an infinite one.
_HUGE = 10**20


class LinearProgram:
    """Columns count in the order of their first mention. Bounds may be infinite, as floats."""

    def __init__(self) -> None:
        self.columns: dict[str, int] = {}
        self.constraints: list[Constraint] = []
        self.lower: dict[int, Any] = {}  # 0 unless given
        self.upper: dict[int, Any] = {}

    def column(self, name: str) -> int:
        if name not in self.columns and len(self.columns) == MAX_DIMENSION:
            raise InputError(f"has more variables than the limit of {MAX_DIMENSION:,}")
        return self.columns.setdefault(name, len(self.columns))

    def constrain(self, terms: dict[int, Any], low: Any, high: Any) -> None:
        if low == math.inf or high == -math.inf:
            self.constraints.append(Constraint({}, "<=", -1))
        elif low == high:
            self.constraints.append(Constraint(terms, "=", low))
        else:
            sides = (Constraint(terms, ">=", low), Constraint(terms, "<=", high))
            self.constraints += [side for side in sides if abs(side.bound) != math.inf]

    def feasible_set(self, source: Source) -> Listing:
        dim = len(self.columns)
        if not dim:
            raise source.error(None, "names no variable")
        for j in range(dim):
            self.constrain({j: 1}, self.lower.get(j, 0), self.upper.get(j, math.inf))
        with source.named_in_errors():
            listing = from_sides(dim, h=constraint_rows(self.constraints, dim))
        if any(not -_HUGE < constraint.bound < _HUGE for constraint in self.constraints):
            source.warn(None, "a bound of 1e20 or more is read as that number: write inf where there is none")
        if not _is_in_expected_order(names := list(self.columns)):
            shown = ", ".join(name[:20] for name in names[:12]) + ", ..." * (dim > 12)
            source.warn(None, f"the coordinates are in the order in which the file first names them: {shown}")
        if slack := next((name for name in names if name.startswith("~r_")), None):
            source.warn(
                None,
                f"GLPK writes a row with two bounds as one more variable, {slack[:20]}, which is read as a "
                "coordinate: have it write MPS to avoid that",
            )
        return listing


def not_a_polyhedron(what: str) -> InputError:
    return InputError(f"has {what}, so its feasible set is no polyhedron: remove them to read the relaxation")


def _is_in_expected_order(names: list[str]) -> bool:
    """Names such as x, y, z or x1, x2, x3 suggest an order of their own."""
    last: dict[str, int] = {}
    for name in names:
        if match := re.fullmatch(r"(\D+)([0-9]{1,9})[\])]?", name):
            stem, place = match[1], int(match[2])
        elif name in ("x", "y", "z"):
            stem, place = "", ord(name)
        else:
            continue
        if place < last.get(stem, 0):
            return False
        last[stem] = place
    return True
