"""One problem and three values of M give an answer that is close, one that is ill-posed, and a wrong one."""

# %%
from fractions import Fraction

import exactdd as xd
from exactdd import dd
from exactdd.teaching.plain import confirm, dot, print_table

U, TOL, DELTA = Fraction(1, 2**53), Fraction(1, 10**8), Fraction(1, 10**6)
THIRD = Fraction(1, 3)
ROWS = [((1, 1), THIRD), ((1 + DELTA, 1 - DELTA), THIRD)]  # a·x >= b


def allowance(a, x):
    return TOL * sum(abs(p) * max(abs(q), 1) for p, q in zip(a, x))


def cut_quadrant(rows):
    P = xd.Polyhedron.from_generators([[0, 0]], [[1, 0], [0, 1]])
    for a, b in rows:
        P = P.cut(xd.Halfspace.ge(a, b))
    return P


def float_run(big_m):
    run = dd.Run.standard(dd.Cone.orthant([0, 0]), big_m, arithmetic="float64")
    for (a, b), factor in zip(ROWS, (3, 3 / DELTA)):  # whole numbers, which floats hold exactly
        run.cut_ge([factor * x for x in a], factor * b)
    return run


def is_close(listed, P):
    """Both lists are sorted, so partners have the same place."""
    gaps = [(abs(Fraction(x) - y), y) for v, w in zip(listed, P.vertices) for x, y in zip(v, w)]
    return len(listed) == len(P.vertices) and all(gap <= allowance([1], [y]) for gap, y in gaps)


# %%
def by_hand(big_m):
    """The lesson's three arguments. Each proves its verdict, if it applies."""
    listed, e = float_run(big_m).vertices, U * big_m / 3
    confirm(abs(Fraction(listed[-1][0]) - THIRD - e) <= U, "the first cut is off by e")
    if is_close(listed, cut_quadrant(ROWS)):
        return "close"
    moved = cut_quadrant([((1, 1), THIRD + e), ROWS[1]])
    if e <= allowance((1, 1), (0, 0)) and is_close(listed, moved):
        return "ill-posed"
    p, rows = (THIRD + 3 * TOL, TOL), [*ROWS, ((1, 0), 0), ((0, 1), 0)]
    confirm(all(dot(a, p) >= b + allowance(a, p) for a, b in rows), "p meets the tightened rows")
    confirm(min(map(sum, listed)) - sum(p) > 10 * allowance((1, 1), p), "the listed set lacks p")
    return "wrong"


# %%
exact, table = cut_quadrant(ROWS), []
for power, claimed in ((4, "close"), (20, "ill-posed"), (40, "wrong")):
    run, e = float_run(2**power), U * 2**power / 3
    confirm(by_hand(2**power) == claimed, f"by hand, the answer at M = 2^{power} is {claimed}")
    stated, guessed = (xd.check(exact, vertices=run.vertices, rays=run.rays, scale=s) for s in (1, None))
    confirm(stated.verdict == guessed.verdict == claimed, "check agrees with the calculation by hand")
    if stated.ok:
        confirm(stated.allowed == allowance([1], [Fraction(1, 6)]), "check allows B what we did")
    else:
        share = e / 2  # of the terms of row 1
        confirm(share <= stated.backward_error < 10 * share, "the backward error is that of moving row 1")
    slide = f"{1 / 6 - run.vertices[1][0]:.1e}" if len(run.vertices) == 3 else "B is lost"
    backward = "" if stated.ok else f"{float(stated.backward_error):.0e}"
    table.append([f"2^{power}", f"{float(e):.1e}", slide, stated.verdict, backward])
print_table(["M", "e", "B slides by", "verdict", "backward error"], table)
