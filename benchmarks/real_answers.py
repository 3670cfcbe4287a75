"""False alarms: how often the answers of Qhull, HiGHS and cddlib to ordinary inputs are not ok.

Each answer is judged as it comes, printed to ten digits, and in float32 with `tol=1e-3`. Only the public
interface is used, so the same file measures an earlier release.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import cdd
import numpy as np
from scipy.optimize import linprog
from scipy.spatial import ConvexHull, HalfspaceIntersection

import exactdd as xd

Claims = Iterator[tuple[str, xd.Polyhedron, Callable[[Callable[[Any], Any]], dict[str, Any]]]]

FORMS = {
    "float64": (np.asarray, 1e-8),
    "ten digits": (np.vectorize(lambda x: float(f"{x:.10g}")), 1e-8),
    "float32": (np.float32, 1e-3),
}


def placed(rng: np.random.Generator) -> tuple[int, np.ndarray, np.ndarray]:
    """Units from 1e-3 to 1e5, alike or mixed, and up to a hundred sizes from the origin."""
    dim = int(rng.integers(2, 5))
    units = 10.0 ** rng.uniform(-3, 5, size=rng.choice([1, dim])) * np.ones(dim)
    return dim, units, units * rng.normal(size=dim) * rng.choice([0, 1, 100])


def of_rows(rng: np.random.Generator) -> Claims:
    dim, units, centre = placed(rng)
    A = np.vstack([rng.normal(size=(2 * dim, dim)), np.eye(dim), -np.eye(dim)]) / units
    b = rng.uniform(1, 2, size=len(A)) + A @ centre
    P, c = xd.Polyhedron.from_inequalities(A, b), rng.normal(size=dim) / units
    vertices = HalfspaceIntersection(np.column_stack([A, -b]), centre).intersections
    yield "Qhull, vertices", P, lambda form: {"vertices": form(vertices)}
    rows = cdd.matrix_from_array(np.column_stack([b, -A]), rep_type=cdd.RepType.INEQUALITY)
    try:
        found = np.array(cdd.copy_generators(cdd.polyhedron_from_matrix(rows)).array).reshape(-1, dim + 1)
        points, rays = found[found[:, 0] == 1, 1:], found[found[:, 0] == 0, 1:]
        if len(points):
            yield "cddlib, vertices", P, lambda form: {"vertices": form(points), "rays": rays}
    except RuntimeError:
        pass
    if (best := linprog(c, A, b, bounds=(None, None))).success:
        yield "HiGHS, maximum", P, lambda form: {"maximum": (-c, float(form(-best.fun)))}
    lifted = np.column_stack([A, np.linalg.norm(A, axis=1)])
    if np.ptp(units) == 0 and (ball := linprog([0] * dim + [-1], lifted, b, bounds=(None, None))).success:
        yield "HiGHS, ball", P, lambda form: {"chebyshev_ball": (form(ball.x[:-1]), float(form(ball.x[-1])))}


def of_points(rng: np.random.Generator) -> Claims:
    dim, units, centre = placed(rng)
    points = rng.normal(size=(3 * dim, dim)) * units + centre
    P, hull = xd.Polyhedron.from_generators(points), ConvexHull(points)
    A, b = hull.equations[:, :-1], -hull.equations[:, -1]
    yield "Qhull, facets", P, lambda form: {"facets": (form(A), form(b))}
    yield "Qhull, volume", P, lambda form: {"volume": float(form(hull.volume))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--inputs", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    judged, failed = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for number in range(options.inputs):
        for name, problem, claim in (of_rows, of_points)[number % 2](
            np.random.default_rng([options.seed, number])
        ):
            for label, (form, tol) in FORMS.items():
                judged[name, label] += 1
                failed[name, label] += not xd.check(problem, **claim(form), tol=tol, allow="redundant")
    print("| Answer | Judged | " + " | ".join(FORMS) + " |")
    for name in sorted({name for name, _ in judged}):
        print(
            f"| {name} | {judged[name, 'float64']} | "
            + " | ".join(str(failed[name, form]) for form in FORMS)
            + " |"
        )


if __name__ == "__main__":
    main()
