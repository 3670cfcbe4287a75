"""The paper's random problems, and the cuts that Algorithm 1 makes on them."""

import random
from dataclasses import dataclass
from fractions import Fraction
from statistics import NormalDist

from exactdd import dd
from exactdd.arithmetic import Vector
from exactdd.vop import Vlp, solve
from exactdd.vop.scalarization import LinearScalarizations


@dataclass(frozen=True)
class Trace:
    """The orthant at the ideal point, the cuts `w·y >= level` with weights of sum 1, and an inner point."""

    cone: dd.Cone
    cuts: tuple[tuple[Vector, Fraction], ...]
    inside: Vector


def random_problem(d: int, n: int, seed: int | str) -> Vlp:
    """The first draw with a finite ideal point. The origin is always feasible."""
    # Only `random()` is promised to stay the same between versions of Python.
    uniform = random.Random(f"{seed}/{d}/{n}").random
    normal = NormalDist(0, 10).inv_cdf
    while True:
        C, A = ([[round(normal(uniform() or 0.5)) for _ in range(n)] for _ in range(m)] for m in (d, 2 * n))
        problem = Vlp(C, A, [round(10 * uniform()) for _ in A])
        sums = LinearScalarizations(problem)
        answers = map(sums.weighted_sum, problem.ordering.normals)
        if all(isinstance(answer, tuple) and answer[1] is not None for answer in answers):
            return problem


def trace(problem: Vlp) -> Trace:
    d = len(problem.C)
    result = solve(problem, "0.005" if d == 2 else "0.05", algorithm="primal")
    result.raise_if_stopped()
    cuts = [(tuple(x / sum(a) for x in a), b / sum(a)) for a, b in result.cuts]
    ideal = [next(level for w, level in cuts[:d] if w[i]) for i in range(d)]
    return Trace(dd.Cone.orthant(ideal), tuple(cuts[d:]), tuple(y + 1 for y in result.points[0][0]))
