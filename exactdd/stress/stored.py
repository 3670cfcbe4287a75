"""From the records of a results file to a result. The code under test is not needed for that."""

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from exactdd.checking import Criteria
from exactdd.errors import InputError
from exactdd.formats.source import PathLike
from exactdd.stress.jobs import Record
from exactdd.stress.journal import StoredRun, read_run
from exactdd.stress.protocol import printable
from exactdd.stress.reproduction import calling_options, example_files, pytest_case
from exactdd.stress.result import StressResult
from exactdd.stress.summary import Example, Tally, starts
from exactdd.stress.targets import DEFAULT_TIMEOUT, Command
from exactdd.tasks import Case, Contract
from exactdd.tasks.contract import stated


def read_stress(results: PathLike) -> StressResult:
    """The report of a stored run, of any release, finished or not. Nothing is run, and nothing is written.

    >>> read_stress("absent.jsonl")
    Traceback (most recent call last):
    exactdd.errors.InputError: absent.jsonl: cannot be read: No such file or directory
    """
    stored = read_run(Path(results))
    cases = max(stored.asked or 1, max(stored.cases, default=0) + 1)
    result = result_of(stored, cases, resumed=len(stored.cases))
    return replace(result, finished=None) if result.finished and stored.asked is None else result


def is_finished(stored: StoredRun, cases: int) -> bool:
    records = _records(stored, cases)
    return len(records) == cases and all(start in stored.examples for start in starts(records))


def result_of(stored: StoredRun, cases: int, resumed: int, overrides: Collection[str] = ()) -> StressResult:
    """Of the first `cases` cases. `overrides` names the keywords of the contract that the user gave."""
    records, settings = _records(stored, cases), stored.settings
    # A run that was extended and then stopped may have only the example from its earlier part.
    earlier = {kind: record for (kind, index), record in stored.examples.items() if index in stored.cases}
    shrunk = (stored.examples.get(start) or earlier.get(start[0]) for start in starts(records))
    return StressResult(
        settings,
        Tally.of(records),
        {name: Tally.of([r for r in records if r["family"] == name]) for name in settings["families"]},
        tuple(_example(stored, record, overrides) for record in shrunk if record),
        resumed,
        stored.path,
        is_finished(stored, cases),
    )


def _records(stored: StoredRun, cases: int) -> list[Record]:
    return [stored.cases[index] for index in sorted(stored.cases) if index < cases]


def _example(stored: StoredRun, record: Record, overrides: Collection[str]) -> Example:
    kind, settings, path = record["example"], stored.settings, stored.path
    try:
        case = Case.of(task=settings["task"], **record["problem"])
        criteria = Criteria.of(*[settings[key] for key in ("tol", "allow", "scale", "eps", "side")])
        options = calling_options(Contract.of(**stated(settings)), overrides, criteria)
        options |= {} if settings["timeout"] == DEFAULT_TIMEOUT else {"timeout": float(settings["timeout"])}
        name, exchange = settings["implementation"], settings["exchange"]
        target = Command(name, exchange, keep_alive=settings["keep_alive"]) if exchange else name
        test = pytest_case(kind, repr(target), case, options)
    except (ValueError, TypeError, KeyError):
        raise InputError(
            f"{path}: the example of {kind} is damaged; delete its line to shrink again"
        ) from None
    return Example(
        kind,
        stored.cases[record["from_case"]]["family"],
        record["from_case"],
        case,
        record["repeats"],
        "\n".join(map(printable, record["report"].split("\n"))),
        test,
        *example_files(path.with_name(f"{path.stem}-examples"), kind),
        Fraction(record["backward_error"]) if "backward_error" in record else None,
    )
