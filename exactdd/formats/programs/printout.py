"""What a solution file says, before its names are matched with a model."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Status = Literal["optimal", "infeasible", "unbounded", "infeasible or unbounded", "feasible", "unknown"]


class Entry(NamedTuple):
    line: int
    name: str  # empty if the file has none
    text: str
    may_be_objective: bool = False


class Printout(NamedTuple):
    status: Status | None = None
    value: Entry | None = None
    x: Sequence[Entry] | None = None
    row_duals: Sequence[Entry] | None = None
    reduced_costs: Sequence[Entry] | None = None
    unread: tuple[str, ...] = ()
    digits: int | None = None
    omits_zeros: bool = False
    is_from_glpk: bool = False


def status_of(text: str) -> Status:
    """A solver's words for how it ended. Whatever else they are, such as a time limit, claims nothing."""
    words = text.lower().replace("(final)", "").replace("primal", "").split()
    known: tuple[Status, ...] = ("optimal", "infeasible", "unbounded", "infeasible or unbounded", "feasible")
    return next((status for status in known if words == status.split()), "unknown")
