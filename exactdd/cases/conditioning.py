"""Which inputs are well-conditioned. This only selects them, so floats may decide it.

No size, gap or angle may be within a factor `1 / MARGIN` of vanishing. Exact coincidences, such as five
planes through a point, are allowed. Near ones are not. A large set is not listed, so only its size, its
width and the answer are held to that.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic.arrays import Floats
from exactdd.cases.inputs import FloatSet, Inputs
from exactdd.polyhedron import Polyhedron

MARGIN = 1e-3


def are_clear(inputs: Inputs) -> bool:
    sizes = (abs(x) for table in inputs.tables for row in table for x in row if x)
    if inputs.is_large:
        return all(MARGIN**2 <= x <= MARGIN**-2 for x in sizes) and all(map(_is_roomy, inputs.sets))
    return all(MARGIN <= x <= 1 / MARGIN for x in sizes) and all(is_clear(s.exact, s) for s in inputs.sets)


def _is_roomy(one: FloatSet) -> bool:
    return "lines" not in one.traits and (one.is_hull or one.exact.is_empty or not moved(one, -1).is_empty)


def is_clear(polyhedron: Polyhedron, given: FloatSet | None = None) -> bool:
    """Of the set's own vertices and facets, with the `given` rows or points in place of one of the two."""
    floats = polyhedron.floats
    if not polyhedron.vertices:
        return True
    if polyhedron.lines or np.abs(floats.vertices).max() > 1 / MARGIN:
        return False
    points, A, b = floats.vertices, floats.A, floats.b
    if given is not None and given.is_hull:
        points = np.array(given.rows)
    elif given is not None and not given.is_nonnegative:
        A, b = np.array(given.rows)[:, :-1], np.array(given.rows)[:, -1]
    lengths = np.linalg.norm(A, axis=1)
    A, b = A[lengths > 0] / lengths[lengths > 0, None], b[lengths > 0] / lengths[lengths > 0]
    if not (_are_zero_or_clear(b - points @ A.T) and _are_zero_or_clear(units(floats.rays) @ A.T)):
        return False
    normals, corners = units(floats.A), polyhedron.incidence[: len(floats.vertices)]
    meeting = (np.vstack([normals[sorted(tight)], units(floats.A_eq)]) for tight in corners)
    return all(np.linalg.svd(rows, compute_uv=False)[-1] >= MARGIN for rows in meeting)


def moved(one: FloatSet, sign: int) -> Polyhedron:
    """With each row moved outward (1) or inward (-1) by the margin. Equations stay."""
    if one.is_hull and one.is_large:
        points = np.array(one.rows)
        steps = np.round((points - points.mean(axis=0)) * MARGIN * 2**20) / 2**20
        return Polyhedron.from_generators(points + sign * steps, one.extra)
    if one.is_hull:
        rows, equations = (
            [(*row.a, row.b) for row in part] for part in (one.exact.facets, one.exact.equations)
        )
    else:
        rows, equations = ([tuple(map(Fraction, row)) for row in part] for part in (one.rows, one.extra))
    step = Fraction(sign, round(1 / MARGIN))
    A, b = [row[:-1] for row in rows], [row[-1] + step * sum(map(abs, row[:-1])) for row in rows]
    A_eq, b_eq = [row[:-1] for row in equations], [row[-1] for row in equations]
    return Polyhedron.from_inequalities(A, b, A_eq, b_eq, ambient_dim=one.dim)


def clearly_meet(one: FloatSet, other: FloatSet) -> bool:
    if one.is_large or other.is_large:
        return not moved(one, -1).isdisjoint(moved(other, -1))
    return any(max(map(abs, x)) <= 1 / MARGIN for x in (moved(one, -1) & moved(other, -1)).vertices)


def clearly_miss(one: FloatSet, other: FloatSet) -> bool:
    return moved(one, 1).isdisjoint(moved(other, 1))


def is_clearly_bounded_or_not(one: FloatSet) -> bool:
    """If it has rays, some direction leads away from every facet."""
    if one.exact.is_bounded or (one.is_large and one.is_hull):
        return True
    if one.is_large:
        normals = _normals(one)
        return not _directions(one, normals, np.full(len(normals), -MARGIN), bounds=(-1, 1)).is_empty
    floats = one.exact.floats
    return not len(floats.rays) or bool((units(floats.A) @ units(floats.rays).mean(axis=0) <= -MARGIN).all())


def rises_clearly_or_not(one: FloatSet, forms: Floats) -> bool:
    """Whether each linear function clearly rises along some ray, or clearly falls along all."""
    if one.exact.is_bounded:
        return True
    if one.is_large and not one.is_hull:
        normals = _normals(one)
        inward = np.round(-normals.mean(axis=0) * 2**20) / 2**20
        rows, sides = np.vstack([normals, inward, -inward]), [*[0] * len(normals), 1, -1]
        section = _directions(one, rows, sides)
        return all(abs(float(section.maximize(form).value or 0)) >= MARGIN for form in units(forms))
    rays = np.array(one.extra) if one.is_large else one.exact.floats.rays
    return not len(rays) or bool((np.abs((units(rays) @ units(forms).T).max(axis=0)) >= MARGIN).all())


def _normals(one: FloatSet) -> Floats:
    """Of about unit length, by powers of two, which keep the numbers short."""
    A = np.array([row[:-1] for row in one.rows if any(row[:-1])]).reshape(-1, one.dim)
    return A / 2 ** np.round(np.log2(np.linalg.norm(A, axis=1, keepdims=True)))


def _directions(one: FloatSet, A: Floats, b: Any, bounds: Any = None) -> Polyhedron:
    """Those with `A x <= b` that the set's equations allow."""
    equations = [row[:-1] for row in one.extra]
    return Polyhedron.from_inequalities(A, b, equations, [0] * len(equations), bounds=bounds)


def units(rows: Floats) -> Floats:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def _are_zero_or_clear(gaps: Floats) -> bool:
    return bool(((np.abs(gaps) < 1e-12) | (np.abs(gaps) >= MARGIN)).all())
