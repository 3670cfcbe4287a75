"""What the caller says about a file, beyond its content."""

from dataclasses import dataclass
from typing import Literal, get_args

from exactdd.arithmetic import Reading, rational
from exactdd.errors import InputError

Table = Literal["points", "inequalities", "halfspaces", "ine", "ext"]
TABLES: tuple[Table, ...] = get_args(Table)


@dataclass(frozen=True)
class ReadOptions:
    numbers: Reading | None = None
    table: Table | None = None
    finite: bool = True  # if not, NaN and infinities come through as floats
    claim_dim: int | None = None  # for a claim, the dimension of its problem

    def __post_init__(self) -> None:
        rational(0, self.numbers)  # refuses an unknown reading, even where the file has only integers
        check_choice("table", self.table, TABLES)


def check_choice(name: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
