"""Do these sets fill the problem's set, with nothing outside it, and without overlapping?"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from exactdd.arithmetic import IntVector, Reading, Vector, approximate
from exactdd.caching import cached_property
from exactdd.checking.claims import reading
from exactdd.checking.claims.answer import Answer
from exactdd.checking.claims.pieces.tiling import Tiling
from exactdd.checking.findings import proofs
from exactdd.checking.findings.leftovers import ROUNDS_ONCE_WRONG, Explanation
from exactdd.checking.geometry.vectors import of_generators, of_rows, plain, plain_row
from exactdd.checking.rule.allowance import Allowance, Leeway, Share
from exactdd.checking.rule.constants import PRINTED_DIGITS
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sizes import Sizes
from exactdd.checking.rule.verdict import Standing, Value, printed_radius, significant_digits
from exactdd.checking.values import NO_ERROR, Error, Finding, Kind, Nearby, Proof, Verdict
from exactdd.engine.linear import negated
from exactdd.errors import InputError
from exactdd.polyhedron import Halfspace, Polyhedron, witnesses
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.questions import both_ways


class Fault(NamedTuple):
    kind: Kind
    place: int | None
    error: Error | None
    proof: Proof


class _Found:
    """The first fault gives the verdict, so the search goes on only for a report."""

    def __init__(self, faults: Iterator[Fault]) -> None:
        self.first, self._rest = next(faults, None), faults

    @cached_property
    def some(self) -> list[Fault]:
        return [] if self.first is None else [self.first, *islice(self._rest, ROUNDS_ONCE_WRONG)]


class Pieces(Answer):
    """A piece may be empty. Pieces overlap only where they share a part of the whole's own dimension."""

    name = "pieces"
    last_place = Fraction(0)  # of the pieces' numbers, where only that is to be excused

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        if isinstance(raw, str | Mapping) or not isinstance(raw, Iterable):
            raise InputError(f"expected a list of sets, not {type(raw).__name__}")
        self.claimed: list[Polyhedron] = []
        for number, piece in enumerate(raw, 1):
            try:
                self.claimed.append(reading.other_set(piece, dim, numbers))
            except InputError as error:
                raise InputError(str(error).replace("the second set", f"piece {number}")) from None

    @cached_property
    def standing(self) -> Standing:
        return "exact" if self._exactly.first is None else "close" if self._allowing.first is None else "off"

    @property
    def error(self) -> Error | None:
        """At the witnesses that were met first: a search does not measure every sliver."""
        if self.standing == "off":
            return self._faults[0].error
        return max(
            [fault.error or NO_ERROR for fault in self._exactly.some], key=Error.rank, default=NO_ERROR
        )

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        """The rows have their leeway already. What is left is a set that a rounding empties, or fills."""
        error = self._allowing.first and self._allowing.first.error
        if tol > self.setting.tol and error and error.strain * self.setting.tol <= tol:
            return Nearby("moved", self.set)
        if all(piece.is_empty for piece in self.claimed):
            if found := self.moved_to_fit(path(Fraction(1)) for path in self.around.tighter(tol, most=None)):
                return found
        elif self.set.is_empty:
            return self.moved_to_fit(path(Fraction(k)) for path in self.around.looser(tol) for k in (0, 1))
        return None

    def printed(self) -> Nearby | None:
        """A row through rounded corners errs by their last place, also where it passes near the origin."""
        given = [_form(piece).given for piece in self.claimed]
        numbers = [x for rows in given for row in (*rows.one_sided, *rows.two_sided) for x in row]
        if self.set.is_empty or significant_digits(numbers, PRINTED_DIGITS) < PRINTED_DIGITS:
            return None
        twin = self.about(self.setting)
        twin.last_place = 2 * printed_radius(numbers)(Fraction(1))
        return Nearby("printed", self.set) if twin.standing != "off" else None

    def fits(self, problem: Polyhedron, in_doubt: bool = False) -> bool:
        sizes = self._allowance(self.set, self.claimed, range(self.set.ambient_dim)).sizes
        is_the_same = problem is self.set and (sizes.doubtful_units == sizes.units).all()
        return not is_the_same and super().fits(problem, in_doubt)

    def numbers(self) -> Iterator[Value]:
        return iter(())

    def proof(self, verdict: Verdict) -> Proof:
        return self._faults[0].proof

    def explanation(self, verdict: Verdict) -> Explanation:
        if self.standing != "off":
            return super().explanation(verdict)
        findings = [
            Finding(kind, self.name, error and error.size, proof, place, proof.point)
            for kind, place, error, proof in self._faults
        ]
        counts = {f.kind: sum(other.kind == f.kind for other in findings) for f in findings}
        largest = max([fault.error or NO_ERROR for fault in self._faults], key=Error.rank)
        return Explanation(tuple(findings), counts, largest, self._faults[0].error)

    @cached_property
    def _exactly(self) -> _Found:
        return _Found(self._search(is_exact=True))

    @cached_property
    def _allowing(self) -> _Found:
        return _Found(self._search(is_exact=not self.setting.tol))

    @cached_property
    def _faults(self) -> list[Fault]:
        """The largest first. The search meets one gap in many parts, so only the widest is kept."""
        found = sorted(self._allowing.some, key=lambda fault: -(fault.error or NO_ERROR).size)
        gap = next((fault for fault in found if fault.kind == "missing"), None)
        return [fault for fault in found if fault.kind != "missing" or fault is gap]

    def _search(self, is_exact: bool) -> Iterator[Fault]:
        """A flat whole is judged in those coordinates that span it, since its pieces have no inside."""
        pieces = {k: piece for k, piece in enumerate(self.claimed) if _form(piece).generators}
        whole, kept = self.set, list(range(self.set.ambient_dim))
        if whole.is_empty or not pieces:
            yield from self._of_nothing(pieces)
            return
        while True:
            allowance = self._allowance(whole, pieces.values(), kept)
            tiling = Tiling(_form(whole), list(map(_form, pieces.values())), allowance, is_exact)
            leeways = list(map(tiling.leeway, both_ways(_form(whole).facets, _form(whole).equations)))
            yield from self._outside(pieces, leeways, kept, allowance)
            flat = next((x.row for x in leeways if _is_flat(whole, x)), None)
            if flat is None:
                break
            if len(kept) == 1:  # a point, which any piece fills
                if not self.set.dim and len(pieces) > 1:
                    i, j = islice(pieces, 2)
                    yield self._overlap(i, j, self.set.vertices[0], None)
                return
            widths = allowance.sizes.widths.tolist()
            across = max(range(len(kept)), key=lambda j: abs(flat[j + 1]) * Fraction(widths[j]))
            kept = kept[:across] + kept[across + 1 :]
            whole, pieces = _without(whole, across), {k: _without(Q, across) for k, Q in pieces.items()}
        places = list(pieces)
        for i, j, x, error in tiling.overlaps():
            point = _lifted(self.claimed[places[i]], kept, x)
            yield self._overlap(places[i], places[j], point, error if error.size else None)
        for x, error in tiling.gaps():
            yield self._gap(_lifted(self.set, kept, x), error)

    def _outside(
        self,
        pieces: Mapping[int, Polyhedron],
        leeways: Sequence[Leeway],
        kept: Sequence[int],
        allowance: Allowance,
    ) -> Iterator[Fault]:
        for place, piece in pieces.items():
            region = Region(piece)
            found = ((leeway, g) for leeway in leeways if (g := region.sticks_out(leeway)) is not None)
            if (first := next(found, None)) is None:
                continue
            leeway, x = first
            ray, start = x, next(g for g in region.generators if g[0])
            while not x[0] or not leeway.is_exceeded(x):  # along the ray, until a point shows it
                x, ray = tuple([s + r * start[0] for s, r in zip(start, ray)]), tuple([4 * r for r in ray])
            *a, b = plain_row(leeway.row)
            normal = dict(zip(kept, a))
            row = Halfspace(tuple([normal.get(j, Fraction(0)) for j in range(self.set.ambient_dim)]), b)
            error, point = allowance.leeway(leeway.row).error(x), _lifted(self.claimed[place], kept, x)
            proof = Proof(
                True, False, f"piece {place + 1} sticks out of the set by {approximate(error.size)}"
            )
            yield Fault("outside", place, error, proofs.with_broken_row(proof, row, point, "set", "piece"))

    def _of_nothing(self, pieces: Mapping[int, Polyhedron]) -> Iterator[Fault]:
        if (point := witnesses.some_point(self.set)) is not None:
            yield self._gap(point, None)
        for place, piece in pieces.items():
            proof = Proof(True, False, f"piece {place + 1} has a point", point=witnesses.some_point(piece))
            yield Fault("outside", place, None, proofs.with_emptiness(proof, self.set))

    def _gap(self, point: Vector, error: Error | None) -> Fault:
        reason = f"The point {proofs.shown(point)} lies in the set, and in no piece."
        reason += "" if error is None else f" The nearest is {approximate(error.size)} away, or more."
        return Fault("missing", None, error, Proof(True, False, "the pieces leave a gap", reason, point))

    def _overlap(self, i: int, j: int, point: Vector, error: Error | None) -> Fault:
        reason = f"The point {proofs.shown(point)} lies in both"
        reason += "." if error is None else f", {approximate(error.size)} deep."
        proof = Proof(True, False, f"pieces {i + 1} and {j + 1} overlap", reason, point)
        return Fault("incorrect", j, error, proof)

    def _allowance(self, whole: Polyhedron, pieces: Iterable[Polyhedron], kept: Sequence[int]) -> Allowance:
        """The pieces show sizes that the whole does not: it may be huge, or all of space."""
        forms, setting = map(_form, (whole, *pieces)), self.setting
        sample = dict.fromkeys(g for form in forms for g in both_ways(form.generators, form.lines))
        scale = setting.scale and tuple([setting.scale[j] for j in kept])
        sizes = Sizes(list(sample), whole.ambient_dim, scale)
        if not self.last_place:
            return Allowance(sizes, setting.tol, setting.in_doubt)
        # A coordinate that an equation took away lends its rounding to the others.
        corners = [plain(g) for g in _form(self.set).generators if g[0]]
        lent = max([abs(x) for corner in corners for j, x in enumerate(corner) if j not in kept], default=0)
        return _LastPlace(sizes, setting.tol, self.last_place, Fraction(lent))


class _LastPlace(Allowance):
    """Each row may be off by one share of the terms at the largest corners."""

    def __init__(self, sizes: Sizes, tol: Fraction, share: Fraction, least: Fraction) -> None:
        super().__init__(sizes, tol)
        self.share = share
        self.units = tuple([max(sizes.exact(x), least) for x in abs(sizes.floats).max(axis=0).tolist()])

    def leeway(self, row: IntVector, share: Share = "digits", is_listed: bool = False) -> Leeway:
        return Leeway(row, tuple([self.share * abs(x) for x in row[1:]]), self.units)


def _form(polyhedron: Polyhedron) -> IntegerForm:
    return questions(polyhedron).form


def _is_flat(whole: Polyhedron, leeway: Leeway) -> bool:
    """Whether all of the set lies on this row of its own."""
    other_side = leeway._replace(row=negated(leeway.row))
    return not any(map(other_side.is_exceeded, both_ways(_form(whole).generators, _form(whole).lines)))


def _without(polyhedron: Polyhedron, coordinate: int) -> Polyhedron:
    generators = both_ways(_form(polyhedron).generators, _form(polyhedron).lines)
    shadows = [g[: coordinate + 1] + g[coordinate + 2 :] for g in generators]
    return of_generators(shadows, polyhedron.ambient_dim - 1)


def _lifted(polyhedron: Polyhedron, kept: Sequence[int], x: IntVector) -> Vector:
    """A point of the set that has these values in the kept coordinates."""
    dim = polyhedron.ambient_dim
    if len(kept) == dim:
        return plain(x)
    equations = [(-value, *[x[0] * (k == j) for k in range(dim)]) for j, value in zip(kept, x[1:])]
    point = witnesses.some_point(polyhedron & of_rows([], equations, dim))
    assert point is not None
    return point
