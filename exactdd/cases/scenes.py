"""A set from a family, with points and other sets placed so that a wrong answer shows.

Everything is placed exactly, against the set as it is after the family's hardships, and rounded last.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import frexp

from exactdd.arithmetic import Vector, dot, integer_vector
from exactdd.cases import probing, shapes
from exactdd.cases.choices import Choices
from exactdd.cases.drawing import Recipe, draw_draft, finished
from exactdd.cases.inputs import FloatSet, binary_unit
from exactdd.cases.shapes import Draft, Row
from exactdd.polyhedron import Polyhedron

Pair = tuple[FloatSet, FloatSet]

_CLEAR_GAPS = (Fraction(1, 2), Fraction(1, 8), Fraction(1, 32))
_GRID = 64
_BAR_LENGTH = 75  # no plain bounded shape reaches so far in 4 dimensions


class Scene:
    """`first` is the set. It lies in any orthant, and `centre` is inside it unless it is empty."""

    def __init__(self, choices: Choices, recipe: Recipe) -> None:
        self.choices, self.recipe = choices, recipe
        self.draft = draft = draw_draft(choices, recipe)
        draft.reflect(choices)
        if not recipe.is_far_or_scaled:
            reach = choices.one_of([3, 40 if draft.is_hull else 15])
            draft.translate(choices.vector(recipe.dim, -reach, reach))
        if recipe.keeps_clear and not draft.is_hull:
            draft.rows = [row for row in draft.rows if any(row[:-1])]
        self.first = finished(choices, draft)
        self.centre: Row = draft.moved_alike(Draft(True, recipe.dim, [[0] * recipe.dim + [1]])).rows[0][:-1]

    def gap(self) -> Fraction:
        """A share of the set's size: clear, or where the family allows it, a hair or nothing."""
        if self.recipe.has_ties and self.choices.one_in(2):
            is_hair = self.recipe.is_hard and not self.choices.one_in(4)
            return Fraction(1, 2 ** self.choices.integer(12, 48)) if is_hair else Fraction(0)
        return self.choices.one_of(_CLEAR_GAPS)

    def form(self) -> Row:
        """A linear function, in the set's own units."""
        plain = Draft(False, self.recipe.dim, [[*self.choices.nonzero_vector(self.recipe.dim, 5), 0]])
        return self.draft.moved_alike(plain).rows[0][:-1]

    def point(self, *, is_beyond: bool) -> Row:
        """Just beyond one of the facets, or just short of it."""
        gap, exact = self.gap(), self.first.exact
        way = _minus(self._on_a_facet()[1], self.centre)
        length = 1 + gap if is_beyond else 1 - gap
        if 0 <= exact.dim < exact.ambient_dim and any(way):
            if is_beyond and self.choices.one_in(2):
                return _plus(self.centre, exact.equations[0].a, gap / max(map(abs, exact.equations[0].a)))
            whole = integer_vector(way)  # a short multiple of this is a float, and so stays in the flat
            return _plus(self.centre, whole, _short(length * max(map(abs, way)) / max(map(abs, whole))))
        return self._on_grid(_plus(self.centre, way, length), gap)

    def cut_off(self, *, wholly: bool) -> FloatSet:
        """With one more row, which leaves nothing of the set or a small corner of it."""
        rows = self.choices.several(1, 3, lambda choices: choices.one_of(self.draft.rows))
        normal, gap = [sum(column) for column in zip(*rows)][:-1], self.gap()
        if self.first.exact.is_empty or not any(normal):
            return self.first
        top = dot(normal, self._top(normal))
        (bound,) = self._on_grid([top + (gap if wholly else -gap) * (top - dot(normal, self.centre))], gap)
        row = _dyadic([*(-x for x in normal), -bound])
        return finished(self.choices, replace(self.draft, rows=[*self.draft.rows, row]))

    def inside(self) -> Pair:
        """The first set lies in the second."""
        return self._nested(self.gap())

    def poking(self) -> Pair:
        """It sticks out of the second by a corner."""
        return self._nested(-self.gap())

    def holding(self) -> Pair:
        """It holds the second."""
        return self.first, self._within(self.gap())

    def looser(self) -> Pair:
        """The second is a larger copy, perhaps without one of its rows."""
        if self.recipe.hulls[0] != self.recipe.hulls[1] or (self.draft.is_hull and self.first.extra):
            return self.inside()
        rows = self.choices.shuffled([list(row) for row in self.draft.rows])
        drops_one = self.recipe.is_unbounded and len(rows) > 1 and self.choices.one_in(2)
        copy = Draft(self.draft.is_hull, self.recipe.dim, rows[drops_one:])
        return self.first, self._scaled(copy, 1 + self.gap(), Fraction(0))

    def apart(self) -> Pair:
        """A plane parts them, which is mostly askew, so that their boxes overlap."""
        return self._beside(self.gap())

    def overlapping(self) -> Pair:
        """A corner of one reaches into the other."""
        return self._beside(-self.gap())

    def crossing(self) -> Pair:
        """The second is a long bar through the middle, so that no vertex of one lies inside the other."""
        choices, dim, is_hull = self.choices, self.recipe.dim, self.recipe.hulls[1]
        ends = [[Fraction(choices.integer(1, 3), 4) * sign for sign in (-1, 1)] for _ in range(dim)]
        ends[choices.integer(0, dim - 1)] = [
            Fraction(_BAR_LENGTH + choices.integer(0, 9)) * s for s in (-1, 1)
        ]
        sides = [(shapes.axis(dim, j, s), s * end) for j in range(dim) for s, end in zip((-1, 1), ends[j])]
        rows: list[Row] = [[*way, length] for way, length in sides]
        if is_hull and self.recipe.is_large:  # a spindle, which has fewer corners
            rows = [[*(x * length for x in way), 1] for way, length in sides]
        elif is_hull:
            rows = [[*corner, 1] for corner in product(*ends)]
        return self._in_any_order(finished(choices, self.draft.moved_alike(Draft(is_hull, dim, rows))))

    def _nested(self, gap: Fraction) -> Pair:
        if self._may_swap() and self.choices.one_in(2):
            return self._within(gap), self.first
        other, reach = self._other(), probing.reach_of_large if self.recipe.is_large else _reach
        factor = reach(self.first.exact, other.exact(), self.centre) * (1 + gap)
        return self.first, self._scaled(other, factor, gap)

    def _within(self, gap: Fraction) -> FloatSet:
        other, reach = self._other(), probing.reach_of_simplex if self.recipe.is_large else _reach
        return self._scaled(other, (1 - gap) / reach(other.exact(), self.first.exact, self.centre), gap)

    def _beside(self, gap: Fraction) -> Pair:
        other = self._other()
        normal, place = self._on_a_facet()
        if not self.first.exact.is_empty and self.choices.one_in(
            3
        ):  # corner to corner, with no facet between
            normal = self.form()
            place = self._top(normal)
        corner = min(other.exact().vertices, key=lambda vertex: dot(normal, vertex))
        other.translate(self._on_grid(_plus(_minus(place, corner), _minus(place, self.centre), gap), gap))
        return self._in_any_order(self._finished(other))

    def _other(self) -> Draft:
        """A small plain shape around the centre, which has gone through the same changes of coordinates."""
        choices, is_hull = self.choices, self.recipe.hulls[1]
        is_unbounded = self.recipe.is_unbounded and not is_hull and choices.one_in(3)
        shape = shapes.hull if is_hull else shapes.inequalities
        count = self.recipe.dim + 1 if self.recipe.is_large else None  # a simplex converts in any dimension
        other = shape(choices, self.recipe.dim, is_unbounded, self.recipe.is_degenerate, count)
        other.keep_few()
        other.mix(choices)
        other.reflect(choices)
        return self.draft.moved_alike(other)

    def _scaled(self, other: Draft, factor: Fraction, gap: Fraction) -> FloatSet:
        other.translate([-x for x in self.centre])
        other.scale(_short(factor) if abs(gap) in _CLEAR_GAPS else factor)
        other.translate(self.centre)
        return self._finished(other)

    def _finished(self, other: Draft) -> FloatSet:
        return finished(
            self.choices, other if other.is_hull else replace(other, rows=[*map(_dyadic, other.rows)])
        )

    def _may_swap(self) -> bool:
        """Only the first set can have equations or rays."""
        return self.recipe.hulls[0] == self.recipe.hulls[1] and not self.first.extra

    def _in_any_order(self, other: FloatSet) -> Pair:
        return (other, self.first) if self._may_swap() and self.choices.one_in(2) else (self.first, other)

    def _on_a_facet(self) -> tuple[Sequence[Fraction], Sequence[Fraction]]:
        """Its normal, and a point in the midst of it."""
        exact = self.first.exact
        if self.recipe.is_large:
            return self._where_a_shot_leaves()
        if not exact.vertices or not exact.facets:
            return self.form(), exact.vertices[0] if exact.vertices else self.centre
        facet = self.choices.one_of(exact.facets)
        corners = [vertex for vertex in exact.vertices if dot(facet.a, vertex) == facet.b]
        middle: Row = [sum(column) / len(corners) for column in zip(*corners)]
        for ray in exact.rays:
            middle = middle if dot(facet.a, ray) else _plus(middle, binary_unit(ray), Fraction(1))
        return facet.a, middle

    def _where_a_shot_leaves(self) -> tuple[Sequence[Fraction], Sequence[Fraction]]:
        exact, dim = self.first.exact, self.recipe.dim
        plain = Draft(True, dim, [[*self.choices.nonzero_vector(dim, 5), 0]])
        way = self.draft.moved_alike(plain).rows[0][:-1]
        if 0 <= exact.dim < dim:  # hardly any direction stays in a flat set
            way = _minus(self._top(self.form()), self.centre)
        for shot in (way, [-x for x in way]):
            for share, normal in probing.gauges(exact, self.centre, [shot]):
                return normal, _plus(self.centre, shot, 1 / share)
        return self.form(), self.centre

    def _top(self, normal: Row) -> Sequence[Fraction]:
        """The vertex that is furthest that way. A large set that has no end there gives any point."""
        if self.recipe.is_large:
            return self.first.exact.maximize(normal).point or self.centre
        return max(self.first.exact.vertices, key=lambda vertex: dot(normal, vertex))

    def _on_grid(self, vector: Row, gap: Fraction) -> Row:
        """Short numbers, where that spoils nothing."""
        if self.recipe.is_hard or abs(gap) not in _CLEAR_GAPS:
            return vector
        return [Fraction(round(x * _GRID), _GRID) for x in vector]


def _reach(inner: Polyhedron, outer: Polyhedron, centre: Row) -> Fraction:
    """By how much `outer` must grow about the centre to hold the vertices of `inner`."""
    rooms = [(facet.a, dot(facet.a, centre), facet.b) for facet in outer.facets]
    shares = [(dot(a, v) - start) / (b - start) for a, start, b in rooms if b > start for v in inner.vertices]
    return max(filter(lambda share: share > 0, shares), default=Fraction(1))


def _plus(start: Sequence[Fraction], way: Sequence[Fraction | int], length: Fraction) -> Row:
    return [x + length * step for x, step in zip(start, way)]


def _minus(end: Sequence[Fraction], start: Sequence[Fraction] | Vector) -> Row:
    return _plus(end, start, Fraction(-1))


def _short(x: Fraction) -> Fraction:
    """Rounded to eight bits."""
    mantissa, exponent = frexp(x)
    return round(mantissa * 256) * Fraction(2) ** (exponent - 8)


def _dyadic(row: Row) -> Row:
    """The same inequality, at about the same scale, with powers of two below: then floats may hold it."""
    odd = 1
    for x in row:
        bottom = Fraction(x * odd).denominator
        odd *= bottom // (bottom & -bottom)
    return [x * Fraction(odd, 1 << (odd.bit_length() - 1)) for x in row]
