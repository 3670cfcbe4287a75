import os
import re
from typing import Any

import click

from exactdd.cli.common import (
    emit,
    input_options,
    json_option,
    limit_options,
    output_option,
    supervised,
    wants_json,
)
from exactdd.formats import read_listing
from exactdd.formats.listing import Side
from exactdd.formats.source import Source
from exactdd.formats.writing import SIDE_OF_FORMAT, check_format, format_of_path, render, save


@click.command("convert", short_help="Convert between inequalities and generators, exactly.")
@click.argument("file")
@click.option(
    "--to",
    type=click.Choice(["h", "v", "both"], case_sensitive=False),
    help="The minimal inequalities, generators or both. By default, the side that the input is not.",
)
@output_option
@json_option
@click.option("--floats", is_flag=True, help="Round the result to float64.")
@click.option("--incidence", is_flag=True, help="Also write cddlib's .ecd and .icd files, beside the output.")
@click.option("--adjacency", is_flag=True, help="Also write cddlib's .ead and .iad files, beside the output.")
@input_options
@limit_options
def command(
    file: str,
    to: Side | None,
    output: str | None,
    as_json: bool,
    floats: bool,
    incidence: bool,
    adjacency: bool,
    time_limit: float | None,
    max_memory: float | None,
    threads: int | None,
    **reading: Any,
) -> None:
    """Convert the polyhedron in FILE between inequalities and generators, exactly.

    FILE may be - for standard input. The suffix of the output picks its format: .ine, .ext, .json, .csv,
    .tsv, .txt, .npy, .npz or .mat. The result is printed as cddlib and lrs read it, unless it is JSON.

    \b
    Example:
      exactdd convert examples/cube.ine -o cube.ext --incidence
    """
    extras = ["ecd", "icd"] * incidence + ["ead", "iad"] * adjacency
    if extras and output is None:
        raise click.UsageError("--incidence and --adjacency write files beside the output, so they need -o")
    stem = os.path.splitext(re.sub(r"(?i)\.gz$", "", output or ""))[0]
    as_json = wants_json(as_json, output)
    named = "json" if as_json else format_of_path(output) if output and os.path.splitext(output)[1] else None
    if named:
        check_format(named, to)
        to = to or SIDE_OF_FORMAT.get(named)
    with supervised(time_limit, max_memory, threads):
        listing = read_listing(Source.open(file), **reading)
        polyhedron = listing.polyhedron()
        to = to or ("h" if listing.side == "v" else "v")
        formats = [named or ("json" if to == "both" else "ine"), *extras]
        result, *others = (
            render(polyhedron, f, to, floats=floats, file_rows=listing.file_rows) for f in formats
        )
    if output is None:
        emit(str(result))
        return
    for extra, content in zip(extras, others):
        save(f"{stem}.{extra}", content)
    save(output, result)
