"""The notebooks, written by a wheel that is installed outside the checkout, and run in a real kernel."""

import os
import re
import subprocess
import sys

import nbformat
import pytest
from click.testing import CliRunner
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

from exactdd.cli import main
from exactdd.teaching import EXERCISES
from tests.support import COMMAND, ROOT
from tests.test_extras import OPTIONAL
from tests.test_lessons import LESSONS

COPIES = {"students": [], "teacher": ["--solutions", "--seed", 'Zoë "O\'Hara"\\']}
OTHER_EXTRAS = [name for name in OPTIONAL if name not in ("matplotlib", "mpl_toolkits")]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder with the installed wheel and both copies of the course, and an environment that uses it."""
    home = tmp_path_factory.mktemp("course")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", home], cwd=ROOT, check=True
    )
    install = ["install", "-q", "--no-deps", "--no-index", "--no-compile", "--target", home / "site"]
    subprocess.run([sys.executable, "-m", "pip", *install, *home.glob("*.whl")], check=True)
    environment = {**os.environ, "PYTHONPATH": str(home / "site"), "IPYTHONDIR": str(home / "ipython")}
    environment.pop("MPLBACKEND", None)
    for name, flags in COPIES.items():
        subprocess.run([*COMMAND, "lessons", name, *flags], cwd=home, env=environment, check=True)
    return home, environment


def executed(notebook, installed):
    home, environment = installed
    first = (
        f"import sys\nsys.modules.update(dict.fromkeys({OTHER_EXTRAS}))\n"
        f"assert __import__('exactdd').__file__.startswith({str(home)!r})"
    )
    notebook.cells.insert(0, nbformat.v4.new_code_cell(first))
    # With no folder to look in, the kernel is that of this Python.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, km=manager, timeout=300, startup_timeout=300)
    client.execute(cwd=str(home / "students"), env=environment, cleanup_kc=True)
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def grades(cells):
    return [cell.outputs[-1].data["text/plain"] for cell in cells if "\ngrade(" in cell.source]


@pytest.mark.parametrize("copy", COPIES)
@pytest.mark.parametrize("lesson", LESSONS)
def test_a_notebook_runs_from_top_to_bottom(lesson, copy, installed):
    notebook = nbformat.read(installed[0] / copy / f"{lesson}.ipynb", as_version=4)
    nbformat.validate(notebook)
    cells = executed(notebook, installed)
    for cell in cells:
        compile(cell.source, "cell", "exec")  # plain Python, with no magics
        assert not [output for output in cell.outputs if output.get("name") == "stderr"]
        if "xd.plot(" in cell.source:
            assert any("image/png" in output.get("data", ()) for output in cell.outputs)
    assert 2 <= len(grades(cells)) <= 4
    assert {text.partition(":")[0] for text in grades(cells)} == {
        "right" if copy == "teacher" else "unsolved"
    }


def test_a_loop_does_not_stop_the_kernel(installed):
    sources = [
        "from exactdd.teaching import Exercise, grade\ndef isedge(P, u, v):\n    while True: pass",
        "\ngrade(Exercise('isedge'), isedge, time_limit=0.3)",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    assert grades(executed(notebook, installed)) == [
        "wrong: Your function did not end within 0.3 s, and was stopped in line 3."
    ]


def write(folder, *flags):
    return CliRunner().invoke(main, ["lessons", str(folder), *flags])


def test_each_exercise_is_in_one_notebook_and_each_link_leads_to_a_file(tmp_path):
    write(tmp_path)
    text = "".join(path.read_text(encoding="utf-8") for path in sorted(tmp_path.iterdir()))
    assert tuple(re.findall(r'exercise = Exercise\(\\"([\w-]+)', text)) == EXERCISES
    assert set(re.findall(r"\]\(([\w./#-]+)\)", text)) == {path.name for path in tmp_path.iterdir()}


def test_the_cell_that_grades_names_the_exercise_that_its_hint_speaks_of(tmp_path):
    write(tmp_path)
    sources = [cell.source for cell in nbformat.read(tmp_path / f"{LESSONS[1]}.ipynb", as_version=4).cells]
    namespace = {}
    for source in sources[sources.index("## Exercises") :]:
        if "import Exercise" in source or "grade(" in source:
            exec(source.replace("grade(exercise", "(exercise"), namespace)
            assert "answer" not in namespace or f'"{namespace["exercise"].name}"' in source
    assert namespace["exercise"].name == "onlinevert"


def test_a_students_work_is_never_replaced(tmp_path):
    assert write(tmp_path).exit_code == write(tmp_path).exit_code == 0
    (tmp_path / f"{LESSONS[0]}.ipynb").unlink()
    (tmp_path / f"{LESSONS[1]}.ipynb").write_text("my work")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = write(tmp_path)
    assert done.exit_code == 2 and f"{LESSONS[1]}.ipynb: is there already" in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert write(tmp_path / "README.md" / "below").exit_code == 2
