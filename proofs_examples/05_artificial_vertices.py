"""The standard method has one artificial vertex for each unbounded edge, and tests them all."""

# %%

import exactdd as xd
from exactdd import dd
from exactdd.teaching.plain import confirm, print_table

CUTS = 20


def chain_cut(k, dim):
    """The cut through the points (i, (CUTS - i)²) for i = k - 1 and k, parallel to all later axes."""
    slope = 2 * (CUTS - k) + 1
    return [slope, 1] + [0] * (dim - 2), slope * k + (CUTS - k) ** 2


def costs(dim):
    cone = dd.Cone.orthant([0] * dim)
    standard, modified = dd.Run.standard(cone, CUTS**2 + 1), dd.Run.modified(cone)
    P = xd.Polyhedron.from_generators([cone.apex], cone.directions)
    standard_tests = modified_tests = 0
    for k in range(1, CUTS + 1):
        a, b = chain_cut(k, dim)
        capped, uncapped = standard.cut_ge(a, b), modified.cut_ge(a, b)
        P = P.cut(xd.Halfspace.ge(a, b))
        unbounded_edges = sum(j >= len(P.vertices) for _, j in P.edges)
        real, artificial = len(standard.vertices), len(standard.artificial)

        confirm(standard.vertices == P.vertices and real == k + 1, "cut k leaves k + 1 real vertices")
        confirm(artificial == unbounded_edges, "there is one artificial vertex for each unbounded edge")
        confirm(artificial == (dim - 2) * real + 2, "the count of artificial vertices")
        confirm(uncapped.edge_tests == k + 1, "the edge tests of the modified method")
        confirm(
            capped.edge_tests == (dim - 1) * ((dim - 1) * (k - 1) + 2), "the standard method's edge tests"
        )
        standard_tests += capped.edge_tests
        modified_tests += uncapped.edge_tests
    share, ratio = artificial / (real + artificial), standard_tests / modified_tests
    return [dim, real, artificial, f"{share:.0%}", standard_tests, modified_tests, f"{ratio:.1f}"]


# %%
table = [costs(dim) for dim in range(2, 7)]
print(f"Vertices after {CUTS} cuts, and edge tests in all")
print_table(["d", "real", "artificial", "share", "standard", "modified", "ratio"], table)
