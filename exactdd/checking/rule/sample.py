"""The points that a set's sizes are taken from. They depend on the set alone, not on its description."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous
from exactdd.checking.geometry.float_copies import short
from exactdd.checking.geometry.vectors import axis_rows, plain, reach, slack, through
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.allowance import Allowance, root_of
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sizes import FloatRows, Sizes
from exactdd.engine.linear import negated
from exactdd.monitor import progress
from exactdd.polyhedron.descriptions import generic_vector
from exactdd.polyhedron.system import Constraint, nonzeros

_LARGE_MATRIX = 10**6


def probes(region: Region, is_whole_box: bool = False) -> list[IntVector]:
    """The point nearest the origin, and the set's ends in a few directions. An axis stands for no end."""
    dim, is_low = region.dim, region.dim <= c.FEW_DIMENSIONS
    slants = [(0, *[x - 2**30 * bool(k) for x in generic_vector(dim, k)]) for k in range(3 if is_low else 1)]
    axes = axis_rows(dim) if is_low or is_whole_box else []
    ends = _ends(region, axes)
    found = [g if g[0] else negated(axis) for g, axis in zip(ends, axes)]
    points = [g for g in _ends(region, [*slants, *map(negated, slants)]) if g[0]]
    nearest = [region.least((0,) * (dim + 1))] if is_low or len(points) < 2 else []
    return list(dict.fromkeys([*nearest, *points, *found]))


def outline(region: Region, rows: Sequence[IntVector] = ()) -> list[IntVector]:
    """The ends of the bounding box, and of the set in the directions in which those are nearly flat.

    Where the box has no end, points on a few of the set's `rows` show how far its corners reach.
    """
    found = probes(region, is_whole_box=True)
    if not all(g[0] for g in found):
        untouched = (row for row in rows if all(dot(row, g) for g in found if g[0]))
        found += _ends(region, list(islice(untouched, c.FEW_DIMENSIONS)))
    for _ in range(min(region.dim, c.FEW_DIMENSIONS)):
        sizes = Sizes([g for g in found if g[0]], region.dim)
        ranges = np.ptp(sizes.frame @ (sizes.near - sizes.near[0]).T, axis=1)
        thin = sizes.frame[ranges * c.ORDINARY < np.abs(sizes.frame) @ sizes.extents]
        ways = [homogeneous(normal, 0) for normal in thin.tolist()]
        if not (more := [g for g in _ends(region, [*ways, *map(negated, ways)]) if g[0] and g not in found]):
            break
        found += dict.fromkeys(more)
    return found


def allowed_value(
    region: Region, row: IntVector, best: IntVector, tol: Fraction, scale: Vector | None, in_doubt: bool
) -> Fraction:
    """How far the least value of the row may be off. `best` is the point with the least terms that has it."""
    level = through(row, best)
    sizes, norm = [short(abs(x), 64) for x in plain(best)], max(map(abs, row[1:]))
    terms = reach(row, sizes)
    # Terms that cancel, as those of a penalty on a difference do, must not drown the lightest variable.
    lightest = min([abs(x) * unit for x, unit in zip(row[1:], scale or (Fraction(1),) * region.dim) if x])
    most = max(c.ORDINARY * tol * abs(slack(row, best)), root_of(tol) * lightest, c.ROUNDING * tol * terms)
    # In the usual case neither a unit nor a width has any say, and one more program shows it.
    if scale is None and norm <= terms * c.ORDINARY and terms <= c.FAR * sum(map(abs, row[1:])):
        opposite = region.lowest(negated(row))
        is_wide = opposite[0] and (slack(level, opposite) / best[0]) ** 2 >= tol * terms**2
        if is_wide and max(sizes) <= c.LARGEST_DOUBT:
            return min(tol * terms, most)
    opposite = region.least(negated(row))
    opens = (
        [axis for axis, x in zip(axis_rows(region.dim)[::2], row[1:]) if x] if not opposite[0] else [opposite]
    )
    sample = list(dict.fromkeys([best, *opens, *probes(region)]))
    allowance = Allowance(
        Sizes(sample, region.dim, scale, float_rows(as_constraints([level]), region.dim)), tol, in_doubt
    )
    share = allowance.exact(float(allowance.shares(*allowance.at_norm_one([level]), "digits")[0]))
    # Of many zeros the least counts. Their sum would hide a sparse optimum, and so would a large penalty.
    zeros = [abs(x) * unit for x, unit in zip(row[1:], allowance.units) if x]
    return max(min(share * terms, most), share * min(zeros), allowance.noise * max(zeros))


def as_constraints(rows: Iterable[IntVector]) -> list[Constraint]:
    return [(b, nonzeros([-x for x in a])) for b, *a in rows]


def float_rows(constraints: Sequence[Constraint], dim: int) -> FloatRows:
    values, norms = list[float](), []
    for _, a in constraints:
        bits = max([x.numerator.bit_length() - x.denominator.bit_length() for _, x in a], default=0)
        up, down = max(-bits, 0), max(bits, 0)
        values += [(x.numerator << up) / (x.denominator << down) for _, x in a]
        norms.append(Fraction(2) ** bits if a else Fraction(0))
    places = [i for i, (_, a) in enumerate(constraints) for _ in a], [j for _, a in constraints for j, _ in a]
    offsets = [Fraction(b, norm or 1) for (b, _), norm in zip(constraints, norms)]
    if len(constraints) * dim > _LARGE_MATRIX:
        from scipy.sparse import csr_array

        return FloatRows(csr_array((values, places), shape=(len(constraints), dim)), offsets, norms)
    normals = np.zeros((len(constraints), dim))
    normals[places] = values
    return FloatRows(normals, offsets, norms)


def _ends(region: Region, rows: Sequence[IntVector]) -> list[IntVector]:
    ends = []
    for done, row in enumerate(rows):
        progress("points that show the set's size", done, len(rows))
        ends.append(region.least(row))
    return ends
