"""A solver's x: it is feasible within the allowance, and attains the optimum within it."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from exactdd.arithmetic import IntVector, Rational, Vector, approximate, homogeneous, short_text
from exactdd.caching import cached_property
from exactdd.checking.claims.answer import Answer, worst_of
from exactdd.checking.claims.objective import Objective
from exactdd.checking.findings import proofs
from exactdd.checking.geometry.vectors import of_rows, plain
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.placement import Placement, Precision, terms_at
from exactdd.checking.rule.sample import probes
from exactdd.checking.rule.verdict import Value, significant_digits
from exactdd.checking.values import NO_ERROR, Error, Nearby, Proof, Verdict
from exactdd.polyhedron import Optimum, Polyhedron, integer_form
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.sparse_rows import dense
from exactdd.polyhedron.system import SparseRow, nonzeros


class OptimalPoint(Answer):
    """An optimal point of the program, or of its dual. `objective` is the claim about the value."""

    claimed: tuple[Value, ...]
    is_trusted_far = False

    def __init__(self, entries: Sequence[Value], objective: Objective, digits: int | None = None) -> None:
        self.claimed, self._objective, self.digits = tuple(entries), objective, digits
        self.names = objective.names

    @property
    @abstractmethod
    def placement(self) -> Placement: ...

    @property
    @abstractmethod
    def level(self) -> tuple[Fraction, SparseRow]:
        """The point's value of the objective that is maximized, and the terms that add up to that."""

    @property
    @abstractmethod
    def some_optimal(self) -> IntVector:
        """One that costs no further program."""

    @property
    @abstractmethod
    def prices(self) -> Sequence[Rational]:
        """What a slack of 1 in each row costs: an optimal point of the other program."""

    @property
    @abstractmethod
    def sample(self) -> list[IntVector]:
        """It starts with the optimal point that has the least terms."""

    @property
    @abstractmethod
    def scale(self) -> Vector | None: ...

    @property
    def is_hopeless(self) -> bool:  # type: ignore[override]
        return any(isinstance(x, float) for x in self.claimed)

    @property
    def precision(self) -> Precision:
        return Precision(self.setting.tol, self.digits, self.is_trusted_far)

    @cached_property
    def objective(self) -> Objective:
        return self._objective.about(self.setting)

    @cached_property
    def optimum(self) -> Optimum:
        return self.set.maximize(self.objective.rising)

    @cached_property
    def errors(self) -> tuple[list[Error], Error]:
        """Of the broken rows, and of the value. The program must have an optimum."""
        assert self.optimum.value is not None
        rows = self._sparing_errors(self.placement.broken)
        value = self._value_error(abs(self.level[0] - self.optimum.value))
        if value.strain <= 1 and (lost := self._lost_value()) is not None:
            return rows, lost
        return rows, value

    def _lost_value(self) -> Error | None:
        """What rows cost that the point clearly stays short of, if that is too much.

        The value alone can hide it: under a penalty of 1e9, a bound that is broken by 1e-8 wins back 10.
        """
        placement = self.placement
        prices = self.prices[: placement.count] if placement.broken else ()
        losses = {i: -y * placement.excess(i) for i, y in enumerate(prices) if y and placement.slacks[i] > 0}
        if self._value_error(Fraction(sum(losses.values()))).strain <= 1:
            return None
        errors = self._sparing_errors([*losses])
        lost = self._value_error(Fraction(sum([x for x, e in zip(losses.values(), errors) if e.strain > 1])))
        return lost if lost.strain > 1 else None

    def _sparing_errors(self, places: Sequence[int]) -> list[Error]:
        if places and self._is_large:
            rows = self.placement.strict_errors(places, self.some_optimal, self.precision)
            if all(error.size <= error.allowed for error in rows):
                return rows
        return self._row_errors(places)

    @property
    def _is_large(self) -> bool:
        """Then an error far within its allowance passes without the programs that find the sample."""
        return self.setting.spares_programs and self.setting.scale is None

    def _value_error(self, gap: Fraction) -> Error:
        precision, exact = self.precision, self.optimum.value
        assert exact is not None
        if not gap:
            return NO_ERROR
        terms = terms_at(self.level[1], self.placement.point)
        if self._is_large:
            least = max(precision.least * abs(exact), precision.rounding(terms, abs(exact)))
            if enough := least if gap <= least else self.objective.plain_allowance(gap):
                return Error(gap, enough)
        if gap <= (allowed := self.objective.allowed):
            return Error(gap, allowed)
        near = terms_at(self.level[1], self.sample[0])
        near_terms = max(near, allowed / precision.tol if precision.tol else near)
        rounding = max(precision.least * min(terms, near), precision.rounding(terms, near_terms))
        return Error(gap, max(allowed, rounding))

    @cached_property
    def error(self) -> Error | None:
        if self.is_hopeless or self.optimum.value is None:
            return None
        return worst_of(iter([*self.errors[0], self.errors[1]]))

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        """For the backward error, a tolerance that would let the point pass explains it too."""
        if is_quick and self.error is not None and 0 < self.error.strain * self.setting.tol <= tol:
            return Nearby("between", self.set)
        return self._moved(tol, is_quick)

    @abstractmethod
    def _moved(self, tol: Fraction, is_quick: bool) -> Nearby | None: ...

    def printed(self) -> Nearby | None:
        """The point's digits, ten or more, may explain each error. They are then too few for its place."""
        if self.error is None:
            return None
        digits = self.digits or max(c.PRINTED_DIGITS, significant_digits(self.numbers(), most=16))
        rounded = type(self)(self.claimed, self._objective, digits)
        rounded.is_trusted_far = True
        return Nearby("printed", self.set) if rounded.about(self.setting).standing != "off" else None

    def _row_errors(self, places: Sequence[int]) -> list[Error]:
        if not places:
            return []
        return self.placement.errors(places, self.sample, self.precision, self.scale, self.setting.in_doubt)

    def _most_broken(self, errors: Sequence[Error]) -> int | None:
        """The place of the row that most exceeds its allowance, if any does."""
        strains = [(error.strain, error.size, -i) for error, i in zip(errors, self.placement.broken)]
        strain, _, place = max(strains, default=(0, 0, 0))
        return -place if strain > 1 else None

    @property
    def _is_flattered(self) -> bool:
        """Whether the value is right only because broken rows win back what other rows lose."""
        exact = self.optimum.value
        return exact is not None and self._value_error(abs(self.level[0] - exact)) != self.errors[1]

    def _not_finite(self, subject: str) -> Proof:
        place, value = next((i, x) for i, x in enumerate(self.claimed) if isinstance(x, float))
        statement = f"{subject} {value} as entry {place + 1}"
        return Proof(self.claimed, None, statement, "Every number of an answer must be finite.")


class Solution(OptimalPoint):
    name = "solution"

    @property
    def scale(self) -> Vector | None:
        return self.setting.scale

    @cached_property
    def x(self) -> Vector:
        return tuple([x for x in self.claimed if isinstance(x, Fraction)])

    @cached_property
    def placement(self) -> Placement:
        return Placement(self._form, homogeneous(self.x))

    @cached_property
    def level(self) -> tuple[Fraction, SparseRow]:
        terms = nonzeros(self.objective.rising)
        return sum([a * self.x[j] for j, a in terms if self.x[j]], Fraction(0)), terms

    @cached_property
    def some_optimal(self) -> IntVector:
        return self.objective.lowest

    @cached_property
    def prices(self) -> Sequence[Rational]:
        if self.setting.region.asked.stated.are_generators:
            return Polyhedron(self._form).maximize(self.objective.rising).multipliers or ()
        return self.optimum.multipliers or ()

    @cached_property
    def sample(self) -> list[IntVector]:
        if self.optimum.status == "empty":
            return self.around.sample or [self.placement.point]
        best = self.objective.best
        assert best is not None
        region = self.setting.region
        return list(dict.fromkeys([best if best[0] else region.least((0,) * len(best)), *probes(region)]))

    def _moved(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        """The rows that are near enough move onto x. Or the set moves so that x has the optimal value."""
        placement, places = self.placement, range(len(self.placement.slacks))
        errors = (
            placement.errors(places, self.sample, Precision(tol), self.scale, share="shape") if places else []
        )
        near = [i for i, error in enumerate(errors) if 0 < error.size <= error.allowed]
        if near and (found := self.moved_to_fit([placement.moved_onto(near)])):
            return found
        if any(error.strain > 2 for error in self._row_errors(placement.broken)):
            return None  # for no move within the allowance would bring x within it
        attained = self.objective.attaining(self.level[0])
        moved = attained.nearby(tol, is_quick) if attained.standing == "off" else None
        return moved and self.moved_to_fit([moved.problem])

    def proof(self, verdict: Verdict) -> Proof:
        if self.is_hopeless:
            return self._not_finite("the solution holds")
        optimum, broken = self.optimum, self.placement.broken
        place = self._most_broken(self._row_errors(broken))
        if place is not None or optimum.status == "empty":
            return self._broken_row(broken[0] if place is None else place)
        constant, sign = self.objective.constant, self.objective.sign
        own = sign * self.level[0] + constant
        if optimum.value is None:
            statement = f"the solution has the value {short_text(own, 17)}, but the program is unbounded"
            return replace(self.objective.proof(verdict), claimed=self.x, statement=statement)
        exact, best = sign * optimum.value + constant, plain(self.sample[0])
        statement = "the solution has the value {}, but the {name} is {}".format(
            *proofs.apart(own, exact), name=self.objective.name
        )
        if self._is_flattered:
            place = max(broken, key=lambda i: self.prices[i] * self.placement.excess(i))
            statement = (
                f"the solution loses {approximate(self.errors[1].size)} against the {self.objective.name}, "
                f"and wins that back only by breaking {self.names.row(self._form, place)} "
                f"by {approximate(abs(self.placement.excess(place)))}"
            )
        changes = {j: abs(p - x) for j, (p, x) in enumerate(zip(best, self.x)) if p != x}
        columns = sorted(changes, key=lambda j: (-changes[j] * abs(self.objective.c[j]), -changes[j]))
        quality = (
            "A better" if optimum.value > self.level[0] else "No feasible point is that good. An optimal"
        )
        quality = "An optimal" if self._is_flattered else quality
        reason = f"{quality} point differs from it in {self.names.values(best, columns)}."
        return Proof(self.x, exact, statement, reason, point=best)

    def _broken_row(self, place: int) -> Proof:
        (b, a), excess = self._form.constraints[place], self.placement.excess(place)
        statement = f"the solution breaks {self.names.row(self._form, place)} by {approximate(abs(excess))}"
        columns = [j for j, _ in sorted(a, key=lambda term: -abs(term[1] * self.x[term[0]]))]
        reason = f"It has {self.names.values(self.x, columns)}." if a else "No point satisfies that row."
        side = 1 if excess > 0 else -1
        normal = tuple([Fraction(side * x) for x in dense(a, len(self.x))])
        return Proof(self.x, None, statement, reason, point=self.x, a=normal, b=Fraction(side * b))

    @cached_property
    def _form(self) -> IntegerForm:
        """The rows as they were given, or else the facets."""
        asked = self.setting.region.asked.stated
        return integer_form(of_rows(*asked.some_rows(), len(self.x))) if asked.are_generators else asked.form
