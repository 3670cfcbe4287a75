import re
from pathlib import Path

import click

from exactdd.cli.common import emit, emit_json, json_option, limit_options, supervised
from exactdd.errors import InputError
from exactdd.formats.atomic import check_writable, write_atomically


def _sets(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> list[tuple[int, int]]:
    matches = [re.fullmatch(r"\s*(\d{1,2})\s*[,x]\s*(\d{1,3})\s*", text) for text in texts]
    if not all(matches):
        raise click.BadParameter("must be the numbers of objectives and of variables, such as 3,20")
    return [(int(match[1]), int(match[2])) for match in matches if match]


@click.command("study", short_help="Repeat the computational tests of Kaya and Ulus.")
@click.option("--seed", type=int, default=0, show_default=True, help="The seed of the random problems.")
@click.option(
    "--set",
    "sets",
    metavar="D,N",
    multiple=True,
    callback=_sets,
    help="Objectives and variables; may be repeated. By default the paper's sets.",
)
@click.option("--problems", type=click.IntRange(min=1), help="Problems in a set. By default as in the paper.")
@click.option(
    "--part",
    "parts",
    type=click.Choice(["table", "times", "errors"]),
    multiple=True,
    help="Only this part; may be repeated.",
)
@click.option("--big-m", default="1e4", show_default=True, metavar="M", help="For the table and the times.")
@click.option("-o", "--output", metavar="FOLDER", help="Write each part there, as CSV and as a plot.")
@click.option("--no-plots", is_flag=True, help="Write only the CSV files, which needs no matplotlib.")
@json_option
@limit_options
def command(
    seed: int,
    sets: list[tuple[int, int]],
    problems: int | None,
    parts: tuple[str, ...],
    big_m: str,
    output: str | None,
    no_plots: bool,
    as_json: bool,
    time_limit: float | None,
    max_memory: float | None,
    threads: int | None,
) -> None:
    """Repeat section 5 of the paper by Kaya and Ulus, and count the float runs that are wrong.

    The parts are its table of actual and artificial vertices, the time per iteration of onlinevert,
    onlinevert2 and Qhull on the same cuts, and the share of wrong runs against M.

    \b
    Example:
      exactdd study --set 4,5 --problems 2 --part table -o results
    """
    from exactdd.study import PARTS, outputs, study

    if output == "-":
        output = None  # the report goes to standard output anyway
    if output is not None:
        if not no_plots:
            outputs.figure_class()  # fails before the long work, not after it
        try:
            Path(output).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{output}: cannot be made a folder: {error.strerror}") from None
        check_writable(Path(output, "table.csv"))
    with supervised(time_limit, max_memory, threads):
        result = study(seed=seed, sets=sets, problems=problems, parts=parts or PARTS, big_m=big_m)
    if as_json:
        emit_json(outputs.study_json(result))
    else:
        emit(outputs.study_text(result))
    if output is not None:
        plots = {} if no_plots else outputs.plot_files(result)
        files: dict[str, str | bytes] = {**outputs.csv_files(result), **plots}
        for name, content in files.items():
            write_atomically(Path(output, name), content)
