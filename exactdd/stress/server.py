"""The far side of a sandbox: the only process of ours that runs code under test."""

import json
import math
import os
import pickle
import signal
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from exactdd.arithmetic import number_text
from exactdd.errors import InputError
from exactdd.stress.matlab import MatlabFunction
from exactdd.stress.programs import LastingProgram, Program
from exactdd.stress.protocol import NoAnswer, Reply, Subject, call, printable
from exactdd.stress.targets import Command, Target, fingerprint, is_matlab, load
from exactdd.tasks import Case, Contract, contract_of

_MOST_ENTRIES = 20_000


class _Function(Subject):
    def __init__(self, name: str) -> None:
        self._function = load(name)

    def contract(self, overrides: dict[str, Any]) -> Contract:
        return contract_of(self._function, **overrides)

    def ask(self, case: Case, contract: Contract) -> Reply:
        return call(self._function, case, contract)


def main(requests: int, replies: int) -> None:
    try:
        _serve(requests, replies, Path(sys.argv.pop()))
    finally:
        if sys.platform != "win32":  # the keeper itself was killed, and a waiting program would wait for ever
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)  # threads of the code under test must not keep the process


def _serve(requests: int, replies: int, scratch: Path) -> None:
    server, subject = os.getpid(), None
    with open(requests, "rb") as stream:
        target, path = pickle.load(stream)
        sys.path[:] = dict.fromkeys([*path, *sys.path])
        while True:
            request = pickle.load(stream)
            try:
                subject = subject or _subject(target, scratch / "case")
                message = _answer(target, subject, *request)
            except InputError as error:
                message = {"error": printable(str(error))}
            except BaseException as error:
                message = {"none": asdict(NoAnswer("crash", printable(f"it raised {error!r}")))}
            if os.getpid() != server:  # a fork of the code under test has come back here
                os._exit(0)
            with open(replies, "wb", closefd=False) as pipe:
                pipe.write(json.dumps(_plain(message)).encode() + b"\n")


def _subject(target: Target, folder: Path) -> Subject:
    if isinstance(target, Command):
        return (LastingProgram if target.keep_alive else Program)(target, folder)
    return MatlabFunction(Path(target), folder) if is_matlab(target) else _Function(target)


def _answer(target: Target, subject: Subject, wish: str, *arguments: Any) -> dict[str, Any]:
    if wish == "contract":
        return {"contract": asdict(subject.contract(*arguments)), "code": fingerprint(target)}
    reply = getattr(subject, wish)(*arguments)
    if reply is None:
        return {}
    if isinstance(reply, NoAnswer):
        return {"none": asdict(reply)}
    case = arguments[0]
    longest = max((len(part) for part in reply.values() if isinstance(part, list | tuple)), default=0)
    if longest > _MOST_ENTRIES + 2 * math.prod(len(one.rows) for one in case.numbers.sets) ** (case.dim // 2):
        return {"none": asdict(NoAnswer("flood", "it listed far more entries than any answer can have"))}
    return {"answer": reply}


def _plain(value: Any) -> Any:
    """Floats and short integers travel as they are, and other exact numbers as text."""
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    is_short = isinstance(value, int) and value.bit_length() < 64
    return value if is_short or isinstance(value, float | str | None) else number_text(value)
