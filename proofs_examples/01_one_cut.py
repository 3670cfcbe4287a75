"""A cut keeps the vertices on its good side, and adds one for each edge that it crosses."""

# %%
import sympy

from exactdd import dd
from exactdd.oracle import brute_force
from exactdd.teaching.plain import confirm, dot, point, points, print_table


def crossing(inside, s_in, outside, s_out):
    """Where the slack is 0, between a point with slack s_in > 0 and one with slack s_out < 0."""
    return tuple((s_in * q - s_out * p) / (s_in - s_out) for p, q in zip(inside, outside))


def check_formula():
    a, p, q = (sympy.symbols(f"{letter}1:4") for letter in "apq")
    b = sympy.Symbol("b")
    x = crossing(p, dot(a, p) - b, q, dot(a, q) - b)
    confirm(sympy.cancel(dot(a, x) - b) == 0, "the new vertex lies on the plane")
    print("For symbolic a, b and end points, the slack of the new vertex simplifies to 0.")


check_formula()


# %%
def cut_cube(side, a, b):
    """Cut the cube [0, side]^d with a·x >= b, and compare with trying every choice of d rows."""
    cone = dd.Cone.orthant([0] * len(a))
    run = dd.Run.modified(cone)
    for axis in cone.directions:
        run.cut_le(axis, side)
    step = run.cut_ge(a, b)
    at, slack = step.before.vertices, step.slacks

    print(f"\nThe cube of side {side} in dimension {len(a)}, cut with {point(a)}·x >= {b}")
    for name, group in (("V+", step.plus), ("V0", step.zero), ("V-", step.minus)):
        print(f"  {name}  {points(sorted(at[v] for v in group))}")
    edges = sorted(step.edges, key=lambda pair: at[pair[0]])
    new = [crossing(at[p], slack[p], at[q], slack[q]) for p, q in edges]
    print(f"  Edges: {len(edges)} of {step.edge_tests} pairs")
    print_table(
        ["inside", "slack", "outside", "slack", "new vertex"],
        [[point(at[p]), slack[p], point(at[q]), slack[q], point(x)] for (p, q), x in zip(edges, new)],
    )

    claimed = sorted([at[v] for v in step.plus + step.zero] + new)
    rows = [(axis, side) for axis in cone.directions] + [([-x for x in axis], 0) for axis in cone.directions]
    truth = brute_force(*zip(*rows, ([-x for x in a], -b))).vertices
    confirm(tuple(claimed) == truth == run.vertices, "V+, V0 and the crossings are all the vertices")
    print(f"  Brute force finds the same {len(truth)} vertices.")


cut_cube(4, [1, 2], 4)
cut_cube(2, [1, 2, 4], 4)
