from dataclasses import replace
from typing import Any

import click

from exactdd.cli.app import FAILED
from exactdd.cli.common import (
    emit,
    emit_json,
    emit_page,
    html_option,
    input_options,
    json_option,
    keep_apart,
    limit_options,
    output_option,
    supervised,
    wants_json,
)
from exactdd.dd import FORMULAS, Formula
from exactdd.errors import InputError
from exactdd.formats import read_listing, read_source
from exactdd.formats.reading import detect_format
from exactdd.formats.source import Source

_FLAGS = {"big_m": "--big-m", "zero_tol": "--zero-tol", "tol": "--tol", "eps": "--eps"}


@click.command("crosscheck", short_help="See whether the double description method survives in floats.")
@click.argument("file")
@click.option(
    "--big-m",
    metavar="M,...",
    multiple=True,
    help="The values of M for the standard method: by default 1e4,1e8,1e12. A valid one is always added.",
)
@click.option(
    "--zero-tol",
    metavar="NUMBER",
    help="A slack up to this counts as on the plane: by default 1e-9 in float64 and 1e-4 in float32.",
)
@click.option(
    "--formula",
    type=click.Choice(FORMULAS),
    default="lerp",
    show_default=True,
    help="How to find a new vertex.",
)
@click.option(
    "--tol",
    metavar="NUMBER",
    help="The relative error that a float run is allowed: by default 1e-8 in float64 and 1e-3 in float32.",
)
@click.option(
    "--eps", metavar="NUMBER", help="For a .vlp file, the error at which Algorithm 1 stops: by default 0."
)
@output_option
@json_option
@html_option
@input_options
@limit_options
def command(
    file: str,
    big_m: tuple[str, ...],
    zero_tol: str | None,
    formula: Formula,
    tol: str | None,
    eps: str | None,
    output: str | None,
    as_json: bool,
    html: str | None,
    time_limit: float | None,
    max_memory: float | None,
    threads: int | None,
    **reading: Any,
) -> None:
    """Run both double description methods on FILE, exactly and in floats, and explain each failure.

    FILE holds inequalities, generators or a vector optimization problem, and may be - for standard input.
    A float run that fails, or an M that is too small, is a finding, and the status is 0. It is 1 only if
    the exact runs, the rank oracle and the engine disagree.

    \b
    Example:
      exactdd crosscheck examples/upper-image.ine --big-m 1e4,1e12
    """
    from exactdd.crosschecking import crosscheck
    from exactdd.crosschecking.as_json import crosscheck_json
    from exactdd.crosschecking.text import crosscheck_text

    keep_apart([file], {"-o": output, "--html": html})
    as_json = wants_json(as_json, output)
    with supervised(time_limit, max_memory, threads):
        source = Source.open(file)
        problem = read_source(source, **reading)
        try:
            report = crosscheck(
                problem,
                ",".join(big_m) if big_m else None,
                zero_tol=zero_tol,
                formula=formula,
                tol=tol,
                eps=eps,
            )
        except InputError as error:
            name, colon, cause = str(error).partition(":")
            raise InputError(_FLAGS.get(name, name) + colon + cause) from None
        # These formats mix equations among the inequalities, and people count the rows as they stand.
        is_numbered = report.given == "inequalities" and (reading["format"] or detect_format(source)) in (
            "ine",
            "ext",
        )
        if is_numbered and (places := read_listing(source, **reading).file_rows):
            report = replace(report, row_names=tuple(f"row {place + 1}" for place in places))
    if as_json:
        emit_json(crosscheck_json(report), output)
    else:
        emit(crosscheck_text(report, color=output is None), output)
    emit_page(lambda: report.to_html(source.name), html)
    if not report.ok:
        raise SystemExit(FAILED)
