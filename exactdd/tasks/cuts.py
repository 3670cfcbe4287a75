"""Sequences of cuts, for implementations that take one halfspace at a time."""

from dataclasses import dataclass, field
from itertools import accumulate

from exactdd.caching import cached_property
from exactdd.cases.choices import Choices
from exactdd.cases.cut_rows import cuts_of, draw_cut_rows, starts_from_a_cone
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs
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
        return cuts_of(self.case.numbers.first)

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
    rows = draw_cut_rows(choices, Recipe(family, dim, keep_cone or choices.one_in(2)), keep_cone)
    case = Case(contract.task, Inputs((rows,)), family)
    return CutSequence(case, family) if starts_from_a_cone(rows) and contract.admits(case) else None
