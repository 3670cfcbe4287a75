"""Writing a result as the image files of bensolve: floats with 14 digits, one entry to a line."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactdd.arithmetic import Rational, Vector, dot, to_float
from exactdd.errors import InputError
from exactdd.vop import Solution


def dump(result: Solution) -> dict[str, str]:
    """The content of each file, by the ending of its name. An approximation is written as its outer set."""
    problem, image = result.problem, result.outer
    if problem is None or result.status != "solved":
        raise InputError(f"bensolve's files hold a solved linear problem, but the status is {result.status}")
    sign, c = (1 if problem.sense == "min" else -1), _duality_parameter(result)
    norms = [max(map(abs, ray)) for ray in image.rays]
    primal: list[Sequence[Rational]] = [(1, *v) for v in image.vertices]
    primal += [(Fraction(0), *_over(r, n)) for r, n in zip(image.rays, norms)]
    # A facet a·y <= b is w·y >= z (or <=, for max) with c·w = 1.
    scales = [dot(facet.a, c) for facet in image.facets]
    dual: list[Sequence[Rational]] = [
        (1, *_over(f.a[:-1], s * c[-1]), f.b / s) for f, s in zip(image.facets, scales)
    ]
    dual.append((*[0] * len(c), -sign))

    at_infinity, vertex_count = len(image.facets), len(image.vertices)
    facets_of = [sorted(on) + [at_infinity] * (i >= vertex_count) for i, on in enumerate(image.incidence)]
    members: list[list[int]] = [[] for _ in dual]
    for i, facets in enumerate(facets_of):
        for facet in facets:
            members[facet].append(i)
    neighbours: list[list[int]] = [[] for _ in primal]
    for i, j in image.edges:
        neighbours[i].append(j)
        neighbours[j].append(i)
    files = {
        "_img_p.sol": _floats(primal),
        "_img_d.sol": _floats(dual),
        "_adj_p.sol": _indices(neighbours),
        "_inc_p.sol": _indices(members),
        "_inc_d.sol": _indices(facets_of),
        "_c.sol": _floats([x] for x in c),
    }
    if result.is_exact:
        nothing = (0,) * len(problem.bounds)
        rays = [nothing if x is None else _over(x, n) for x, n in zip(result.ray_solutions, norms)]
        files["_pre_img_p.sol"] = _floats([*result.solutions, *rays])
    return files


def _duality_parameter(result: Solution) -> Vector:
    """A vector inside the problem's cone whose last entry is 1 or -1."""
    assert result.problem is not None
    c = result.k
    if not c[-1]:
        ray = next(ray for ray in result.problem.ordering.rays if ray[-1])
        c = tuple(x + y for x, y in zip(c, _over(ray, max(map(abs, ray)))))
    return _over(c, abs(c[-1]) * (1 if result.problem.sense == "min" else -1))


def _over(vector: Sequence[Rational], divisor: Rational) -> Vector:
    return tuple(Fraction(x, divisor) for x in vector)


def _floats(rows: Iterable[Sequence[Rational]]) -> str:
    floats = [list(map(to_float, row)) for row in rows]
    if not all(math.isfinite(x) for row in floats for x in row):
        raise InputError("a number is beyond the range of the floats in bensolve's files; use JSON")
    return "".join(" ".join(f"{x:.14g}" for x in row) + "\n" for row in floats)


def _indices(rows: Iterable[Sequence[int]]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)
