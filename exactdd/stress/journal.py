"""The results file: JSON lines, a header and then one record a job, only ever appended to.

A record counts once its newline is written. A last line without one was torn by a kill: it is dropped,
and its job runs again.
"""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from exactdd.errors import InputError
from exactdd.formats.atomic import write_atomically
from exactdd.stress.jobs import VERSION_KEYS, Record, differences

FORMAT, VERSION = "exactdd-stress", 1

# What held before these settings were stored.
_UNSTATED = {
    "rule": 1,
    **dict.fromkeys(("scale", "eps", "side", "rows")),
    **dict.fromkeys(("equations", "points", "points2", "keep_alive", "orthant", "lists"), False),
}
_SETTINGS_FIELDS = {
    "implementation": str,
    "task": str,
    "families": list,
    "seed": int,
    "exactdd": str,
    "rule": int,
}
_CASE_FIELDS = {"case": int, "family": str, "kind": str, "verdict": str}
_EXAMPLE_FIELDS = {"example": str, "from_case": int, "problem": dict, "repeats": bool, "report": str}
_VERDICTS = ("exact", "close", "redundant", "ill-posed", "wrong", "no-answer", "declined")
_RATIO = re.compile(r"[0-9]{1,4000}(/[1-9][0-9]{0,4000})?")


class StoredRun:
    """The records so far: cases by their number, and examples by their kind and the case they came from.

    `asked` is the latest number of cases that a run was to reach. Older files do not have it.
    """

    def __init__(self, path: Path, data: bytes) -> None:
        header, *lines, _ = data.split(b"\n") if b"\n" in data else (b"", b"")
        self.path, self.settings = path, _settings_of(path, _parsed(header))
        self.cases: dict[int, Record] = {}
        self.examples: dict[tuple[str, int], Record] = {}
        self.asked: int | None = None
        for number, line in enumerate(lines, 2):
            if not line.strip():
                continue
            if not self._is_record(record := _parsed(line)):
                raise InputError(f"{path}, line {number}: is damaged; delete that line to run it again")
            self._keep(record)

    def _keep(self, record: Record) -> None:
        if "case" in record:
            self.cases.setdefault(record["case"], record)
        elif "asked" in record:
            self.asked = record["asked"]
        else:
            self.examples.setdefault((record["example"], record["from_case"]), record)

    def _is_record(self, record: Any) -> bool:
        if isinstance(record, dict) and "asked" in record:
            return len(record) == 1 and type(record["asked"]) is int and record["asked"] > 0
        if not isinstance(record, dict) or not _has(
            record, _CASE_FIELDS if "case" in record else _EXAMPLE_FIELDS
        ):
            return False
        kind = record["kind" if "case" in record else "example"]
        if not _is_word(kind) or not _RATIO.fullmatch(str(record.get("backward_error", 0))):
            return False
        return "case" not in record or (
            record["case"] >= 0
            and record["family"] in self.settings["families"]
            and record["verdict"] in _VERDICTS
            and (kind in ("ok", "declined") or type(record.get("size")) is int)
        )


class Journal(StoredRun):
    """A stored run with these settings. If another version wrote it, it `is_closed`, and is only read."""

    def __init__(self, path: Path, file: BinaryIO, settings: dict[str, Any]) -> None:
        self.path, self._file = path, file
        header = _line({"format": FORMAT, "version": VERSION, "settings": settings})
        file.seek(0)
        data = file.read()
        if len(data) < len(header) and header.startswith(data):
            self._write(header[len(data) :])
            data = header
        super().__init__(path, data)
        old = dict(self.settings)
        if old.get("code") == f"exactdd {old['exactdd']}":  # our own adapters' fingerprint is the version
            old["code"] = settings["code"]
        changes = differences(old, settings)
        if others := [text for name, text in changes.items() if name not in VERSION_KEYS]:
            raise InputError(
                f"{path}: cannot be resumed with other settings: {'; '.join(others)}. "
                "Name another results file, or delete this one; exactdd stress --show reports it as it is"
            )
        self.is_closed = bool(changes)
        if not self.is_closed and not data.endswith(b"\n"):
            file.truncate(data.rindex(b"\n") + 1)

    def append(self, record: Record) -> None:
        self._write(_line(record))
        self._keep(record)

    def ask_for(self, cases: int) -> None:
        """A look at the first cases of a longer run does not make that one finished."""
        if not self.is_closed and cases != self.asked and cases > max(self.cases, default=-1):
            self.append({"asked": cases})

    def start_afresh(self) -> None:
        """Keep only the header. What was there stays for once, in a file beside this one."""
        self._file.seek(0)
        data = self._file.read()
        write_atomically(self.path.with_suffix(".previous"), data.decode(errors="replace"))
        self._file.truncate(data.index(b"\n") + 1)
        self.cases, self.examples, self.asked = {}, {}, None

    def _write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise InputError(f"{self.path}: cannot be written: {error.strerror}") from None


def read_run(path: Path) -> StoredRun:
    """It takes no lock and changes nothing, so a run may be writing to the file."""
    try:
        return StoredRun(path, path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


@contextmanager
def open_journal(path: Path, settings: dict[str, Any]) -> Iterator[Journal]:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: the results need an ordinary file")
        path.parent.mkdir(parents=True, exist_ok=True)
        file = open(path, "a+b", buffering=0)  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    with file:
        if not _lock(file.fileno()):
            raise InputError(f"{path}: another run is writing to it")
        yield Journal(path, file, settings)
        os.fsync(file.fileno())


def _lock(descriptor: int) -> bool:
    """False if another process holds the file. Some network file systems have no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(
                descriptor, 2**31 - 2, os.SEEK_SET
            )  # a locked byte cannot be read, so it is beyond the end
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return not isinstance(error, BlockingIOError | PermissionError)
    return True


def _settings_of(path: Path, header: Any) -> dict[str, Any]:
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError(f"{path}: is not a results file of exactdd stress; it was left as it is")
    if header.get("version") != VERSION or not isinstance(header.get("settings"), dict):
        raise InputError(f"{path}: has version {header.get('version')!r}, but only {VERSION} is known")
    settings = header["settings"] | {k: v for k, v in _UNSTATED.items() if k not in header["settings"]}
    if not _has(settings, _SETTINGS_FIELDS) or not all(map(_is_word, settings["families"])):
        raise InputError(f"{path}, line 1: the settings are damaged")
    return settings


def _has(record: dict[str, Any], fields: dict[str, type]) -> bool:
    return all(type(record.get(name)) is kind for name, kind in fields.items())


def _is_word(name: Any) -> bool:
    return isinstance(name, str) and name.replace("-", "_").isidentifier()


def _line(value: Any) -> bytes:
    return json.dumps(value).encode() + b"\n"


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
