"""Find a bug in a float implementation, shrink it, explain it exactly, and confirm the repair."""

# %%
import random
from fractions import Fraction
from itertools import combinations, product

import exactdd as xd
from exactdd.teaching.plain import confirm, dot, point


def divide_then_check(A, b):
    rows = [(float(p), float(q), float(r)) for (p, q), r in zip(A, b)]
    found = set()
    for (p1, q1, r1), (p2, q2, r2) in combinations(rows, 2):
        if det := p1 * q2 - p2 * q1:
            x, y = (r1 * q2 - r2 * q1) / det, (p1 * r2 - p2 * r1) / det
            if all(p * x + q * y <= r for p, q, r in rows):
                found.add((x, y))
    return sorted(found)


# %%
def loses_a_vertex(rows):
    """For the rows (p, q, r) of a solid, bounded polygon. The judge computes the right answer each time."""
    A, b = [row[:2] for row in rows], [row[2] for row in rows]
    P = xd.Polyhedron.from_inequalities(A, b)
    return P.is_bounded and P.dim == 2 and "missing" in xd.check(P, vertices=divide_then_check(A, b)).counts


def simpler(rows):
    """Each input with one row less, or with one number nearer to zero."""
    for i in range(len(rows)):
        yield rows[:i] + rows[i + 1 :]
    for i, j in product(range(len(rows)), range(3)):
        if x := rows[i][j]:
            for smaller in (0, int(x / 2), x - x // abs(x)):
                yield [*rows[:i], (*rows[i][:j], smaller, *rows[i][j + 1 :]), *rows[i + 1 :]]


def find_and_shrink(count):
    draw = random.Random(0)
    entry = draw.randint
    polygons = [[(entry(-9, 9), entry(-9, 9), entry(1, 9)) for _ in range(7)] for _ in range(count)]
    failures = list(filter(loses_a_vertex, polygons))
    confirm(failures, "random polygons find the bug")
    rows = failures[0]
    while smaller := next(filter(loses_a_vertex, simpler(rows)), None):
        rows = smaller
    print(f"{len(failures)} of {count} random polygons lose a vertex.")
    print(f"  The first: {failures[0]}\n  Shrunk:    {rows}")


find_and_shrink(40)


# %%
def explain():
    A, b = [[-2, -1], [1, 2], [1, 0]], [-1, -2, 2]
    result = xd.check(xd.Polyhedron.from_inequalities(A, b), vertices=divide_then_check(A, b))
    confirm([finding.kind for finding in result.findings] == ["missing"], "the triangle loses one vertex")
    vertex = result.findings[0].where
    rounded = [Fraction(float(x)) for x in vertex]
    errors = [(x - y) * 2**52 for x, y in zip(rounded, vertex)]
    excess = (dot(A[0], rounded) - b[0]) * 2**52
    confirm(excess == 1, "the rounded vertex breaks its own row by 2^-52")
    print(f"\nThe triangle A = {A}, b = {b} loses {point(vertex)}.")
    print(f"  In units of 2^-52, rounding moves it by {point(errors)}, which breaks row 1 by {excess}.")


def search_small_corners():
    for size in (1, 2):
        rows = [(a, b) for *a, b in product(range(-size, size + 1), repeat=3) if any(a)]
        corners = [(r, s) for r, s in combinations(rows, 2) if r[0][0] * s[0][1] != r[0][1] * s[0][0]]
        lost = sum(not divide_then_check(*zip(*corner)) for corner in corners)
        confirm(bool(lost) == (size == 2), "the bug needs an entry of size 2")
        print(f"  Entries up to {size}: {lost} of {len(corners)} pairs of rows reject their own corner.")


explain()
search_small_corners()


# %%
def check_then_divide(A, b):
    rows = [(float(p), float(q), float(r)) for (p, q), r in zip(A, b)]
    found = set()
    for (p1, q1, r1), (p2, q2, r2) in combinations(rows, 2):
        if det := p1 * q2 - p2 * q1:
            sign = 1 if det > 0 else -1
            x, y = r1 * q2 - r2 * q1, p1 * r2 - p2 * r1
            if all(sign * (p * x + q * y - r * det) <= 0 for p, q, r in rows):
                found.add((x / det, y / det))
    return sorted(found)


def check_repair(count):
    draw = random.Random(0)
    for _ in range(count):
        size = draw.choice([3, 100, 10**5])
        A = [[draw.randint(-size, size) for _ in range(2)] for _ in range(6)] + [[1, 0], [0, 1], [-1, -1]]
        b = [draw.randint(1, size) for _ in A]
        rounded = {tuple(map(float, v)) for v in xd.Polyhedron.from_inequalities(A, b).vertices}
        confirm(set(check_then_divide(A, b)) == rounded, "the repair returns the rounded vertices")
    print(f"\nThe repair returns exactly the rounded vertices of {count} random polygons.")


check_repair(100)
