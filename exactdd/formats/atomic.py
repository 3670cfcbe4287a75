"""Writing a file whole or not at all."""

import os
import re
import secrets
import shutil
import stat
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from exactdd.errors import InputError
from exactdd.formats.source import PathLike

_DRAFT = re.compile(r"\.exactdd-[0-9a-f]{16}\.part")
_LONGEST_WRITE = 24 * 3600  # seconds


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Write beside the target, then rename, so that a failure leaves the old file as it was."""
    data = content.encode("utf-8", errors="replace") if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or a device must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def check_writable(path: PathLike) -> None:
    """Fail before long work, not after it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{path}: cannot be written: permission denied")


def _replace(target: Path, data: bytes) -> None:
    _remove_abandoned_drafts(target.parent)
    draft = target.with_name(f".exactdd-{secrets.token_hex(8)}.part")
    try:
        with open(draft, "xb") as file:
            is_locked = _lock(file)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            if not is_locked:
                file.close()  # Windows renames no open file
            os.replace(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _remove_abandoned_drafts(folder: Path) -> None:
    """A writer locks its draft before the first byte, and the lock ends with its process."""
    with suppress(OSError):
        for name in filter(_DRAFT.fullmatch, os.listdir(folder)):
            with suppress(OSError):
                status = (draft := folder / name).lstat()
                if not stat.S_ISREG(status.st_mode):
                    continue
                with open(draft, "rb") as file:
                    is_abandoned = status.st_size > 0 and _lock(file)
                if is_abandoned or time.time() - status.st_mtime > _LONGEST_WRITE:
                    draft.unlink()


def _lock(file: IO[bytes]) -> bool:
    """False if another holds the lock, or if there are no locks here."""
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True
