"""A linear program as an LP or MPS file states it, which is read as a feasible set or as a `Vlp`."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from exactdd.arithmetic import Rational
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
from exactdd.formats.programs.names import doubt_coordinates
from exactdd.formats.source import Source
from exactdd.formats.sparse import check_dense_size
from exactdd.polyhedron import MAX_SPARSE_DIMENSION, Bounds, LinearSystem, SparseRow

if TYPE_CHECKING:
    from exactdd.vop import Vlp

Terms = dict[int, Rational]  # the coefficient of each column, from 0

# Many solvers take a bound from here on for an infinite one.
_HUGE = 10**20


@dataclass
class Objective:
    name: str
    terms: Terms = field(default_factory=dict)
    constant: Any = 0
    weight: Rational = 1


class LinearProgram:
    """Columns count in the order of their first mention. Bounds may be infinite, as floats."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.columns: dict[str, int] = {}
        self.lower: dict[int, Any] = {}  # 0 unless given
        self.upper: dict[int, Any] = {}
        self.rows: list[SparseRow] = []
        self.row_bounds: list[Bounds] = []
        self.row_names: list[str] = []
        self.objectives: list[Objective] = []
        self.sense: Literal["min", "max"] = "min"
        # Warnings wait, since a file may be read twice. The feasible set gets none about the objectives.
        self.doubts: list[tuple[int | None, str]] = []
        self.objective_doubts: list[tuple[int | None, str]] = []
        self.objective_fault: InputError | None = None

    def column(self, name: str) -> int:
        if len(self.columns) == MAX_SPARSE_DIMENSION and name not in self.columns:
            raise InputError(f"has more variables than the limit of {MAX_SPARSE_DIMENSION:,}")
        return self.columns.setdefault(name, len(self.columns))

    def constrain(self, name: str | None, terms: Terms, low: Any, high: Any) -> None:
        if low == math.inf or high == -math.inf:
            terms, low, high = {}, -math.inf, -1
        self.rows.append(tuple([entry for entry in sorted(terms.items()) if entry[1]]))
        self.row_bounds.append(_finite(low, high))
        self.row_names.append(name or f"R{len(self.rows)}")

    def bound(self, line: int | None, name: str, low: Any, high: Any) -> None:
        """None leaves that side as it is."""
        column = self.column(name)
        for side, value, word in ((self.lower, low, "lower"), (self.upper, high, "upper")):
            if value is None:
                continue
            if side.get(column, value) != value and not isinstance(side[column], float):
                self.doubts.append(
                    (line, f"{name[:40]!r} gets a second {word} bound, which replaces the first")
                )
            side[column] = value

    def feasible_set(self) -> Listing:
        bounds = self._checked_bounds()
        doubt_coordinates(self.source, dict(zip(self.columns, bounds)), self.row_names)
        row_bounds = [pair if row else _unless_true(*pair) for row, pair in zip(self.rows, self.row_bounds)]
        return Listing.of_system(LinearSystem(self.rows, row_bounds, bounds))

    def model(self) -> "Vlp":
        from exactdd.vop.problem import Vlp, with_rows

        if self.objective_fault:
            raise self.objective_fault
        bounds, objectives = self._checked_bounds(), self.objectives or [Objective("")]
        for line, message in self.objective_doubts:
            self.source.warn(line, message)
        C, offset = [], []
        with self.source.named_in_errors():
            check_dense_size(len(objectives), len(bounds))
            for objective in objectives:
                sign = -1 if objective.weight < 0 else 1
                if sign < 0:
                    self.source.warn(None, f"{objective.name[:40]!r} has a negative weight, so it is negated")
                C.append([sign * objective.terms.get(j, 0) for j in range(len(bounds))])
                offset.append(sign * objective.constant)
            problem = Vlp(C, bounds=bounds, sense=self.sense, offset=offset, variable_names=self.columns)
        return with_rows(problem, self.rows, self.row_bounds, self.row_names)

    def _checked_bounds(self) -> list[Bounds]:
        if not self.columns:
            raise self.source.error(None, "names no variable")
        bounds = [
            _finite(self.lower.get(j, 0), self.upper.get(j, math.inf)) for j in range(len(self.columns))
        ]
        for line, message in self.doubts[:5]:
            self.source.warn(line, message)
        if any(
            x and abs(x.numerator) >= _HUGE * x.denominator for pair in self.row_bounds + bounds for x in pair
        ):
            self.source.warn(
                None, "a bound of 1e20 or more is read as that number: write inf where there is none"
            )
        return bounds


def not_a_polyhedron(what: str) -> InputError:
    return InputError(f"has {what}, so its feasible set is no polyhedron: remove them to read the relaxation")


def not_linear(source: Source, line: int | None) -> InputError:
    return source.error(line, "has a quadratic objective, so only its feasible set can be read")


def _finite(low: Any, high: Any) -> Bounds:
    has_low, has_high = not isinstance(low, float), not isinstance(high, float)
    if (not has_low and low > 0) or (not has_high and high < 0):
        return 1, 0
    return low if has_low else None, high if has_high else None


def _unless_true(low: Rational | None, high: Rational | None) -> Bounds:
    """For a row of zeros. A side such as `0 <= 1` is no row of the set."""
    if low == high:
        return low, high
    return None if low is None or low < 0 else low, None if high is None or high > 0 else high
