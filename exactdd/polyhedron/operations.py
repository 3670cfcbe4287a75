"""New polyhedra from old ones, and the rows that a description can do without."""

from collections.abc import Sequence
from fractions import Fraction
from operator import index
from typing import Any

from exactdd.arithmetic import IntVector, Rational, Reading, dot, rational_matrix, rational_vector
from exactdd.engine import IntegerCone, orthogonal_projection
from exactdd.errors import InputError
from exactdd.monitor import pulse
from exactdd.polyhedron.descriptions import GivenRows, read_generators
from exactdd.polyhedron.integer_form import IntegerForm, inequality_row

Points = list[tuple[Rational, ...]]


def cut(form: IntegerForm, row: tuple[Rational, ...]) -> IntegerForm:
    old = _inequalities(form)
    given = GivenRows(False, (*old.one_sided, row), old.two_sided, old.ambient_dim)
    if form.given.are_generators and not form.is_empty:
        cone = _cone_with_row_at_infinity_first(form)
    elif not form.given.are_generators and form.is_converted:
        cone = form.cone.copy()
    else:
        return IntegerForm(given)
    cone.cut(inequality_row(row))
    return IntegerForm(given, cone)


def intersection(left: IntegerForm, right: IntegerForm) -> GivenRows:
    one, other = _inequalities(left), _inequalities(right)
    return GivenRows(False, one.one_sided + other.one_sided, one.two_sided + other.two_sided, one.ambient_dim)


def minkowski_sum(left: IntegerForm, right: IntegerForm) -> GivenRows:
    (points, rays, lines), (other_points, other_rays, other_lines) = _generators(left), _generators(right)
    sums: Points = []
    for point in points:
        pulse()
        sums.extend(tuple([x + y for x, y in zip(point, other)]) for other in other_points)
    return read_generators(sums, rays + other_rays, lines + other_lines, left.width - 1, None)


def affine_image(form: IntegerForm, matrix: Any, offset: Any, numbers: Reading | None) -> GivenRows:
    rows = rational_matrix(matrix, numbers, "matrix")
    if not rows or len(rows[0]) != form.width - 1:
        raise InputError(f"matrix: needs at least one row, and {form.width - 1} columns")
    shift = (0,) * len(rows) if offset is None else rational_vector(offset, numbers, "offset")
    if len(shift) != len(rows):
        raise InputError(f"offset: has {len(shift)} entries, but the matrix has {len(rows)} rows")
    points, rays, lines = ([[dot(row, x) for row in rows] for x in part] for part in _generators(form))
    moved = [[x + y for x, y in zip(point, shift)] for point in points]
    return read_generators(moved, rays, lines, len(rows), None)


def selection_matrix(coordinates: Sequence[int], ambient_dim: int) -> list[list[int]]:
    try:
        chosen = [-1 if isinstance(x, bool) else index(x) for x in coordinates]  # a mask is no list of places
    except TypeError:
        chosen = []
    if not chosen or not all(0 <= coordinate < ambient_dim for coordinate in chosen):
        raise InputError(f"coordinates: expected a list of whole numbers from 0 to {ambient_dim - 1}")
    return [[int(column == coordinate) for column in range(ambient_dim)] for coordinate in chosen]


def redundant_rows(form: IntegerForm) -> tuple[int, ...]:
    """Drop as many one-sided rows as can go together. Of rows that say the same, the first stays."""
    places = range(len(form.one_sided))
    if form.is_empty:
        return tuple(places) if form.given.are_generators else _droppable(form, list(places), None)
    kept = _first_row_of_each_facet(form)
    # Rows tight everywhere state equations, or lines, together: whether one can go depends on the rest.
    rays = form.cone.rays()
    flat = [i for i in places if i not in kept and not any(dot(form.one_sided[i], ray) for ray in rays)]
    others = {*places} - kept - {*flat}
    return tuple(sorted([*others, *_droppable(form, flat, len(form.cone.lines) + form.cone.rank)]))


def _first_row_of_each_facet(form: IntegerForm) -> set[int]:
    are_generators = form.given.are_generators
    project = orthogonal_projection(form.lines if are_generators else form.equations)
    wanted = set(form.generators if are_generators else form.facets)
    first: dict[IntVector, int] = {}
    for place, row in enumerate(map(project, form.one_sided)):
        if row in wanted:
            first.setdefault(row, place)
    return set(first.values())


def _droppable(form: IntegerForm, places: list[int], dimension: int | None) -> tuple[int, ...]:
    """Drop rows, last first, while the rest still force a space of this dimension (None: the empty set)."""

    def suffice(rows: list[int]) -> bool:
        at_infinity = [(1,) + (0,) * (form.width - 1)] if dimension is None else []
        cone = IntegerCone.of([*at_infinity, *(form.one_sided[i] for i in rows)], form.two_sided, form.width)
        if dimension is None:
            return not any(ray[0] for ray in cone.rays())
        return cone.rank == 0 and len(cone.lines) == dimension

    kept, end, stride = places, len(places), max(1, len(places) // 2)
    while end > 0:
        start = max(0, end - stride)
        if suffice(fewer := kept[:start] + kept[end:]):
            kept, end, stride = fewer, start, stride * 2
        elif end - start == 1:
            end = start
        else:
            stride = (end - start) // 2
    return tuple(sorted({*places} - {*kept}))


def _inequalities(form: IntegerForm) -> GivenRows:
    if not form.given.are_generators:
        return form.given
    # Negating the normal is its own inverse.
    one_sided, two_sided = (tuple(map(inequality_row, rows)) for rows in (form.facets, form.equations))
    return GivenRows(False, one_sided, two_sided, form.width - 1)


def _cone_with_row_at_infinity_first(form: IntegerForm) -> IntegerCone:
    """The cone that `_inequalities(form)` would convert to, built from what is known."""
    rows = [(1,) + (0,) * (form.width - 1), *form.facets]
    number = {row: i for i, row in enumerate(rows)}
    numbers = [number[row] for row in form.cone_facets]
    tight = [[numbers[place] for place in places] for places in form.incidence]
    return IntegerCone.known(rows, form.equations, form.generators, form.lines, tight)


def _generators(form: IntegerForm) -> tuple[Points, Points, Points]:
    """Points, rays and lines: the minimal ones unless that would take a conversion that can be spared."""
    spare = form.given.are_generators and not form.is_converted
    one_sided, two_sided = (form.one_sided, form.two_sided) if spare else (form.generators, form.lines)
    points: Points = [tuple([Fraction(x, row[0]) for x in row[1:]]) for row in one_sided if row[0]]
    return points, [row[1:] for row in one_sided if not row[0]], [row[1:] for row in two_sided]
