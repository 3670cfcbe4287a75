"""The least valid M, and the digits that a large M costs."""

# %%
import random
from fractions import Fraction
from statistics import NormalDist

import exactdd as xd
from exactdd import dd
from exactdd.teaching.plain import confirm, dot, point, points, print_table

U = Fraction(1, 2**53)  # the largest relative error of one float64 operation
POWERS = (4, 8, 10, 12, 14, 16)
INNER_NORMALS = {
    "orthant": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "skew": [[2, 1, 0], [0, 2, 1], [1, 0, 2]],
    "four-sided": [[2, 1, 0], [1, 2, 0], [0, 2, 1], [2, 0, 1]],
}


def vertices_after(cone, cuts, big_m, **options):
    """Of the standard method, or of the modified one if `big_m` is None."""
    run = dd.Run(cone, big_m, **options)
    for a, b in cuts:
        run.cut_ge(a, b)
    return run.vertices


# %%
def too_small():
    cone, cuts = dd.Cone.orthant([0, 0]), [((3, 1), 6), ((1, 2), 7)]
    truth = xd.Polyhedron.from_inequalities([[-1, 0], [0, -1], [-3, -1], [-1, -2]], [0, 0, -6, -7]).vertices
    bound = max(map(cone.height, truth))
    print(f"The vertices {points(truth)} reach the height {bound}.")
    for big_m in (bound - 1, bound, bound + Fraction(1, 10**6)):
        found = vertices_after(cone, cuts, big_m)
        confirm((found == truth) == (big_m > bound), "M is valid exactly if it exceeds every height")
        print(f"  M = {float(big_m):.7g} finds {points(found)}")


too_small()


# %%
def too_large():
    def error(big_m, formula):
        options = {"arithmetic": "float64", "formula": formula}
        ((x,),) = vertices_after(dd.Cone.orthant([0]), [((3,), 1)], big_m, **options)
        return abs(Fraction(x) - Fraction(1, 3))

    errors = {k: (error(2**k, "lerp"), error(2**k, "weighted")) for k in range(1, 52)}
    for k, (lerp, weighted) in errors.items():
        confirm(lerp == U * 2**k / 3, "the error of lerp is exactly uM/3")
        confirm(weighted <= U / 3, "the error of weighted does not grow")
    print("\nThe error of the vertex 1/3")
    rows = [[f"2^{k}", *(f"{float(e):.1e}" for e in errors[k])] for k in (10, 30, 50)]
    print_table(["M", "lerp", "weighted"], rows)


too_large()


# %%
def skew_cone():
    cone, cuts = dd.Cone.from_directions([[1, 0], [1, 1]], apex=[1, 0]), [((2, -2), 1)]
    found = vertices_after(cone, cuts, 2**53, arithmetic="float64", formula="weighted")
    confirm(vertices_after(cone, cuts, 2**53) == (cone.apex,), "the cut misses the skew cone")
    confirm(len(found) == 2, "weighted invents a vertex on the skew cone")
    print(f"\nOn the skew cone at M = 2^53, weighted invents {point(f'{x:.1e}' for x in found[-1])}.")


skew_cone()


# %%
def random_images(count):
    """The vertices of upper images, of problems drawn as Kaya and Ulus draw theirs: d = 3, n = 6."""
    uniform, normal = random.Random(0).random, NormalDist(0, 10).inv_cdf
    while count:
        C, A = ([[round(normal(uniform())) for _ in range(6)] for _ in range(m)] for m in (3, 12))
        image = xd.solve(xd.Vlp(C, A, [round(10 * uniform()) for _ in A])).upper_image
        if not image.lines and min(map(min, image.rays)) == 0 and len(image.vertices) >= 5:
            count -= 1
            yield image.vertices


def cone_and_cuts(vertices, normals):
    """The cone at the ideal point, and the facets of the hull plus that cone, with weights of sum 1."""
    cone = dd.Cone.from_normals(normals, apex=[min(column) for column in zip(*vertices)])
    facets = xd.Polyhedron.from_generators(vertices, cone.directions).facets
    cuts = [([x / sum(a) for x in a], b / sum(a)) for a, b in facets]
    return cone, cuts


def is_wrong(heights, cone, cuts, big_m, formula):
    """Whether the count is wrong, or some vertex is off by over 1e-6. Floats only choose the partner."""
    truth = [v for v, height in heights.items() if big_m is None or height < big_m]  # judge rounding alone
    try:
        found = vertices_after(cone, cuts, big_m, arithmetic="float64", formula=formula, max_vertices=500)
    except dd.BlowUpError:
        return True
    if len(found) != len(truth):
        return True
    for vertex in truth:
        rounded = list(map(float, vertex))
        nearest = min(found, key=lambda other: max(abs(x - y) for x, y in zip(rounded, other)))
        if max(abs(x - Fraction(y)) for x, y in zip(vertex, nearest)) > Fraction(1, 10**6):
            return True
    return False


def experiment(count):
    images = list(random_images(count))
    wrong = {}
    for name, normals in INNER_NORMALS.items():
        for vertices in images:
            cone, cuts = cone_and_cuts(vertices, normals)
            crossing = [(a, b) for a, b in cuts if all(dot(a, z) > 0 for z in cone.directions)]
            whole, partial = (
                {v: cone.height(v) for v in vertices_after(cone, chosen, None)} for chosen in (cuts, crossing)
            )
            for formula, label, chosen, heights in (
                ("lerp", "all", cuts, whole),
                ("weighted", "all", cuts, whole),
                ("weighted", "none parallel", crossing, partial),
            ):
                tally = wrong.setdefault((name, formula, label), dict.fromkeys([*POWERS, None], 0))
                for power in tally:
                    tally[power] += is_wrong(heights, cone, chosen, power and 10**power, formula)

    print(f"\nWrong float64 runs of {count}, by M")
    header = ["cone", "formula", "cuts", *(f"1e{power}" for power in POWERS), "modified"]
    print_table(header, [[*key, *tally.values()] for key, tally in wrong.items()])
    for (name, formula, label), tally in wrong.items():
        confirm(not tally[None], "the modified method is right on every cone")
        if formula == "weighted" and (name == "orthant" or label == "none parallel"):
            confirm(not any(tally.values()), "weighted is right on the orthant, and without parallel cuts")
        else:
            confirm(2 * tally[16] > count, "all other runs are mostly wrong at M = 1e16")


experiment(8)
