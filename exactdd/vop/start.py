"""The first outer approximation: a point plus the recession cone of the upper image."""

from collections import deque
from dataclasses import replace
from fractions import Fraction

from exactdd.arithmetic import IntVector, dot
from exactdd.engine import IntegerCone
from exactdd.lp import Infeasible
from exactdd.monitor import progress
from exactdd.vop.history import History
from exactdd.vop.scalarization import Scalarizations, SupportingCut


def start(problem: Scalarizations, record: History) -> Infeasible | bool:
    """Record the start cone and the cuts that support along its facets. Return whether it is pointed.

    The cone grows from the ordering cone: a weighted sum along one of its facets is either bounded, or
    gives a direction that sticks out.
    """
    dim = len(problem.ordering.k)
    normals = IntegerCone.of(problem.ordering.rays, [], dim)
    waiting = deque(sorted(normals.names(), key=normals.ray, reverse=True))
    while waiting:
        if (name := waiting.popleft()) not in normals:
            continue
        progress("facets of the recession cone", len(record.cuts), len(normals))
        answer = problem.weighted_sum(normals.ray(name))
        if isinstance(answer, Infeasible):
            return answer
        found, cut = answer
        record.add_found(found)
        if cut is None:
            waiting.extend(normals.cut(found.generator[1:], name))
        else:
            record.add_cut(cut)
    is_pointed = normals.rank == dim
    if is_pointed and len(record.cuts) > dim:
        point = next(generator for generator in record.preimages if generator[0])
        through_apex = _through_one_apex(list(record.cuts.values()), point, problem.ordering.k)
        record.cuts = {cut.row: cut for cut in (*through_apex, *record.cuts.values())}
    record.start_size = len(normals)
    return is_pointed


def _through_one_apex(
    cuts: list[SupportingCut], point: IntVector, k: tuple[Fraction, ...]
) -> list[SupportingCut]:
    """More planes than dimensions need not meet, so move them out to a point behind all of them."""
    back = max(Fraction(dot(cut.row, point), point[0]) / dot(cut.row[1:], k) for cut in cuts)
    apex = [Fraction(x, point[0]) - back * step for x, step in zip(point[1:], k)]
    return [replace(cut, row=SupportingCut.at_level(cut.weight, dot(cut.weight, apex)).row) for cut in cuts]
