"""New polyhedra from old ones, in the description that needs no conversion wherever there is one."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from operator import index
from typing import Any

from exactdd.arithmetic import (
    IntVector,
    Rational,
    Reading,
    dot,
    homogeneous,
    primitive,
    rational_matrix,
    rational_vector,
)
from exactdd.engine import IntegerCone
from exactdd.errors import InputError
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.descriptions import GivenRows, common_width
from exactdd.polyhedron.halfspace import flattened
from exactdd.polyhedron.images import AffineMap
from exactdd.polyhedron.integer_form import IntegerForm, form_of_generators, form_of_rows, inequality_row
from exactdd.polyhedron.questions import Questions


def cut(form: IntegerForm, row: tuple[Rational, ...]) -> IntegerForm:
    old = _inequalities(form)
    given = replace(old, one_sided=(*old.one_sided, row))
    if form.given.are_generators and not form.is_empty:
        cone = _cone_with_row_at_infinity_first(form)
    elif not form.given.are_generators and form.is_converted:
        cone = form.cone.copy()
    else:
        return IntegerForm(given)
    cone.cut(inequality_row(row))
    return IntegerForm(given, cone)


def intersection(left: IntegerForm, right: IntegerForm) -> IntegerForm:
    one, other = _inequalities(left), _inequalities(right)
    rows, equations = (*one.one_sided, *other.one_sided), (*one.two_sided, *other.two_sided)
    return IntegerForm(GivenRows(False, rows, equations, one.ambient_dim))


def minkowski_sum(left: Questions, right: Questions) -> IntegerForm:
    if left.is_empty or right.is_empty:
        return form_of_generators([], [], left.width)
    (one, lines), (other, other_lines) = left.some_generators(), right.some_generators()
    sums: list[IntVector] = []
    for s, *point in (g for g in one if g[0]):
        pulse()
        sums += [primitive([s * t, *[x * t + y * s for x, y in zip(point, rest)]]) for t, *rest in other if t]
    rays = [g for g in (*one, *other) if not g[0]]
    return form_of_generators(sums + rays, [*lines, *other_lines], left.width)


def hull(left: Questions, right: Questions) -> IntegerForm:
    sides = [asked.some_generators() for asked in (left, right) if not asked.is_empty]
    one_sided, two_sided = ([g for side in sides for g in side[part]] for part in (0, 1))
    return form_of_generators(one_sided, two_sided, left.width)


def pontryagin_difference(left: IntegerForm, right: Questions) -> IntegerForm:
    """Each row is tightened by the most that the other set adds to it."""
    if right.is_empty:
        return form_of_rows([], [], left.width)
    given = _inequalities(left)
    listed = [*given.one_sided, *given.two_sided]
    tightened = []
    for done, (b, *a) in enumerate(listed):
        progress("rows", done, len(listed))
        reaches = []
        for sign in (-1,) if done < len(given.one_sided) else (-1, 1):
            t, *x = right.lowest(homogeneous([sign * entry for entry in a], 0))
            reaches.append(Fraction(dot(a, x), t) if t else None)
        # An equation survives only if it is constant on the other set.
        if reaches[0] is None or reaches[0] != reaches[-1]:
            return form_of_rows([(-1,) + (0,) * (left.width - 1)], [], left.width)
        tightened.append((b - reaches[0], *a))
    count = len(given.one_sided)
    return IntegerForm(replace(given, one_sided=tuple(tightened[:count]), two_sided=tuple(tightened[count:])))


def moved(form: IntegerForm, factor: Rational, shift: Sequence[Rational]) -> IntegerForm:
    """The points `factor * x + shift`, for a factor that is not 0, row for row."""

    def move(row: Sequence[Rational]) -> tuple[Rational, ...]:
        pulse()
        first, *rest = row
        if form.given.are_generators:
            return (first, *[factor * x + first * v for x, v in zip(rest, shift)])
        a = rest if factor > 0 else [-x for x in rest]
        return (max(factor, -factor) * first + dot(a, shift), *a)

    one_sided, two_sided = (tuple(map(move, rows)) for rows in (form.given.one_sided, form.given.two_sided))
    return IntegerForm(replace(form.given, one_sided=one_sided, two_sided=two_sided))


def preimage(asked: Questions, mapping: AffineMap) -> IntegerForm:
    rows, equations = (list(map(mapping.pull, part)) for part in asked.some_rows())
    return form_of_rows(rows, equations, len(mapping.rows[0]))


def read_map(
    matrix: Any, offset: Any, numbers: Reading | None, *, height: int | None = None, width: int | None = None
) -> AffineMap:
    """A map whose matrix must have this height or this width."""
    rows = rational_matrix(matrix, numbers, "matrix")
    if width is not None and (not rows or len(rows[0]) != width):
        raise InputError(f"matrix: needs at least one row, and {width} columns")
    if height is not None and len(rows) != height:
        raise InputError(f"matrix: has {len(rows)} rows, but the space has {height} coordinates")
    common_width([("matrix", len(rows) if height is None else len(rows[0]))])
    shift = (0,) * len(rows) if offset is None else rational_vector(flattened(offset), numbers, "offset")
    if len(shift) != len(rows):
        raise InputError(f"offset: has {len(shift)} entries, but the matrix has {len(rows)} rows")
    return AffineMap(rows, shift)


def selection_matrix(coordinates: Sequence[int], ambient_dim: int) -> list[list[int]]:
    try:
        chosen = [-1 if isinstance(x, bool) else index(x) for x in coordinates]  # a mask is no list of places
    except TypeError:
        chosen = []
    if not chosen or not all(0 <= coordinate < ambient_dim for coordinate in chosen):
        raise InputError(f"coordinates: expected a list of whole numbers from 0 to {ambient_dim - 1}")
    return [[int(column == coordinate) for column in range(ambient_dim)] for coordinate in chosen]


def _inequalities(form: IntegerForm) -> GivenRows:
    return (
        form_of_rows(form.facets, form.equations, form.width).given
        if form.given.are_generators
        else form.given
    )


def _cone_with_row_at_infinity_first(form: IntegerForm) -> IntegerCone:
    """The cone that `_inequalities(form)` would convert to, built from what is known."""
    rows = [(1,) + (0,) * (form.width - 1), *form.facets]
    number = {row: i for i, row in enumerate(rows)}
    numbers = [number[row] for row in form.cone_facets]
    tight = [[numbers[place] for place in places] for places in form.incidence]
    return IntegerCone.known(rows, form.equations, form.generators, form.lines, tight)
