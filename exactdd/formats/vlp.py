"""Vector optimization problems: the .vlp format of bensolve and inner."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from math import lcm
from typing import Any

from exactdd.arithmetic import Rational, Reading, integer_vector, number_text, rational
from exactdd.errors import InputError
from exactdd.formats.source import Source
from exactdd.formats.sparse import MAX_DENSE_ENTRIES
from exactdd.monitor import pulse
from exactdd.polyhedron import MAX_SPARSE_DIMENSION, Bounds, SparseRow
from exactdd.vop.problem import Vlp, with_rows

MAX_OBJECTIVES = 1000
MAX_ROWS = 10**7

_HEADER = "p vlp min|max ROWS COLUMNS ENTRIES OBJECTIVES ENTRIES [cone|dualcone GENERATORS ENTRIES]"
_BOUND_FIELDS = {"f": 0, "l": 1, "u": 1, "s": 1, "d": 2}


def parse(source: Source, numbers: Reading | None = None) -> Vlp:
    reader: _Reader | None = None
    has_ended = False
    for number, line in enumerate(source.text.split("\n"), 1):
        if not number % 4096:
            pulse()
        fields = line.lower().split()
        if not fields or fields[0].startswith(("c", "#")):
            continue
        try:
            if has_ended:
                raise InputError("a record follows the closing 'e'")
            if reader is None:
                reader = _Reader(fields, numbers)
            elif fields in (["e"], ["end"]):
                has_ended = True
            else:
                reader.take(fields)
        except InputError as error:
            raise source.error(number, str(error)) from None
    if reader is None:
        raise source.error(None, f"has no line '{_HEADER}'")
    try:
        return reader.problem(has_ended)
    except InputError as error:
        raise source.error(None, str(error)) from None


class _Reader:
    def __init__(self, fields: list[str], numbers: Reading | None) -> None:
        self.cone_kind = fields[8] if len(fields) == 11 else None
        if (
            len(fields) not in (8, 11)
            or fields[:3] not in (["p", "vlp", "min"], ["p", "vlp", "max"])
            or self.cone_kind not in (None, "cone", "dualcone")
        ):
            raise InputError(f"the first record must be '{_HEADER}'")
        self.sense: Any = fields[2]
        height, width, in_a, dim, in_o, generators, in_k = map(_whole, [*fields[3:8], *(fields[9:] or "00")])
        if not width or not dim:
            raise InputError("there must be at least one column and one objective")
        for size, limit, what in (
            (dim, MAX_OBJECTIVES, "objectives"),
            (width, MAX_SPARSE_DIMENSION, "columns"),
            (height, MAX_ROWS, "rows"),
            (max(width, generators) * dim, MAX_DENSE_ENTRIES, "entries of the objectives or the cone"),
        ):
            if size > limit:
                raise InputError(f"the sizes pass the limit of {limit:,} {what}")
        self.shapes = {"a": (height, width), "o": (dim, width), "k": (dim, generators)}
        self.promised = {"a": in_a, "o": in_o, "k": in_k}
        self.entries: dict[str, dict[tuple[int, int], Rational]] = {"a": {}, "o": {}, "k": {}}
        self.bounds: dict[str, dict[int, Bounds]] = {"i": {}, "j": {}}
        self.numbers = numbers
        self._known_numbers: dict[str, Rational] = {}

    def take(self, fields: list[str]) -> None:
        kind = fields[0]
        if kind in self.entries:
            self._take_entry(kind, fields)
        elif kind in self.bounds:
            self._take_bounds(kind, fields)
        else:
            raise InputError(f"a record starts with a, o, i, j, k, c or e here, not {kind[:20]!r}")

    def _take_entry(self, kind: str, fields: list[str]) -> None:
        if len(fields) != 4:
            raise InputError(f"expected '{kind} ROW COLUMN VALUE', but there are {len(fields)} fields")
        if kind == "k" and self.cone_kind is None:
            raise InputError("a 'k' record needs 'cone' or 'dualcone' in the 'p' line")
        height, width = self.shapes[kind]
        place = _index(fields[1], height, "row"), _index(fields[2], width, "column", int(kind != "k"))
        value = self._number(fields[3])
        if self.entries[kind].setdefault(place, value) != value:
            raise InputError(f"the entry '{kind} {fields[1]} {fields[2]}' was given another value before")

    def _take_bounds(self, kind: str, fields: list[str]) -> None:
        name = "row" if kind == "i" else "column"
        if len(fields) < 3 or _BOUND_FIELDS.get(fields[2]) != len(fields) - 3:
            raise InputError(f"after the {name}, expected f, l LOWER, u UPPER, d LOWER UPPER or s VALUE")
        place = _index(fields[1], self.shapes["a"][kind == "j"], name)
        values = [self._number(text) for text in fields[3:]]
        pair = (values[0] if fields[2] in "lds" else None, values[-1] if fields[2] in "uds" else None)
        if self.bounds[kind].setdefault(place, pair) != pair:
            raise InputError(f"{name} {fields[1]} was given other bounds before; 'd LOWER UPPER' gives both")

    def _number(self, text: str) -> Rational:
        if text not in self._known_numbers:
            self._known_numbers[text] = rational(text, self.numbers)
        return self._known_numbers[text]

    def problem(self, has_ended: bool) -> Vlp:
        (height, width), (dim, generators) = self.shapes["a"], self.shapes["k"]
        if not has_ended:
            self._require_every_record()
        rows: list[SparseRow] = [()] * height
        for i, entries in groupby(sorted(self.entries["a"].items()), lambda entry: entry[0][0]):
            rows[i] = tuple([(j, value) for (_, j), value in entries if value])
        objectives, cone = self.entries["o"], self.entries["k"]
        k, *columns = ([cone.get((i, j), 0) for i in range(dim)] for j in range(-1, generators))
        problem = Vlp(
            [[objectives.get((i, j), 0) for j in range(width)] for i in range(dim)],
            bounds=[self.bounds["j"].get(j, (0, 0)) for j in range(width)],
            sense=self.sense,
            cone=columns if self.cone_kind == "cone" else None,
            dual_cone=columns if self.cone_kind == "dualcone" else None,
            k=k if any(k) else None,
        )
        row_bounds: list[Bounds] = [(None, None)] * height
        for i, pair in self.bounds["i"].items():
            row_bounds[i] = pair
        return with_rows(problem, rows, row_bounds)

    def _require_every_record(self) -> None:
        """inner needs neither the counts nor the 'e', so only both faults together show a truncated file."""
        for kind in "ao":
            if len(self.entries[kind]) < self.promised[kind]:
                raise InputError(
                    f"is cut short: it has no closing 'e', and {len(self.entries[kind]):,} "
                    f"of its {self.promised[kind]:,} '{kind}' records"
                )
        for kind, name, count in zip("ij", ("row", "column"), self.shapes["a"]):
            if len(self.bounds[kind]) < count:
                raise InputError(f"may be cut short: it has no closing 'e', and a {name} has no bounds")
        if self.cone_kind is not None:
            raise InputError("may be cut short: a file with a cone needs its closing 'e'")


def _whole(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"expected a whole number, not {text[:20]!r}")
    return int(text)


def _index(text: str, count: int, name: str, first: int = 1) -> int:
    index = _whole(text)
    if not first <= index <= count:
        raise InputError(f"{name} {index} is not between {first} and {count}, as the 'p' line has it")
    return index - 1


def dump(problem: Vlp) -> str:
    """The format has only decimals: a row with other fractions is scaled, and such a bound becomes a row."""
    if any(problem.offset):
        remark = "c The last column is fixed at 1, and carries the constants of the objectives.\n"
        return remark + dump(_with_constant_column(problem))
    constraints, bounds = list(zip(problem.rows, problem.row_bounds)), list(problem.bounds)
    for j, pair in enumerate(bounds):
        if not _are_decimals(pair):
            constraints.append((((j, 1),), pair))
            bounds[j] = (None, None)
    constraints = [_with_decimals(*constraint) for constraint in constraints]
    if not all(map(_are_decimals, problem.C)):
        raise InputError("an objective has a fraction that is no decimal, which .vlp cannot hold: use .json")
    a = [f"a {i} {j + 1} {_decimal(x)}" for i, (row, _) in enumerate(constraints, 1) for j, x in row]
    o = [f"o {i} {j} {_decimal(x)}" for i, row in enumerate(problem.C, 1) for j, x in enumerate(row, 1) if x]
    dim = len(problem.C)
    header = f"p vlp {problem.sense} {len(constraints)} {len(bounds)} {len(a)} {dim} {len(o)}"
    generators: Sequence[Sequence[Rational]] | None = problem.cone or problem.dual_cone
    if generators is None and problem.k is not None:
        generators = [[int(i == j) for j in range(dim)] for i in range(dim)]
    k = [line for j, ray in enumerate(generators or (), 1) for line in _cone_records(j, ray)]
    if generators is not None:
        header += f" {'dualcone' if problem.dual_cone else 'cone'} {len(generators)} {len(k)}"
        k.extend(_cone_records(0, problem.k or ()))
    i_records = [f"i {i} {_bounds_text(pair)}" for i, (_, pair) in enumerate(constraints, 1)]
    j_records = [f"j {j} {_bounds_text(pair)}" for j, pair in enumerate(bounds, 1)]
    return "\n".join([header, *a, *o, *k, *i_records, *j_records, "e", ""])


def _with_constant_column(problem: Vlp) -> Vlp:
    C = [(*row, constant) for row, constant in zip(problem.C, problem.offset)]
    ordering = {key: getattr(problem, key) for key in ("sense", "cone", "dual_cone", "k")}
    return with_rows(Vlp(C, bounds=[*problem.bounds, (1, 1)], **ordering), problem.rows, problem.row_bounds)


def _cone_records(column: int, ray: Sequence[Rational]) -> Iterator[str]:
    entries = ray if _are_decimals(ray) else integer_vector(ray)
    return (f"k {i} {column} {_decimal(x)}" for i, x in enumerate(entries, 1) if x)


def _are_decimals(values: Sequence[Rational | None]) -> bool:
    return all(x is None or pow(10, x.denominator.bit_length(), x.denominator) == 0 for x in values)


def _with_decimals(row: SparseRow, pair: Bounds) -> tuple[SparseRow, Bounds]:
    values = [*(x for _, x in row), *(x for x in pair if x is not None)]
    scale = 1 if _are_decimals(values) else lcm(*[x.denominator for x in values])
    lower, upper = (None if x is None else x * scale for x in pair)
    return tuple((j, x * scale) for j, x in row), (lower, upper)


def _decimal(value: Rational) -> str:
    if value.denominator == 1:
        return number_text(value)
    places = value.denominator.bit_length()
    digits = number_text(abs(Fraction(value)) * 10**places).rjust(places + 1, "0")
    return f"{'-' * (value < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def _bounds_text(pair: Bounds) -> str:
    lower, upper = pair
    if lower is None:
        return "f" if upper is None else f"u {_decimal(upper)}"
    if upper is None:
        return f"l {_decimal(lower)}"
    return f"s {_decimal(lower)}" if lower == upper else f"d {_decimal(lower)} {_decimal(upper)}"
