"""Which listed rows restate the equations of a flat set: as equations, or as pairs of opposite rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from exactdd.arithmetic import IntVector, integer_vector
from exactdd.checking.allowance import NOISE
from exactdd.checking.entries import Entry
from exactdd.checking.findings import Kind
from exactdd.checking.search import breaks
from exactdd.checking.spans import spanning
from exactdd.checking.truth import Truth
from exactdd.checking.vectors import both_ways, relative_size, slack
from exactdd.engine import orthogonal_projection


@dataclass(frozen=True)
class Restatement:
    """`rows` say where the claimed set lies. With `is_exact` they are the exact equations, both ways."""

    rows: list[IntVector]
    is_exact: bool
    spare: list[tuple[Entry, Kind]]
    others: list[Entry]  # the entries that have nothing to do with the equations
    error: Fraction


def restatement(truth: Truth, entries: Sequence[Entry]) -> Restatement:
    equations = truth.form.equations
    if not equations:
        return Restatement([], True, [], list(entries), Fraction(0))
    scaled = {entry.name: _in_sizes(truth, entry.vector) for entry in entries}
    normals = [_in_sizes(truth, equation) for equation in equations]
    off_normals, is_a_facet = orthogonal_projection(normals), _exact_facets(truth, entries)

    def restates(entry: Entry) -> bool:
        normal = scaled[entry.name]
        return (
            any(normal)
            and entry.name not in is_a_facet
            and relative_size(normal, off_normals(normal)) <= truth.tol
            and not any(map(truth.cut_off, both_ways([entry.vector])))
        )

    along = {entry.name: entry for entry in entries if restates(entry)}
    in_sizes = [entry._replace(vector=scaled[name]) for name, entry in along.items()]
    found = spanning(in_sizes, normals, truth.dim, lambda _: (truth.tol,) * truth.dim)
    kept = [along[entry.name].vector for unit in found.kept for entry in unit]
    is_exact = not found.gaps and all(_is_only_rounded(truth, row) for row in kept)
    rows = both_ways(equations) if is_exact else []
    for first, *opposite in () if is_exact else found.kept:
        # Left as they are, two opposite rows would form a wedge.
        rows += both_ways([along[first.name].vector]) if opposite else along[first.name].sides
    return Restatement(
        rows,
        is_exact,
        [(along[entry.name], kind) for entry, kind in found.spare],
        [entry for entry in entries if entry.name not in along],
        max([_error(truth, row) for row in kept], default=Fraction(0)),
    )


def _in_sizes(truth: Truth, row: IntVector) -> IntVector:
    """The normal, for coordinates that are measured in their sizes."""
    return integer_vector([0, *[x * size for x, size in zip(row[1:], truth.allowance.sizes.by_coordinate)]])


def _exact_facets(truth: Truth, entries: Sequence[Entry]) -> set[tuple[str, int]]:
    """A facet plus a huge multiple of an equation is still that facet, unless another row states it."""
    project, facets = orthogonal_projection(truth.form.equations), set(truth.form.facets)
    projected = {entry.name: project(entry.vector) for entry in entries if entry.of == "facet"}
    repeats = Counter(projected.values())
    return {name for name, row in projected.items() if row in facets and repeats[row] == 1}


def _is_only_rounded(truth: Truth, row: IntVector) -> bool:
    noise, points = truth.allowance.with_tol(truth.tol * NOISE), truth.allowance.points
    return not any(
        breaks(side, generator, noise.digits(generator))
        for side in both_ways([row])
        for generator in (*truth.directions, *[points[i] for i in truth.points.places_breaking(side)])
    )


def _error(truth: Truth, row: IntVector) -> Fraction:
    turn = relative_size(row, orthogonal_projection(truth.form.equations)(row))
    return max(turn, abs(slack(row, truth.allowance.points[0])) / sum(map(abs, row[1:])))
