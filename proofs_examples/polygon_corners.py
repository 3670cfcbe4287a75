"""Lesson 8's two functions for the vertices of the polygon A x <= b. One has a bug."""

from itertools import combinations


def divide_then_check(A, b):
    rows = [(float(p), float(q), float(r)) for (p, q), r in zip(A, b)]
    found = set()
    for (p1, q1, r1), (p2, q2, r2) in combinations(rows, 2):
        if det := p1 * q2 - p2 * q1:
            x, y = (r1 * q2 - r2 * q1) / det, (p1 * r2 - p2 * r1) / det
            if all(p * x + q * y <= r for p, q, r in rows):
                found.add((x, y))
    return sorted(found)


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
