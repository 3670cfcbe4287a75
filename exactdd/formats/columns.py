"""What each column of a table holds: numbers, the kind of each row, its relation, or a mere label."""

import re
from collections.abc import Collection, Sequence

from exactdd.formats.cells import looks_like_number
from exactdd.formats.grid import Grid

V_KINDS, H_KINDS = ("vertex", "ray", "line"), ("inequality", "equation")
KINDS = {
    **{kind: kind for kind in V_KINDS + H_KINDS},
    **{"point": "vertex", "direction": "ray", "equality": "equation"},
}
RELATIONS = {
    **dict.fromkeys(("<=", "=<", "≤", "l", "le", "leq"), "<="),
    **dict.fromkeys((">=", "=>", "≥", "g", "ge", "geq"), ">="),
    **dict.fromkeys(("=", "==", "e", "eq"), "="),
}

_INDEX_TITLES = (
    "",
    "#",
    "id",
    "idx",
    "index",
    "no",
    "no.",
    "nr",
    "nr.",
    "row",
    "name",
    "label",
    "unnamed: 0",
)
# These could head a coordinate too, so they are an index only over 1, 2, 3 and beside x, y and z.
_COUNTER_TITLES = ("i", "n", "num", "number", "node", "point", "pt", "vertex", "constraint")
_RELATION_TITLES = ("sense", "relation", "op", "operator")


def kind_column(grid: Grid) -> int | None:
    """A column that could mark a ray or an equation is never passed over as a remark."""
    for place in range(grid.width):
        kinds = {KINDS.get(cell.lower()) for cell in set(grid.column(place))}
        is_named = grid.title(place) == "kind"
        if kinds & {"ray", "line", "equation"} or (None not in kinds and (kinds or is_named)):
            return place
        if kinds - {None} and (is_named or place == 0):
            return place
    return None


def relation_column(grid: Grid, are_inequalities: bool) -> int | None:
    """Letters such as L and G could be labels, unless the rows are known to be inequalities."""
    for place in range(grid.width):
        found = [cell for cell in grid.column(place) if cell.lower() in RELATIONS]
        if not all(map(str.isalpha, found)):
            return place
        is_named = grid.title(place) in _RELATION_TITLES
        if found and (is_named or (are_inequalities and 2 * len(found) > len(grid.lines))):
            return place
    return None


def number_columns(grid: Grid, taken: Collection[int | None], has_constant: bool) -> list[int]:
    """The columns that neither count the rows nor hold remarks, in the order that their names imply."""
    free = [place for place in range(grid.width) if place not in taken]
    places = [place for place in free if not _is_label(grid, place)] or free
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


def _is_label(grid: Grid, place: int) -> bool:
    if place == 0 and grid.title(0) in _INDEX_TITLES:
        return True
    # Without a header, only a first column of several words is clearly no damaged column of numbers.
    if grid.header is None and (place > 0 or len(grid.lines) < 2):
        return False
    cells = [cell for cell in grid.column(place) if cell]
    return bool(cells) and all(
        re.match(r"[^\W\d]", cell)
        and not looks_like_number(cell)
        and cell.lower() not in ("na", "n/a", "none", "null")
        for cell in cells
    )
