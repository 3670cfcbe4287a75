"""What the three kernels have in common, and which one serves a cone."""

from collections.abc import Iterable, Mapping
from typing import Protocol

from exactdd.arithmetic import IntVector
from exactdd.engine.graph import GraphKernel
from exactdd.engine.masks import MaskKernel

# Up to this many rays, plain lists beat the other two kernels.
MOST_RAYS_IN_LISTS = 48

# In low ranks a cut changes few rays, so the graph wins once a scan of all rays costs more than they do.
_ROWS_THAT_FAVOUR_THE_GRAPH = {3: 0, 4: 0, 5: 150, 6: 4000}


class Kernel(Protocol):
    """The extreme rays of a pointed cone, by name, and the rows tight on each.

    Rows tight on every ray are not recorded, so a ray on exactly `rank - 1` rows is simple.
    """

    rank: int
    next_name: int

    def __len__(self) -> int: ...
    def __contains__(self, name: int) -> bool: ...
    def names(self) -> list[int]: ...
    def ray(self, name: int) -> IntVector: ...
    def rays(self) -> list[IntVector]: ...
    def tight_on(self, name: int) -> list[int]: ...
    def tight(self) -> list[list[int]]: ...
    def edges(self) -> list[tuple[int, int]]: ...
    def copy(self) -> "Kernel": ...

    def cut(self, row: IntVector, index: int, near: int | None = None) -> list[int] | None:
        """Intersect with `row · x >= 0`, the row numbered `index`. The ray `near` probably violates it.

        Returns None if that changes nothing, and otherwise the rows that have become tight on every ray.
        """


def is_outgrown(kernel: Kernel, row_count: int) -> bool:
    if len(kernel) <= MOST_RAYS_IN_LISTS:
        return False
    if isinstance(kernel, MaskKernel):
        return True
    return _favours_the_graph(kernel.rank, row_count) and not isinstance(kernel, GraphKernel)


def _favours_the_graph(rank: int, row_count: int) -> bool:
    return row_count >= _ROWS_THAT_FAVOUR_THE_GRAPH.get(rank, row_count + 1)


def build_kernel(
    rays: Mapping[int, IntVector],
    tight: Mapping[int, Iterable[int]],
    rank: int,
    next_name: int,
    bounding_rows: Iterable[IntVector],
    row_count: int,
) -> Kernel:
    if len(rays) <= MOST_RAYS_IN_LISTS:
        return MaskKernel(rays, tight, rank, next_name)
    if _favours_the_graph(rank, row_count):
        return GraphKernel(rays, tight, rank, next_name, tuple(map(sum, zip(*bounding_rows))))
    from exactdd.engine.table import TableKernel

    return TableKernel(rays, tight, rank, next_name)
