"""What the claims about one linear program share: its objective, and the names in its model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from exactdd.arithmetic import IntVector, Rational, Vector, dot, short_text
from exactdd.caching import cached_property
from exactdd.checking.claims.answer import gap
from exactdd.checking.claims.extremes import Maximum
from exactdd.checking.findings import proofs
from exactdd.checking.geometry.vectors import plain
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.placement import terms_at
from exactdd.checking.rule.verdict import Value
from exactdd.checking.values import Error, Proof, Verdict
from exactdd.engine.linear import negated
from exactdd.polyhedron import LinearSystem
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.system import SparseRow, nonzeros

_MOST_TERMS = 6

number = partial(short_text, digits=12)


@dataclass(frozen=True)
class Names:
    """Those of a model, whose feasible set is `system`. Without them, rows and variables count from 1."""

    system: LinearSystem | None = None
    variables: Sequence[str] | None = None
    rows: Sequence[str] | None = None

    def variable(self, j: int) -> str:
        return _printable(self.variables[j]) if self.variables else f"x{j + 1}"

    def row(self, form: IntegerForm, place: int) -> str:
        """Such as `the row wood <= 100`, `the bound x2 >= 0` or `row 3, x1 + 2 x2 <= 4,`."""
        (b, a), count = form.constraints[place], len(form.given.one_sided)
        if self.system is not None:
            inequalities, equations = self.system.sources()
            quantity, sign = [*inequalities, *equations][place]
            side = f"{'=' if place >= count else '<=' if sign > 0 else '>='} {number(sign * b)}"
            if (i := quantity - self.system.width) < 0:
                return f"the bound {self.variable(quantity)} {side}"
            return f"the row {_printable(self.rows[i]) if self.rows else i + 1} {side}"
        if place >= count:
            return f"equation {place - count + 1} ({self._sum(a)} = {number(b)})"
        if is_bound(a):
            return f"the bound {self.variable(a[0][0])} {'<=' if a[0][1] > 0 else '>='} {number(a[0][1] * b)}"
        return f"row {place + 1} ({self._sum(a)} <= {number(b)})"

    def values(self, point: Sequence[Fraction], columns: Sequence[int]) -> str:
        """The first few of these, such as `chairs = 20/3, tables = 0`."""
        shown = [f"{self.variable(j)} = {short_text(point[j], 17)}" for j in columns[:_MOST_TERMS]]
        more = len(columns) - len(shown)
        return ", ".join(shown) + (f", and {more:,} more" if more else "")

    def _sum(self, a: SparseRow) -> str:
        terms = [
            f"{'-' if x < 0 else '+'} {'' if abs(x) == 1 else number(abs(x)) + ' '}{self.variable(j)}"
            for j, x in a[:_MOST_TERMS]
        ]
        text = " ".join(terms + ["+ ..."] * (len(a) > _MOST_TERMS)) or "+ 0"
        return text[2:] if text[0] == "+" else f"-{text[2:]}"


class Objective(Maximum):
    """The optimum of a program. A constant is no term of the objective, and lends only its rounding."""

    def __init__(
        self, c: Vector, sign: int, value: Value | None, names: Names, constant: Rational = 0
    ) -> None:
        self.name = "maximum" if sign > 0 else "minimum"
        self.c, self.sign, self.names, self.constant = c, sign, names, constant
        self.claimed = value if value is None else value - constant
        self.subject = f"the {self.name}"

    def attaining(self, rising_value: Fraction) -> "Objective":
        """The claim that this is the greatest value of `rising`."""
        return Objective(self.c, self.sign, self.sign * rising_value, self.names).about(self.setting)

    def without_cost(self) -> "Objective":
        """For this, every feasible point is optimal."""
        return Objective((Fraction(0),) * len(self.c), self.sign, Fraction(0), self.names)

    @property
    def lowest(self) -> IntVector:
        """Any optimal point."""
        return self.setting.region.lowest(self._row)

    @cached_property
    def error(self) -> Error | None:
        size = gap(self.said, self.exact)
        is_finite = isinstance(size, Fraction) and isinstance(self.exact, Fraction)
        allowed = self.plain_allowance(Fraction(size)) if is_finite else None
        error = super().error if allowed is None else Error(Fraction(size), allowed)
        rounding = min(self.setting.tol, c.NOISE) * abs(Fraction(self.constant))
        return error and error._replace(allowed=error.allowed + rounding)

    def plain_allowance(self, size: Fraction) -> Fraction | None:
        """In many dimensions: a small part of a finite optimum's allowance, if that covers this error.

        It spares the choice among the optimal points. The numbers must be ordinary, and the set wide.
        """
        tol, value = self.setting.tol, abs(Fraction(self.exact))
        if not self.setting.spares_programs or size * c.ORDINARY > tol * value:
            return None
        if size <= (least := c.ROUNDING * tol * value):
            return least
        terms = terms_at(nonzeros(self.c), self.lowest)
        if self.setting.scale is not None or terms > c.FAR * sum(map(abs, self.c)):
            return None
        worst = self.setting.region.lowest(negated(self._row))
        is_wide = not worst[0] or (dot(self.rising, plain(worst)) - self.exact) ** 2 >= tol * terms**2
        return tol * value / c.ORDINARY if is_wide else None

    def proof(self, verdict: Verdict) -> Proof:
        proof = super().proof(verdict)
        claimed, exact = proof.claimed + self.constant, proof.exact + self.constant
        said, truth = (
            text if isinstance(value, Fraction) or value != value else status
            for value, text in zip((claimed, exact), proofs.apart(claimed, exact))
            for status in ["unbounded" if self.sign * value > 0 else "infeasible"]
        )
        said = "infeasible or unbounded" if self.claimed is None else said
        statement = f"{self.subject} is said to be {said}, but it is {truth}"
        return replace(proof, claimed=claimed, exact=exact, statement=statement, reason=self._reason(proof))

    def _reason(self, proof: Proof) -> str:
        if proof.point is None:
            form = self.setting.region.asked.form
            rows = [i for i, y in enumerate(proof.multipliers or ()) if y]
            named = [self.names.row(form, i) for i in rows[:_MOST_TERMS]]
            more = f", and {len(rows) - len(named):,} more" if len(rows) > len(named) else ""
            return f"These contradict each other: {', '.join(named)}{more}."
        shown = proof.ray or proof.point
        values = self.names.values(shown, [j for j, x in enumerate(shown) if x]) or "every variable is 0"
        if proof.ray is not None:
            return f"The objective improves without end along the direction whose nonzeros are {values}."
        return f"It is attained where {values}{'; the others are 0' * (any(shown) and not all(shown))}."


def is_bound(a: SparseRow) -> bool:
    return len(a) == 1 and abs(a[0][1]) == 1


def _printable(name: str) -> str:
    return "".join([letter if letter.isprintable() else "?" for letter in name[:60]])
