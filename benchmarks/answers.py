"""What `check` costs beside the exact answer that it includes, for numbers and for lists of facets.

Each figure is the best of three runs on a fresh polyhedron. Only the public interface is used.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from measure import machine, print_header, print_row
from scipy.sparse import random_array

import exactdd as xd

Build = Callable[[], xd.Polyhedron]
Task = tuple[str, Build, Callable[[xd.Polyhedron], Any], Callable[[float], dict[str, Any]]]


def seconds(build: Build, work: Callable[[xd.Polyhedron], Any]) -> float:
    def once() -> float:
        start = time.process_time()
        work(build())
        return time.process_time() - start

    return min(once() for _ in range(3))


def maximum(name: str, build: Build, c: np.ndarray) -> Task:
    value = float(build().maximize(c).value)
    return name, build, lambda P: P.maximize(c).point, lambda off: {"maximum": (c, value * (1 + off))}


def tasks(rng: np.random.Generator) -> Iterator[Task]:
    rows, hull = xd.Polyhedron.from_inequalities, xd.Polyhedron.from_generators
    for dim in (10, 40, 120):
        A, b = rng.normal(size=(3 * dim, dim)), rng.uniform(1, 2, size=3 * dim)
        yield maximum(
            f"maximum, {3 * dim} float rows in {dim}D", lambda A=A, b=b: rows(A, b), rng.normal(size=dim)
        )
    A = np.vstack([random_array((80, 120), density=0.05, rng=rng).toarray(), np.eye(120), -np.eye(120)])
    b = np.concatenate([rng.uniform(1, 2, size=80), np.full(120, 1e9), np.zeros(120)])
    c = np.where(A[:80].any(axis=0), rng.uniform(size=120), 0)
    yield maximum("maximum, sparse with bounds at 1e9 in 120D", lambda A=A, b=b: rows(A, b), c)
    points = rng.normal(size=(60, 5))
    volume = float(hull(points).volume)
    yield (
        "volume, 60 points in 5D",
        lambda: hull(points),
        lambda P: P.volume,
        lambda off: {"volume": volume * (1 + off)},
    )
    sphere = rng.normal(size=(2000, 3))
    sphere /= np.linalg.norm(sphere, axis=1, keepdims=True)
    floats = hull(sphere).floats
    yield (
        "4,000 facets in 3D",
        lambda: hull(sphere),
        lambda P: P.facets,
        lambda off: {"facets": (floats.A, floats.b * (1 + off))},
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    print(machine())
    print_header("Answer", "Exact, s", "Right", "Wrong")
    for name, build, exact, claim in tasks(np.random.default_rng(parser.parse_args().seed)):
        base, ratios = seconds(build, exact), []
        for off in (0, 0.01):
            assert xd.check(build(), **claim(off)).ok == (not off)
            ratios.append(seconds(build, lambda P, answer=claim(off): xd.check(P, **answer)) / base)  # noqa: B008
        print_row(name, f"{base:.2g}", *(f"{ratio:.2g}" for ratio in ratios))


if __name__ == "__main__":
    main()
