"""Inputs near a given one, in its own description: the one source of excuses, for every kind of claim."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from exactdd.arithmetic import IntVector, Rational, Vector, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import short
from exactdd.checking.geometry.vectors import plain
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sample import float_rows, probes
from exactdd.checking.rule.sizes import FloatRows, Sizes
from exactdd.checking.values import Nearby
from exactdd.monitor import pulse
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.system import Constraint, opposite

Path = Callable[[Fraction], Polyhedron]  # from the input itself at 0 to the farthest nearby one at 1


class Neighbourhood:
    """Of a set that is held as an image, which grows by a box and does not shrink. `at` is the point in
    question.
    """

    def __init__(self, region: Region, scale: Vector | None, at: IntVector | None = None) -> None:
        self.region, self.polyhedron, self.dim = region, region.polyhedron, region.dim
        self.scale, self.at = scale, at
        self.matters: Callable[[IntVector], bool] = lambda _: True  # of a far generator, to the question

    @staticmethod
    def of(region: Region, scale: Vector | None, at: IntVector | None = None) -> "Neighbourhood":
        kind = Neighbourhood if region.asked.is_lifted else OfPoints if region.is_of_points else OfRows
        return kind(region, scale, at)

    @cached_property
    def sample(self) -> list[IntVector]:
        return [] if self.polyhedron.is_empty else probes(self.region)

    @cached_property
    def sizes(self) -> Sizes:
        return Sizes(self.sample, self.dim, self.scale, is_lenient=True)

    def radius(self, tol: Fraction, point: IntVector | None = None) -> Vector:
        """How far a point may move."""
        return tuple(
            map(short, Allowance(self.sizes, tol).radius(point or self.at or self.sizes.points[0], "shape"))
        )

    def looser(self, tol: Fraction, opens: bool = False) -> Iterator[Path]:
        """With `opens`, also the ways on which a very long set loses its far end."""
        radius = self.radius(tol)
        yield (
            lambda amount: (
                self.polyhedron + Polyhedron.box([-amount * r for r in radius], [amount * r for r in radius])
            )
        )

    def tighter(self, tol: Fraction, most: Fraction | None = c.OF_A_WIDTH) -> Iterator[Path]:
        """No row moves by over `most` of the width, or a flat or thin set would vanish and excuse all."""
        yield lambda _: self.polyhedron

    def without_noise(self, tol: Fraction) -> Polyhedron | None:
        """The input with zeros for the coefficients that are noise, if it has any."""
        return None

    @cached_property
    def far(self) -> list[IntVector]:
        """Where the set runs off to, one for each orthant: directions, and points beyond a move's reach."""
        found = sorted(map(plain, self._rays)), list(map(plain, self.sizes.beyond(self.sizes.points, c.FAR)))
        by_orthant = {(lead, *_signs(x)): homogeneous(x, lead) for lead in (0, 1) for x in found[lead]}
        return [g for g in by_orthant.values() if self.matters(g)][: 2 * c.MOST_ORTHANTS]

    @cached_property
    def _rays(self) -> list[IntVector]:
        if (ray := self.region.asked.direction) is None:
            return []
        is_listed = self.region.is_of_points or self.dim <= c.LISTED_TIPS
        return [g for g in self.region.generators if not g[0]] if is_listed else [ray]


class OfPoints(Neighbourhood):
    """Each point moves by its radius, and each ray turns by noise."""

    def looser(self, tol: Fraction, opens: bool = False) -> Iterator[Path]:
        yield lambda amount: self._spread(tol, amount, self._points, opens)

    def unrounded(self, tol: Fraction, opens: bool = False) -> Polyhedron:
        """Only the far points spread, by noise. That shifts their edges all the way back to the near part."""
        far = self.sizes.beyond(self.region.generators, c.FAR_PART)
        return self._spread(min(tol, c.NOISE), Fraction(1), far, opens) if far or opens else self.polyhedron

    def _spread(
        self, tol: Fraction, amount: Fraction, points: Sequence[IntVector], opens: bool
    ) -> Polyhedron:
        """Opposite rays that turn open the set without bound, so they do it only with `opens`."""
        allowance, more = Allowance(self.sizes, tol), list[Sequence[Rational]]()
        for point in points:
            pulse()
            x, radius = plain(point), allowance.radius(point, "shape")
            steps = [(j, sign * amount * short(r)) for j, r in enumerate(radius) for sign in (1, -1)]
            more += [[1, *x[:j], x[j] + step, *x[j + 1 :]] for j, step in steps]
        rays = [g for g in integer_form(self.polyhedron).one_sided if any(g) and not g[0]] if opens else []
        noisy, turned = Allowance(self.sizes, allowance.noise), list[Sequence[Rational]]()
        for ray in rays:
            x, radius = plain(ray), noisy.radius(ray)
            steps = [(j, sign * amount * short(r)) for j, r in enumerate(radius) if x[j] for sign in (1, -1)]
            turned += [[0, *x[:j], x[j] + step, *x[j + 1 :]] for j, step in steps]
        spread = set(points)
        kept: list[Sequence[Rational]] = [
            (1, *plain(g)) for g in self.region.generators if g[0] and g not in spread
        ]
        return self._of([*more, *kept, *self._rays, *turned])

    def tighter(self, tol: Fraction, most: Fraction | None = c.OF_A_WIDTH) -> Iterator[Path]:
        """Points move towards the centre, and rays towards the middle ray."""
        yield (
            lambda amount: (
                self._shrunk(Allowance(self.sizes, tol), amount) if self._points else self.polyhedron
            )
        )

    def _shrunk(self, allowance: Allowance, amount: Fraction) -> Polyhedron:
        points = list(map(plain, self.sizes.points))
        centre, rows = (
            [Fraction(sum(column), len(points)) for column in zip(*points)],
            list[Sequence[Rational]](),
        )
        for point in self._points:
            pulse()
            way = [to - x for to, x in zip(centre, plain(point))]
            step = min(
                [c.OF_A_WIDTH, *[r / abs(w) for r, w in zip(allowance.radius(point, "shape"), way) if w]]
            )
            rows.append((1, *[x + amount * short(Fraction(step)) * w for x, w in zip(plain(point), way)]))
        rays = list(map(plain, self._rays))
        middle = [amount * allowance.rounding * sum(column) / len(rays) for column in zip(*rays)]
        for ray in rays:
            is_a_line = tuple([-x for x in ray]) in rays
            rows.append((0, *(ray if is_a_line else [x + m for x, m in zip(ray, middle)])))
        return self._of(rows)

    def _of(self, generators: Sequence[Sequence[Rational]]) -> Polyhedron:
        return Polyhedron(IntegerForm(GivenRows(True, tuple(map(tuple, generators)), (), self.dim)))

    @cached_property
    def _points(self) -> list[IntVector]:
        return [] if self.polyhedron.is_empty else [g for g in self.region.asked.generators if g[0]]


class OfRows(Neighbourhood):
    """Each row moves by its `shape` share of its terms, and tilts by noise. Equations only loosen."""

    @cached_property
    def sample(self) -> list[IntVector]:
        """An empty set has the sample of what comes into being when its rows are relaxed."""
        if not self.polyhedron.is_empty:
            return probes(self.region)
        moves = self._floats.norms
        least = self._least_amount(moves)
        return [] if least is None else probes(Region(self._moved([least * move for move in moves])))

    @cached_property
    def sizes(self) -> Sizes:
        return Sizes(self.sample, self.dim, self.scale, self._floats, is_lenient=True)

    def looser(self, tol: Fraction, opens: bool = False) -> Iterator[Path]:
        moves = self._moves(tol)
        start = self._least_amount(moves) if self.polyhedron.is_empty else Fraction(0)
        if start is None or start > 1:
            return

        def loosened(far: IntVector | None, amount: Fraction) -> Polyhedron:
            share = short(start + amount * (1 - start), 64) if amount else start
            tilt = None if far is None else (far, -amount * min(tol, c.NOISE))
            return self._moved([share * move for move in moves], tilt)

        yield from (partial(loosened, far) for far in (None, *(self.far if opens else ())))

    def tighter(self, tol: Fraction, most: Fraction | None = c.OF_A_WIDTH) -> Iterator[Path]:
        if self.polyhedron.is_empty:
            yield lambda _: self.polyhedron
            return
        moves = self._moves(tol)[: self._count]
        moves = moves if most is None else [min(move, most * w) for move, w in zip(moves, self._widths)]

        def tightened(closes: Sequence[IntVector], amount: Fraction) -> Polyhedron:
            if not amount:
                return self.polyhedron
            rows = [(b - amount * move, a) for (b, a), move in zip(self._constraints, moves)]
            loose = [row for row, move in zip(rows, moves) if move]
            tilted = [row for far in closes for row in _tilted(loose, far, amount * min(tol, c.NOISE))]
            return self._of(list(dict.fromkeys([*rows, *tilted])), self._constraints[self._count :])

        # Fewer rows than it takes to bound a set can close only one end.
        is_enough = len(self._constraints) > self.dim
        for closes in [self.far] * bool(self.far and is_enough) + [[far] for far in self.far] + [[]]:
            yield partial(tightened, closes)

    def leaning(self, tol: Fraction, towards: Vector) -> Iterator[Path]:
        """A far end leans to one side, as the rows on that side open and the others close."""

        def leant(far: IntVector, amount: Fraction) -> Polyhedron:
            shares = [-amount if _times(a, towards) > 0 else 1 - amount for _, a in self._constraints]
            rows = [
                _tilted([row], far, s * min(tol, c.NOISE))[0] for row, s in zip(self._constraints, shares)
            ]
            return self._of(rows[: self._count], self._constraints[self._count :])

        return (partial(leant, far) for far in self.far)

    def without_noise(self, tol: Fraction) -> Polyhedron | None:
        normals = abs(self._floats.normals)
        i, j = normals.nonzero()
        values, largest = np.ravel(normals[i, j]) * self.sizes.scales[j], np.zeros(len(self._constraints))
        np.maximum.at(largest, i, values)
        is_noise = (values <= float(min(tol, c.NOISE)) * largest[i]) & (np.ravel(normals[i, j]) <= float(tol))
        if not (noise := set(zip(i[is_noise].tolist(), j[is_noise].tolist()))):
            return None
        rows = [
            (b, tuple([t for t in a if (k, t[0]) not in noise])) for k, (b, a) in enumerate(self._constraints)
        ]
        return self._of(rows[: self._count], rows[self._count :])

    def relaxed(self, reach_of: Callable[[IntVector], Fraction]) -> Nearby:
        """Each row moves by as much as `reach_of` says, given the row in homogeneous integers."""
        form, rows, changes = integer_form(self.polyhedron), list[Constraint](), []
        for place, ((b, a), row) in enumerate(zip(self._constraints, [*form.one_sided, *form.two_sided])):
            for sign in (1,) if place < self._count else (1, -1):
                move = reach_of(tuple([sign * x for x in row])) / form.stretch_of(place)
                changes += [(place, move)] if move else []
                rows.append((sign * b + move, a if sign > 0 else opposite(a)))
        return Nearby("relaxed", self._of(rows, ()), tuple(changes))

    @cached_property
    def _moves(self) -> Callable[[Fraction], list[Fraction]]:
        return cache(self._moves_within)

    @np.errstate(all="ignore")
    def _moves_within(self, tol: Fraction) -> list[Fraction]:
        """No point on a row has smaller terms than its offset. Rounding acts wherever no tilt does."""
        sizes, (normals, offsets, norms) = self.sizes, self._floats
        allowance, b = Allowance(sizes, tol), sizes.rounded(offsets)
        terms = np.maximum(np.abs(b), allowance.least_terms(normals))
        if self.at is not None:
            terms = np.maximum(terms, abs(normals) @ np.abs(sizes.rounded(plain(self.at))))
        near = np.minimum(sizes.largest, c.FAR * np.maximum(sizes.units, np.abs(sizes.floor)))
        moves = np.maximum(
            allowance.shares(normals, b, "shape") * terms, float(allowance.noise) * (abs(normals) @ near)
        )
        return [short(norm * sizes.exact(move)) for norm, move in zip(norms, moves.tolist())]

    @cached_property
    @np.errstate(all="ignore")
    def _widths(self) -> list[Any]:
        """How far the set is known to reach across each inequality."""
        sizes, (normals, offsets, norms) = self.sizes, self._floats
        slacks = sizes.rounded(offsets)[:, None] - normals @ sizes.floats.T
        is_clear = (slacks > float(c.THIN) * (abs(normals) @ np.abs(sizes.floats).T + sizes.units.min())).any(
            axis=1
        )
        points, rays = list(map(plain, sizes.points)), [plain(g) for g in self._rays]
        widths: list[Any] = []
        rows = zip(self._constraints[: self._count], norms, is_clear, slacks.max(axis=1).tolist())
        for (b, a), norm, clear, slack in rows:
            if any(-_times(a, ray) > c.NOISE * _terms(a, ray) for ray in rays):
                widths.append(math.inf)
            elif clear:
                widths.append(short(sizes.exact(slack) * norm))
            else:
                widths.append(short(max([b - _times(a, x) for x in points])))
        return widths

    def _least_amount(self, moves: Sequence[Rational]) -> Fraction | None:
        """The least multiple of the moves that leaves a point, if any does."""
        sides = [
            *zip(self._constraints, moves),
            *(((-b, opposite(a)), m) for (b, a), m in self._equations(moves)),
        ]
        rows = [(b, (*a, (self.dim, -move)) if move else a) for (b, a), move in sides]
        lifted = Polyhedron(IntegerForm(GivenRows.sparse([*rows, (0, ((self.dim, -1),))], (), self.dim + 1)))
        return None if lifted.is_empty else plain(questions(lifted).lowest((0,) * (self.dim + 1) + (1,)))[-1]

    def _moved(self, moves: Sequence[Rational], tilt: tuple[IntVector, Fraction] | None = None) -> Polyhedron:
        if not any(moves):
            return self.polyhedron
        rows = [(b + move, a) for (b, a), move in zip(self._constraints, moves)]
        rows += [(move - b, opposite(a)) for (b, a), move in self._equations(moves)]
        return self._of(_tilted(rows, *tilt) if tilt else rows, ())

    def _equations(self, moves: Sequence[Rational]) -> list[tuple[Constraint, Rational]]:
        return list(zip(self._constraints, moves))[self._count :]

    def _of(self, rows: Sequence[Constraint], equations: Sequence[Constraint]) -> Polyhedron:
        return Polyhedron(IntegerForm(GivenRows.sparse(rows, equations, self.dim)))

    @cached_property
    def _constraints(self) -> list[Constraint]:
        return integer_form(self.polyhedron).constraints

    @cached_property
    def _count(self) -> int:
        return len(integer_form(self.polyhedron).given.one_sided)

    @cached_property
    def _floats(self) -> FloatRows:
        return float_rows(self._constraints, self.dim)


def _tilted(rows: Sequence[Constraint], far: IntVector, share: Fraction) -> list[Constraint]:
    """Rows that run along there get tighter towards this far generator, or looser for a negative share."""
    x, tilted = plain(far), []
    tilts = [sign * share for sign in _signs(x)]
    for b, a in rows:
        is_along = abs(b * bool(far[0]) - _times(a, x)) <= c.THIN * _terms(a, x) or (share < 0 and not far[0])
        tilted.append(
            (b, tuple([(j, v + short(abs(Fraction(v)) * tilts[j], 64)) for j, v in a]) if is_along else a)
        )
    return tilted


def _times(a: Sequence[tuple[int, Rational]], x: Vector) -> Fraction:
    return sum([value * x[j] for j, value in a], Fraction(0))


def _terms(a: Sequence[tuple[int, Rational]], x: Vector) -> Fraction:
    return sum([abs(value * x[j]) for j, value in a], Fraction(0))


def _signs(x: Vector) -> tuple[int, ...]:
    return tuple([(entry > 0) - (entry < 0) for entry in x])
