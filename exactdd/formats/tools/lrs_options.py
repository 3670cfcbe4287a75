"""The options after `end` in an .ine or .ext file that give lrs another job than a conversion."""

import re
import sys
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from itertools import chain, takewhile

from exactdd.formats.listing import Listing
from exactdd.formats.source import Source

_COMMENT = re.compile(r'(^|[\s"])([*%#!]|//).*')
_WORD = re.compile(r'[^\s,;"\0]+')
_NUMBER = re.compile(r"[+-]?[0-9]{1,18}")

_KINDS = ("A", "A_eq", "vertices", "rays", "lines")
_JOBS = ("redund", "redund_list", "project", "eliminate")
_WHOLE_LIST = "the whole list is printed; use --time-limit to stop early"
_ADVICE = {
    "maximize": "use 'exactdd describe --maximize C'",
    "minimize": "use 'exactdd describe --minimize C'",
    "lponly": "use 'exactdd describe --maximize C'",
    "volume": "use 'exactdd describe --volume'",
    "extract": "use --project for a shadow, or add equations for a slice",
    "voronoi": "the hull of the points is converted; use lrs for their Voronoi diagram",
    "bound": "the whole list is printed; add the bound as a row to cut it",
    **dict.fromkeys(("truncate", "maxdepth", "mindepth", "maxoutput", "maxcobases"), _WHOLE_LIST),
    **dict.fromkeys(("restart", "countonly", "estimates"), _WHOLE_LIST),
}


@dataclass(frozen=True)
class Projection:
    """The coordinates to keep, from 0."""

    coordinates: list[int]


@dataclass(frozen=True)
class Reduction:
    """The rows of the file, from 0, that go if they are redundant."""

    rows: Container[int] = range(sys.maxsize)

    def redundant_rows(self, listing: Listing) -> list[int]:
        file_row = _file_rows(listing)
        # Of rows that say the same the first stays, so those that must stay are put first.
        ordered = sorted(file_row, key=lambda entry: (_KINDS.index(entry[0]), file_row[entry] in self.rows))
        polyhedron = _selection(listing, ordered).polyhedron()
        one_sided = sum(kind not in ("A_eq", "lines") for kind, _ in ordered)
        two_sided = polyhedron.redundant_equations + polyhedron.redundant_lines
        places = [*polyhedron.redundant, *(one_sided + i for i in two_sided)]
        return sorted(row for place in places if (row := file_row[ordered[place]]) in self.rows)


def without_rows(listing: Listing, rows: Container[int]) -> Listing:
    return _selection(listing, [entry for entry, row in _file_rows(listing).items() if row not in rows])


def _file_rows(listing: Listing) -> dict[tuple[str, int], int]:
    """By the kind of each entry and its place among those of its kind."""
    kinds = _KINDS[:2] if listing.A is not None else _KINDS[2:]
    entries = [(kind, i) for kind in kinds for i in range(len(getattr(listing, kind)))]
    return dict(zip(entries, listing.file_rows or range(len(entries))))


def _selection(listing: Listing, entries: list[tuple[str, int]]) -> Listing:
    parts = {"A": "A", "b": "A", "A_eq": "A_eq", "b_eq": "A_eq"}
    if listing.A is None:
        parts = {kind: kind for kind in _KINDS[2:]}
    rows = {key: [getattr(listing, key)[i] for kind, i in entries if kind == of] for key, of in parts.items()}
    return replace(listing, file_rows=None, **rows)  # type: ignore[arg-type]


def read_job(source: Source, listing: Listing) -> Projection | Reduction | None:
    """The job that the file asks for: the last, as in lrs. An option that is not followed gets a warning."""
    jobs: list[tuple[int, str, Projection | Reduction]] = []
    lines = _lines_after_end(source)
    for i, (line, (name, *rest)) in enumerate(lines):
        if name in _ADVICE:
            source.warn(line, f"convert does not follow the option '{name}': {_ADVICE[name]}")
        elif name in _JOBS and all(map(_NUMBER.fullmatch, rest[:1])):  # or else it is prose
            words = chain(rest, *(words for _, words in lines[i + 1 :]))
            numbers = map(int, takewhile(_NUMBER.fullmatch, words))
            jobs.append((line, name, _job(source, line, name, numbers, listing)))
    for line, name, _ in jobs[:-1]:
        source.warn(line, f"as in lrs, '{name}' gives way to the later '{jobs[-1][1]}': use one at a time")
    return jobs[-1][2] if jobs else None


def _lines_after_end(source: Source) -> list[tuple[int, list[str]]]:
    lines: list[tuple[int, list[str]]] = []
    is_in_block = True
    for number, text in enumerate(source.text.lower().split("\n"), 1):
        if is_in_block and "end" not in text:
            continue
        words = _WORD.findall(_COMMENT.sub("", text))
        if is_in_block and "end" in words:
            words, is_in_block = words[words.index("end") + 1 :], False
        elif words[:1] == ["begin"]:  # lrs may print several blocks, and the last one counts
            lines, is_in_block = [], True
        if words and not is_in_block:
            lines.append((number, words))
    return lines


def _job(
    source: Source, line: int, name: str, numbers: Iterator[int], listing: Listing
) -> Projection | Reduction:
    rows = len(_file_rows(listing))
    if name == "redund":
        first, last = next(numbers, 0), next(numbers, 0)
        if min(first, last) < 0 or first > last > 0:
            raise source.error(line, f"redund takes a first and a last row from 1 to {rows}, or 0 0 for all")
        return Reduction(range(first - 1, last) if last else range(rows))
    what, most = ("row", rows) if name == "redund_list" else ("column", listing.ambient_dim)
    count, listed = next(numbers, -1), list(numbers)
    if count != len(listed) or not all(1 <= number <= most for number in listed):
        raise source.error(line, f"{name} takes a count and then just that many {what}s, from 1 to {most}")
    places = frozenset(number - 1 for number in listed)
    if name == "redund_list":
        return Reduction(places)
    if not (kept := [j for j in range(most) if (j in places) == (name == "project")]):
        raise source.error(line, f"{name} must leave at least one column")
    return Projection(kept)
