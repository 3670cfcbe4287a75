"""New sets from old ones. Each is held in the way that needs no conversion, wherever there is one."""

from collections.abc import Sequence

from exactdd.arithmetic import Rational, primitive
from exactdd.polyhedron import rowwise
from exactdd.polyhedron.affine import AffineMap, point_sum
from exactdd.polyhedron.combination import Combination, Term
from exactdd.polyhedron.descriptions import MAX_DIMENSION, MAX_SPARSE_DIMENSION, GivenRows, common_width
from exactdd.polyhedron.images import image
from exactdd.polyhedron.integer_form import IntegerForm, form_of_generators
from exactdd.polyhedron.lifted import Lifted
from exactdd.polyhedron.questions import Questions
from exactdd.polyhedron.system import FREE, LinearSystem, nonzeros, scaling

_FEW_SUMS = 256  # of a point from each of two sets: so many are simply listed

Matrix = Sequence[Sequence[Rational]]


def minkowski_sum(left: Questions, right: Questions) -> Questions:
    if left.is_sum and right.is_sum and left.is_small and right.is_small:
        left, right = left.listed, right.listed  # or else `X = X + A @ X` would double its steps each time
    if left.is_lifted or right.is_lifted or not _have_few_sums(left, right):
        return Combination.of([Term(1, left), Term(1, right)], [0] * (left.width - 1))
    if left.is_empty or right.is_empty:
        return Questions(form_of_generators([], [], left.width))
    (one, lines), (other, other_lines) = left.some_generators(), right.some_generators()
    sums = [primitive(point_sum(g, h)) for g in one if g[0] for h in other if h[0]]
    rays = [g for g in (*one, *other) if not g[0]]
    result = Questions(form_of_generators(sums + rays, [*lines, *other_lines], left.width))
    result.count_when_sifted = max(len(one), len(other))
    return result


def _have_few_sums(left: Questions, right: Questions) -> bool:
    """Only once in a chain, so that the sums that are no vertices do not pile up."""
    for asked in (left, right):
        if asked.count_when_sifted or asked.form.is_array or asked.most_generators > _FEW_SUMS:
            return False
    return len(left.some_generators()[0]) * len(right.some_generators()[0]) <= _FEW_SUMS


def affine_image(asked: Questions, matrix: Matrix, offset: Sequence[Rational]) -> Questions:
    if asked.is_lifted or not asked.are_generators or asked.form.is_array or _is_long_sum(asked):
        return Combination.of([Term(1, asked, AffineMap.of(matrix))], offset)
    return image(asked.listed, AffineMap.of(matrix, offset))


def moved(asked: Questions, factor: Rational, shift: Sequence[Rational]) -> Questions:
    """The points `factor * x + shift`, for a factor that is not 0."""
    if asked.is_lifted or asked.form.is_array or _is_long_sum(asked):
        return Combination.of([Term(factor, asked)], shift)
    return rowwise.moved(asked.listed, factor, shift)


def _is_long_sum(asked: Questions) -> bool:
    """Its steps answer more quickly than its vertices do, even when those are listed."""
    return asked.is_sum and asked.most_generators > _FEW_SUMS


def cut(asked: Questions, row: tuple[Rational, ...]) -> Questions:
    if not _stays_lifted(asked):
        return rowwise.cut(asked.listed, row)
    return intersection(asked, Questions(IntegerForm(GivenRows(False, (row,), (), asked.width - 1))))


def intersection(left: Questions, right: Questions) -> Questions:
    def listed() -> Questions:
        return rowwise.intersection(left.listed, right.listed)

    if not _stays_lifted(left) and not _stays_lifted(right):
        return listed()
    dim = left.width - 1
    return Lifted.of_system(left.system.mapped_into(right.system, scaling(dim)), dim, listed, [left, right])


def preimage(asked: Questions, matrix: Matrix, offset: Sequence[Rational]) -> Questions:
    def listed() -> Questions:
        return rowwise.preimage(asked.listed, AffineMap.of(matrix, offset))

    if not _stays_lifted(asked):
        return listed()
    space = LinearSystem([], [], [FREE] * len(matrix[0]))
    system = space.mapped_into(asked.system, list(zip(offset, map(nonzeros, matrix))))
    return Lifted.of_system(system, space.width, listed, [asked])


def product(left: Questions, right: Questions) -> Questions:
    """By inequalities if both sets have them, and otherwise as a sum of the two, each in its own axes."""
    sizes = left.width - 1, right.width - 1
    has_rows = left.has_rows, right.has_rows
    by_rows = all(has_rows) or (any(has_rows) and (right if has_rows[0] else left).converts)
    dim = common_width([("the product", sum(sizes))], MAX_SPARSE_DIMENSION if by_rows else MAX_DIMENSION)
    if by_rows:
        return rowwise.product(left.listed, right.listed)
    first, second = (
        affine_image(asked, [[int(i == start + j) for j in range(size)] for i in range(dim)], [0] * dim)
        for asked, start, size in zip((left, right), (0, sizes[0]), sizes)
    )
    return minkowski_sum(first, second)


def _stays_lifted(asked: Questions) -> bool:
    return asked.is_lifted and not asked.is_small
