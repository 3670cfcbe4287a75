"""Hypothesis strategies. They draw the very families that `stress` seeds.

Each takes `families`, a list of names or one string with commas, and `min_dim`, `max_dim` and
`well_conditioned`.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, TypeVar

from exactdd.cases.choices import Choices
from exactdd.errors import InputError, import_extra
from exactdd.tasks import Case, Contract
from exactdd.tasks.contract import Flag, Names, Rows, stated
from exactdd.tasks.cuts import CutSequence, draw_cuts
from exactdd.tasks.drawing import draw_case

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")

_ATTEMPTS = 5


def polytopes(
    families: Names = None, *,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None,
) -> "SearchStrategy[Case]":  # fmt: skip
    """Bounded sets `A x <= b`, with `case.A`, `case.b` and the answer `case.exact`.

    With `interior_point=True`, each has a `case.interior_point`, and so none is flat. With `empty=True`,
    some are empty.
    """
    return _strategy(draw_case, locals(), task="vertices", unbounded=False)


def unbounded_polyhedra(
    families: Names = None, *,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None,
) -> "SearchStrategy[Case]":  # fmt: skip
    """Unbounded sets `A x <= b` with a vertex. `case.rays` is their recession cone, exactly in floats."""
    draw = partial(draw_case, always_unbounded=True)
    return _strategy(draw, locals(), task="vertices", unbounded=True, rays=True, empty=False)


def point_sets(
    families: Names = None, *,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None,
) -> "SearchStrategy[Case]":  # fmt: skip
    """Input for a convex hull: `case.points`, and with `rays=True` also `case.rays`."""
    return _strategy(draw_case, locals(), task="facets")


def cut_sequences(
    families: Names = None, *, keep_cone: bool = False,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None,
) -> "SearchStrategy[CutSequence]":  # fmt: skip
    """A cone `start`, `cuts`, and the exact `steps`. With `keep_cone`, every step has the start's rays."""
    fixed = {"flat": False, "empty": False} if keep_cone else {}
    draw = partial(draw_cuts, keep_cone=keep_cone)
    return _strategy(draw, locals(), task="vertices", unbounded=True, lines=False, **fixed)


def vlps(
    families: Names = None, *,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None,
) -> "SearchStrategy[Case]":  # fmt: skip
    """Problems `min C x` over `A x <= b`, `x >= 0`. `case.exact` is the upper image.

    The dimension is the number of objectives. With `unbounded=True`, an objective may have no minimum.
    """
    unbounded, max_dim = unbounded or False, max(3, min_dim or 0) if max_dim is None else max_dim
    return _strategy(draw_case, locals(), task="vlp", lines=False)


def cases_of(
    task: str, families: Names = None, *, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None, points: Flag = None,
    rows: Rows = None, orthant: Flag = None,
) -> "SearchStrategy[Case]":  # fmt: skip
    """Cases of any task, as the ready suite would draw them. Judge an answer with `assert_solves`.

    >>> from hypothesis import find
    >>> list(find(cases_of("contains"), lambda case: True).inputs)
    ['A', 'b', 'x']
    """
    empty = True if empty is None else empty
    return _strategy(draw_case, locals())


class _Drawn(Choices):
    def __init__(self, draw: Callable[[Any], Any], strategies: Any) -> None:
        self._draw, self._strategies = draw, strategies

    def integer(self, low: int, high: int) -> int:
        return self._draw(self._strategies.integers(low, high))

    def several(self, least: int, most: int, make: Callable[[Choices], T]) -> list[T]:
        # As a list of Hypothesis's own, from which it can delete any one row.
        entry = _composite(self._strategies)(make)
        return self._draw(self._strategies.lists(entry, min_size=least, max_size=most))


@cache  # decorating reads the function's source, which is too slow to do for every list
def _composite(strategies: Any) -> Any:
    def drawn(draw: Any, make: Callable[[Choices], Any]) -> Any:
        return make(_Drawn(draw, strategies))

    return strategies.composite(drawn)


def _strategy(
    attempt: Callable[..., T | None], arguments: dict[str, Any], **fixed: Any
) -> "SearchStrategy[T]":
    names, keywords = arguments["families"], stated(arguments)
    for name, value in fixed.items():
        if keywords.get(name, value) != value:
            raise InputError(f"this strategy always has {name}={value!r}")
    # Empty sets come only on request, and to name their family is one.
    is_requested = isinstance(names, str | list | tuple | set | frozenset) and "empty" in names
    contract = Contract.of(**{"empty": is_requested, **keywords, **fixed})
    families = contract.families(names)
    hypothesis = import_extra("hypothesis", "testing", "a strategy")
    strategies = import_extra("hypothesis.strategies", "testing", "a strategy")

    def example(choices: Choices) -> Any:
        family = choices.one_of(families)
        for _ in range(_ATTEMPTS):
            if (drawn := attempt(choices, family, contract)) is not None:
                return drawn
        return hypothesis.reject()

    return _composite(strategies)(example)
