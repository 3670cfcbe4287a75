"""The options that mean the same in every command, and where results go."""

import math
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

import click

from exactdd.arithmetic import READINGS
from exactdd.cli.supervision import supervised
from exactdd.errors import InputError
from exactdd.formats import INPUT_FORMATS
from exactdd.formats.atomic import check_writable, write_atomically
from exactdd.formats.json_format import dump_json
from exactdd.formats.options import FIRST_ROWS, TABLES
from exactdd.formats.source import warnings_sent_to
from exactdd.formats.writing import OUTPUT_FORMATS, save

__all__ = [
    "emit",
    "emit_json",
    "emit_page",
    "format_option",
    "html_option",
    "input_options",
    "json_option",
    "keep_apart",
    "limit_options",
    "note",
    "numbers_option",
    "output_option",
    "side_file",
    "supervised",
    "table_option",
    "wants_json",
]

Command = TypeVar("Command", bound=Callable[..., Any])


def _writable(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    """A callback for an option that names a file to write. `-` is standard output."""
    if path is None or path == "-":
        return None
    check_writable(path)
    return path


def side_file(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    """A callback for an option that names a file to write beside the result."""
    if path == "-":
        raise click.BadParameter("must name a file, since the report goes to standard output")
    return _writable(ctx, param, path)


def keep_apart(inputs: Iterable[str | None], outputs: Mapping[str, str | None]) -> None:
    """Refuse to write over an input, or twice to one file. `outputs` has the path of each flag."""
    users = {_identity(path): "the input" for path in inputs if path and path != "-"}
    spellings: dict[str, str] = {}
    for flag, path in outputs.items():
        if path is None or (os.path.exists(path) and not os.path.isfile(path)):
            continue  # nothing is lost in a pipe or a device
        if (other := users.setdefault(_identity(path), flag)) != flag:
            raise InputError(f"{path}: {flag} would overwrite {other}: choose another name")
        # A file yet to be written cannot show whether its disk ignores case, as on macOS and Windows.
        spelling = unicodedata.normalize("NFD", os.path.realpath(path)).casefold()
        if (other := spellings.setdefault(spelling, flag)) != flag:
            raise InputError(
                f"{path}: {flag} would overwrite {other} on a disk that ignores case: choose another name"
            )


def _identity(path: str) -> object:
    """What is the same for all names of one file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)


def wants_json(as_json: bool, output: str | None) -> bool:
    """Whether `--json` or the output's suffix asks for JSON."""
    suffix = os.path.splitext((output or "").lower().removesuffix(".gz"))[1]
    if as_json and suffix[1:] in {*OUTPUT_FORMATS} - {"json", "txt"}:
        raise click.UsageError(f"--json and the suffix {suffix} name two formats: drop one")
    return as_json or suffix == ".json"


def _seconds(ctx: click.Context, param: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter("must be a positive number of seconds")
    return value


def _bytes(ctx: click.Context, param: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*(?:([kmgt])i?b?)?", text.strip().lower())
    if match is None or not float(match[1]):
        raise click.BadParameter("must be a positive size such as 500M or 2G")
    return float(match[1]) * 1024 ** (1 + "kmgt".index(match[2] or "m"))


def _printing_warnings(ctx: click.Context, param: click.Parameter, value: str | None) -> str | None:
    """For as long as the command runs, each warning of a reader is one plain line, printed once."""
    ctx.with_resource(warnings_sent_to(cache(lambda text: note(f"warning: {text}"))))
    return value


numbers_option = click.option(
    "--numbers",
    type=click.Choice(READINGS),
    callback=_printing_warnings,  # every command that reads a file has this option
    help="Read decimals as typed, as the float64 they round to, or as the simplest fraction that rounds "
    "alike. By default text is typed and floats are binary.",
)
format_option = click.option(
    "--format", type=click.Choice(INPUT_FORMATS), help="The input's format, if its content does not show it."
)
table_option = click.option(
    "--table",
    type=click.Choice(TABLES),
    help="What the rows of a bare table are: points; inequalities 'a b' for a.x <= b; SciPy's halfspaces "
    "'a c' for a.x + c <= 0; or the rows of an .ine or .ext file.",
)
first_row_option = click.option(
    "--first-row",
    type=click.Choice(FIRST_ROWS),
    help="Whether a table's first row of numbers is data, or a header such as 0,1 or a size line to skip.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
html_option = click.option(
    "--html",
    metavar="FILE",
    callback=side_file,
    help="Also write a page to step through in a browser: one file that needs no network.",
)
output_option = click.option(
    "-o",
    "--output",
    metavar="FILE",
    callback=_writable,
    help="Write the result to this file, whole or not at all.",
)


def input_options(command: Command) -> Command:
    """Adds the arguments `numbers`, `format`, `table` and `first_row`, as `formats.read` takes them."""
    return numbers_option(format_option(table_option(first_row_option(command))))


def limit_options(command: Command) -> Command:
    """Adds the arguments `time_limit`, `max_memory` and `threads`, as `supervised` takes them."""
    for option in (
        click.option(
            "--threads", type=click.IntRange(min=1), metavar="N", help="Use at most this many cores."
        ),
        click.option(
            "--max-memory",
            metavar="SIZE",
            callback=_bytes,
            help="Stop with status 3 above this, such as 500M or 2G. A bare number counts as M.",
        ),
        click.option(
            "--time-limit",
            type=float,
            metavar="SECONDS",
            callback=_seconds,
            help="Stop with status 3 after this long.",
        ),
    ):
        command = option(command)
    return command


def note(text: str) -> None:
    """Print one line on standard error, beside the result."""
    click.echo(f"exactdd: {text}", err=True)


def emit(text: str, output: str | None = None) -> None:
    """Print a result, or write it to the file `output`."""
    text = text if text.endswith("\n") else text + "\n"
    if output is not None:
        save(output, text)
        return
    try:
        click.echo(text, nl=False)
    except BrokenPipeError:
        raise  # click ends quietly, as after `| head`
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python tries again as it exits
        raise InputError(f"standard output: cannot be written: {error.strerror}") from None


def emit_page(make_page: Callable[[], str], path: str | None) -> None:
    """Write the page of `--html`, if asked for. It comes last, so that no result waits for it."""
    if path is not None:
        with supervised():
            page = make_page()
        write_atomically(path, page)


def emit_json(value: Any, output: str | None = None) -> None:
    emit(dump_json(value), output)
