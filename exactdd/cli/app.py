"""The group of commands, and the exit status of each kind of failure."""

import sys
from importlib import import_module
from typing import Any, NoReturn

import click

from exactdd.errors import ExactDDError, LimitError

COMMANDS = (
    "crosscheck",
    "convert",
    "describe",
    "check",
    "solve",
    "stress",
    "study",
    "certify",
    "verify",
    "lessons",
)

FAILED, BAD_INPUT, LIMIT_REACHED, INTERRUPTED = 1, 2, 3, 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"exactdd.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except LimitError as error:
            _stop(str(error), LIMIT_REACHED)
        except MemoryError:
            _stop("ran out of memory", LIMIT_REACHED)
        except ExactDDError as error:
            _stop(str(error), BAD_INPUT)
        except KeyboardInterrupt:
            _stop("interrupted", INTERRUPTED)


def _stop(message: str, status: int) -> NoReturn:
    click.echo(f"exactdd: {message}", err=True)
    sys.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="exactdd")
def main() -> None:
    """Tell whether a floating-point polyhedral computation is right, and if not, where and why.

    \b
    Example:
      exactdd check examples/triangle.json examples/triangle-answer.json
    """
