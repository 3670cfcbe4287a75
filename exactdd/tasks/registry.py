"""The tasks by name. Each is `TASK` in the file of that name."""

from importlib import import_module

from exactdd.errors import InputError
from exactdd.tasks.task import Task

_NAMES = ("vertices", "facets", "vlp")
TASKS: dict[str, Task] = {name: import_module(f"exactdd.tasks.{name}").TASK for name in _NAMES}


def task_named(name: object) -> Task:
    if not isinstance(name, str) or name not in TASKS:
        raise InputError(f"task must be one of {', '.join(TASKS)}, not {name!r}")
    return TASKS[name]
