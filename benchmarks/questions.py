"""Questions that need no list of vertices, from arrays to the answer, as ratios to a peer in the same run.

    python benchmarks/questions.py [--seed N] [--tiny] [--only WORD]

Each answer is compared with the peer's. `redund` comes with lrslib.
"""

import argparse
import re
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from measure import CORPUS, machine, print_header, print_row, run_alone
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

import exactdd as xd
from exactdd import Polyhedron

FREE = (None, None)
IS_INFEASIBLE = {0: False, 2: True}  # by the status of linprog
REDUND_SECONDS = 40


@dataclass(frozen=True)
class Race:
    """Both sides return a number or a truth value. The peer returns None if it ends without an answer."""

    work: str
    ours: Callable[[], Any]
    peer_name: str = ""
    peer: Callable[[], Any] | None = None
    at_most: float | None = None


def single_programs(rng: np.random.Generator, rows: int, dim: int) -> Iterator[Race]:
    A, c, size = rng.normal(size=(rows, dim)), rng.normal(size=dim), f"{rows} rows in {dim}D"
    b = A @ rng.normal(size=dim) + rng.uniform(0.5, 1.5, rows)
    for kind, right in (("not empty", b), ("empty", b - 2)):
        yield Race(
            f"`is_empty`, {size}, {kind}",
            lambda right=right: Polyhedron.from_inequalities(A, right).is_empty,
            "linprog",
            lambda right=right: IS_INFEASIBLE.get(linprog(0 * c, A, right, bounds=FREE).status),
            10,
        )
    yield Race(
        f"`maximize`, {size}",
        lambda: Polyhedron.from_inequalities(A, b).maximize(c).value,
        "linprog",
        lambda: -linprog(-c, A, b, bounds=FREE).fun,
        10,
    )
    columns = np.vstack([A.T, np.ones(rows)])
    for kind, x in (("inside", rng.dirichlet(np.ones(rows)) @ A), ("outside", c)):
        yield Race(
            f"`in`, {rows} points in {dim}D, {kind}",
            lambda x=x: x in Polyhedron.from_generators(A),
            "linprog",
            lambda x=x: linprog(np.zeros(rows), A_eq=columns, b_eq=[*x, 1]).status == 0,
            10,
        )


def needed_by_linprog(A: np.ndarray, b: np.ndarray) -> int:
    kept = np.ones(len(A), dtype=bool)
    for i in range(len(A)):
        relaxed = b + (np.arange(len(A)) == i)
        kept[i] = -linprog(-A[i], A[kept], relaxed[kept], bounds=FREE).fun > b[i] + 1e-9
    return int(kept.sum())


def dropped_by_redund(path: Path) -> int | None:
    finished = run_alone(["redund", path], REDUND_SECONDS)
    found = finished and re.search(r"(\d+) redundant row", finished.output)
    return finished and (int(found[1]) if found else 0)


def redundancy(rng: np.random.Generator, rows: int, dim: int, folder: Path, corpus: bool) -> Iterator[Race]:
    A, b, size = rng.normal(size=(rows, dim)), rng.uniform(1, 2, rows), f"{rows} rows of floats in {dim}D"
    yield Race(
        f"`facets`, {size}",
        lambda: len(Polyhedron.from_inequalities(A, b).facets),
        "a loop of linprog",
        lambda: needed_by_linprog(A, b),
        1,
    )
    if not shutil.which("redund"):
        return
    xd.write(Polyhedron.from_inequalities(A, b), folder / "floats.ine")
    files = {size: folder / "floats.ine", "r2000_5.ine": CORPUS / "large" / "r2000_5.ine"}
    for name, path in list(files.items())[: 1 + corpus]:
        yield Race(
            f"`redundant`, {name}",
            lambda path=path: len(xd.read(path).redundant),
            "redund",
            lambda path=path: dropped_by_redund(path),
            0.25,
        )


def feasible_set_of_mpc(rng: np.random.Generator, horizon: int) -> tuple[np.ndarray, np.ndarray]:
    """The first state of a plant with two states, and its inputs, under bounds on both."""
    plant, steering = np.array([[1, 0.3], [0, 1]]) + rng.normal(0, 0.02, (2, 2)), np.array([0.045, 0.3])
    states = [np.eye(2, 2 + horizon)]
    for step in range(horizon):
        states.append(plant @ states[-1] + np.outer(steering, np.eye(2 + horizon)[2 + step]))
    rows = np.vstack([*states, np.eye(2 + horizon)[2:]])
    limits = np.array([*[5.0] * 2 * horizon, 0.5, 0.5, *[1.0] * horizon])
    return np.vstack([rows, -rows]), np.concatenate([limits, limits])


def shadow_by_linprog(A: np.ndarray, b: np.ndarray) -> int:
    def farthest(direction: np.ndarray) -> np.ndarray:
        return linprog(-np.pad(direction, (0, A.shape[1] - 2)), A, b, bounds=FREE).x[:2]

    left, right = farthest(np.array([-1.0, 0.1])), farthest(np.array([1.0, -0.1]))
    pending, edges = [(left, right), (right, left)], 0
    while pending:
        start, end = pending.pop()
        normal = np.array([end[1] - start[1], start[0] - end[0]]) / np.linalg.norm(end - start)
        found = farthest(normal)
        if normal @ (found - start) > 1e-9:
            pending += [(start, found), (found, end)]
        else:
            edges += 1
    return edges


def shadows(rng: np.random.Generator, horizon: int, sides: int, corpus: bool) -> Iterator[Race]:
    A, b = feasible_set_of_mpc(rng, horizon)
    yield Race(
        f"2D shadow of a {horizon + 2}D feasible set of MPC",
        lambda: len(Polyhedron.from_inequalities(A, b).project([0, 1]).vertices),
        "the same walk with linprog",
        lambda: shadow_by_linprog(A, b),
        2,
    )
    cube, matrix = np.vstack([np.eye(sides), -np.eye(sides)]), rng.normal(size=(3, sides))
    yield Race(
        f"a {sides}-cube mapped to 3D",
        lambda: len((matrix @ Polyhedron.from_inequalities(cube, np.ones(2 * sides))).vertices),
    )
    if corpus:
        path = CORPUS / "large" / "polytope_e_coli.ine"
        yield Race("2D shadow of polytope_e_coli.ine", lambda: len(xd.read(path).project([0, 1]).vertices))


def cloud(rng: np.random.Generator, count: int, dim: int) -> Race:
    points = rng.normal(size=(count, dim))
    return Race(
        f"hull of {count:,} normal points in {dim}D",
        lambda: len(Polyhedron.from_generators(points).vertices),
        "Qhull",
        lambda: len(ConvexHull(points).vertices),
        10,
    )


def volumes(rng: np.random.Generator, rows: int, dim: int) -> Iterator[Race]:
    normals = rng.normal(size=(rows, dim))
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    for kind, A in (("six digits", np.rint(10**6 * normals)), ("floats", normals)):
        yield Race(
            f"`volume`, {rows} planes in {dim}D, {kind}",
            lambda A=A: Polyhedron.from_inequalities(A, np.ones(rows)).volume > 0,
            "our `vertices`",
            lambda A=A: len(Polyhedron.from_inequalities(A, np.ones(rows)).vertices) > dim,
            12,
        )


def races(seed: int, tiny: bool, folder: Path) -> Iterator[Race]:
    rng, corpus = np.random.default_rng(seed), not tiny and (CORPUS / "large").exists()
    for size in [(40, 8)] if tiny else [(200, 40), (900, 130)]:
        yield from single_programs(rng, *size)
    yield from redundancy(rng, *((40, 7) if tiny else (300, 12)), folder, corpus)
    yield from shadows(rng, *((5, 10) if tiny else (14, 25)), corpus)
    yield cloud(rng, 2000 if tiny else 200_000, 3)
    yield cloud(rng, 2000 if tiny else 10**6, 2)
    yield from volumes(rng, *((20, 3) if tiny else (40, 6)))


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The best of up to five runs, as many as fit into two seconds."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 2:
        started = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - started)
    return min(times), answer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--tiny", action="store_true", help="small sizes, to see that it runs")
    parser.add_argument("--only", default="", help="only the work whose name holds this")
    options = parser.parse_args()
    print(machine(), end="\n\n")
    print_header("Work", "Seconds", "Peer", "Seconds", "Ratio", "At most")
    ratios: list[tuple[float, Race]] = []
    with tempfile.TemporaryDirectory() as folder, xd.limits(threads=1):
        for race in races(options.seed, options.tiny, Path(folder)):
            if options.only not in race.work:
                continue
            seconds, answer = timed(race.ours)
            if race.peer is None:
                print_row(race.work, f"{seconds:.3g}", "", "", "", "")
                continue
            peer_seconds, peer_answer = timed(race.peer)
            ratios.append((seconds / peer_seconds, race))
            ratio = f"{seconds / peer_seconds:.2g}"
            if peer_answer is None:
                ratio += " (the peer had no answer by then)"
            elif not np.isclose(float(answer), float(peer_answer), rtol=1e-6):
                ratio += f" (the answers differ: {float(answer):g} and {float(peer_answer):g})"
            print_row(race.work, f"{seconds:.3g}", race.peer_name, f"{peer_seconds:.3g}", ratio, race.at_most)
    if ratios:
        print(f"\nGeometric mean of the ratios: {statistics.geometric_mean(r for r, _ in ratios):.2g}")
        for title, key in (
            ("Worst ratio", lambda entry: entry[0]),
            ("Worst against its bound", lambda entry: entry[0] / entry[1].at_most),
        ):
            ratio, race = max(ratios, key=key)
            print(f"{title}: {ratio:.2g}, for {race.work} (at most {race.at_most:g})")


if __name__ == "__main__":
    main()
