import sys
from typing import Any

import click

from exactdd.cli.app import FAILED
from exactdd.cli.common import (
    emit,
    emit_json,
    input_options,
    json_option,
    keep_apart,
    limit_options,
    output_option,
    supervised,
    wants_json,
)
from exactdd.formats import read


@click.command("verify", short_help="Check a certificate, and say what it proves.")
@click.argument("certificate", metavar="CERT")
@click.option("--problem", metavar="FILE", help="Also confirm that the certificate is about this file.")
@output_option
@json_option
@input_options
@limit_options
def command(
    certificate: str,
    problem: str | None,
    output: str | None,
    as_json: bool,
    time_limit: float | None,
    max_memory: float | None,
    threads: int | None,
    **reading: Any,
) -> None:
    """Check the certificate CERT, and say what it proves or which step fails.

    The exit status is 0 if it is proved and 1 if it is rejected. The code that decides is the one file
    exactdd/certificate/checker.py, which also runs on its own. --numbers, --format and --table say how
    to read the problem.

    \b
    Example:
      exactdd certify examples/cube.ine -o cube.cert.json
      exactdd verify cube.cert.json --problem examples/cube.ine
    """
    from exactdd.certificate import verify

    if problem is None and any(reading.values()):
        raise click.UsageError(
            "--numbers, --format and --table say how to read --problem, which is not given"
        )
    keep_apart([certificate, problem], {"-o": output})
    as_json = wants_json(as_json, output)
    with supervised(time_limit, max_memory, threads):
        result = verify(certificate, problem=None if problem is None else read(problem, **reading))
    if as_json:
        emit_json({"ok": result.ok, "message": result.message}, output)
    else:
        emit(str(result), output)
    if not result.ok:
        sys.exit(FAILED)
