"""The syntax of Normaliz's .in files: the many spellings of a block, each read as a matrix under its type."""

import re
from itertools import pairwise
from typing import Any

from exactdd.formats.cells import looks_like_number
from exactdd.formats.homogeneous import unit_row
from exactdd.formats.linear import RELATION, Constraint, constraint_rows, read_constraint
from exactdd.formats.listing import Row
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.sparse import check_dense_size
from exactdd.formats.tokens import Tokens
from exactdd.polyhedron import MAX_DIMENSION

Blocks = dict[str, list[Row]]

_VECTORS = ("grading", "dehomogenization", "signs", "strict_signs")
# How many more entries a row has than the space has coordinates.
WIDTHS = {
    **dict.fromkeys(("cone", "cone_and_lattice", "integral_closure", "normalization", "subspace"), 0),
    **dict.fromkeys(
        ("inequalities", "strict_inequalities", "equations", "lattice", "saturation", *_VECTORS), 0
    ),
    **dict.fromkeys(("vertices", "polyhedron", "inhom_inequalities", "inhom_equations", "congruences"), 1),
    "inhom_congruences": 2,
    "polytope": -1,
}
_TYPES = (*WIDTHS, "constraints", "inhom_constraints", "hom_constraints", "nonnegative")
_SETTINGS = ("nr_coeff_quasipol", "expansion_degree", "face_codim_bound", "decimal_digits")
_COMMENT = re.compile(r"/\*.*?(\*/|\Z)", re.DOTALL)
_BRACKETED_FACTOR = re.compile(r"(^|[<>=]|(?=[+-])) ?([+-]?) ?\( ([+-]?) ?([0-9./]+) \)")
_WORD = re.compile(rf"{RELATION}|[\[\];:~()]|[^\s\[\];:~(),<>=]+")


def read_blocks(source: Source, options: ReadOptions) -> tuple[int, Blocks]:
    """Constraints, signs and `nonnegative` come back as inequalities and equations."""
    if opened := next((match for match in _COMMENT.finditer(source.text) if not match[1]), None):
        raise source.error(
            source.text.count("\n", 0, opened.start()) + 1, "this comment is never closed by */"
        )
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), source.text)
    lines = [
        (number, _WORD.findall(line.partition("#")[0])) for number, line in enumerate(text.split("\n"), 1)
    ]
    start = next((i for i, (_, words) in enumerate(lines) if "amb_space" in words), 0)
    for line, words in lines[:start]:
        if words == ["nonnegative"] or (words[1:] and words[0] in _TYPES and words[1].isdigit()):
            raise source.error(line, f"{words[0]!r} stands before 'amb_space', which must come first")
    reader = _BlockReader(source, Tokens(source, lines[start:], options), options)
    reader.read()
    return reader.known_dim, reader.blocks


class _BlockReader:
    def __init__(self, source: Source, words: Tokens, options: ReadOptions) -> None:
        self.source, self.words, self.options = source, words, options
        self.dim: int | None = None
        self.blocks: Blocks = {}

    @property
    def known_dim(self) -> int:
        if self.dim is None:
            raise self.words.error("Normaliz needs the dimension here: start with 'amb_space' and a number")
        return self.dim

    def read(self) -> None:
        words = self.words
        is_old = not words.accept("amb_space")
        if not is_old and not words.accept("auto"):
            self.dim = words.dimension()
        while words.left:
            if is_old and self.blocks and self._has_only_notes_left():
                return
            if is_old:
                rows = words.rows(words.count("the number of rows"), words.dimension(extra=2))
                self._add(self._known(words.take("the matrix's type")), rows)
            else:
                self._block(words.take())

    def _has_only_notes_left(self) -> bool:
        """In the old layout, Normaliz stops at the first word that is no count."""
        if looks_like_number(self.words.peek()):
            return False
        rest = [self.words.peek(ahead) for ahead in range(self.words.left)]
        is_matrix = any(looks_like_number(a) and looks_like_number(b) for a, b in pairwise(rest))
        return not is_matrix and rest[0] not in _TYPES

    def _known(self, name: str) -> str:
        if looks_like_number(name):
            raise self.words.error(f"expected a type of Normaliz, not {name[:40]!r}: is a count too small?")
        if name not in WIDTHS:
            raise self.words.error(f"{name[:40]!r} is not among the types of Normaliz that exactdd reads")
        return name

    def _block(self, name: str) -> None:
        if name in ("constraints", "inhom_constraints", "hom_constraints"):
            self._constraints(is_homogeneous=name == "hom_constraints")
        elif name.lower() == "nonnegative":
            self._add("signs", [[1] * self.known_dim])
        elif name in _SETTINGS:
            self.words.take("its value")
        elif name == "polynomial":
            self._until(";")
        elif name != "total_degree" and not (name[0].isupper() and name.isalnum()):  # goals have capitals
            self._add(name, self._matrix(self._known(name)))

    def _add(self, name: str, rows: list[Row]) -> None:
        if self.dim is None and rows:
            self.dim = len(rows[0]) - WIDTHS[name]
            if not 1 <= self.dim <= MAX_DIMENSION:
                raise self.words.error(f"the dimension must be between 1 and {MAX_DIMENSION:,}")
        if rows and any(len(row) != self.known_dim + WIDTHS[name] for row in rows):
            raise self.words.error(f"each row of {name} must have {self.known_dim + WIDTHS[name]} numbers")
        if name.endswith("signs"):
            signs = [(j, x) for row in rows for j, x in enumerate(row) if x]
            if any(x not in (1, -1) for _, x in signs):
                raise self.words.error("a sign is 1, -1 or 0")
            self._check_size(len(signs))
            name = name.replace("signs", "inequalities")
            if not (rows := [unit_row(self.known_dim, j, int(x)) for j, x in signs]):
                return
        self.blocks.setdefault(name, []).extend(rows)

    def _check_size(self, more_rows: int) -> None:
        with self.source.named_in_errors():
            check_dense_size(sum(map(len, self.blocks.values())) + more_rows, self.known_dim)

    def _matrix(self, name: str) -> list[Row]:
        words = self.words
        is_transposed = words.accept("transpose")
        if words.accept("["):
            rows = self._bracketed()
            if len(set(map(len, rows))) > 1:
                raise words.error(f"the rows of {name} differ in length")
            return list(zip(*rows)) if is_transposed else rows
        width = self.known_dim + WIDTHS[name]
        if words.accept("unit_vector"):
            return [unit_row(width, self._place(words.take("a place"), width))]
        if words.accept("unit_matrix"):
            self._check_size(width)
            return [unit_row(width, j) for j in range(width)]
        count = 1 if name in _VECTORS else words.count(f"the number of rows of {name}")
        shape = (width, count) if is_transposed and count else (count, width)
        if words.accept("sparse"):
            self._check_size(count)
            rows = [self._sparse_row(shape[1]) for _ in range(shape[0])]
        else:
            rows = words.rows(*shape)
        return list(zip(*rows)) if is_transposed else rows

    def _bracketed(self) -> list[Row]:
        """After the first bracket of `[[1, 2], [2, 1]]`, or of the vector `[1, 2]`."""
        if self.words.peek() not in ("[", "]"):
            return [self._bracketed_row()]
        rows = []
        while not self.words.accept("]"):
            if not self.words.accept(";"):
                self._expect("[")
                rows.append(self._bracketed_row())
        return rows

    def _bracketed_row(self) -> Row:
        row = []
        while not self.words.accept("]"):
            if not self.words.accept(";"):
                row.append(self.words.number())
        return row

    def _sparse_row(self, width: int) -> Row:
        """As in `1:1 3..5:-1;`."""
        row: list[Any] = [0] * width
        while not self.words.accept(";"):
            first, _, last = self.words.take("';'").partition("..")
            places = range(self._place(first, width), self._place(last or first, width) + 1)
            self._expect(":")
            row[places.start : places.stop] = [self.words.number()] * len(places)
        return row

    def _place(self, word: str, width: int) -> int:
        if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= width:
            raise self.words.error(f"expected a column from 1 to {width}, not {word[:40]!r}")
        return int(word) - 1

    def _constraints(self, is_homogeneous: bool) -> None:
        """Under `hom_constraints`, the right side multiplies the last coordinate."""
        words, dim = self.words, self.known_dim - is_homogeneous
        count, is_symbolic = words.count("the number of constraints"), words.accept("symbolic")
        self._check_size(count)
        for _ in range(count):
            constraint = self._symbolic(dim) if is_symbolic else self._tabular(dim)
            if constraint is None:
                continue  # a congruence leaves the real set alone
            # To Normaliz, a strict inequality is one between integers.
            step = {"<": -1, ">": 1}.get(constraint.relation, 0)
            sides = constraint_rows([constraint._replace(bound=constraint.bound + step)], dim)
            for name, rows in zip(("inequalities", "equations"), sides):
                for row in rows:
                    self._add(name if is_homogeneous else f"inhom_{name}", [(*row[1:], row[0])])

    def _symbolic(self, dim: int) -> Constraint | None:
        text = self._until(";").replace(" [", "[")
        if "~" in text:
            return None
        text = _BRACKETED_FACTOR.sub(lambda m: f"{m[1]} {'+-'[(m[2] == '-') != (m[3] == '-')]}{m[4]} ", text)
        with self.source.named_in_errors(self.words.line):
            return read_constraint(text, dim, self.options.numbers)

    def _tabular(self, dim: int) -> Constraint | None:
        terms = {j: self.words.number() for j in range(dim)}
        relation = self.words.take("a relation")
        if relation == "~":
            self._until(")")
            return None
        if not re.fullmatch(RELATION, relation):
            raise self.words.error(f"expected <=, >= or = after {dim} numbers, not {relation[:40]!r}")
        return Constraint(terms, relation, self.words.number())

    def _until(self, mark: str) -> str:
        return " ".join(iter(lambda: self.words.take(repr(mark)), mark))

    def _expect(self, mark: str) -> None:
        if (word := self.words.take(repr(mark))) != mark:
            raise self.words.error(f"expected {mark!r}, not {word[:40]!r}")
