"""The words of a file in free format, where a row may wrap and several rows may share a line."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from exactdd.arithmetic import rational
from exactdd.errors import InputError
from exactdd.formats.cells import NumberedCells, read_plain_cells, whole_number
from exactdd.formats.listing import Row
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.monitor import pulse
from exactdd.polyhedron import MAX_DIMENSION

_LINE = re.compile(r"(?m)^.*")


def worded_lines(source: Source, comment: str = "#") -> Iterator[NumberedCells]:
    """The words of each line that has any before its comment. It is lazy, for a look at the first few."""
    for number, line in enumerate(_LINE.finditer(source.text), 1):
        if not number % 4096:
            pulse()
        if words := line[0].partition(comment)[0].split():
            yield number, words


def doubt_what_follows(
    source: Source, last_line: int, closing: str, comments: str, is_statement: Callable[[list[str]], object]
) -> None:
    """After the closing keyword, a statement is an error, and other text gets a warning."""
    texts = source.text.split("\n", last_line)[last_line:]
    lines = enumerate(map(str.split, texts[0].split("\n")) if texts else (), last_line + 1)
    left = [(line, words) for line, words in lines if words and words[0][0] not in comments]
    for line, words in left:
        pulse()
        if is_statement(words):
            shown = " ".join(words)[:40]
            raise source.error(
                line, f"{shown!r} follows {closing!r}, where nothing is read: move or delete it"
            )
    for line, words in left[:1]:
        source.warn(line, f"{' '.join(words)[:40]!r} follows {closing!r}, and is passed over")


class Tokens:
    def __init__(self, source: Source, lines: Sequence[NumberedCells], options: ReadOptions) -> None:
        self._source, self._options = source, options
        self._words = [(line, word) for line, words in lines for word in words]
        self._place = 0
        self._known_numbers: dict[str, Any] = {}

    @property
    def left(self) -> int:
        return len(self._words) - self._place

    @property
    def line(self) -> int | None:
        """The line of the word that was taken last."""
        return self._words[max(self._place - 1, 0)][0] if self._words else None

    @property
    def next_line(self) -> int:
        return self._words[self._place][0]

    def peek(self, ahead: int = 0) -> str:
        """A word yet to be taken, or an empty one beyond the end."""
        place = self._place + ahead
        return self._words[place][1] if place < len(self._words) else ""

    def take(self, what: str = "a word") -> str:
        if not self.left:
            raise self.error(f"the file stops here, before {what}: it is cut short")
        self._place += 1
        return self._words[self._place - 1][1]

    def accept(self, word: str) -> bool:
        """Take the next word if it is this one."""
        return self.peek() == word and bool(self.take())

    def count(self, what: str) -> int:
        word = self.take(what)
        if (value := whole_number(word)) is None:
            raise self.error(f"expected {what}, not {word[:40]!r}")
        return value

    def number(self) -> Any:
        word = self.take("a number")
        if word not in self._known_numbers:
            try:
                self._known_numbers[word] = rational(word, self._options.numbers)
            except InputError as error:
                raise self.error(str(error)) from None
        return self._known_numbers[word]

    def dimension(self, extra: int = 0) -> int:
        """A declared number of columns, of which `extra` may be no coordinates."""
        value = self.count("the dimension")
        if not 1 <= value <= MAX_DIMENSION + extra:
            raise self.error(f"declares the dimension {value:,}; it must be 1 to {MAX_DIMENSION:,}")
        return value

    def rows(self, count: int, width: int) -> list[Row]:
        if count * width > self.left or (count and width < 1):
            raise self.error(f"declares {count:,} rows of {width:,} numbers, but {self.left:,} follow")
        words = self._words[self._place : self._place + count * width]
        self._place += len(words)
        lines = [(line, [word for _, word in part]) for line, part in groupby(words, lambda pair: pair[0])]
        # Rows may wrap, but as many lines as rows, of unequal length, mean that a number has slipped.
        for line, cells in lines if len(lines) == count else ():
            if len(cells) != width:
                raise self._source.error(line, f"has {len(cells)} numbers, but a row has {width}")
        values = [x for row in read_plain_cells(self._source, lines, self._options) for x in row]
        return [values[start * width : (start + 1) * width] for start in range(count)]

    def error(self, message: str) -> InputError:
        return self._source.error(self.line, message)
