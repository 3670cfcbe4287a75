"""The errors that exactdd raises on purpose."""

from importlib import import_module
from types import ModuleType


class ExactDDError(Exception):
    """The base of every error that exactdd raises on purpose."""


class InputError(ExactDDError, ValueError):
    """The input cannot be used. The message names the place and the cause."""


class NotFiniteError(InputError):
    """A number is NaN or infinite. In an answer, that is a finding."""


class LimitError(ExactDDError):
    """A limit on time, memory or size was reached. The message says how far the work got."""


class MissingExtraError(ExactDDError, ImportError):
    """A feature needs an optional dependency. The message says what to install."""


def import_extra(module: str, extra: str, feature: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{feature} needs {module.partition('.')[0]}, which comes with the extra '{extra}': "
            f'run pip install ".[{extra}]" in your copy of exactdd'
        ) from error
