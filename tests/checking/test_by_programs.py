"""`check` by linear programs: the first promises, and sets that need it."""

import itertools
import json
import os
import random
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd.checking import Separation
from exactdd.checking.findings.report import check_json
from exactdd.polyhedron import costs, integer_form
from exactdd.polyhedron.polyhedron import questions
from exactdd.testing import checked
from tests.checking.inputs import FAMILIES, drawn, hull, in_other_units, nudged, rounded_answer, rows
from tests.checking.slips import by_programs, spoiled
from tests.checking.witnesses import assert_witnesses_are_true, dot

IS_THOROUGH = bool(os.environ.get("EXACTDD_THOROUGH"))
CASES = int(os.environ.get("EXACTDD_CASES", 30 if IS_THOROUGH else 1))
every_family = pytest.mark.parametrize(
    ("side", "family"), list(itertools.product(["vertices", "facets"], FAMILIES))
)


def problems(side, family):
    """Given by the side that is to be listed."""
    for number, problem in enumerate(drawn("facets" if side == "vertices" else "vertices", family, CASES)):
        rng = random.Random(f"{side} {family} {number}")
        if hasattr(problem.given, "A") != (side == "facets"):
            continue
        problem = in_other_units(problem, rng) if rng.random() < 0.5 else problem
        yield problem, rng, number


def exact_answer(problem, side):
    if side == "vertices":
        return {"vertices": problem.vertices, "rays": problem.rays, "lines": problem.lines}
    return {"facets": problem.facets, "equations": problem.equations}


def forced(problem, **claim):
    result = by_programs(problem, **claim)
    assert result.method == "programs"
    assert (result.nearby is not None) == (result.verdict == "ill-posed")
    assert (result.backward_error is None) == result.ok
    assert_witnesses_are_true(result)
    return result


@every_family
def test_the_four_promises(side, family):
    for problem, rng, number in problems(side, family):
        result = forced(problem, **rounded_answer(problem, side))
        assert result.ok, (number, str(result))
        result = forced(problem, **rounded_answer(nudged(problem, rng), side))
        assert result.verdict != "wrong", (number, str(result))
        for other in spoiled(problem, rng):
            assert not forced(problem, **exact_answer(other, side)).ok, number


def padded(part, before, after):
    return [[*[0] * before, *row, *[0] * after] for row in part]


def axes(count):
    return [[sign * (i == j) for i in range(count)] for j in range(count) for sign in (1, -1)]


def times_cube(A, b, A_eq, b_eq, dim):
    cube = padded(axes(30), dim, 0)
    return (padded(A, 0, 30) + cube, [*b, *[1] * len(cube)]), (padded(A_eq, 0, 30), list(b_eq))


def assert_rows_witnesses_are_true(result):
    """By linear programs, as neither set can be converted."""
    claimed = result.claim.polyhedron()
    for finding in [f for f in result.findings if isinstance(f.witness, Separation)][:2]:
        w = finding.witness
        holder, other = (result.exact, claimed) if finding.kind == "missing" else (claimed, result.exact)
        assert w.excess == dot(w.a, w.point) - (0 if w.is_direction else w.b) > 0
        assert holder.is_empty or holder.maximize(w.a).value <= w.b
        given, lead = other.given, int(not w.is_direction)
        assert all(dot(a, w.point) <= b * lead for a, b in zip(given.A, given.b))
        assert all(dot(a, w.point) == b * lead for a, b in zip(given.A_eq, given.b_eq))


def out_of_reach(problem, **claim):
    result = xd.check(problem, **claim)
    assert result.method == "programs" and not integer_form(problem).is_converted
    return result


@pytest.mark.parametrize("family", FAMILIES if IS_THOROUGH else ["thin"])
def test_the_four_promises_times_a_cube(family, monkeypatch):
    monkeypatch.setattr(costs, "_BEARABLE_NUMBERS", 0)  # spares the trial, which would fail
    for small, rng, number in problems("facets", family):
        dim, given = small.ambient_dim, small.given
        one, two = times_cube(given.A, given.b, given.A_eq, given.b_eq, dim)
        problem = rows(*one, *two, ambient_dim=dim + 30)

        def judged(other, is_rounded, problem=problem, dim=dim):
            parts = [[row.a for row in other.facets], [row.b for row in other.facets]]
            parts += [[row.a for row in other.equations], [row.b for row in other.equations]]
            f = other.floats
            facets, equations = times_cube(*((f.A, f.b, f.A_eq, f.b_eq) if is_rounded else parts), dim)
            result = out_of_reach(problem, facets=facets, equations=equations)
            assert_rows_witnesses_are_true(result)
            return result

        assert judged(small, True).ok, number
        assert judged(nudged(small, rng), True).verdict != "wrong", number
        # The cube has the extent 2, which must not be too far from the others either.
        extents = [max(column) - min(column) for column in zip(*small.vertices)]
        if all(not extent or extent * 10**12 >= 2 for extent in extents):
            for other in itertools.islice(spoiled(small, rng), 1):
                assert not judged(other, False).ok, number


def test_a_sliver_does_not_get_longer_within_the_digits_of_its_rows():
    thin = Fraction(1, 10**10)
    A = [[-1, -1], [1 + thin, -1], [-1 + thin, 1]]
    sliver = rows(A, [0, 2 * thin, 0])
    for check in (xd.check, forced):
        result = check(sliver, facets=(A, [0, thin * 41 / 20, 0]))  # the tip moves from 1 to 1.025
        assert (result.verdict, result.backward_error) == ("wrong", Fraction(1, 10**5))


def test_an_excused_direction_hides_no_fault_nearby():
    strip = rows([[-1, 0], [0, -1], [0, 1]], [0, 0, 1])
    assert forced(strip, facets=([[-1, 0], [0, -1], [-1e-17, 1]], [0, 0, 1])).ok
    for level, kind in ((1.001, "missing"), (0.999, "outside")):
        for tilt in (1e-17, -1e-17):
            result = forced(strip, facets=([[-1, 0], [0, -1], [tilt, 1]], [0, 0, level]))
            assert result.verdict == "wrong" and result.findings[0].kind == kind


# The first row and the last are opposite but for rounding, so they meet near 1e16.
SLAB = np.array([[-2, 2, 3], [-2, -1, -3], [3, 3, 1]]) * 0.1
SLAB = np.vstack([SLAB, -3 * SLAB[0]]), np.array([0.1, 0.1, 0.2, 1])
# All ends of the bounding box are far, and the only near vertices are those at the waist.
SPINDLE = [[0, 1, -1], [0, -1, 1], *[[u, -u, w * 2.0**-44] for u in (1, -1) for w in (1, -1)]]
SPINDLE = np.array(SPINDLE), np.ones(6)


@pytest.mark.parametrize(("A", "b"), [SLAB, SPINDLE])
def test_far_vertices_hide_no_fault_nearby(A, b):
    assert forced(rows(A, b), facets=(A / 3, b / 3)).ok
    for place, change in itertools.product((0, 1), (0.03, -0.03, 1000)):
        moved = b + change * (np.arange(len(b)) == place)
        assert forced(rows(A, b), facets=(A, moved)).verdict == "wrong", (place, change)


def test_a_sample_with_one_point_at_an_end_is_no_huddle():
    A, b = np.vstack([np.eye(24), -np.eye(24)]), np.array([1e6, 1e-6, *[1] * 22, *[0] * 24])
    for low in (0, 1e9):
        b[0], b[24] = low + 1e6, -low
        longer = (A, [b[0] + 1e4, *b[1:]])
        result = out_of_reach(rows(A, b), facets=longer)
        assert result.verdict == "wrong" and result.backward_error == Fraction(1, 100)
        assert out_of_reach(rows(A, b), facets=longer, tol=0.1).verdict == "close"


def test_float_rows_in_twelve_dimensions():
    A = np.random.default_rng(0).normal(size=(60, 12))
    A, b = np.vstack([A, A[0] + A[1]]), np.append(np.ones(60), 3)
    problem = rows(A, b)
    assert out_of_reach(problem, facets=(A[:-1] / 3, b[:-1] / 3)).verdict == "close"
    spare = out_of_reach(problem, facets=(A, b))
    assert (spare.verdict, spare.findings[0].index, spare.backward_error) == ("redundant", 60, 0)
    lost = out_of_reach(problem, facets=(A[1:-1], b[1:-1]))
    assert (lost.verdict, lost.findings[0].witness.row) == ("wrong", 0) and lost.backward_error >= 1e-2
    assert_rows_witnesses_are_true(lost)
    assert_is_shown_with_no_conversion(lost, "Exact: 60 facets")


def test_points_in_fourteen_dimensions():
    points = np.random.default_rng(0).normal(size=(50, 14))
    problem = hull([*points, points.mean(axis=0)])
    assert out_of_reach(problem, vertices=points.round(12)).verdict == "close"
    spare = out_of_reach(problem, vertices=[*points, (points[0] + points[1]) / 2])
    assert (spare.verdict, spare.findings[0].index) == ("redundant", 50) and spare.backward_error < 1e-14
    lost = out_of_reach(problem, vertices=points[1:])
    w = lost.findings[0].witness
    assert lost.verdict == "wrong" and w.point == tuple(points[0])
    assert max(dot(w.a, point) for point in points[1:]) <= w.b < dot(w.a, w.point)
    assert_is_shown_with_no_conversion(lost, "Exact: 50 vertices")


def assert_is_shown_with_no_conversion(result, counts):
    for text in (str(result), result._repr_html_(), result.to_html()):
        assert counts in text and "linear programs" in " ".join(text.split())
    assert json.loads(json.dumps(check_json(result)))["method"] == "programs"
    assert not integer_form(result.exact).is_converted


def test_a_lost_equation_is_not_blamed_on_the_facets():
    A, b = axes(20), [1] * 40
    result = out_of_reach(rows(A, b, [[1] * 20], [0]), facets=(A, b))
    assert result.verdict == "wrong" and {finding.of for finding in result.findings} == {"equation"}
    assert_rows_witnesses_are_true(result)


def test_the_reduce_task_on_a_large_cube():
    @checked(task="reduce", shrink=False, folder=None)
    def first_forty(A, b):
        return A[:40], b[:40]

    A, b = np.array([*axes(20), [1] * 20], dtype=float), np.ones(40)
    first_forty(A, np.append(b, 20))
    with pytest.raises(AssertionError, match="wrong: the facet"):
        first_forty(A, np.append(b, 19))
    assert str(first_forty.counts) == "2 called, 2 judged, 1 failed, 0 skipped"


def test_a_limit_stops_the_programs():
    A, b = axes(20), [1] * 40
    problem = rows(A, b)
    with pytest.raises(xd.LimitError), xd.limits(time_limit=1e-3):
        xd.check(problem, facets=(A, [1.001] * 40))
    assert xd.check(problem, facets=(A, b)).verdict == "exact"


def test_a_set_that_converts_easily_is_converted():
    """Most of these rows are redundant, which no bound on the number of vertices can know."""
    A = [*axes(8), *np.random.default_rng(0).integers(-1, 2, size=(60, 8)).tolist()]
    b = [1] * 16 + [9] * 60
    problem = rows(A, b)
    assert not questions(problem).converts_cheaply
    result = xd.check(problem, facets=(A[:16], b[:16]))
    assert (result.verdict, result.method) == ("exact", "conversion") and "programs" not in str(result)
