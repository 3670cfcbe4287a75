"""Loops of set operations and large clouds, each as a ratio to floats in the same run.

    python benchmarks/chains.py [--repeats 5]

All inputs are floats of 17 digits. Each line gives the mean ratio over the repeats, which draw new inputs,
and the worst one. Building the sets is timed with the question, on both sides.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from statistics import mean

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

from exactdd import Polyhedron

Pair = tuple[Callable[[], float], Callable[[], float]]  # ours and the peer's, which must agree


def stable_matrix(rng: np.random.Generator, dim: int) -> np.ndarray:
    matrix = rng.normal(size=(dim, dim))
    return 0.95 * matrix / np.abs(np.linalg.eigvals(matrix)).max()


def reachable_set(dim: int, steps: int, rng: np.random.Generator) -> Pair:
    M, c, noise = stable_matrix(rng, dim), rng.normal(size=dim), rng.uniform(0.01, 0.1, dim)

    def ours() -> float:
        R, W = Polyhedron.box([-1] * dim, [1] * dim), Polyhedron.box(-noise, noise)
        for _ in range(steps):
            R = M @ R + W
        return float(c @ np.array(R.maximize(c).point, dtype=float))

    def peer() -> float:
        """The variables are the states and then the disturbances."""
        now, then = sparse.eye_array(steps, steps + 1), sparse.eye_array(steps, steps + 1, k=1)
        states = sparse.kron(now, M) - sparse.kron(then, np.eye(dim))
        A_eq = sparse.hstack([states, sparse.eye_array(steps * dim)])
        bounds = [(-1, 1)] * dim + [(None, None)] * (steps * dim) + list(zip(-noise, noise)) * steps
        cost = np.pad(-c, steps * dim)
        return -linprog(cost, A_eq=A_eq, b_eq=np.zeros(steps * dim), bounds=bounds).fun

    return ours, peer


def polygon(steps: int, rng: np.random.Generator) -> Pair:
    """A turn keeps the edges apart, so that Qhull keeps all the vertices too."""
    angle, square = rng.uniform(0.2, 1.2), np.array(list(product([-1.0, 1.0], repeat=2)))
    A = 0.95 * np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])

    def ours() -> float:
        X, W = Polyhedron.from_generators(square), Polyhedron.from_generators(0.1 * square)
        for _ in range(steps):
            X = A @ X + W
        return len(X.vertices)

    def peer() -> float:
        X = square
        for _ in range(steps):
            X = ((X @ A.T)[:, None] + 0.1 * square).reshape(-1, 2)
            X = X[ConvexHull(X).vertices]
        return len(X)

    return ours, peer


def moved_cloud(rng: np.random.Generator) -> Pair:
    points, matrix, shift = rng.normal(size=(200_000, 3)), rng.normal(size=(3, 3)), rng.normal(size=3)
    return (
        lambda: len((matrix @ (Polyhedron.from_generators(points) + shift)).vertices),
        lambda: len(ConvexHull((points + shift) @ matrix.T).vertices),
    )


def planar_cloud(is_slanted: bool, rng: np.random.Generator) -> Pair:
    """Qhull refuses a flat cloud, so it gets two of the coordinates."""
    points = rng.normal(size=(200_000, 3))
    if is_slanted:
        points = np.round(points * 2**48) / 2**48  # so that the sum is exact
    points[:, 2] = points[:, 0] + points[:, 1] if is_slanted else 0.3
    return lambda: len(Polyhedron.from_generators(points).vertices), lambda: len(
        ConvexHull(points[:, :2]).vertices
    )


def timed(work: Callable[[], float]) -> tuple[float, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def ten_times_the_steps(name: str, make: Callable[[int, np.random.Generator], Pair], steps: int) -> None:
    short, long = (timed(make(count, np.random.default_rng(0))[0])[1] for count in (steps, 10 * steps))
    print(f"{name}: {10 * steps} steps cost {long / short:.0f} times as much as {steps}")


WORK: list[tuple[str, str, int, Callable[[np.random.Generator], Pair]]] = [
    ("20 steps of M @ R + W in 4D, and a maximum", "linprog", 20, partial(reachable_set, 4, 20)),
    ("30 steps in 8D, and a maximum", "linprog", 20, partial(reachable_set, 8, 30)),
    ("vertices after 40 steps of A @ X + W in 2D", "Qhull", 10, partial(polygon, 40)),
    ("200,000 points in 3D, moved and mapped", "Qhull", 10, moved_cloud),
    ("200,000 points on a level plane in 3D", "Qhull", 10, partial(planar_cloud, False)),
    ("200,000 points on a slanted plane in 3D", "Qhull", 10, partial(planar_cloud, True)),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    print(f"{'work':46}{'seconds':>8}  {'peer':8}{'mean':>6}{'worst':>7}{'target':>8}")
    for name, peer_name, target, make in WORK:
        runs = []
        for seed in range(repeats + 1):  # the first loads the libraries
            (found, ours), (expected, peer) = map(timed, make(np.random.default_rng(seed)))
            assert abs(found - expected) <= 1e-6 * abs(expected), (name, seed, found, expected)
            runs.append((ours, ours / peer))
        seconds, ratios = zip(*runs[1:])
        print(f"{name:46}{mean(seconds):8.3f}  {peer_name:8}{mean(ratios):6.1f}{max(ratios):7.1f}{target:8}")
    print("Ten times the steps make the numbers ten times as long, and a product up to 100 times as dear.")
    ten_times_the_steps("a maximum in 4D", partial(reachable_set, 4), 20)
    ten_times_the_steps("vertices in 2D", polygon, 40)


if __name__ == "__main__":
    main()
