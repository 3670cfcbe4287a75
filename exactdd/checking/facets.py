"""A list of facets and equations against the exact ones, and then the set that it defines."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from exactdd.arithmetic import IntVector, Vector, dot, integer_vector
from exactdd.checking.allowance import NOISE, norm
from exactdd.checking.entries import Entry, both_ways, plain_row, relative_size, remainder
from exactdd.checking.facet_boxes import FacetBoxes, row_through
from exactdd.checking.finding_log import MOST_WITNESSES, FindingLog
from exactdd.checking.generators import GeneratorComparison, size_of
from exactdd.checking.hull import Hull
from exactdd.checking.listed_rows import within_rows
from exactdd.checking.matching import match
from exactdd.checking.result import Combination, Finding, Kind, Of, Separation, Term
from exactdd.checking.search import Rows, breaks
from exactdd.checking.spans import spanning
from exactdd.checking.truth import Truth, depth, separation
from exactdd.engine import echelon_basis, orthogonal_projection
from exactdd.engine.linear import negated
from exactdd.monitor import progress, pulse
from exactdd.polyhedron import Polyhedron, integer_form

Side = tuple[Entry, IntVector]


class FacetComparison:
    """Rows that restate an exact one up to rounding are replaced by it before the set is formed.

    Otherwise the best possible floats would fail: rounded parallel facets meet somewhere.
    """

    def __init__(
        self, truth: Truth, entries: Sequence[Entry], tally: FindingLog, leeway: Vector | None = None
    ) -> None:
        self.truth, self.entries, self.tally, self.leeway = truth, entries, tally, leeway
        self.project = orthogonal_projection(truth.form.equations)
        self.effective: list[IntVector] = []  # the rows that define the claimed set
        self.is_in_exact_flat = True  # only there does a row mean the same as its projection
        self.spare: list[tuple[Entry, Kind, IntVector | None]] = []
        self.lost: dict[int, IntVector | None] = {}

    def run(self) -> None:
        if self.truth.form.is_empty:
            self.effective = [side for entry in self.entries for side in entry.sides]
            self._compare_sets()
            return
        self.boxes = FacetBoxes(self.truth)
        along, across = self._sort_rows()
        self._equations(along)
        self._facets(across)
        is_hopeless = self.tally.is_settled or self.tally.counts["outside"] > MOST_WITNESSES
        if not is_hopeless and not self._is_the_exact_set():
            self._compare_sets()
        if self.leeway is None and not self.tally.is_wrong:
            self._excuse_needed_rows()
        if self.leeway is None and not self.tally.is_settled:
            self._report_surplus()

    @cached_property
    def generators(self) -> list[Entry]:
        """Those of the claimed set."""
        return self._generators_of(self.effective)

    def _generators_of(self, sides: Sequence[IntVector]) -> list[Entry]:
        rows, dim = list(dict.fromkeys(sides)), self.truth.dim
        A, b = [[-x for x in row[1:]] for row in rows], [row[0] for row in rows]
        form = integer_form(Polyhedron.from_inequalities(A, b, ambient_dim=dim))
        kinds: list[tuple[Of, IntVector]] = [("vertex" if g[0] else "ray", g) for g in form.generators]
        kinds += [("line", line) for line in form.lines]
        return [Entry(of, place, g, ()) for place, (of, g) in enumerate(kinds)]

    def _sort_rows(self) -> tuple[list[Side], list[Side]]:
        """The rows whose normals lie along those of the exact equations, and the sides of the others."""
        along, across = [], []
        projections = [self.project(entry.vector) for entry in self.entries]
        repeats, facets = Counter(projections), set(self.boxes.facets)
        for entry, projected in zip(self.entries, projections):
            is_the_facet = entry.of == "facet" and projected in facets and repeats[projected] == 1
            is_across = projected == entry.vector and any(projected[1:])
            if is_across or is_the_facet or relative_size(entry.vector, projected) > self.truth.tol:
                across += [(entry, side) for side in entry.sides]
            else:
                along.append((entry, projected))
        return along, across

    def _equations(self, along: Sequence[Side]) -> None:
        truth, allowance = self.truth, self.truth.allowance
        anchor = allowance.points[int(truth.points.sizes.argmin())]
        tight: dict[tuple[Of, int], IntVector] = {}
        # cddlib and lrs list 0 <= 1 for an unbounded set, where it is the facet at infinity.
        at_infinity = (1,) + (0,) * truth.dim if allowance.directions or truth.lines else None
        for entry, projected in along:
            row = entry.vector
            if entry.of == "facet" and row == at_infinity:
                at_infinity = None
                continue
            if any(self._cuts(entry, side) for side in entry.sides):
                self.effective += entry.sides
                continue
            normal = remainder(row, projected)[1:]
            if not any(normal) or breaks(negated(row), anchor, allowance.at(anchor)):
                self.effective += map(self._off_lines, entry.sides)
                self.spare.append((entry, "not-extreme", None))
                continue
            turn = relative_size(row, projected)
            gap = Fraction(abs(dot(row, anchor)), anchor[0] * sum(map(abs, row[1:])))
            self.tally.note_error(max(turn, gap))
            if max(turn, gap / max(norm(anchor), allowance.unit)) <= NOISE * allowance.tol:
                row = row_through(anchor, normal, Fraction(0))
            else:
                self.is_in_exact_flat = False
            tight[entry.of, entry.place] = row
        entries = [entry for entry, _ in along if (entry.of, entry.place) in tight]
        found = spanning(entries, truth.form.equations, truth.dim, truth.tol)
        self.is_in_exact_flat &= not found.gaps
        for unit in found.kept:
            first, *opposite = [tight[entry.of, entry.place] for entry in unit]
            rows = unit[0]._replace(vector=first).sides
            for row in opposite:  # made parallel to the first, or the two would form a wedge
                scale = Fraction(max(map(abs, first[1:])), max(map(abs, row[1:])) * anchor[0])
                rows.append(row_through(anchor, negated(first)[1:], dot(row, anchor) * scale))
            self.effective += map(self._off_lines, rows)
        self.spare += [(entry, kind, None) for entry, kind in found.spare]

    def _facets(self, across: Sequence[Side]) -> None:
        boxes = self.boxes
        projections = [self.project(side) for _, side in across]
        matching = match(boxes.boxes, list(map(boxes.as_point, projections)))
        self.lost = {j: None if i is None else across[i][1] for j, i in matching.lost.items()}
        faulty, facets, sides = None, set(boxes.facets), {side for _, side in across}
        for i, (entry, side) in enumerate(across):
            progress("rows", i, len(across))
            j = matching.pairs.get(i, matching.spare.get(i))
            if j is not None and projections[i] != boxes.facets[j]:
                self.tally.note_error(boxes.error(projections[i], j))
            cleaned = None
            # Two facets of a sliver meet. Put in place of an equation, they would close a set that is open.
            is_flat = entry.of == "equation" or (bool(matching.lost) and negated(side) in sides)
            if j is not None and self.is_in_exact_flat and not is_flat:
                cleaned = boxes.without_noise(side, projections[i], j)
            if cleaned is not None and cleaned in facets:
                self.effective.append(cleaned)
            elif entry is faulty or (self.leeway is None and self._cuts(entry, side)):
                self.effective.append(side)
                faulty = entry
                continue
            else:
                self.effective.append(cleaned or self._off_lines(side))
            if i in matching.pairs or entry.of == "equation":
                continue
            if j is not None:
                self.spare.append((entry, "duplicate", boxes.facets[j]))
            elif not self._stands_for_lost_facet(side, projections[i]):
                self.spare.append((entry, "not-extreme", None))

    def _stands_for_lost_facet(self, row: IntVector, projected: IntVector) -> bool:
        """The normal of a small facet is ill-determined, so a row that passes through it will do."""
        if not self.lost or self.tally.is_wrong:
            return False
        for place in self.boxes.perhaps_tight(projected):
            if place in self.lost and self.boxes.is_tight(row, place):
                self.tally.note_error(self.boxes.error(projected, place))
                del self.lost[place]
                return True
        return False

    def _cuts(self, entry: Entry, side: IntVector) -> bool:
        """Report a row that cuts off an exact generator."""
        generator = self.truth.cut_off(side)
        if generator is None:
            return False
        if self.tally.wants_witness("outside"):
            sign = 1 if side == entry.vector else -1
            witness = separation(tuple([sign * x for x in entry.where]), generator)
            self.tally.add(Finding("outside", entry.of, depth(witness), witness, entry.place, entry.where))
        return True

    def _off_lines(self, row: IntVector) -> IntVector:
        """Sets are compared along the exact lines, so a row that is within `tol` of level is levelled."""
        radius = self.truth.direction_radius
        if any(breaks(row, line, radius) for line in self.truth.lines):
            return row
        return self.truth.allowance.project(row)

    def _is_the_exact_set(self) -> bool:
        """A shortcut past the conversion: every exact row is there, and the others are exactly valid."""
        form, rows = self.truth.form, set(self.effective)
        if not rows.issuperset(form.facets):
            return False
        others = rows.difference(form.facets)
        flat = [row for row in others if not any(self.project(row))]
        paired = [row for row in flat if negated(row) in others]
        if len(echelon_basis(paired)) < len(form.equations):
            return False
        return all(self.truth.satisfies(row) for row in others.difference(flat))

    def _compare_sets(self) -> None:
        tally, found = self.tally, FindingLog(self.tally.verdict_only)
        was_cut = tally.counts["outside"] > 0
        GeneratorComparison(self.truth, self.generators, found, self.leeway, sets_only=True).run()
        tally.unexamined += found.unexamined
        seen = set()
        for finding in found.worst_first():
            witness = finding.witness
            if finding.kind == "outside" and isinstance(witness, Separation):
                if (where := (*witness.a, witness.b)) not in seen:
                    seen.add(where)
                    # With eps, a point has been moved, and is no longer meant to satisfy the rows.
                    is_moved = self.leeway is not None and not witness.is_direction
                    if not (is_moved or tally.verdict_only or self.truth.form.is_empty):
                        witness = within_rows(witness, self._listed_rows, self.truth)
                    tally.add(
                        Finding("missing", self._sort_of(witness), depth(witness), witness, None, where)
                    )
            elif not was_cut and not (found.counts["outside"] and self._is_held_as_listed(finding)):
                tally.add(finding)  # or else the row at fault is reported
        if not tally.is_wrong:
            tally.note_error(found.max_error)

    def _excuse_needed_rows(self) -> None:
        """A sliver that is listed as flat needs rows at its ends, though they are none of its facets."""
        suspects = [entry for entry, kind, _ in self.spare if kind == "not-extreme"]
        if not suspects or self._is_right_without(suspects) or not self._is_right_without([]):
            return
        dropped: list[Entry] = []
        for entry in suspects:
            if self._is_right_without([*dropped, entry]):
                dropped.append(entry)
            else:
                self.spare.remove((entry, "not-extreme", None))

    def _is_right_without(self, dropped: Sequence[Entry]) -> bool:
        """Of the rows just as they are listed."""
        gone, found = {(entry.of, entry.place) for entry in dropped}, FindingLog(verdict_only=True)
        rows = [side for entry in self.entries if (entry.of, entry.place) not in gone for side in entry.sides]
        GeneratorComparison(self.truth, self._generators_of(rows), found, None, sets_only=True).run()
        return not found.is_wrong

    def _is_held_as_listed(self, finding: Finding) -> bool:
        """Of two parallel rows, only the right one loses its noise, and the wedge may shut a ray out."""
        if finding.kind != "missing" or finding.of != "ray" or finding.where is None:
            return False
        return (
            self._listed_rows.worst(integer_vector([0, *finding.where]), self.truth.direction_radius) is None
        )

    def _sort_of(self, witness: Separation) -> Of:
        row = integer_vector([witness.b, *[-x for x in witness.a]])
        return "equation" if self.truth.form.equations and not any(self.project(row)) else "facet"

    @cached_property
    def _listed_rows(self) -> Rows:
        sides = [side for entry in self.entries for side in entry.sides]
        return Rows(sides, self.truth.dim, self.truth.allowance.shift)

    def _report_surplus(self) -> None:
        tally, form = self.tally, self.truth.form
        equations = both_ways(form.equations)
        exact = self._row_hull([*form.facets, *equations])
        for entry, kind, twin in self.spare:
            if (twin is not None or tally.can_afford("rows")) and tally.wants_witness(kind):
                hull = exact if twin is None else self._row_hull([twin, *equations], loose=False)
                witness = self._combination(entry.where, hull)
                tally.add(Finding(kind, entry.of, size_of(witness), witness, entry.place, entry.where))
        if tally.is_wrong or not self.lost:
            return
        listed = self._row_hull(self._listed_rows.rows)
        for place in self.lost:
            if tally.wants_witness("merged"):
                where = plain_row(form.facets[place])
                witness = self._combination(where, listed)
                tally.add(Finding("merged", "facet", size_of(witness), witness, None, where))

    def _row_hull(self, rows: Sequence[IntVector], loose: bool = True) -> Hull:
        """The cone of the inequalities that follow from these. With `loose`, `0 <= 1` is among them."""
        trivial = [(1,) + (0,) * self.truth.dim] * loose
        vectors = [(0, *[-x for x in row[1:]], row[0]) for row in (*rows, *trivial) if any(row)]
        return Hull(vectors, self.truth.dim + 1)

    def _combination(self, target: Vector, hull: Hull) -> Combination:
        pulse()
        if not any(target):
            return Combination(target, (), (), target)
        allowance = self.truth.allowance
        weights = (*[Fraction(1)] * self.truth.dim, max(allowance.unit, norm(allowance.points[0])))
        found = hull.locate(integer_vector([0, *target]), weights).combination
        scale, terms = max(map(abs, target)), []
        for term in found.directions:
            size = max(map(abs, term.vector[:-1])) or Fraction(1)
            terms.append(Term(term.weight * scale * size, tuple([x / size for x in term.vector])))
        return Combination(target, (), tuple(terms), tuple([x * scale for x in found.residual]))
