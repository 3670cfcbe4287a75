"""Sums and images, held as the steps that made them. The lowest point of a sum is a sum of lowest points."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import cache, reduce
from math import prod
from typing import NamedTuple

from exactdd.arithmetic import IntVector, Rational, dot, homogeneous, primitive
from exactdd.caching import cached_property
from exactdd.monitor import pulse
from exactdd.polyhedron import rowwise
from exactdd.polyhedron.affine import AffineMap, point_sum
from exactdd.polyhedron.deferred import Deferred
from exactdd.polyhedron.images import image
from exactdd.polyhedron.integer_form import form_of_generators, most_results
from exactdd.polyhedron.lifted import Lifted, listings_of
from exactdd.polyhedron.questions import Questions
from exactdd.polyhedron.system import FREE, Bounds, LinearSystem, SparseRow, shifted

_COST_OF_A_VERTEX = 10  # of a sum, in the unit of `conversion_size`
_FEW_VERTICES = 100
_FEW_NUMBERS = 2_000

Rows = Sequence[Sequence[int]]


class Term(NamedTuple):
    """The set `weight * mapping(part)`, with a linear map or none."""

    weight: Rational
    part: Questions
    mapping: AffineMap | None = None


class Combination(Lifted):
    """The sum of the terms, moved by the shift. A part may be a combination in turn, to any depth."""

    def __init__(self, terms: dict[Hashable, Term], shift: Sequence[Rational]) -> None:
        super().__init__(len(shift) + 1, Deferred(self._list, self._needs))
        self.terms, self.shift = terms, shift
        self.is_sum = len(terms) > 1 or next(iter(terms.values())).part.is_sum

    @classmethod
    def of(cls, summands: Sequence[Term], shift: Sequence[Rational]) -> "Combination":
        """Multiples of one set become one term, since `a W + b W = (a + b) W` where a and b agree in sign."""
        terms: dict[Hashable, Term] = {}
        for weight, part, mapping in summands:
            part = _simplified(part)
            if isinstance(part, Combination) and mapping is None:
                shift = [x + weight * y for x, y in zip(shift, part.shift)]
                if weight == 1 and not terms:
                    terms = part.terms.copy()
                    continue
                own = [term._replace(weight=weight * term.weight) for term in part.terms.values()]
            else:
                own = [Term(weight, part, mapping)]
            for term in own:
                key = _likeness(term)
                terms[key] = term._replace(weight=term.weight + terms[key].weight) if key in terms else term
        return cls(terms, shift)

    @property
    def are_generators(self) -> bool:
        return self.is_sum or self.listed.are_generators

    @property
    def is_small(self) -> bool:
        """Inequalities under a map that loses nothing are listed by substitution, however many vertices."""
        if self.is_sum or not self.is_lifted or not self._leaves[0].has_rows:
            return super().is_small
        (term,), _ = self.flattened
        is_cheap = term.part.substitutes and (term.mapping is None or term.mapping.is_one_to_one)
        return is_cheap or super().is_small

    @property
    def has_a_cloud(self) -> bool:
        return any(not leaf.is_lifted and leaf.form.is_array for leaf in self._leaves)

    @cached_property
    def is_empty(self) -> bool:
        return any(leaf.is_empty for leaf in self._leaves)

    @cached_property
    def direction(self) -> IntVector | None:
        return super().direction if any(leaf.direction for leaf in self._leaves) else None

    @cached_property
    def generators(self) -> list[IntVector]:
        is_walked = self.is_lifted and self.is_sum and not self.is_empty and self.direction is None
        return self._sum[0] if is_walked else self.listed.generators

    def lowest(self, row: Sequence[int]) -> IntVector:
        if not self.is_lifted and not self.is_sum:
            return self.listed.lowest(row)
        found = self._assembled([row], lambda leaf, rows: leaf.lowest(rows[0]))
        assert found is not None
        return found

    def only_lowest(self, rows: Rows) -> IntVector | None:
        return self._assembled(rows, lambda leaf, own: leaf.only_lowest(own))

    @cached_property
    def system(self) -> LinearSystem:
        """Each combination has its own coordinates, which equations tie to those of its parts."""
        rows: list[SparseRow] = []
        row_bounds: list[Bounds] = []
        bounds: list[Bounds] = []
        links: dict[int, tuple[Combination, list[list[tuple[int, Rational]]]]] = {}
        for place, (parent, (weight, part, mapping)) in enumerate(self._tree):
            pulse()
            start, dim = len(bounds), part.width - 1
            if isinstance(part, Combination):
                links[place] = part, [[(start + j, -1)] for j in range(dim)]
                bounds += [FREE] * dim
            else:
                rows += [shifted(row, start) for row in part.system.rows]
                row_bounds += part.system.row_bounds
                bounds += part.system.bounds
            matrix = mapping and mapping.matrix
            for i, link in enumerate(links[parent][1] if place else ()):
                link += [
                    (start + j, weight * x) for j, x in (enumerate(matrix[i]) if matrix else [(i, 1)]) if x
                ]
        for part, own in links.values():
            rows += map(tuple, own)
            row_bounds += [(-x, -x) for x in part.shift]
        return LinearSystem(rows, row_bounds, bounds)

    @cached_property
    def flattened(self) -> tuple[list[Term], Sequence[Rational]]:
        """Terms whose parts are no unlisted combinations, and the shift."""
        terms, shift, pending = [], [Fraction(0)] * (self.width - 1), [Term(1, self)]
        while pending:
            weight, part, outer = term = pending.pop()
            if not isinstance(part, Combination) or not part.is_lifted:
                terms.append(term._replace(part=part if part.is_lifted else part.listed))
                continue
            if any(part.shift):
                own = [dot(row, part.shift) for row in outer.matrix] if outer else part.shift
                shift = [x + weight * y for x, y in zip(shift, own)]
            for factor, inner, mapping in part.terms.values():
                composed = outer.after(mapping) if outer and mapping else outer or mapping
                pending.append(Term(weight * factor, inner, composed))
        return terms, shift

    @cached_property
    def _tree(self) -> list[tuple[int, Term]]:
        """Each term at any depth, with the place of the combination that it is in, which comes earlier."""
        tree = [(-1, Term(1, self))]
        for place, (_, term) in enumerate(tree):  # the list grows on the way
            if isinstance(term.part, Combination):
                pulse()
                tree += [(place, inner) for inner in term.part.terms.values()]
        return tree

    @cached_property
    def _leaves(self) -> list[Questions]:
        return [term.part for _, term in self._tree if not isinstance(term.part, Combination)]

    def _assembled(self, rows: Rows, pick: Callable[[Questions, Rows], IntVector | None]) -> IntVector | None:
        """The sum of what is picked from each leaf, by the rows as they act there. A direction wins."""
        acting: list[Rows] = [[(0, *row[1:]) for row in rows]]
        for parent, (weight, _, mapping) in self._tree[1:]:
            own = acting[parent] if weight > 0 else [[-x for x in row] for row in acting[parent]]
            acting.append(list(map(mapping.pull, own)) if mapping else own)
        parts: list[list[IntVector]] = [[] for _ in acting]
        while True:
            parent, (weight, part, mapping) = self._tree[len(parts) - 1]
            own_rows, summands = acting.pop(), parts.pop()
            found = _total(summands, part.shift) if isinstance(part, Combination) else pick(part, own_rows)
            if found is None or not parts:
                return found and primitive(found)
            if weight != 1:
                found = (found[0] * weight.denominator, *[x * weight.numerator for x in found[1:]])
            parts[parent].append(mapping.push(found) if mapping else found)

    @cached_property
    def _size_of_listing(self) -> int:
        sizes = [max(1, leaf.most_generators) for leaf in self._leaves]
        vertices = 1 + min(prod(sorted(sizes)[-100:]), sum(sizes) ** min(self.width - 2, 100))
        return max(sum(sizes), _COST_OF_A_VERTEX * vertices, most_results(vertices, self.width - 1))

    def _needs(self) -> list[Deferred[Questions]]:
        """The shadow of a lifted set in fewer dimensions is found without listing that set."""
        terms = self.flattened[0] if any(leaf.is_lifted for leaf in self._leaves) else []
        return listings_of(part for _, part, mapping in terms if not (mapping and mapping.loses_dimensions))

    def _list(self) -> Questions:
        if not self.is_sum:
            (term,), shift = self.flattened
            return _listed(term, shift)
        generators, lines = ([], []) if self.is_empty else self._sum
        return Questions(form_of_generators(generators, lines, self.width))

    @cached_property
    def _sum(self) -> tuple[list[IntVector], list[IntVector]]:
        """The vertices of the sum of the parts' polytopes, with all their rays, and all their lines."""
        from exactdd.polyhedron.skeleton import Skeleton, vertices_of_sum

        rays: list[IntVector] = []
        lines: list[IntVector] = []
        (terms, shift), skeleton_of = self.flattened, cache(Skeleton.of)
        polytopes = [Skeleton.of_edges([homogeneous(shift)], [])] if any(shift) else []
        for term in terms:
            (weight, part, mapping), origin = term, [0] * len(shift)
            if mapping and part.converts and mapping.is_one_to_one and part.direction is None:
                # The edges are found once, and while their numbers are short.
                polytopes.append(skeleton_of(part.listed).mapped(mapping.moved(weight, origin)))
                continue
            if mapping and part.box and part.box.is_bounded:
                push = mapping.moved(weight, origin).push
                polytopes += [
                    Skeleton.of_segment(push(start), push(end)) for start, end in part.box.segments()
                ]
                continue
            asked = _listed(term, origin)
            if asked.direction:
                rays += [g for g in asked.generators if not g[0]]
                lines += asked.lines
                asked = Questions(form_of_generators([g for g in asked.generators if g[0]], [], self.width))
            polytopes.append(skeleton_of(asked))
        return [*vertices_of_sum(polytopes), *dict.fromkeys(rays)], list(dict.fromkeys(lines))


def _listed(term: Term, shift: Sequence[Rational]) -> Questions:
    weight, part, mapping = term
    if mapping is None:
        return rowwise.moved(part.listed, weight, shift)
    return image(
        part if part.is_lifted and mapping.loses_dimensions else part.listed, mapping.moved(weight, shift)
    )


def _total(generators: Sequence[IntVector], shift: Sequence[Rational]) -> IntVector:
    points = [*generators, homogeneous(shift)] if any(shift) else generators
    return next((g for g in generators if not g[0]), None) or reduce(point_sum, points)


def _simplified(asked: Questions) -> Questions:
    """A set that has turned out to have few vertices lets go of the steps that made it."""
    if isinstance(asked, Combination) and "_sum" in vars(asked):
        known = asked._sum[0]
        return asked.listed if len(known) <= _FEW_VERTICES else asked
    return asked if asked.is_lifted else asked.listed


def _likeness(term: Term) -> Hashable:
    """Equal only for terms that differ by a positive factor. Small sets are known by their rows."""
    weight, part, mapping = term
    if isinstance(part, Lifted) or len(part.form.given.one_sided) * part.width > _FEW_NUMBERS:
        return weight > 0, part, mapping and mapping.rows
    rows = part.are_generators, tuple(part.form.terms), len(part.form.given.two_sided), part.width
    return weight > 0, rows, mapping and mapping.rows
