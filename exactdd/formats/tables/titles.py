"""Where the titles and the header of a table end, and its rows begin."""

from exactdd.formats.cells import NumberedCells, looks_like_number
from exactdd.formats.tables.failures import has_failed, may_have_failed


def split_off_titles(lines: list[NumberedCells]) -> tuple[list[NumberedCells], list[NumberedCells]]:
    """A line that could be a damaged row is never taken for a title: it stays, and fails with its cause."""
    if not lines:
        return [], []
    width = len(lines[-1][1])

    def is_header(cells: list[str]) -> bool:
        return len(cells) == width and not any(map(looks_like_number, cells))

    for i, (line, cells) in enumerate(lines):
        if width > 2 and cells == list(map(str, range(width - 1))) and _counts_from_zero(lines[i + 1 :]):
            return [*lines[:i], (line, ["", *cells])], lines[i + 1 :]  # as pandas prints a frame
        if cells == ["", *map(str, range(width - 1))] and _is_from_pandas(lines[:i], lines[i + 1 :], width):
            return lines[: i + 1], lines[i + 1 :]
        if _is_failed_row(cells, width):
            return lines[:i], lines[i:]
        numeric = [looks_like_number(cell) for cell in cells]
        if len(cells) == width:
            could_be_row = any(numeric) and (
                numeric[0] or not any(is_header(later) for _, later in lines[i + 1 : i + 3])
            )
        else:
            could_be_row = 2 * sum(numeric) > len(cells)
        if could_be_row and not is_header(cells):
            return lines[:i], lines[i:]
    return lines, []


def _is_failed_row(cells: list[str], width: int) -> bool:
    """Its first cell may be a label. Stars alone are a rule, unless each column has a run of them."""
    if len(cells) != width:
        return all(has_failed(cell) and cell.strip("*") for cell in cells)
    entries = cells[1:] if width > 2 else cells
    return all(map(may_have_failed, entries)) and (width > 1 or bool(cells[0].strip("*")))


def _counts_from_zero(lines: list[NumberedCells]) -> bool:
    return len(lines) > 1 and all(cells[0] == str(i) for i, (_, cells) in enumerate(lines))


def _is_from_pandas(above: list[NumberedCells], below: list[NumberedCells], width: int) -> bool:
    """Whether the line `,0,1` between these is a header, and not a row that lacks its first number."""
    index = [cells[0] for _, cells in below]
    return (
        all(len(cells) != width for _, cells in above)
        and len(set(index)) == len(index)
        and all(cell.isdigit() or not looks_like_number(cell) for cell in index)
    )
