"""The dual algorithm: grow the inner approximation until every facet is within eps of a supporting plane."""

from fractions import Fraction

from exactdd.arithmetic import IntVector, dot
from exactdd.engine import IntegerCone
from exactdd.lp import Infeasible
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.integer_form import coordinates
from exactdd.vop.challenger import Challenger
from exactdd.vop.enumerators import Enumerator, of_inner_approximation
from exactdd.vop.history import History
from exactdd.vop.pool import Pool
from exactdd.vop.scalarization import Found, LinearScalarizations, SupportingCut
from exactdd.vop.shortcut import hull_of_feasible_set

# Up to here the number of facets grows slowly in any order, and a new point is inserted at once.
_MOST_OBJECTIVES_WITHOUT_A_POOL = 5

_FACETS_PER_BLOCK = 256

# The shortcut may grow to this multiple of the facets at hand, and is tried again when they have too.
_FACETS_BEFORE_THE_SHORTCUT = 2000
_SHORTCUT_BUDGET = 2


def dual(problem: LinearScalarizations, record: History, eps: Fraction, method: str) -> Enumerator:
    """In many dimensions, new points wait in a pool until no facet is left that they all satisfy.

    The lexicographically first of them is then inserted. That builds the set face by face, whereas the
    order of discovery can pass through approximations with far more facets than the upper image has.
    """
    pool = Pool(record.preimages)
    rays = [(0, *ray) for ray in problem.ordering.rays]
    first = min((generator for generator in record.preimages if generator[0]), key=coordinates)
    inner = of_inner_approximation(method, [first, *rays])
    inserts_at_once = len(first) - 1 <= _MOST_OBJECTIVES_WITHOUT_A_POOL
    settled: set[int] = set()
    gaps: dict[IntVector, Fraction] = {}  # of the facets that were accepted short of their supporting plane

    challenger = Challenger(problem, record.preimages, in_batches=not eps)

    def is_open(facet: IntVector) -> bool:
        return facet not in record.cuts and any(facet[1:])

    def test(name: int, facet: IntVector) -> IntVector | None:
        """The new generator that the facet leads to, if it is not accepted."""
        if is_open(facet):
            progress("points", len(record.steps), None, f"{len(record.cuts):,} cuts")
            answer = _within_eps(problem, record, facet, eps, gaps) if eps else challenger.answer(facet)
            if isinstance(answer, Found):
                if answer.generator not in record.preimages:
                    record.add_found(answer)
                    record.steps.append((facet, None, answer.generator))
                return answer.generator
            record.add_cut(answer)
        settled.add(name)
        return None

    def finished() -> Enumerator:
        if gaps:  # an accepted facet may have been cut off since
            record.error = max(gaps.get(inner.ray(name), Fraction(0)) for name in inner.names())
        return inner

    if inserts_at_once:
        while pool:
            inner.cut(pool.pop())
        waiting = inner.names()
        while waiting:
            batch: dict[int, IntVector] = {}
            while waiting and len(batch) < challenger.batch_size:
                if (name := waiting.pop()) in inner:  # the newest facets are nearest to the last bases
                    batch[name] = inner.ray(name)
            challenger.prepare(inner, {name: facet for name, facet in batch.items() if is_open(facet)})
            for name, facet in batch.items():
                if name in inner and (generator := test(name, facet)):
                    waiting.extend(inner.cut(generator, name))
        return finished()

    # Floats only put facets off: the run ends when every facet has been settled exactly.
    waiting = inner.names()
    next_attempt = _FACETS_BEFORE_THE_SHORTCUT
    while waiting or pool:
        if isinstance(inner, IntegerCone) and pool and len(inner) > next_attempt:
            next_attempt = _SHORTCUT_BUDGET * len(inner)
            if (hull := hull_of_feasible_set(problem, record, next_attempt)) is not None:
                inner, pool, waiting = hull, Pool([]), hull.names()
                settled.clear()
        for first_in_block in range(0, len(waiting), _FACETS_PER_BLOCK):
            pulse()
            names = waiting[first_in_block : first_in_block + _FACETS_PER_BLOCK]
            facets = [inner.ray(name) for name in names]
            challenger.prepare(
                inner, {names[i]: facets[i] for i in pool.unchallenged(facets) if is_open(facets[i])}
            )
            for place in pool.unchallenged(facets):
                if generator := test(names[place], facets[place]):
                    pool.add(generator)
        waiting = list(inner.cut(pool.pop())) if pool else []
        if not pool:
            waiting = [name for name in inner.names() if name not in settled]
    return finished()


def _within_eps(
    problem: LinearScalarizations,
    record: History,
    facet: IntVector,
    eps: Fraction,
    gaps: dict[IntVector, Fraction],
) -> Found | SupportingCut:
    answer = problem.weighted_sum(facet[1:])
    assert not isinstance(answer, Infeasible)
    found, cut = answer
    if cut is None:
        return found
    record.add_cut(cut)
    gap = (-facet[0] - cut.level()) / dot(facet[1:], problem.ordering.k)
    if gap > eps:
        return found
    if gap:
        gaps[facet] = gap
    return cut
