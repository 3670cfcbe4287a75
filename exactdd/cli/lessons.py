from pathlib import Path

import click

from exactdd.cli.common import emit


@click.command("lessons", short_help="Write the course as Jupyter notebooks, with exercises.")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--solutions", is_flag=True, help="Write the teacher's copy, with every exercise solved.")
@click.option(
    "--seed",
    default="0",
    show_default=True,
    metavar="TEXT",
    help="Decides the numbers in the exercises. A student's name will do.",
)
def command(folder: Path, solutions: bool, seed: str) -> None:
    """Write the lessons on the double description method to FOLDER, as notebooks with exercises.

    They need the extra 'plot', and any program that opens notebooks. No file is ever replaced by
    one with other content.

    \b
    Example:
      exactdd lessons course --seed Ada
    """
    from exactdd.teaching.notebooks import write_course

    index, *notebooks = write_course(folder, seed, solutions)
    emit(f"Wrote {len(notebooks)} notebooks{', with solutions' if solutions else ''}. Start with {index}.")
