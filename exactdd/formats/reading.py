"""Which format a file is in, and what its reader makes of it."""

from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import Reading
from exactdd.formats.listing import Listing
from exactdd.formats.options import FirstRow, ReadOptions, Table, check_choice
from exactdd.formats.programs.model import LinearProgram
from exactdd.formats.readers import READERS
from exactdd.formats.source import NotTextError, PathLike, Source
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp

INPUT_FORMATS = tuple(READERS)
_BINARY = ("npy", "npz", "mat")
_PROGRAMS = ("lp", "mps")
_OF_MODELS = (*_PROGRAMS, "vlp", "json", "npz", "mat")
# What exactdd writes names its side, and scripts pass one --table for a whole folder of such files.
_OWN = ("ine", "ext", "json", "csv", *_BINARY)


def read(
    path: PathLike,
    *,
    numbers: Reading | None = None,
    format: str | None = None,
    table: Table | None = None,
    first_row: FirstRow | None = None,
) -> "Polyhedron | Vlp":
    """The polyhedron or the vector optimization problem in a file. `-` is standard input.

    The format is recognized from the content, unless `format` names it. `table` says what the rows of a
    bare table are, and `first_row`, `"data"` or `"skip"`, whether its first row of numbers counts.
    `numbers` says how decimals are read.

    >>> len(read("examples/cube.ine").vertices)
    8
    """
    return read_source(Source.open(path), numbers=numbers, format=format, table=table, first_row=first_row)


def read_source(
    source: Source,
    *,
    numbers: Reading | None = None,
    format: str | None = None,
    table: Table | None = None,
    first_row: FirstRow | None = None,
) -> "Polyhedron | Vlp":
    value: Listing | Vlp = _parse(source, format, ReadOptions(numbers, table, first_row))
    return value.polyhedron() if isinstance(value, Listing) else value


def read_model(path: PathLike, *, numbers: Reading | None = None, format: str | None = None) -> "Vlp":
    """The linear program in a file, with its objectives, their constants, its sense and its names.

    The file is in MPS or LP format, with one objective or several, or holds a vector optimization problem.

    >>> read_model("examples/plan.lp").variable_names
    ('chairs', 'tables')
    """
    return model_of_source(Source.open(path), numbers=numbers, format=format)


def model_of_source(source: Source, *, numbers: Reading | None = None, format: str | None = None) -> "Vlp":
    format = _format_of(source, format)
    value = READERS[format].parse(source, ReadOptions(numbers)) if format in _OF_MODELS else None
    if value is None or isinstance(value, Listing):
        raise source.error(
            None, "has no objectives: expected an MPS, LP or .vlp file, or arrays named C, A and b"
        )
    problem: Vlp = value.model() if isinstance(value, LinearProgram) else value
    return problem


def is_program(source: Source, format: str | None = None) -> bool:
    """Whether the file is both a model and, for `read`, its feasible set."""
    return _format_of(source, format) in _PROGRAMS


def read_polyhedron(path: PathLike) -> Polyhedron:
    return read_listing(Source.open(path)).polyhedron()


def read_listing(
    source: Source,
    *,
    numbers: Reading | None = None,
    format: str | None = None,
    table: Table | None = None,
    first_row: FirstRow | None = None,
    finite: bool = True,
    claim_dim: int | None = None,
) -> Listing:
    """A file's rows as listed. Without `finite`, NaN and infinities come through as floats."""
    value = _parse(source, format, ReadOptions(numbers, table, first_row, finite, claim_dim, wants_set=True))
    if not isinstance(value, Listing):
        raise source.error(
            None, "is a vector optimization problem, not a polyhedron: 'exactdd solve' takes it"
        )
    return value


def detect_format(source: Source) -> str:
    named = next((name for name, reader in READERS.items() if source.suffix in reader.suffixes), "csv")
    try:
        if named in _PROGRAMS and READERS[named].recognizes(source):
            return named  # such files are large, and each other reader would search the whole text
        recognized = next((name for name, reader in READERS.items() if reader.recognizes(source)), None)
    except NotTextError:
        return named  # whose reader says what is wrong
    return recognized or ("csv" if named in _BINARY else named)


def _format_of(source: Source, format: str | None) -> str:
    check_choice("format", format, INPUT_FORMATS)
    if not source.data or source.data.isspace():
        raise source.error(None, "is empty")
    return format or detect_format(source)


def _parse(source: Source, format: str | None, options: ReadOptions) -> Any:
    format = _format_of(source, format)
    value = READERS[format].parse(source, options)
    if isinstance(value, LinearProgram):
        value = value.feasible_set()
    is_heeded = not options.table or options.claim_dim or format in _OWN or not isinstance(value, Listing)
    if not is_heeded and value.side == ("h" if options.table in ("points", "ext") else "v"):
        rows = "inequalities" if value.side == "h" else "points"
        source.warn(
            None,
            f"holds {rows} by its format ({format}), so --table {options.table} is not used: "
            "drop it, or give --claim-table if it is meant for a claim",
        )
    return value
