"""A list of facets against a set of rows, in the three steps of `checking.facets`.

The claimed set holds the exact one if no listed row cuts into that, and lies in it if it passes no exact
facet. Each of those is a linear program, needed only for rows that have no equal on the other side.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactdd.arithmetic import IntVector
from exactdd.checking.by_programs.region import Region
from exactdd.checking.by_programs.standing import standing_in_box
from exactdd.checking.by_programs.truth import RowTruth
from exactdd.checking.facets import FacetComparison
from exactdd.checking.finding_log import MOST_PROGRAMS_ONCE_WRONG, FindingLog
from exactdd.checking.findings import Finding, Kind, Of, Separation, size_of
from exactdd.checking.search import breaks
from exactdd.checking.standing import Standing
from exactdd.checking.truth import separation
from exactdd.checking.vectors import both_ways, plain_row, slack
from exactdd.monitor import progress
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.polyhedron import questions


class FacetPrograms(FacetComparison):
    truth: RowTruth

    def _standing(self, rows: Sequence[IntVector]) -> tuple[Standing, Iterable[int]]:
        return standing_in_box(self.truth, rows, 1 if self.log.verdict_only else MOST_PROGRAMS_ONCE_WRONG)

    def _beyond_equation(self, side: IntVector) -> IntVector | None:
        return self.truth.too_far_past(side, self.truth.region)

    def _surely_hold(self, rows: set[IntVector]) -> bool:
        """Each would cost a program, so they are left to the next step."""
        return not rows

    def _compared(self, claimed: Polyhedron, verdict_only: bool = False) -> FindingLog:
        """Rows that cut into the exact set are reported already."""
        truth, found = self.truth, FindingLog(verdict_only or self.log.verdict_only)
        if truth.form.is_empty:
            if not claimed.is_empty:
                point = questions(claimed).lowest((0,) * (truth.dim + 1))
                _add(found, "outside", truth.broken_row(point, None))
            return found
        listed = integer_form(claimed).one_sided
        region = Region(listed, truth.region.windows, truth.dim)
        if region.point is None:
            nothing = (*[Fraction(0)] * truth.dim, Fraction(-1))
            _add(found, "missing", separation(nothing, truth.allowance.points[0]))
            return found
        equations, known = both_ways(truth.form.equations), set(listed)
        rows = [row for row in (*equations, *truth.form.facets) if row not in known]
        lost, is_off_flat = {*equations, *self.lost}, False
        for done, row in enumerate(sorted(rows, key=lambda row: row not in lost)):
            progress("exact rows", done, len(rows))
            if is_off_flat and row not in lost:  # there a facet and the row that stands for it differ
                break
            if not found.can_afford("rows") or not self.log.can_afford("exact rows"):
                continue
            if row in equations:  # across which there is no width
                past = next((g for g in region.past(row) if breaks(row, g, truth.digits(g))), None)
                is_off_flat |= past is not None
            else:
                past = truth.too_far_past(row, region)
            if past is not None:
                _add(found, "outside", self._witness(row, past))
            for generator in filter(region.is_in_window, region.past(row)):
                found.note_error(-slack(row, generator) / sum(map(abs, row[1:])))
        return found

    def _witness(self, row: IntVector, generator: IntVector) -> Separation:
        """With the problem's own row, if this is one."""
        truth = self.truth
        place = next((i for i, given in enumerate(truth.form.one_sided) if given == row), None)
        if place is None:
            return separation(plain_row(row), generator)
        b, *a = truth.form.given.one_sided[place]
        return separation(tuple(map(Fraction, (*a, b))), generator, place)


def _add(log: FindingLog, kind: Kind, witness: Separation | None) -> None:
    assert witness is not None
    of: Of = "ray" if witness.is_direction else "vertex"
    log.add(Finding(kind, of, size_of(witness), witness, None, witness.point))
