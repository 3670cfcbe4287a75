"""Values that are computed when first asked for, from chains of others that may be too long to recurse on."""

from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Deferred(Generic[T]):
    """`needs` names the values that `compute` will ask for. Both are let go once the value is known."""

    def __init__(
        self, compute: Callable[[], T], needs: Callable[[], Iterable["Deferred[Any]"]] = tuple
    ) -> None:
        self._work: tuple[Callable[[], T], Callable[[], Iterable[Deferred[Any]]]] | None = compute, needs
        self._results: list[T] = []  # threads that ask at once all get the first

    @property
    def is_known(self) -> bool:
        return bool(self._results)

    @property
    def value(self) -> T:
        pending: list[Deferred[Any]] = [self]
        while pending:
            last = pending[-1]
            if (work := last._work) is None:
                pending.pop()
            elif unknown := [need for need in work[1]() if not need.is_known]:
                pending += unknown
            else:
                last._results.append(work[0]())
                last._work = None
        return self._results[0]
