"""What a solver of linear programs would report, by name: an optimum, or the witness that there is none."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from exactdd.arithmetic import Rational, Vector, approximate, number_text
from exactdd.vop.problem import Vlp

_MOST_NAMES_SHOWN = 50
_LONGEST_NUMBER_SHOWN = 24


@dataclass(frozen=True)
class Outcome:
    """Of a problem with one objective, or of any that is infeasible.

    The `multipliers` of an optimum are its rates of change with the rows' bounds. Those of an infeasible
    problem are `Solution.farkas`.
    """

    problem: Vlp
    status: Literal["optimal", "infeasible", "unbounded"]
    point: Vector | None = None
    direction: Vector | None = None
    multipliers: Vector | None = None

    def __str__(self) -> str:
        variables, rows = self._names()
        goal = "minimum" if self.problem.ordering.k[0] > 0 else "maximum"
        if self.point is None:
            lines = ["infeasible: no x satisfies the constraints"]
            if self.multipliers is None:
                lines.append(f"The lower bound of {_printable(self._crossed())} is above its upper bound.")
            else:
                lines.append(
                    "These multiples of the rows add up to one that no x within its bounds can meet."
                )
                lines += _nonzeros("multipliers", rows, self.multipliers)
        elif self.direction is not None:
            lines = [
                f"unbounded: there is no {goal}",
                "From x, the objective improves without end along the direction.",
            ]
            lines += _nonzeros("direction", variables, self.direction) + _nonzeros("x", variables, self.point)
        else:
            (value,) = self.problem.image(self.point)
            lines = [f"solved: the {goal} is {number_text(value)}"]
            if value.denominator > 1:
                lines.append(f"That is about {approximate(value, 12)}.")
            lines += _nonzeros("x", variables, self.point)
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        value: dict[str, Any] = {"status": self.status}
        if self.status == "optimal":
            value["value"] = number_text(self.problem.image(self.point)[0])
        if self.status == "infeasible" and self.multipliers is None:
            value["crossed"] = self._crossed()
        vectors = {"x": self.point, "direction": self.direction, "multipliers": self.multipliers}
        return value | {key: list(map(number_text, v)) for key, v in vectors.items() if v is not None}

    def _names(self) -> tuple[Sequence[str], Sequence[str]]:
        problem = self.problem
        return (
            problem.variable_names or [f"x{j}" for j in range(1, len(problem.bounds) + 1)],
            problem.row_names or [f"row {i}" for i in range(1, len(problem.rows) + 1)],
        )

    def _crossed(self) -> str:
        variables, rows = self._names()
        pairs = zip([*variables, *rows], [*self.problem.bounds, *self.problem.row_bounds])
        return next(
            name for name, (low, high) in pairs if low is not None and high is not None and low > high
        )


def section(title: str, shown: Sequence[str], count: int, whole: str = "--json") -> list[str]:
    """A heading, and the first of `count` entries."""
    rest = [f"... and {count - len(shown):,} more; {whole} lists all"] if count > len(shown) else []
    return [title, *(f"  {line}" for line in (*shown, *rest))]


def _nonzeros(title: str, names: Iterable[str], values: Vector) -> list[str]:
    entries = [(name, value) for name, value in zip(names, values) if value]
    shown = [f"{_printable(name)} = {_value_text(value)}" for name, value in entries[:_MOST_NAMES_SHOWN]]
    zeros = f", without the {len(values) - len(entries):,} that are 0" if len(entries) < len(values) else ""
    return section(f"{title}{zeros}:" if entries else f"{title}: all 0", shown, len(entries))


def _value_text(value: Rational) -> str:
    exact = number_text(value)
    return exact if len(exact) <= _LONGEST_NUMBER_SHOWN else f"about {approximate(value, 12)}"


def _printable(name: str) -> str:
    return name if name.isprintable() else ascii(name)
