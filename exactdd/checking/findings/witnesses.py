"""Witnesses about lists, true of the entries just as they are listed."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous
from exactdd.checking.findings.leftovers import Leftover
from exactdd.checking.geometry.hull import Hull, Location
from exactdd.checking.geometry.vectors import Entry, plain, plain_row, relative_size
from exactdd.checking.rule.allowance import Leeway
from exactdd.checking.rule.region import Region
from exactdd.checking.values import (
    Combination,
    Error,
    Finding,
    Kind,
    Of,
    Separation,
    Term,
    separation,
    size_of,
)
from exactdd.engine.linear import negated
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.polyhedron import questions


def found(
    kind: Kind,
    entry: Entry | tuple[Of, Vector],
    witness: Separation | Combination,
    depth: Fraction | None = None,
) -> Finding:
    """About a listed entry, or an exact one that is not listed."""
    of, index, where = (
        (entry.of, entry.place, entry.where) if isinstance(entry, Entry) else (entry[0], None, entry[1])
    )
    return Finding(kind, of, size_of(witness), witness, index, where, depth)


def fault(kind: Kind, entry: Entry | tuple[Of, Vector], witness: Separation, allowed: Fraction) -> Leftover:
    size = size_of(witness)
    return Leftover(kind, None if size is None else Error(size, allowed), lambda: found(kind, entry, witness))


def apart(
    kind: Kind, entry: Entry | tuple[Of, Vector], location: Location, points: Sequence[IntVector]
) -> Leftover:
    """For a generator beyond the hull of these points. A direction leaves the bound to be set by them."""
    witness = location.separation
    if witness.is_direction:
        witness = replace(witness, b=max(dot(witness.a, plain(point)) for point in points if point[0]))
    weights = list(map(abs, witness.a))
    return fault(kind, entry, witness, dot(weights, location.radius) / (sum(weights) or 1))


def past(row: Vector, generator: IntVector, place: int | None = None) -> Separation:
    return separation(row, plain(generator), not generator[0], place)


def past_nothing(generator: IntVector) -> Separation:
    """Any point breaks the empty set's one row."""
    return past((*[Fraction(0)] * (len(generator) - 1), Fraction(-1)), generator)


def past_own_row(problem: Polyhedron, row: IntVector, generator: IntVector) -> Separation:
    """With the problem's own row, if this is one, since its author knows those."""
    if not questions(problem).is_lifted and not (form := integer_form(problem)).given.are_generators:
        count = len(form.one_sided)
        for sign, rows, given, first in (
            (1, form.one_sided, form.given.one_sided, 0),
            (1, form.two_sided, form.given.two_sided, count),
            (-1, form.two_sided, form.given.two_sided, count),
        ):
            if (side := row if sign > 0 else negated(row)) in rows:
                b, *a = given[place := rows.index(side)]
                return past(tuple([Fraction(sign * x) for x in (*a, b)]), generator, first + place)
    return past(plain_row(row), generator)


def clearest(region: Region, leeway: Leeway, generator: IntVector) -> IntVector:
    """A vertex is easier to recognize than the strictest point, if it shows the same fault."""
    lowest = region.lowest(leeway.row)
    return lowest if leeway.is_exceeded(lowest) else generator


def beside(target: IntVector, other: IntVector, project: Callable[[IntVector], IntVector]) -> Combination:
    """`target` as `other`, plus a move along the exact lines, plus a small residual."""
    goal, start = plain(target), plain(other)
    scale, weight = Fraction(1), Fraction(1)
    if not target[0]:
        scale = relative_size(target, project(target))
        weight = scale / relative_size(other, project(other))
    residual = tuple([scale * (x - y) for x, y in zip(plain(project(target)), plain(project(other)))])
    slide = tuple([x - weight * y - r for x, y, r in zip(goal, start, residual)])
    term, slides = Term(weight, start), (Term(Fraction(1), slide),) if any(slide) else ()
    if target[0]:
        return Combination(goal, (term,), slides, residual)
    return Combination(goal, (), (term, *slides), residual)


def cone_of(rows: Sequence[IntVector], dim: int) -> Hull:
    """The inequalities that follow from these, each as a direction `(*a, b)`."""
    return Hull([(0, *[-x for x in row[1:]], row[0]) for row in rows if any(row)], dim + 1)


def sum_of_rows(target: Vector, cone: Hull, radius: Vector) -> Combination:
    """The row `(*a, b)` as a sum of the cone's rows. `radius` says how the entries' errors weigh."""
    if not any(target):
        return Combination(target, (), (), target)
    nearest = cone.locate(homogeneous(target, 0), radius).combination
    scale, terms = max(map(abs, target)), []
    for term in nearest.directions:
        size = max(map(abs, term.vector[:-1])) or Fraction(1)
        terms.append(Term(term.weight * scale * size, tuple([x / size for x in term.vector])))
    return Combination(target, (), tuple(terms), tuple([x * scale for x in nearest.residual]))
