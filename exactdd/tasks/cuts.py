"""Sequences of cuts, for implementations that take one halfspace at a time."""

from dataclasses import dataclass, field
from itertools import accumulate

from exactdd.arithmetic import dot
from exactdd.caching import cached_property
from exactdd.cases.choices import Choices
from exactdd.cases.drawing import Recipe, draw_draft
from exactdd.cases.inputs import FloatSet, Inputs, rounded
from exactdd.polyhedron import Halfspace, Polyhedron
from exactdd.tasks.case import Case
from exactdd.tasks.contract import Contract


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
        return tuple(Halfspace.le(row[:-1], row[-1]) for row in self.case.numbers.first.rows[self.case.dim :])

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
    rows = rounded(draw_draft(choices, Recipe(family, dim, keep_cone or choices.one_in(2))).rows)
    start = FloatSet(False, rows[:dim])
    if start.traits != {"unbounded"}:
        return None
    cuts = rows[dim:]
    if keep_cone:
        rays = start.exact.rays
        cuts = tuple(row for row in cuts if all(dot(Halfspace.le(row[:-1], 0).a, ray) <= 0 for ray in rays))
    case = Case(contract.task, Inputs((FloatSet(False, (*rows[:dim], *choices.shuffled(cuts))),)), family)
    return CutSequence(case, family) if cuts and contract.admits(case) else None
