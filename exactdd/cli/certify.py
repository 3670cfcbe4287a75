from typing import Any

import click

from exactdd.cli.common import (
    emit,
    input_options,
    json_option,
    keep_apart,
    limit_options,
    output_option,
    supervised,
)
from exactdd.formats import read


@click.command("certify", short_help="Write an exact answer with a proof that a short program confirms.")
@click.argument("file")
@output_option
@json_option
@input_options
@limit_options
def command(
    file: str,
    output: str | None,
    as_json: bool,
    time_limit: float | None,
    max_memory: float | None,
    threads: int | None,
    **reading: Any,
) -> None:
    """Convert the polyhedron in FILE, or solve its vector optimization problem, and prove the answer.

    The certificate is JSON, with or without --json. It is packed with gzip if the output ends in .gz,
    and printed if there is no output. 'exactdd verify' checks it.

    \b
    Example:
      exactdd certify examples/cube.ine -o cube.cert.json
    """
    from exactdd.certificate.proving import certificate_text, certify

    keep_apart([file], {"-o": output})
    with supervised(time_limit, max_memory, threads):
        certificate = certify(read(file, **reading))
    if output is None:
        emit(certificate_text(certificate))
    else:
        certificate.save(output)
