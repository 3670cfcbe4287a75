"""What the caller says about a file, beyond its content."""

from dataclasses import dataclass
from typing import Literal, get_args

from exactdd.arithmetic import Reading, rational
from exactdd.errors import InputError

Table = Literal["points", "inequalities", "halfspaces", "ine", "ext"]
TABLES: tuple[Table, ...] = get_args(Table)

# The last is for a command that reads two files under one flag, and must not drop a row of the other.
FirstRow = Literal["data", "skip", "skip-if-in-doubt"]
FIRST_ROWS: tuple[FirstRow, ...] = ("data", "skip")


@dataclass(frozen=True)
class ReadOptions:
    numbers: Reading | None = None
    table: Table | None = None
    first_row: FirstRow | None = None
    finite: bool = True  # if not, NaN and infinities come through as floats
    claim_dim: int | None = None  # for a claim, the dimension of its problem
    wants_set: bool = False  # where a file may be a polyhedron or a vector optimization problem

    def __post_init__(self) -> None:
        rational(0, self.numbers)  # refuses an unknown reading, even where the file has only integers
        check_choice("table", self.table, TABLES)
        if self.first_row != "skip-if-in-doubt":
            check_choice("first_row", self.first_row, FIRST_ROWS)


def check_choice(name: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
