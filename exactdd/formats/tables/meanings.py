"""Columns that say what each row is: its kind, its relation, or a flag such as `is_ray`."""

import re
from collections.abc import Collection, Sequence

from exactdd.formats.cells import looks_like_number
from exactdd.formats.source import Source
from exactdd.formats.tables.grid import Grid
from exactdd.formats.tables.headers import is_index_title

V_KINDS, H_KINDS = ("vertex", "ray", "line"), ("inequality", "equation")

_KINDS = {
    **{kind: kind for kind in V_KINDS + H_KINDS},
    **{"point": "vertex", "direction": "ray", "equality": "equation"},
}
_INITIALS = {"v": "vertex", "r": "ray", "l": "line"}
_OR_EQUAL = r"(than)?((or)?eq(uals?)?(to)?)?"
_RELATIONS = {
    "<=": re.compile(rf"<=?|=<|≤|l|le|leq|lte?|less{_OR_EQUAL}|atmost"),
    ">=": re.compile(rf">=?|=>|≥|g|ge|geq|gte?|greater{_OR_EQUAL}|atleast"),
    "=": re.compile(r"==?|e|eq|equals?(to)?"),
}
_TRUTH = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False),
}

_FLAG_TITLE = re.compile(r"(is)?(ray|direction|line|lineality|equation|equality|eq)")
_RELATION_TITLES = ("sense", "relation", "op", "operator")
_KIND_TITLE = re.compile(
    r"(row|gen|generator|constraint)?(kind|type?|sense|sign|rel|relation|op|dir|direction)"
)
_REMARK_TITLE = re.compile(r".*(name|label|note|comment|remark|description|colou?r|tag|group|source|unit)s?")
_TELLING_WORD = re.compile(
    r"true|false|(extreme)?(ray|line|direction)s?|lineality|min|max|upper|lower|[lu]b|eq|ineq|[lg][te]"
)


def _squeezed(text: str | None) -> str:
    """A spreadsheet puts an apostrophe before text that starts like a formula."""
    return re.sub(r"[\s_'?-]", "", (text or "").lower())


def relation(cell: str) -> str | None:
    word = _squeezed(cell)
    return next((sign for sign, pattern in _RELATIONS.items() if pattern.fullmatch(word)), None)


def _kind_words(grid: Grid, place: int) -> dict[str, str]:
    """Letters could be labels, so they are kinds only under a title that says so."""
    letters = {cell.lower() for cell in grid.column(place)}
    are_initials = grid.title(place) in ("kind", "type") and letters <= _INITIALS.keys() and "v" in letters
    return _INITIALS if are_initials else _KINDS


def kind_column(grid: Grid) -> int | None:
    """A column that could mark a ray or an equation is never passed over as a remark."""
    for place in range(grid.width):
        words = _kind_words(grid, place)
        kinds = {words.get(cell.lower()) for cell in set(grid.column(place))}
        is_named = grid.title(place) == "kind"
        if kinds & {"ray", "line", "equation"} or (None not in kinds and (kinds or is_named)):
            return place
        if kinds - {None} and (is_named or place == 0):
            return place
    return None


def read_kinds(source: Source, grid: Grid, place: int) -> list[str]:
    words = _kind_words(grid, place)
    kinds = [words.get(cell.lower(), cell) for cell in grid.column(place)]
    for (line, _), kind in zip(grid.lines, kinds):
        if kind not in (H_KINDS if kinds[0] in H_KINDS else V_KINDS):
            raise source.error(
                line,
                f"the kinds are vertex, ray and line, or inequality and equation, not {kind[:40]!r} here",
            )
    return kinds


def flag_columns(grid: Grid) -> dict[int, str]:
    """The kind that each marks, the weaker first. Under a bare `line`, 0 and 1 could be numbers."""
    flags = {}
    for place in range(grid.width if grid.lines else 0):
        if match := _FLAG_TITLE.fullmatch(_squeezed(grid.title(place))):
            cells = {cell.lower() for cell in grid.column(place)}
            is_clear = match[2] in ("ray", "equality") or not any(map(looks_like_number, cells))
            if match[1] or (is_clear and cells <= _TRUTH.keys()):
                flags[place] = {"eq": "equation", "lineality": "line", **_KINDS}[match[2]]
    return dict(sorted(flags.items(), key=lambda flag: flag[1] == "line"))


def flagged_kinds(source: Source, grid: Grid, flags: dict[int, str], kinds: Sequence[str]) -> list[str]:
    """The kinds of the rows, from the flags and any column of `kinds`."""
    side = H_KINDS if "equation" in flags.values() else V_KINDS
    if not {*flags.values(), *kinds} <= {*side}:
        raise source.error(None, "has columns for equations and for generators: keep one side to a table")
    marked = list(kinds) or [side[0]] * len(grid.lines)
    for place, kind in flags.items():
        for i, (line, cells) in enumerate(grid.lines):
            if cells[place].lower() not in _TRUTH:
                raise source.error(
                    line, f"entry {place + 1}: expected True or False, not {cells[place][:40]!r}"
                )
            marked[i] = kind if _TRUTH[cells[place].lower()] else marked[i]
    return marked


def relation_column(grid: Grid, are_inequalities: bool) -> int | None:
    """Letters such as L and G could be labels, unless the rows are known to be inequalities."""
    for place in range(grid.width):
        cells = grid.column(place)
        words = {cell for cell in set(cells) if cell and not cell[-1].isdigit()}
        known = set(filter(relation, words))
        if not all(_squeezed(word).isalpha() for word in known):
            return place
        is_most = are_inequalities and 2 * sum(cell in known for cell in cells) > len(cells)
        if is_most or (known and grid.title(place) in _RELATION_TITLES):
            return place
        if are_inequalities and grid.title(place) == "sense" and not all(map(looks_like_number, words)):
            return place
    return None


def read_relations(source: Source, grid: Grid, place: int, columns: Sequence[int]) -> list[str]:
    to_the_right = [column for column in columns if column > place]
    if to_the_right not in ([], list(columns[-1:])) and len(to_the_right) < len(columns):
        raise source.error(grid.lines[0][0], "only the right-hand side may follow the relation")
    signs = {cell: relation(cell) or "" for cell in set(grid.column(place))}
    for line, cells in grid.lines:
        if not signs[cells[place]]:
            raise source.error(line, f"the relations are <=, >= and =, not {cells[place][:40]!r}")
    return [signs[cell] for cell in grid.column(place)]


def doubt_labels(
    source: Source, grid: Grid, places: Collection[int], before_constant: int | None, is_claim: bool
) -> None:
    """Warn of a column that is passed over, though its words may change what the rows mean."""
    for place in places:
        title, cells = grid.title(place), grid.column(place)
        words = {_squeezed(cell) for cell in set(cells) if not looks_like_number(cell)} - {""}
        if not words or _REMARK_TITLE.fullmatch(title or ""):
            continue
        # Names differ from row to row. A few words that recur sort the rows into classes.
        are_classes = 1 < len(words) <= 3 and not is_index_title(title or "") and "" not in cells
        if (
            _KIND_TITLE.fullmatch(_squeezed(title))
            or all(map(_TELLING_WORD.fullmatch, words))
            or words & {"ray", "rays", "extremeray"}
            or ("v" in words and len(words) > 1 and words <= _INITIALS.keys())
            or (title or "").startswith(("is_", "is "))
            or place == before_constant
            or (is_claim and are_classes and (place > 0 or len(words) < len(cells)))
        ):
            line, row = next((line, row) for line, row in grid.lines if _squeezed(row[place]) in words)
            source.warn(
                line,
                f"entry {place + 1}: {row[place][:40]!r} is passed over, but its column may say what the "
                "rows mean: write vertex, ray or line there, or <=, >= or =, or else head it 'label'",
            )
