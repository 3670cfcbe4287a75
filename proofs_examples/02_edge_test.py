"""The combinatorial edge test equals the rank test. Counting common facets does not."""

# %%
import random
from itertools import combinations, product

import sympy

import exactdd as xd
from exactdd import dd
from exactdd.oracle import RankOracle
from exactdd.teaching.plain import confirm, dot, point, print_table


def judge_pairs(rows, vertices):
    """For each pair of vertices: the rows tight on both, and the combinatorial and the rank verdict."""
    tight = {v: {i for i, (a, b) in enumerate(rows) if dot(a, v) == b} for v in vertices}
    oracle = RankOracle([(b, *a) for a, b in rows], ambient_dim=len(vertices[0]))
    for u, v in combinations(vertices, 2):
        common = tight[u] & tight[v]
        on_all = [w for w in vertices if common <= tight[w]]
        yield (u, v), common, len(on_all) == 2, oracle.adjacent((1, *u), (1, *v))


def false_edges(rows, vertices):
    """The pairs that share d - 1 rows, yet are no edge."""
    found = []
    for pair, common, by_lists, by_rank in judge_pairs(rows, vertices):
        confirm(by_lists == by_rank, "the combinatorial test equals the rank test")
        if len(common) >= len(vertices[0]) - 1 and not by_rank:
            found.append((pair, common))
    return found


# %%
def counterexample(name, rows, expected):
    P = xd.Polyhedron.from_inequalities(*zip(*rows))
    wrong = false_edges(rows, P.vertices)
    confirm(wrong, f"counting fails on {name}")
    confirm((P.dim, len(P.vertices), len(rows), len(P.facets)) == expected, f"the size of {name}")
    (u, v), common = wrong[0]
    rank = sympy.Matrix([rows[i][0] for i in common]).rank()
    print(f"{name.capitalize()}: {len(P.vertices)} vertices, {len(rows)} rows, {len(P.facets)} facets")
    print(f"  {point(u)} and {point(v)} share {len(common)} rows, of rank {rank}; an edge has {P.dim - 1}.")
    print(f"  Counting invents {len(wrong)} edges.")


def cut_with_either_test(rows, a, b):
    def by_counting(lists, u, v):
        common = lists.facets_of[u] & lists.facets_of[v]
        return common if len(common) >= len(a) - 1 else None

    plan = dd.Plan.from_inequalities(*zip(*rows))
    run = dd.Run.modified(plan.cone)
    for cut in plan.cuts:
        run.cut_ge(cut.a, cut.b)
    right, wrong = (
        set(dd.onlinevert(run.lists, a, b, edge_test=test).after.vertices.values())
        for test in (dd.isedge, by_counting)
    )
    truth = xd.Polyhedron.from_inequalities(*zip(*rows)).cut(xd.Halfspace.ge(a, b)).vertices
    confirm(right == set(truth) and len(wrong - right) == 1, "isedge is right, and counting adds a point")
    print(f"  After the cut {point(a)}·x >= {b}, it lists {point(*wrong - right)}, which is no vertex.")


# %%
# Rows are (a, b), for a·x <= b.
PYRAMID = [((-1, 0, 0), 0), ((0, -1, 0), 0), ((1, 0, 1), 1), ((0, 1, 1), 1), ((0, 0, -1), 0)]
JOIN = [
    ((-1, 0, 0, 0, 0), 0),
    ((0, -1, 0, 0, 0), 0),
    ((1, 0, 0, 0, 1), 1),
    ((0, 1, 0, 0, 1), 1),
    ((0, 0, -1, 0, 0), 0),
    ((0, 0, 0, -1, 0), 0),
    ((0, 0, 1, 0, -1), 0),
    ((0, 0, 0, 1, -1), 0),
]

counterexample("the pyramid with its base twice", [*PYRAMID, PYRAMID[-1]], (3, 5, 6, 5))
counterexample("the join of two squares", JOIN, (5, 8, 8, 8))
cut_with_either_test(JOIN, (2, 2, 0, 0, 2), 1)


# %%
def search():
    """Solid polytopes with vertices in {0, 1}^d, described by their true facets."""
    draw = random.Random(0)
    table = []
    for dim, sizes, samples in ((3, range(4, 9), None), (4, range(5, 13), 20), (5, [7], 150)):
        corners = list(product([0, 1], repeat=dim))
        if samples is None:
            choices = [chosen for size in sizes for chosen in combinations(corners, size)]
        else:
            choices = [draw.sample(corners, size) for size in sizes for _ in range(samples)]
        solid = [(P, chosen) for chosen in choices if (P := xd.Polyhedron.from_generators(chosen)).dim == dim]
        fooled = sum(bool(false_edges([(whole(a), b) for a, b in P.facets], chosen)) for P, chosen in solid)
        confirm(not fooled, "counting true facets is enough below dimension 5, and below 8 vertices")
        table.append([dim, f"up to {max(sizes)}", "all" if samples is None else "random", len(solid), fooled])
    print("\nPolytopes with 0/1 vertices; the two tests agree on every pair")
    print_table(["dimension", "vertices", "choice", "polytopes", "counting fails"], table)


def whole(numbers):
    return tuple(map(int, numbers))


search()
