"""Operations that go row by row, or point by point, on sets that are listed.

A loop such as `P = P & P.preimage(A)` doubles its rows at each step, and most of them are repeats. So the
copy that is worked on drops those, and the rows that `given` promises are built only if they are asked for.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import gcd

from exactdd.arithmetic import IntVector, Rational, dot, homogeneous
from exactdd.engine import IntegerCone
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.affine import AffineMap
from exactdd.polyhedron.deferred import Deferred
from exactdd.polyhedron.descriptions import GivenRows, Rows
from exactdd.polyhedron.integer_form import IntegerForm, form_of_generators, form_of_rows, inequality_row
from exactdd.polyhedron.questions import Questions, Statement
from exactdd.polyhedron.sparse_rows import IntegerTerms, SparseRows, constraints_of, dense
from exactdd.polyhedron.system import Constraint, opposite, shifted

# So many entries are never worth sifting. More are sifted whenever they have grown by this factor.
_FEW_ENTRIES, _GROWTH_OF_ROWS, _GROWTH_OF_POINTS = 64, 1.25, 1.9


def cut(asked: Questions, row: tuple[Rational, ...]) -> Questions:
    """A cone that is known takes one step. It passes over a repeat by itself."""
    form, halfspace = asked.form, Questions(IntegerForm(GivenRows(False, (row,), (), asked.width - 1)))
    if asked.are_generators and not form.is_empty:
        cone = _cone_with_row_at_infinity_first(form)
    elif not asked.are_generators and form.is_converted:
        cone = form.cone.copy()
    else:
        return intersection(asked, halfspace)
    cone.cut(inequality_row(row))
    operands = _by_inequalities(asked), halfspace
    return _made_of(operands, _joined, IntegerForm(_joined(*[x.form.given for x in operands]), cone))


def intersection(left: Questions, right: Questions) -> Questions:
    operands = _by_inequalities(left), _by_inequalities(right)
    whole = _made_of(operands, _joined)
    if _count(whole.form.given) <= max(_FEW_ENTRIES, _GROWTH_OF_ROWS * whole.count_when_sifted):
        return whole
    if (fewer := _without_repeats(whole.form)) is not None:
        whole = Questions(IntegerForm(fewer), statement_of(whole))
    whole.count_when_sifted = _count(whole.form.given)
    return whole


def product(left: Questions, right: Questions) -> Questions:
    def beside(one: GivenRows, other: GivenRows) -> GivenRows:
        rows, equations = (
            [*constraints_of(first), *((b, shifted(a, one.ambient_dim)) for b, a in constraints_of(second))]
            for first, second in ((one.one_sided, other.one_sided), (one.two_sided, other.two_sided))
        )
        return GivenRows.sparse(rows, equations, one.ambient_dim + other.ambient_dim)

    return _made_of([_by_inequalities(left), _by_inequalities(right)], beside)


def hull(left: Questions, right: Questions) -> Questions:
    """A set that has grown by hulls since it was last sifted brings only its vertices and rays."""
    one_sided: list[IntVector] = []
    two_sided: list[IntVector] = []
    counts = [0]
    for asked in (asked for asked in (left, right) if not asked.is_empty):
        (generators, lines), count = asked.some_generators(), asked.count_when_sifted
        if not count or not asked.are_generators:
            count = len(generators) + len(lines)
        elif len(generators) + len(lines) > max(_FEW_ENTRIES, _GROWTH_OF_POINTS * count):
            generators, lines = asked.generators, asked.lines
            count = len(generators) + len(lines)
        one_sided += generators
        two_sided += lines
        counts.append(count)
    result = Questions(form_of_generators(one_sided, two_sided, left.width))
    result.count_when_sifted = max(counts)
    return result


def pontryagin_difference(left: Questions, right: Questions) -> Questions:
    """Each row is tightened by the most that the other set adds to it."""
    if right.is_empty:
        return Questions(form_of_rows([], [], left.width))
    left = _by_inequalities(left)

    def reach(a: Sequence[Rational], sign: int) -> Fraction:
        t, *x = right.lowest(homogeneous([-sign * entry for entry in a], 0))
        if not t:
            raise _NoRoom
        return Fraction(dot(a, x), t)

    def tightened(given: GivenRows) -> GivenRows:
        rows, count = (
            [*constraints_of(given.one_sided), *constraints_of(given.two_sided)],
            len(given.one_sided),
        )
        for place, (b, terms) in enumerate(rows):
            progress("rows", place, len(rows))
            most = reach(a := dense(terms, given.ambient_dim), 1)
            if place >= count and most != reach(a, -1):  # an equation must be constant on the other set
                raise _NoRoom
            rows[place] = b - most, terms
        return _held_like(given, rows[:count], rows[count:])

    try:
        return _made_of([left], tightened)
    except _NoRoom:
        return Questions(form_of_rows([(-1,) + (0,) * (left.width - 1)], [], left.width))


class _NoRoom(Exception):
    pass


def moved(asked: Questions, factor: Rational, shift: Sequence[Rational]) -> Questions:
    """The points `factor * x + shift`, for a factor other than 0. Of a cloud, only outer ones move now."""
    form, move = asked.form, partial(_moved_rows, factor=factor, shift=shift)
    if factor == 1 and not any(shift):
        return asked
    if form.is_array:
        outer = replace(form.given, one_sided=[form.given.one_sided[i] for i in form.candidate_places])
        asked = Questions(IntegerForm(outer), statement_of(asked))
    return _made_of([asked], move)


def preimage(asked: Questions, mapping: AffineMap) -> Questions:
    def pulled(form: IntegerForm) -> GivenRows:
        rows, equations = (list(map(mapping.pull, part)) for part in (form.one_sided, form.two_sided))
        return form_of_rows(rows, equations, len(mapping.rows[0])).given

    asked = _by_inequalities(asked)
    return _made_of([asked], lambda given: pulled(IntegerForm(given)), IntegerForm(pulled(asked.form)))


def _made_of(
    operands: Sequence[Questions], operation: Callable[..., GivenRows], form: IntegerForm | None = None
) -> Questions:
    """The operation on the working copies now, unless `form` is that already, and on the statements later."""
    statement = None
    if any(asked.statement for asked in operands):
        parts = list(map(statement_of, operands))
        rows = Deferred(lambda: operation(*[x.rows.value for x in parts]), lambda: [x.rows for x in parts])
        statement = Statement(rows, sum(x.one_sided for x in parts), sum(x.two_sided for x in parts))
    result = Questions(form or IntegerForm(operation(*[asked.form.given for asked in operands])), statement)
    result.count_when_sifted = max(asked.count_when_sifted for asked in operands)
    return result


def statement_of(asked: Questions) -> Statement:
    given = asked.form.given
    return asked.statement or Statement(Deferred(lambda: given), len(given.one_sided), len(given.two_sided))


def _count(given: GivenRows) -> int:
    return len(given.one_sided) + len(given.two_sided)


def _by_inequalities(asked: Questions) -> Questions:
    return Questions(form_of_rows(*asked.some_rows(), asked.width)) if asked.are_generators else asked


def _joined(one: GivenRows, other: GivenRows) -> GivenRows:
    pairs = (one.one_sided, other.one_sided), (one.two_sided, other.two_sided)
    if one.is_sparse or other.is_sparse:
        rows, equations = ([*constraints_of(first), *constraints_of(second)] for first, second in pairs)
        return GivenRows.sparse(rows, equations, one.ambient_dim)
    one_sided, two_sided = ((*first, *second) for first, second in pairs)
    return GivenRows(False, one_sided, two_sided, one.ambient_dim)


def _held_like(given: GivenRows, rows: Sequence[Constraint], equations: Sequence[Constraint]) -> GivenRows:
    result = GivenRows.sparse(rows, equations, given.ambient_dim)
    if given.is_sparse:
        return result
    return replace(result, one_sided=tuple(result.one_sided), two_sided=tuple(result.two_sided))


def _without_repeats(form: IntegerForm) -> GivenRows | None:
    """The tightest row of each normal, and each equation once. None if that leaves them all."""
    given, count = form.given, len(form.given.one_sided)
    tightest: dict[IntegerTerms, tuple[Fraction, int]] = {}
    equations: dict[IntegerTerms, int] = {}
    for place, terms in enumerate(form.terms):
        pulse()
        level, normal = (terms[0][1], terms[1:]) if terms and not terms[0][0] else (0, terms)
        if place >= count:
            if terms:
                equations.setdefault(max(terms, opposite(terms)), place - count)
        elif normal or level < 0:
            factor = gcd(*[x for _, x in normal]) or 1
            normal, entry = tuple([(j, x // factor) for j, x in normal]), (Fraction(level, factor), place)
            tightest[normal] = min(entry, tightest.get(normal, entry))
    if len(tightest) + len(equations) == _count(given):
        return None
    rows = _at(given.one_sided, sorted(place for _, place in tightest.values()))
    return replace(given, one_sided=rows, two_sided=_at(given.two_sided, list(equations.values())))


def _at(rows: Rows, places: Sequence[int]) -> Rows:
    if isinstance(rows, SparseRows):
        return SparseRows([rows.constraints[i] for i in places], rows.ambient_dim)
    return tuple([rows[i] for i in places])


def _moved_rows(given: GivenRows, factor: Rational, shift: Sequence[Rational]) -> GivenRows:
    def generator(row: Sequence[Rational]) -> tuple[Rational, ...]:
        pulse()
        return (row[0], *[factor * x + row[0] * v for x, v in zip(row[1:], shift)])

    def constraint(row: Constraint) -> Constraint:
        pulse()
        a = row[1] if factor > 0 else opposite(row[1])
        return max(factor, -factor) * row[0] + sum([x * shift[j] for j, x in a]), a

    parts = given.one_sided, given.two_sided
    if given.are_generators:
        one_sided, two_sided = (tuple(map(generator, rows)) for rows in parts)
        return replace(given, one_sided=one_sided, two_sided=two_sided)
    return _held_like(given, *(list(map(constraint, constraints_of(rows))) for rows in parts))


def _cone_with_row_at_infinity_first(form: IntegerForm) -> IntegerCone:
    """The cone that the facets and equations would convert to, built from what is known."""
    rows = [(1,) + (0,) * (form.width - 1), *form.facets]
    number = {row: i for i, row in enumerate(rows)}
    numbers = [number[row] for row in form.cone_facets]
    tight = [[numbers[place] for place in places] for places in form.incidence]
    return IntegerCone.known(rows, form.equations, form.generators, form.lines, tight)
