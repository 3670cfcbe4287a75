"""The exact answer, where only one of its descriptions is known."""

from fractions import Fraction

from exactdd.arithmetic import IntVector, Vector
from exactdd.caching import cached_property
from exactdd.checking.by_programs.outline import outline_of
from exactdd.checking.by_programs.region import Region, windows_around
from exactdd.checking.findings import Separation
from exactdd.checking.search import breaks
from exactdd.checking.truth import Truth, separation, width
from exactdd.checking.vectors import slack
from exactdd.engine.linear import negated
from exactdd.polyhedron import Polyhedron


class OutlinedTruth(Truth):
    def __init__(self, polyhedron: Polyhedron, tol: Fraction, scale: Vector | None = None) -> None:
        self.outline = outline_of(polyhedron)
        super().__init__(self.outline, tol, scale)
        self.polyhedron = polyhedron


class PointTruth(OutlinedTruth):
    """Of a set given by points. No row is known, so every question goes on to the hull."""

    def broken_row(self, generator: IntVector, radius: Vector | None) -> Separation | None:
        nothing = (*[Fraction(0)] * self.dim, Fraction(-1))
        return separation(nothing, generator) if self.form.is_empty else None

    def surely_allows(self, point: IntVector, radius: Vector) -> bool:
        return False

    def depth(self, point: IntVector) -> Fraction | None:
        return None


class RowTruth(OutlinedTruth):
    """Of a set given by rows. The allowance's points and directions are only a sample."""

    @cached_property
    def region(self) -> Region:
        return Region(self.rows.rows, windows_around(self.allowance), self.dim)

    def cut_off(self, row: IntVector) -> IntVector | None:
        return next((g for g in self.region.past(row) if breaks(row, g, self.digits(g))), None)

    def satisfies(self, row: IntVector) -> bool:
        return not self.region.past(row)

    def too_far_past(self, row: IntVector, region: Region) -> IntVector | None:
        """A generator of the region that breaks the row by more than its digits or the set's width allow."""
        for generator in region.past(row):
            digits, depth = self.digits(generator), -slack(row, generator)
            if breaks(row, generator, digits):
                return generator
            if region.is_in_window(generator) and depth > self.of_width(row, digits):
                opposite = self.region.lowest_in_window(negated(row))
                assert opposite is not None  # the window holds the sample
                if depth > self._share(row, digits) * slack(row, opposite):
                    return generator
        return None

    def of_width(self, row: IntVector, digits: Vector) -> Fraction:
        """The share of the set's width across the row that the digits are of the sizes, or a little less.

        In a sliver, a row that is off by its digits moves a tip far. If no row is off by more than this,
        the set lies within a copy of itself that is enlarged by about that share.
        """
        sizes = self.allowance.sizes.by_coordinate
        return self._share(row, digits) * width(row, self.points, self.allowance.directions, sizes)

    def _share(self, row: IntVector, digits: Vector) -> Fraction:
        shares = [r / size for x, r, size in zip(row[1:], digits, self.allowance.sizes.by_coordinate) if x]
        return min(max([self.tol, *shares]), Fraction(1, 10))
