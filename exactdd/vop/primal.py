"""Algorithm 1: cut the outer approximation until every vertex is within eps of the upper image."""

from collections import deque
from fractions import Fraction

from exactdd.arithmetic import approximate
from exactdd.engine import IntegerCone
from exactdd.errors import InputError
from exactdd.monitor import progress
from exactdd.vop.enumerators import Enumerator, of_outer_approximation
from exactdd.vop.history import History
from exactdd.vop.scalarization import Scalarizations


def primal(
    problem: Scalarizations, record: History, eps: Fraction, method: str, big_m: Fraction | None
) -> Enumerator:
    rows = list(record.cuts)
    outer = of_outer_approximation(method, rows[: record.start_size], big_m)
    for row in rows[record.start_size :]:
        outer.cut(row)
    # A vertex enters this queue once, so one that has been accepted is never solved for again.
    waiting = deque(outer.names())
    accepted = []
    while waiting:
        name = waiting.popleft()
        if name not in outer or not (vertex := outer.ray(name))[0] or vertex in record.preimages:
            continue
        progress("cuts", len(record.steps), None, f"at most {len(waiting) + 1:,} vertices to test")
        distance, found, cut = problem.distance(vertex)
        record.add_found(found)
        if distance <= eps:
            accepted.append((distance, name))
            continue
        record.add_cut(cut)
        record.steps.append((vertex, cut.row, found.generator))
        waiting.extend(outer.cut(cut.row, name))
    record.error = max((distance for distance, name in accepted if name in outer), default=Fraction(0))
    if method == "standard":
        _refuse_lost_vertices(outer, record, big_m)
    return outer


def _refuse_lost_vertices(outer: Enumerator, record: History, big_m: Fraction | None) -> None:
    """The cap hides the vertices on and beyond it, and only an enumeration without a cap shows them."""
    rows = list(record.cuts)
    at_infinity = (1,) + (0,) * (len(rows[0]) - 1)

    def vertices(count: int) -> set[tuple[int, ...]]:
        return {
            ray for ray in IntegerCone.of([at_infinity, *rows[:count]], [], len(at_infinity)).rays() if ray[0]
        }

    lost = vertices(len(rows)) - set(map(outer.ray, outer.names()))
    if not lost:
        return
    from exactdd import dd

    apex, *points = ([Fraction(x, v[0]) for x in v[1:]] for v in (*vertices(record.start_size), *lost))
    cone = dd.Cone.from_normals([row[1:] for row in rows[: record.start_size]], apex)
    furthest = max(map(cone.height, points))
    raise InputError(
        f"big_m: M = {approximate(big_m or 0, 6)} is too small: the cap hides {len(lost):,} of the vertices "
        f"after {len(record.steps):,} cuts, the furthest at M = {approximate(furthest, 6)}. "
        "Raise M, or use the method 'modified', which needs none"
    )
