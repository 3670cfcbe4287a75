"""What a run has learnt. Each entry is true on its own, so the record is consistent wherever a run stops."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import IntVector
from exactdd.polyhedron import Polyhedron
from exactdd.vop.approximations import from_generators, from_rows
from exactdd.vop.scalarization import Found, SupportingCut


@dataclass
class History:
    cuts: dict[IntVector, SupportingCut] = field(default_factory=dict)  # by row, in order
    start_size: int = 0  # how many of the first cuts are the start cone
    preimages: dict[IntVector, Any] = field(default_factory=dict)  # by point or direction, in order
    # For each iteration: the vertex or facet that failed its test, the cut's row, and what was found.
    steps: list[tuple[IntVector, IntVector | None, IntVector]] = field(default_factory=list)
    error: Fraction = Fraction(0)  # the largest accepted distance among the final vertices or facets

    def add_cut(self, cut: SupportingCut) -> None:
        self.cuts.setdefault(cut.row, cut)

    def add_found(self, found: Found) -> None:
        self.preimages.setdefault(found.generator, found.preimage)

    def outer(self, dim: int) -> Polyhedron:
        return from_rows(self.cuts, dim)

    def inner(self, ordering_rays: Sequence[IntVector]) -> Polyhedron:
        generators = [*self.preimages, *((0, *ray) for ray in ordering_rays)]
        return from_generators(generators if any(y[0] for y in generators) else [], len(ordering_rays[0]))
