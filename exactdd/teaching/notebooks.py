"""A lesson as a Jupyter notebook: its page, with the script and the exercises put in where it names them."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from exactdd.errors import InputError
from exactdd.formats.atomic import write_atomically
from exactdd.teaching.grading import Exercise

Cell = tuple[str, str]  # "markdown" or "code", and the text

_PIECES = re.compile(
    r"^```python\n(?P<code>.*?)^```$"
    r"|^```\w+\n\$ python proofs_examples/(?P<script>\S+)\n.*?^```$"
    r"|^(?P<heading>## Exercises)$"
    r"|^- `(?P<exercise>[a-z0-9-]+)`: (?P<about>[^\n]*(?:\n  [^\n]*)*)",
    re.MULTILINE | re.DOTALL,
)
_LINK = re.compile(r"\[([^\]]+)\]\(([\w./-]+)(#[\w-]+)?\)")
_SET_UP = """from fractions import Fraction

from exactdd import dd
from exactdd.teaching import Exercise, grade

SEED = {seed!r}  # {remark}"""


def course_folder() -> Path:
    """A wheel carries a copy of the repository's `proofs_examples`."""
    packaged = Path(__file__).with_name("proofs_examples")
    return packaged if packaged.is_dir() else Path(__file__).resolve().parents[2] / packaged.name


def write_course(folder: Path, seed: str, solutions: bool) -> list[Path]:
    """Write the index and the notebooks. A file that differs may hold a student's work, and stops it all."""
    source = course_folder()
    texts = {folder / "README.md": _relinked(_read(source / "README.md"))}
    for page in sorted(source.glob("[0-9][0-9]_*.md")):
        texts[folder / f"{page.stem}.ipynb"] = _notebook(list(_cells(page, seed, solutions)))
    try:
        for path, text in texts.items():
            if path.exists() and path.read_bytes() != text.encode():
                raise InputError(f"{path}: is there already, with other content: choose another folder")
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written: {error.strerror}") from None
    for path, text in texts.items():
        write_atomically(path, text)
    return list(texts)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _cells(page: Path, seed: str, solutions: bool) -> Iterator[Cell]:
    text, start = _read(page), 0
    for piece in _PIECES.finditer(text):
        yield "markdown", _relinked(text[start : piece.start()])
        start = piece.end()
        if piece["code"]:
            yield "code", piece["code"]
        elif piece["script"]:
            _, *cells = re.split(r"^# %%\n", _read(page.with_name(piece["script"])), flags=re.MULTILINE)
            yield from (("code", cell) for cell in cells)
        elif piece["heading"]:
            remark = (
                "the solutions are for this seed" if solutions else "put your name here, for your own numbers"
            )
            yield "markdown", piece["heading"]
            yield "code", _SET_UP.format(seed=seed, remark=remark)
        else:
            name, about = piece["exercise"], _relinked(piece["about"])
            yield "markdown", f"### {name}\n\n{about[0].upper()}{about[1:]}"
            yield "code", f'print(Exercise("{name}", SEED))'
            # Named in this cell, since students come back to it after later ones, and hints use the name.
            answer = Exercise(name, seed).cell(solved=solutions)
            yield "code", f'{answer}\nexercise = Exercise("{name}", SEED)\ngrade(exercise, answer)'
    yield "markdown", _relinked(text[start:])


def _relinked(text: str) -> str:
    """Beside a notebook there are the other notebooks and the index, but no scripts and no manual."""

    def link(match: re.Match[str]) -> str:
        label, target = match[1], match[2]
        if target.startswith("../"):
            return f"{label} (`{target[3:]}` in exactdd's repository)"
        if target.endswith(".py"):
            return "The code below" if label == target else label
        return match[0] if target == "README.md" else f"[{label}]({target.removesuffix('.md')}.ipynb)"

    return _LINK.sub(link, text)


def _notebook(cells: list[Cell]) -> str:
    """In version 4.5 of the notebook format."""
    listed: list[dict[str, Any]] = []
    for kind, text in cells:
        if lines := text.strip("\n").splitlines(keepends=True):
            unrun: dict[str, Any] = {"execution_count": None, "outputs": []} if kind == "code" else {}
            listed.append(
                {"cell_type": kind, "id": f"cell-{len(listed)}", "metadata": {}, "source": lines, **unrun}
            )
    metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    notebook = {"cells": listed, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
