"""A list of facets and equations against the exact ones.

1. Rows that restate the equations, or stand for a facet, are replaced by the exact ones. Otherwise the best
   possible floats would fail: rounded parallel facets meet somewhere.
2. If that does not give every exact row, the set that the rows define is compared with the exact set.
3. The rows that stand for nothing, and that the set can do without, are spare.
"""

from collections.abc import Iterable, Sequence

from exactdd.arithmetic import IntVector, Vector
from exactdd.caching import cached_property
from exactdd.checking.entries import Entry
from exactdd.checking.equations import restatement
from exactdd.checking.finding_log import MOST_WITNESSES, FindingLog
from exactdd.checking.findings import Finding, Kind, Of, Separation, size_of
from exactdd.checking.generators import GeneratorComparison
from exactdd.checking.row_witnesses import RowWitnesses
from exactdd.checking.search import breaks
from exactdd.checking.sides import RowSide
from exactdd.checking.standing import Standing, row_error, standing
from exactdd.checking.truth import Truth, separation
from exactdd.checking.vectors import of_rows, plain_row
from exactdd.engine import orthogonal_projection
from exactdd.engine.linear import negated
from exactdd.polyhedron import Polyhedron, integer_form


class FacetComparison:
    def __init__(
        self, truth: Truth, entries: Sequence[Entry], log: FindingLog, leeway: Vector | None = None
    ) -> None:
        self.truth, self.entries, self.log, self.leeway = truth, entries, log, leeway
        self.witnesses = RowWitnesses(truth, entries)
        self.flat: list[IntVector] = []  # the rows that say where the claimed set lies
        self.meant = {entry.name: entry.sides for entry in entries}  # the others, as they are taken
        self.spare: list[tuple[Entry, Kind, IntVector | None]] = []  # with the facet that it repeats
        self.lost: list[IntVector] = []

    def run(self) -> None:
        if self.truth.form.is_empty:
            self._compare_sets()
            return
        is_whole = self._replace_rows()
        is_hopeless = self.log.is_settled or self.log.counts["outside"] > MOST_WITNESSES
        if not is_whole and not is_hopeless:
            self._compare_sets()
            if self.leeway is None and not self.log.is_wrong:
                self._excuse_needed_rows()
        if self.leeway is None and not self.log.is_settled:
            self._report_spare_and_merged()

    @cached_property
    def claimed(self) -> Polyhedron:
        """The claimed set, with its rows as they are taken."""
        return self._set_without(())

    def side(self) -> RowSide:
        """The claim, to hold against nearby inputs. Rows that repeat an equation may be a sliver's."""
        repeats = [
            entry.vector for entry, *_ in self.spare if entry.of == "facet" and entry.name not in self.meant
        ]
        rows = [*self.flat, *repeats, *(row for sides in self.meant.values() for row in sides)]
        claimed = of_rows(rows, self.truth.dim) if repeats else self.claimed
        return RowSide(claimed, rows, [], self.truth.allowance, spares_tight_rows=False)

    def side_as_listed(self) -> RowSide:
        """Rounding can open a line to one side, which rows that were made level along it would not show."""
        rows = [row for entry in self.entries for row in entry.sides]
        return RowSide(of_rows(rows, self.truth.dim), rows, [], self.truth.allowance, spares_tight_rows=False)

    def _set_without(self, dropped: Iterable[Entry]) -> Polyhedron:
        gone = {entry.name for entry in dropped}
        rows = [row for name, sides in self.meant.items() if name not in gone for row in sides]
        return of_rows([*self.flat, *rows], self.truth.dim)

    # Step 1

    def _replace_rows(self) -> bool:
        """Return whether the rows, as they are then taken, are known to define the exact set."""
        truth, facets = self.truth, self.truth.form.facets
        flat = restatement(truth, self._without_facet_at_infinity())
        self.log.note_error(flat.error)
        self.flat = flat.rows if flat.is_exact else list(map(self._levelled, flat.rows))
        self.spare = [(entry, kind, None) for entry, kind in flat.spare]
        rows = [entry for entry in flat.others if entry.of == "facet"]
        found, unexamined = self._standing([entry.vector for entry in rows])
        covered = set(found.facet_of.values())
        self.lost = [facet for j, facet in enumerate(facets) if j not in covered]
        self.meant = self._sort_rows(rows, found, flat.is_exact)
        passed_over = {rows[i].name for i in unexamined}
        self.spare = [spare for spare in self.spare if spare[0].name not in passed_over]
        self.log.unexamined += len(passed_over)
        for entry in flat.others:
            if entry.of == "equation":  # that the exact set does not have, which a sliver may get away with
                self.meant[entry.name] = list(map(self._levelled, entry.sides))
                self._report_first_cut(entry, map(self._beyond_equation, entry.sides))
        meant = {row for sides in self.meant.values() for row in sides}
        return flat.is_exact and meant.issuperset(facets) and self._surely_hold(meant - set(facets))

    def _standing(self, rows: Sequence[IntVector]) -> tuple[Standing, Iterable[int]]:
        """With the places of the rows that were not examined."""
        return standing(self.truth, rows), ()

    def _beyond_equation(self, side: IntVector) -> IntVector | None:
        return self.truth.cut_off(side)

    def _surely_hold(self, rows: set[IntVector]) -> bool:
        return all(map(self.truth.satisfies, rows))

    def _without_facet_at_infinity(self) -> list[Entry]:
        """cddlib and lrs list 0 <= 1 for an unbounded set, and for a single point."""
        truth, entries = self.truth, self.entries
        row, is_usual = (1,) + (0,) * truth.dim, truth.directions or len(truth.form.equations) == truth.dim
        first = next((e for e in entries if e.of == "facet" and e.vector == row and is_usual), None)
        return [entry for entry in entries if entry is not first]

    def _sort_rows(
        self, rows: Sequence[Entry], found: Standing, is_in_exact_flat: bool
    ) -> dict[tuple[Of, int], list[IntVector]]:
        facets, project = self.truth.form.facets, orthogonal_projection(self.truth.form.equations)
        # Two facets of a sliver meet. In place of two opposite rows, they would close a set that is open.
        opposites = {negated(entry.vector) for entry in rows} if self.lost else set()
        meant = {}
        for i, entry in enumerate(rows):
            row, place = entry.vector, found.facet_of.get(i, found.twin_of.get(i))
            facet = None if place is None else facets[place]
            if facet is not None and i in found.replaceable and is_in_exact_flat and row not in opposites:
                meant[entry.name] = [facet]
            else:
                meant[entry.name] = [self._levelled(row)]
            if facet is not None and row != facet:
                self.log.note_error(row_error(project(row), facet))
            if i in found.cuts_off:
                self._report_first_cut(entry, [found.cuts_off[i]])
            elif i not in found.facet_of:
                self.spare.append((entry, "not-extreme" if facet is None else "duplicate", facet))
        return meant

    def _levelled(self, row: IntVector) -> IntVector:
        """Sets are compared along the exact lines, so a row that is nearly level along them is made so."""
        if any(breaks(row, line, self.truth.digits(line)) for line in self.truth.lines):
            return row
        return self.truth.allowance.project(row)

    def _report_first_cut(self, entry: Entry, cut_off: Iterable[IntVector | None]) -> None:
        """`cut_off` has, for each side of the entry, an exact generator that breaks it, if any."""
        for sign, generator in zip((1, -1), cut_off):
            if generator is not None:
                if self.leeway is None and self.log.wants_witness("outside"):
                    witness = separation(tuple([sign * x for x in entry.where]), generator)
                    self.log.add(
                        Finding("outside", entry.of, size_of(witness), witness, entry.place, entry.where)
                    )
                return

    # Step 2

    def _compare_sets(self) -> None:
        """Replaced rows can show that the claim is right. That it is wrong is shown of the rows as listed."""
        found = self._compared(self.claimed)
        self._report_set(found, is_as_listed=self.leeway is not None or self.log.verdict_only)
        if found.is_wrong and not self.log.is_wrong:
            self._report_set(self._compared(self.witnesses.as_listed), is_as_listed=True)

    def _compared(self, claimed: Polyhedron, verdict_only: bool = False) -> FindingLog:
        form, found = integer_form(claimed), FindingLog(verdict_only or self.log.verdict_only)
        entries = [Entry("vertex" if g[0] else "ray", i, g, ()) for i, g in enumerate(form.generators)]
        entries += [Entry("line", i, line, ()) for i, line in enumerate(form.lines)]
        GeneratorComparison(self.truth, entries, found, self.leeway, sets_only=True).run()
        return found

    def _report_set(self, found: FindingLog, is_as_listed: bool) -> None:
        """A generator that is outside shows a missing row. One that is lost shows a row that is too tight."""
        log, was_cut, seen = self.log, self.log.counts["outside"] > 0, set()
        log.unexamined += found.unexamined
        if not found.is_wrong:
            log.note_error(found.max_error)
        for finding in sorted(found.worst_first(), key=lambda finding: finding.kind != "outside"):
            witness = finding.witness
            if not isinstance(witness, Separation):
                if not found.is_wrong:
                    log.add(finding)
            elif finding.kind == "outside" and (witness.a, witness.b) not in seen:
                seen.add((witness.a, witness.b))
                if is_as_listed:
                    log.add(self.witnesses.missing_row(witness))
                elif log.can_afford("witness") and (past := self.witnesses.past_row(witness)):
                    log.add(self.witnesses.missing_row(past))
            # A row that is too tight may be reported already. One that is too loose is not to lose a ray too.
            elif (
                finding.kind == "missing"
                and not was_cut
                and not (witness.is_direction and seen and log.is_wrong)
            ):
                if is_as_listed:
                    log.add(finding)
                elif log.can_afford("witness") and (lost := self.witnesses.lost_generator(finding, witness)):
                    log.add(lost)

    # Step 3

    def _excuse_needed_rows(self) -> None:
        """A sliver that is listed as flat needs rows at its ends, though they are none of its facets."""
        suspects = [s for s in self.spare if s[0].name in self.meant and self.meant[s[0].name] != [s[2]]]
        if not suspects or self._is_right_without([entry for entry, *_ in suspects]):
            return
        dropped: list[Entry] = []
        for suspect in suspects:
            if self._is_right_without([*dropped, suspect[0]]):
                dropped.append(suspect[0])
            else:
                self.spare.remove(suspect)

    def _is_right_without(self, dropped: Sequence[Entry]) -> bool:
        return not self._compared(self._set_without(dropped), verdict_only=True).is_wrong

    def _report_spare_and_merged(self) -> None:
        log = self.log
        for entry, kind, twin in self.spare:
            if (twin is not None or log.can_afford("rows")) and log.wants_witness(kind):
                witness = self.witnesses.from_exact_rows(entry.where, twin)
                log.add(Finding(kind, entry.of, size_of(witness), witness, entry.place, entry.where))
        for facet in () if log.is_wrong else self.lost:
            if log.wants_witness("merged"):
                witness = self.witnesses.from_listed_rows(plain_row(facet))
                log.add(Finding("merged", "facet", size_of(witness), witness, None, plain_row(facet)))
