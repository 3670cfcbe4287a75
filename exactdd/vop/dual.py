"""The dual algorithm: grow the inner approximation until every facet is within eps of a supporting plane."""

from collections import deque
from fractions import Fraction

from exactdd.arithmetic import IntVector, dot
from exactdd.lp import Infeasible
from exactdd.monitor import progress
from exactdd.vop.enumerators import Enumerator, of_inner_approximation
from exactdd.vop.record import Record
from exactdd.vop.scalarization import Cut, Found, LinearScalarizations


def dual(problem: LinearScalarizations, record: Record, eps: Fraction, method: str) -> Enumerator:
    first, *others = sorted(record.preimages, key=lambda generator: not generator[0])
    inner = of_inner_approximation(method, [first, *((0, *ray) for ray in problem.ordering.rays)])
    for generator in others:
        inner.cut(generator)
    waiting = deque(inner.names())
    while waiting:
        name = waiting.popleft()
        if name not in inner or (facet := inner.ray(name)) in record.cuts or not any(facet[1:]):
            continue
        progress("points", len(record.steps), None, f"{len(record.cuts):,} facets confirmed")
        answer = _within_eps(problem, record, facet, eps) if eps else problem.challenge(facet)
        if isinstance(answer, Cut):
            record.add_cut(answer)
            continue
        record.add_found(answer)
        record.steps.append((facet, None, answer.generator))
        waiting.extend(inner.cut(answer.generator, name))
    return inner


def _within_eps(
    problem: LinearScalarizations, record: Record, facet: IntVector, eps: Fraction
) -> Found | Cut:
    answer = problem.weighted_sum(facet[1:])
    assert not isinstance(answer, Infeasible)
    found, cut = answer
    if cut is None:
        return found
    record.add_cut(cut)
    gap = (-facet[0] - cut.level()) / dot(facet[1:], problem.ordering.k)
    if gap > eps:
        return found
    record.error = max(record.error, gap)
    return cut
