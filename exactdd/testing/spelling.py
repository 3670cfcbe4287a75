"""Python text that names the code under test, for a test that is printed or saved."""

import ast
import inspect
import linecache
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from exactdd.stress.targets import Command, importable_name
from exactdd.tasks.contract import undeclared

Namespace = dict[str, Any]


class Spelling(NamedTuple):
    expression: str
    imports: tuple[str, ...] = ()


def spelling_of(implementation: Any, caller: Namespace, test: Any) -> Spelling:
    """`caller` is the module in which `test` was made. If all fails, the reader fills in `implementation`."""
    if isinstance(implementation, str | Command):
        return Spelling(repr(implementation))
    home, _, name = (importable_name(implementation) or "").rpartition(":")
    if name and not home.endswith(".py"):
        return Spelling(name, (f"from {home} import {name.partition('.')[0]}",))
    if written_out := _lambda(undeclared(implementation)):
        return written_out
    module = _module_name(caller)
    for path, value in _members(caller):
        if value is implementation or value is test:
            path += ".implementation" * (value is test)
            return Spelling(f"{module}.{path}", (f"import {module}",)) if module else Spelling(path)
    return Spelling("implementation")


def path_lines(caller: Namespace) -> tuple[str, ...]:
    """With these, a test in another folder finds the modules that the caller finds."""
    if not (module := _module_name(caller)):
        return ()
    root = Path(caller["__file__"]).resolve().parents[module.count(".")]
    with suppress(ValueError):  # on another drive
        root = Path(os.path.relpath(root))
    return "import sys", f"sys.path.append({root.as_posix()!r})"


def literal_of(value: Any) -> str | None:
    with suppress(ValueError, SyntaxError):
        ast.literal_eval(text := repr(value.item() if isinstance(value, np.generic) else value))
        return text
    return None


def _module_name(namespace: Namespace) -> str | None:
    if "__file__" not in namespace:
        return None
    name = namespace.get("__name__", "__main__")
    name = Path(namespace["__file__"]).stem if name == "__main__" else name
    return name if all(map(str.isidentifier, name.split("."))) else None


def _members(namespace: Namespace) -> Iterator[tuple[str, Any]]:
    for name, value in list(namespace.items()):
        yield name, value
        if inspect.isclass(value):
            yield from ((f"{name}.{key}", member) for key, member in vars(value).items())


def _lambda(function: Any) -> Spelling | None:
    """Its own text, if each name in it can be given its value."""
    node = _node_of(function.__code__) if inspect.isfunction(function) else None
    if node is None or node.args.defaults or any(node.args.kw_defaults):
        return None
    text = ast.unparse(node)
    cells = dict(zip(function.__code__.co_freevars, (c.cell_contents for c in function.__closure__ or ())))
    values = function.__globals__ | cells
    free = _global_names(compile(text, "", "eval"))
    used = sorted({part.id for part in ast.walk(node) if isinstance(part, ast.Name)} & free & set(values))
    lines = [_binding(name, values[name], function.__globals__) for name in used]
    if not all(lines) or {"case", "Case", "assert_solves"} & set(used):
        return None
    return Spelling(text, tuple(filter(None, lines)))


def _node_of(code: CodeType) -> ast.Lambda | None:
    """The smallest lambda of its line that holds all of the code's instructions."""
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    except SyntaxError:
        return None
    spans = [
        ((line, start), (last, end))
        for line, last, start, end in code.co_positions()
        if line and last and start is not None and end and (line, start) != (last, end)
    ]
    fitting = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.Lambda)
        and node.lineno == code.co_firstlineno
        and all(
            (node.body.lineno, node.body.col_offset) <= first
            and last <= (node.end_lineno or 0, node.end_col_offset or 0)
            for first, last in spans
        )
    ]
    return fitting[-1] if fitting and spans and code.co_name == "<lambda>" else None


def _global_names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_global_names(c) for c in code.co_consts if isinstance(c, CodeType)))


def _binding(name: str, value: Any, namespace: Namespace) -> str | None:
    if inspect.ismodule(value):
        return f"import {name}" if value.__name__ == name else f"import {value.__name__} as {name}"
    if text := literal_of(value):
        return f"{name} = {text}"
    home, _, own = (importable_name(value) or "").rpartition(":")
    if own.isidentifier() and not home.endswith(".py"):
        return f"from {home} import {own}" + f" as {name}" * (own != name)
    module = _module_name(namespace)
    return f"from {module} import {name}" if module and namespace.get(name) is value else None
