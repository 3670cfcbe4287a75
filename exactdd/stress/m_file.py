"""What the first line of a MATLAB function says, and the program that can run it."""

import os
import re
import shutil
from dataclasses import dataclass
from inspect import Parameter, Signature
from keyword import iskeyword
from pathlib import Path
from typing import Any

from exactdd.errors import InputError
from exactdd.tasks import TASKS, Contract, contract_of
from exactdd.tasks.registry import STEPWISE

_PROGRAMS = ("matlab", "octave-cli", "octave")
_COMMENTS = re.compile(r"(?ms)^[ \t]*[%#]\{[ \t]*$.*?^[ \t]*[%#]\}|[%#][^\n]*|\.\.\.[^\n]*\n")
_DECLARATION = re.compile(r"\s*function\b\s*(?:(\[[^\]]*\]|\w+)\s*=)?\s*\w+\s*(?:\(([^)]*)\))?")
_USUAL_SPELLINGS = {"Aeq": "A_eq", "beq": "b_eq", "Ae": "A_eq", "be": "b_eq"}
_KNOWN = {"interior_point", "rays", "A_eq", "b_eq", "points", "points2"}.union(
    *(task.parameters(task.hulls) for task in TASKS.values())
)


def interpreter() -> str:
    wanted = os.environ.get("EXACTDD_MATLAB")
    program = next(filter(None, map(shutil.which, [wanted] if wanted else _PROGRAMS)), None)
    if program is None and wanted:
        raise InputError(f"EXACTDD_MATLAB names {wanted}, but there is no such program")
    if program is None:
        raise InputError(
            "a .m file needs matlab or octave on the PATH, or the program's path in EXACTDD_MATLAB"
        )
    return os.path.abspath(program)


@dataclass(frozen=True)
class Declaration:
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]

    @classmethod
    def read(cls, path: Path) -> "Declaration":
        try:
            text = path.read_text(encoding="utf-8-sig", errors="replace")
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        if not re.fullmatch(r"[A-Za-z_]\w*", path.stem, re.ASCII):
            raise InputError(f"{path}: a function's file needs a name of letters, digits and underscores")
        match = _DECLARATION.match(_COMMENTS.sub(" ", text))
        if match is None:
            raise InputError(f"{path}: is no function file: it must begin like 'function V = f(A, b)'")
        outputs = re.findall(r"\w+", match[1] or "")
        if not outputs:
            raise InputError(f"{path}: its function returns nothing")
        names = [word.partition("=")[0].strip() for word in (match[2] or "").split(",")]
        inputs = [
            n if n.isidentifier() and not iskeyword(n) else f"_{place}" for place, n in enumerate(names) if n
        ]
        return cls(tuple(_USUAL_SPELLINGS.get(name, name) for name in inputs), tuple(outputs))

    def contract(self, overrides: dict[str, Any]) -> Contract:
        overrides = {"task": STEPWISE, **overrides} if self.takes_one_cut else overrides
        return contract_of(self.stand_in("task" in overrides), **overrides)

    @property
    def takes_one_cut(self) -> bool:
        """As `P = f(P, a, b)` does. `(P, B, b)` and `(C, A, b)` are vector problems."""
        is_updated = self.inputs[:1] == self.outputs[:1] and self.inputs[1:2] not in (("A",), ("B",), ("b",))
        return len(self.inputs) >= 3 and is_updated and self.inputs[0] not in _KNOWN

    def stand_in(self, knows_task: bool = True) -> Any:
        """A Python function with the same parameters. MATLAB lets a caller leave out the last ones."""
        names = list(dict.fromkeys(name for name in self.inputs if name != "varargin"))
        needed = max((place for place, name in enumerate(names, 1) if name in _KNOWN), default=0)
        if not knows_task and not set(names[: max(needed, 1)]) <= _KNOWN:
            needed = len(names)  # only their number shows the task
        if not knows_task and names[needed - 1 : needed] == ["A"]:
            needed += 1
        parameters = [
            Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=Parameter.empty if i < needed else None)
            for i, name in enumerate(names)
        ]
        parameters += [Parameter("varargin", Parameter.VAR_POSITIONAL)] * ("varargin" in self.inputs)

        def function() -> None: ...

        vars(function)["__signature__"] = Signature([*parameters, Parameter("_", Parameter.VAR_KEYWORD)])
        return function
