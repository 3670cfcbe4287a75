"""Sequences of cuts, for implementations that take one halfspace at a time."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

from exactdd.cases.case import Case
from exactdd.cases.choices import Choices
from exactdd.cases.contract import Contract
from exactdd.cases.drawing import draw_draft, rounded
from exactdd.polyhedron import Halfspace, Polyhedron


@dataclass(frozen=True)
class CutSequence:
    """A simplicial cone `start`, and `cuts` to apply in order. All their rows are exactly floats.

    `case` holds the rows of the start and then the cuts, as arrays.
    """

    case: Case
    family: str | None = field(default=None, compare=False)

    @cached_property
    def start(self) -> Polyhedron:
        dim = self.case.dim
        return Polyhedron.from_inequalities(self.case.A[:dim], self.case.b[:dim])

    @cached_property
    def cuts(self) -> tuple[Halfspace, ...]:
        return tuple(Halfspace.le(row[:-1], row[-1]) for row in self.case._rows[self.case.dim :])

    @cached_property
    def steps(self) -> tuple[Polyhedron, ...]:
        """The exact set after each cut."""
        return tuple(accumulate(self.cuts, Polyhedron.cut, initial=self.start))[1:]

    @property
    def exact(self) -> Polyhedron:
        return self.case.exact


def draw_cuts(choices: Choices, family: str, contract: Contract, keep_cone: bool) -> CutSequence | None:
    """One attempt. With `keep_cone`, no cut removes a direction of the start."""
    dim = choices.integer(contract.min_dim, contract.max_dim)
    draft = draw_draft(choices, family, dim, is_hull=False, is_unbounded=keep_cone or choices.one_in(2))
    rows = rounded(draft.rows)
    start = Case("vertices", rows[:dim])
    if start.traits != {"unbounded"}:
        return None
    cuts = rows[dim:]
    if keep_cone:
        normals = (Halfspace.le(row[:-1], 0).a for row in cuts)
        keeps = [all(sum(x * y for x, y in zip(a, ray)) <= 0 for ray in start.exact.rays) for a in normals]
        cuts = tuple(row for row, is_kept in zip(cuts, keeps) if is_kept)
    case = Case("vertices", (*rows[:dim], *choices.shuffled(cuts)), (), family)
    return CutSequence(case, family) if cuts and contract.admits(case) else None
