"""Hypothesis strategies. They draw the very families that `stress` seeds.

Each takes `families`, a list of names or one string with commas, and `min_dim`, `max_dim` and
`well_conditioned`.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, TypeVar

from exactdd.cases import Case, Choices, Contract, CutSequence, draw_case, draw_cuts, select_families
from exactdd.errors import InputError, import_extra

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")
Names = str | Iterable[str] | None

_ATTEMPTS = 5


def polytopes(families: Names = None, **options: Any) -> "SearchStrategy[Case]":
    """Bounded sets `A x <= b`, with `case.A`, `case.b` and the answer `case.exact`.

    With `interior_point=True`, each has a `case.interior_point`, and so none is flat. With `empty=True`,
    some are empty.
    """
    contract = _contract(families, options, task="vertices", unbounded=False)
    return _strategy(select_families(families, contract), partial(draw_case, contract=contract))


def unbounded_polyhedra(families: Names = None, **options: Any) -> "SearchStrategy[Case]":
    """Unbounded sets `A x <= b` with a vertex. `case.rays` is their recession cone, exactly in floats."""
    contract = _contract(families, options, task="vertices", unbounded=True, rays=True, empty=False)
    draw = partial(draw_case, contract=contract, always_unbounded=True)
    return _strategy(select_families(families, contract), draw)


def point_sets(families: Names = None, **options: Any) -> "SearchStrategy[Case]":
    """Input for a convex hull: `case.points`, and with `rays=True` also `case.rays`."""
    contract = _contract(families, options, task="facets")
    return _strategy(select_families(families, contract), partial(draw_case, contract=contract))


def cut_sequences(
    families: Names = None, *, keep_cone: bool = False, **options: Any
) -> "SearchStrategy[CutSequence]":
    """A cone `start`, `cuts`, and the exact `steps`. With `keep_cone`, every step has the start's rays."""
    fixed = {"flat": False, "empty": False} if keep_cone else {}
    contract = _contract(families, options, task="vertices", unbounded=True, lines=False, **fixed)
    draw = partial(draw_cuts, contract=contract, keep_cone=keep_cone)
    return _strategy(select_families(families, contract), draw)


def vlps(families: Names = None, **options: Any) -> "SearchStrategy[Case]":
    """Problems `min C x` over `A x <= b`, `x >= 0`. `case.exact` is the upper image.

    The dimension is the number of objectives. With `unbounded=True`, an objective may have no minimum.
    """
    contract = _contract(
        families,
        {"unbounded": False, "max_dim": max(3, options.get("min_dim", 0)), **options},
        task="vlp",
        lines=False,
    )
    return _strategy(select_families(families, contract), partial(draw_case, contract=contract))


def _contract(families: Names, options: dict[str, Any], **fixed: Any) -> Contract:
    for name, value in fixed.items():
        if options.get(name, value) != value:
            raise InputError(f"this strategy always has {name}={value!r}")
    # Empty sets come only on request, and to name their family is one.
    is_requested = isinstance(families, str | list | tuple | set | frozenset) and "empty" in families
    return Contract.of(**{"empty": is_requested, **options, **fixed})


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


def _strategy(families: tuple[str, ...], attempt: Callable[[Choices, str], T | None]) -> "SearchStrategy[T]":
    hypothesis = import_extra("hypothesis", "testing", "a strategy")
    strategies = import_extra("hypothesis.strategies", "testing", "a strategy")

    def example(choices: Choices) -> Any:
        family = choices.one_of(families)
        for _ in range(_ATTEMPTS):
            if (drawn := attempt(choices, family)) is not None:
                return drawn
        return hypothesis.reject()

    return _composite(strategies)(example)
