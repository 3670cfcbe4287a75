"""A solver's y. It proves the optimum if it is an optimal point of the dual program, and is judged so."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from exactdd.arithmetic import IntVector, Rational, Vector, approximate, homogeneous, short_text
from exactdd.caching import cached_property
from exactdd.checking.claims.answer import worst_of
from exactdd.checking.claims.objective import is_bound
from exactdd.checking.claims.solution import OptimalPoint
from exactdd.checking.findings import proofs
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.placement import Placement, Precision, with_rows
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sample import probes
from exactdd.checking.values import Error, Nearby, Proof, Verdict
from exactdd.errors import InputError
from exactdd.polyhedron import Polyhedron, integer_form, witnesses
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.system import Constraint, SparseRow, nonzeros, opposite


class Multipliers(OptimalPoint):
    """The dual's variables are the *weights*: the multipliers, signed so that no inequality's is negative.

    Where the set is said to be empty, they add the rows up to `0 <= -1`, or to a multiple of that.
    """

    name = "multipliers"
    scale = None

    @cached_property
    def error(self) -> Error | None:
        if len(self.claimed) != len(self._rows):
            self._left_out  # noqa: B018  # refuses a wrong length, whatever the numbers are
        if self.is_hopeless:
            return None
        if self._are_for_emptiness:
            is_possible = self.set.is_empty and self.level[0] < 0
            return worst_of(iter(self._row_errors(self.placement.broken))) if is_possible else None
        return super().error

    @cached_property
    def weights(self) -> list[Rational]:
        sign = 1 if self._are_for_emptiness else self.objective.sign
        weights: list[Rational] = [Fraction(y) * sign if y else 0 for y in self.claimed]
        if len(weights) != len(self._rows):
            weights = self._completed(weights)
        if self._are_for_emptiness and (bound := self._bound(weights)) < 0:
            return [w / -bound for w in weights]
        return weights

    @cached_property
    def placement(self) -> Placement:
        return Placement(integer_form(self._dual), homogeneous(self.weights))

    @cached_property
    def level(self) -> tuple[Fraction, SparseRow]:
        return self._bound(self.weights), self._sides

    @cached_property
    def some_optimal(self) -> IntVector:
        return homogeneous(self.optimum.multipliers or ())

    @cached_property
    def prices(self) -> Sequence[Rational]:
        point = self.objective.lowest if self._is_large else self.objective.best
        best = Placement(self._form, point or ())
        return [-best.excess(i) if best.slacks[i] else 0 for i in range(self._count)]

    @cached_property
    def sample(self) -> list[IntVector]:
        if not self._rows or self._dual.is_empty:
            return [self.placement.point]
        region, sides = Region(self._dual), [b for b, _ in self._rows]
        best = region.least(homogeneous(sides, 0))
        return list(dict.fromkeys([best if best[0] else region.least((0,) * len(best)), *probes(region)]))

    def _moved(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        """The rows with a weight move so that they meet in one point of the set, which they prove optimal."""
        if self._most_broken(self._row_errors(self.placement.broken)) is not None or not self._rows:
            return None
        sample = [*filter(None, [self.objective.best]), *self.around.sample]
        if not (points := [g for g in sample if g[0]]):
            return None
        places, rows = range(len(self._rows)), self._rows
        errors = Placement(self._form, points[0]).errors(
            places, [points[0], *sample], Precision(tol), self.setting.scale, share="shape"
        )
        moves = [error.allowed * sum([abs(Fraction(x)) for _, x in a]) for error, (_, a) in zip(errors, rows)]
        if self._are_for_emptiness:
            moved = [(b - move * _sign(w), a) for (b, a), move, w in zip(rows, moves, self.weights)]
            return self.moved_to_fit([with_rows(self._form, moved)])
        tight = [i for i in places if self.weights[i] > 0 or i >= self._count]
        band = [(b + move, a) for (b, a), move in zip(rows, moves)]
        band += [(moves[i] - rows[i][0], opposite(rows[i][1])) for i in tight]
        point = witnesses.some_point(_of_rows(band, (), self.set.ambient_dim))
        if point is None:
            return None
        placement = Placement(self._form, homogeneous(point))
        return self.moved_to_fit([placement.moved_onto([*{*tight, *placement.broken}])])

    def proof(self, verdict: Verdict) -> Proof:
        if self.is_hopeless:
            return self._not_finite("the multipliers hold")
        sign, constant = self.objective.sign, self.objective.constant
        exact = self.optimum.multipliers
        if exact is not None and self.optimum.value is not None:
            exact = tuple([sign * y for y in exact])
        proof = Proof(self.claimed, exact, "", multipliers=exact)
        if (place := self._most_broken(self._row_errors(self.placement.broken))) is not None:
            statement, reason = self._fault(place)
            return replace(proof, statement=statement, reason=reason)
        if self._are_for_emptiness:
            statement = "the multipliers do not show that the set is empty"
            if not self.set.is_empty:
                return proofs.with_emptiness(replace(proof, statement=statement), self.set)
            reason = f"They add the rows up to 0 <= {approximate(self.level[0])}, which is no contradiction."
            return replace(proof, statement=statement, reason=reason)
        bound = sign * self.level[0] + constant
        if self.optimum.value is None:
            status = "unbounded" if self.optimum.ray else "infeasible"
            statement = f"the multipliers give the bound {short_text(bound, 17)}, but the program is {status}"
            return replace(self.objective.proof(verdict), claimed=self.claimed, statement=statement)
        statement = "the multipliers give the bound {}, but the {name} is {}".format(
            *proofs.apart(bound, sign * self.optimum.value + constant), name=self.objective.name
        )
        if self._is_flattered:
            statement = (
                f"the multipliers lose {approximate(self.errors[1].size)} against the {self.objective.name}, "
                "and win that back only by slight errors of sign or sum that large right sides magnify"
            )
        best = Placement(self._form, self.objective.best or ())
        loss, place = max((-w * best.excess(i), i) for i, w in enumerate(self.weights) if w or not i)
        reason = "The weighted rows are too far from the objective for so large an optimal point."
        if loss > 0:
            reason = (
                f"Most is lost at {self.names.row(self._form, place)}: its multiplier is "
                f"{approximate(sign * self.weights[place])}, but an optimal point stays "
                f"{approximate(abs(best.excess(place)))} short of it."
            )
        return replace(proof, statement=statement, reason=reason)

    def _fault(self, place: int) -> tuple[str, str]:
        """Of a row of the dual: first the signs of the inequalities, and then the variables."""
        sign = 1 if self._are_for_emptiness else self.objective.sign
        if place < self._count:
            return (
                f"the multiplier of {self.names.row(self._form, place)} has the wrong sign: it is "
                f"{approximate(sign * self.weights[place])}",
                f"Here that of a row `a·x <= b` must not be {'negative' if sign > 0 else 'positive'}.",
            )
        j = place - self._count
        if j == self.set.ambient_dim:
            return "the multipliers do not show that the set is empty", "Their bound is not negative."
        wanted = Fraction(0) if self._are_for_emptiness else self.objective.c[j]
        given, needed = proofs.apart(wanted + sign * self.placement.excess(place), wanted)
        return (
            f"the multipliers give {self.names.variable(j)} the coefficient {given}, not {needed}",
            "The rows, so weighted, must add up to "
            + ("0 <= -1." if self._are_for_emptiness else "the objective."),
        )

    def _completed(self, weights: list[Rational]) -> list[Rational]:
        """The bounds take up what the rows leave of the objective. Noise need not go to a far bound."""
        start, rows = self._left_out.start, self._rows
        weights = [*weights[:start], *[0] * len(self._left_out), *weights[start:]]
        left, terms = list(self._target), [abs(x) for x in self._target]
        for w, (_, a) in zip(weights, rows):
            for j, x in a if w else ():
                left[j], terms[j] = left[j] - (term := Fraction(w * x)), terms[j] + abs(term)
        tightest = {rows[i][1][0]: i for i in sorted(self._left_out, key=lambda i: -rows[i][0])}
        options = []
        for share in (0, min(self.setting.tol, c.NOISE), self.precision.least, self.precision.last_place):
            options.append(option := list(weights))
            for (j, side), i in tightest.items():
                option[i] = side * left[j] if side * left[j] > share * terms[j] else 0
        goal = self.optimum.value
        return min(options, key=lambda w: self._bound(w) if goal is None else abs(self._bound(w) - goal))

    def _bound(self, weights: Sequence[Rational]) -> Fraction:
        return Fraction(sum([b * weights[i] for i, b in self._sides if weights[i]]))

    @property
    def _are_for_emptiness(self) -> bool:
        said = self.objective.claimed
        return self.optimum.status == "empty" if said is None else self.objective.sign * said == -math.inf

    @cached_property
    def _left_out(self) -> range:
        """The places of the bounds that have no multiplier."""
        rows, count = self._rows, self._count
        first = next((i + 1 for i in reversed(range(count)) if not is_bound(rows[i][1])), 0)
        start, least = len(self.claimed) - (len(rows) - count), first + len(rows) - count
        if not first <= start <= count:
            short = f", or {least:,} without the bounds" * (first < count)
            raise InputError(
                f"multipliers: has {len(self.claimed):,} entries, but the set has {len(rows):,} rows{short}"
            )
        return range(start, count)

    @cached_property
    def _dual(self) -> Polyhedron:
        columns: list[list[tuple[int, Rational]]] = [[] for _ in self._target]
        for i, (_, a) in enumerate(self._rows):
            for j, x in a:
                columns[j].append((i, x))
        equations = [(b, tuple(column)) for b, column in zip(self._target, columns)]
        equations += [(Fraction(-1), self._sides)] * self._are_for_emptiness
        return _of_rows([(0, ((i, -1),)) for i in range(self._count)], equations, len(self._rows))

    @property
    def _target(self) -> Vector:
        return (Fraction(0),) * self.set.ambient_dim if self._are_for_emptiness else self.objective.rising

    @cached_property
    def _sides(self) -> SparseRow:
        return nonzeros([b for b, _ in self._rows])

    @cached_property
    def _form(self) -> IntegerForm:
        asked = self.setting.region.asked.stated
        if asked.are_generators:
            raise InputError("multipliers: belong to inequalities, but the set is given by points")
        return asked.form

    @property
    def _rows(self) -> list[Constraint]:
        return self._form.constraints

    @property
    def _count(self) -> int:
        return len(self._form.given.one_sided)


def _of_rows(rows: Sequence[Constraint], equations: Sequence[Constraint], dim: int) -> Polyhedron:
    return Polyhedron(IntegerForm(GivenRows.sparse(rows, equations, dim)))


def _sign(x: Rational) -> int:
    return (x > 0) - (x < 0)
