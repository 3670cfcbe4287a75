"""The time of `check(P, pieces=...)` on a float partition of a cube, right and with a piece lost.

    python benchmarks/pieces.py [--regions 100] [--dim 3] [--repeats 3]

The regions are the Voronoi cells of random points, and each rounds its rows in its own way. The peer is
Qhull, which lists each region and adds up the volumes: a check in floats that gives no witness. The last
lines time the adjacency lists of a large hull, as a ratio to its list of vertices alone.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial
from statistics import mean
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection

import exactdd as xd

Rows = tuple[np.ndarray, np.ndarray]


def voronoi_cells(sites: np.ndarray, rng: np.random.Generator) -> list[Rows]:
    cells, axes, levels = [], np.eye(sites.shape[1]), (sites**2).sum(axis=1) / 2
    for i, site in enumerate(sites):
        A = np.vstack([np.delete(sites - site, i, axis=0), axes, -axes])
        b = np.r_[np.delete(levels - levels[i], i), np.ones(2 * len(axes))]
        lengths = rng.uniform(0.5, 2, len(b))
        cells.append((A / lengths[:, None], b / lengths))
    return cells


def volume_by_qhull(cells: list[Rows], sites: np.ndarray) -> float:
    corners = (HalfspaceIntersection(np.c_[A, -b], x).intersections for (A, b), x in zip(cells, sites))
    return sum(ConvexHull(points).volume for points in corners)


def seconds(work: Callable[[], Any], expected: bool) -> float:
    start = time.perf_counter()
    assert bool(work()) == expected
    return time.perf_counter() - start


def time_pieces(regions: int, dim: int, repeats: int) -> None:
    rng, cube = np.random.default_rng(0), xd.Polyhedron.box([-1] * dim, [1] * dim)
    times: dict[str, list[tuple[float, float]]] = {"right": [], "a piece lost": []}
    for _ in range(repeats):
        cells = voronoi_cells(sites := rng.uniform(-1, 1, (regions, dim)), rng)
        peer = seconds(partial(volume_by_qhull, cells, sites), True)
        for name, pieces in zip(times, (cells, cells[1:])):
            times[name].append((seconds(partial(xd.check, cube, pieces=pieces), pieces is cells), peer))
    for name, pairs in times.items():
        ours, ratios = [t for t, _ in pairs], [t / peer for t, peer in pairs]
        print(
            f"{regions} regions in {dim}D, {name}: {mean(ours):.1f} s (worst {max(ours):.1f}), "
            f"{mean(ratios):.0f} times Qhull (worst {max(ratios):.0f})"
        )


def time_lists(count: int) -> None:
    points = np.random.default_rng(0).normal(size=(count, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    exact = xd.Polyhedron.from_generators(points)
    listed = {"vertices": exact.floats.vertices}
    with_facets = {**listed, "facets": (exact.floats.A, exact.floats.b)}

    def timed(**claim: Any) -> float:
        return seconds(lambda: xd.check(xd.Polyhedron.from_generators(points), **claim), True)

    for name, claim in (("edges", listed), ("faces", listed), ("incidence", with_facets)):
        alone, both = timed(**claim), timed(**claim, **{name: getattr(exact, name)})
        print(f"{count:,} vertices with {name}: {both:.1f} s, {both / alone:.1f} times the list alone")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    for option, default in (("--regions", 100), ("--dim", 3), ("--repeats", 3), ("--vertices", 10_000)):
        parser.add_argument(option, type=int, default=default)
    arguments = parser.parse_args()
    time_pieces(arguments.regions, arguments.dim, arguments.repeats)
    time_lists(arguments.vertices)
