"""What many tests need: the corpus, the peers, and the real command."""

import csv
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("EXACTDD_CORPUS", ROOT.parent / "shared" / "corpus"))
COMMAND = [sys.executable, "-m", "exactdd"]


def unavailable(what):
    """Skip the test, or fail it where everything is supposed to be installed."""
    if os.environ.get("EXACTDD_NO_SKIPS"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"{what} is missing")


def corpus_file(name):
    if not (CORPUS / name).exists():
        unavailable(f"the corpus file {name}")
    return CORPUS / name


def corpus_cases(table="expected.tsv", where=lambda row: True):
    """The rows of a table as test parameters. Without the corpus, one case that the test skips."""
    if not (CORPUS / table).exists():
        return [pytest.param(None, marks=pytest.mark.no_corpus, id="no-corpus")]
    with open(CORPUS / table, encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return [pytest.param(row, id=next(iter(row.values()))) for row in rows if where(row)]


def need_program(name):
    return shutil.which(name) or unavailable(f"the program {name}")


def need_module(name):
    if importlib.util.find_spec(name) is None:
        unavailable(f"the module {name}")
    return importlib.import_module(name)


def need_posix(what):
    if os.name != "posix":
        pytest.skip(f"Windows has no {what}")


def run(*arguments, **options):
    """Run the real command in a process of its own."""
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 300, **options}
    return subprocess.run([*COMMAND, *map(str, arguments)], **options)
