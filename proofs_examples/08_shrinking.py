"""Find a bug in a float implementation, shrink it, explain it exactly, and confirm the repair."""

import random
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path
from tempfile import TemporaryDirectory

from course import confirm, dot, point
from polygon_corners import check_then_divide, divide_then_check

import exactdd as xd
from exactdd.testing import stress

POLYGONS = {"min_dim": 2, "max_dim": 2, "unbounded": False, "flat": False, "empty": False}


def explain():
    A, b = [[-2, -1], [1, 2], [1, 0]], [-1, -2, 2]
    result = xd.check(xd.Polyhedron.from_inequalities(A, b), vertices=divide_then_check(A, b))
    confirm([finding.kind for finding in result.findings] == ["missing"], "the triangle loses one vertex")
    vertex = result.findings[0].where
    rounded = [Fraction(float(x)) for x in vertex]
    errors = [(x - y) * 2**52 for x, y in zip(rounded, vertex)]
    excess = (dot(A[0], rounded) - b[0]) * 2**52
    confirm(excess == 1, "the rounded vertex breaks its own row by 2^-52")
    print(f"The triangle A = {A}, b = {b} loses {point(vertex)}.")
    print(f"  In units of 2^-52, rounding moves it by {point(errors)}, which breaks row 1 by {excess}.")


def search_small_corners():
    for size in (1, 2):
        rows = [(a, b) for *a, b in product(range(-size, size + 1), repeat=3) if any(a)]
        corners = [(r, s) for r, s in combinations(rows, 2) if r[0][0] * s[0][1] != r[0][1] * s[0][0]]
        lost = sum(not divide_then_check(*zip(*corner)) for corner in corners)
        confirm(bool(lost) == (size == 2), "the bug needs an entry of size 2")
        print(f"  Entries up to {size}: {lost} of {len(corners)} pairs of rows reject their own corner.")


def check_repair(count):
    draw = random.Random(0)
    for _ in range(count):
        size = draw.choice([3, 100, 10**5])
        A = [[draw.randint(-size, size) for _ in range(2)] for _ in range(6)] + [[1, 0], [0, 1], [-1, -1]]
        b = [draw.randint(1, size) for _ in A]
        rounded = {tuple(map(float, v)) for v in xd.Polyhedron.from_inequalities(A, b).vertices}
        confirm(set(check_then_divide(A, b)) == rounded, "the repair returns the rounded vertices")
    print(f"\nThe repair returns exactly the rounded vertices of {count} random polygons.")


def find_and_shrink():
    with TemporaryDirectory() as folder:
        results = Path(folder, "results.jsonl")
        found = stress(
            divide_then_check, cases=40, families="generic", workers=1, results=results, **POLYGONS
        )
    confirm(found.examples, "stress finds the bug")
    case = found.examples[0].case
    confirm(not xd.check(case.exact, vertices=divide_then_check(case.A, case.b)).ok, "the shrunk case fails")
    print(f"\nstress: {found.total.failures} of {found.total.cases} cases fail. Shrunk:\n  {case}")


if __name__ == "__main__":  # stress starts other processes
    explain()
    search_small_corners()
    check_repair(100)
    find_and_shrink()
