"""The greatest value of a linear form, and the bounding box, which is two of them for each coordinate."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Reading, Vector, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.answers import evidence, reading
from exactdd.checking.answers.answer import Answer, Value, apart, gap
from exactdd.checking.findings import Nearby, Proof
from exactdd.checking.neighbourhood import Neighbourhood
from exactdd.polyhedron import Polyhedron, witnesses


def _greatest(polyhedron: Polyhedron, c: Vector) -> tuple[Value, Vector | None]:
    """The value, and a point that has it."""
    if polyhedron.is_empty:
        return -math.inf, None
    value, point = witnesses.support(polyhedron, c)
    return (math.inf, None) if value is None else (value, point)


class _Greatest:
    """The claim that `c·x` goes up to a value: `inf` if it has no bound, and `-inf` on the empty set.

    None claims either of the two. A sign of -1 has it worded as the least value of `-c·x`.
    """

    def __init__(self, around: Neighbourhood, c: Vector, claimed: Value | None, sign: int = 1) -> None:
        self.around, self.c, self.sign = around, c, sign
        self.exact, self.point = _greatest(around.polyhedron, c)
        self.claimed = claimed if claimed is not None else self.exact if self.point is None else math.inf
        self.error = gap(self.claimed, self.exact)

    def is_near(self, tol: Fraction) -> bool:
        if self.point is None or not self.error:
            return not self.error
        digits = self.around.allowance(tol).digits(homogeneous(self.point))
        return bool(self.error <= dot([abs(x) for x in self.c], digits))

    def is_between(self, tol: Fraction) -> bool:
        around, claimed = self.around, self.claimed
        if self.is_near(tol):
            return True
        if claimed < self.exact:
            tighter = around.tighter(tol, self.point, may_vanish=claimed == -math.inf)
            return any(_greatest(nearby, self.c)[0] <= claimed for nearby in tighter)
        for nearby in around.looser(tol, self.point, opens=claimed == math.inf):
            # Where the set only just comes into being, there is no value far below the greatest.
            is_reached = self.exact > -math.inf or -_greatest(nearby, _negated(self.c))[0] <= claimed
            if _greatest(nearby, self.c)[0] >= claimed and is_reached:
                return True
        return False

    def proof(self, what: str) -> Proof:
        claimed, exact = self.sign * self.claimed, self.sign * self.exact
        proof = Proof(
            claimed, exact, "{} is said to be {}, but it is {}".format(what, *apart(claimed, exact))
        )
        best = self.around.polyhedron.maximize(self.c)
        if best.point is None:
            return evidence.with_emptiness(proof, self.around.polyhedron)
        if best.ray is not None:
            return evidence.with_ray(proof, best.point, best.ray)
        reason = f"The point {evidence.shown(best.point)} has that value, and "
        reason += (
            "none of the generators goes further."
            if best.multipliers is None
            else f"{evidence.weighted_rows(best.multipliers)} shows that none goes further."
        )
        return replace(proof, point=best.point, multipliers=best.multipliers, reason=reason)


def _negated(c: Vector) -> Vector:
    return tuple([-x for x in c])


class _Extremes(Answer):
    parts: cached_property[dict[str, _Greatest]]  # by what they are called

    @cached_property
    def error(self) -> Value:
        return max(part.error for part in self.parts.values())

    def is_near(self, tol: Fraction) -> bool:
        return all(part.is_near(tol) for part in self.parts.values())

    def nearby(self, tol: Fraction) -> Nearby | None:
        if not all(part.is_between(tol) for part in self._worst_first.values()):
            return None
        return Nearby("between", next(self.around.looser(tol), self.set))

    def proof(self) -> Proof:
        what, part = next(iter(self._worst_first.items()))
        return part.proof(what)

    @cached_property
    def _worst_first(self) -> dict[str, _Greatest]:
        """By the error beside the set's size, since the coordinates have units."""
        sizes = self.around.allowance(Fraction(0)).sizes.by_coordinate

        def share(part: _Greatest) -> Value:
            size = dot([abs(x) for x in part.c], sizes) or 1
            return part.error if isinstance(part.error, float) else part.error / size

        return dict(sorted(self.parts.items(), key=lambda item: share(item[1]), reverse=True))


class Maximum(_Extremes):
    name = "maximum"

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        c, value = reading.pair(raw, "c", "value")
        self.c = reading.finite_vector(c, dim, "c", numbers)
        self.claimed = None if value is None else reading.number(value, numbers)

    @cached_property
    def parts(self) -> dict[str, _Greatest]:
        return {f"the maximum along {evidence.shown(self.c)}": _Greatest(self.around, self.c, self.claimed)}


class Box(_Extremes):
    name = "bounding_box"

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        self.claimed = tuple(
            tuple(
                [none if x is None else reading.number(x, numbers) for x in reading.entries(ends, dim, name)]
            )
            for ends, name, none in zip(
                reading.pair(raw, "low", "high"), ("low", "high"), (-math.inf, math.inf)
            )
        )

    @cached_property
    def parts(self) -> dict[str, _Greatest]:
        parts, dim = {}, self.set.ambient_dim
        # A low end above the high end is how a box says that it is empty.
        is_empty = self.set.is_empty and any(low > high for low, high in zip(*self.claimed))
        for sign, name, ends in zip((-1, 1), ("least", "greatest"), self.claimed):
            for j, end in enumerate(ends):
                c = tuple([Fraction(sign * (i == j)) for i in range(dim)])
                claimed = -math.inf if is_empty else sign * end
                parts[f"the {name} value of x{j + 1}"] = _Greatest(self.around, c, claimed, sign)
        return parts
