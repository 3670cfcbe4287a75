"""The tasks by name. Each is `TASK` in the file of that name."""

from collections.abc import Collection
from importlib import import_module

from exactdd.errors import InputError
from exactdd.tasks.task import Task

_NAMES = (
    *("vertices", "facets", "vlp", "reduce"),
    *("project", "image", "scale", "sum", "difference", "intersection"),
    *("empty", "bounded", "contains", "subset", "disjoint"),
    *("maximum", "volume", "box", "chebyshev", "online", "lp"),
)
TASKS: dict[str, Task] = {name: import_module(f"exactdd.tasks.{name}").TASK for name in _NAMES}
LINPROG = "lp"
STEPWISE = next(task.name for task in TASKS.values() if task.is_stepwise)


def task_named(name: object) -> Task:
    if not isinstance(name, str) or name not in TASKS:
        raise InputError(f"task must be one of {', '.join(TASKS)}, not {name!r}")
    return TASKS[name]


def task_taking(names: Collection[str], name: str | None) -> tuple[Task, tuple[bool, ...]]:
    """The task that has these parameters, and which of its sets are points. `name` settles a doubt."""
    fitting = []
    for task in TASKS.values() if name is None else [task_named(name)]:
        hulls = task.hulls_for("points" in names, "points2" in names)
        if set(task.parameters(hulls)) == set(names) - ({"rays"} if hulls[0] else {"A_eq", "b_eq"}):
            fitting.append((task, hulls))
    if not fitting:
        known = "no task takes" if name is None else f"the task {name} takes ({_usual(TASKS[name])}), not"
        raise InputError(f"{known} ({', '.join(names)})")
    if len(fitting) > 1 and len(fitting[0][1]) > 1:  # of one set alone, the conversion is meant
        raise InputError(f"name the task: ({', '.join(names)}) suits {', '.join(t.name for t, _ in fitting)}")
    return fitting[0]


def _usual(task: Task) -> str:
    return ", ".join(task.parameters(task.hulls))
