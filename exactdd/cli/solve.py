import atexit
import gc
import os
from functools import partial
from typing import TYPE_CHECKING

import click

from exactdd.arithmetic import Reading
from exactdd.cli.common import (
    emit,
    emit_page,
    html_option,
    json_option,
    keep_apart,
    limit_options,
    note,
    numbers_option,
    output_option,
    side_file,
    supervised,
    wants_json,
)
from exactdd.errors import LimitError
from exactdd.formats import read_model, write
from exactdd.formats.atomic import check_writable, write_atomically
from exactdd.formats.json_format import dump_json
from exactdd.formats.writing import check_format, format_of_path, render, save

if TYPE_CHECKING:
    from exactdd.vop import Solution

_BENSOLVE_ENDINGS = [
    f"_{name}.sol" for name in ("img_p", "img_d", "adj_p", "inc_p", "inc_d", "c", "pre_img_p")
]


@click.command("solve", short_help="Solve a linear program exactly, with one objective or several.")
@click.argument("file")
@click.option("--eps", default="0", metavar="NUMBER", help="Stop within this distance. By default 0: exact.")
@click.option(
    "--method",
    type=click.Choice(["engine", "standard", "modified", "offline"]),
    default="engine",
    help="The vertex enumeration: the fast engine (default), Variant 1 or 2, or all again after each cut.",
)
@click.option(
    "--algorithm",
    type=click.Choice(["primal", "dual"]),
    help="Cut an outer approximation, or grow an inner one. By default, chosen from the problem.",
)
@click.option("--big-m", metavar="M", help="The height of the standard method's cap. By default 1e4.")
@click.option("--cuts", metavar="FILE", callback=side_file, help="Save the cuts, in order, as an .ine file.")
@click.option("--bensolve", metavar="PREFIX", help="Write PREFIX_img_p.sol and bensolve's other files.")
@click.option("--save-problem", metavar="FILE", callback=side_file, help="Save the problem as .vlp or .json.")
@output_option
@json_option
@html_option
@numbers_option
@click.option(
    "--format",
    type=click.Choice(["vlp", "json", "mps", "lp", "mat", "npz"]),
    help="The input's format, if it is not shown.",
)
@limit_options
def command(
    file: str,
    eps: str,
    method: str,
    algorithm: str | None,
    big_m: str | None,
    cuts: str | None,
    bensolve: str | None,
    save_problem: str | None,
    output: str | None,
    as_json: bool,
    html: str | None,
    numbers: Reading | None,
    format: str | None,
    time_limit: float | None,
    max_memory: float | None,
    threads: int | None,
) -> None:
    """Solve the linear program in FILE: MPS, LP, .mop, .vlp, or arrays C, A and b in JSON, .mat or .npz.

    With one objective, that gives the exact optimum. With several it gives the upper image, exactly or
    within --eps.

    An output named .json gets the whole result, .txt the summary, and .ine, .ext and the other formats of
    convert get the image. A run that is interrupted or reaches a limit still gives its approximation.

    \b
    Example:
      exactdd solve examples/plan.lp
      exactdd solve examples/two-objectives.vlp --algorithm primal --cuts cuts.ine
    """
    _collect_seldom()
    from exactdd.vop import solve

    endings = () if bensolve is None else _BENSOLVE_ENDINGS
    images = {f"--bensolve (*{ending})": f"{bensolve}{ending}" for ending in endings}
    keep_apart(
        [file], {"-o": output, "--cuts": cuts, "--save-problem": save_problem, "--html": html, **images}
    )
    as_json = wants_json(as_json, output)
    kind = "json" if as_json else format_of_path(output) if output and os.path.splitext(output)[1] else "txt"
    check_format(kind, None)
    for path in images.values():
        check_writable(path)
    result = content = None
    try:
        with supervised(time_limit, max_memory, threads):
            problem = read_model(file, numbers=numbers, format=format)
            if save_problem is not None:
                write(problem, save_problem)
            result = solve(problem, eps, method=method, algorithm=algorithm, big_m=big_m)
            if result.is_complete:
                content = _rendered(result, kind)
    except (KeyboardInterrupt, LimitError) as stop:
        if result is None:
            raise
        result = result.stopped_by(stop)  # while the approximations were being converted for output
    content = content or _rendered(result, kind)
    if output is None:
        emit(str(content))
    else:
        save(output, content)
    if cuts is not None:
        save(cuts, _marked(result, str(render(result.cut_polyhedron, "ine", None))))
    if bensolve is not None:
        _write_images(result, bensolve)
    emit_page(lambda: result.to_html(file), html)
    result.raise_if_stopped()


def _collect_seldom() -> None:
    """A run keeps most of what it makes, so looking for garbage would take up to a tenth of its time."""
    click.get_current_context().call_on_close(partial(gc.set_threshold, *gc.get_threshold()))
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # and as much again when Python exits


def _rendered(result: "Solution", kind: str) -> str | bytes:
    if kind == "txt":
        return f"{result}\n"
    if kind == "json":
        from exactdd.formats.solution import solution_json

        return dump_json(solution_json(result)) + "\n"
    if result.is_complete:
        content = render(result.outer, kind, "h" if kind == "ine" else "v")
    elif kind in ("ine", "ext"):
        content = render(result.outer if kind == "ine" else result.inner, kind, None)
    else:
        content = render(result.inner, kind, None)
    return _marked(result, str(content)) if kind in ("ine", "ext") else content


def _marked(result: "Solution", text: str) -> str:
    if result.is_exact:
        return text
    return f"* only an approximation of the image: {result.stop_reason or 'eps is positive'}\n{text}"


def _write_images(result: "Solution", prefix: str) -> None:
    from exactdd.formats import bensolve_images

    if result.status != "solved":
        note(f"no files for bensolve were written: the status is {result.status}")
        return
    for ending, content in bensolve_images.dump(result).items():
        write_atomically(prefix + ending, content)
