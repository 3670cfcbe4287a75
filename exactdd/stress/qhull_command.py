"""A command that runs one of Qhull's programs. A mistake in it must not be reported as Qhull's."""

import re
from pathlib import Path

from exactdd.errors import InputError
from exactdd.stress.targets import Command
from exactdd.tasks import Contract

_PROGRAMS = ("qconvex", "qhalf", "qhull", "qdelaunay", "qvoronoi")
_LAUNCHERS = ("env", "nice", "nohup", "stdbuf", "taskset", "time", "timeout", "valgrind")
# Options that print something or change the layout. FA, FO, FQ and s leave the answer readable.
_OUTPUT = re.compile(r"[fimnop]+|G\w*|F(?![AOQ]$)\w+")
# Options that move the points, drop facets, or ask for another structure.
_OTHER_PROBLEM = re.compile(r"[dv]|H.+|Q[bB].*|QR\d+|P[AdDFM].*|Q[GV].+")
_FOR_FACETS = [{plane, *more} for plane in ("n", "Fo", "Fi") for more in ((), ("FD",), ("FV",))]


def takes_points(command: Command, task: str | None) -> bool:
    """qconvex reads points, and so does qhull unless it has the option H."""
    program, options = _call(command)
    if not program and not task and any(Path(word).stem in _PROGRAMS for word in command.arguments):
        raise InputError(
            f"{command.arguments[0]} stands before Qhull's program, so its task is not known: "
            "give --task facets for qconvex, or --task vertices for qhalf"
        )
    return program == "qconvex" or (program == "qhull" and not any(word[0] == "H" for word in options))


def check(command: Command, contract: Contract) -> None:
    """Any other program is free to have options of its own."""
    program, options = _call(command)
    if not program:
        return
    remedy = "run 'qhalf Fp' for the task vertices, or 'qconvex n' for the task facets"
    is_hull = takes_points(command, contract.task)
    if program in ("qdelaunay", "qvoronoi") or is_hull != contract.hulls[0]:
        raise InputError(f"'{command}' does not do the task {contract.task}: {remedy}")
    if other := next(filter(_OTHER_PROBLEM.fullmatch, options), None):
        raise InputError(
            f"under the option {other}, {program} solves another problem than it is given: drop it"
        )
    if "{input}" in options or "{output}" in options:
        raise InputError(
            f"{program} takes a file's name only after TI or TO: drop it, or write 'TI {{input}}'"
        )
    if set(filter(_OUTPUT.fullmatch, options)) not in (_FOR_FACETS if is_hull else [{"Fp"}]):
        raise InputError(f"'{command}' does not print just the {contract.task}: {remedy}")
    if contract.min_dim < 2:
        raise InputError("Qhull needs at least 2 dimensions: give --dims 2-4, say (in Python, min_dim=2)")


def _call(command: Command) -> tuple[str, list[str]]:
    """Qhull's program, if the command runs it, and its options without the files that TI and TO name."""
    names = [Path(word).stem for word in command.arguments]
    place = next((i for i, name in enumerate(names) if name in _PROGRAMS), None)
    if place is None or (place and names[0] not in _LAUNCHERS):
        return "", []
    return names[place], re.sub(r"\bT[IO] +\S+", "", " ".join(command.arguments[place + 1 :])).split()
