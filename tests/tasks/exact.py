"""For a case of any task, the exact answer rounded to floats, as a function would return it."""

from math import inf

import numpy as np

from exactdd import Polyhedron
from exactdd.arithmetic import to_float


def rounded_answer(case):
    P, *others = case.numbers.exact
    if case.task in QUESTIONS:
        return QUESTIONS[case.task](P, *others, *case.numbers.operand)
    if case.task == "online":
        counts = range(case.dim, len(case.b) + 1)
        return [Polyhedron.from_inequalities(case.A[:k], case.b[:k]).floats for k in counts]
    floats = case.exact.floats
    if case.task == "facets" or (case.task == "reduce" and not case.hulls[0]):
        return floats.A, floats.b, floats.A_eq, floats.b_eq
    return floats.vertices, floats.rays, floats.lines


def _maximum(P, c):
    best = P.maximize(c)
    return to_float(best.value) if best.status == "optimal" else inf if best.status == "unbounded" else -inf


def _lp(P, c):
    best = P.minimize(c)
    if best.status != "optimal":
        return {"status": 2 if best.status == "empty" else 3}
    y, count = list(map(to_float, best.multipliers)), len(P.given.b)
    x = list(map(to_float, best.point))
    return {"status": 0, "fun": to_float(best.value), "x": x, "ineqlin": y[:count], "eqlin": y[count:]}


def _box(P):
    axes = np.eye(P.ambient_dim)
    return [-_maximum(P, -e) for e in axes], [_maximum(P, e) for e in axes]


def _ball(P):
    if P.is_empty:
        return None
    try:
        ball = P.chebyshev_ball
    except ValueError:
        return None, inf
    return list(map(to_float, ball.center)), to_float(ball.radius)


QUESTIONS = {
    "empty": lambda P: P.is_empty,
    "bounded": lambda P: P.is_bounded,
    "contains": lambda P, x: x in P,
    "subset": lambda P, Q: P <= Q,
    "disjoint": lambda P, Q: P.isdisjoint(Q),
    "maximum": _maximum,
    "lp": _lp,
    "volume": lambda P: 0 if P.dim < P.ambient_dim else to_float(P.volume) if P.is_bounded else inf,
    "box": _box,
    "chebyshev": _ball,
}
