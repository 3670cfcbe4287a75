"""The results file: JSON lines, a header and then one record a job, only ever appended to.

A record counts once its newline is written. A last line without one was torn by a kill: it is dropped,
and its job runs again.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from exactdd.errors import InputError
from exactdd.formats.atomic import write_atomically
from exactdd.stress.jobs import Record

FORMAT, VERSION = "exactdd-stress", 1

_CASE_FIELDS = {"case": int, "family": str, "kind": str, "verdict": str}
_EXAMPLE_FIELDS = {"example": str, "from_case": int, "problem": dict, "repeats": bool, "report": str}
_VERDICTS = ("exact", "close", "redundant", "ill-posed", "wrong", "no-answer", "declined")


class Journal:
    """The records so far: cases by their number, and examples by their kind and the case they came from."""

    def __init__(self, path: Path, file: BinaryIO, settings: dict[str, Any]) -> None:
        self._path, self._file, self._settings = path, file, settings
        self.cases: dict[int, Record] = {}
        self.examples: dict[tuple[str, int], Record] = {}
        self._load()

    def append(self, record: Record) -> None:
        self._write(_line(record))
        self._keep(record)

    def start_afresh(self) -> None:
        """Keep only the header. What was there stays for once, in a file beside this one."""
        self._file.seek(0)
        data = self._file.read()
        write_atomically(self._path.with_suffix(".previous"), data.decode(errors="replace"))
        self._file.truncate(data.index(b"\n") + 1)
        self.cases, self.examples = {}, {}

    def _keep(self, record: Record) -> None:
        if "case" in record:
            self.cases.setdefault(record["case"], record)
        else:
            self.examples.setdefault((record["example"], record["from_case"]), record)

    def _write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
        except OSError as error:
            raise InputError(f"{self._path}: cannot be written: {error.strerror}") from None

    def _load(self) -> None:
        header = _line({"format": FORMAT, "version": VERSION, "settings": self._settings})
        self._file.seek(0)
        data = self._file.read()
        *lines, torn = data.split(b"\n")
        if lines or not header.startswith(torn):
            self._check_header(_parsed(lines[0]) if lines else None)
        for number, line in enumerate(lines[1:], 2):
            if not line.strip():
                continue
            record = _parsed(line)
            if not self._is_record(record):
                raise InputError(f"{self._path}, line {number}: is damaged; delete that line to run it again")
            self._keep(record)
        if torn:
            self._file.truncate(len(data) - len(torn))
        if not lines:
            self._write(header)

    def _is_record(self, record: Any) -> bool:
        if not isinstance(record, dict):
            return False
        fields = _CASE_FIELDS if "case" in record else _EXAMPLE_FIELDS
        if not all(type(record.get(name)) is kind for name, kind in fields.items()):
            return False
        kind = record["kind" if "case" in record else "example"]
        return kind.replace("-", "_").isidentifier() and (
            "case" not in record
            or (
                record["case"] >= 0
                and record["family"] in self._settings["families"]
                and record["verdict"] in _VERDICTS
                and (kind in ("ok", "declined") or type(record.get("size")) is int)
            )
        )

    def _check_header(self, header: Any) -> None:
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise InputError(f"{self._path}: is not a results file of exactdd stress; it was left as it is")
        if header.get("version") != VERSION or not isinstance(header.get("settings"), dict):
            raise InputError(
                f"{self._path}: has version {header.get('version')!r}, but only {VERSION} is known"
            )
        old = header["settings"]
        changes = [
            "the code under test has changed"
            if name == "code"
            else f"{name} was {old.get(name)!r}, now {new!r}"
            for name, new in self._settings.items()
            if old.get(name) != new
        ]
        if changes:
            raise InputError(
                f"{self._path}: cannot be resumed with other settings: {'; '.join(changes)}. "
                "Name another results file, or delete this one"
            )


@contextmanager
def open_journal(path: Path, settings: dict[str, Any]) -> Iterator[Journal]:
    import fcntl

    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: the results need an ordinary file")
        path.parent.mkdir(parents=True, exist_ok=True)
        file = open(path, "a+b", buffering=0)  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    with file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{path}: another run is writing to it") from None
        except OSError:
            pass  # some network file systems have no locks
        yield Journal(path, file, settings)
        os.fsync(file.fileno())


def _line(value: Any) -> bytes:
    return json.dumps(value).encode() + b"\n"


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
