"""Which rows each entry lies on. What is claimed must hold, and what holds exactly must be claimed."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, approximate, dot, row_text
from exactdd.caching import cached_property
from exactdd.checking.claims.adjacency.beside import BesideList, Fault
from exactdd.checking.geometry.scans import Points, Rows
from exactdd.checking.geometry.vectors import plain, plain_row
from exactdd.checking.rule.constants import LAST_DIGIT
from exactdd.checking.values import Error, Nearby, Proof
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm, transposed


class Incidence(BesideList):
    """Equations follow the inequalities, and cddlib's row at infinity follows those. Both are optional."""

    name = "incidence"

    def attach(self, listing: Listing) -> None:
        super().attach(listing)
        if len(self.claimed) != self.count:
            raise InputError(f"has {len(self.claimed)} lists, but there are {self.count} vertices and rays")
        self.has_own_rows = listing.A is not None

    def examine(self) -> Iterator[Fault | Error]:
        if not self.has_own_rows and (self.setting.sources or integer_form(self.set).given.are_generators):
            raise InputError("incidence: the problem has no rows to count, so give facets too")
        count = len(self.rows.rows) - 1
        if any(x > count for places in self.claimed for x in places):
            self.require_places_below(count, "rows", "incidence: ")
        for place, places in enumerate(self.claimed[: self.vertex_count]):
            if count in places:
                raise InputError(
                    f"incidence: list {place + 1} holds the place {count}, but there are {count} rows; "
                    "places count from 0. If it is cddlib's row at infinity, the entry belongs in rays"
                )
        yield from self._untrue()
        for generator, number in self._omitted:
            yield self._fault(self.layout.stand_ins[generator][0], number, None)
        yield from self._inexact()

    def moved(self, tol: Fraction) -> Nearby | None:
        """A row that merely touches the set leaves it by a rounding."""
        if self.has_own_rows or not self._omitted:
            return None
        form, share = integer_form(self.set), min(tol, LAST_DIGIT)
        rows, count, units = list(form.constraints), len(form.one_sided), self.layout.allowance.units
        for generator, number in self._omitted:
            (b, a), x = form.constraints[number], plain(generator)
            if generator[0]:
                b += share * sum([abs(Fraction(value)) * max(abs(x[j]), units[j]) for j, value in a])
            else:
                a = tuple(
                    [(j, value - share * abs(Fraction(value)) * ((x[j] > 0) - (x[j] < 0))) for j, value in a]
                )
            rows[number] = b, a
        given = GivenRows.sparse(rows[:count], rows[count:], self.layout.dim)
        return self.moved_to_fit([Polyhedron(IntegerForm(given))])

    def holds_of_the_list(self) -> bool:
        return next(self._untrue(), None) is None

    @cached_property
    def rows(self) -> Rows:
        if self.has_own_rows:
            rows = [entry.vector for entry in self.lists.rows]
        else:
            rows = [*integer_form(self.set).one_sided, *integer_form(self.set).two_sided]
        return self.layout.scanned([*rows, (1,) + (0,) * self.layout.dim])

    @property
    def _shares(self) -> int:
        return 1 + self.has_own_rows

    @cached_property
    def _pairs(self) -> list[tuple[int, int]]:
        return [(i, number) for i, numbers in enumerate(self.claimed) for number in numbers]

    @cached_property
    def _sets(self) -> list[frozenset[int]]:
        return list(map(frozenset, self.claimed))

    def _untrue(self) -> Iterator[Fault]:
        places, numbers = np.array(self._pairs, dtype=np.intp).reshape(-1, 2).T
        for k in np.flatnonzero(~self.layout.lie_on(places, self.rows, numbers, self._shares)).tolist():
            i, number = self._pairs[k]
            yield self._fault(i, number, self.layout.distance(i, self.rows.rows[number], self._shares))

    def _inexact(self) -> Iterator[Error]:
        """One pair shows that the lists are not exact. How far entries are off is the list's own error."""
        pairs = (
            (i, self.rows.rows[k]) for i, k in self._pairs if dot(self.rows.rows[k], self.layout.entries[i])
        )
        if (found := next(pairs, None)) and (error := self.layout.distance(*found, self._shares)).strain <= 1:
            yield error

    @cached_property
    def _omitted(self) -> list[tuple[IntVector, int]]:
        """The exact generators and the rows through them that no entry which stands for them names."""
        stand_ins, omitted = self.layout.stand_ins, []
        named = {g: frozenset[int]().union(*[self._sets[i] for i in stand_ins[g]]) for g in stand_ins}
        if not self.has_own_rows:
            for number, row in enumerate(integer_form(self.set).one_sided):
                omitted += [(g, number) for g in self._on(row) if g in named and number not in named[g]]
            return omitted
        inequalities = self.layout.scanned(self.rows.rows[: len(self.listing.A or ())])
        for row in self.layout.exact.facets:
            on = [g for g in self._on(row) if g in named]
            if on and not any(
                k < len(inequalities.rows) for k in frozenset.intersection(*[named[g] for g in on])
            ):
                # Any listed row that holds the whole facet may stand for it.
                holders = self.layout.rows_through(inequalities, [stand_ins[g][0] for g in on], 2).tolist()
                omitted += [(g, holders[0]) for g in on if holders and named[g].isdisjoint(holders)]
        return list(dict.fromkeys(omitted))

    def _on(self, row: IntVector) -> Sequence[IntVector]:
        """The exact generators on a row that holds on the set. A row of zeros says nothing."""
        if not any(row[1:]):
            return ()
        if row in self._on_facets:
            return self._on_facets[row]
        near = [self._points.points[i] for i in self._points.near(row)]
        return [g for g in (*near, *self.layout.allowance.sizes.directions) if not dot(row, g)]

    @cached_property
    def _on_facets(self) -> dict[IntVector, list[IntVector]]:
        exact = self.layout.exact
        members = transposed(exact.incidence, len(exact.cone_facets))
        return {row: [exact.generators[i] for i in on] for row, on in zip(exact.cone_facets, members)}

    @cached_property
    def _points(self) -> Points:
        return Points(self.layout.allowance.sizes.points, self.layout.dim, self.layout.shift)

    def _fault(self, place: int, number: int, error: Error | None) -> Fault:
        entry = self.layout.entries[place]
        *a, b = plain_row(self.rows.rows[number])
        row = (
            f"{'listed facet' if self.has_own_rows else 'row'} {number + 1}, {row_text(a, '<=', b, most=12)}"
        )
        verb = "lie on" if entry[0] else "run along"
        if error is None:
            statement = f"{self.entry(place)} is not said to {verb} {row}, but it does"
            reason = f"List {place + 1} of the incidence lacks the place {number}."
        else:
            statement = (
                f"{self.entry(place)} is said to {verb} {row}, but is off it by {approximate(error.size)}"
            )
            reason = f"List {place + 1} of the incidence should not hold the place {number}."
        where = {"point" if entry[0] else "ray": plain(entry)}
        proof = Proof(error is not None, error is None, statement, reason, a=tuple(a), b=b, **where)  # type: ignore[arg-type]
        return Fault(proof, place, error)
