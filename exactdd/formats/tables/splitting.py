"""The lines of a table, split into cells at the delimiter that the file shows."""

import csv
import re
from collections import Counter

from exactdd.formats.cells import NumberedCells, looks_like_number
from exactdd.formats.source import Source
from exactdd.formats.tables.failures import refuse_error_values

_COMMENT = re.compile(r'[\s"]*(#|%|//|sep=.\s*$)')
_INDEX_HEADER = re.compile(r"#[,;\t]\s*[^\W\d]")
_LAST_REMARK = re.compile(r'(?<=[\d.]) +# [^"]*$')


def split_lines(source: Source) -> tuple[list[NumberedCells], str]:
    """The cells of each line that has any, without the columns at either side that are empty throughout."""
    texts: list[tuple[int, str]] = []
    comments = []
    for number, text in enumerate(source.text.split("\n"), 1):
        if _INDEX_HEADER.match(text) and len(texts) < 3 and not any(re.match(r"\W*\d", t) for _, t in texts):
            texts.append((number, text))
        elif _COMMENT.match(text):
            comments.append((number, text.lstrip()))
        elif text.strip(' \t,;"|'):
            texts.append((number, _LAST_REMARK.sub("", text) if "#" in text else text))
    delimiter = _delimiter([text for _, text in texts])
    lines = []
    for number, text in texts:
        if delimiter == " ":
            cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', text.rstrip("; \t"))]
        elif '"' not in text:
            cells = text.split(delimiter)
        else:
            try:
                cells = next(csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise source.error(number, str(error)) from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append((number, cells))
    refuse_error_values(source, comments, len(lines[-1][1]) if lines else 1)
    margin = min(
        (next(i for i, cell in enumerate(cells) if cell) for _, cells in lines if len(cells) > 1), default=0
    )
    return [(number, cells[margin:] or cells) for number, cells in lines], delimiter


def _delimiter(texts: list[str]) -> str:
    """Decided by the last lines, which are data whatever stands above them."""

    def of_line(text: str) -> str:
        text = re.sub(r'"[^"]*"', "0", text).strip(" ")
        if ";" in text.rstrip(";") or "|" in text:
            return ";" if ";" in text else "|"
        if (
            "\t" in text.strip()
            and not re.search(r",\s|\s,", text)
            and not re.search(r"\d +[+-]?\.?\d", text)
        ):
            return "\t"
        # Commas inside numbers that spaces separate are decimal commas.
        return "," if "," in text and not re.search(r"\d\s+[+-]?\d", text) else " "

    def is_mostly_numbers(text: str) -> bool:
        cells = re.findall(r'[^\s,;|"]+', text)
        return 2 * sum(map(looks_like_number, cells)) > len(cells)

    # A title has no say, whatever marks it holds. A tie goes to the last line.
    lines = [text for text in reversed(texts[-20:]) if re.search(r"\d", text)]
    votes = [of_line(text) for text in [*filter(is_mostly_numbers, lines)] or lines]
    if votes[:1] == [";"] or (texts and all(text.rstrip().endswith(";") for text in texts) and "," in votes):
        return ";"
    return Counter(votes).most_common(1)[0][0] if votes else ","
