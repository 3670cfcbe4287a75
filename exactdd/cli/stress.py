import logging
import re
import sys
from typing import Any

import click

from exactdd.cases.inputs import TRAITS
from exactdd.cli.app import FAILED, LIMIT_REACHED
from exactdd.cli.common import (
    emit,
    emit_json,
    json_option,
    keep_apart,
    limit_options,
    output_option,
    supervised,
    wants_json,
)
from exactdd.monitor import allowed_threads
from exactdd.tasks import TASKS


def _without(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> dict[str, Any]:
    names = [name.strip() for text in texts for name in text.split(",")]
    if not set(names) <= set(TRAITS):
        raise click.BadParameter(f"takes {', '.join(TRAITS)}, with commas between")
    return dict.fromkeys(names, False)


def _range(ctx: click.Context, param: click.Parameter, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{1,7})(?:-(\d{1,7}))?", text.strip())
    if match is None:
        raise click.BadParameter("must be a number or a range, such as 3 or 2-5")
    return int(match[1]), int(match[2] or match[1])


@click.command("stress", short_help="Run an implementation on thousands of hard cases.")
@click.argument("implementation", required=False)
@click.option("--command", "program", metavar="TEXT", help="A program to test, with {input} and {output}.")
@click.option(
    "--exchange",
    type=click.Choice(["json", "plain", "ine", "vlp", "qhull"]),
    help="The program's input: json by default; plain numbers; ine, which is .ext for a hull; vlp; "
    "qhull for qhalf and qconvex.",
)
@click.option("--keep-alive", is_flag=True, help="Start the program once: a line in, and a line out.")
@click.option(
    "--task",
    type=click.Choice(list(TASKS)),
    metavar="TASK",
    help=f"What it computes, unless its parameters show that: {', '.join(TASKS)}.",
)
@click.option(
    "--cases", type=click.IntRange(min=1), default=2000, show_default=True, metavar="N", help="How many."
)
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, metavar="N", help="Picks the cases."
)
@click.option("--families", metavar="NAMES", help="Only these families, with commas between.")
@click.option("--dims", callback=_range, metavar="RANGE", help="The dimensions: 2-4 by default.")
@click.option(
    "--rows", callback=_range, metavar="RANGE", help="How many inequalities or points: a few by default."
)
@click.option(
    "--without",
    multiple=True,
    callback=_without,
    metavar="TRAITS",
    help="Inputs that it does not accept: unbounded, flat, empty, lines.",
)
@click.option("--well-conditioned", is_flag=True, help="Leave out all that is numerically hard.")
@click.option("--interior-point", is_flag=True, help="Give the program a point strictly inside.")
@click.option("--rays", is_flag=True, help="Give the program rays: the known cone, or a hull's directions.")
@click.option("--equations", is_flag=True, help="Give it stated equations too, as A_eq and b_eq.")
@click.option("--points", is_flag=True, help="Give it the sets as points, not as inequalities.")
@click.option("--orthant", is_flag=True, help="For cuts: start from an orthant, and keep its directions.")
@click.option("--lists", is_flag=True, help="For cuts: judge the adjacency lists too.")
@click.option("--tol", default="1e-8", show_default=True, metavar="NUMBER", help="The relative tolerance.")
@click.option(
    "--allow",
    multiple=True,
    metavar="VERDICTS",
    help="Count these as ok too: redundant, ill-posed, or both with a comma.",
)
@click.option("--scale", metavar="SIZES", help="The size of the coordinates: one number, or one for each.")
@click.option("--eps", metavar="NUMBER", help="For the task vlp: ask only for an approximation within this.")
@click.option("--side", type=click.Choice(["outer", "inner"]), help="With --eps: which approximation.")
@click.option(
    "--timeout",
    default=10.0,
    show_default=True,
    metavar="SECONDS",
    help="A case that takes longer is a hang.",
)
@click.option(
    "--results", metavar="FILE", help="Append to and resume from this. By default, in stress-results/."
)
@click.option("--show", metavar="FILE", help="Only report the run that is stored in this file.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
@output_option
@json_option
@limit_options
def command(
    implementation: str | None,
    program: str | None,
    exchange: str | None,
    keep_alive: bool,
    show: str | None,
    dims: tuple[int, int] | None,
    without: dict[str, Any],
    output: str | None,
    as_json: bool,
    time_limit: float | None,
    max_memory: float | None,
    threads: int | None,
    **options: Any,
) -> None:
    """Run IMPLEMENTATION on seeded cases, and shrink each kind of failure. The exit status is 1 if any fails.

    IMPLEMENTATION is module:function, file.py:function or a MATLAB or Octave file.m, where the function is
    vertices(A, b), facets(points), upper_image(C, A, b) or that of another --task. Or it is one of the
    adapters qhull, qhull-facets, pycddlib, pycddlib-facets, benpy, dd-standard, dd-modified,
    dd-standard-float32 and dd-modified-float32.
    The same command resumes a run that was stopped, and repeats one that finished.

    \b
    Example:
      exactdd stress qhull --cases 30 --well-conditioned
    """
    from exactdd.stress import Command, read_stress, stress
    from exactdd.stress.journal import read_run
    from exactdd.stress.run import StoppedRunError
    from exactdd.stress.stored import result_of

    as_json = wants_json(as_json, output)
    if show is not None:
        _refuse_settings()
        keep_apart([show], {"-o": output})
        with supervised(time_limit, max_memory, threads):
            result = read_stress(show)
        _report(result, as_json, output)
        sys.exit(LIMIT_REACHED if result.finished is False else 0 if result.ok else FAILED)
    if (implementation is None) == (program is None):
        raise click.UsageError("name one thing to test: IMPLEMENTATION, or --command")
    if (exchange or keep_alive) and program is None:
        raise click.UsageError(f"{'--exchange' if exchange else '--keep-alive'} goes with --command")
    target = (
        str(implementation)
        if program is None
        else Command(program, exchange or "json", keep_alive=keep_alive)
    )
    # Without a flag, what the function itself declares holds.
    options = {name: None if value is False else value for name, value in options.items()}
    options |= zip(("min_dim", "max_dim"), dims or ())
    name = implementation or ""
    keep_apart([name, name.rpartition(":")[0]], {"--results": options["results"], "-o": output})
    if options["scheduler"]:
        logging.disable()  # Dask logs tracebacks for what we say in one line
    try:
        with supervised(time_limit, max_memory, threads):
            result = stress(target, workers=threads and allowed_threads(), **options, **without)
    except StoppedRunError as error:
        # A file named by -o is whole or absent, so this goes to standard output.
        _report(result_of(read_run(error.results_file), options["cases"], resumed=0), as_json, None)
        raise
    _report(result, as_json, output)
    sys.exit(0 if result.ok else FAILED)


def _refuse_settings() -> None:
    context = click.get_current_context()
    about_the_report = ("show", "output", "as_json", "time_limit", "max_memory", "threads")
    for parameter in context.command.params:
        is_given = context.get_parameter_source(str(parameter.name)) is click.core.ParameterSource.COMMANDLINE
        if is_given and parameter.name not in about_the_report:
            raise click.UsageError(
                f"--show runs nothing, so it does not go with {parameter.get_error_hint(context)}"
            )


def _report(result: Any, as_json: bool, output: str | None) -> None:
    from exactdd.stress.result import stress_json

    if as_json:
        emit_json(stress_json(result), output)
    else:
        emit(str(result), output)
