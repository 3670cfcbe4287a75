from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import click

from exactdd.arithmetic import exact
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
from exactdd.dd.plan import ORDERS, Order
from exactdd.dd.run import read_big_m
from exactdd.errors import InputError
from exactdd.formats import read_listing, read_source
from exactdd.formats.reading import detect_format
from exactdd.formats.source import Source
from exactdd.polyhedron import Polyhedron


def _tolerance(ctx: click.Context, param: click.Parameter, text: str | None) -> Fraction | None:
    value = None if text is None else exact(text, "typed", param.opts[0])
    if value and param.name == "tol" and not 0 < value < 1:
        raise InputError("--tol: must be at least 0 and below 1")
    if value and value < 0:
        raise InputError(f"{param.opts[0]}: must not be negative, but is {text}")
    return value


_tolerance_option = partial(click.option, metavar="NUMBER", callback=_tolerance)


@click.command("crosscheck", short_help="See whether the double description method survives in floats.")
@click.argument("file")
@click.option(
    "--big-m",
    metavar="M,...",
    multiple=True,
    help="The values of M for the standard method: by default 1e4,1e8,1e12. A valid one is always added.",
)
@_tolerance_option(
    "--zero-tol",
    help="A slack up to this counts as on the plane: by default 1e-9 in float64 and 1e-4 in float32.",
)
@click.option(
    "--formula",
    type=click.Choice(FORMULAS),
    default="lerp",
    show_default=True,
    help="How to find a new vertex.",
)
@_tolerance_option(
    "--tol",
    help="The relative error that a float run is allowed: by default 1e-8 in float64 and 1e-3 in float32.",
)
@_tolerance_option("--eps", help="For a .vlp file, the error at which Algorithm 1 stops: by default 0.")
@click.option(
    "--order",
    type=click.Choice(ORDERS),
    default="given",
    show_default=True,
    help="The order of the cuts. Another may keep the runs smaller.",
)
@output_option
@json_option
@html_option
@input_options
@limit_options
def command(
    file: str,
    big_m: tuple[str, ...],
    zero_tol: Fraction | None,
    formula: Formula,
    tol: Fraction | None,
    eps: Fraction | None,
    order: Order,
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
    from exactdd.crosschecking.as_text import crosscheck_text

    keep_apart([file], {"-o": output, "--html": html})
    as_json = wants_json(as_json, output)
    with supervised(time_limit, max_memory, threads):
        source = Source.open(file)
        problem = read_source(source, **reading)
        if eps is not None and isinstance(problem, Polyhedron):
            raise InputError("--eps: applies to a vector optimization problem only, and this is a polyhedron")
        values_of_m = [read_big_m(m, "--big-m") for given in big_m for m in given.split(",")] or None
        report = crosscheck(
            problem, values_of_m, zero_tol=zero_tol, formula=formula, tol=tol, eps=eps, order=order
        )
        # These formats mix equations among the inequalities, and people count the rows as they stand.
        is_cdd = (reading["format"] or detect_format(source)) in ("ine", "ext")
        if (
            is_cdd
            and report.given == "inequalities"
            and (places := read_listing(source, **reading).file_rows)
        ):
            report = replace(report, row_names=tuple(f"row {place + 1}" for place in places))
    if as_json:
        emit_json(crosscheck_json(report), output)
    else:
        emit(crosscheck_text(report, color=output is None), output)
    emit_page(lambda: report.to_html(source.name), html)
    if not report.ok:
        raise SystemExit(FAILED)
