"""Points and combinations that are known to exist, found by exact linear programming."""

from collections.abc import Sequence

from exactdd.arithmetic import Rational, Vector
from exactdd.lp import Bounds, Optimal, Program, Solver, SparseRow

Vectors = Sequence[Sequence[Rational]]


def nonnegative_weights(vectors: Vectors, free: Vectors, target: Sequence[Rational]) -> Vector:
    """Weights under which `vectors` add up to `target`, modulo the span of `free`."""
    rows = [tuple((j, x) for j, x in enumerate(row) if x) for row in zip(*vectors, *free)]
    bounds: list[Bounds] = [(0, None)] * len(vectors)
    bounds += [(None, None)] * len(free)
    return feasible_point(rows, [(x, x) for x in target], bounds)[: len(vectors)]


def feasible_point(
    rows: Sequence[SparseRow], row_bounds: Sequence[Bounds], bounds: Sequence[Bounds]
) -> Vector:
    outcome = Solver(Program(rows, row_bounds, bounds)).minimize([0] * len(bounds))
    if not isinstance(outcome, Optimal):
        raise RuntimeError("the exact answer could not be proved, which is a bug in exactdd")
    return outcome.point.fractions()
