import sys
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
    note,
    output_option,
    supervised,
    wants_json,
)
from exactdd.formats.claims import CLAIM_FORMATS
from exactdd.formats.digits import printed_precision
from exactdd.formats.options import TABLES, Table
from exactdd.formats.problem_of_claim import read_problem_of
from exactdd.formats.reading import is_program
from exactdd.formats.source import Source


@click.command("check", short_help="Judge someone's answer against the exact one.")
@click.argument("problem")
@click.argument("claim")
@click.option("--tol", default="1e-8", show_default=True, metavar="NUMBER", help="The relative tolerance.")
@click.option(
    "--allow",
    multiple=True,
    metavar="VERDICTS",
    help="Count these as ok too: redundant, ill-posed, or both with a comma.",
)
@click.option(
    "--scale",
    metavar="SIZES",
    help="The size of each coordinate, such as 1e6,3e-9, or one for all. By default, the set shows it.",
)
@click.option("--eps", metavar="NUMBER", help="Ask only for an approximation within this.")
@click.option(
    "--side",
    type=click.Choice(["outer", "inner"]),
    help="With --eps: the claim holds the set, or lies in it.",
)
@click.option(
    "--image", is_flag=True, help="For an MPS or LP file: judge CLAIM against the objectives' upper image."
)
@output_option
@json_option
@html_option
@input_options
@click.option("--claim-format", type=click.Choice(CLAIM_FORMATS), help="As --format, for CLAIM.")
@click.option("--claim-table", type=click.Choice(TABLES), help="As --table, for CLAIM.")
@limit_options
def command(
    problem: str,
    claim: str,
    tol: str,
    allow: tuple[str, ...],
    scale: str | None,
    eps: str | None,
    image: bool,
    side: Any,
    output: str | None,
    as_json: bool,
    html: str | None,
    claim_format: str | None,
    claim_table: Table | None,
    time_limit: float | None,
    max_memory: float | None,
    threads: int | None,
    **reading: Any,
) -> None:
    """Judge CLAIM, someone's answer to PROBLEM. The exit status is 0 if it is ok, and 1 if not.

    PROBLEM is a polyhedron or a .vlp file. CLAIM lists vertices, rays and lines, or facets and equations,
    in any format that exactdd reads, or is bensolve's _img_p.sol or a result of inner. A JSON claim may
    also have answers, such as {"answers": {"empty": false, "volume": 0.5}}, or solutions and nondominated
    points, or be a trace: the list after each cut. One of the two files may be - for standard input.
    For an MPS or LP file, CLAIM may be the solution file of HiGHS or GLPK, or lines of a name and a value.
    The verdict is exact, close, redundant, ill-posed or wrong.

    \b
    Example:
      exactdd check examples/triangle.json examples/triangle-answer.json
    """
    from exactdd.checking import CheckResult, Criteria, OnlineResult, check, check_trace
    from exactdd.checking.findings.report import check_json
    from exactdd.checking.online import trace_json
    from exactdd.checking.problems import by_either_reading, read_claim_for
    from exactdd.checking.solvers import judge_solver

    if problem == claim == "-":
        raise click.UsageError("only one of PROBLEM and CLAIM can come from standard input")
    keep_apart([problem, claim], {"-o": output, "--html": html})
    as_json = wants_json(as_json, output)
    if reading["first_row"] == "skip":  # it is meant for one of the two files, and must not harm the other
        reading["first_row"] = "skip-if-in-doubt"
    with supervised(time_limit, max_memory, threads):
        given, source = Source.open(problem), Source.open(claim)
        exact: Any = read_problem_of(source, given, image=image, **reading)
        table, numbers = claim_table or reading["table"], reading["numbers"]
        criteria: dict[str, Any] = {"tol": tol, "allow": allow, "scale": scale, "numbers": numbers}

        def judged(exact: Any) -> CheckResult | OnlineResult:
            listing = read_claim_for(
                exact, source, numbers, format=claim_format, table=table, first_row=reading["first_row"]
            )
            is_about_objectives = listing.solutions is not None or listing.nondominated is not None
            if is_about_objectives and not image and is_program(given, reading["format"]):
                note(f"to judge {claim} against the objectives, and not the feasible set, add --image")
            if listing.steps is None:
                return check(exact, listing, eps=eps, side=side, **criteria)
            if eps is not None or side:
                raise click.UsageError("--eps and --side do not apply to a trace")
            return check_trace(exact, listing.steps, **criteria)

        solved = judge_solver(exact, source, {}, Criteria.of(tol, allow, scale, eps, side), numbers)
        report = by_either_reading(exact, judged) if solved is None else solved
    result = report.result if isinstance(report, OnlineResult) else report
    if not as_json:
        emit(str(report), output)
    elif isinstance(report, OnlineResult):
        emit_json(trace_json(report), output)
    else:
        emit_json(check_json(report), output)
    if result is None:  # a step's list is unusable, so there is no page of it
        sys.exit(FAILED)
    emit_page(lambda: result.to_html(f"{problem} {claim}"), html)
    if not result.ok:
        if (k := printed_precision(result.claim)) and result.tol * 10**k < 1:
            note(f"{claim} has few digits: if its numbers are rounded, try --tol 1e-{k}")
        sys.exit(FAILED)
