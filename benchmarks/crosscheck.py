"""The whole default crosscheck beside one run of exact cddlib: python benchmarks/crosscheck.py --seed 1

The inputs are random planes that touch the unit sphere, with integers near 1e6 or, with --floats, with the
exact values of float64 numbers. Both contestants are whole commands, on one core.
"""

import argparse
import re
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import CORPUS, Finished, machine, print_header, print_row, run_alone

import exactdd as xd

SIZES = {3: 800, 4: 350, 5: 120}
SWELLING = ("cddlib/ccp5.ext", "cddlib/kkd27_5.ine")
TIMEOUT = 300


def tangent_planes(dim: int, count: int, seed: int, floats: bool) -> xd.Polyhedron:
    normals = np.random.default_rng([seed, dim]).normal(size=(count, dim))
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    if floats:
        return xd.Polyhedron.from_inequalities(normals, np.ones(count))
    return xd.Polyhedron.from_inequalities(np.rint(normals * 10**6).astype(int), [10**6] * count)


def finished(*command: object, folder: Path | None = None) -> Finished:
    if (done := run_alone(command, TIMEOUT, folder)) is None:
        raise SystemExit(f"not finished after {TIMEOUT} s: {command}")
    return done


def crosscheck(path: Path) -> Finished:
    """The status is 0, and so this returns, only if the exact runs, the oracle and the engine agree."""
    return finished(sys.executable, "-m", "exactdd", "crosscheck", path, "--threads", 1)


def ratio_on(polyhedron: xd.Polyhedron, name: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        xd.write(polyhedron, path := Path(folder) / "planes.ine")
        ours, theirs = crosscheck(path), finished("scdd_gmp", path.name, folder=path.parent)
        vertices = len(xd.read(path.with_suffix(".ext")).given.vertices)
    if f"Exact       {vertices:,} vertices" not in ours.output:
        raise SystemExit(f"{name}: cddlib finds {vertices:,} vertices, and crosscheck another number")
    failures = len(re.findall("SMALL-M|LARGE-M|ROUNDING", ours.output))
    ratio = ours.seconds / theirs.seconds
    seconds = (f"{done.seconds:.1f} s" for done in (ours, theirs))
    print_row(name, f"{vertices:,}", failures, *seconds, f"{ratio:.2f}", f"{ours.megabytes:.0f} MB")
    return ratio


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--repeats", type=int, default=2, help="inputs of each size, from successive seeds")
    parser.add_argument("--floats", action="store_true")
    parser.add_argument("--share", type=float, default=1, help="of the number of planes, for a quick trial")
    options = parser.parse_args()
    print(machine(), end="\n\n")
    print_header("input", "vertices", "failures explained", "crosscheck", "scdd_gmp", "ratio", "memory")
    ratios = []
    for dim, size in SIZES.items():
        count = round(size * options.share)
        for seed in range(options.seed, options.seed + options.repeats):
            polyhedron = tangent_planes(dim, count, seed, options.floats)
            ratios.append(ratio_on(polyhedron, f"{count} planes in {dim}D, seed {seed}"))
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.2f}, worst {max(ratios):.2f}\n")
    if options.share < 1:
        return
    print_header("file", "crosscheck", "memory")
    for path in (CORPUS / name for name in SWELLING):
        done = crosscheck(path)
        print_row(path.name, f"{done.seconds:.1f} s", f"{done.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
