"""With two objectives, Benson's algorithm finds an upper image of n vertices in n - 1 to 2n - 3 cuts."""

# %%
import random
from fractions import Fraction

import exactdd as xd
from exactdd.teaching.plain import confirm, dot, point, points, print_table

AXES = [[1, 0], [0, 1]]


def checked_run(problem, image):
    """Check each step of the proof against the known upper image, and return a line for each cut."""
    result = xd.solve(problem, method="modified")
    outer = xd.Polyhedron.from_inequalities(*zip(*result.cuts[: result.start_size]))
    table = []
    for step in result.steps:
        v, y, (a, b) = step.vertex, step.found, step.cut
        # The least α with v + α·(1, 1) on the good side of every facet.
        alpha = max((level - dot(normal, v)) / sum(normal) for normal, level in image.facets)
        confirm(v in outer.vertices and y == (v[0] + alpha, v[1] + alpha), "the step ends on the boundary")
        confirm(max(dot(a, x) for x in image.vertices) == dot(a, y) == b < dot(a, v), "the cut supports at y")
        confirm(all(dot(normal, y) < level for normal, level in outer.facets), "y is on no earlier line")
        outer = outer.cut(step.cut)
        cut = f"{point(-x for x in a)}·y >= {-b}"
        table.append([point(v), alpha, point(y), cut, points(outer.vertices)])
    n = len(image.vertices)
    confirm(outer == image == result.upper_image, "the last approximation is the upper image")
    confirm(n - 1 <= len(table) <= max(0, 2 * n - 3), "the number of cuts is between n - 1 and 2n - 3")
    return table


# %%
def worked_example():
    problem = xd.Vlp(AXES, [[-3, -1], [-1, -1], [-1, -3]], [-6, -4, -6])
    image = xd.Polyhedron.from_generators([[0, 6], [1, 3], [3, 1], [6, 0]], AXES)
    print_table(["vertex v", "α", "point y", "cut", "vertices after it"], checked_run(problem, image))

    rough = xd.solve(problem, eps="1/2")
    moved = [[x + rough.error for x in v] for v in rough.outer.vertices]
    confirm(rough.error == Fraction(1, 2) and all(y in image for y in moved), "stopping early is within eps")
    print(f"With eps = 1/2 it stops at {points(rough.outer.vertices)}.")


print("Minimize (x1, x2) over 3x1 + x2 >= 6, x1 + x2 >= 4, x1 + 3x2 >= 6, x >= 0")
worked_example()


# %%
def random_problems(count):
    """Over the simplex, the image is the hull of the columns of C, which the engine finds without an LP."""
    draw = random.Random(0)
    cuts = least = most = 0
    for _ in range(count):
        columns = [(x, (12 - x) ** 2 + draw.randrange(4)) for x in draw.sample(range(12), 7)]
        problem = xd.Vlp(list(zip(*columns)), A_eq=[[1] * len(columns)], b_eq=[1])
        image = xd.Polyhedron.from_generators(columns, AXES)
        cuts += len(checked_run(problem, image))
        least += len(image.vertices) - 1
        most += max(0, 2 * len(image.vertices) - 3)
    print(f"\n{count} random problems take {cuts} cuts; the bounds add up to {least} and {most}.")


random_problems(20)
