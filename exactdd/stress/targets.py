"""What can be put under test: a function by name, a MATLAB function's file, or a command."""

import hashlib
import importlib.util
import inspect
import os
import re
import shlex
import shutil
import site
import sys
import sysconfig
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from exactdd.errors import InputError
from exactdd.stress.adapters import ADAPTERS
from exactdd.stress.m_file import interpreter

EXCHANGES = ("json", "ine", "vlp", "qhull", "plain")
DEFAULT_TIMEOUT = 10.0

PLACEHOLDER = re.compile(r"\{(input|output)\}")
_WHOLE_ARGUMENT = re.compile(r"(-{1,2}[\w-]+=)?\{(input|output)\}")
_SHELL_WORDS = ("|", "<", ">", ">>", "2>", "2>&1", "&&", "||", ";", "&")
_MOST_HASHED_BYTES = 2**26


@dataclass(frozen=True, init=False)
class Command:
    """A program that reads a problem from the file `{input}` and writes its answer to `{output}`.

    A string is split into words as a shell would split it, but no shell runs it. With `keep_alive` the
    program is started once, and answers each line of its standard input with a line.

    >>> Command("lrs {input}", exchange="ine").arguments
    ('lrs', '{input}')
    """

    arguments: tuple[str, ...]
    exchange: str
    keep_alive: bool

    def __init__(
        self, arguments: str | Sequence[str | os.PathLike[str]], exchange: str = "json", *,
        keep_alive: bool = False,
    ) -> None:  # fmt: skip
        try:
            words = _split(arguments) if isinstance(arguments, str) else [os.fspath(a) for a in arguments]
        except (ValueError, TypeError) as error:
            raise InputError(f"the command cannot be split into words: {error}") from None
        if not words:
            raise InputError("the command is empty")
        if exchange not in EXCHANGES:
            raise InputError(f"exchange must be one of {', '.join(EXCHANGES)}, not {exchange!r}")
        for word in words:
            if word in _SHELL_WORDS:
                raise InputError(f"no shell runs the command, so {word!r} has no meaning: put it in a script")
            if PLACEHOLDER.search(word) and not _WHOLE_ARGUMENT.fullmatch(word):
                raise InputError(
                    f"{word!r}: a file's name must be a whole argument, or follow --option=. Within a "
                    "program's text, read the environment variables EXACTDD_INPUT and EXACTDD_OUTPUT"
                )
        if keep_alive and (exchange not in ("json", "plain") or any(map(PLACEHOLDER.search, words))):
            raise InputError("a program that is kept alive gets lines of json or plain, and no file's name")
        object.__setattr__(self, "keep_alive", bool(keep_alive))
        object.__setattr__(self, "arguments", tuple(words))
        object.__setattr__(self, "exchange", exchange)

    def __str__(self) -> str:
        return " ".join(w if _WHOLE_ARGUMENT.fullmatch(w) else shlex.quote(w) for w in self.arguments)

    def __repr__(self) -> str:
        lasting = ", keep_alive=True" * self.keep_alive
        return f"Command({list(self.arguments)!r}, exchange={self.exchange!r}{lasting})"


Target = str | Command


def _split(line: str) -> list[str]:
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if os.name == "nt":  # a backslash belongs to a path
        words.escape = ""
    return list(words)


def is_matlab(target: object) -> bool:
    return isinstance(target, str) and target.endswith(".m") and not re.fullmatch(r"[^:]{2,}:[\w.]+", target)


def as_target(implementation: Target | os.PathLike[str] | Callable[..., Any]) -> Target:
    """A function runs in another process, so it needs a name by which that process can import it."""
    if isinstance(implementation, str | Command):
        return implementation
    if isinstance(implementation, os.PathLike):
        return os.fspath(implementation)
    if name := importable_name(implementation):
        return name
    raise InputError(
        "the implementation runs in a process of its own, so it must be a function at the top level of "
        "a module, the text 'module:function', a .m file, or a Command"
    )


def importable_name(function: Any) -> str | None:
    module, name = getattr(function, "__module__", None) or "", getattr(function, "__qualname__", "")
    try:
        if reduce(getattr, name.split("."), sys.modules[module]) is not function:
            return None
    except (KeyError, AttributeError):
        return None
    path = getattr(sys.modules[module], "__file__", None)
    if module != "__main__" and getattr(sys.modules[module], "__spec__", None) is not None:
        root = module.partition(".")[0]
        if any(Path(p, root).is_dir() or Path(p, f"{root}.py").is_file() for p in sys.path) or not path:
            return f"{module}:{name}"
    return f"{path}:{name}" if path and path.endswith(".py") else None


def load(name: str) -> Callable[..., Any]:
    """The function that an adapter's name, `module:function` or `file.py:function` stands for."""
    if name in ADAPTERS:
        return ADAPTERS[name].load()
    place, _, attribute = name.rpartition(":")
    if not place or not attribute:
        raise InputError(
            f"{name!r} is not module:function, a .m file, or one of the adapters {', '.join(ADAPTERS)}"
        )
    try:
        module: Any = _from_file(Path(place)) if place.endswith(".py") else importlib.import_module(place)
    except (Exception, SystemExit) as error:
        raise InputError(f"{place}: cannot be imported: {type(error).__name__}: {error}") from None
    try:
        return reduce(getattr, attribute.split("."), module)
    except AttributeError:
        raise InputError(f"{place}: has no function {attribute!r}") from None


def fingerprint(target: Target) -> str:
    """Changes with the program and the files that it names, or with the modules that a function loaded."""
    digest = hashlib.sha256()
    if isinstance(target, Command):
        program = shutil.which(target.arguments[0])
        if program is None:
            raise InputError(f"{target.arguments[0]}: no such program, or it may not be executed")
        paths: list[Any] = [program, *target.arguments[1:]]
    elif is_matlab(target):
        folder = Path(target).parent
        paths = [interpreter(), *sorted([*folder.glob("*.m"), *folder.glob("private/*.m")])]
    elif target in ADAPTERS:
        return ADAPTERS[target].version()
    else:
        place, function = target.rpartition(":")[0], inspect.unwrap(load(target))
        homes = (sys.modules.get(place), inspect.getmodule(function))
        own_files, versions = _loaded_code()
        paths = [place, *(getattr(home, "__file__", None) for home in homes), *own_files]
        digest.update(repr(versions).encode())
    for path in filter(os.path.isfile, filter(None, paths)):
        if os.access(path, os.R_OK):
            with open(path, "rb") as file:
                digest.update(file.read(_MOST_HASHED_BYTES))
    return digest.hexdigest()[:16]


def _loaded_code() -> tuple[list[str], list[tuple[str, str]]]:
    """The files of the user's own modules, and the versions of the installed packages, loaded so far."""
    installed = (*map(sysconfig.get_path, ("stdlib", "platstdlib")), *site.getsitepackages())
    folders = tuple(os.path.join(folder, "") for folder in (*installed, site.getusersitepackages()))
    own_files, versions = [], []
    for name, module in sorted(sys.modules.items()):
        names = getattr(module, "__dict__", {})  # a lazy module would act on any other attribute
        file, version = names.get("__file__"), names.get("__version__")
        if not isinstance(file, str) or name.partition(".")[0] in ("exactdd", "__main__"):
            continue
        if not file.startswith(folders):
            own_files.append(file)
        elif isinstance(version, str):
            versions.append((name, version))
    return own_files, versions


def _from_file(path: Path) -> Any:
    known = sys.modules.get(path.stem)
    if getattr(known, "__file__", None) == str(path.resolve()):
        return known
    spec = importlib.util.spec_from_file_location(path.stem, path.resolve())
    assert spec is not None and spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    sys.path.insert(0, str(path.resolve().parent))
    sys.modules.setdefault(path.stem, module)
    spec.loader.exec_module(module)
    return module
