"""The image of a polyhedron under an affine map, at a cost that follows the size of the result."""

from exactdd.arithmetic import IntVector, primitive
from exactdd.engine import IntegerCone
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.affine import AffineMap
from exactdd.polyhedron.descriptions import MAX_DIMENSION
from exactdd.polyhedron.integer_form import IntegerForm, form_of_generators, form_of_rows
from exactdd.polyhedron.questions import Questions
from exactdd.polyhedron.redundancy import redundant_rows

# From this dimension on, an image may have far more vertices than facets.
_LEAST_DIMENSION_FOR_ELIMINATION = 6


def image(asked: Questions, mapping: AffineMap) -> Questions:
    width = len(mapping.rows)
    if asked.is_empty:
        return Questions(form_of_generators([], [], width))
    if asked.is_lifted:
        return Questions(_by_inner_hull(asked, mapping))
    if asked.maps_generators:
        form, matrix = asked.form, [row[1:] for row in mapping.rows[1:]]
        parts = (form.candidates_under(matrix), []) if form.is_array else asked.some_generators()
        one_sided, two_sided = (list(map(mapping.push, part)) for part in parts)
        result = Questions(form_of_generators(one_sided, two_sided, width))
        result.count_when_sifted = asked.count_when_sifted if asked.are_generators else 0
        return result
    loses_nothing = width >= asked.width - len(asked.form.given.two_sided)
    may_eliminate = (
        loses_nothing or width > _LEAST_DIMENSION_FOR_ELIMINATION
    ) and asked.width <= MAX_DIMENSION
    eliminated = _by_elimination(asked.form, mapping) if may_eliminate else None
    return Questions(eliminated or _by_inner_hull(asked, mapping))


def _by_inner_hull(asked: Questions, mapping: AffineMap) -> IntegerForm:
    """Grow a hull of image points until one program has confirmed each of its equations and facets."""
    hull = IntegerCone(len(mapping.rows))  # its rows are the points, its rays their facets
    confirmed: set[IntVector] = set()
    hull.cut(mapping.push(asked.lowest((0,) * asked.width)))
    # A true equation vanishes on every new point, so cuts leave it as it is.
    while (equation := next((line for line in hull.lines if line not in confirmed), None)) is not None:
        progress("dimensions", hull.width - len(hull.lines) + len(confirmed), hull.width)
        row = mapping.pull(equation)
        if found := asked.beyond(row) or asked.beyond(tuple([-x for x in row])):
            hull.cut(mapping.push(found))
        else:
            confirmed.add(equation)
    pending, done = hull.names(), 0
    while pending:
        progress("facets", done, None, f"{len(hull.rows):,} points so far")
        if (name := pending.pop()) not in hull:
            continue
        if found := asked.beyond(mapping.pull(hull.ray(name))):
            pending += hull.cut(mapping.push(found), name)
        else:
            done += 1
    return form_of_generators(hull.rows, [], hull.width, hull)


def _by_elimination(form: IntegerForm, mapping: AffineMap) -> IntegerForm | None:
    """Substitution, and then Fourier and Motzkin's method. None if too many coordinates would have to go.

    The columns are those of the image y, and then those of x.
    """
    from exactdd.polyhedron.spans import echelon, substituted

    kept, width = len(mapping.rows), len(mapping.rows) + form.width - 1
    rows, equations = (
        [(r[0], *[0] * (kept - 1), *r[1:]) for r in part] for part in (form.one_sided, form.two_sided)
    )
    for i, row in enumerate(mapping.rows[1:], 1):
        equations.append((row[0], *[-mapping.scale * (i == j) for j in range(1, kept)], *row[1:]))
    basis = echelon(equations, range(width)[::-1])
    rows, on_image = substituted(rows, basis, width), [row[:kept] for j, row in basis.items() if j < kept]
    dim, columns = kept - 1 - len(on_image), [j for j in range(kept, width) if j not in basis]

    def growth(column: int) -> int:
        rising, falling = sum(row[column] > 0 for row in rows), sum(row[column] < 0 for row in rows)
        return rising * falling - rising - falling

    while columns:
        progress("coordinates", width - kept - len(columns), width - kept, f"{len(rows):,} rows")
        columns.remove(column := min(columns, key=growth))
        grows = growth(column) > 0
        if grows and (dim < _LEAST_DIMENSION_FOR_ELIMINATION or 2 * len(columns) >= dim):
            return None
        rows = _without_column(rows, column)
        if grows:
            used = [j for j in (*range(kept), *columns) if j not in basis]
            lesser = form_of_rows([tuple([row[j] for j in used]) for row in rows], [], len(used))
            dropped = set(redundant_rows(Questions(lesser)))
            rows = [row for place, row in enumerate(rows) if place not in dropped]
    return form_of_rows([row[:kept] for row in rows], on_image, kept)


def _without_column(rows: list[IntVector], column: int) -> list[IntVector]:
    result, falling = [row for row in rows if not row[column]], [row for row in rows if row[column] < 0]
    for up in (row for row in rows if row[column] > 0):
        pulse()
        result += [
            primitive([up[column] * x - down[column] * y for x, y in zip(down, up)]) for down in falling
        ]
    return list(dict.fromkeys(result))
