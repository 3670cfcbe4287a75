"""Failures that were saved earlier: a folder of problems, each with its kind in its name."""

import json
from pathlib import Path

from exactdd.errors import InputError
from exactdd.formats.source import Source
from exactdd.stress.judging import OK, Judge, Outcome
from exactdd.tasks import Case, Contract


def saved_cases(folder: Path, contract: Contract) -> dict[Path, Case | None]:
    """None stands for a problem that the function cannot be given, such as one of another task."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"known: {folder} is no folder")
    return {path: _read(path, contract) for path in sorted(folder.glob("*.json"))}


def replay(path: Path, case: Case | None, judge: Judge) -> tuple[Outcome | None, str | None]:
    """How it fails now, if it does, and what there is to say about that."""
    if case is None:
        return None, f"{path} was not replayed, since it is no input for this function"
    outcome = judge.outcome(case)
    if not outcome.is_failure:
        return None, f"the known failure {path} {'now passes' if outcome.kind == OK else 'is now declined'}"
    return outcome, None


def is_as_saved(path: Path, outcome: Outcome) -> bool:
    return f"-{outcome.kind}-" in f"-{path.stem}-"


def _read(path: Path, contract: Contract) -> Case | None:
    try:
        parts = dict(json.loads(Source.open(path).text))
    except (ValueError, TypeError) as error:
        raise InputError(f"{path}: is no saved failure: {error}") from None
    for derived in ("interior_point", *["rays"] * ("A" in parts)):
        parts.pop(derived, None)
    try:
        case = Case.of(**{"task": contract.task, **parts})
    except (InputError, TypeError):
        return None
    return case if contract.carries(case) and contract.can_call_on(case) else None
