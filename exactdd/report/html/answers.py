"""What to draw of a wrong number, box, ball, or yes or no: the claimed, the exact, and the witness."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from exactdd.arithmetic import Vector, dot
from exactdd.checking import CheckResult, Finding, Proof
from exactdd.checking.claims import reading
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.witnesses import some_point

Kind = Literal["claimed", "exact", "witness"]


@dataclass
class Sketch:
    """In the problem's own coordinates. `telling` is larger on the axes along which the fault shows better.

    A level is the plane `c·x = value`. An end of a box may be infinite.
    """

    points: list[tuple[Kind, str, Vector]] = field(default_factory=list)
    levels: list[tuple[Kind, Vector, Fraction]] = field(default_factory=list)
    boxes: list[tuple[Kind, Sequence[Any], Sequence[Any]]] = field(default_factory=list)
    balls: list[tuple[Kind, Vector, Fraction]] = field(default_factory=list)
    rays: list[tuple[Vector, Vector]] = field(default_factory=list)
    second_set: Polyhedron | None = None
    telling: Sequence[Any] = ()

    @classmethod
    def of(cls, finding: Finding, result: CheckResult) -> "Sketch":
        proof, sketch = finding.witness, cls()
        assert isinstance(proof, Proof)
        if finding.of in ("point", "solution"):  # the proof's x lies in another space than the picture
            _values(sketch, finding, proof)
            return sketch
        if proof.point is not None and proof.ray is not None:
            sketch.rays.append((proof.point, proof.ray))
        if proof.box is not None:
            sketch.boxes.append(("exact", *proof.box))
        sketch.points += [("witness", "", point) for point in proof.points or ()]
        if finding.of in _DRAWERS:
            _DRAWERS[finding.of](sketch, proof, result.claim.answers[finding.of], result.exact)
        if proof.point is not None and all(proof.point != point for *_, point in sketch.points):
            sketch.points.append(("witness", "witness", proof.point))
        sketch.telling = proof.ray or sketch.telling
        return sketch

    @property
    def extent(self) -> list[Vector]:
        """Points that the picture should have room for."""
        points = [point for *_, point in self.points]
        points += [tuple(x + way * r for x in centre) for _, centre, r in self.balls for way in (-1, 1)]
        return points + [tuple(end) for _, *ends in self.boxes for end in ends if _is_finite(end)]


def _is_finite(values: Sequence[Any] | None) -> bool:
    return values is not None and all(isinstance(x, int | Fraction) for x in values)


def _differences(first: Sequence[Any], second: Sequence[Any]) -> list[Any]:
    return [abs(x - y) if _is_finite((x, y)) else 0 if x == y else math.inf for x, y in zip(first, second)]


def _centroid(sketch: Sketch, proof: Proof, asked: Any, exact: Polyhedron) -> None:
    for kind, point in _both(proof):
        if _is_finite(point):
            sketch.points.append((kind, f"{kind} centroid", point))
    if _is_finite(proof.claimed) and _is_finite(proof.exact):
        sketch.telling = _differences(proof.claimed, proof.exact)


def _values(sketch: Sketch, finding: Finding, proof: Proof) -> None:
    """Of an entry that is not efficient, not feasible, or not mapped to its vertex."""
    names = {"incorrect": ("its vertex", "value of x"), "outside": ("not feasible", "")}
    if finding.where is not None:
        says = names.get(finding.kind, (finding.kind, "better"))
        sketch.points += [(kind, name, y) for (kind, y), name in zip(_both(proof), says) if y is not None]
        sketch.telling = _differences(proof.claimed, proof.exact or proof.claimed)


def _both(proof: Proof) -> tuple[tuple[Kind, Any], ...]:
    return ("claimed", proof.claimed), ("exact", proof.exact)


def _optimum(sketch: Sketch, proof: Proof, asked: Any, exact: Polyhedron) -> None:
    """The claimed level is marked at its point nearest to the optimum, which every projection can show."""
    c = reading.finite_vector(reading.pair(asked, "c", "value")[0], exact.ambient_dim, "c", None)
    start, sketch.telling = proof.point or (Fraction(0),) * len(c), c
    for kind, value in _both(proof):
        if _is_finite([value]) and any(c):
            share = (value - dot(c, start)) / dot(c, c)
            sketch.levels.append((kind, c, value))
            sketch.points.append((kind, f"{kind} value", tuple(x + share * y for x, y in zip(start, c))))


def _box(sketch: Sketch, proof: Proof, asked: Any, exact: Polyhedron) -> None:
    def ends(listed: Sequence[Any], endless: float) -> list[Any]:
        return [endless if x is None else reading.number(x, None) for x in listed]

    low, high = (reading.entries(x, exact.ambient_dim, "box") for x in reading.pair(asked, "low", "high"))
    claimed = ends(low, -math.inf), ends(high, math.inf)
    if all(x <= y for x, y in zip(*claimed)):  # not so for NaN, or for a box that says "empty"
        sketch.boxes.append(("claimed", *claimed))
    if some_point(exact) is not None:
        true = ends(exact.bounding_box.low, -math.inf), ends(exact.bounding_box.high, math.inf)
        sketch.boxes.append(("exact", *true))
        sketch.telling = list(map(max, *map(_differences, claimed, true)))


def _ball(sketch: Sketch, proof: Proof, asked: Any, exact: Polyhedron) -> None:
    for kind, (centre, radius) in _both(proof):
        if _is_finite(centre):
            sketch.points.append((kind, f"{kind} ball", centre))
            if _is_finite([radius]) and radius > 0:
                sketch.balls.append((kind, centre, radius))


def _point(sketch: Sketch, proof: Proof, asked: Any, exact: Polyhedron) -> None:
    x = reading.finite_vector(reading.pair(asked, "x", "answer")[0], exact.ambient_dim, "x", None)
    sketch.points.append(("witness", f"said to be {'inside' if proof.claimed else 'outside'}", x))


def _second_set(sketch: Sketch, proof: Proof, asked: Any, exact: Polyhedron) -> None:
    sketch.second_set = reading.other_set(reading.pair(asked, "Q", "answer")[0], exact.ambient_dim, None)


_DRAWERS: dict[str, Callable[[Sketch, Proof, Any, Polyhedron], None]] = {
    "centroid": _centroid,
    "maximum": _optimum,
    "minimum": _optimum,
    "bounding_box": _box,
    "chebyshev_ball": _ball,
    "contains": _point,
    "subset_of": _second_set,
    "disjoint_from": _second_set,
}
