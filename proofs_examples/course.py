"""What the lessons share: a check that `python -O` keeps, and plain printing."""

import sys


def confirm(holds, claim):
    """End the script with status 1 unless the claim holds."""
    if not holds:
        sys.exit(f"FALSE: {claim}")


def dot(a, x):
    return sum(p * q for p, q in zip(a, x, strict=True))


def point(coordinates):
    return "(" + ", ".join(map(str, coordinates)) + ")"


def points(listed):
    return " ".join(map(point, listed)) or "none"


def print_table(header, rows):
    lines = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  " + "   ".join(cell.ljust(width) for cell, width in zip(line, widths)).rstrip())
