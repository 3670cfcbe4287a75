"""Seven places where the pseudo-code of Kaya and Ulus needs care, each with a smallest input."""

# %%

import exactdd as xd
from exactdd import dd
from exactdd.teaching.plain import confirm, points

HALF_LINE, QUADRANT = dd.Cone.orthant([0]), dd.Cone.orthant([0, 0])


def show(trap, careless, right):
    print(f"{trap}\n  careless: {careless}\n  right:    {right}")


# %%
def emptiness():
    run = dd.Run.modified(HALF_LINE)
    step = run.cut_ge([1], 1)
    confirm(set(step.before.vertices) <= set(step.minus), "trap 1: every vertex is cut off")
    confirm(run.vertices == ((1,),), "trap 1: the set is not empty")
    show("1. x >= 0, cut with x >= 1", "empty", f"vertex {points(run.vertices)}, ray {points(run.rays)}")


emptiness()


# %%
def edge_on_no_facet():
    def empty_means_no(lists, u, v):
        return dd.isedge(lists, u, v) or None

    careless, right = dd.Run.standard(HALF_LINE, 2, edge_test=empty_means_no), dd.Run.standard(HALF_LINE, 2)
    for run in (careless, right):
        run.cut_ge([1], 1)
    lost, kept = (run.vertices + run.artificial for run in (careless, right))
    confirm(lost == ((2,),) and kept == ((1,), (2,)), "trap 2: the only edge is overlooked")
    show("2. [0, 2], cut with x >= 1", f"vertices {points(lost)}", f"vertices {points(kept)}")


edge_on_no_facet()


# %%
def cut_direction():
    run = dd.Run.modified(HALF_LINE)
    before, step = run.rays, run.cut_le([1], 1)
    confirm(set(step.before.vertices) <= set(step.plus), "trap 3: no vertex is cut off")
    confirm(run.vertices == ((0,), (1,)) and not run.rays, "trap 3: the direction is cut off")
    show("3. x >= 0, cut with x <= 1", f"unchanged, ray {points(before)}", f"vertices {points(run.vertices)}")


cut_direction()


# %%
def bent_cap():
    directions = [(1, 0, 0), (0, 0, 1), (1, 1, 1), (1, -1, 0)]
    cone = dd.Cone.from_directions(directions, apex=[0, 0, 0])
    bent, flat = (
        len(xd.Polyhedron.from_generators([cone.apex, *ends]).facets) - len(cone.normals)
        for ends in (directions, cone.directions)
    )
    confirm(len(cone.directions) == 4 and (bent, flat) == (2, 1), "trap 4: only scaling makes one cap")
    show(f"4. the cone of {points(directions)}", f"{bent} caps", f"{flat} cap, on {points(cone.directions)}")


bent_cap()


# %%
def strict_bound():
    on_cap, below_cap = dd.Run.standard(HALF_LINE, 1), dd.Run.standard(HALF_LINE, 2)
    for run in (on_cap, below_cap):
        run.cut_ge([1], 1)
    confirm(not on_cap.vertices and below_cap.vertices == ((1,),), "trap 5: a vertex on the cap is lost")
    show("5a. x >= 0, cut with x >= 1", "M = 1 finds no vertex", f"M = 2 finds {points(below_cap.vertices)}")

    capped, exact = dd.Run.standard(QUADRANT, 2), dd.Run.modified(QUADRANT)
    history = []
    for a, b in (([1, 2], 2), ([0, 1], 1)):
        capped.cut_ge(a, b)
        exact.cut_ge(a, b)
        history.append((capped.vertices, exact.vertices))
    agrees = [found == truth for found, truth in history]
    confirm(agrees == [False, True], "trap 5: an M that suits the end can fail on the way")
    found, truth = (", then ".join(map(points, column)) for column in zip(*history))
    show("5b. x, y >= 0, cut with x + 2y >= 2, then y >= 1", f"M = 2 finds {found}", truth)


strict_bound()


# %%
def stored_facets():
    for name, cone, a in (
        ("6a. [0, 2], cut with x <= 0", HALF_LINE, [-1]),
        ("6b. the triangle (0, 0) (2, 0) (0, 2), cut with x >= y", QUADRANT, [1, -1]),
    ):
        lists = dd.Run.standard(cone, 2).cut_ge(a, 0).after
        stored = len(lists.members_of)
        true = len(xd.Polyhedron.from_generators(list(lists.vertices.values())).facets)
        confirm(stored > true, "trap 6: some stored rows are not facets")
        show(name, f"{stored} facets", f"{true} facets")


stored_facets()


# %%
def already_a_vertex():
    exact, floats = (dd.Run.standard(HALF_LINE, 2**54, arithmetic=name) for name in ("fraction", "float64"))
    confirm(not exact.cut_ge([1], 1).coincident, "trap 7: an exact new vertex is new")
    confirm(
        floats.cut_ge([1], 1).coincident and not floats.vertices, "trap 7: a float one falls on an old one"
    )
    confirm(exact.vertices == ((1,),), "trap 7: the exact run finds the vertex")
    lower = (dd.Run.standard(HALF_LINE, 2**k, arithmetic="float64") for k in range(54))
    confirm(
        not any(run.cut_ge([1], 1).coincident for run in lower), "trap 7: no lower power of two does that"
    )
    show("7. [0, 2^54], cut with x >= 1", "float64 finds 0 again, and deletes it", points(exact.vertices))


already_a_vertex()
