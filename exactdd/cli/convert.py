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
from exactdd.errors import InputError
from exactdd.formats import read_listing
from exactdd.formats.listing import Listing, Representation
from exactdd.formats.reading import detect_format
from exactdd.formats.source import Source
from exactdd.formats.tools import cddlib
from exactdd.formats.tools.lrs_options import Projection, Reduction, read_job, without_rows
from exactdd.formats.writing import SIDE_OF_FORMAT, check_format, format_of_path, render, save
from exactdd.polyhedron import integer_form


def _coordinates(ctx: click.Context, param: click.Parameter, text: str | None) -> list[int] | None:
    if text is not None and not re.fullmatch(r"\s*[0-9]{1,9}([\s,]+[0-9]{1,9})*\s*", text):
        raise click.BadParameter("must be a list of coordinates such as 1,2")
    return None if text is None else [int(word) - 1 for word in re.findall("[0-9]+", text)]


@click.command("convert", short_help="Convert between inequalities and generators, exactly.")
@click.argument("file")
@click.option(
    "--to",
    type=click.Choice(["h", "v", "both"], case_sensitive=False),
    help="The minimal inequalities, generators or both. By default, the side that the input is not.",
)
@click.option(
    "--project",
    metavar="J,K,...",
    callback=_coordinates,
    help="First take the shadow on these coordinates, counted from 1, in this order.",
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
    to: Representation | None,
    project: list[int] | None,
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
    .tsv, .txt, .npy, .npz, .mat, or the meshes .off and .obj. The result is printed as cddlib and lrs read
    it, unless it is JSON.

    The options redund, project and eliminate after a file's 'end' do their job as in lrs.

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
        source = Source.open(file)
        listing = read_listing(source, **reading)
        job = (
            read_job(source, listing)
            if (reading["format"] or detect_format(source)) in ("ine", "ext")
            else None
        )
        own_side: Representation = "v" if listing.side == "v" else "h"
        if project is not None:
            if not all(0 <= j < listing.ambient_dim for j in project):
                raise InputError(f"--project: the coordinates are 1 to {listing.ambient_dim}")
            if isinstance(job, Projection):
                source.warn(None, "--project takes the place of the projection that the file asks for")
            job = Projection(project)
        is_as_in_lrs = job is not None and not (project or to or named or extras)
        to = to or (own_side if is_as_in_lrs else "h" if own_side == "v" else "v")
        if isinstance(job, Reduction) and is_as_in_lrs and not floats:
            result, others = _reduced(listing, job), []
        else:
            polyhedron, file_rows = listing.polyhedron(), listing.file_rows
            if isinstance(job, Projection):
                polyhedron, file_rows = polyhedron.project(job.coordinates), None
                if extras:  # they number the rows of the input's side, which the projection does not have
                    polyhedron = Listing.minimal(polyhedron, own_side).polyhedron()
            if to == "both" or extras:
                _ = integer_form(polyhedron).cone  # the conversion gives both sides
            formats = [named or ("json" if to == "both" else "ine"), *extras]
            result, *others = (render(polyhedron, f, to, floats=floats, file_rows=file_rows) for f in formats)
    if output is None:
        emit(str(result))
        return
    for extra, content in zip(extras, others):
        save(f"{stem}.{extra}", content)
    save(output, result)


def _reduced(listing: Listing, job: Reduction) -> str | bytes:
    dropped = job.redundant_rows(listing)
    remark = " ".join(
        [f"* {len(dropped)} redundant row(s) found{':' * bool(dropped)}", *(str(row + 1) for row in dropped)]
    )
    return f"{cddlib.dump(without_rows(listing, set(dropped)))}{remark}\n"
