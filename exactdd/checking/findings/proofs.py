"""Witnesses that several answers share: that a set is empty, or has no end, or stays below a bound."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from exactdd.arithmetic import Vector, approximate, dot, row_text, short_text, vector_text
from exactdd.checking.findings.sentences import digits_to_show
from exactdd.checking.rule.region import Region
from exactdd.checking.values import Proof, Separation
from exactdd.polyhedron import Halfspace, Polyhedron, witnesses
from exactdd.polyhedron.sparse_rows import dense
from exactdd.polyhedron.system import Constraint, opposite

_MOST_TERMS = 8
_MOST_ENTRIES = 100


def shown(vector: Sequence[Fraction]) -> str:
    """With all the digits of a float, since the witness may lie that near a boundary."""
    return vector_text(vector, partial(short_text, digits=17), _MOST_ENTRIES)


def shown_number(value: Fraction | float, digits: int = 17) -> str:
    return approximate(value) if isinstance(value, float) else short_text(value, digits)


def apart(claimed: Fraction | float, exact: Fraction | float) -> tuple[str, str]:
    """Two numbers, with enough digits to show that they differ."""
    digits = 6
    if not isinstance(claimed, float) and not isinstance(exact, float) and (error := abs(claimed - exact)):
        digits += math.ceil(math.ceil((abs(exact) + error) / error).bit_length() * 0.302)
    return shown_number(claimed, digits), shown_number(exact, digits)


def most_broken(region: Region, point: Vector) -> Halfspace | None:
    """Of the given rows, the one that the point breaks by the largest share of its terms."""
    if region.is_of_points or region.asked.is_lifted:
        return None
    constraints, count = region.asked.form.constraints, len(region.asked.form.given.one_sided)
    sides = [*constraints, *((-b, opposite(a)) for b, a in constraints[count:])]

    def share(side: Constraint) -> Fraction:
        b, a = side
        return Fraction(sum([x * point[j] for j, x in a]) - b) / (
            sum([max(abs(x * point[j]), abs(Fraction(x))) for j, x in a]) or 1
        )

    b, a = max(sides, key=share)
    return Halfspace(tuple(map(Fraction, dense(a, region.dim))), Fraction(b))


def weighted_rows(multipliers: Vector) -> str:
    terms = [f"{short_text(y, 17)} * row {place}" for place, y in enumerate(multipliers, 1) if y]
    return " + ".join(terms[:_MOST_TERMS] + ["..."] * (len(terms) > _MOST_TERMS)) or "no row"


def with_emptiness(proof: Proof, polyhedron: Polyhedron) -> Proof:
    """The proof, with the reason why the set is empty or why it is not."""
    if (point := witnesses.some_point(polyhedron)) is not None:
        return replace(proof, point=point, reason=f"The set holds the point {shown(point)}.")
    if (multipliers := witnesses.emptiness_multipliers(polyhedron)) is None:
        return replace(proof, reason="The set is given by no point at all.")
    reason = f"The set is empty: {weighted_rows(multipliers)} adds up to 0 <= -1."
    return replace(proof, multipliers=multipliers, reason=reason)


def with_ray(proof: Proof, point: Vector | None, ray: Vector | None) -> Proof:
    assert point is not None and ray is not None
    reason = f"From the point {shown(point)}, the set goes on without end along {shown(ray)}."
    return replace(proof, point=point, ray=ray, reason=reason)


def with_broken_row(proof: Proof, row: Halfspace, point: Vector, holder: str, owner: str = "") -> Proof:
    """`holder` names the set that has the row, and `owner` the one that has the point."""
    row = at_norm_one(row)
    excess = dot(row.a, point) - row.b
    number = partial(short_text, digits=digits_to_show(Separation(row.a, row.b, point, False, excess)))
    reason = (
        f"The {holder} has {row_text(row.a, '<=', row.b, number, _MOST_ENTRIES)}, but the point "
        f"{vector_text(point, number, _MOST_ENTRIES)}{owner and ' of the ' + owner} breaks that by "
        f"{approximate(excess)}."
    )
    return replace(proof, a=row.a, b=row.b, point=point, reason=reason)


def at_norm_one(row: Halfspace) -> Halfspace:
    scale = max(map(abs, row.a)) or abs(row.b) or 1
    return Halfspace(tuple([x / scale for x in row.a]), row.b / scale)
