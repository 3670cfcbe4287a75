"""Which columns of a table hold its numbers, and which a mere index or label."""

import re
from collections.abc import Collection, Sequence

from exactdd.formats.cells import looks_like_number
from exactdd.formats.source import Source
from exactdd.formats.tables.failures import may_have_failed
from exactdd.formats.tables.grid import Grid
from exactdd.formats.tables.headers import INDEX_TITLE, LABEL_TITLE, is_index_title

# These could head a coordinate too, so they are an index only over 1, 2, 3 and beside x, y and z.
_COUNTER_TITLES = ("i", "n", "num", "number", "node", "point", "pt", "vertex", "constraint")
_NATURAL = re.compile(r"\d+(\.0*)?|\d\.\d+e\+\d+")


def number_columns(
    source: Source, grid: Grid, taken: Collection[int | None], has_constant: bool
) -> list[int]:
    """The columns that neither count the rows nor hold remarks, in the order that their names imply."""
    free = [place for place in range(grid.width) if place not in taken]
    places = [place for place in free if not _holds_words(grid, place)]
    places = [place for place in places if not _is_index(source, grid, place, places)] or free
    last = constant_column(grid, places) if has_constant else None
    places = [place for place in places if place != last]
    if places and grid.title(places[0]) in _COUNTER_TITLES and grid.counts_rows(places[0]):
        places = _in_named_order(grid, places[1:]) or places
    return (_in_named_order(grid, places) or places) + ([] if last is None else [last])


def constant_column(grid: Grid, places: Sequence[int]) -> int | None:
    """The column that the header names as the right-hand side. In `a, b, c`, b is a coefficient."""
    for place in places:
        others = [other for other in places if other != place]
        is_apart = place in (min(places), max(places)) or _in_named_order(grid, others)
        if grid.title(place) == "rhs":
            return place
        if grid.title(place) == "b" and is_apart and "rhs" not in map(grid.title, others):
            return place
    return None


def _in_named_order(grid: Grid, places: Sequence[int]) -> list[int] | None:
    place_of, count = {grid.title(place): place for place in places}, len(places)
    numbered = ([f"{letter}{first + i}" for i in range(count)] for letter in "xa" for first in (0, 1))
    for names in (list("xyz"[:count]), *numbered):
        if len(names) == count and place_of.keys() == {*names}:
            return [place_of[name] for name in names]
    return None


def _is_index(source: Source, grid: Grid, place: int, places: Sequence[int]) -> bool:
    """pandas adds an index each time that a frame is saved and loaded, and one for each level."""
    title = grid.title(place)
    if title is None or not is_index_title(title):
        return False
    if place == 0 and LABEL_TITLE.fullmatch(title):
        return True
    cells, before = grid.column(place), [grid.title(other) or "" for other in range(place)]
    others = [other for other in places if not is_index_title(grid.title(other) or "")]
    if not title:  # a spreadsheet may name just its last column
        return not any(before) and len(others) > 1
    named = [other for other in others if grid.title(other) not in ("b", "rhs")]
    is_apart = bool(named) and _in_named_order(grid, named) is not None
    odd = next((i for i, x in enumerate(cells) if looks_like_number(x) and not _NATURAL.fullmatch(x)), None)
    if place > 0:
        return odd is None and (is_apart or all(map(is_index_title, before)))
    if is_apart or not all(map(looks_like_number, cells)) or not INDEX_TITLE.fullmatch(title):
        return True
    if odd is not None:
        source.warn(
            grid.lines[odd][0],
            f"column {title!r} is read as a coordinate, since {cells[odd][:40]!r} numbers no row: "
            "head it 'label' if it is none, or else by another name",
        )
    elif len(others) == 1 and not grid.counts_rows(place):
        source.warn(
            grid.lines[0][0],
            f"column {title!r} is passed over as an index, but does not count the rows: "
            "head it 'label', or by another name if it is a coordinate",
        )
    return odd is None


def _holds_words(grid: Grid, place: int) -> bool:
    # Without a header, only a first column of several words is clearly no damaged column of numbers.
    if grid.header is None and (place > 0 or len(grid.lines) < 2):
        return False
    cells = [cell for cell in grid.column(place) if cell]
    return (
        bool(cells)
        and all(re.match(r"[^\W\d]", cell) and not looks_like_number(cell) for cell in cells)
        and not any(cell.lower() in ("na", "n/a", "none", "null") for cell in cells)
        and not all(map(may_have_failed, cells))
    )
