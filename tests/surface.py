"""Lists what programs may rely on: names, keywords, flags and JSON keys.

python -m tests.surface   # adds what is new to tests/surface.txt, and never takes a line away
"""

import dataclasses
import importlib
import inspect
import json
import tempfile
from pathlib import Path

import click
from click.testing import CliRunner

from exactdd.cli import main

STORED = Path(__file__).with_name("surface.txt")
EXAMPLES = Path(__file__).parent.parent / "examples"
MODULES = ["exactdd", "exactdd.testing", "exactdd.dd", "exactdd.oracle", "exactdd.audit.online"]
BUILT_BY_USERS = {"Halfspace", "Hyperplane", "Vlp", "Command", "RankOracle", "Cut"}
# Under these keys stand names of things that were found, and not fields.
OPEN_KEYS = {"counts", "families", "kinds", "verdicts", "answers"}
FILES = {
    "hairline.json": '{"A": [[1], [-1]], "b": [0.3, -0.30000000000000004]}',
    "point.json": '{"vertices": [[0.3]]}',
    "repeated.json": '{"vertices": [[0, 0], [0, 0], [0, 1], ["1/3", 0]]}',
    "failed.json": '{"vertices": [[0, NaN]]}',
    "answers.json": '{"answers": {"volume": 1}}',
    "lossy.py": "def vertices(A, b):\n    return [[0.0] * A.shape[1]]\n",
}
RUNS = [
    "check {examples}/triangle.json {examples}/triangle-lost.json",
    "check {examples}/triangle.json {here}/repeated.json",
    "check {examples}/triangle.json {here}/failed.json",
    "check {examples}/triangle.json {here}/answers.json",
    "check {here}/hairline.json {here}/point.json",
    "convert {examples}/cube.ine",
    "convert {here}/point.json",
    "describe {examples}/cube.ine --volume --maximize 1,1,1",
    "crosscheck {examples}/upper-image.ine",
    "solve {examples}/two-objectives.vlp",
    "certify {examples}/cube.ine -o {here}/proof.json",
    "verify {here}/proof.json",
    "stress {here}/lossy.py:vertices --cases 1 --dims 2 --families generic --results {here}/run.jsonl",
]


def keywords(name, function):
    """A parameter that may be given by position has its place."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return
    for place, parameter in enumerate(p for p in parameters if p.name not in ("self", "cls")):
        if parameter.kind != parameter.VAR_KEYWORD:
            yield f"keyword {name} {parameter.name}"
        if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
            yield f"position {name} {parameter.name} {place}"


def names():
    for module in map(importlib.import_module, MODULES):
        own = [n for n, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__]
        for short in getattr(module, "__all__", [n for n in own if n[0] != "_"]):
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield f"name {name}"
            if inspect.isfunction(value) or short in BUILT_BY_USERS:
                yield from keywords(name, value)
            if inspect.isclass(value):
                yield from members(name, value)


def members(name, cls):
    found = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    found += [
        member for base in cls.__mro__ if base.__module__.startswith("exactdd") for member in vars(base)
    ]
    for member in found:
        if member[0] != "_":
            yield f"name {name}.{member}"
            if inspect.isroutine(value := getattr(cls, member, None)) and callable(value):
                yield from keywords(f"{name}.{member}", value)


def flags():
    context = click.Context(main)
    for command in main.list_commands(context):
        for parameter in main.get_command(context, command).params:
            for flag in (
                (*parameter.opts, *parameter.secondary_opts) if isinstance(parameter, click.Option) else ()
            ):
                yield f"flag {command} {flag}"
                yield from (f"flag {command} {flag} {c}" for c in getattr(parameter.type, "choices", ()))


def paths(value, path):
    if isinstance(value, list):
        for entry in value:
            yield from paths(entry, path)
    for key, entry in value.items() if isinstance(value, dict) else ():
        step = "*" if path and path[-1] in OPEN_KEYS else key
        yield ".".join([*path, step])
        yield from paths(entry, [*path, step])


def json_keys():
    with tempfile.TemporaryDirectory() as here:
        for name, text in FILES.items():
            Path(here, name).write_text(text)
        for line in RUNS:
            words = [word.format(here=here, examples=EXAMPLES) for word in line.split()]
            output = CliRunner().invoke(main, [*words, "--json"]).stdout
            yield from (f"json {words[0]} {path}" for path in paths(json.loads(output or "{}"), []))


def surface():
    return {*names(), *flags(), *json_keys()}


def stored():
    return set(STORED.read_text().splitlines())


if __name__ == "__main__":
    STORED.write_text("".join(f"{line}\n" for line in sorted(stored() | surface())))
