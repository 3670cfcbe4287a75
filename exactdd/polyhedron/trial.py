"""A conversion that is given up once it grows large, since no count of rows tells how large it will be."""

from collections.abc import Sequence
from contextvars import ContextVar

from exactdd.arithmetic import IntVector
from exactdd.engine import IntegerCone

_most_rays: ContextVar[int | None] = ContextVar("most_rays", default=None)


class _TooManyRays(Exception):
    pass


class _TrialCone(IntegerCone):
    """Outside `small_cone` it is a cone like any other."""

    def _cut_pointed_part(self, index: int, near: int | None) -> None:
        if (most := _most_rays.get()) is not None and len(self) > most:
            raise _TooManyRays
        super()._cut_pointed_part(index, near)


def small_cone(
    rows: Sequence[IntVector], equations: Sequence[IntVector], width: int, most_rays: int
) -> IntegerCone | None:
    """`IntegerCone.of`, or None if that would have to cut a cone with more than so many rays."""
    token = _most_rays.set(most_rays)
    try:
        return _TrialCone.of(rows, equations, width)
    except _TooManyRays:
        return None
    finally:
        _most_rays.reset(token)
