"""The command line: argument parsing only. Each command is the `command` of the module of its name."""

from exactdd.cli.app import main

__all__ = ["main"]
